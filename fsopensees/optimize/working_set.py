"""Optimise on a few cases, check the rest, add those that fail, and go on."""

from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis
from fsopensees.optimize.descent import FINE, ROUGH, Accuracy, Variables, descend
from fsopensees.optimize.programme import Solver
from fsopensees.optimize.survey import Survey, survey
from fsopensees.problem import Case, Problem, Solution, Subproblem
from fsopensees.progress import Progress

_MOST_ROUNDS = 60
_RETIRE_BELOW = 0.96
_MOST_NEW_LEADERS = 3
_LEADS_ABOVE = 0.97  # a suite with such a ratio is checked in every round


@dataclass(frozen=True)
class Candidate:
    x: Floats
    c: Floats
    cost: float
    ratio: float  # over the cases that were checked

    @classmethod
    def of(cls, x: Floats, analysis: Analysis, ratio: float | None = None) -> "Candidate":
        return cls(x, analysis.c, analysis.cost, analysis.worst if ratio is None else ratio)

    @classmethod
    def at(cls, problem: Problem, c: Floats, ratio: float) -> "Candidate":
        return cls(c, c, float(problem.objective.cost(c)), ratio)

    def beats(self, other: "Candidate", by: float = 0.0) -> bool:
        """Meeting the limits comes first, then cost; between two that miss them, the smaller miss."""
        if other.ratio > 1:
            return self.ratio <= 1 or self.ratio < other.ratio * (1 - by)
        return self.ratio <= 1 and self.cost < other.cost * (1 - by)


class WorkingSet:
    """The cases that govern so far, and a count of the work done on them."""

    def __init__(self, problem: Problem, first: Case, progress: Progress) -> None:
        self.problem, self.progress, self.solver = problem, progress, Solver()
        self.cases, self.leading = [first], {first.suite}
        self._retired: set[Case] = set()
        self._horizons: dict[int, int] = {}
        self._subproblems: list[Subproblem] = []
        self._path: list[tuple[float, float]] = []
        self._analyses = 0

    def settle(
        self, variables: Variables, x: Floats, *, reach: float = 0.5, every_suite: bool = True
    ) -> Candidate:
        """Descend from x until a check of all scenarios, in the leading suites or in all, finds no worse."""
        accuracy = ROUGH if reach > 0.2 else FINE
        for _ in range(_MOST_ROUNDS):
            x, analysis = self.descend(variables, x, accuracy, reach)
            allowed = 1.0 if analysis.worst <= 1 else analysis.worst * (1 + 1e-3)
            if every_suite and accuracy is ROUGH and len(self.cases) > 1:
                self._find_leaders(analysis)
            found = self.check(analysis.c, every_suite=False)
            if accuracy is FINE and found.worst <= allowed:
                found = self._beyond(found, analysis.c) if every_suite else found
                if found.worst <= allowed:
                    break
            self.update(found, analysis)
            excess = found.worst / allowed - 1
            accuracy, reach = (ROUGH if excess > 0.03 else FINE), float(np.clip(5 * excess, 0.05, 0.5))
        else:
            found = self.check(analysis.c, every_suite)
        return Candidate.of(x, analysis, found.worst)

    def descend(
        self, variables: Variables, x: Floats, accuracy: Accuracy, reach: float
    ) -> tuple[Floats, Analysis]:
        """One sub-problem. Records run only a little past their last high peak: checks cover the rest."""
        before = len(self._path)
        first = self.analyse(variables.spread @ x, accuracy)
        for record, sample in first.last_peaks().items():
            self._horizons[record] = max(self._horizons.get(record, 0), int(1.1 * sample) + 50)
        runs = [first]

        def analyse(c: Floats) -> Analysis:
            if not np.array_equal(c, runs[-1].c):
                self._analyses += runs[-1].adjoints
                runs[-1] = self.analyse(c, accuracy, self._horizons)
            return runs[-1]

        x, analysis = descend(analyse, self.solver, variables, x, accuracy, reach)
        self._analyses += runs[-1].adjoints
        self._subproblems.append(Subproblem(len(self.cases), len(self._path) - before, self._analyses))
        self._analyses = 0
        return x, analysis

    def analyse(
        self, c: Floats, accuracy: Accuracy = ROUGH, horizons: dict[int, int] | None = None
    ) -> Analysis:
        analysis = Analysis(self.problem, c, self.cases, horizons or {}, accuracy.near)
        self._analyses += analysis.histories
        self._path.append((float(c.sum()), analysis.worst))
        self.progress(f"{len(self.cases)} cases, total {c.sum():,.6g}, ratio {analysis.worst:.4f}")
        return analysis

    def examine(self, c: Floats) -> tuple[float, Analysis]:
        """A ratio above 1 from the quickest check that finds one, or else the ratio in every case.

        The analysis that comes with it holds the case with that ratio.
        """
        analysis = self.analyse(c)
        if analysis.worst > 1:
            return analysis.worst, analysis
        found = self.check(c, every_suite=False)
        found = found if found.worst > 1 else self._beyond(found, c)
        self.update(found, analysis)
        return found.worst, self.analyse(c)

    def check(self, c: Floats, every_suite: bool) -> Survey:
        return self._survey(c, list(range(len(self.problem.suites))) if every_suite else sorted(self.leading))

    def update(self, found: Survey, analysis: Analysis) -> None:
        """Retire slack cases, each at most once, and add the worst violator of each response."""
        level = max(1.0, analysis.worst) if analysis.worst > 1.01 else 1.0
        slack = {case for case, ratio in analysis.ratios.items() if ratio < _RETIRE_BELOW * level}
        slack -= self._retired
        self._retired |= slack
        self.cases = [case for case in self.cases if case not in slack] or self.cases
        covered = set()
        analyses, suites = np.nonzero(found.ratios > level - 0.003)
        for k in np.argsort(-found.ratios[analyses, suites], kind="stable"):
            case = found.merged.case(analyses[k], found.suites[suites[k]])
            response = found.governing[analyses[k], suites[k]]
            if case not in self.cases and response not in covered:
                covered.add(response)
                self.cases.append(case)
                self.leading.add(case.suite)

    def solution(self, best: Candidate) -> Solution:
        *earlier, last = self._subproblems or [Subproblem(len(self.cases), 0, 0)]
        last = Subproblem(last.cases, last.iterations, last.analyses + self._analyses)
        return Solution(best.c, best.ratio, (*earlier, last), tuple(self._path))

    def _beyond(self, found: Survey, c: Floats) -> Survey:
        """A survey of the leading suites, completed with the others."""
        others = [k for k in range(len(self.problem.suites)) if k not in found.suites]
        return found.joined(self._survey(c, others)) if others else found

    def _find_leaders(self, analysis: Analysis) -> None:
        """The working set's scenarios under the other suites show cheaply which of those will matter."""
        others = [k for k in range(len(self.problem.suites)) if k not in self.leading]
        if others:
            scenarios = sorted(
                {case.scenario for case, ratio in analysis.ratios.items() if ratio > _LEADS_ABOVE}
            )
            few = replace(self.problem, factors=self.problem.factors[scenarios or [0]])
            found = self._survey(analysis.c, others, few)
            tops = found.ratios.max(axis=0)
            highest = np.argsort(-tops, kind="stable")[:_MOST_NEW_LEADERS]
            self.leading |= {others[k] for k in highest if tops[k] > _LEADS_ABOVE * analysis.worst}

    def _survey(self, c: Floats, suites: list[int], problem: Problem | None = None) -> Survey:
        """Low ratios are of no interest, except in the leading suites, which give the worst."""
        problem = problem or self.problem
        self.progress(f"checking {len(problem.factors) * len(suites):,} cases")
        found = survey(problem, c, suites, floor=0.0 if suites[0] in self.leading else _LEADS_ABOVE)
        self._analyses += len(found.ratios) * sum(len(problem.suites[k].records) for k in suites)
        return found
