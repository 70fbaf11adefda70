"""The check of a design in all its scenarios, which keeps only each case's largest ratio."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem import Case, Merged, Problem, among


@dataclass(frozen=True)
class Survey:
    merged: Merged
    suites: list[int]
    ratios: Floats  # (analyses, suites)
    governing: Ints  # (analyses, suites) the response with that ratio

    @property
    def worst(self) -> float:
        return float(self.ratios.max())

    @property
    def worst_case(self) -> Case:
        analysis, column = divmod(int(self.ratios.argmax()), len(self.suites))
        return self.merged.case(analysis, self.suites[column])

    def joined(self, other: "Survey") -> "Survey":
        governing = np.hstack([self.governing, other.governing])
        return Survey(
            self.merged, self.suites + other.suites, np.hstack([self.ratios, other.ratios]), governing
        )


def survey(problem: Problem, c: Floats, suites: Sequence[int] | None = None, floor: float = 0.0) -> Survey:
    """Check every scenario, with all suites or the given ones. A ratio below `floor` may be understated."""
    suites = list(range(len(problem.suites)) if suites is None else suites)
    records = [record for k in suites for record in problem.suites[k].records]
    ends = np.cumsum([len(problem.suites[k].records) for k in suites])
    merged = Merged.of(problem.factors, c)
    ratios = np.empty((len(merged.first), len(suites)))
    governing = np.empty(ratios.shape, dtype=int)

    def keep(batch: slice, peaks: Floats) -> None:
        parts = np.split(peaks / problem.limits, ends[:-1], axis=1)
        combined = np.stack([problem.combined(part) for part in parts], axis=1)
        ratios[batch], governing[batch] = combined.max(axis=2), combined.argmax(axis=2)

    def matter(batch: slice, seen: Floats) -> Floats:
        """A peak matters if it would exceed its case's largest ratio, or is a term of a mean."""
        if len(records) > len(suites):
            return seen
        return np.maximum((seen / problem.limits).max(axis=2, keepdims=True), floor) * problem.limits

    with among(problem.factors[merged.first]):
        problem.analyser.sweep(merged.acting, problem.responses, records, keep, matter)
    return Survey(merged, suites, ratios, governing)
