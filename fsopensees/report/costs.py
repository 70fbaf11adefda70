"""What one design costs against another. A cost is the total with the locations' weights."""

from collections.abc import Sequence

from fsopensees.findings.quantities import percent, ratio
from fsopensees.findings.schema import FEASIBLE, Alternative, Findings


def weights(findings: Findings) -> list[float]:
    return [place.cost for place in findings.study.locations]


def weighted(findings: Findings) -> bool:
    return len(set(weights(findings))) > 1


def cost(findings: Findings, c: Sequence[float]) -> float:
    return sum(weight * size for weight, size in zip(weights(findings), c, strict=True))


def extra_cost(findings: Findings, choice: Alternative, continuous: Alternative) -> str:
    """What few sizes cost over any sizes."""
    if choice.max_ratio > FEASIBLE:
        return (
            f"misses the limits{' in the estimate' * bool(findings.estimate)}, at {ratio(choice.max_ratio)}"
        )
    if choice.cost is not None and continuous.cost:
        return percent(choice.cost / continuous.cost - 1, signed=True) + " in cost" * weighted(findings)
    if not continuous.total:
        return ""
    return percent(choice.total / continuous.total - 1, signed=True) + " in total" * weighted(findings)
