"""What each response is held to, at which hazard level, and the peak that it reaches there."""

from dataclasses import dataclass

from fsopensees.findings.hazard import LevelResult
from fsopensees.findings.quantities import quantities, ratio
from fsopensees.findings.review import Action, Cause
from fsopensees.findings.schema import Findings, Governing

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
        return Held("", response.limit, response.peak(response.limit, findings.design.worst[k]))
    level = max(findings.levels, key=lambda level: level.worst[k])
    return Held(level.name, level.limits[k], response.peak(level.limits[k], level.worst[k]))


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
    return [findings.study.drifts.over_records == "mean"] * len(findings.records)


def averaged(findings: Findings) -> bool:
    return all(averaged_records(findings))


def combined(findings: Findings) -> str:
    """What a drift limit applies to."""
    mean, largest = "mean of the records' peaks", "largest peak under any record"
    if len(set(averaged_records(findings))) > 1:
        return f"{largest} or the {mean}, as its level asks"
    return mean if averaged(findings) else largest


def state(findings: Findings, scenario: int) -> str:
    label = findings.scenarios[scenario].label
    return label if label.startswith("intact") else f"with {label}"


def case(findings: Findings, governing: Governing) -> str:
    response, level = findings.responses[governing.response], level_of(findings, governing.record)
    what = f"{response.subject} at {ratio(governing.ratio)} of its limit"
    if response.origin:  # its ratio counts from the force under gravity, and is no share of the limit
        limit, force = (
            level.limits[governing.response] if level else response.limit,
            quantities(findings).force,
        )
        peak = force.text(response.peak(limit, governing.ratio))
        what = f"{response.subject} at {peak} against {force.text(limit)}"
    return f"{what}, {state(findings, governing.scenario)}, under {governing.record}"


def within(level: LevelResult | None, text: str) -> str:
    """A case without the name of its level, where that stands beside it."""
    return text.removesuffix(f', level "{level.name}"') if level else text


def cause(findings: Findings, found: Cause) -> str:
    return f"{state(findings, found.scenario)}, under {findings.records[found.record].name}"
