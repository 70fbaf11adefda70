"""Find the envelope of many responses in the engine. docs/members.md gives the screen's measured error.

A building has some thirty times as many member forces as drifts. So where the cases are many too, they are
screened: records by the intact building, and scenarios by those that weaken one damper.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem import Acting, Merged, Problem, Response
from fsopensees.problem.acting import START
from fsopensees.problem.envelope import Envelope
from fsopensees.problem.responses import statics

AFFORDABLE = 15_000  # histories times responses, up to which nothing is screened
_NEAR = 0.9  # the share of a response's largest change from which a record is kept
_WEAKER = 0.5  # records are ranked with this share of the damping too, since failures favour others
_FIRST_DOUBT, _FIRST_SUSPECTS = 0.25, 6  # the share by which added effects may fall short, until it is seen
_WORTH = 1.002  # a scenario is run if it could exceed the largest so far by this factor
_BATCH_NUMBERS = 10_000_000
_OF_MEMBERS = ("compression", "tension", "shear", "moment", "uplift")


def extremes(
    problem: Problem,
    c: Floats,
    responses: Sequence[Response],
    weights: Floats,
    thorough: Collection[Response] = (),
) -> Envelope:
    """Each peak counts times its weight (analyses, responses). Those in `thorough` are never screened."""
    found, merged = Envelope(len(problem.levels), responses), problem.merged(c)
    every = np.arange(len(responses))
    for level, analyses, suites in problem.by_level(merged.first, range(len(problem.suites))):
        search, records = (
            _Search(problem, merged, responses, weights, found, level),
            problem.records_of(suites),
        )
        if len(analyses) == 1 or len(analyses) * len(records) * len(responses) <= AFFORDABLE:
            search.run(analyses, records, every)
        else:
            found.screened = True
            search.screen(analyses, records)
            search.run(analyses, records, np.flatnonzero([response in thorough for response in responses]))
    return found


@dataclass(frozen=True)
class _Search:
    problem: Problem
    merged: Merged
    responses: Sequence[Response]
    weights: Floats
    found: Envelope
    level: int

    def screen(self, analyses: Ints, records: list[int]) -> None:
        """Each property factor has an intact scenario, which comes before its failures."""
        failed, first = self.problem.failed, self.merged.first[analyses]
        intact = analyses[:1] if failed is None else analyses[~failed[first]]
        records = self._leading(intact, records)
        family = np.searchsorted(self.merged.first[intact], first, side="right") - 1
        for k, base in enumerate(intact.tolist()):
            self._failures(base, np.setdiff1d(analyses[family == k], [base]), records)

    def run(self, analyses: Ints, records: list[int], columns: Ints, floors: Floats | None = None) -> Floats:
        """Into the envelope. Returns each analysis's peaks over the records, exact above `floors`."""
        tops = np.zeros((len(analyses), len(columns)))
        size = max(1, _BATCH_NUMBERS // max(1, len(records) * len(columns)))
        for first in range(0, len(analyses) * bool(len(columns)), size):
            some = analyses[first : first + size]
            acting, weights = self.merged.acting[some], self.weights[some][:, None, columns]
            # Failures at the start are quick to run, and their peaks spare most of the search for moments.
            for asked in [acting.at(START)] * bool(floors is None and acting.moments.any()) + [acting]:
                least = self.found.values[self.level, columns] if floors is None else floors
                floor = least / np.maximum(weights, 1e-100)
                peaks = weights * self._peaks(asked, records, columns, floor, 1.0)
                self.found.put(self.level, self.merged.first[some], records, columns, peaks)
            tops[first : first + size] = peaks.max(axis=1)
        return tops

    def _leading(self, intact: Ints, records: list[int]) -> list[int]:
        """Run the intact scenarios, and keep the records that come near to governing any response."""
        every, gravity = np.arange(len(self.responses)), statics(self.responses).max(axis=0)
        own = self.merged.acting[intact]
        acting = Acting.joined([own, Acting.of(_WEAKER * own.c.min(axis=0))])
        peaks = self._peaks(acting, records, every, np.zeros((len(acting), 1, len(every))), _NEAR)
        weighted = peaks[:-1] * self.weights[intact, None]
        self.found.put(self.level, self.merged.first[intact], records, every, weighted)
        changes = np.where(peaks > 0, peaks - gravity, 0)
        tops = changes.max(axis=1, keepdims=True)
        near = (changes >= _NEAR * tops) & (tops > 1e-9 * np.abs(changes).max())
        return [
            record for record, kept in zip(records, near.any(axis=(0, 2)), strict=True) if kept
        ] or records

    def _failures(self, base: int, others: Ints, records: list[int]) -> None:
        """Run those that weaken one damper. Their effects, added up, show which others could govern.

        That holds between them, as for two dampers at half strength. Scenarios beyond them are all run.
        """
        every, acting = np.arange(len(self.responses)), self.merged.acting
        changes = acting.c[others] - acting.c[base]
        varied = np.flatnonzero(changes.any(axis=0))
        alone = np.abs(changes[:, varied]) * (np.count_nonzero(changes, axis=1) == 1)[:, None]
        mixed = len(set(acting.moments[others].tolist())) > 1  # a failure at the start says little of a break
        if mixed or not alone.any(axis=0).all() or len(others) <= 2 * len(varied):
            self.run(others, records, every)
            return
        probes = alone.argmax(axis=0)
        intact = self.run(np.array([base]), records, every, np.zeros(len(every)))[0]
        effects = np.maximum(self.run(others[probes], records, every, intact) - intact, 0)
        shares = changes[:, varied] / changes[probes, varied]
        added, beyond = shares @ effects, shares.sum(axis=1) > 1 + 1e-9
        self.run(others[beyond], records, every)
        waiting, doubt, short, most = np.ones(added.shape, dtype=bool), _FIRST_DOUBT, 0.0, _FIRST_SUSPECTS
        waiting[probes] = waiting[beyond] = False
        while True:
            tops = np.maximum(self.found.values[self.level], 1e-100)
            hopes = np.where(waiting, (intact + (1 + doubt) * added) / tops, 0)
            rows = np.argsort(-hopes.max(axis=1), kind="stable")[
                : min(most, (hopes > _WORTH).any(axis=1).sum())
            ]
            if not len(rows):
                return
            columns = np.flatnonzero((hopes[rows] > _WORTH).any(axis=0))
            cases = np.ix_(rows, columns)
            more = self.run(others[rows], records, columns, intact[columns]) - intact[columns]
            short = max(short, (more / np.maximum(added[cases], 1e-100))[hopes[cases] > _WORTH].max() - 1)
            waiting[cases], doubt, most = False, 2 * short, 2 * most

    def _peaks(
        self, acting: Acting, records: list[int], columns: Ints, floors: Floats, near: float
    ) -> Floats:
        """(designs, records, columns), exact above `floors` and the share `near` of each design's largest.

        Members are swept by themselves, since the others need a larger state.
        """
        peaks = np.zeros((len(acting), len(records), len(columns)))
        of_members = np.array([self.responses[k].kind in _OF_MEMBERS for k in columns])
        for part in filter(len, (np.flatnonzero(of_members), np.flatnonzero(~of_members))):
            peaks[:, :, part] = self._swept(acting, records, columns[part], floors[:, :, part], near)
        return peaks

    def _swept(
        self, acting: Acting, records: list[int], columns: Ints, floors: Floats, near: float
    ) -> Floats:
        asked = [self.responses[k] for k in columns]
        peaks, gravity = np.zeros((len(acting), len(records), len(asked))), statics(asked).max(axis=0)

        def threshold(batch: slice, seen: Floats) -> Floats:
            own = gravity + near * (seen.max(axis=1, keepdims=True) - gravity)
            return np.maximum(seen, np.maximum(own, floors[batch]))

        self.problem.analyser.sweep(acting, asked, records, peaks.__setitem__, threshold)
        return peaks
