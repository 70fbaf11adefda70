"""One case in a process of its own."""

import math
import time
from dataclasses import replace

import numpy as np

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.history.fibres import with_whole_rows
from fsopensees.opensees.history.installing import with_bounded_tangents
from fsopensees.opensees.history.job import Job, LoadCase, Outcome, failed
from fsopensees.opensees.history.task import analyse
from fsopensees.opensees.replay import run_on_model


def run_case(job: Job, case: LoadCase) -> Outcome:
    """Whatever goes wrong in OpenSees is the outcome's `failure`. A case that makes no sense is raised."""
    check_case(job, case)
    start = time.perf_counter()
    ground = job.grounds[case.ground]
    job = replace(job, model=ground.model or job.model)
    alone = replace(job, grounds=(replace(ground, model=None),))
    try:
        order = job.name, with_whole_rows(with_bounded_tangents(job, case)), analyse, alone
        outcome = run_on_model(*order, replace(case, ground=0), False)
        if outcome is None:  # OpenSees cannot take back a step, so the history starts again
            outcome = run_on_model(*order, replace(case, ground=0), True)
        assert outcome is not None
    except (InputError, AnalysisError) as error:
        outcome = failed(job, str(error), crashed=True)
    return replace(outcome, seconds=time.perf_counter() - start)


def check_case(job: Job, case: LoadCase) -> None:
    if not 0 <= case.ground < len(job.grounds):
        raise InputError(f"a case asks for ground motion {case.ground}, but there are {len(job.grounds)}")
    ground = job.grounds[case.ground]
    shape = np.shape(ground.acceleration)
    if shape[1:] != (len(ground.axes),) or shape[0] < 2 or not 0 < ground.dt < math.inf:
        raise InputError(
            f"ground motion {case.ground} needs a positive dt, and two samples or more for each of its axes"
        )
    if not 0 <= case.moment < shape[0]:
        raise InputError(
            f"a case fails its dampers after sample {case.moment}, but the last is {shape[0] - 1}"
        )
    if not math.isfinite(case.scale) or not np.isfinite(ground.acceleration).all():
        raise InputError(f"ground motion {case.ground} or its scale is not finite; correct the record")
