"""The analyser for dampers of any exponent."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.dynamics.nonlinear.frame import FreeFrame
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, in_groups
from fsopensees.dynamics.nonlinear.stepping import Marcher, TimeStep, load_kernels
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem.analyser import Keep, Matter
from fsopensees.problem.responses import Response
from fsopensees.threads import cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_BATCH_NUMBERS = 2_000_000  # peaks that a sweep holds at a time
_LOOSER = 100  # peaks alone need less than slopes do, and are still right to about 1e-7
_NONE = np.zeros(0, dtype=int)


class NonlinearEngine:
    """Newmark's method with dashpots whose force is C sign(w) |w|^alpha, and its discrete adjoint.

    `alpha` is one exponent, or one for each row of `structure.dampers`. The last rows may be dampers that
    the building has already, whose coefficients are `existing`; designs cover the rows before those.
    `notice` is told if the kernels have to be compiled.
    """

    def __init__(
        self,
        structure: Structure,
        shakings: Sequence[Shaking],
        alpha: float | Sequence[float] | Floats,
        existing: Sequence[float] | Floats = (),
        notice: Callable[[str], None] = lambda text: None,
        tolerance: float = 1e-7,
    ) -> None:
        self.shakings, self._frame, self._tolerance = tuple(shakings), FreeFrame(structure), tolerance
        self._alpha = np.broadcast_to(np.asarray(alpha, dtype=float), len(structure.dampers))
        self._existing = np.asarray(existing, dtype=float)
        self._steps: dict[float, TimeStep] = {}
        load_kernels(notice)

    def sweep(
        self,
        acting: Floats,
        responses: Sequence[Response],
        records: Sequence[int],
        keep: Keep,
        matter: Matter = lambda batch, seen: seen,
    ) -> None:
        """Call `keep(batch, peaks)` for batches of the designs, with peaks (designs, records, responses)."""
        size = WIDTH * max(1, _BATCH_NUMBERS // (WIDTH * max(1, len(records) * len(responses))))
        for first in range(0, len(acting), size):
            batch = slice(first, first + size)
            designs = np.arange(len(acting))[batch]
            peaks = self.peaks(
                acting, responses, np.repeat(designs, len(records)), np.tile(records, len(designs))
            )
            keep(batch, peaks.reshape(len(designs), len(records), len(responses)))

    def peaks(
        self,
        acting: Floats,
        responses: Sequence[Response],
        designs: Ints,
        records: Ints,
        substeps: Ints | int = 1,
    ) -> Floats:
        """(cases, responses), where a case is one of `designs` under the record that stands beside it."""
        c, peaks = self._whole(acting), np.empty((len(designs), len(responses)))
        readings, active = self._frame.readings(responses), np.flatnonzero(c[np.unique(designs)].any(axis=0))
        parts = np.broadcast_to(substeps, len(designs))
        steps = np.array([shaking.dt for shaking in self.shakings])[records] / parts
        lengths = np.array([len(shaking) for shaking in self.shakings])[records] * parts
        order = np.lexsort((records, -lengths))
        tasks: list[tuple[Marcher, Ints]] = []
        for h in np.unique(steps).tolist():
            marcher = Marcher(self._step(h), active, _NONE, readings, _LOOSER * self._tolerance)
            tasks += [(marcher, group) for group in in_groups(order[steps[order] == h])]

        def work(task: tuple[Marcher, Ints]) -> None:
            marcher, cases = task
            peaks[cases] = marcher.forward(c, designs[cases], self.shakings, records[cases])

        _in_threads(work, sorted(tasks, key=lambda task: -lengths[task[1][0]]))
        return np.where(_no_force(c, responses)[designs], 0.0, peaks)

    def histories(
        self, acting: Floats, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> "NonlinearHistories":
        """The responses of a few designs in time, under the first `samples` of one record."""
        c, shaking = self._whole(acting), self.shakings[record].cut(0, samples)
        active, empty = np.flatnonzero(c.any(axis=0)), np.flatnonzero(~acting.any(axis=0))
        readings = self._frame.readings([*(Response("velocity", k) for k in empty.tolist()), *responses])
        marcher = Marcher(self._step(shaking.dt), active, empty, readings, self._tolerance)
        groups = in_groups(np.arange(len(c)))
        tape = marcher.tape(len(groups), len(shaking))
        records = np.full(WIDTH, record)
        _in_threads(
            lambda k: marcher.forward(c, groups[k], {record: shaking}, records, tape[k]), range(len(groups))
        )
        values = tape[:, :, tape.shape[2] - len(responses) :].transpose(0, 3, 2, 1)
        values = values.reshape(groups.size, len(responses), len(shaking))[: len(c)]
        values[_no_force(c, responses)] = 0
        return NonlinearHistories(values, marcher, tape, c, acting.shape[1])

    def _whole(self, acting: Floats) -> Floats:
        """With the existing dampers."""
        if acting.shape[1] + len(self._existing) != len(self._alpha) or not (acting >= 0).all():
            raise ValueError("a design needs one coefficient, zero or positive, for each location")
        return np.hstack([acting, np.tile(self._existing, (len(acting), 1))])

    def _step(self, dt: float) -> TimeStep:
        if dt not in self._steps:
            self._steps[dt] = TimeStep(self._frame, self._alpha, dt)
        return self._steps[dt]


class NonlinearHistories:
    """`values` is (designs, responses, samples)."""

    def __init__(self, values: Floats, marcher: Marcher, tape: Floats, c: Floats, locations: int) -> None:
        self.values, self._marcher, self._tape, self._c, self._locations = values, marcher, tape, c, locations

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, response, sample] by every acting coefficient."""
        marcher, counts = self._marcher, self.values.shape
        # The kernel checks no bounds.
        design, response, sample = (
            np.arange(n)[k] for n, k in zip(counts, (design, response, sample), strict=True)
        )
        reading = response + len(marcher.dashpots) - len(marcher.active)
        coefficients = marcher.step.coefficients(self._c, marcher.dashpots)
        slopes = np.zeros((len(sample), self._c.shape[1]))

        def work(k: Ints) -> None:
            by_log = marcher.backward(self._tape, design[k], reading[k], sample[k])
            slopes[k[:, None], marcher.dashpots] = by_log / coefficients[design[k]]

        _in_threads(work, in_groups(np.argsort(-sample, kind="stable")))
        return slopes[:, : self._locations]


def _no_force(c: Floats, responses: Sequence[Response]) -> Bools:
    """(designs, responses): the force of an empty dashpot, which the kernels take as all but empty."""
    empty = np.zeros((len(c), len(responses)), dtype=bool)
    for k, response in enumerate(responses):
        if response.kind == "force":
            empty[:, k] = c[:, response.place] == 0
    return empty


def _in_threads(work: Callable[[Task], Answer], tasks: Iterable[Task]) -> list[Answer]:
    tasks = list(tasks)
    if (threads := min(cores(), len(tasks))) <= 1:
        return [work(task) for task in tasks]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(work, tasks))
    finally:
        pool.shutdown(cancel_futures=True)
