"""The public face of the engine, for researchers with optimisers of their own."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from fsopensees.arrays import Floats, Matrix
from fsopensees.building.building import shaken
from fsopensees.building.frame import read_frame
from fsopensees.criteria import read_criteria
from fsopensees.dynamics.structure import Shaking
from fsopensees.errors import InputError
from fsopensees.optimize.cuts import Ratios
from fsopensees.problem import Problem, Trial, each
from fsopensees.problem.acting import ANY_MOMENT, START
from fsopensees.progress import Reporter
from fsopensees.study.request import Request
from fsopensees.surrogate.surrogate import Surrogate, naming
from fsopensees.verification.moments import worst_moments

if TYPE_CHECKING:
    from pandas import DataFrame

Moment = float | Literal["any"] | None


class Engine:
    """What `inspect` returns. Coefficients `c` are in the study's order. Dampers are linear by default."""

    def __init__(self, request: Request) -> None:
        self._request, self._frame = request, read_frame(request, Reporter())
        # No engine finds a residual drift.
        self._criteria = replace(read_criteria(request, self._frame), residual_limits=())

    @property
    def periods(self) -> Floats:
        return self._frame.modes.periods

    @property
    def dampers(self) -> tuple[str, ...]:
        return self._criteria.scenarios.names

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of what is limited: drifts, floor accelerations, damper forces and strokes, members."""
        return tuple(map(self._criteria.name, self._criteria.responses))

    @property
    def records(self) -> tuple[str, ...]:
        return tuple(shaking.name for shaking in self._surrogate.building.shakings)

    @property
    def scenarios(self) -> Floats:
        """The factor on each coefficient, (scenarios, dampers). The first scenario is the intact one."""
        return self._criteria.scenarios.factors()

    @property
    def matrices(self) -> Mapping[str, Matrix]:
        """M, C, K, L, T and H of M ü + (C + Tᵀ diag(c) T) u̇ + K u = L a(t), with the drifts H u."""
        s = self._frame.full
        named = {"M": s.mass, "C": s.damping, "K": s.stiffness, "L": s.load, "T": s.dampers, "H": s.drifts}
        return {name: matrix.copy() for name, matrix in named.items()}

    def history(
        self,
        c: ArrayLike,
        record: int | str = 0,
        scenario: int = 0,
        *,
        nonlinear: bool = False,
        moment: Moment = None,
    ) -> "DataFrame":
        """The drifts in time, a column for each. `attrs["moment"]` is when the dampers failed, or 0."""
        from pandas import DataFrame, Index

        installed, trial = self._coefficients(c), Trial(self._scenario(scenario), self._record(record))
        drifts, shaking = self._frame.study.drift_list, self._surrogate.building.shakings[trial.record]
        with self._problem(trial.record, nonlinear, moment) as problem:
            acting = problem.acting(installed, [trial.scenario])
            if acting.moments[0] == ANY_MOMENT:
                acting = acting.at(worst_moments(problem, installed, [trial])[trial])
            values = problem.analyser.histories(
                acting, each("drift", range(len(drifts))), trial.record
            ).values[0]
        times = Index(shaking.start + shaking.dt * np.arange(values.shape[1]), name="time")
        table = DataFrame(values.T, times, [drift.name for drift in drifts])
        table.attrs["moment"] = float(times[acting.moments[0]]) if acting.moments[0] else 0.0
        return table

    def peaks(
        self,
        c: ArrayLike,
        record: int | str = 0,
        scenario: int = 0,
        *,
        nonlinear: bool = False,
        moment: Moment = None,
    ) -> tuple[Floats, Floats]:
        """Each response's peak over its limit, and the gradients of those by c, (responses, dampers).

        With `nonlinear`, the dampers have the study's exponent. They fail at the `moment`, in seconds, or
        with "any" at each response's worst. Without one, they fail as the study says.
        """
        installed, index = self._coefficients(c), self._record(record)
        with self._problem(index, nonlinear, moment) as problem:
            ratios = Ratios(problem, installed, [self._scenario(scenario)], index)
            samples = ratios.size[0].argmax(axis=1)
            cuts = ratios.cuts(0 * samples, np.arange(len(samples)), samples)
        return cuts.values, cuts.slopes

    @cached_property
    def _nonlinear(self) -> Surrogate:
        return Surrogate.of(shaken(self._frame, self._request), self._criteria)

    @cached_property
    def _surrogate(self) -> Surrogate:
        return self._nonlinear.linearised()

    @contextmanager
    def _problem(self, record: int, nonlinear: bool, moment: Moment) -> Iterator[Problem]:
        if nonlinear and self._criteria.mixed:
            raise InputError(
                "the catalogue has several exponents; for nonlinear=True, give dampers.alpha and no table"
            )
        surrogate = self._nonlinear if nonlinear else self._surrogate
        problem = surrogate.problem
        if moment is not None:
            sample = _sample(moment, surrogate.building.shakings[record])
            problem = replace(problem, moments=np.full(len(problem.scenarios), sample))
        with naming(surrogate.building, surrogate.criteria):
            yield problem

    def _coefficients(self, c: ArrayLike) -> Floats:
        try:
            values = np.array(c, dtype=float)
        except (TypeError, ValueError):
            values = np.array([])
        if values.shape != (len(self.dampers),) or not ((values >= 0) & (values < np.inf)).all():
            raise InputError(f"c must hold {len(self.dampers)} coefficients, each zero or positive")
        return values

    def _record(self, record: int | str) -> int:
        if record in self.records:
            return self.records.index(str(record))
        if isinstance(record, str) or record not in range(len(self.records)):
            raise InputError(
                f"there is no record {record!r}; give an index, or one of {', '.join(self.records)}"
            )
        return int(record)

    def _scenario(self, scenario: int) -> int:
        if scenario not in range(len(self._criteria.scenarios)):
            raise InputError(
                f"there is no scenario {scenario!r}; give 0 to {len(self._criteria.scenarios) - 1}"
            )
        return int(scenario)


def _sample(moment: object, shaking: Shaking) -> int:
    """Times count from the start of the whole record, of which `trim` may have cut some."""
    if isinstance(moment, str) and moment == "any":
        return ANY_MOMENT
    end = shaking.start + shaking.dt * (len(shaking) - 1)
    if (
        isinstance(moment, bool)
        or not isinstance(moment, Real)
        or not 0 <= float(moment) <= end + shaking.dt / 4
    ):
        raise InputError(
            f'the moment is {moment!r}; give seconds from 0 to {end:g} for this record, or "any"'
        )
    return max(START, round((float(moment) - shaking.start) / shaking.dt))
