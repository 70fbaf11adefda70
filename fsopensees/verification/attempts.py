"""One design in OpenSees, where OpenSees gives the verdict: its first cases, and then its proof."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence, case_ratio
from fsopensees.problem import Case, Demand, Design, Trial
from fsopensees.sizing.pricing import cases_at_their_ratings, worst_ratio
from fsopensees.study.schema import Nonlinear
from fsopensees.surrogate.calibration import Miss, misses, telling
from fsopensees.surrogate.ductility import deforming_most
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts
from fsopensees.verification import selection
from fsopensees.verification.moments import other_moments
from fsopensees.verification.peaks import OpenSeesPeaks
from fsopensees.verification.runner import Runner, Stop

PASSED = 1.0005


@dataclass(frozen=True, eq=False)
class Attempt:
    surrogate: Surrogate  # that ranks its cases
    engine: Demand  # which that found
    evidence: Evidence
    misses: Mapping[Trial, Miss] = field(default_factory=dict)  # by an engine that had not seen them
    sample: tuple[Trial, ...] = ()  # the histories that were drawn at random
    proved: bool = False  # every case has run, or as many as the study's bound allows

    @classmethod
    def of(cls, surrogate: Surrogate, engine: Demand) -> "Attempt":
        return cls(surrogate.equipped(engine.design.equipment), engine, Evidence(engine.design))

    @cached_property
    def peaks(self) -> OpenSeesPeaks:
        surrogate = self.surrogate
        return OpenSeesPeaks(
            surrogate.problem,
            self.evidence,
            partial(other_moments, surrogate.unscaled().problem, self.evidence),
        )

    @property
    def found(self) -> Demand:
        return self.peaks.demand

    @property
    def ratio(self) -> float:
        """The largest that OpenSees found. It is infinite if a history did not finish."""
        return np.inf if self.evidence.unfinished else worst_ratio(self.surrogate.criteria, self.found)

    @property
    def surprise(self) -> float:
        """How far the engine was off: in the ratio of any case that was run, or in a force over its class."""
        found, engine, criteria = self.found.by_suite, self.engine, self.surrogate.criteria
        cases = np.abs(found - engine.by_suite)[found >= 0].max(initial=0)
        return max(cases, self.ratio - worst_ratio(criteria, engine))

    def ranked_by(self, surrogate: Surrogate) -> "Attempt":
        """An engine that has learnt more."""
        surrogate = surrogate.equipped(self.engine.design.equipment)
        return replace(self, surrogate=surrogate, engine=surrogate.assess(self.engine.c))


@dataclass(frozen=True)
class Prover:
    """Runs the cases of attempts, within the study's bound on the work."""

    runner: Runner
    bound: Nonlinear
    parts: YieldingParts | None

    def bare(self, surrogate: Surrogate) -> Evidence:
        """The building without dampers, under every record. An elastic model needs none."""
        problem, criteria = surrogate.problem, surrogate.criteria
        nothing = Evidence(Design(0 * problem.lower, criteria.alpha))
        return self._histories(surrogate, nothing, [Trial(0, k) for k in problem.records if self.parts])

    def recalled(self, surrogate: Surrogate, c: Floats) -> Evidence:
        """The histories of a design that was proved before. The store is not asked which it has.

        Under a bound, or with failures at any moment, that proof's may have been others, so few are taken.
        """
        engine, scenarios = surrogate.assess(c), surrogate.criteria.scenarios
        few = self.bound.histories or self.bound.minutes or any(s.any_moment for s in scenarios.list)
        nothing, cases = Evidence(engine.design), (selection.first_cases if few else selection.ranked)(engine)
        return self._histories(surrogate, nothing, selection.pending(engine, nothing, cases))

    def tried(self, attempt: Attempt, cases: Iterable[Case], until_miss: bool = False) -> Attempt:
        """With these cases run. A bound keeps room for the worst of each level, and for the sample."""
        engine, most = attempt.engine, selection.before_the_sample(attempt.engine, self.bound.histories)
        first = selection.each_level(engine) if most < np.inf else []
        return self._run(attempt, [*first, *cases], most, until_miss)

    def proved(self, attempt: Attempt, until_miss: bool = False) -> Attempt:
        """With every case run. Under a bound, the doubtful ones are, and then a random sample of the rest.

        With `until_miss`, a case that is over its limit ends the proof, and leaves the attempt unproved.
        """
        engine, histories, minutes = attempt.engine, self.bound.histories, self.bound.minutes
        most = selection.before_the_sample(engine, histories)
        if most == np.inf and minutes is None:
            attempt = self._run(attempt, selection.ranked(engine), most, until_miss)
            return replace(attempt, proved=len(attempt.evidence.outcomes) == engine.histories)
        started = time.monotonic()

        def late(share: float) -> Callable[[], bool]:
            return lambda: minutes is not None and time.monotonic() - started > 60 * share * minutes

        attempt = self._run(attempt, selection.each_level(engine), most)
        rated = cases_at_their_ratings(attempt.surrogate.criteria, engine, len(engine.c))
        attempt = self._run(
            attempt,
            [*rated, *selection.most_needed(engine)],
            most,
            until_miss,
            late(1 - selection.SAMPLE_SHARE),
        )
        if until_miss and attempt.ratio > PASSED:
            return attempt
        sampled = self._run(attempt, selection.at_random(engine), histories or np.inf, late=late(1))
        return replace(sampled, sample=_added(attempt.evidence, sampled.evidence), proved=True)

    def _run(
        self,
        attempt: Attempt,
        cases: Iterable[Case],
        most: float,
        until_miss: bool = False,
        late: Callable[[], bool] = lambda: False,
    ) -> Attempt:
        surrogate, engine, before = attempt.surrogate, attempt.engine, attempt.evidence

        def stop(evidence: Evidence) -> bool:
            """Never within a case, which under a mean has several histories."""
            case = selection.case_of(engine.problem, list(evidence.outcomes)[-1])
            if selection.pending(engine, evidence, [case]):
                return False
            return late() or (until_miss and case_ratio(engine.problem, evidence, case) > PASSED)

        trials = selection.pending(engine, before, cases, most)
        if not trials or (until_miss and before.outcomes and attempt.ratio > PASSED):
            return attempt
        evidence = self._histories(surrogate, before, trials, stop)
        new = [trial for trial in evidence.finished if trial not in before.outcomes]
        measured = misses(surrogate, evidence, new) if surrogate.scales else {}
        return replace(attempt, evidence=evidence, misses={**attempt.misses, **measured})

    def _histories(
        self, surrogate: Surrogate, before: Evidence, trials: Sequence[Trial], stop: Stop = lambda _: False
    ) -> Evidence:
        def needed(evidence: Evidence) -> set[Trial]:
            """In time, to fit hinges, to find each one's ductility, and to draw the largest loop."""
            ductile = deforming_most(self.parts, evidence.followed) if self.parts else ()
            loaded = sorted(evidence.finished.items(), key=lambda run: -run[1].force.max())[:1]
            return {*telling(surrogate.problem, evidence), *ductile, *dict(loaded)}

        return self.runner.run(surrogate, before, trials, followed=True, stop=stop, needed=needed)


def _added(before: Evidence, after: Evidence) -> tuple[Trial, ...]:
    return tuple(after.outcomes)[len(before.outcomes) :]
