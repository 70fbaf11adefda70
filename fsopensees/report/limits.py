"""What each response is held to, at which hazard level, and the peak that it reaches there."""

from dataclasses import dataclass

from fsopensees.results.findings import Findings, Governing, Limit
from fsopensees.results.hazard import LevelResult
from fsopensees.results.quantities import ratio
from fsopensees.results.review import Action, Cause

MEMBER_KINDS: tuple[Action, ...] = ("compression", "tension", "shear", "moment")


@dataclass(frozen=True)
class Held:
    level: str  # empty in a study without levels
    limit: float
    peak: float


def held(findings: Findings, k: int) -> Held:
    """At the level where the design's ratio is largest."""
    response = findings.responses[k]
    if not findings.levels:
        return Held("", response.limit, peak(response, response.limit, findings.design.worst[k]))
    level = max(findings.levels, key=lambda level: level.worst[k])
    return Held(level.name, level.limits[k], peak(response, level.limits[k], level.worst[k]))


def peak(response: Limit, limit: float, share: float) -> float:
    """A member that never goes into tension has a peak tension of 0."""
    origin = response.origin or 0.0
    return max(0.0, origin + share * (limit - origin))


def of_kind(findings: Findings, *kinds: str) -> list[int]:
    return [k for k, response in enumerate(findings.responses) if response.kind in kinds]


def alike(findings: Findings, *kinds: str) -> list[list[int]]:
    """The responses of each limit in the study. One on a member has several, for its ends and its axes."""
    found: dict[tuple[str, str], list[int]] = {}
    for k in of_kind(findings, *kinds):
        found.setdefault((findings.responses[k].name, findings.responses[k].kind), []).append(k)
    return list(found.values())


def level_of(findings: Findings, record: str) -> LevelResult | None:
    index = next((r.level or 0 for r in findings.records if r.name == record), 0)
    return findings.levels[index] if findings.levels else None


def averaged_records(findings: Findings) -> list[bool]:
    """For each record, whether its drifts are limited only through a mean."""
    if findings.levels:
        return [findings.levels[record.level or 0].averaged for record in findings.records]
    return [findings.study["drifts"]["over_records"] == "mean"] * len(findings.records)


def averaged(findings: Findings) -> bool:
    return all(averaged_records(findings))


def combined(findings: Findings) -> str:
    """What a drift limit applies to."""
    mean, largest = "mean of the records' peaks", "largest peak under any record"
    if len(set(averaged_records(findings))) > 1:
        return f"{largest} or the {mean}, as its level asks"
    return mean if averaged(findings) else largest


def subject(response: Limit) -> str:
    if response.kind in MEMBER_KINDS:
        return f"{response.kind} in element {response.name}"
    return f'{response.kind} "{response.name}"'


def state(findings: Findings, scenario: int) -> str:
    label = findings.scenarios[scenario].label
    return label if label.startswith("intact") else f"with {label}"


def case(findings: Findings, governing: Governing) -> str:
    what = f"{subject(findings.responses[governing.response])} at {ratio(governing.ratio)} of its limit"
    return f"{what}, {state(findings, governing.scenario)}, under {governing.record}"


def within(level: LevelResult | None, text: str) -> str:
    """A case without the name of its level, where that stands beside it."""
    return text.removesuffix(f', level "{level.name}"') if level else text


def cause(findings: Findings, found: Cause) -> str:
    return f"{state(findings, found.scenario)}, under {findings.records[found.record].name}"
