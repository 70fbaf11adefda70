"""Everything that is followed besides the study's drifts, floors and dampers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fsopensees.building.members import ends, forces
from fsopensees.building.members.forces import GaugedMember
from fsopensees.building.members.gravity import Settled, settled
from fsopensees.building.members.stories import StoryReading, drift_stories, story_readings, story_sensors
from fsopensees.errors import AnalysisError, InputError
from fsopensees.layout import axes, nodal
from fsopensees.layout.column_lines import ColumnLine, loaded_lines
from fsopensees.layout.parts import Layout, NoLayout
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.extraction.end_forces import NODAL, EndForces, read_end_forces
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.opensees.replay import run_on_model
from fsopensees.problem import Response
from fsopensees.study.schema import Member, Study
from fsopensees.wording import listing

_ROUND_OFF = 1e-6  # of the whole load


@dataclass(frozen=True)
class Instruments:
    """A response's place is that of its sensor in `sensors`."""

    members: tuple[GaugedMember, ...] = ()
    footings: tuple[GaugedMember, ...] = ()
    stories: tuple[StoryReading, ...] = ()
    limited: Mapping[Response, tuple[int, float]] = field(default_factory=dict)  # its element and origin
    drift_stories: Mapping[int, tuple[int, float]] = field(default_factory=dict)
    end_forces: Mapping[int, EndForces] = field(default_factory=dict)
    member_sensors: tuple[Sensor, ...] = ()
    layout: Layout | None = None
    warnings: tuple[str, ...] = ()

    def sensors(self, model: Extracted, moved: Extracted) -> tuple[Sensor, ...]:
        """Story shears follow the mass of `moved`, which is the model in one position of its mass."""
        return (*self.member_sensors, *story_sensors(self.stories, model, moved, self.layout))

    @property
    def force_responses(self) -> list[Response]:
        return [response for watched in (*self.members, *self.footings) for response in watched.responses]

    @property
    def story_responses(self) -> list[Response]:
        return [Response(each.kind, k) for k, each in enumerate(self.stories, len(self.member_sensors))]


def instrument(study: Study, extracted: Extracted, layout: Layout | None, name: str) -> Instruments:
    """Builds the model once more, in a child process, if it has members to follow."""
    geometry, entries = extracted.geometry, study.member_list
    if problems := list(_mistakes(entries, geometry)):
        raise InputError("\n".join(problems))
    lines, warnings = _lines(study, geometry)
    placed = {tag: (line.loads, top) for line in lines for tag, top in line.columns}
    tags = list(dict.fromkeys([*(entry.element for entry in entries), *placed]))
    standing = [tag for line in lines for tag, _ in line.standing]
    gravity, cause = _gravity(extracted, name, list(dict.fromkeys([*tags, *standing])))
    found, least = gravity.members, _ROUND_OFF * gravity.load
    terms = {
        tag: own for tag in tags if tag in found if (own := ends.end_terms(tag, found[tag], geometry, least))
    }
    if absent := [entry.element for entry in entries if entry.element not in terms]:
        raise InputError(f"members.list: element {absent[0]}: its forces cannot be read, since {cause}")
    if absent := [tag for tag in tags if tag not in terms]:
        warnings.append(
            f"The forces in the columns {listing(map(str, absent))} are NOT checked, since {cause}."
        )
    if gravity.doubt:
        warnings.append(f"The forces in the members are NOT reliable: {gravity.doubt}.")

    sensors: list[Sensor] = []
    members = {
        tag: forces.member(tag, own, found, geometry.ndm, *placed.get(tag, ((), 0.0)), sensors)
        for tag, own in terms.items()
    }
    footings = list(_footings(study, geometry, lines, gravity, sensors, warnings))
    limited: dict[Response, tuple[int, float]] = {}
    for entry in entries:
        limits = list(forces.limited(members[entry.element], entry))
        if limits and gravity.doubt:
            raise InputError(f"members.list: element {entry.element} cannot be limited: {gravity.doubt}")
        if limits and (unknown := members[entry.element].unknown(range(len(study.locations)))):
            raise InputError(
                f'members.list: element {entry.element}: damper "{study.locations[unknown[0]].name}" acts '
                "along an axis, and its nodes show no bay whose columns reach the ground, so the force of "
                "its braces on this column is not known; give the damper nodes on the two columns of its "
                "bay, model its braces, or leave out the limits"
            )
        limited |= {response: (entry.element, response.origin) for response in limits}
    return Instruments(
        members=tuple(members.values()),
        footings=tuple(footings),
        stories=tuple(story_readings(study, geometry, layout)),
        limited=limited,
        drift_stories=drift_stories(study, geometry, layout),
        end_forces=found,
        member_sensors=tuple(sensors),
        layout=layout,
        warnings=tuple(warnings),
    )


def _mistakes(entries: tuple[Member, ...], geometry: Geometry) -> Iterator[str]:
    tags = [entry.element for entry in entries]
    for tag in dict.fromkeys(tags):
        where, element = f"members.list: element {tag}", geometry.elements.get(tag)
        if element is None:
            nearest = sorted(sorted(geometry.elements, key=lambda other: abs(other - tag))[:2])
            yield f"{where} is not in the model; the nearest tags are {' and '.join(map(str, nearest))}"
        elif len(element.nodes) != 2 or nodal.distance(geometry, *element.nodes) <= nodal.tolerance(geometry):
            yield f"{where} is a {element.kind}, which has no two ends apart; list a column, beam or brace"
        elif tags.count(tag) > 1:
            yield f"{where} is listed twice; give all its limits in one entry"


def _lines(study: Study, geometry: Geometry) -> tuple[list[ColumnLine], list[str]]:
    vertical = AXES.index(study.model.vertical) if study.model.vertical else None
    if vertical is None or not axes.has_height(geometry, vertical):
        return [], []
    try:
        lines = loaded_lines(geometry, vertical, study.locations)
    except NoLayout as error:
        if study.members and any(place.direction for place in study.locations):
            raise InputError(
                f"members: the columns that the dampers' braces load cannot be found, since {error}; "
                "leave out the dampers' direction, or [members]"
            ) from None
        return [], [f"The forces in the columns are NOT checked: they cannot be found, since {error}."]
    walls = "Some dampers load walls, whose forces are NOT checked."
    return lines, [walls] * any(line.walls for line in lines)


def _footings(
    study: Study,
    geometry: Geometry,
    lines: list[ColumnLine],
    gravity: Settled,
    sensors: list[Sensor],
    warnings: list[str],
) -> Iterator[GaugedMember]:
    """Adds to `sensors` and `warnings`. A dashpot has no slopes, so the engine would miss its pull."""
    known = {
        tag: own for tag, own in gravity.members.items() if NODAL in own.slopes and own.slopes[NODAL].any()
    }
    for line in lines:
        if line.foot is None or not line.columns or line.columns[0][0] not in known:
            continue
        yield forces.footing(
            line, line.foot, known, geometry, AXES.index(study.model.vertical or ""), sensors
        )
        unread = [str(tag) for tag, _ in line.standing if tag not in known]
        if unread and gravity.load:  # without one, uplift is not judged
            warnings.append(f"The uplift at support {line.foot} lacks the pull of element {listing(unread)}.")


def _gravity(extracted: Extracted, name: str, tags: list[int]) -> tuple[Settled, str]:
    """Of the members that can be read, and why the others cannot."""
    if extracted.recipe is None or not tags:
        cause = "the live model cannot be built again; name the function or the script that builds it"
        return Settled(), cause
    try:
        rest = run_on_model(name, extracted.recipe, read_end_forces, tags)
    except (InputError, AnalysisError) as error:
        return Settled(), f"OpenSees failed when asked for them ({str(error).splitlines()[0]})"
    return settled(rest, extracted), "that kind of element gives no localForce that agrees with its reactions"
