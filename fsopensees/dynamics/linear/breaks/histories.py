"""Whole histories with a break, and their slopes. Symbols are those of stepper.py."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.breaks.pulses import Losses, pulses, severed, with_velocities
from fsopensees.dynamics.linear.breaks.series import BreakSeries
from fsopensees.dynamics.linear.run import Prepared, Run
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Acting, Response
from fsopensees.problem.acting import ANY_MOMENT, START
from fsopensees.problem.responses import add_statics, statics

_NEAR = 0.8  # the share of a response's peak from which its crests are searched


class BrokenHistories:
    """`failed` holds the rows' `c`, and `whole` the designs `np.unique(before)`, with `with_velocities`."""

    def __init__(
        self,
        failed: Prepared,
        whole: Prepared,
        acting: Acting,
        shaking: Shaking,
        responses: Sequence[Response],
    ) -> None:
        self._acting, self._dt, self._cut = acting, shaking.dt, severed(acting, responses)
        self._failed, self._whole = Run(failed, shaking), Run(whole, shaking)
        self._design = np.unique(acting.before, axis=0, return_inverse=True)[1].ravel()
        self._velocities = with_velocities(acting, responses)[1]
        self._strokes = cache(lambda run, design: run.strokes(design, len(shaking)))

        count, later = len(responses), np.arange(len(shaking)) > acting.moments[:, None]
        whole_values, losses = np.ascontiguousarray(self._whole.values()), Losses.of(acting)
        w = pulses(failed.state, failed.stepper, acting.c, losses, count, len(shaking))
        velocities = whole_values[self._design[:, None], self._velocities[losses.locations]]
        self.values, intact = (
            np.ascontiguousarray(self._failed.values()[:, :count]),
            whole_values[self._design, :count],
        )

        def series(row: Ints, response: Ints) -> BreakSeries:
            return BreakSeries(intact[row, response], w[row, response, :, : len(shaking)], row, velocities)

        fixed, whenever = acting.moments > 0, acting.moments == ANY_MOMENT
        if fixed.any():
            row, response = np.nonzero(np.broadcast_to(fixed[:, None], self._cut.shape))
            self.values[row, response] = series(row, response).at(acting.moments)
            self.values[(self._cut & fixed[:, None])[:, :, None] & later[:, None]] = 0
        row, response = np.nonzero(whenever[:, None] & ~self._cut)
        searched, from_the_start = series(row, response), self.values[row, response]

        add_statics(self.values, responses)
        add_statics(intact, responses)
        self._unbroken = whenever[:, None, None] & (np.abs(intact) > np.abs(self.values))
        np.copyto(self.values, intact, where=self._unbroken)
        offsets, peaks = statics(responses)[:, response], np.abs(self.values).max(axis=2)[row, response]
        crests = searched.crests(from_the_start, offsets, _NEAR * peaks)
        self._moments: dict[tuple[int, int, int], int] = {}
        for k, sample, moment, size, sign in zip(*(part.tolist() for part in crests), strict=True):
            at = int(row[k]), int(response[k]), sample
            if size > abs(self.values[at]):  # both sides may have a crest at one sample
                self.values[at], self._moments[at] = sign * size, moment

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        """A value of the intact building is that of a failure just after it."""
        ends = np.where(
            self._unbroken[design, response, sample], sample, self._acting.moments[design].clip(0)
        )
        places = zip(design.tolist(), response.tolist(), sample.tolist(), strict=True)
        return np.array(
            [self._moments.get(*pair) for pair in zip(places, ends.tolist(), strict=True)], dtype=int
        )

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        moments = self.moments(design, response, sample)
        by_c, by_before = np.zeros((2, len(design), self._failed.locations))
        first, last = moments == START, (moments != START) & (moments >= sample)
        by_c[first] = self._failed.slopes(design[first], response[first], sample[first])
        by_before[last] = self._whole.slopes(self._design[design[last]], response[last], sample[last])
        for k in np.flatnonzero(~(first | last | self._cut[design, response])).tolist():
            by_c[k], by_before[k] = self._across(*(int(a[k]) for a in (design, response, sample, moments)))
        return self._acting.by_design(design, by_c, by_before)

    def _across(self, row: int, response: int, sample: int, moment: int) -> tuple[Floats, Floats]:
        """The failed building's adjoint back to the moment, and from there the intact one's, (9)."""
        failed, whole, design = self._failed.prepared, self._whole.prepared, int(self._design[row])
        state, steps, rate = failed.state, sample - moment, 2 / self._dt
        lost, a = self._acting.before[row] - self._acting.c[row], failed.stepper.powers[0][row]
        kick = failed.stepper.push[row] @ state.structure.dampers.T

        before = self._strokes(self._whole, design)[: moment + 1]
        early = rate * (before[:0:-1] - before[-2::-1])  # u̇[k] + u̇[k+1] of each damper, the last step first
        velocity = early[::2].sum(axis=0) - early[1::2].sum(axis=0)
        gap = a @ (self._whole.state(design, moment) - self._failed.state(row, moment)) - kick @ (
            lost * velocity
        )
        after = self._strokes(self._failed, row)[moment + 1 : sample + 1] + failed.adjoint.free(
            row, gap, steps
        )
        late = rate * np.diff(after, axis=0, prepend=before[-1:])[::-1]

        impulse = failed.adjoint.impulse(row, response, steps)
        by_c = impulse[-1] * velocity - np.einsum("ti,ti->i", impulse, late)
        by_c += state.forces[response] * (
            late[::2].sum(axis=0) - late[1::2].sum(axis=0) + (-1) ** steps * velocity
        )
        adjoint = (
            failed.adjoint.carried(row, response, steps) - (impulse[-1] * lost) @ state.rows[self._velocities]
        )
        return by_c, -impulse[-1] * velocity - np.einsum(
            "ti,ti->i", whole.adjoint.impulse_of(design, adjoint, moment), early
        )
