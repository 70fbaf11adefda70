"""A frame that yields: the engine proposes, OpenSees runs the proposal, and the engine learns from that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.evidence import Evidence
from fsopensees.findings.schema import Round
from fsopensees.problem import Demand, Solution
from fsopensees.problem.statement import NEARLY, NearMiss
from fsopensees.sizing.pricing import cases_at_their_ratings
from fsopensees.sizing.proposal import Proposal
from fsopensees.sizing.searches import LeastDamping
from fsopensees.surrogate.calibration import refitted, scaled
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification import residuals, selection
from fsopensees.verification.attempts import PASSED, Attempt, Prover

_WORTH_A_ROUND = 0.005  # the share of the cost, or of a ratio that misses, that another design must promise
# Errors of the engine in a ratio: one that it can learn nothing from, and one that will move the design far.
_NO_NEWS, _FAR_OFF = 0.001, 0.02
_FREE_ROUNDS = 2  # after these a design stays near the last, since the optimum is flat and would wander
_FIRST_REACH = 0.3
# How far inside the limits a corrected design aims. A little damping costs less than another round.
_FIRST_MARGIN, _LAST_MARGIN, _MARGIN_GROWTH = 0.0007, 0.01, 1.6


@dataclass(frozen=True)
class Rounds:
    """What stays the same from round to round."""

    search: LeastDamping
    prover: Prover
    bare: Evidence
    recalled: Sequence[Evidence] = ()  # on designs that were made before, for other criteria

    def run(self, first: Proposal) -> tuple[Proposal, Attempt, list[Evidence]]:
        """The best design, its proof, and the evidence on the others."""
        surrogate, solution, demand = first.surrogate, first.solution, first.demand
        attempts, solutions, settled = list[Attempt](), list[Solution](), False
        while not settled and len(attempts) < self.prover.bound.rounds:
            attempts.append(self._opened(Attempt.of(surrogate, demand), attempts))
            solutions.append(solution)
            self._tell(attempts, len(attempts) - 1)
            surrogate = refitted(surrogate, self.prover.parts, self.bare, self._evidence(attempts))
            while True:
                surrogate = scaled(surrogate, self._evidence(attempts))
                best = self._best(attempts)
                if not (settled := best == len(attempts) - 1 and self._as_expected(attempts[best])):
                    solution, demand = self._next(surrogate, attempts, solutions[-1])
                    settled = not self._promises(surrogate, demand, attempts[best])
                if not settled or attempts[best].proved:
                    break
                rank = self._rank(attempts[best])
                attempts[best] = self.prover.proved(
                    attempts[best].ranked_by(surrogate), attempts[best].ratio <= PASSED
                )
                if attempts[best].proved and self._rank(attempts[best]) <= rank:
                    break
                self._tell(attempts, best)
        while not attempts[best := self._best(attempts)].proved:
            attempts[best] = self.prover.proved(attempts[best].ranked_by(surrogate))
        stored = tuple(map(_stored, attempts))
        proof, solution = attempts.pop(best), solutions.pop(best)
        solution = replace(solution, near_misses=(*solution.near_misses, *self._near_misses(attempts, proof)))
        proposal = Proposal(
            proof.surrogate, proof.engine, solution.after(solutions), rounds=stored, settled=settled
        )
        return proposal, proof, [attempt.evidence for attempt in attempts]

    def _near_misses(self, others: Sequence[Attempt], best: Attempt) -> Iterator[NearMiss]:
        """Those that OpenSees ran, with the same devices as the best design."""
        proved = best.evidence.design
        for other in others:
            design, price = other.evidence.design, self.search.price(other.surrogate.criteria, other.found)
            if price and other.ratio <= NEARLY and design.equipment == proved.equipment:
                yield NearMiss(design.c, price)

    def _evidence(self, attempts: Sequence[Attempt]) -> list[Evidence]:
        return [*self.recalled, *(attempt.evidence for attempt in attempts)]

    def _opened(self, attempt: Attempt, earlier: Sequence[Attempt]) -> Attempt:
        """A few cases show whether the engine is near the truth. Only then are the others worth running.

        Those at the limit are what the next design must know. Once one design has run them, a miss is enough.
        """
        engine, cases = attempt.engine, selection.first_cases(attempt.engine)
        cases += cases_at_their_ratings(attempt.surrogate.criteria, engine, most=2)
        for last in earlier[-1:]:
            cases += selection.troubles(last.found, last.evidence)
        attempt = self.prover.tried(attempt, cases)
        if residuals.in_doubt([*earlier, attempt]):
            return self.prover.proved(attempt, until_miss=True)
        if attempt.surprise > _FAR_OFF:
            return attempt
        known = any(last.surprise <= _FAR_OFF for last in earlier)
        return self.prover.tried(attempt, selection.near_the_top(engine), until_miss=known)

    def _next(
        self, surrogate: Surrogate, attempts: Sequence[Attempt], last: Solution
    ) -> tuple[Solution, Demand]:
        """Each round aims further inside the limits, so that one of them passes."""
        late = max(len(attempts) - _FREE_ROUNDS, 0)
        aim = 1 - min(_LAST_MARGIN, _FIRST_MARGIN * _MARGIN_GROWTH**late)
        reach = float(np.clip(6 * abs(attempts[-1].ratio - 1), _FIRST_REACH * 0.5**late, 1.0))
        free = len(attempts) <= _FREE_ROUNDS and attempts[-1].surprise > _FAR_OFF
        aims = residuals.aims(surrogate.problem, attempts, aim)
        return self.search.corrected(surrogate, aims, last, None if free else reach)

    def _promises(self, surrogate: Surrogate, demand: Demand, best: Attempt) -> bool:
        """Whether the calibrated engine expects a design to beat the best so far by enough to run it."""
        run = best.evidence.design
        if np.allclose(demand.c, run.c, rtol=1e-5) and demand.design.equipment == run.equipment:
            return False
        ratio, (missed, least) = self.search.miss(surrogate.criteria, demand), self._rank(best)
        if missed:
            return ratio <= 1 or ratio < (1 - _WORTH_A_ROUND) * least
        return ratio <= 1 and self.search.cost(surrogate.criteria, demand) < (1 - _WORTH_A_ROUND) * least

    def _rank(self, attempt: Attempt) -> tuple[bool, float]:
        """The cheapest that passed comes first, then the one that missed least."""
        criteria = attempt.surrogate.criteria
        miss = np.inf if attempt.evidence.unfinished else self.search.miss(criteria, attempt.found)
        return (True, miss) if miss > PASSED else (False, self.search.cost(criteria, attempt.found))

    def _as_expected(self, attempt: Attempt) -> bool:
        """It passed, and another search would find the same design."""
        return not self._rank(attempt)[0] and attempt.surprise <= _NO_NEWS

    def _best(self, attempts: Sequence[Attempt]) -> int:
        return min(range(len(attempts)), key=lambda k: self._rank(attempts[k]))

    def _tell(self, attempts: Sequence[Attempt], k: int) -> None:
        done, runner = _stored(attempts[k]), self.prover.runner
        found = (
            "a history did not finish" if done.max_ratio is None else f"OpenSees finds {done.max_ratio:.4f}"
        )
        runner.reporter.notice(f"Round {k + 1}: total {done.total:,.6g}, {found} ({done.cases} run)")


def _stored(attempt: Attempt) -> Round:
    ratio, cases = attempt.ratio, len(attempt.evidence.outcomes)
    total = attempt.surrogate.criteria.total(attempt.engine)
    return Round(total=total, max_ratio=ratio if ratio < np.inf else None, cases=cases)
