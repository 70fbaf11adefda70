"""What a sweep found at one of its points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fsopensees.findings.schema import Findings


@dataclass(frozen=True)
class Point:
    values: Mapping[str, Any]  # of each key that varies
    folder: str  # of its result, in the sweep's; empty where there is none
    findings: Findings | None  # None where an analysis could not be finished
    fault: str = ""  # and then why

    @property
    def passed(self) -> bool:
        return self.findings is not None and self.findings.passed

    @property
    def answered(self) -> bool:
        """It has what its study asked for: a design that passes, or one that its budget buys."""
        if self.passed or (found := self.findings) is None or found.study.budget is None:
            return self.passed
        finished = not (found.validation and found.validation.failures)
        rated = all(each.share <= 1 for each in found.rated)
        return finished and rated and found.price is not None and found.price <= found.study.budget
