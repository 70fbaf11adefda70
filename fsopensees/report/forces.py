"""What a report says of the forces in the frame: columns, uplift, story shears and floor accelerations."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from fsopensees.findings.quantities import ACCELERATION, Quantity, counted, percent, quantities
from fsopensees.findings.review import Action, MemberForces, StoryPeak
from fsopensees.findings.schema import Findings
from fsopensees.findings.tension import had_tension, has_gravity, lifted, new_tension
from fsopensees.report.grid import Grid
from fsopensees.report.limits import cause
from fsopensees.report.typesetting import WHOLE, Line, PageColumn, PageTable, highest
from fsopensees.wording import listing

_ROWS = 20
_UNKNOWN = "unknown"


def unchecked(findings: Findings) -> list[str]:
    return [str(member.element) for member in findings.members or () if not member.checked]


def leading(findings: Findings) -> list[MemberForces]:
    """Those with limits, and then by turns those with the largest compression, gain in it, and tension."""
    members = findings.members or ()
    measures = ([m.compression for m in members], list(map(_gain, members)), [m.tension for m in members])
    ranks = [[k for k in highest(values, _ROWS) if values[k] > 0] for values in measures]
    order = [k for k, member in enumerate(members) if member.limits]
    order += [k for turn in zip_longest(*ranks) for k in turn if k is not None]
    order += range(len(members))
    chosen = list(dict.fromkeys(order))[:_ROWS]
    return sorted((members[k] for k in chosen), key=lambda member: -member.compression)


def lines(findings: Findings) -> Iterator[Line]:
    yield from member_lines(findings)
    if not (review := findings.review):
        return
    force = quantities(findings).force
    if shears := [s for s in review.stories if s.kind == "story shear" and s.story == 1]:
        yield "Base shear", _by_direction(shears, force)
    if floors := [s for s in review.stories if s.kind == "acceleration"]:
        yield "Floors", f"accelerations reach {_by_direction(floors, ACCELERATION)}"
    if findings.building.yielding or review.source == "opensees":
        yield "Forces", source(findings)


def member_lines(findings: Findings) -> Iterator[Line]:
    force, members = quantities(findings).force, findings.members or ()
    if members and not any(member.compression or member.tension for member in members):
        yield (
            "Members",
            "the model gives them no axial force, as where each floor is held vertically; it is NOT checked",
        )
    elif members:
        top, raised = max(members, key=lambda m: m.compression), max(members, key=_gain)
        parts = [f"compression reaches {_compression(top, force)}"]
        parts += [f"it rises most to {_compression(raised, force)}"] * (_gain(raised) > max(_gain(top), 0))
        if pulled := new_tension(findings):
            top, before = pulled[0], (pulled[0].bare or {}).get("tension")
            parts.append(
                f"{_tension_word(findings, top)} in {counted(len(pulled), 'member')}, up to "
                f"{force.text(top.tension)} in element {top.element}{_without(before or None, force)}"
            )
        if names := unchecked(findings):
            parts.append(f"the axial force is NOT checked in {listing(names, 4)}")
        parts += ["the model has no gravity, so these are seismic forces only"] * (not has_gravity(findings))
        yield "Members", "; ".join(parts)
    if feet := lifted(findings):
        foot = feet[0]
        yield (
            "Uplift",
            f"at {counted(len(feet), 'column base')}, up to {force.text(foot.uplift.value)} at node "
            f"{foot.node}{_without(foot.bare, force)}",
        )


def source(findings: Findings) -> str:
    """Where the peaks come from, with and without the dampers."""
    assert findings.review is not None
    review, done = findings.review, findings.validation
    elastic = ", with the frame taken as elastic" * bool(findings.building.yielding)
    engine = f"the engine's {findings.estimate}" if findings.estimate else f"the engine{elastic}"
    ours = f"{engine}, over {'the cases that could govern' if review.screened else 'every case'}"
    if review.source == "opensees" and done:
        ours = f"OpenSees, which ran {done.cases:,} of {done.total_cases:,} cases"
    elif done and done.engine_ratio is not None:
        ours += ", or from OpenSees where that found more"
    bare = "OpenSees" if review.bare_source == "opensees" else engine
    if review.bare_cases == 0:
        return f"with the dampers they come from {ours}; without them, no history finished"
    if review.bare_cases is not None:
        bare += f", over only {review.bare_cases:,} histor{'y' if review.bare_cases == 1 else 'ies'}"
    return f"with the dampers they come from {ours}; without them, from {bare}"


def errors(findings: Findings) -> str:
    if not (findings.review and (found := findings.review.errors)):
        return ""
    kinds = ", ".join(f"{percent(error)} in {kind}" for kind, error in found.items())
    return f"In the histories that were compared, OpenSees differs from the engine by {kinds}."


def members(findings: Findings) -> PageTable | None:
    if not (shown := leading(findings)):
        return None
    grid, units, count = Grid(findings), quantities(findings), len(findings.members or ())
    pulled = {m.element: _tension_word(findings, m).lower() for m in new_tension(findings) if m.bare}

    def pair(title: str, action: Action, unit: Quantity) -> list[PageColumn]:
        return [
            PageColumn(title, unit.unit, [unit(getattr(m, action)) for m in shown]),
            PageColumn(
                "", "without", [unit(m.bare[action]) if m.bare else _UNKNOWN for m in shown], "number faint"
            ),
        ]

    def remark(member: MemberForces) -> str:
        flags = {
            pulled.get(member.element, ""): member.element in pulled,
            "couple": member.couple,
            "limited": member.limits,
        }
        return ", ".join(
            ["not checked"] * (not member.checked) + [word for word, holds in flags.items() if holds]
        )

    remarks = [remark(member) for member in shown]
    gravity = "with gravity" if has_gravity(findings) else "(the model has no gravity)"
    which = f": {len(shown)} of {count:,}, by their compression, its rise and their tension" * (
        len(shown) < count
    )
    title = (
        f"Peak member forces {gravity}, beside those without dampers{which}. The file members.csv has all."
    )
    if any(member.couple for member in shown):
        title += (
            ' "Couple" means that the axial force includes F h / L from the braces under a horizontal '
            "damper, which the model lacks."
        )
    if not all(member.checked for member in shown):
        title += (
            ' "Not checked" means that this couple is unknown and left out, so the axial force may be larger.'
        )
    return PageTable(
        title,
        [
            PageColumn("Element", "", [str(m.element) for m in shown], "text"),
            PageColumn("Grid", "", [grid.place(*m.ends) for m in shown], "name short"),
            PageColumn("Height", units.length.unit, [grid.heights(*m.ends) for m in shown], "text"),
            *pair("Compr.", "compression", units.force),
            *pair("Tension", "tension", units.force),
            *pair("Shear", "shear", units.force),
            *pair("Moment", "moment", units.moment),
            *([PageColumn("", "", remarks, "name")] if any(remarks) else []),
        ],
    )


def footings(findings: Findings) -> PageTable | None:
    feet = lifted(findings)
    feet += [f for f in (findings.review.footings if findings.review else ()) if not (f.checked or f in feet)]
    if not (shown := feet[:_ROWS]):
        return None
    grid, force = Grid(findings), quantities(findings).force
    return PageTable(
        "Uplift at the column bases"
        + f", the {len(shown)} highest of {len(feet):,}" * (len(shown) < len(feet))
        + ". It is the column's tension, with the pull of any damper that is anchored there.",
        [
            PageColumn("Node", "", [str(foot.node) for foot in shown], "text"),
            PageColumn("Grid", "", [grid.place(foot.point) for foot in shown], "text"),
            PageColumn(
                "Uplift", force.unit, [force(f.uplift.value) if f.checked else "not checked" for f in shown]
            ),
            PageColumn("Without dampers", force.unit, [_cell(foot.bare, force) for foot in shown]),
            PageColumn("Case", "", [cause(findings, f.uplift) * f.checked for f in shown], "name"),
        ],
    )


def envelope(findings: Findings, kind: str) -> dict[tuple[str, int], tuple[float, float | None]]:
    """By direction and story, the largest peak of any level with the dampers, and that without them."""
    found: dict[tuple[str, int], list[StoryPeak]] = {}
    for story in findings.review.stories if findings.review else ():
        if story.kind == kind:
            found.setdefault((story.direction, story.story), []).append(story)
    return {place: _largest(found[place]) for place in sorted(found)}


def stories(findings: Findings) -> PageTable | None:
    kinds = {
        "Story shear": (envelope(findings, "story shear"), quantities(findings).force),
        "Acceleration above": (envelope(findings, "acceleration"), ACCELERATION),
    }
    if not (places := sorted({place for peaks, _ in kinds.values() for place in peaks})):
        return None
    stride = -(-len(places) // WHOLE)
    shown = [place for place in places if (place[1] - 1) % stride == 0]
    columns = [
        PageColumn("Along", "", [direction for direction, _ in shown], "text"),
        PageColumn("Story", "", [str(story) for _, story in shown], "text"),
    ]
    for title, (peaks, unit) in kinds.items():
        for k, heading in enumerate((title, "Without dampers") if peaks else ()):
            cells = [_cell(peaks[place][k], unit) if place in peaks else "" for place in shown]
            columns.append(PageColumn(heading, unit.unit, cells, "number" + " faint" * k))
    return PageTable(
        "Peak story shears, and the absolute acceleration of the floor above each story"
        + ", over all levels" * bool(findings.levels)
        + ". A story's shear is the inertia force of all above it, which frame and dampers share; the "
        + "first is the base shear."
        + f" One story in {stride} is listed." * (stride > 1),
        columns,
    )


def _tension_word(findings: Findings, member: MemberForces) -> str:
    return (
        "tension" if not member.bare else "more tension" if had_tension(findings, member) else "NEW tension"
    )


def _gain(member: MemberForces) -> float:
    return member.compression - member.bare["compression"] if member.bare else 0.0


def _compression(member: MemberForces, force: Quantity) -> str:
    bare = member.bare["compression"] if member.bare else None
    return f"{force.text(member.compression)} in element {member.element}{_without(bare, force)}"


def _largest(peaks: Sequence[StoryPeak]) -> tuple[float, float | None]:
    """The peak without dampers is known only if it is at every level."""
    bare = [story.bare for story in peaks if story.bare is not None]
    return max(story.peak.value for story in peaks), max(bare) if len(bare) == len(peaks) else None


def _by_direction(peaks: Sequence[StoryPeak], unit: Quantity) -> str:
    tops = {d: _largest([s for s in peaks if s.direction == d]) for d in sorted({s.direction for s in peaks})}
    return ", ".join(f"{unit.text(top)} along {d}{_without(bare, unit)}" for d, (top, bare) in tops.items())


def _without(bare: float | None, unit: Quantity) -> str:
    return "" if bare is None else f" ({unit(bare)} without dampers)"


def _cell(value: float | None, unit: Quantity) -> str:
    return _UNKNOWN if value is None else unit(value)
