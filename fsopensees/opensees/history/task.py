"""The child's work, from the model after gravity to the peaks."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees import library
from fsopensees.opensees.history import constraints, ground, installing, statics
from fsopensees.opensees.history.basic_gauges import BasicGauges
from fsopensees.opensees.history.gauges import Gauges
from fsopensees.opensees.history.job import Job, LoadCase, Outcome, Traces, failed
from fsopensees.opensees.history.sensor_gauges import SensorGauges
from fsopensees.opensees.history.stepping import Integration
from fsopensees.opensees.model import Loaded

MOST_STRETCH = 1e-3  # of penalty ties, as a share of the drifts; about its square is left once cancelled
FREE_SECONDS = 30.0  # the longest free vibration
FREE_SPELL = 2.0  # seconds between looks at whether it has died down
AT_REST = 0.02  # swing, as a share of the largest peak drift


class _Run(NamedTuple):
    stepper: Integration
    gauges: Gauges
    histories: list[Floats]


def analyse(loaded: Loaded, job: Job, case: LoadCase) -> Outcome:
    ops = library.load()
    basic = BasicGauges(ops, loaded) if case.basic else None
    try:
        outcome = _history(ops, loaded, job, case, basic)
    except AnalysisError as error:
        outcome = failed(job, str(error))
    return replace(outcome, basic=basic.traces() if basic else None)


def _history(ops: Any, loaded: Loaded, job: Job, case: LoadCase, basic: BasicGauges | None) -> Outcome:
    motion = job.grounds[case.ground]
    acceleration = case.scale * np.asarray(motion.acceleration, dtype=float)
    dt, steps, peak = float(motion.dt), len(acceleration) - 1, float(abs(acceleration).max())

    installing.prepare(ops, job)
    elements = installing.add_dampers(ops, loaded, job, case)
    installing.add_tangents(ops, job, case, elements, dt, peak)
    masses = [ground.inertia(ops, int(axis)) for axis in motion.axes]
    equations = constraints.choose(ops, loaded, job, masses, peak)
    free_steps = round(FREE_SECONDS / dt) if job.conditions.yielding else 0
    applied = ground.from_equilibrium(acceleration, free_steps)
    ground.shake(ops, masses, applied, dt)

    shaken = {int(axis): applied[: steps + 1, k] for k, axis in enumerate(motion.axes)}

    def run(equations: statics.Equations, basic: BasicGauges | None = None) -> _Run:
        noise = statics.settle(ops, equations)
        stepper = Integration(ops, job, equations, dt, peak, noise, motion.start)
        gauges = Gauges(ops, job, case, elements)
        sensors = SensorGauges(ops, motion.sensors)
        if basic:
            basic.read()
        _advance(stepper, steps, gauges, sensors, *[basic] if basic else [])
        histories = gauges.histories()
        return _Run(stepper, gauges, [*histories, sensors.histories(histories[2], shaken), sensors.gravity])

    stepper, gauges, histories = run(equations, basic)
    if equations.penalty and job.is_linear:
        ops.reset()  # a linear model remembers nothing, and settles under its gravity again
        histories = _without_stretch(histories, run(constraints.doubled(ops, equations)).histories)
    drifts, floors, force, velocity, stroke, sensed, gravity = histories
    for column, (_, axis) in enumerate(job.floors):
        floors[:, column] += shaken.get(axis, 0.0)
    residual = _residual(stepper, gauges, free_steps, abs(drifts).max(initial=0))
    if not all(np.isfinite(values).all() for values in (*histories, residual)):
        raise AnalysisError("OpenSees gave a response that is not a number; check the model's stability")
    if job.is_linear:
        installing.check_linear(job, force, velocity, peak)
    return Outcome(
        failure=None,
        drifts=abs(drifts).max(axis=0),
        accelerations=abs(floors).max(axis=0),
        force=abs(force).max(axis=0),
        velocity=abs(velocity).max(axis=0),
        stroke=abs(stroke).max(axis=0),
        residual=residual,
        traces=Traces(drifts, force, stroke) if case.traces else None,
        energy=((force[1:] + force[:-1]) / 2 * np.diff(stroke, axis=0)).sum(axis=0).clip(0),
        extremes=np.column_stack([sensed.max(axis=0), sensed.min(axis=0)]),
        gravity=gravity,
    )


def _advance(stepper: Integration, steps: int, *gauges: Gauges | SensorGauges | BasicGauges) -> None:
    for _ in range(steps):
        stepper.step()
        for each in gauges:
            each.read()


def _without_stretch(soft: list[Floats], stiff: list[Floats]) -> list[Floats]:
    """The response with rigid ties, from those with a penalty and with its double. Drifts come first."""
    if abs(stiff[0] - soft[0]).max(initial=0) > MOST_STRETCH * abs(stiff[0]).max(initial=0):
        raise AnalysisError(
            "the drifts depend on the penalty that holds the model's ties; soften any members of vast "
            "stiffness, or tie each node straight to one master"
        )
    return [2 * b - a for a, b in zip(soft, stiff, strict=True)]


def _residual(stepper: Integration, gauges: Gauges, free_steps: int, largest: float) -> Floats:
    """The middle of each drift's swing, over the later half of a free vibration that runs until it fades."""
    spell = max(1, round(FREE_SPELL / stepper.dt))
    residual, done = np.zeros(gauges.drifts().shape[1]), 0
    while done + spell <= free_steps:
        _advance(stepper, spell, gauges)
        done += spell
        late = gauges.drifts()[-max(spell, done // 2) :]
        residual = abs(late.max(axis=0) + late.min(axis=0)) / 2
        if np.ptp(late, axis=0).max(initial=0) <= AT_REST * largest:
            break
    return residual
