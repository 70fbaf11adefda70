"""The analyser for a frame that yields."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, cast

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.hinges.step import HingedStep
from fsopensees.dynamics.nonlinear.cases import Coefficients, Lanes
from fsopensees.dynamics.nonlinear.engine import NonlinearEngine
from fsopensees.dynamics.nonlinear.histories import NonlinearHistories
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import MEMORY
from fsopensees.dynamics.nonlinear.kernels.packing import WIDTH, packed
from fsopensees.dynamics.nonlinear.march import NO_TAPE, March
from fsopensees.dynamics.nonlinear.step import StepMatrices, TimeStep
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem import Acting, Histories, Response

COLLAPSED = 20.0  # limits, beyond which a response grows only with its logarithm
_FAILED = 1e100  # every response of a case that does not converge, before that is applied


def load_hinged_kernels(notice: Callable[[str], None]) -> None:
    from fsopensees.dynamics.nonlinear.kernels import hinged_backward, hinged_forward

    once = cache(lambda text: notice(text))
    hinged_forward.hinged_forward.load(once)
    hinged_backward.hinged_backward.load(once)


class _HingedMarch(March):
    """A lane that does not converge is left at rest, marked as `failed`, and reads _FAILED throughout."""

    hinge_tape = NO_TAPE

    def _take(self, stop: int, fresh: bool, states: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.hinged_forward import hinged_forward

        step, active, lanes = cast(HingedStep, self.matrices.step), self.matrices.active, self.lanes
        on_hinges = self.matrices.readings.on_hinges
        drive = np.ascontiguousarray(step.drive(active)), on_hinges if on_hinges.any() else on_hinges[:0]
        given = *self.matrices.forward, *step.coupling(active), *drive
        kept = [(each, each.copy()) for each in (self._state[: self.size], self._gauges)]
        listed = np.zeros(len(step.tables[0]), dtype=np.int64)
        while not self.failed.all():
            if hinged_forward(*given, *self._case(stop, fresh, states), self.hinge_tape, listed) == stop:
                break
            worst = np.where(self.failed, -1, np.nan_to_num(self._state[0], nan=np.inf)).argmax()
            names = np.array([lanes.designs, lanes.records, lanes.firsts, *lanes.laws[:, 3]])
            self.failed |= (names == names[:, [worst]]).all(axis=0)
            self.ground[:, :, self.failed], self._state[...], fresh = 0, 0, True
            for each, was in kept:
                each[...] = np.where(self.failed, 0, was)
        self.failed |= ~np.isfinite(self.later).all(axis=1)
        if self.failed.any():
            self._gauges[0][:, self.failed], self._gauges[-1][:, self.failed] = _FAILED, -_FAILED
            self.tape[1:, 2 * len(active) :, self.failed], states[..., self.failed] = _FAILED, 0


class _HingedHistories(NonlinearHistories):
    def __init__(
        self,
        matrices: StepMatrices,
        tolerance: float,
        c: Coefficients,
        columns: Ints,
        acting: Acting,
        shaking: Shaking,
        record: int,
    ) -> None:
        self._step, groups = cast(HingedStep, matrices.step), -(-len(acting) // WIDTH)
        self._hinge_tape = packed(groups, len(shaking), MEMORY * len(self._step.tables[0]))
        self._failed = np.zeros((groups, WIDTH), dtype=bool)
        super().__init__(matrices, tolerance, c, columns, acting, shaking, record)

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        slopes = super().slopes(design, response, sample)
        return np.where(self._failed.ravel()[design, None] | ~np.isfinite(slopes), 0.0, slopes)

    def _march(self, group: int, tolerance: float, lanes: Lanes) -> March:
        march = _HingedMarch(self._matrices, tolerance, lanes, self._tape[group])
        march.hinge_tape, march.failed = self._hinge_tape[group], self._failed[group]
        return march

    def _adjoint(self, crests: tuple[Ints, int, Floats, Floats], by_log: Floats) -> None:
        from fsopensees.dynamics.nonlinear.kernels.hinged_backward import hinged_backward

        step, matrices = self._step, self._matrices
        given = *matrices.backward, *step.coupling(matrices.active), step.drive(matrices.dashpots).T.copy()
        room = packed(step.room(len(matrices.dashpots))), np.zeros(len(step.tables[0]), dtype=np.int64)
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

    def worst(
        self, acting: Acting, responses: Sequence[Response], *cases: Any, **named: Any
    ) -> tuple[Floats, Ints]:
        peaks, moments = super().worst(acting, responses, *cases, **named)
        _tame(peaks, self._knees(responses))
        return peaks, moments

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        return _Tamed(super().histories(acting, responses, record, samples), self._knees(responses))

    def _step(self, h: float) -> TimeStep:
        if h not in self._steps:
            self._steps[h] = HingedStep(self._frame, self._alpha, h, self._hinges)
        return self._steps[h]

    def _knees(self, responses: Sequence[Response]) -> Floats:
        return COLLAPSED * np.array([self._limits.get(r.reading) or np.inf for r in responses])


class _Tamed:
    def __init__(self, plain: Histories, knees: Floats) -> None:
        self._plain, self.values, self.moments = plain, plain.values, plain.moments
        self._gains = _tame(self.values, knees[:, None])

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        return self._plain.slopes(design, response, sample) * self._gains[design, response, sample][:, None]


def _tame(values: Floats, knees: Floats) -> Floats:
    """Bend the values beyond their knees, and return the slope of each by what it was."""
    over = np.maximum(np.abs(values) / knees, 1)
    values *= (1 + np.log(over)) / over
    return 1 / over
