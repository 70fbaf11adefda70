"""Optimise on a few cases, check the rest, add those that fail, and go on."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.cuts import Analysis
from fsopensees.optimize.descent import FINE, ROUGH, Accuracy, Variables, descend
from fsopensees.optimize.programme import Solver
from fsopensees.optimize.survey import Survey, screen, survey
from fsopensees.problem import Case, Problem, Solution, Subproblem
from fsopensees.progress import Progress

_MOST_ROUNDS = 60
_RETIRE_BELOW = 0.96
_MOST_NEW_LEADERS = 3
_LEADS_ABOVE = 0.97  # a suite with such a ratio is checked in every round
_EXPLORED = 3  # cases for each response
_SEARCH_ERROR = 1e-3
_WIDE = replace(ROUGH, near=0.85)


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
        self._measured = False  # whether the horizons have been found since the last check that failed
        self._inside = 1.0  # the share of the limits that its own cases are held to
        self._subproblems: list[Subproblem] = []
        self._path: list[tuple[float, float]] = []
        self._analyses = 0
        self.histories = 0  # of its own cases, without the checks
        self.heading = ""  # what a wider search is at, to show with the progress

    def tell(self, text: str) -> None:
        self.progress(f"{self.heading}: {text}" if self.heading else text)

    def turn_to(self, problem: Problem) -> None:
        """The same cases under other limits."""
        self.problem, self._measured = problem, False

    def settle(self, variables: Variables, x: Floats, *, reach: float = 0.5, prove: bool = True) -> Candidate:
        """Descend from x until a screen finds no worse case, and with `prove` a check of all cases too."""
        accuracy, unseen = ROUGH if reach > 0.2 else FINE, None
        for _ in range(_MOST_ROUNDS):
            x, analysis = self.descend(variables, x, accuracy, reach)
            allowed = 1.0 if analysis.worst <= 1 else analysis.worst * (1 + 1e-3)
            if accuracy is ROUGH and len(self.cases) > 1:
                self.find_leaders(analysis)
            found = self._screen(analysis)
            if accuracy is FINE and found.worst <= allowed:
                found = self._completed(found, analysis) if prove else found
                if found.worst <= allowed:
                    break
            excess, known = found.worst / allowed - 1, found.worst_case in self.cases
            if known and found.worst_case == unseen and 0 < excess < _SEARCH_ERROR:
                # A search for the worst moment can end a hair lower in the histories than in the check.
                self._inside *= 1 - 2 * excess
            unseen = found.worst_case if known else None
            self.update(found, analysis)
            accuracy, reach = (ROUGH if excess > 0.03 else FINE), float(np.clip(5 * excess, 0.05, 0.5))
        else:
            found = self._completed(found, analysis) if prove else found
        return Candidate.of(x, analysis, max(found.worst, analysis.worst))

    def descend(
        self,
        variables: Variables,
        x: Floats,
        accuracy: Accuracy,
        reach: float,
        ceiling: float = np.inf,
    ) -> tuple[Floats, Analysis]:
        """One sub-problem. Records run only a little past their last high peak: checks cover the rest."""
        before = len(self._path)
        runs = [self.analyse(variables.spread @ x, accuracy, whole=not self._measured)]
        if not self._measured:
            for record, sample in runs[0].last_peaks().items():
                self._horizons[record] = max(self._horizons.get(record, 0), int(1.1 * sample) + 50)
            self._measured = True

        def analyse(c: Floats) -> Analysis:
            if not np.array_equal(c, runs[-1].c):
                self._analyses += runs[-1].adjoints
                runs[-1] = self.analyse(c, accuracy, whole=False)
            return runs[-1]

        analysis = runs[0]
        if variables.spread[:, variables.lower < variables.upper].any():
            x, analysis = descend(analyse, self.solver, variables, x, accuracy, reach, ceiling)
        self._analyses += runs[-1].adjoints
        self._subproblems.append(Subproblem(len(self.cases), len(self._path) - before, self._analyses))
        self._analyses = 0
        return x, analysis

    def analyse(self, c: Floats, accuracy: Accuracy = ROUGH, whole: bool = True) -> Analysis:
        problem = self.problem.tightened(self._inside) if self._inside < 1 else self.problem
        analysis = Analysis(problem, c, self.cases, {} if whole else self._horizons, accuracy.near)
        self._analyses += analysis.histories
        self.histories += analysis.histories
        self._path.append((float(c.sum()), analysis.worst))
        self.tell(f"working set of {len(self.cases)}, total {c.sum():,.6g}, ratio {analysis.worst:.4f}")
        return analysis

    def examine(self, c: Floats) -> tuple[float, Analysis]:
        """A ratio above 1 from the quickest check that finds one, or else the ratio in every case.

        The analysis that comes with it holds the case with that ratio.
        """
        analysis = self.analyse(c)
        if analysis.worst > 1:
            return analysis.worst, analysis
        found = self._screen(analysis)
        found = found if found.worst > 1 else self._completed(found, analysis)
        self.update(found, analysis)
        return found.worst, self.analyse(c)

    def explore(self, c: Floats) -> Analysis:
        """Move to a design far from the last. Its cases are the few that lead for each response."""
        found = self._survey(screen, self.problem, c, sorted(self.leading), _WIDE.near)
        self.cases, self._retired = [found.worst_case], set()
        self._add(found, _WIDE.near, _EXPLORED)
        return self.analyse(c, _WIDE)

    def include(self, cases: Iterable[Case]) -> None:
        self.cases = list(dict.fromkeys([*self.cases, *cases]))
        self.leading |= {case.suite for case in self.cases}
        self._measured = False

    def check(self, c: Floats) -> Survey:
        return self._survey(survey, self.problem, c, list(range(len(self.problem.suites))), 0.0)

    def update(self, found: Survey, analysis: Analysis) -> None:
        """Retire slack cases, each at most once, and add the worst violator of each response."""
        level = max(1.0, analysis.worst) if analysis.worst > 1.01 else 1.0
        slack = {case for case, ratio in analysis.ratios.items() if ratio < _RETIRE_BELOW * level}
        slack -= self._retired
        self._retired |= slack
        self.cases = [case for case in self.cases if case not in slack] or self.cases
        self._add(found, level - 0.003, 1)

    def _add(self, found: Survey, above: float, each: int) -> None:
        """For each response, the highest few new cases."""
        new, covered = [], Counter[int]()
        analyses, suites = np.nonzero(found.ratios > above)
        for k in np.argsort(-found.ratios[analyses, suites], kind="stable"):
            case = found.merged.case(analyses[k], found.suites[suites[k]])
            response = found.governing[analyses[k], suites[k]]
            if case not in self.cases and covered[response] < each:
                covered[response] += 1
                new.append(case)
        self.include(new)

    def solution(self, best: Candidate) -> Solution:
        *earlier, last = self._subproblems or [Subproblem(len(self.cases), 0, 0)]
        last = Subproblem(last.cases, last.iterations, last.analyses + self._analyses)
        return Solution(best.c, best.ratio, (*earlier, last), tuple(self._path))

    def find_leaders(self, analysis: Analysis) -> None:
        """The working set's scenarios under the other suites show cheaply which of those will matter."""
        others = [k for k in range(len(self.problem.suites)) if k not in self.leading]
        if others:
            scenarios = sorted(
                {case.scenario for case, ratio in analysis.ratios.items() if ratio > _LEADS_ABOVE}
            )
            # At every level, since one without failures may lead too.
            few = partial(survey, scenarios=scenarios or [0])
            found = self._survey(few, replace(self.problem, failed=None), analysis.c, others, _LEADS_ABOVE)
            tops = found.ratios.max(axis=0)
            highest = np.argsort(-tops, kind="stable")[:_MOST_NEW_LEADERS]
            self.leading |= {others[k] for k in highest if tops[k] > _LEADS_ABOVE * analysis.worst}

    def _screen(self, analysis: Analysis) -> Survey:
        return self._survey(screen, self.problem, analysis.c, sorted(self.leading), _floor(analysis))

    def _completed(self, found: Survey, analysis: Analysis) -> Survey:
        """Every case, of which a screen may have covered the leading suites."""
        others = [k for k in range(len(self.problem.suites)) if not (found.complete and k in found.suites)]
        if not others:
            return found
        rest = self._survey(survey, self.problem, analysis.c, others, _floor(analysis))
        return found.joined(rest) if found.complete else rest

    def _survey(
        self, how: Callable[..., Survey], problem: Problem, c: Floats, suites: list[int], floor: float
    ) -> Survey:
        self.tell(f"checking {len(problem.scenarios) * len(suites):,} cases")
        found = how(problem, c, suites, floor)
        self._analyses += found.analysed * len(problem.records_of(suites))
        return found


def _floor(analysis: Analysis) -> float:
    """Lower ratios are of no interest. This one is reached, so the worst of all cases is still exact."""
    return 0.995 * min(1.0, analysis.worst)
