"""One design in OpenSees, where OpenSees gives the verdict: its first cases, and then its proof."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fsopensees.evidence import Evidence
from fsopensees.problem import Case, Demand, Trial
from fsopensees.study.schema import Nonlinear
from fsopensees.surrogate.calibration import Miss, misses
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification import selection
from fsopensees.verification.moments import other_moments
from fsopensees.verification.peaks import OpenSeesPeaks
from fsopensees.verification.runner import Runner, Stop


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
        return cls(surrogate, engine, Evidence(engine.design))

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

    def ranked_by(self, surrogate: Surrogate) -> "Attempt":
        """An engine that has learnt more."""
        return replace(self, surrogate=surrogate, engine=surrogate.assess(self.engine.c))


@dataclass(frozen=True)
class Prover:
    """Runs the cases of attempts, within the study's bound on the work."""

    runner: Runner
    bound: Nonlinear

    def tried(self, attempt: Attempt, cases: Iterable[Case]) -> Attempt:
        """With these cases run. A bound keeps room for the worst of each level, and for the sample."""
        engine, most = attempt.engine, selection.before_the_sample(attempt.engine, self.bound.histories)
        first = selection.each_level(engine) if most < np.inf else []
        return self._run(attempt, [*first, *cases], most)

    def proved(self, attempt: Attempt) -> Attempt:
        """With every case run. Under a bound, the doubtful ones are, and then a random sample of the rest."""
        engine, histories, minutes = attempt.engine, self.bound.histories, self.bound.minutes
        most = selection.before_the_sample(engine, histories)
        if most == np.inf and minutes is None:
            return replace(self._run(attempt, selection.ranked(engine), most), proved=True)
        started = time.monotonic()

        def late(share: float) -> Stop:
            return lambda evidence: (
                minutes is not None
                and time.monotonic() - started > 60 * share * minutes
                and _whole(engine, evidence)
            )

        attempt = self._run(attempt, selection.each_level(engine), most)
        attempt = self._run(attempt, selection.most_needed(engine), most, late(1 - selection.SAMPLE_SHARE))
        sampled = self._run(attempt, selection.at_random(engine), histories or np.inf, late(1))
        return replace(sampled, sample=_added(attempt.evidence, sampled.evidence), proved=True)

    def _run(
        self, attempt: Attempt, cases: Iterable[Case], most: float, stop: Stop = lambda evidence: False
    ) -> Attempt:
        surrogate, before = attempt.surrogate, attempt.evidence
        trials = selection.pending(attempt.engine, before, cases, most)
        evidence = self.runner.run(surrogate, before, trials, followed=True, stop=stop)
        new = [trial for trial in evidence.finished if trial not in before.outcomes]
        measured = misses(surrogate, evidence, new) if surrogate.scales else {}
        return replace(attempt, evidence=evidence, misses={**attempt.misses, **measured})


def _added(before: Evidence, after: Evidence) -> tuple[Trial, ...]:
    return tuple(after.outcomes)[len(before.outcomes) :]


def _whole(engine: Demand, evidence: Evidence) -> bool:
    """The last history ends its case, which under a mean has several."""
    last = next(reversed(list(evidence.outcomes)))
    return not selection.pending(engine, evidence, [selection.case_of(engine.problem, last)])
