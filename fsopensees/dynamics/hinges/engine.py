"""The analyser for a frame that yields."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, cast

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.hinges.step import HingedStep
from fsopensees.dynamics.nonlinear.engine import NonlinearEngine
from fsopensees.dynamics.nonlinear.histories import NonlinearHistories
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import MEMORY
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, packed
from fsopensees.dynamics.nonlinear.march import March
from fsopensees.dynamics.nonlinear.step import StepMatrices, TimeStep
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem import Acting, Response

COLLAPSED = 20.0  # limits, beyond which a response grows only with its logarithm
_FAILED = 1e100  # every response of a case that does not converge, before that is applied


def load_hinged_kernels(notice: Callable[[str], None]) -> None:
    from fsopensees.dynamics.nonlinear.kernels import hinged_backward, hinged_forward

    once = cache(lambda text: notice(text))
    hinged_forward.hinged_forward.load(once)
    hinged_backward.hinged_backward.load(once)


class _HingedMarch(March):
    """It always runs to the end. A lane that does not converge is left at rest, and marked as `failed`."""

    def advance(self, stop: int, tape: Floats | None = None, hinge_tape: Floats | None = None) -> None:
        from fsopensees.dynamics.nonlinear.kernels.hinged_forward import hinged_forward

        step, active = cast(HingedStep, self.matrices.step), self.matrices.active
        on_hinges = self.matrices.readings.on_hinges
        drive = np.ascontiguousarray(step.drive(active)), on_hinges if on_hinges.any() else on_hinges[:0]
        given = *self.matrices.forward, *step.coupling(active), *drive
        tapes = [packed(0, 0) if each is None else each for each in (tape, hinge_tape)]
        self.failed = np.zeros(WIDTH, dtype=bool)
        while not self.failed.all():
            state, listed = packed(step.room(len(active))), np.zeros(len(step.tables[0]), dtype=np.int64)
            self._gauges[...] = 0
            case = self._tolerance, self._laws, self.ground, state, listed, self._gauges
            if hinged_forward(*given, *case, *tapes) == self.steps:
                break
            worst = np.where(self.failed, -1, np.nan_to_num(state[0], nan=np.inf)).argmax()
            self.failed |= (self._designs == self._designs[worst]) & (self._records == self._records[worst])
            self.ground[:, :, self.failed] = 0
        self.failed |= ~np.isfinite(self.peaks).all(axis=1)
        self._gauges[0][:, self.failed], self._gauges[-1][:, self.failed] = _FAILED, -_FAILED
        self.done = self.steps


class _HingedHistories(NonlinearHistories):
    def __init__(
        self,
        matrices: StepMatrices,
        tolerance: float,
        c: Floats,
        acting: Acting,
        shaking: Shaking,
        record: int,
    ) -> None:
        self._step, groups = cast(HingedStep, matrices.step), -(-len(c) // WIDTH)
        self._hinge_tape = packed(groups, len(shaking), MEMORY * len(self._step.tables[0]))
        self._failed = np.zeros((groups, WIDTH), dtype=bool)
        super().__init__(matrices, tolerance, c, acting, shaking, record)
        self.values[self._failed.ravel()[: len(c)], :, 1:] = _FAILED
        self.gains: Floats = np.ones(self.values.shape)

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        slopes = super().slopes(design, response, sample) * self.gains[design, response, sample][:, None]
        return np.where(self._failed.ravel()[design, None] | ~np.isfinite(slopes), 0.0, slopes)

    def _run(self, group: int, *lanes: Any) -> None:
        march = _HingedMarch(*lanes)
        march.advance(march.steps, self._tape[group], self._hinge_tape[group])
        self._failed[group] = march.failed

    def _adjoint(self, crests: tuple[Ints, int, Floats, Floats], by_log: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.hinged_backward import hinged_backward

        step, matrices = self._step, self._matrices
        given = *matrices.backward, *step.coupling(matrices.active), step.drive(matrices.dashpots).T.copy()
        room = packed(step.room(len(by_log))), np.zeros(len(step.tables[0]), dtype=np.int64)
        hinged_backward(*given, self._tape, self._hinge_tape, *crests, *room, by_log)


class HingedEngine(NonlinearEngine):
    """The nonlinear engine, with a law for each row of `structure.hinges`.

    A frame that yields can collapse, and its drifts then grow without bound. So that a search can still
    tell better from worse, one of the `limited` responses that is beyond COLLAPSED times its limit grows
    only with its logarithm. A case that does not converge reads thousands of limits, and has no slopes.
    """

    _march, _histories, _load = _HingedMarch, _HingedHistories, staticmethod(load_hinged_kernels)

    def __init__(
        self, hinges: Hinges, limited: Sequence[Response], structure: Structure, *others: Any, **named: Any
    ) -> None:
        if structure.hinges is None or len(structure.hinges) != len(hinges.laws):
            raise ValueError("the structure needs one row of `hinges` for each law")
        super().__init__(structure, *others, **named)
        self._hinges, self._intake = hinges, None  # no bound on the energy holds once the frame yields
        self._limits = {response.reading: response.limit for response in limited}

    def peaks(self, acting: Acting, responses: Sequence[Response], *cases: Any, **named: Any) -> Floats:
        peaks = super().peaks(acting, responses, *cases, **named)
        _tame(peaks, self._knees(responses))
        return peaks

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> NonlinearHistories:
        histories = cast(_HingedHistories, super().histories(acting, responses, record, samples))
        histories.gains = _tame(histories.values, self._knees(responses)[:, None])
        return histories

    def _step(self, h: float) -> TimeStep:
        if h not in self._steps:
            self._steps[h] = HingedStep(self._frame, self._alpha, h, self._hinges)
        return self._steps[h]

    def _knees(self, responses: Sequence[Response]) -> Floats:
        return COLLAPSED * np.array([self._limits.get(r.reading) or np.inf for r in responses])


def _tame(values: Floats, knees: Floats) -> Floats:
    """Bend the values beyond their knees, and return the slope of each by what it was."""
    over = np.maximum(np.abs(values) / knees, 1)
    values *= (1 + np.log(over)) / over
    return 1 / over
