"""The analyser for dampers of any exponent."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.nonlinear import tails
from fsopensees.dynamics.nonlinear.branches import MOST_ROWS, Trunk
from fsopensees.dynamics.nonlinear.cases import Coefficients, Lanes
from fsopensees.dynamics.nonlinear.frame import FreeFrame, Readings
from fsopensees.dynamics.nonlinear.histories import Envelopes, NonlinearHistories
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups
from fsopensees.dynamics.nonlinear.march import March, load_kernels
from fsopensees.dynamics.nonlinear.search import WorstMoments
from fsopensees.dynamics.nonlinear.step import StepMatrices, TimeStep
from fsopensees.dynamics.structure import Dashpots, Shaking, Structure
from fsopensees.problem import Acting, Histories, NotConverged, Receiver, Response, Threshold, each
from fsopensees.problem.acting import ANY_MOMENT, START
from fsopensees.problem.responses import add_statics
from fsopensees.threads import in_threads

Levels = Callable[[Floats, Ints], Floats]
"""From all the peaks so far, those of some cases below which nothing matters."""

_BATCH_NUMBERS = 2_000_000  # peaks that a sweep holds at a time
_LOOSER = 100  # peaks alone need less than slopes do, and are still right to about 1e-7


class NonlinearEngine:
    """Newmark's method with dashpots whose force is C sign(w) |w|^alpha, and its discrete adjoint.

    `alpha` is one exponent, or one for each location. The structure's existing dashpots act in every design,
    and are numbered after the locations. `notice` is told if the kernels have to be compiled.

    The number m of dashpots that some design of a call uses decides the speed. A step takes about two
    iterations, each with m powers, and one factorisation of m³ / 6 products. The frame's n coordinates add
    n (2 m + responses) products, and n² more if its damping couples them. A slope costs about a third of a
    history that ends at its sample. Cases run WIDTH at a time, so one takes as long as that many.
    """

    _march, _histories, _load = March, NonlinearHistories, staticmethod(load_kernels)

    def __init__(
        self,
        structure: Structure,
        shakings: Sequence[Shaking],
        alpha: float | Sequence[float] | Floats,
        notice: Callable[[str], None] = lambda text: None,
        tolerance: float = 1e-8,
    ) -> None:
        own = structure.existing or Dashpots(structure.dampers[:0], np.zeros(0), np.zeros(0))
        self._frame = FreeFrame(replace(structure, dampers=np.vstack([structure.dampers, own.strokes])))
        self._alpha = np.append(np.broadcast_to(alpha, len(structure.dampers)), own.alpha)
        self.shakings, self._existing, self._tolerance = tuple(shakings), own.c, tolerance
        self._intake = tails.intake(self._frame)
        self._steps: dict[float, TimeStep] = {}
        self._load(notice)

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        for batch, peaks, _ in self.batches(acting, responses, records, threshold):
            receive(batch, peaks)

    def batches(
        self, acting: Acting, responses: Sequence[Response], records: Sequence[int], threshold: Threshold
    ) -> Iterator[tuple[slice, Floats, Ints]]:
        """What a sweep receives, with the moment of failure that gives each peak."""
        size = WIDTH * max(1, _BATCH_NUMBERS // (WIDTH * max(1, len(records) * len(responses))))
        shape = len(records), len(responses)

        def levels(first: int, peaks: Floats, cases: Ints) -> Floats:
            designs, columns = np.divmod(cases, len(records))
            low, high = int(designs.min()), int(designs.max()) + 1
            seen = peaks[low * len(records) : high * len(records)].reshape(high - low, *shape).copy()
            return np.maximum(threshold(slice(first + low, first + high), seen), seen)[designs - low, columns]

        for first in range(0, len(acting), size):
            designs = np.arange(first, min(first + size, len(acting)))
            cases = np.repeat(designs, len(records)), np.tile(records, len(designs))
            peaks, moments = self.worst(acting, responses, *cases, 1, partial(levels, first))
            whole = len(designs), *shape
            yield slice(first, first + len(designs)), peaks.reshape(whole), moments.reshape(whole)

    def peaks(
        self,
        acting: Acting,
        responses: Sequence[Response],
        designs: Ints,
        records: Ints,
        substeps: Ints | int = 1,
    ) -> Floats:
        """(cases, responses), where a case is one of `designs` under the record that stands beside it."""
        return self.worst(acting, responses, designs, records, substeps, lambda peaks, cases: peaks[cases])[0]

    def worst(
        self,
        acting: Acting,
        responses: Sequence[Response],
        designs: Ints,
        records: Ints,
        substeps: Ints | int,
        levels: Levels,
    ) -> tuple[Floats, Ints]:
        """The peaks, and the moment of failure that gives each. That is sought at the record's own step."""
        c, sought = self._whole(acting), np.flatnonzero(acting.moments[designs] == ANY_MOMENT)
        moments = acting.moments[designs, None].repeat(len(responses), axis=1)
        with _naming(acting):
            first = self._whole(acting.at(np.where(acting.moments == ANY_MOMENT, START, acting.moments)))
            peaks = self._peaks(first, responses, designs, records, substeps, levels)
            # Every search has its floors before any begins, so that their order changes nothing.
            floors = levels(peaks, np.arange(len(peaks))) if len(sought) else peaks

            def search(cases: Ints) -> None:
                record = int(records[cases[0]])
                found = self._search(c, responses, designs[cases], record, floors=floors[cases])
                peaks[cases], moments[cases] = found.peaks, found.moments

            in_threads(search, [sought[k] for k in _sharing(c.before[designs[sought]], records[sought])])
        return np.where(_no_force(c, responses)[designs], 0.0, peaks), moments

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        """The responses of a few designs in time, under the first `samples` of one record."""
        if not (sought := acting.moments == ANY_MOMENT).any():
            return self._given(responses, record, acting, samples)
        c, shape = (
            self._whole(acting),
            (len(acting), len(responses), len(self.shakings[record].cut(0, samples))),
        )
        values, owners = np.zeros(shape), np.broadcast_to(acting.moments[:, None, None], shape).copy()

        def search(rows: Ints) -> None:
            found = self._search(c, responses, rows, record, samples=shape[2])
            values[rows], owners[rows] = found.envelope.swapaxes(1, 2), found.owners.swapaxes(1, 2)

        with _naming(acting):
            rows = np.flatnonzero(sought)
            in_threads(search, [rows[k] for k in _sharing(c.before[rows], 0 * rows)])
        values[_no_force(c, responses)] = 0
        add_statics(values, responses)
        if not sought.all():
            values[~sought] = self._given(responses, record, acting[~sought], samples).values
        return Envelopes(values, owners, acting, partial(self._given, responses, record))

    def _peaks(
        self,
        c: Coefficients,
        responses: Sequence[Response],
        designs: Ints,
        records: Ints,
        substeps: Ints | int,
        levels: Levels,
    ) -> Floats:
        """Of rows that fail at given moments."""
        peaks, active = np.zeros((len(designs), len(responses))), c.used(np.unique(designs))
        readings, columns = self._readings(c, responses)
        steps = np.array([shaking.dt for shaking in self.shakings])[records] / substeps
        lengths = np.array([len(shaking) for shaking in self.shakings])[records] * substeps
        matrices = {h: StepMatrices(self._step(h), active, active[:0], readings) for h in set(steps.tolist())}
        order = np.lexsort((records, -lengths))
        groups = [group for h in matrices for group in in_groups(order[steps[order] == h])]

        def run(cases: Ints) -> None:
            own = matrices[steps[cases[0]]]
            lanes = Lanes.whole(own, c, designs[cases], self.shakings, records[cases])
            march = self._march(own, _LOOSER * self._tolerance, lanes)

            def threshold() -> Floats:
                peaks[cases] = march.peaks
                return levels(peaks, cases)

            tails.finish(march, self._intake, threshold)
            broken = (lanes.breaks < march.steps)[:, None]
            later = np.where(broken, columns[designs[cases]], np.arange(len(responses)))
            peaks[cases] = np.maximum(
                march.earlier[:, : len(responses)], np.take_along_axis(march.later, later, 1)
            )

        in_threads(run, sorted(groups, key=lambda cases: -lengths[cases[0]]))
        return peaks

    def _given(
        self, responses: Sequence[Response], record: int, acting: Acting, samples: int | None
    ) -> NonlinearHistories:
        """The histories of rows that fail at given moments."""
        c, shaking = self._whole(acting), self.shakings[record].cut(0, samples)
        active = c.used()
        empty = np.setdiff1d(np.arange(acting.c.shape[1]), active)
        readings, columns = self._readings(c, responses, each("velocity", empty))
        matrices = StepMatrices(self._step(shaking.dt), active, empty, readings)
        with _naming(acting):
            histories = self._histories(matrices, self._tolerance, c, columns, acting, shaking, record)
        histories.values[_no_force(c, responses)] = 0
        add_statics(histories.values, responses)
        return histories

    def _search(
        self,
        c: Coefficients,
        responses: Sequence[Response],
        rows: Ints,
        record: int,
        floors: Floats | float = 0.0,
        samples: int | None = None,
    ) -> WorstMoments:
        """For rows that share their intact history. With `samples`, it gives so many of their envelopes."""
        shaking, active = self.shakings[record].cut(0, samples), c.used(rows)
        readings, columns = self._readings(
            Coefficients(c.before[rows], c.after[rows], c.moments[rows]), responses
        )
        matrices = StepMatrices(self._step(shaking.dt), active, active[:0], readings)
        trunk = Trunk(
            partial(self._march, matrices, _LOOSER * self._tolerance), matrices, c, rows, shaking, record
        )
        return WorstMoments(trunk, responses, columns, floors, self._knees(responses), samples is not None)

    def _readings(
        self, c: Coefficients, responses: Sequence[Response], first: Sequence[Response] = ()
    ) -> tuple[Readings, Ints]:
        """With the one that each row reads for each response after its break, not counting the `first`.

        A brace springs back when its damper fails. That would give the dashpot a velocity which is as large
        as the step is short, so from then on it has that of the damper's ends, or none if it is lost.
        """
        readings, own = self._frame.readings([*first, *responses]), np.arange(len(responses))
        places = np.array([r.place if r.kind == "velocity" else -1 for r in responses], dtype=np.int64)
        recoils = (c.before != c.after)[:, places] & (places >= 0)
        kinds = 2 * own + (c.after[:, places] > 0)
        again, left = np.divmod(distinct := np.unique(kinds[recoils]), 2)
        columns = np.where(recoils, len(own) + np.searchsorted(distinct, kinds), own)
        return readings.with_ends(len(first) + again, places[again], left == 0), columns

    def _knees(self, responses: Sequence[Response]) -> Floats:
        """The size of each response at which the frame has collapsed."""
        return np.full(len(responses), np.inf)

    def _whole(self, acting: Acting) -> Coefficients:
        c = Coefficients.of(acting, self._existing)
        if c.after.shape[1] != len(self._alpha) or not (np.minimum(c.before, c.after) >= 0).all():
            raise ValueError("a design needs one coefficient, zero or positive, for each location")
        return c

    def _step(self, h: float) -> TimeStep:
        if h not in self._steps:
            self._steps[h] = TimeStep(self._frame, self._alpha, h)
        return self._steps[h]


@contextmanager
def _naming(acting: Acting) -> Iterator[None]:
    try:
        yield
    except NotConverged as error:
        error.scenario = int(acting.scenarios[error.design])
        raise


def _sharing(before: Floats, records: Ints) -> list[Ints]:
    """These cases, in groups that can branch from one intact history."""
    alike: dict[tuple[int, bytes], list[int]] = {}
    for k, record in enumerate(records.tolist()):
        alike.setdefault((record, before[k].tobytes()), []).append(k)
    return [part for cases in alike.values() for part in np.array_split(cases, -(-len(cases) // MOST_ROWS))]


def _no_force(c: Coefficients, responses: Sequence[Response]) -> Bools:
    """(designs, responses): the force or energy of an empty dashpot, which the kernels take as tiny."""
    empty = np.zeros((len(c.after), len(responses)), dtype=bool)
    for k, response in enumerate(responses):
        if response.kind in ("force", "energy"):
            empty[:, k] = c.before[:, response.place] + c.after[:, response.place] == 0
    return empty
