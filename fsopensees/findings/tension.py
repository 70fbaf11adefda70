"""Which tensions count. The warnings and the report both take that from here."""

from fsopensees.findings.review import Footing, MemberForces
from fsopensees.findings.schema import Findings

_SLIGHT = 1e-3  # of the largest compression: less tension than this is none, as under a limit of 0
_MORE = 1.05  # times the tension without dampers


def has_gravity(findings: Findings) -> bool:
    """Without it, every column is in tension half of the time, so neither tension nor uplift is judged."""
    return any(m.gravity["compression"] > _SLIGHT * m.compression for m in findings.members or ())


def new_tension(findings: Findings) -> list[MemberForces]:
    """The members whose tension the dampers cause or raise, the largest first."""
    slight, members = _slight(findings), findings.members or ()
    pulled = [m for m in members if m.tension > max(slight, _MORE * (m.bare or {}).get("tension", 0))]
    return sorted(pulled, key=lambda member: -member.tension)


def had_tension(findings: Findings, member: MemberForces) -> bool:
    """Without dampers too, so that its tension is more and is not new."""
    return (member.bare or {}).get("tension", 0) > _slight(findings)


def lifted(findings: Findings) -> list[Footing]:
    """The largest first."""
    slight, feet = _slight(findings), findings.review.footings if findings.review else ()
    return sorted((foot for foot in feet if foot.uplift.value > slight), key=lambda foot: -foot.uplift.value)


def _slight(findings: Findings) -> float:
    largest = max((member.compression for member in findings.members or ()), default=0)
    return _SLIGHT * largest if has_gravity(findings) else float("inf")
