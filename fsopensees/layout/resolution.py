"""Settle everything that a study leaves to the model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from fsopensees.errors import InputError
from fsopensees.layout import axes, cautions, filling, mistakes, nodal
from fsopensees.layout.drifts import find_drifts, find_floors
from fsopensees.layout.locations import find_locations
from fsopensees.layout.parts import Layout, NoLayout
from fsopensees.layout.plan import plans
from fsopensees.layout.spring_chain import find_chain
from fsopensees.layout.stories import find_stories
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import MAX_DRIFTS, MAX_LOCATIONS, Drift, Floor, Location, Study
from fsopensees.wording import listing

Found = TypeVar("Found", Drift, Location, Floor)


@dataclass(frozen=True)
class Resolved:
    study: Study
    notes: tuple[str, ...]  # what was found in the model
    warnings: tuple[str, ...]
    layout: Layout | None


@dataclass(frozen=True)
class _Lists:
    drifts: Sequence[Drift]
    dampers: Sequence[Location]
    accelerations: Sequence[Floor]


def resolve(study: Study, geometry: Geometry) -> Resolved:
    """The study with its axes and lists found, and every entry complete. Raises all mistakes at once."""
    if not nodal.attached(geometry):
        raise InputError("model: it has no elements; check model.script and model.function")
    vertical = axes.vertical_axis(study, geometry)
    problems: list[str] = []
    shaken: tuple[int, ...] = ()
    try:
        shaken = axes.shaken_axes(study, geometry, vertical)
    except InputError as error:
        problems.append(str(error))

    table = study.accelerations
    lists = _Lists(study.drifts.list or (), study.dampers.list or (), (table and table.list) or ())
    wanted = [name for name in ("drifts", "dampers", "accelerations") if _is_open(study, name)]
    layout, reason = None, ""
    try:
        layout = find_layout(geometry, vertical)
        if shaken:
            lists = _completed(lists, wanted, layout, geometry, shaken)
    except NoLayout as error:
        reason = str(error)
        if wanted:
            keys = " and ".join(f"{name}.list" for name in wanted)
            problems.append(f"model: cannot find the layout, since {reason}; give {keys} in the study")
            problems += axes.doubts(study, geometry)

    excluded = study.dampers.exclude or ()
    problems += mistakes.in_exclusions(excluded, lists.dampers)
    places = (filling.filled_location(p, study.dampers) for p in lists.dampers if p.name not in excluded)
    lists = replace(lists, dampers=list(places))
    problems += _mistakes(study, lists, geometry, vertical, shaken)
    if problems:
        raise InputError("\n".join(problems))
    resolved = _filled(study, lists, geometry, vertical, shaken)
    notes = [*_notes(study, resolved, layout, wanted)]
    notes += study.dampers.maker.notes if study.dampers.maker else ()
    if layout is not None and wanted:
        notes += _basements(layout, geometry, shaken)
    if layout is None:
        notes.append(f"Whether every story has a drift was not checked, since {reason}.")
    warnings = _warnings(study, resolved, layout, geometry, vertical, shaken)
    return Resolved(resolved, tuple(notes), tuple(warnings), layout)


def find_layout(geometry: Geometry, vertical: int | None) -> Layout:
    if vertical is None or not axes.has_height(geometry, vertical):
        return find_chain(geometry)
    return find_stories(geometry, vertical)


def counted(name: str, found: Sequence[Found], layout: Layout) -> tuple[Found, ...]:
    """The drifts, dampers or accelerations that were found, if a study can hold that many."""
    most = MAX_LOCATIONS if name == "dampers" else MAX_DRIFTS
    if not 0 < len(found) <= most:
        raise NoLayout(
            f"its {len(layout.stories)} stories give {len(found)} {name}, and a study takes 1 to {most}"
        )
    return tuple(found)


def _is_open(study: Study, name: str) -> bool:
    table = getattr(study, name)
    return table is not None and table.list is None


def _completed(
    lists: _Lists, wanted: Sequence[str], layout: Layout, geometry: Geometry, shaken: Sequence[int]
) -> _Lists:
    views = plans(layout, geometry, shaken)
    if "drifts" in wanted:
        lists = replace(lists, drifts=counted("drifts", find_drifts(layout, geometry, views), layout))
    if "dampers" in wanted:
        lists = replace(lists, dampers=counted("dampers", find_locations(layout, geometry, views), layout))
    if "accelerations" in wanted:
        floors = [floor for plan in views for floor in find_floors(layout, geometry, plan)]
        lists = replace(lists, accelerations=counted("accelerations", floors, layout))
    return lists


def _mistakes(
    study: Study, lists: _Lists, geometry: Geometry, vertical: int | None, shaken: Sequence[int]
) -> Iterator[str]:
    yield from mistakes.in_drifts(lists.drifts, study.drifts, geometry, vertical, shaken)
    yield from mistakes.in_dampers(lists.dampers, study.dampers, geometry)
    yield from mistakes.in_sizes(lists.dampers, study.dampers)
    yield from mistakes.in_prices(study, lists.dampers)
    if study.accelerations:
        yield from mistakes.in_accelerations(
            lists.accelerations, study.accelerations, geometry, vertical, shaken
        )
    if lists.dampers:
        yield from mistakes.in_failures(study.failures, lists.dampers, study.dampers.exclude or ())


def _filled(
    study: Study, lists: _Lists, geometry: Geometry, vertical: int | None, shaken: Sequence[int]
) -> Study:
    drifts = filling.directed(lists.drifts, shaken)
    drifts = [filling.filled_drift(drift, study.drifts, geometry, vertical) for drift in drifts]
    changes: dict[str, dict[str, object]] = {
        "model": {"vertical": None if vertical is None else AXES[vertical]},
        "records": {"direction": tuple(AXES[axis] for axis in shaken)},
        "drifts": {"list": tuple(drifts)},
        "dampers": {"list": tuple(lists.dampers), "exclude": None},
    }
    if table := study.accelerations:
        floors = filling.directed(lists.accelerations, shaken)
        changes["accelerations"] = {"list": tuple(filling.filled_floor(floor, table) for floor in floors)}
    return study.model_copy(
        update={name: getattr(study, name).model_copy(update=change) for name, change in changes.items()}
    )


def _notes(study: Study, resolved: Study, layout: Layout | None, wanted: Sequence[str]) -> Iterator[str]:
    vertical = resolved.model.vertical
    if vertical and not study.model.vertical:
        yield f"The vertical axis was found to be {vertical}."
    if excluded := study.dampers.exclude:
        yield f"These locations are excluded: {listing(excluded, most=40)}."
    if layout is None or not wanted:
        return
    if layout.vertical is not None:
        levels = listing((story.level or 0.0 for story in layout.stories), most=40)
        yield f"Floors were found at {vertical} = {levels} {study.units.length}."
    else:
        yield f"The model has no height, and was read as a chain of masses: {len(layout.stories)} in all."
    yield from layout.notes


def _basements(layout: Layout, geometry: Geometry, shaken: Sequence[int]) -> Iterator[str]:
    for plan in plans(layout, geometry, shaken):
        if held := [story.label for story in layout.stories if not plan.moving(story, geometry)]:
            yield (
                f"Story {listing(held)} is held along {plan.direction}, as a basement is, so it gets no "
                "drifts or dampers that way."
            )


def _warnings(
    study: Study,
    resolved: Study,
    layout: Layout | None,
    geometry: Geometry,
    vertical: int | None,
    shaken: Sequence[int],
) -> Iterator[str]:
    yield from axes.doubts(study, geometry)
    drifts = resolved.drifts.list or ()
    heights = [filling.height(geometry, drift.nodes, vertical) for drift in drifts]
    if layout is not None:
        heights = [story.height for story in layout.stories]
        yield from cautions.stray_masses(drifts, layout, geometry)
        yield from cautions.free_isolators(drifts, layout, study.units)
        for plan in plans(layout, geometry, shaken):
            if study.drifts.list is None:
                yield from cautions.edge_overhangs(layout, geometry, plan)
            else:
                yield from cautions.unchecked_stories(drifts, layout, geometry, plan)
    else:
        for axis in shaken:
            if all(drift.direction != AXES[axis] for drift in drifts):
                yield f"The ground shakes along {AXES[axis]}, but no drift is along it. List some."
    tolerance = nodal.tolerance(geometry)
    yield from cautions.odd_heights([height for height in heights if height > tolerance], study.units)
    # An isolator may rightly move by as much as its own height.
    in_stories = [drift for drift in drifts if not (layout and layout.spans_isolators(drift.nodes))]
    yield from cautions.odd_limits(in_stories, geometry, vertical, study.units)
    yield from cautions.idle_dampers(resolved.dampers.list or (), geometry, vertical)
    yield from cautions.undamped_axes(resolved.dampers.list or (), geometry, shaken)
