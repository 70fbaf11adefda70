"""A member's axial force and moments at the instant of one of its peaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.members.forces import GaugedMember
from fsopensees.opensees.history import Outcome
from fsopensees.problem import Problem, Response, Trial, each
from fsopensees.problem.acting import ANY_MOMENT

_AT_ONCE = 8  # histories


class Crest(NamedTuple):
    """Where one of a member's responses has its peak."""

    member: GaugedMember
    response: Response
    trial: Trial

    @property
    def places(self) -> list[int]:
        """The sensors of the member's axial force, and then of its moments."""
        return [each.place for kind in ("tension", "moment") for each in self.member.of_kind(kind)]


class Instant(NamedTuple):
    peak: float  # of the response
    forces: Floats  # (places, 2) with gravity: the higher and the lower of the member's two ends


def in_opensees(outcome: Outcome, crest: Crest) -> Instant:
    response, places = crest.response, crest.places
    highest, lowest = outcome.extremes[response.place] + outcome.gravity[response.place]
    side = int(response.above == -np.inf or (response.below > -np.inf and -lowest > highest))
    changes = outcome.beside[response.place, side, : len(places)]
    return Instant(response.whole(highest, lowest), changes[:, None] + outcome.gravity[places])


def in_engine(problem: Problem, c: Floats, crests: Sequence[Crest]) -> list[Instant]:
    moments = moments_of(problem, c, [(crest.trial, crest.response) for crest in crests])
    found: dict[int, Instant] = {}
    for record, rows, asked in _batches([(c.trial, m) for c, m in zip(crests, moments, strict=True)]):
        places = sorted({place for k in asked for place in crests[k].places})
        acting = problem.acting(c, [scenario for scenario, _ in rows]).at([moment for _, moment in rows])
        values = problem.analyser.histories(acting, each("moment", places), record).values
        for k, row in asked.items():
            member, response, _ = crests[k]
            changes = values[row, places.index(response.place)]
            sizes = np.maximum(response.above + changes, response.below - changes)
            gravity = [(member.of_kind("tension")[0].above, -member.of_kind("compression")[0].below)]
            gravity += [(moment.above, -moment.below) for moment in member.of_kind("moment")]
            at_once = values[row, np.searchsorted(places, crests[k].places), sizes.argmax()]
            found[k] = Instant(max(sizes.max(), 0.0), at_once[:, None] + np.array(gravity))
    return [found[k] for k in range(len(crests))]


def moments_of(problem: Problem, c: Floats, peaks: Sequence[tuple[Trial, Response]]) -> list[int]:
    """For each response in its history, the sample after which the failure makes it largest."""
    moments: list[int] = problem.acting(c, [trial.scenario for trial, _ in peaks]).moments.tolist()
    open_ones: dict[Trial, list[int]] = {}
    for k, (trial, _) in enumerate(peaks):
        if moments[k] == ANY_MOMENT:
            open_ones.setdefault(trial, []).append(k)
    for (scenario, record), own in open_ones.items():
        histories = problem.analyser.histories(
            problem.acting(c, [scenario]), [peaks[k][1] for k in own], record
        )
        samples = np.abs(histories.values[0]).argmax(axis=1)
        worst = histories.moments(np.zeros(len(own), dtype=int), np.arange(len(own)), samples)
        for k, moment in zip(own, worst.tolist(), strict=True):
            moments[k] = moment
    return moments


def _batches(
    histories: list[tuple[Trial, int]],
) -> Iterator[tuple[int, list[tuple[int, int]], dict[int, int]]]:
    """A record, a few scenarios with their moments, and the row of each of `histories` that is among them."""
    by_record: dict[int, dict[tuple[int, int], list[int]]] = {}
    for k, ((scenario, record), moment) in enumerate(histories):
        by_record.setdefault(record, {}).setdefault((scenario, moment), []).append(k)
    for record, asking in by_record.items():
        every = sorted(asking)
        for first in range(0, len(every), _AT_ONCE):
            rows = every[first : first + _AT_ONCE]
            yield record, rows, {k: row for row, key in enumerate(rows) for k in asking[key]}
