"""The members and footings whose forces are followed, each as a few sensors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.building.members import ends
from fsopensees.errors import InputError
from fsopensees.layout.column_lines import ColumnLine, LineLoad
from fsopensees.opensees.extraction.end_forces import NODAL, EndForces
from fsopensees.opensees.history import Sensor
from fsopensees.opensees.model import Geometry
from fsopensees.problem import Response
from fsopensees.problem.responses import Kind
from fsopensees.study.schema import Member

_ROOM = 1e-6  # the share of a limit that gravity must leave

Pulls = tuple[tuple[int, float], ...]  # (location, weight) of dampers' forces


@dataclass(frozen=True)
class GaugedMember:
    """Its force of each kind is the largest of the responses of that kind."""

    tag: int  # of the element, or of a footing's node
    responses: tuple[Response, ...]
    loads: tuple[LineLoad, ...]  # on its line
    coupled: tuple[int, ...]  # the locations whose braces' couple its axial force includes
    bending: tuple[int, ...] = ()  # for each of its moments, which of the section's axes it is about

    def of_kind(self, kind: Kind) -> list[Response]:
        return [response for response in self.responses if response.kind == kind]

    def loaded_by(self, used: Sequence[int]) -> bool:
        return any(load.location in used for load in self.loads)

    def unknown(self, used: Sequence[int]) -> list[int]:
        """The locations whose braces load it in a way that is not known."""
        return [load.location for load in self.loads if load.couple is None and load.location in used]


def member(
    tag: int,
    terms: Sequence[ends.Terms],
    found: Mapping[int, EndForces],
    ndm: int,
    loads: Sequence[LineLoad],
    top: float,
    sensors: list[Sensor],
) -> GaugedMember:
    """Its sensors are added to `sensors`. The two ends' axial forces and shears differ only by gravity."""

    def read(kind: Kind, k: int, other: int | None = None, couples: Pulls = ()) -> Response:
        far = () if other is None else ends.opposite(terms[other])
        sensors.append(Sensor(terms[k], couples, other_end=far))
        gravity = [ends.under_gravity(end, found) for end in (terms[k], far or terms[k])]
        return Response(kind, len(sensors) - 1, above=max(gravity), below=-min(gravity))

    def carried(k: int) -> bool:
        return bool(ends.under_gravity(terms[k], found) or any(s for *_, s in ends.slopes(terms[k], found)))

    half, loads = len(terms) // 2, [load for load in loads if top <= load.reach]
    couples = tuple((load.location, load.couple) for load in loads if load.couple and top <= load.below)
    axial = read("tension", half, 0, couples)
    moments = {(2, 3): [2, 5], (3, 6): [4, 5, 10, 11]}.get((ndm, half), [])
    moments = list(filter(carried, moments))
    shears = [read("shear", k, half + k) for k in filter(carried, range(1, min(ndm, half)))]
    bent = [read("moment", k) for k in moments]
    together = tuple(response.place for response in (axial, *bent))
    for place in together:
        sensors[place] = replace(sensors[place], beside=together)
    responses = (
        replace(axial, kind="compression", above=-np.inf),
        replace(axial, below=-np.inf),
        *shears,
        *bent,
    )
    bending = tuple(k % 2 if ndm == 3 else 0 for k in moments)
    return GaugedMember(tag, responses, tuple(loads), tuple(location for location, _ in couples), bending)


def footing(
    line: ColumnLine,
    node: int,
    found: Mapping[int, EndForces],
    geometry: Geometry,
    vertical: int,
    sensors: list[Sensor],
) -> GaugedMember:
    """All that the members in `found`, the dampers and their braces pull upward on a line's foot."""
    terms = tuple(
        (tag, NODAL, ends.first_places(tag, found[tag], geometry)[end] + vertical, -1.0)
        for tag, end in line.standing
        if tag in found
    )
    pulls = tuple((load.location, (load.couple or 0.0) + load.anchored) for load in line.loads)
    sensors.append(Sensor(terms, pulls))
    uplift = Response("uplift", len(sensors) - 1, above=ends.under_gravity(terms, found), below=-np.inf)
    return GaugedMember(
        node, (uplift,), line.loads, tuple(load.location for load in line.loads if load.couple)
    )


def limited(watched: GaugedMember, entry: Member) -> Iterator[Response]:
    """Each response that has a limit, with the force from which its ratio is measured.

    That is zero, unless gravity acts against the limit. So a limit of no tension has a ratio too: the
    share of gravity's compression that the earthquake takes away.
    """
    where = f"members.list: element {entry.element}"
    for kind in ("compression", "tension", "shear", "moment"):
        if (limit := getattr(entry, kind)) is None:
            continue
        if not (responses := watched.of_kind(kind)):
            raise InputError(f"{where}: it carries no {kind}; leave that limit out")
        for response in responses:
            gravity = max(response.above, response.below)
            if gravity >= (1 - _ROOM) * limit:
                raise InputError(
                    f"{where}: under gravity alone its {kind} is {abs(gravity):,.6g}, which leaves an "
                    f"earthquake nothing of the limit of {limit:,.6g}; raise it, or check the gravity loads"
                )
            origin = min(gravity, 0.0)
            above, below = response.above - origin, response.below - origin
            yield replace(response, limit=limit - origin, above=above, below=below, origin=origin)
