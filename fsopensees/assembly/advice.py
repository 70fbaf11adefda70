"""What might help a design that misses its limits, and what a user should know of one that meets them."""

from collections.abc import Iterator, Sequence

import numpy as np

from fsopensees.criteria import Criteria
from fsopensees.findings.quantities import Quantity, percent, quantities, ratio
from fsopensees.findings.schema import CONFIRMED, FEASIBLE, Findings, Round, Search
from fsopensees.problem import Demand
from fsopensees.wording import listing

_FAR = 100  # a limit that is this many times under its peak is as good as 0, of which a share means nothing


def advice(criteria: Criteria, demand: Demand, search: Search | None, breaks: bool) -> Iterator[str]:
    """`demand` is the design's as its search saw it. It `breaks` if the worst failure is not at the start."""
    if demand.worst <= FEASIBLE:
        return
    study = criteria.study
    failed = sorted(set(criteria.scenarios.list[demand.worst_case().scenario].failed))
    if search and search.rounds:
        yield _tried(search.rounds)
    if search and study.budget is not None:
        yield "raise the budget, or design without one to see what the limits cost"
    bounds = list(_bounds(criteria, demand))
    yield from (
        bounds
        if search
        else ["run `fsopensees design` on the same study to find dampers that meet the limits"]
    )
    if breaks:
        yield (
            f"the break of {_named(criteria, failed)} during the earthquake governs, and a larger damper "
            "lets go of a larger force: raise `devices`, so that two or more share each location"
        )
    if (kind := demand.problem.responses[demand.worst_response].kind) == "residual":
        yield (
            "keep more of the frame elastic, or make it stiffer once it yields, since dampers lessen a "
            "residual drift only by lessening the yielding"
        )
    if failed:
        # A location that a failure names is lost whole, however many devices it has.
        share = ", or share each location between more devices" * any(f.count for f in study.failures)
        yield f"add a location that can stand in for {_named(criteria, failed)}{share}"
    elif search and not bounds:
        yield "more damping here does not help; add locations near that place, or stiffen the building"
    if kind != "stroke" and any(place.brace_stiffness for place in study.locations):
        yield "stiffen the braces, since a soft one stretches instead of driving its damper"


def strokes_to_allow(found: Findings) -> Iterator[str]:
    """Each is rounded up, so that this design would pass with it."""
    over = [
        (r, ratio)
        for r, ratio in zip(found.responses, found.design.worst, strict=True)
        if ratio and ratio > FEASIBLE
    ]
    if {response.kind for response, _ in over} != {"stroke"}:
        return
    needs = []
    for response, share in sorted(over, key=lambda pair: -pair[0].limit * pair[1]):
        unit = Quantity.of(found.units.length, [peak := response.limit * share])
        needs.append(
            f'{unit.text(np.ceil(peak * 10**unit.decimals) / 10**unit.decimals)} at "{response.name}"'
        )
    margin = f", with the margin of {found.margin:g}" * (found.margin != 1)
    yield f"raise stroke_limit, the only limit that this design misses: it needs {listing(needs, 8)}{margin}"


def limits_to_raise(found: Findings) -> Iterator[str]:
    """By the peaks themselves, since the ratio of an axial force counts from gravity's."""
    if found.max_ratio <= FEASIBLE:
        return
    held = [(level.limits, level.worst) for level in found.levels or ()]
    over = [
        (response, limit, response.peak(limit, ratio))
        for limits, ratios in held or [(tuple(r.limit for r in found.responses), found.design.worst)]
        for response, limit, ratio in zip(found.responses, limits, ratios, strict=True)
        if limit is not None and ratio is not None and ratio > 1
    ]
    response, limit, peak = max(over, key=lambda each: each[2] / each[1] if each[1] else np.inf)
    unit = quantities(found).limited(response)
    worst = f"{response.subject} reaches {unit.text(peak)} against {unit.text(limit)}"
    near = peak < _FAR * limit
    yield f"this design would meet limits {percent(peak / limit - 1)} higher; {worst}" if near else worst


def _tried(rounds: Sequence[Round]) -> str:
    totals = [each.total for each in rounds]
    total = Quantity.to_order("", totals)
    return (
        "note what was tried: the engine searched from even damping, from the opposite of its best design, "
        f"from c_max and from a tenth of it, and OpenSees ran {len(rounds)} of its designs, with totals from "
        f"{total(min(totals))} to {total(max(totals))}"
    )


def _bounds(criteria: Criteria, demand: Demand) -> Iterator[str]:
    """What in the study keeps the search from other coefficients."""
    table, bounds = criteria.study.dampers, criteria.bounds
    free, larger = ~bounds.fixed, bounds.next_size(demand.c)
    if table.maker:
        yield "add models to the catalogue that are larger, or are rated for more force or stroke"
    elif table.catalogue:
        if at_top := np.flatnonzero(free & np.isinf(larger)).tolist():
            yield f"the catalogue is too small: add a larger size for {_named(criteria, at_top)}"
        else:
            yield "add sizes to the catalogue"
    allowed = bounds.largest(demand.linear_per_unit)
    if full := np.flatnonzero(np.isfinite(larger) & (larger > allowed)).tolist():
        yield f"raise c_max, which holds back {_named(criteria, full)}"
    if table.sizes:
        yield "allow more sizes"
    if table.c_min:
        yield "lower c_min"
    if any(place.group for place in criteria.study.locations):
        yield "split the groups"
    if fixed := np.flatnonzero(~free).tolist():
        yield f"change or remove `fixed` at {_named(criteria, fixed)}"


def off_bounds(criteria: Criteria, demand: Demand, slack: float) -> Iterator[str]:
    """Where a design is not one that the study allows. A coefficient may be `slack` times its bound."""
    study, bounds, c = criteria.study, criteria.bounds, demand.c
    if over := np.flatnonzero(c > slack * bounds.largest(demand.linear_per_unit)).tolist():
        equivalent = " For a nonlinear damper, c_max bounds its linear equivalent." * (not criteria.linear)
        yield f"The study allows less than is installed at {_named(criteria, over)}.{equivalent}"
    if under := np.flatnonzero(c < 0.999 * bounds.lower).tolist():
        yield f"The study fixes a larger size than is installed at {_named(criteria, under)}."
    if small := np.flatnonzero((c > 0) & (c < 0.999 * (study.dampers.c_min or 0))).tolist():
        yield f"Less than c_min is installed at {_named(criteria, small)}."
    for group in dict.fromkeys(place.group for place in study.locations if place.group):
        same = [k for k, place in enumerate(study.locations) if place.group == group]
        if not np.allclose(c[same], c[same[0]], rtol=1e-3, atol=0):
            yield f'The study gives group "{group}" one size, but {_named(criteria, same)} differ.'


def worse_if_breaking(found: Findings) -> Iterator[str]:
    if found.feasible and (top := found.ratio_if_breaking or 0) > CONFIRMED:
        yield (
            f"Dampers that break during the earthquake take this design to {ratio(top)} "
            "of its limit in the engine, so it holds only for failures from the start. To design for a "
            'break, set when = "any" under [[failures]].'
        )


def synthetic_records(found: Findings) -> Iterator[str]:
    if any(item.kind == "record" and item.name.startswith("synthetic") for item in found.inputs):
        yield "Synthetic records are for trying the tool. Design a building with records chosen for its site."


def unchecked_residuals(found: Findings) -> Iterator[str]:
    if not found.limits_residuals:
        return
    if (done := found.validation) is None:
        yield (
            "The limit on residual drift was NOT checked, and the design takes no account of it, since only "
            "OpenSees can find a residual drift. Design with OpenSees, or run `fsopensees validate` on the "
            "result to check it."
        )
    elif done.cases < done.total_cases:
        yield (
            f"Residual drift was checked only in the {done.cases:,} cases that OpenSees ran. It is erratic, "
            "so the engine cannot vouch for the others. Run `fsopensees validate --all` on the result."
        )
    if done and any(scenario.any_moment for scenario in found.scenarios):
        yield (
            "Residual drift was checked at one moment of each failure. A break at another moment may leave "
            "more, and the engine cannot tell."
        )


def compared_without(found: Findings) -> Iterator[str]:
    if found.limits_residuals and (found.basic or found.rivals):
        yield (
            "The designs that are given for comparison take no account of the limit on residual drift, "
            "since OpenSees did not run them."
        )


def eased_braces(found: Findings) -> Iterator[str]:
    pairs = zip(found.dampers, found.study.locations, strict=True)
    if eased := [f'"{d.name}"' for d, place in pairs if d.brace_stiffness != place.brace_stiffness]:
        yield (
            f"The braces of {listing(eased, 8)} are stiffer than ViscousDamper can integrate. They are "
            "exported with a stiffness at which they stretch by about 0.1% of the stroke."
        )


def _named(criteria: Criteria, locations: list[int]) -> str:
    return listing((f'"{criteria.scenarios.names[k]}"' for k in locations), 8)
