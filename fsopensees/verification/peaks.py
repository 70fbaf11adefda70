"""Where a result's peaks come from: the engine or OpenSees. Both answer the same questions."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.evidence import Evidence, More, measured, observed, peaks_in
from fsopensees.findings.review import Source
from fsopensees.findings.schema import CONFIRMED
from fsopensees.problem import NOT_RUN, Demand, Problem, Response, Trial, peaks_of
from fsopensees.problem.envelope import Envelope
from fsopensees.sizing.pricing import of_ratings, ordered_forces
from fsopensees.surrogate.extremes import extremes
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.instants import Crest, Instant, in_engine, in_opensees

_MOST_COMPARED = 8  # histories


class Peaks(Protocol):
    """Of one design, in all the cases that were run."""

    source: ClassVar[Source]

    @property
    def demand(self) -> Demand:
        """As the result gives it."""

    @property
    def judged(self) -> Demand:
        """As the search for the design saw it."""

    def envelope(
        self, responses: Sequence[Response], weights: Floats, thorough: Collection[Response]
    ) -> Envelope:
        """Each peak counts times its weight (analyses, responses). Those in `thorough` are never screened."""

    def intact(self, responses: Sequence[Response], records: Sequence[int]) -> Floats:
        """(records, responses), with NaN for a history that did not run to its end."""

    def errors(self, responses: Sequence[Response]) -> dict[str, float] | None:
        """By kind, how far these peaks are from OpenSees's, over the largest of that kind."""

    def instants(self, crests: Sequence[Crest]) -> list[Instant]:
        """What else a member carries at each of these peaks, which `envelope` found."""


@dataclass(frozen=True)
class OpenSeesPeaks:
    source: ClassVar[Source] = "opensees"

    problem: Problem
    evidence: Evidence
    more: More | None = None  # from the moments of failure that OpenSees did not run

    @cached_property
    def demand(self) -> Demand:
        return observed(self.problem, self.evidence, self.more)

    @property
    def judged(self) -> Demand:
        return self.demand

    def envelope(
        self, responses: Sequence[Response], weights: Floats, thorough: Collection[Response]
    ) -> Envelope:
        return self.into(Envelope(len(self.problem.levels), responses), responses, weights)

    def into(self, found: Envelope, responses: Sequence[Response], weights: Floats) -> Envelope:
        merged, every = self.demand.merged, np.arange(len(responses))
        for (scenario, record), own in peaks_in(self.evidence, responses, self.more).items():
            peaks = own * weights[merged.analysis[scenario]]
            found.put(self.problem.level_of(record), np.array([scenario]), [record], every, peaks[None, None])
        return found

    def intact(self, responses: Sequence[Response], records: Sequence[int]) -> Floats:
        peaks, finished = np.full((len(records), len(responses)), np.nan), self.evidence.finished
        for row, record in zip(peaks, records, strict=True):
            if outcome := finished.get(Trial(0, record)):
                row[:] = measured(outcome, responses)
        return peaks

    def errors(self, responses: Sequence[Response]) -> None:
        return None

    def instants(self, crests: Sequence[Crest]) -> list[Instant]:
        return [in_opensees(self.evidence.outcomes[crest.trial], crest) for crest in crests]


class BarePeaks(OpenSeesPeaks):
    """Of the building without dampers. A peak over fewer records would make the dampers look worse."""

    def envelope(
        self, responses: Sequence[Response], weights: Floats, thorough: Collection[Response]
    ) -> Envelope:
        found = super().envelope(responses, weights, thorough)
        found.values[[self.problem.level_of(trial.record) for trial in self.evidence.unfinished]] = NOT_RUN
        return found


@dataclass(frozen=True)
class EnginePeaks:
    """The engine's, in every case. Where OpenSees ran a case and found more, they are OpenSees's."""

    source: ClassVar[Source] = "engine"

    surrogate: Surrogate
    judged: Demand
    evidence: Evidence

    @classmethod
    def alone(cls, surrogate: Surrogate, demand: Demand) -> "EnginePeaks":
        return cls(surrogate, demand, Evidence(demand.design))

    @cached_property
    def opensees(self) -> OpenSeesPeaks:
        return OpenSeesPeaks(self.surrogate.problem, self.evidence)

    @cached_property
    def demand(self) -> Demand:
        """OpenSees confirms a design that it finds up to 1% over a limit, a force class or a rating."""
        ours, criteria = self.judged, self.surrogate.criteria
        if not self.evidence.outcomes:
            return ours
        own = np.ones((3, len(ours.c)), dtype=bool)
        every = ours.raised(self.opensees.demand, _not_confirming, own)
        before, after = ordered_forces(criteria, ours), ordered_forces(criteria, every)
        tipped = criteria.price_list.class_of(after) > criteria.price_list.class_of(before)
        own[0], shares = ~tipped | (after > CONFIRMED * before), of_ratings(criteria, every)
        own[::2] &= (shares <= 1) | (shares > CONFIRMED) | (of_ratings(criteria, ours) > 1)
        own[0] |= shares[0] > CONFIRMED
        return ours.raised(self.opensees.demand, _not_confirming, own)

    def envelope(
        self, responses: Sequence[Response], weights: Floats, thorough: Collection[Response]
    ) -> Envelope:
        found = extremes(self.surrogate.problem, self.judged.c, responses, weights, thorough)
        return self.opensees.into(found, responses, weights) if self.evidence.outcomes else found

    def intact(self, responses: Sequence[Response], records: Sequence[int]) -> Floats:
        problem = self.surrogate.problem
        ours = peaks_of(problem.analyser, self.judged.acting([0]), responses, records)[0]
        return np.fmax(ours, self.opensees.intact(responses, records))

    def instants(self, crests: Sequence[Crest]) -> list[Instant]:
        found, finished = in_engine(self.surrogate.problem, self.judged.c, crests), self.evidence.finished
        return [
            max(ours, in_opensees(finished[c.trial], c), key=lambda x: x.peak)
            if c.trial in finished
            else ours
            for c, ours in zip(crests, found, strict=True)
        ]

    def errors(self, responses: Sequence[Response]) -> dict[str, float] | None:
        """In the first histories. A frame that can yield is not expected to follow the engine."""
        building, problem = self.surrogate.building, self.surrogate.problem
        finished = list(self.evidence.finished.items())[:_MOST_COMPARED]
        if building.conditions.yielding or not finished:
            return None
        true = np.array([measured(outcome, responses) for _, outcome in finished])
        acting = self.evidence.acting(problem, [trial for trial, _ in finished])
        ours = np.vstack(
            [
                peaks_of(problem.analyser, acting[[k]], responses, [t.record])[0]
                for k, (t, _) in enumerate(finished)
            ]
        )
        axial = dict.fromkeys(("compression", "tension", "uplift"), "axial force")
        kinds = np.array([axial.get(response.kind, response.kind) for response in responses])
        sizes = {kind: true[:, kinds == kind].max() for kind in dict.fromkeys(kinds.tolist())}
        noise = 1e-9 * max(sizes.values())
        return {
            k: np.abs(ours - true)[:, kinds == k].max() / size for k, size in sizes.items() if size > noise
        }


def _not_confirming(engine: Floats, opensees: Floats) -> Bools:
    return (opensees <= 1) | (opensees > CONFIRMED * np.minimum(engine, 1))
