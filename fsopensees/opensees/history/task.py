"""The child's work, from the model after gravity to the peaks."""

from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees import library
from fsopensees.opensees.history import constraints, ground, installing, statics
from fsopensees.opensees.history.gauges import Gauges
from fsopensees.opensees.history.job import Case, Job, Outcome, Traces, failed
from fsopensees.opensees.history.stepping import Stepper, is_linear
from fsopensees.opensees.model import Loaded

FREE_SECONDS = 30.0  # the longest free vibration
FREE_STRETCH = 2.0  # seconds between looks at whether it has died down
AT_REST = 0.02  # swing, as a share of the largest peak drift


def analyse(loaded: Loaded, job: Job, case: Case) -> Outcome:
    try:
        return _history(library.load(), loaded, job, case)
    except AnalysisError as error:
        return failed(job, str(error))


def _history(ops: Any, loaded: Loaded, job: Job, case: Case) -> Outcome:
    motion, conditions = job.grounds[case.ground], job.conditions
    acceleration = case.scale * np.asarray(motion.acceleration, dtype=float)
    dt, steps, peak = float(motion.dt), len(acceleration) - 1, float(abs(acceleration).max())

    installing.prepare(ops, job)
    elements = installing.add_dampers(ops, loaded, job, case)
    installing.add_tangents(ops, job, case, elements, dt, peak)
    masses = [ground.inertia(ops, int(axis)) for axis in motion.axes]
    equations = constraints.choose(ops, loaded, conditions, masses, peak)
    noise = statics.settle(ops, equations)

    gauges = Gauges(ops, job, case, elements)
    free_steps = round(FREE_SECONDS / dt) if conditions.yielding else 0
    applied = ground.from_equilibrium(acceleration, free_steps)
    ground.shake(ops, masses, applied, dt)
    stepper = Stepper(ops, job, equations, dt, peak, noise)
    for _ in range(steps):
        stepper.step()
        gauges.read()

    drifts, (force, velocity, stroke) = gauges.drifts(), gauges.dampers()
    floors = gauges.floors()
    for column, (_, axis) in enumerate(job.floors):
        floors[:, column] += applied[: steps + 1, np.equal(motion.axes, axis)].sum(axis=1)
    peaks = [abs(history).max(axis=0) for history in (drifts, floors, force, velocity, stroke)]
    if not np.isfinite(np.concatenate(peaks)).all():
        raise AnalysisError("OpenSees gave a response that is not a number; check the model's stability")
    if is_linear(job):
        installing.check_linear(job, force, velocity)
    residual = _residual(stepper, gauges, free_steps, peaks[0].max(initial=0))
    traces = Traces(drifts, force, stroke) if case.traces else None
    return Outcome(None, peaks[0], peaks[1], peaks[2], peaks[3], peaks[4], residual, traces=traces)


def _residual(stepper: Stepper, gauges: Gauges, free_steps: int, largest: float) -> Floats:
    """The middle of each drift's swing, over the later half of a free vibration that runs until it fades."""
    stretch = max(1, round(FREE_STRETCH / stepper.dt))
    residual, done = np.zeros(gauges.drifts().shape[1]), 0
    while done + stretch <= free_steps:
        for _ in range(stretch):
            stepper.step()
            gauges.read()
        done += stretch
        late = gauges.drifts()[-max(stretch, done // 2) :]
        residual = abs(late.max(axis=0) + late.min(axis=0)) / 2
        if np.ptp(late, axis=0).max(initial=0) <= AT_REST * largest:
            break
    return residual
