"""The members and footings whose forces are followed, each as a few sensors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.errors import InputError
from fsopensees.layout.column_lines import ColumnLine, LineLoad
from fsopensees.opensees.extraction.end_forces import EndForces
from fsopensees.opensees.history import Sensor
from fsopensees.problem import Response
from fsopensees.study.schema import Member

_ROOM = 1e-6  # the share of a limit that gravity must leave


@dataclass(frozen=True)
class WatchedMember:
    """Its force of each kind is the largest of the responses of that kind."""

    tag: int  # of the element, or of a footing's node
    responses: tuple[Response, ...]
    loads: tuple[LineLoad, ...]  # on its line
    coupled: tuple[int, ...]  # the locations whose braces' couple its axial force includes

    def loaded_by(self, used: Sequence[int]) -> bool:
        return any(load.location in used for load in self.loads)

    def unknown(self, used: Sequence[int]) -> list[int]:
        """The locations whose braces load it in a way that is not known."""
        return [load.location for load in self.loads if load.couple is None and load.location in used]


def member(
    tag: int, forces: EndForces, ndm: int, loads: Sequence[LineLoad], top: float, sensors: list[Sensor]
) -> WatchedMember:
    """Its sensors are added to `sensors`. The two ends' axial forces and shears differ only by gravity."""

    def sensor(index: int, couples: Sequence[tuple[int, float]] = ()) -> int:
        sensors.append(Sensor(force=(tag, index), dampers=tuple(couples)))
        return len(sensors) - 1

    def carried(index: int) -> bool:
        return bool(forces.gravity[index] or forces.slopes[index].any())

    q, half = forces.gravity.tolist(), len(forces.gravity) // 2
    couples = [(load.location, load.couple) for load in loads if load.couple and top <= load.below]
    axial = sensor(half, couples)
    responses = [
        Response("compression", axial, above=-np.inf, below=max(q[0], -q[half])),
        Response("tension", axial, above=max(-q[0], q[half]), below=-np.inf),
    ]
    moments = {(2, 3): [2, 5], (3, 6): [4, 5, 10, 11]}.get((ndm, half), [])
    for k in filter(carried, range(1, min(ndm, half))):
        ends = q[k], -q[half + k]
        responses.append(Response("shear", sensor(k), above=max(ends), below=-min(ends)))
    responses += [Response("moment", sensor(k), above=q[k], below=-q[k]) for k in filter(carried, moments)]
    return WatchedMember(tag, tuple(responses), tuple(loads), tuple(location for location, _ in couples))


def footing(line: ColumnLine, node: int, forces: EndForces, sensors: list[Sensor]) -> WatchedMember:
    """The lowest column's tension, with all that the dampers and their braces pull on its foot."""
    q, half = forces.gravity.tolist(), len(forces.gravity) // 2
    pulls = tuple((load.location, (load.couple or 0.0) + load.anchored) for load in line.loads)
    sensors.append(Sensor(force=(line.columns[0][0], half), dampers=pulls))
    uplift = Response("uplift", len(sensors) - 1, above=min(-q[0], q[half]), below=-np.inf)
    return WatchedMember(
        node, (uplift,), line.loads, tuple(load.location for load in line.loads if load.couple)
    )


def limited(watched: WatchedMember, entry: Member) -> Iterator[tuple[Response, float]]:
    """Each response that has a limit, with the force from which its ratio is measured.

    That is zero, unless gravity acts against the limit. So a limit of no tension has a ratio too: the
    share of gravity's compression that the earthquake takes away.
    """
    where = f"members.list: element {entry.element}"
    for kind in ("compression", "tension", "shear", "moment"):
        if (limit := getattr(entry, kind)) is None:
            continue
        if not (responses := [response for response in watched.responses if response.kind == kind]):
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
            yield replace(response, limit=limit - origin, above=above, below=below), origin
