"""The force and stroke of the most loaded damper, in the case that sets its force in the schedule."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.findings.schema import Loop
from fsopensees.problem import Response, each
from fsopensees.verification.instants import moments_of
from fsopensees.verification.verifiers import Verdict

_SAMPLES = 4000


def loop(verdict: Verdict) -> Loop | None:
    demand, surrogate = verdict.damped.demand, verdict.proposal.surrogate
    if not (hardest := demand.most_loaded):
        return None
    [(damper, trial)], problem = hardest.items(), surrogate.unscaled().problem
    shaking = surrogate.building.shakings[trial.record]
    if traces := verdict.traces(trial):
        moment, force, stroke = (
            verdict.kept.moments.get(trial, 0),
            traces.force.T[damper],
            traces.stroke.T[damper],
        )
    else:
        (moment,) = moments_of(problem, demand.c, [(trial, Response("force", damper))])
        responses, acting = (
            each("force", [damper]) + each("stroke", [damper]),
            demand.acting([trial.scenario]),
        )
        force, stroke = problem.analyser.histories(acting.at(moment), responses, trial.record).values[0]
    stride = -(-len(force) // _SAMPLES)

    def thinned(series: Floats) -> tuple[float, ...]:
        """The sample of the peak force stays."""
        return tuple(float(f"{x:.6g}") for x in series[np.abs(force).argmax() % stride :: stride].tolist())

    return Loop(
        damper=damper,
        scenario=trial.scenario,
        record=trial.record,
        moment=shaking.start + moment * shaking.dt if moment else None,
        source="opensees" if traces else "engine",
        force=thinned(force),
        stroke=thinned(stroke),
    )
