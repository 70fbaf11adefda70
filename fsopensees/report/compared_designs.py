"""The designs that a report compares, and how far each one's ratios can be trusted."""

from dataclasses import dataclass
from typing import Literal

from fsopensees.findings.schema import Findings, Performance


@dataclass(frozen=True)
class Compared:
    role: Literal["bare", "basic", "design"]
    name: str
    source: str  # empty unless OpenSees decides
    ratios: Performance

    @property
    def label(self) -> str:
        return f"{self.name} ({self.source})" if self.source else self.name


def design_name(findings: Findings) -> str:
    if findings.search is None:
        return "given"
    return "fail-safe" if findings.has_failures else "optimised" if findings.basic else "basic"


def compared(findings: Findings) -> list[Compared]:
    """The bare building, the basic design if there is one, and last the design itself."""
    estimate = findings.estimate
    source = "OpenSees" if findings.design.source == "opensees" else estimate
    if partly_run(findings) and (done := findings.validation):
        source += f", {done.cases:,} of {done.total_cases:,} cases" + ", some unfinished" * bool(
            done.failures
        )
    name = f"{design_name(findings).capitalize()} design"
    return [
        Compared(
            "bare",
            "No dampers",
            "OpenSees" if findings.bare.source == "opensees" else estimate,
            findings.bare,
        ),
        *([Compared("basic", "Basic design", estimate, findings.basic)] if findings.basic else []),
        Compared("design", name, source, findings.design),
    ]


def damped(findings: Findings) -> list[Compared]:
    return compared(findings)[1:]


def partly_run(findings: Findings) -> bool:
    """The design's ratios and forces leave some cases out."""
    done = findings.validation
    if done is None or findings.design.source == "engine":
        return False
    return done.cases < done.total_cases or bool(done.failures)


def coefficient_unit(findings: Findings) -> str:
    return findings.units.coefficient(findings.exponent)
