"""A frame that yields: the engine proposes, OpenSees runs the proposal, and the engine learns from that."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.designs.own_peaks import consistent
from fsopensees.designs.pricing import cost, worst_ratio
from fsopensees.designs.sizing import resize, size
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.results.findings import Round
from fsopensees.validation.calibration import Calibration
from fsopensees.validation.selection import governing_cases, leading_cases, widen
from fsopensees.validation.trials import Runner, Trials

_PASSED = 1.0005
_WORTH_A_ROUND = 0.005  # the share of the cost, or of a ratio that misses, that another design must promise
_FREE_ROUNDS = 2  # after these a design stays near the last, since the optimum is flat and would wander
_FIRST_REACH = 0.3


@dataclass(frozen=True, eq=False)
class Attempt:
    """One design in OpenSees, which may go on to run more of its cases."""

    solution: Solution
    trials: Trials

    @property
    def cost(self) -> float:
        return cost(self.trials.building, self.trials.demand())

    @property
    def ratio(self) -> float:
        return np.inf if self.trials.failures() else worst_ratio(self.trials.building, self.trials.demand())

    @property
    def rank(self) -> tuple[bool, float]:
        """The cheapest that passed comes first, then the one that missed least."""
        return (False, self.cost) if self.ratio <= _PASSED else (True, self.ratio)

    @property
    def stored(self) -> Round:
        ratio = self.ratio if self.ratio < np.inf else None
        return Round(total=self.solution.c.sum(), max_ratio=ratio, cases=len(self.trials.outcomes))


class Rounds(NamedTuple):
    solution: Solution  # the best design, with the work of all the searches
    trials: Trials
    calibration: Calibration
    stored: tuple[Round, ...]
    settled: bool


def in_rounds(building: Building, solution: Solution, demand: Demand, runner: Runner) -> Rounds:
    """From the elastic frame's design, until the engine sees none better than one that OpenSees ran."""
    attempts: list[Attempt] = []
    calibration, settled = Calibration(building, runner), False
    while not settled and len(attempts) < building.study.nonlinear.rounds:
        attempts.append(last := Attempt(solution, _leading(calibration.building, demand, runner, attempts)))
        found = f"OpenSees finds {last.ratio:.4f}" if last.ratio < np.inf else "a history did not finish"
        runner.reporter.notice(f"Round {len(attempts)}: total {solution.c.sum():,.6g}, {found}")
        while True:
            calibration.learn([attempt.trials for attempt in attempts])
            solution, demand = _next(calibration.building, attempts, runner)
            best = min(attempts, key=lambda attempt: attempt.rank)
            settled, rank = not _promises(calibration.building, demand, best), best.rank
            if not settled or best.trials.widened:
                break
            # The engine may know by now which case undoes this design, which spares running them all.
            best.trials.rank_by(calibration.building)
            best.trials.run(best.trials.pending(leading_cases(best.trials.engine)))
            if best.rank <= rank:
                widen(best.trials, calibration)
            if best.rank <= rank:
                break
    while not (best := min(attempts, key=lambda attempt: attempt.rank)).trials.widened:
        widen(best.trials, calibration)
    solution = best.solution.after([attempt.solution for attempt in attempts if attempt is not best])
    return Rounds(solution, best.trials, calibration, tuple(attempt.stored for attempt in attempts), settled)


def _leading(building: Building, demand: Demand, runner: Runner, earlier: list[Attempt]) -> Trials:
    """Run the cases that lead in the engine, and those that governed or failed in OpenSees last time."""
    cases, trials = leading_cases(demand), Trials(building, demand, runner)
    for last in (attempt.trials for attempt in earlier[-1:]):
        found = last.demand()
        cases += governing_cases(found, most=2, near=0.99) if found.worst > 0 else []
        cases += last.failed_cases()[:2]
    trials.run(trials.pending(cases))
    return trials


def _next(building: Building, attempts: list[Attempt], runner: Runner) -> tuple[Solution, Demand]:
    """Late rounds aim further inside the limits, so that one of them passes."""
    last, progress, late = attempts[-1], runner.reporter.status, len(attempts) - _FREE_ROUNDS
    aim = 1 - min(0.01, 0.0003 * 2 ** max(late - 1, 0))
    reach = float(np.clip(6 * abs(last.ratio - 1), _FIRST_REACH * 0.5 ** max(late, 0), 1.0))

    def search(problem: Problem, start: Floats | None) -> Solution:
        problem = problem.tightened(aim)
        if late >= 0 and not building.study.dampers.catalogue:
            near = resize(building, problem, last.solution.c, reach, progress)
            if near.ratio <= 1:
                return near
        return size(building, problem, "exact", progress, start, compare=True)

    # A search that failed ends at large dampers everywhere, which is a poor start.
    return consistent(building, search, last.solution.c if last.solution.ratio <= 1 else None)


def _promises(building: Building, demand: Demand, best: Attempt) -> bool:
    """Whether the calibrated engine expects a design to beat the best so far by enough to run it."""
    if np.allclose(demand.design.c, best.solution.c, rtol=1e-5):
        return False
    ratio = worst_ratio(building, demand)
    if best.ratio > _PASSED:
        return ratio <= 1 or ratio < (1 - _WORTH_A_ROUND) * best.ratio
    return ratio <= 1 and cost(building, demand) < (1 - _WORTH_A_ROUND) * best.cost
