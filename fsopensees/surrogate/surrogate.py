"""The engine for a building under its criteria, with whatever hinges and scales it has learnt."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats, Ints, Matrix
from fsopensees.building.building import Building
from fsopensees.criteria import Criteria
from fsopensees.dynamics import basis
from fsopensees.dynamics.hinges.engine import HingedEngine
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.nonlinear import FinePeaks, NonlinearEngine
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.errors import AnalysisError
from fsopensees.problem import (
    Analyser,
    Demand,
    Design,
    Equipment,
    NotConverged,
    Problem,
    WeightedDamping,
    assess,
)
from fsopensees.problem.acting import ANY_MOMENT, NO_SCENARIO, START
from fsopensees.problem.design import linear_per_unit
from fsopensees.study.schema import Study
from fsopensees.surrogate.moved_mass import ByMassPosition
from fsopensees.surrogate.scaling import Scaled, Scales
from fsopensees.surrogate.strokes import InstalledStrokes


@dataclass(frozen=True)
class FittedHinges:
    laws: Hinges
    rows: Matrix  # (hinges, n) their forces while they are elastic
    relief: Floats  # (sensors, hinges) what their plastic deformation takes off each sensor


@dataclass(frozen=True)
class Surrogate:
    building: Building
    criteria: Criteria
    bases: Mapping[str, basis.Reduced]  # the building's, until a design or the hinges need larger ones
    fine: bool = False  # its peaks go into the schedule, so a nonlinear damper's own need a finer step
    hinges: FittedHinges | None = None  # None while the frame is taken as elastic
    scales: Scales | None = None

    @classmethod
    def of(cls, building: Building, criteria: Criteria, fine: bool = False) -> "Surrogate":
        return cls(building, criteria, building.bases, fine)

    @property
    def study(self) -> Study:
        return self.criteria.study

    @property
    def is_linear(self) -> bool:
        return self.criteria.linear and not (self.hinges or self.bases[""].structure.existing)

    @property
    def basis_error(self) -> float | None:
        """The largest that was measured, or None where every basis is exact."""
        return max((each.error for each in self.bases.values() if each.error is not None), default=None)

    @property
    def basis_size(self) -> int:
        return sum(each.structure.size for each in self.bases.values())

    @property
    def speed(self) -> float:
        """A damper's typical velocity."""
        return float(self.building.modes.omega[0]) * min(
            drift.limit or 0.0 for drift in self.study.drift_list
        )

    @cached_property
    def problem(self) -> Problem:
        """A nonlinear damper's bound is a generous guess, until a design shows how fast it moves."""
        building, criteria, scenarios = self.building, self.criteria, self.criteria.scenarios.list
        speeds = building.modes.omega[0] * np.array([drift.limit for drift in self.study.drift_list])
        guesses = linear_per_unit(np.array([[0.1 * speeds.min()], [10 * speeds.max()]]), criteria.alpha)
        return Problem(
            analyser=self.analyser(building.shakings),
            objective=WeightedDamping(criteria.weights),
            responses=criteria.responses,
            suites=building.loading.suites,
            factors=criteria.scenarios.factors(),
            lower=criteria.bounds.lower,
            upper=criteria.bounds.largest(guesses.min(axis=0)),
            levels=criteria.levels,
            failed=np.array([bool(scenario.failed) for scenario in scenarios]),
            scales=np.array([scenario.scale for scenario in scenarios]),
            moments=np.array([ANY_MOMENT if scenario.any_moment else START for scenario in scenarios]),
        )

    def analyser(self, shakings: Sequence[Shaking], fine: bool = False) -> Analyser:
        return self._analyser(shakings, fine, np.broadcast_to(self.criteria.alpha, len(self.study.locations)))

    def widened(self, alpha: Floats, devices: Ints) -> Problem:
        """With a dashpot for each of (rows, locations) exponents and numbers of devices, row after row.

        Its slopes at a design that fills only the first row say what any other sort of damper would do.
        """
        scenarios, none = self.criteria.scenarios, np.zeros(alpha.size)
        return replace(
            self.problem,
            analyser=self._analyser(self.building.shakings, False, alpha.ravel()),
            objective=WeightedDamping(none),
            factors=np.hstack([replace(scenarios, devices=tuple(row)).factors() for row in devices.tolist()]),
            lower=none,
            upper=none + np.inf,
        )

    def measure(self, alpha: Floats) -> Floats:
        """The factors that make coefficients of these exponents comparable."""
        speeds = np.full(len(alpha), self.speed)
        return linear_per_unit(speeds, alpha) if self.criteria.mixed else np.ones(len(alpha))

    def _analyser(self, shakings: Sequence[Shaking], fine: bool, alpha: Floats) -> Analyser:
        locations = len(self.study.locations)
        rows = len(alpha) // locations
        engines = {
            mass: self._engine(
                each.structure.repeated(rows) if rows > 1 else each.structure, shakings, fine, alpha
            )
            for mass, each in self.bases.items()
        }
        engine = ByMassPosition(engines, [s.mass for s in shakings]) if len(engines) > 1 else engines[""]
        if any(response.kind == "stroke" for response in self.criteria.responses):
            engine = InstalledStrokes(engine)
        if not self.scales:
            return engine
        return Scaled(
            engine, self.scales, self.measure(alpha)[:, None] * np.tile(np.eye(locations), (rows, 1))
        )

    def _engine(
        self, structure: Structure, shakings: Sequence[Shaking], fine: bool, alpha: Floats
    ) -> Analyser:
        if self.hinges:
            return HingedEngine(self.hinges.laws, self.criteria.responses, structure, shakings, alpha)
        if (alpha == 1).all() and not structure.existing:
            return LinearEngine(structure, shakings)
        engine = NonlinearEngine(structure, shakings, alpha)
        return FinePeaks(engine) if fine else engine

    def assess(self, c: Floats, dampers: bool = True) -> Demand:
        """Every case in the engine."""
        if self.study.dampers.maker and any(
            own and not model for own, model in zip(c, self.criteria.products, strict=True)
        ):
            raise RuntimeError("a design from a maker's catalogue needs its models; call `equipped` first")
        design = Design(c, self.criteria.alpha, self.criteria.equipment)
        finer = self.analyser(self.building.shakings, fine=True) if self.fine and not design.linear else None
        return assess(self.problem, design, dampers, finer)

    def equipped(self, equipment: Equipment | None) -> "Surrogate":
        """For designs with these models and numbers of devices."""
        return (
            self
            if equipment in (None, self.criteria.equipment)
            else self.under(self.criteria.equipped(equipment))
        )

    def under(self, criteria: Criteria) -> "Surrogate":
        return replace(self, criteria=criteria)

    def unscaled(self) -> "Surrogate":
        return replace(self, scales=None) if self.scales else self

    def without_guesses(self) -> "Surrogate":
        """It reads every residual drift as 0, so that no guess at one can pass for a finding."""
        return replace(self, scales=self.scales and replace(self.scales, guesses=False))

    def linearised(self) -> "Surrogate":
        """Linear dampers in the elastic frame."""
        return Surrogate(self.building, self.criteria.with_linear_dampers(), self.bases)

    def with_hinges(self, hinges: FittedHinges | None) -> "Surrogate":
        """Earlier hinges are replaced, and the scales that went with them are dropped."""
        new = replace(self, hinges=hinges, scales=None)
        return replace(
            new, bases={mass: basis.widened(new._full(mass), old) for mass, old in self.bases.items()}
        )

    def refined(self, demand: Demand) -> "Surrogate":
        """With the basis's error measured on a design's worst history, and a larger basis if it needs one."""
        if self.basis_error is None:
            return self
        scenario, record = demand.worst_trial
        acting, shaking = demand.acting([scenario]), self.building.shakings[record]
        c = acting.c[0] * demand.linear_per_unit
        before = acting.before[0] * demand.linear_per_unit if acting.moments[0] else None
        bases = {
            mass: old if old.error is None else basis.refined(self._full(mass), old, c, shaking, before)
            for mass, old in self.bases.items()
        }
        return replace(self, bases=bases)

    def _full(self, mass: str) -> Structure:
        frame = self.building.frame
        full, hinges = frame.structure(mass), self.hinges
        if hinges is None:
            return full
        return replace(
            full, hinges=hinges.rows, sensors=full.sensors and replace(full.sensors, plastic=hinges.relief)
        )


@contextmanager
def naming(building: Building, criteria: Criteria) -> Iterator[None]:
    """A step that does not converge inside is reported with the names of its case and its damper."""
    try:
        yield
    except NotConverged as error:
        scenarios = criteria.scenarios
        case = "a trial design" if error.scenario == NO_SCENARIO else scenarios.label(error.scenario)
        names = [f'damper "{name}"' for name in scenarios.names]
        names += [f"the damper in element {own.element}" for own in building.conditions.existing]
        shaking = building.shakings[error.record]
        raise AnalysisError(
            f"the force of {names[error.damper]} did not converge at {shaking.start + error.time:g} s of "
            f"{shaking.name} ({case}), so no result is given. Check the "
            "units of c_max and brace_stiffness, or raise substeps under [records]"
        ) from None
