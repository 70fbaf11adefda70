"""Keys that are set and have no effect, each with a warning that says why.

The study comes with its lists filled in, as a result stores it, so `validate` finds the same warnings again.
There an entry has the value of its table unless it has its own, and a key at its default counts as not set.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions import read_records
from fsopensees.study.inputs import hashed_record
from fsopensees.study.request import Request
from fsopensees.study.schema import Level, Study, Table
from fsopensees.wording import listing

Idle = Iterator[tuple[str, str]]  # a key, and why it has no effect

_STORED_MINUTES = 10.0  # which earlier releases wrote into every result
_SAME_SIZE = 1e-3  # allows for a rounded schedule


def idle_keys(study: Study, request: Request, can_yield: bool, heights: Sequence[float]) -> list[str]:
    """`heights` are those of the study's drifts."""
    return _told(
        *_yielding(study, can_yield),
        *_readers(request),
        *_suites(study, request),
        *_limits(study, heights),
        *_sizes(study),
        *_costs(study),
        *_maker(study),
        *_failures(study),
    )


def idle_in_run(study: Study, method: str | None, device_c: Floats) -> list[str]:
    """Those that depend on how the design of these devices was made. Without a method it was given."""
    return _told(*(_paper(study, method) if method else _unchecked(study, device_c)))


def _told(*idle: tuple[str, str]) -> list[str]:
    return [f"{key} has no effect: {why}." for key, why in idle]


def _yielding(study: Study, can_yield: bool) -> Idle:
    if study.model.yielding and not can_yield:
        yield "model.yielding", "nothing in the model can yield, so it only makes the run longer"
    if not (study.model.yielding or (not study.dampers.linear and can_yield)):
        for key in _changed(study.nonlinear):
            if (key, study.nonlinear.minutes) != ("minutes", _STORED_MINUTES):
                yield (
                    f"nonlinear.{key}",
                    "it serves only a frame that yields, and this one is taken as elastic",
                )


def _readers(request: Request) -> Idle:
    """Too much decides whether a file needs one of these keys, so the files are read again without it."""
    table = request.study.records
    suites = [table.files, *(level.files for level in request.study.levels or ())]
    reasons = {"dt": "its time step", "units": "its unit", "column": "the series to read"}
    read = {hashed_record(motion) for motion in request.motions if motion.path}
    for key, what in reasons.items():
        if getattr(table, key) is None:
            continue
        t = table.model_copy(update={key: None})
        try:
            again = [
                read_records(f, dt=t.dt, units=t.units, column=t.column, scale=t.scale) for f in suites if f
            ]
        except InputError:
            continue
        if read == {hashed_record(motion) for found in again for motion in found.motions}:
            yield f"records.{key}", f"every record gives {what} without it"


def _suites(study: Study, request: Request) -> Idle:
    table, levels = study.records, study.levels or (Level(name="only"),)
    pairs = [table.pairs if level.pairs is None else level.pairs for level in levels]
    if table.pairs and all(level.pairs is not None for level in levels):
        yield "records.pairs", "every level has its own pairs"

    single = "its records are not in pairs"
    shared = [paired for level, paired in zip(levels, pairs, strict=True) if not level.target]
    if table.target and "components" in _changed(table.target) and shared and not any(shared):
        yield "records.target.components", single

    alone, inheriting = "there is only one record, or one pair, to take the mean of", []
    for level, paired, own in zip(levels, pairs, request.level_records or (None,), strict=True):
        count = len(paired or (own or request.records).motions)
        if level.target and "components" in _changed(level.target) and not paired:
            yield f'levels["{level.name}"].target.components', single
        if level.over_records == "mean" and count == 1:
            yield f'levels["{level.name}"].over_records', alone
        inheriting += [count] if level.over_records in (None, study.drifts.over_records) else []
    if study.drifts.over_records == "mean" and max(inheriting, default=1) == 1:
        yield "drifts.over_records", alone if inheriting else "every level has its own"


def _limits(study: Study, heights: Sequence[float]) -> Idle:
    """Values that are replaced wherever they would act."""
    table, levels, drifts = study.drifts, study.levels or (), study.drift_list
    key = "limit_ratio" if table.limit_ratio else "limit"
    own = [
        drift.name
        for drift, height in zip(drifts, heights, strict=True)
        if not math.isclose(drift.limit or 0, table.limit or (table.limit_ratio or 0) * height)
    ]
    by_levels = bool(levels) and all(level.limit or level.limit_ratio for level in levels)
    if value := getattr(table, key):
        if by_levels and _replaced(value, (getattr(level, key) or math.inf for level in levels)):
            yield f"drifts.{key}", "every level has its own limit"
        elif not by_levels and len(own) == len(drifts):
            yield f"drifts.{key}", "every drift has its own limit"
        if by_levels and own:
            yield f"The limit of drift {_quoted(own)}", "every level has a limit, which holds for all drifts"
    if levels and _replaced(table.residual_limit_ratio, (level.residual_limit_ratio for level in levels)):
        yield "drifts.residual_limit_ratio", "every level has its own"
    if study.accelerations and _replaced(study.accelerations.limit_g, (f.limit_g for f in study.floors)):
        yield "accelerations.limit_g", "every entry of the list has its own"
    for key in ("c_max", "brace_stiffness", "devices", "force_limit", "stroke_limit"):
        values = (getattr(place, key) for place in study.locations)
        if key in _changed(study.dampers) and _replaced(getattr(study.dampers, key), values):
            yield f"dampers.{key}", "every location has its own"


def _sizes(study: Study) -> Idle:
    table, free = study.dampers, [place for place in study.locations if place.fixed is None]
    if set(table.property_factors) == {1}:
        yield "dampers.property_factors", "a factor of 1 is always checked; give bounds, such as [0.85, 1.2]"
    groups = Counter(place.group for place in study.locations if place.group)
    if lone := [group for group, members in groups.items() if members == 1]:
        yield f"The group {_quoted(lone)}", "only one location has it, so check its spelling"
    if not free:
        chosen = {"sizes": table.sizes, "catalogue": table.listed, "c_min": table.c_min}
        yield from ((f"dampers.{key}", "every location is fixed") for key in chosen if chosen[key])
        return
    choices = len({(place.group, None if place.group else place.name) for place in free})
    if table.sizes and table.sizes >= choices:
        yield "dampers.sizes", f"the locations can have no more than {choices} anyway"
    elif (
        table.sizes
        and table.catalogue
        and table.sizes >= (offered := len(table.products or set(table.listed)))
    ):
        yield "dampers.sizes", f"the catalogue has only {offered}"
    # A nonlinear damper's c_max is in other units than its c.
    spans = [(n, (p.c_max if table.linear else None) or math.inf) for p in free for n in p.device_counts]
    least = (1 - 1e-12) * (table.c_min or 0)
    if barred := [
        size
        for size in table.coefficients
        if not any(least <= size * devices <= most * (1 + 1e-12) for devices, most in spans)
    ]:
        yield f"The size {listing(barred)} in dampers.catalogue", "no location's c_min and c_max allow it"


def _costs(study: Study) -> Idle:
    prices, free = study.prices, [place for place in study.locations if place.fixed is None]
    if fixed := [place.name for place in study.locations if place.cost != 1 and place.fixed is not None]:
        yield f"The cost of {_quoted(fixed)}", "a fixed damper is not chosen"
    weights = {place.cost for place in free}
    if len(weights) == 1 and weights != {1}:
        yield "The locations' cost", "it is the same wherever a damper is chosen"
    if not prices:
        return
    fitting = [prices.location if place.price is None else place.price for place in study.locations]
    if not (prices.size or prices.device or any(fitting) or study.models_priced):
        yield "[prices]", "every price is 0"
    elif len(weights) > 1:
        yield "The locations' cost", "with [prices] it can only break a tie; give a location a price instead"
    if prices.location and _replaced(prices.location, fitting):
        yield "prices.location", "every location has its own price"


def _maker(study: Study) -> Idle:
    table = study.dampers
    if (
        table.maker
        and "alpha" in table.maker.columns
        and table.alpha != 1
        and table.exponents != (table.alpha,)
    ):
        yield "dampers.alpha", "the catalogue gives each model's exponent"
    if study.models_priced and study.prices and study.prices.device:
        yield "prices.device", "the catalogue gives each model's price"


def _failures(study: Study) -> Idle:
    levels, places = study.levels or (), {place.name: place for place in study.locations}
    if study.failures and levels and not any(level.failures for level in levels):
        yield "[[failures]]", "every level has failures = false, so no failure is checked"
        return
    tables = [(failure.count, set(failure.dampers or ()), failure.remaining) for failure in study.failures]
    for k, (count, names, remaining) in enumerate(tables):
        key, devices = f"failures[{k + 1}]", sum(places[name].device_counts[-1] for name in names)
        if names and all(places[name].fixed == 0 for name in names):
            yield key, "each location that it names is fixed at 0, and has no damper to fail"
        elif (first := tables.index((count, names, remaining))) < k:
            yield key, f"it repeats failures[{first + 1}]"
        elif names and (devices, set(), remaining) in tables:
            yield key, f"the table with count = {devices} has that scenario already"


def _paper(study: Study, method: str) -> Idle:
    paper, changed = study.paper, _changed(study.paper)
    if method != "paper":
        if changed:
            yield f"[paper], with {listing(changed)},", "it serves only --method paper"
        return
    reasons = {
        "p_start": paper.p_start > paper.p_max and "it is above p_max",
        "p_step": paper.p_start >= paper.p_max and "p_start is at p_max already",
        "min_iterations": paper.min_iterations > paper.max_iterations and "it is above max_iterations",
        "step_tolerance": paper.min_iterations >= paper.max_iterations
        and "max_iterations always comes first",
        "epsilon": paper.full_set and "with full_set every scenario is in the working set",
    }
    yield from ((f"paper.{key}", why) for key in changed if (why := reasons.get(key)))


def _unchecked(study: Study, device_c: Floats) -> Idle:
    """Rules that only a search follows. A given design that keeps them needs no word."""
    table, why = study.dampers, "it only guides `design`, and the given design has"
    sizes = {
        place.name: float(own)
        for place, own in zip(study.locations, device_c, strict=True)
        if own and place.fixed is None
    }
    ordered = np.sort([0, *sizes.values()])
    if table.sizes and (count := (np.diff(ordered) > _SAME_SIZE * ordered[1:]).sum()) > table.sizes:
        yield "dampers.sizes", f"{why} {count} sizes"
    listed = table.listed
    other = [name for name, size in sizes.items() if not np.isclose(listed, size, _SAME_SIZE, 0).any()]
    if listed and other:
        yield "dampers.catalogue", f"{why} another size at {_quoted(other)}"


def _changed(table: Table) -> list[str]:
    return [key for key, field in type(table).model_fields.items() if getattr(table, key) != field.default]


def _replaced(value: float | None, own: Iterable[float | None]) -> bool:
    return value is not None and all(other not in (None, value) for other in own)


def _quoted(names: Iterable[str]) -> str:
    return listing((f'"{name}"' for name in names), 6)
