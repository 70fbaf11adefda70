"""A frame that yields: the engine proposes, OpenSees runs the proposal, and the engine learns from that."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence
from fsopensees.findings.schema import Round
from fsopensees.problem import Demand, Problem, Solution
from fsopensees.sizing.own_peaks import consistent
from fsopensees.sizing.pricing import worst_ratio
from fsopensees.sizing.proposal import Proposal
from fsopensees.sizing.searches import LeastDamping
from fsopensees.surrogate.calibration import scaled
from fsopensees.surrogate.hinges import hinged
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts
from fsopensees.verification.attempts import Attempt, Prover
from fsopensees.verification.selection import case_of, governing_cases, leading_cases

_PASSED = 1.0005
_WORTH_A_ROUND = 0.005  # the share of the cost, or of a ratio that misses, that another design must promise
_FREE_ROUNDS = 2  # after these a design stays near the last, since the optimum is flat and would wander
_FIRST_REACH = 0.3
_MOST_FITS, _MOST_FITTED = 3, 8  # times that the hinges are fitted, and histories in one fit


@dataclass(frozen=True)
class Rounds:
    """What stays the same from round to round."""

    search: LeastDamping
    prover: Prover
    parts: YieldingParts | None
    bare: Evidence

    def run(self, first: Proposal) -> tuple[Proposal, Attempt, list[Evidence]]:
        """The best design, its proof, and the evidence on the others."""
        surrogate, solution, demand = first.surrogate, first.solution, first.demand
        attempts, solutions, settled, traced = list[Attempt](), list[Solution](), False, []
        while not settled and len(attempts) < self.prover.bound.rounds:
            attempts.append(self._opened(Attempt.of(surrogate, demand), attempts))
            solutions.append(solution)
            self._tell(attempts)
            traced.append(demand.worst_trial)
            if self.parts and len(attempts) <= _MOST_FITS:
                bare = [self.bare.outcomes[first.surrogate.assess(0 * demand.c).worst_trial].basic] * (
                    len(attempts) == 1
                )
                seen = [
                    o.basic
                    for a, tr in zip(attempts, traced, strict=True)
                    for k, (t, o) in enumerate(a.evidence.outcomes.items())
                    if k < 4 or t == tr
                ]
                surrogate = hinged(surrogate, self.parts, [*bare, *seen][-_MOST_FITTED:])
            while True:
                surrogate = scaled(surrogate, [attempt.evidence for attempt in attempts])
                solution, demand = self._next(surrogate, attempts, solutions[-1])
                best = self._best(attempts)
                settled, rank = (
                    not self._promises(surrogate, demand, attempts[best]),
                    self._rank(attempts[best]),
                )
                if not settled or attempts[best].proved:
                    break
                # The engine may know by now which case undoes this design, which spares running them all.
                attempt = attempts[best].ranked_by(surrogate)
                attempts[best] = self.prover.tried(attempt, leading_cases(attempt.engine))
                if self._rank(attempts[best]) <= rank:
                    attempts[best] = self.prover.proved(attempts[best])
                if self._rank(attempts[best]) <= rank:
                    break
        while not attempts[best := self._best(attempts)].proved:
            attempts[best] = self.prover.proved(attempts[best].ranked_by(surrogate))
        stored = tuple(map(self._stored, attempts))
        proof, solution = attempts.pop(best), solutions.pop(best)
        proposal = Proposal(
            proof.surrogate, proof.engine, solution.after(solutions), rounds=stored, settled=settled
        )
        return proposal, proof, [attempt.evidence for attempt in attempts]

    def _opened(self, attempt: Attempt, earlier: Sequence[Attempt]) -> Attempt:
        """Run the cases that lead in the engine, and those that governed or failed in OpenSees last time."""
        cases = leading_cases(attempt.engine)
        for last in earlier[-1:]:
            cases += governing_cases(last.found, most=2, near=0.99) if last.found.worst > 0 else []
            cases += [case_of(attempt.engine.problem, trial) for trial in last.evidence.unfinished[:2]]
        return self.prover.tried(attempt, cases)

    def _next(
        self, surrogate: Surrogate, attempts: Sequence[Attempt], last: Solution
    ) -> tuple[Solution, Demand]:
        """Late rounds aim further inside the limits, so that one of them passes."""
        late, rules = len(attempts) - _FREE_ROUNDS, surrogate.criteria.rules
        aim = 1 - min(0.01, 0.0003 * 2 ** max(late - 1, 0))
        reach = float(np.clip(6 * abs(_ratio(attempts[-1]) - 1), _FIRST_REACH * 0.5 ** max(late, 0), 1.0))

        def solve(problem: Problem, start: Floats | None) -> Solution:
            problem = problem.tightened(aim)
            if late >= 0 and not rules.catalogue:
                near = self.search.solve_near(surrogate, problem, last.c, reach)
                if near.ratio <= 1:
                    return near
            return self.search.solve(surrogate, problem, start)

        # A search that failed ends at large dampers everywhere, which is a poor start.
        return consistent(surrogate, solve, last.c if last.ratio <= 1 else None)

    def _promises(self, surrogate: Surrogate, demand: Demand, best: Attempt) -> bool:
        """Whether the calibrated engine expects a design to beat the best so far by enough to run it."""
        if np.allclose(demand.c, best.engine.c, rtol=1e-5):
            return False
        ratio, (missed, least) = worst_ratio(surrogate.criteria, demand), self._rank(best)
        if missed:
            return ratio <= 1 or ratio < (1 - _WORTH_A_ROUND) * least
        return ratio <= 1 and self.search.cost(surrogate.criteria, demand) < (1 - _WORTH_A_ROUND) * least

    def _rank(self, attempt: Attempt) -> tuple[bool, float]:
        """The cheapest that passed comes first, then the one that missed least."""
        if (ratio := _ratio(attempt)) > _PASSED:
            return True, ratio
        return False, self.search.cost(attempt.surrogate.criteria, attempt.found)

    def _best(self, attempts: Sequence[Attempt]) -> int:
        return min(range(len(attempts)), key=lambda k: self._rank(attempts[k]))

    def _stored(self, attempt: Attempt) -> Round:
        ratio, cases = _ratio(attempt), len(attempt.evidence.outcomes)
        return Round(total=attempt.engine.c.sum(), max_ratio=ratio if ratio < np.inf else None, cases=cases)

    def _tell(self, attempts: Sequence[Attempt]) -> None:
        last, runner = self._stored(attempts[-1]), self.prover.runner
        found = (
            "a history did not finish" if last.max_ratio is None else f"OpenSees finds {last.max_ratio:.4f}"
        )
        runner.reporter.notice(f"Round {len(attempts)}: total {last.total:,.6g}, {found}")


def _ratio(attempt: Attempt) -> float:
    return np.inf if attempt.evidence.unfinished else worst_ratio(attempt.surrogate.criteria, attempt.found)
