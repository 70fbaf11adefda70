"""What each response is held to, at which hazard level, and the peak that it reaches there."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fsopensees.findings.hazard import LevelResult
from fsopensees.findings.quantities import DRIFT, quantities, ratio
from fsopensees.findings.review import Action, Cause
from fsopensees.findings.schema import Findings, Governing
from fsopensees.report import stories

MEMBER_KINDS: tuple[Action, ...] = ("compression", "tension", "shear", "moment")


@dataclass(frozen=True)
class Held:
    level: str  # empty in a study without levels
    limit: float
    peak: float | None  # None for a residual drift, unless OpenSees ran


def held(findings: Findings, k: int) -> Held:
    """At the level where the design's ratio is largest."""
    response = findings.responses[k]
    levels = [(v.name, own, v.worst[k]) for v in findings.levels or () if (own := v.limits[k]) is not None]
    alone = "", response.limit, findings.design.worst[k]
    name, limit, share = max(levels, key=lambda level: level[2] or 0, default=alone)
    return Held(name, limit, None if share is None else response.peak(limit, share))


def limits_of(findings: Findings, chosen: Sequence[int], level: LevelResult | None = None) -> list[float]:
    """Those of these responses, at one level or at every level that has them."""
    levels = [level] if level else findings.levels or ()
    own = [limit for each in levels for k in chosen if (limit := each.limits[k]) is not None]
    return own if levels else [findings.responses[k].limit for k in chosen]


def limits_text(findings: Findings, chosen: Sequence[int], level: LevelResult | None = None) -> str:
    """Those of one kind, from the least to the largest. Drifts are given as a share of the height too."""
    text = (
        quantities(findings).limited(findings.responses[chosen[0]]).span(limits_of(findings, chosen, level))
    )
    shares = limits_in_percent(findings, chosen, level)
    return f"{DRIFT.span(shares)} of the story's height ({text})" if shares else text


def limits_in_percent(
    findings: Findings, chosen: Sequence[int], level: LevelResult | None = None
) -> list[float]:
    each = [(k, limit) for k in chosen for limit in limits_of(findings, [k], level)]
    return stories.percents(findings, [k for k, _ in each], [limit for _, limit in each])


def largest_drift(findings: Findings, bare: bool) -> str:
    """As a share of its story's height, over all levels. Empty where the drifts have no heights."""
    drifts, limits = of_kind(findings, "drift"), [response.limit for response in findings.responses]
    found = [(v.limits, v.bare if bare else v.worst) for v in findings.levels or ()]
    shares = [
        share
        for own, ratios in found or [(tuple(limits), (findings.bare if bare else findings.design).worst)]
        for share in stories.percents(findings, drifts, [(own[k] or 0) * (ratios[k] or 0) for k in drifts])
    ]
    return DRIFT.text(max(shares)) if shares else ""


def largest(ratios: Sequence[float | None], chosen: Iterable[int]) -> float:
    """Among those that are known."""
    return max(ratios[k] or 0.0 for k in chosen)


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
    what, (limit, *_) = (
        stories.named(findings, governing.response),
        limits_of(findings, [governing.response], level),
    )
    share = stories.in_percent(findings, governing.response, limit * governing.ratio)
    what += f" at {ratio(governing.ratio)} of its limit" + f", or {share} of the story's height" * bool(share)
    if response.origin:  # its ratio counts from the force under gravity, and is no share of the limit
        force = quantities(findings).force
        peak = force.text(response.peak(limit, governing.ratio))
        what = f"{response.subject} at {peak} against {force.text(limit)}"
    return f"{what}, {state(findings, governing.scenario)}, under {governing.record}"


def within(level: LevelResult | None, text: str) -> str:
    """A case without the name of its level, where that stands beside it."""
    return text.removesuffix(f', level "{level.name}"') if level else text


def cause(findings: Findings, found: Cause) -> str:
    return f"{state(findings, found.scenario)}, under {findings.records[found.record].name}"
