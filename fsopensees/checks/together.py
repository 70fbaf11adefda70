"""The axial force and the moments that a member carries at one instant."""

from collections.abc import Sequence

from fsopensees.building.members.forces import GaugedMember
from fsopensees.findings.review import Action, Together
from fsopensees.problem import Trial
from fsopensees.problem.envelope import Envelope
from fsopensees.verification.instants import Crest, Instant
from fsopensees.verification.peaks import Peaks

_ACTIONS: tuple[Action, ...] = ("compression", "tension", "moment")


def together(
    members: Sequence[GaugedMember], damped: Peaks, found: Envelope, ndm: int
) -> dict[int, dict[Action, Together]]:
    """By element, at each of its peaks. One that carries no moment has nothing to set beside its force."""
    crests: dict[tuple[int, Action], Crest] = {}
    for member in (member for member in members if member.bending):
        for action in _ACTIONS:
            response = max(member.of_kind(action), key=lambda own: found.largest([own])[0])
            value, scenario, record = found.largest([response])
            if value > 0:
                crests[member.tag, action] = Crest(member, response, Trial(scenario, record))
    pairs: dict[int, dict[Action, Together]] = {}
    for ((tag, action), crest), instant in zip(
        crests.items(), damped.instants([*crests.values()]), strict=True
    ):
        pairs.setdefault(tag, {})[action] = _together(crest.member, instant, ndm)
    return pairs


def _together(member: GaugedMember, instant: Instant, ndm: int) -> Together:
    (higher, lower), *bent = instant.forces.tolist()
    moments = [0.0] * (ndm - 1)
    for axis, (moment, _) in zip(member.bending, bent, strict=True):
        moments[axis] = max(moments[axis], abs(moment))
    return Together(compression=max(0.0, -lower), tension=max(0.0, higher), moments=tuple(moments))
