"""The analyser for dampers of any exponent."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.nonlinear import tails
from fsopensees.dynamics.nonlinear.frame import FreeFrame
from fsopensees.dynamics.nonlinear.histories import NonlinearHistories
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups
from fsopensees.dynamics.nonlinear.march import March, load_kernels
from fsopensees.dynamics.nonlinear.step import StepMatrices, TimeStep
from fsopensees.dynamics.structure import Dashpots, Shaking, Structure
from fsopensees.problem import Acting, NotConverged, Receiver, Response, Threshold, each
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
            peaks = self.peaks(acting, responses, *cases, levels=partial(levels, first))
            receive(slice(first, first + len(designs)), peaks.reshape(len(designs), *shape))

    def peaks(
        self,
        acting: Acting,
        responses: Sequence[Response],
        designs: Ints,
        records: Ints,
        substeps: Ints | int = 1,
        levels: Levels = lambda peaks, cases: peaks[cases],
    ) -> Floats:
        """(cases, responses), where a case is one of `designs` under the record that stands beside it."""
        c, peaks = self._whole(acting), np.zeros((len(designs), len(responses)))
        readings, active = self._frame.readings(responses), np.flatnonzero(c[np.unique(designs)].any(axis=0))
        steps = np.array([shaking.dt for shaking in self.shakings])[records] / substeps
        lengths = np.array([len(shaking) for shaking in self.shakings])[records] * substeps
        matrices = {h: StepMatrices(self._step(h), active, active[:0], readings) for h in set(steps.tolist())}
        order = np.lexsort((records, -lengths))
        groups = [group for h in matrices for group in in_groups(order[steps[order] == h])]

        def run(cases: Ints) -> None:
            lanes = c, designs[cases], self.shakings, records[cases]
            march = self._march(matrices[steps[cases[0]]], _LOOSER * self._tolerance, *lanes)

            def threshold() -> Floats:
                peaks[cases] = march.peaks
                return levels(peaks, cases)

            tails.finish(march, self._intake, threshold)
            peaks[cases] = march.peaks

        with _naming(acting):
            in_threads(run, sorted(groups, key=lambda cases: -lengths[cases[0]]))
        return np.where(_no_force(c, responses)[designs], 0.0, peaks)

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> NonlinearHistories:
        """The responses of a few designs in time, under the first `samples` of one record."""
        c, shaking = self._whole(acting), self.shakings[record].cut(0, samples)
        active, empty = np.flatnonzero(c.any(axis=0)), np.flatnonzero(~acting.c.any(axis=0))
        readings = self._frame.readings([*each("velocity", empty), *responses])
        matrices = StepMatrices(self._step(shaking.dt), active, empty, readings)
        with _naming(acting):
            histories = self._histories(matrices, self._tolerance, c, acting, shaking, record)
        histories.values[_no_force(c, responses)] = 0
        add_statics(histories.values, responses)
        return histories

    def _whole(self, acting: Acting) -> Floats:
        """With the existing dampers."""
        if acting.moments.any():
            raise NotImplementedError("this engine takes failures from the start alone")
        if acting.c.shape[1] + len(self._existing) != len(self._alpha) or not (acting.c >= 0).all():
            raise ValueError("a design needs one coefficient, zero or positive, for each location")
        return np.hstack([acting.c, np.tile(self._existing, (len(acting), 1))])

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


def _no_force(c: Floats, responses: Sequence[Response]) -> Bools:
    """(designs, responses): the force or energy of an empty dashpot, which the kernels take as tiny."""
    empty = np.zeros((len(c), len(responses)), dtype=bool)
    for k, response in enumerate(responses):
        if response.kind in ("force", "energy"):
            empty[:, k] = c[:, response.place] == 0
    return empty
