"""The child's work, from the model after gravity to the peaks."""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees import library
from fsopensees.opensees.history import constraints, ground, installing, resting, statics
from fsopensees.opensees.history.basic_gauges import BasicGauges
from fsopensees.opensees.history.gauges import Gauges, Sway
from fsopensees.opensees.history.job import Job, LoadCase, Outcome, Traces, failed
from fsopensees.opensees.history.leaps import Leap, LeapWatch
from fsopensees.opensees.history.sensor_gauges import SensorGauges, at_extremes
from fsopensees.opensees.history.stepping import Gauge, Integration
from fsopensees.opensees.history.work_gauges import WorkGauges
from fsopensees.opensees.model import Recipe

MOST_STRETCH = 1e-3  # of penalty ties, as a share of the drifts; about its square is left once cancelled
HARMLESS = 1e-5  # a want of equilibrium, over the distance that the peak acceleration covers in a step
SPELL = 20  # steps between looks at how large the response has grown


class _Run(NamedTuple):
    stepper: Integration
    sway: Sway
    histories: list[Floats]


def analyse(recipe: Recipe, job: Job, case: LoadCase, careful: bool) -> Outcome | None:
    """None if a step may have leapt, which a `careful` history does not."""
    ops = library.load()
    basic = BasicGauges(ops, recipe) if case.basic else None
    try:
        outcome = _history(ops, recipe, job, case, basic, careful)
    except Leap:
        return None
    except AnalysisError as error:
        outcome = failed(job, str(error))
    return replace(outcome, basic=basic.traces() if basic else None)


def _history(
    ops: Any, recipe: Recipe, job: Job, case: LoadCase, basic: BasicGauges | None, careful: bool
) -> Outcome:
    motion = job.grounds[case.ground]
    acceleration = case.scale * np.asarray(motion.acceleration, dtype=float)
    dt, steps, peak = float(motion.dt), len(acceleration) - 1, float(abs(acceleration).max())
    reach = peak * dt**2

    installing.prepare(ops, job)
    work = WorkGauges(ops) if case.work else None
    export = installing.Export(ops, recipe, job, case.at_start)
    elements = export.elements
    installing.add_own_tangents(ops, job, dt, peak)
    masses = [ground.inertia(ops, int(axis)) for axis in motion.axes]
    equations = constraints.choose(ops, recipe, job, masses, peak)
    rests = bool(case.residual and job.conditions.yielding)
    applied = ground.from_equilibrium(acceleration, resting.most_steps(dt) if rests else 0)
    patterns = ground.shake(ops, masses, applied, dt)

    shaken = {int(axis): applied[: steps + 1, k] for k, axis in enumerate(motion.axes)}

    def run(equations: statics.Equations, *extra: Gauge) -> _Run:
        noise = statics.settle(ops, equations, HARMLESS * reach if job.conditions.yielding else 0.0)
        installing.tune_tangents(ops, job, case.at_start, elements, dt, peak)
        watch = LeapWatch(ops, masses, reach) if job.conditions.yielding and not careful else None
        stepper = Integration(ops, job, equations, dt, peak, noise, motion.start, watch)
        sway, gauges = Sway(ops, job), Gauges(ops, job, case, elements)
        sensors = SensorGauges(ops, motion.sensors)
        for gauge in extra:
            gauge.read()
        for done, until in pairwise(sorted({*range(0, steps, SPELL), case.moment, steps})):
            stepper.advance(until - done, sway, gauges, sensors, *extra)
            stepper.suit(sway.since(done))
            if until == case.moment:
                export.fail(case.changing_to(case.remaining))
                installing.tune_tangents(ops, job, case.remaining, elements, dt, peak)
                stepper.begin()  # its factors are those of the dampers as they were
        histories = [sway.since(0), *gauges.histories()]
        return _Run(stepper, sway, [*histories, sensors.histories(histories[2], shaken), sensors.gravity])

    if work:
        work.follow(recipe, masses, applied[: steps + 1], dt)
    stepper, sway, histories = run(equations, *(gauge for gauge in (basic, work) if gauge))
    if equations.penalty and job.is_linear:
        ops.reset()  # a linear model remembers nothing, and settles under its gravity again
        if case.moment:
            export.fail(case.changing_to(case.before))
        histories = _without_stretch(histories, run(constraints.doubled(ops, equations)).histories)
    drifts, floors, force, velocity, stroke, sensed, gravity = histories
    for column, (_, axis) in enumerate(job.floors):
        floors[:, column] += shaken.get(axis, 0.0)
    residual: Floats = np.zeros(len(job.drifts))
    if rests:
        residual = resting.residual(ops, stepper, sway, list(elements.values()), patterns)
    if not all(np.isfinite(values).all() for values in (*histories, residual)):
        raise AnalysisError("OpenSees gave a response that is not a number; check the model's stability")
    if job.is_linear:
        for rows, _ in case.stretches():
            installing.check_linear(job, force[rows], velocity[rows], peak)
    return Outcome(
        failure=None,
        drifts=abs(drifts).max(axis=0),
        accelerations=abs(floors).max(axis=0),
        force=abs(force).max(axis=0),
        velocity=abs(velocity).max(axis=0),
        stroke=abs(stroke).max(axis=0),
        residual=residual,
        traces=Traces(drifts, force, stroke, velocity) if case.traces else None,
        energy=((force[1:] + force[:-1]) / 2 * np.diff(stroke, axis=0)).sum(axis=0).clip(0),
        extremes=np.column_stack([sensed.max(axis=0), sensed.min(axis=0)]),
        gravity=gravity,
        beside=at_extremes(motion.sensors, sensed),
        work=work.found() if work else None,
    )


def _without_stretch(soft: list[Floats], stiff: list[Floats]) -> list[Floats]:
    """The response with rigid ties, from those with a penalty and with its double. Drifts come first."""
    if abs(stiff[0] - soft[0]).max(initial=0) > MOST_STRETCH * abs(stiff[0]).max(initial=0):
        raise AnalysisError(
            "the drifts depend on the penalty that holds the model's ties; soften any members of vast "
            "stiffness, or tie each node straight to one master"
        )
    return [2 * b - a for a, b in zip(soft, stiff, strict=True)]
