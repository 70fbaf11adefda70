"""The check of a design in its scenarios, which keeps only each case's largest ratio."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem import Acting, Case, Merged, Problem

_WORTH_SCREENING = 4  # analyses for each damper
_SUSPECTS = 3  # scenarios for each response
_ESTIMATED_ABOVE = 0.75  # the share of the floor from which a response's ratio is estimated
_SUSPECTED_ABOVE = 0.95  # and that from which an estimate makes a scenario a suspect


@dataclass(frozen=True)
class Survey:
    merged: Merged
    suites: list[int]
    ratios: Floats  # (analyses, suites); zero where a case was left out, or need not hold
    governing: Ints  # (analyses, suites) the response with that ratio
    analysed: int

    @property
    def complete(self) -> bool:
        return self.analysed == len(self.ratios)

    @property
    def worst(self) -> float:
        return float(self.ratios.max())

    @property
    def worst_case(self) -> Case:
        analysis, column = divmod(int(self.ratios.argmax()), len(self.suites))
        return self.merged.case(analysis, self.suites[column])

    def joined(self, other: "Survey") -> "Survey":
        ratios, governing = (
            np.hstack([self.ratios, other.ratios]),
            np.hstack([self.governing, other.governing]),
        )
        return Survey(
            self.merged, self.suites + other.suites, ratios, governing, min(self.analysed, other.analysed)
        )


def survey(
    problem: Problem,
    c: Floats,
    suites: Sequence[int] | None = None,
    floor: float = 0.0,
    scenarios: Sequence[int] | None = None,
) -> Survey:
    """Check a design, or a stack of them, in all the suites and scenarios or in the given ones.

    A ratio below `floor` may be understated.
    """
    suites = list(range(len(problem.suites)) if suites is None else suites)
    merged = problem.merged(c, scenarios)
    ratios = np.zeros((len(merged.first), len(suites)))
    governing = np.zeros(ratios.shape, dtype=int)

    def keep(cases: Any, combined: Floats) -> None:
        ratios[cases], governing[cases] = combined.max(axis=2), combined.argmax(axis=2)

    _sweep(problem, merged.acting, suites, keep, floor, each_response=False)
    return Survey(merged, suites, ratios, governing, len(ratios))


def screen(problem: Problem, c: Floats, suites: list[int], floor: float) -> Survey:
    """Check the scenarios that are likely to govern. That finds most violations quickly, and proves nothing.

    The scenarios that weaken one damper are run, and the others are estimated by adding up their effects.
    """
    merged = problem.merged(c)
    changes = merged.acting.c - merged.acting.c[0]
    varied = np.flatnonzero(changes.any(axis=0))
    alone = np.abs(changes[:, varied]) * (np.count_nonzero(changes, axis=1) == 1)[:, None]
    if len(changes) <= _WORTH_SCREENING * (len(varied) + 1) or not alone.any(axis=0).all():
        return survey(problem, c, suites, floor)

    ratios, governing = np.zeros((len(changes), len(suites))), np.zeros((len(changes), len(suites)), int)

    def run(analyses: Ints, least: float) -> Floats:
        found = np.zeros((len(analyses), len(suites), len(problem.responses)))
        _sweep(problem, merged.acting[analyses], suites, found.__setitem__, least, each_response=True)
        ratios[analyses], governing[analyses] = found.max(axis=2), found.argmax(axis=2)
        return np.maximum(found, least)

    probes = np.append(0, alone.argmax(axis=0))
    found = run(probes, _ESTIMATED_ABOVE * floor)
    shares = changes[:, varied] / changes[probes[1:], varied]
    estimates = np.zeros((len(changes), len(problem.responses)))
    for suite in found.swapaxes(0, 1):
        np.maximum(estimates, suite[0] + shares @ (suite[1:] - suite[0]), out=estimates)
    estimates[probes] = 0
    highest = np.argsort(-estimates, axis=0, kind="stable")[:_SUSPECTS]
    suspects = np.unique(highest[np.take_along_axis(estimates, highest, axis=0) > _SUSPECTED_ABOVE * floor])
    if len(suspects):
        run(suspects, floor)
    return Survey(merged, suites, ratios, governing, len(probes) + len(suspects))


def _sweep(
    problem: Problem,
    acting: Acting,
    suites: list[int],
    keep: Callable[[Any, Floats], None],
    floor: float,
    each_response: bool,
) -> None:
    """`keep` gets an index into (rows, suites), and the ratios there of every response.

    Above `floor`, each is exact, or just the largest.
    """

    def combine(rows: Ints, columns: list[int], limits: Floats, batch: slice, peaks: Floats) -> None:
        keep((rows[batch, None], columns), problem.judged(peaks / limits, [suites[j] for j in columns]))

    def threshold(count: int, limits: Floats, batch: slice, seen: Floats) -> Floats:
        if seen.shape[1] > count:  # every term of a mean counts
            return seen
        ratios = seen / limits
        return np.maximum(ratios if each_response else ratios.max(axis=2, keepdims=True), floor) * limits

    for level, rows, columns in problem.by_level(acting.scenarios, suites):
        limits, records = problem.limits_at(level), problem.records_of([suites[j] for j in columns])
        asked = partial(combine, rows, columns, limits), partial(threshold, len(columns), limits)
        problem.analyser.sweep(acting[rows], problem.responses, records, *asked)
