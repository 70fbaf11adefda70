"""Dampers that may fail at any moment: the one at which OpenSees runs a case, and what the others add."""

from collections.abc import Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence, by_record
from fsopensees.problem import Problem, Response, Trial, peaks_of
from fsopensees.problem.acting import ANY_MOMENT, START

_AT_ONCE = 32  # histories


def worst_moments(problem: Problem, c: Floats, trials: Sequence[Trial]) -> dict[Trial, int]:
    """For each history, the sample after which its failure gives the engine's largest ratio."""
    moments = dict.fromkeys(trials, START)
    for record, scenarios in by_record(_at_any_moment(problem, c, trials)).items():
        for first in range(0, len(scenarios), _AT_ONCE):
            some = scenarios[first : first + _AT_ONCE]
            histories = problem.analyser.histories(problem.acting(c, some), problem.responses, record)
            ratios = np.abs(histories.values) / problem.limits[record, :, None]
            response, sample = np.divmod(ratios.reshape(len(some), -1).argmax(axis=1), ratios.shape[2])
            worst = histories.moments(np.arange(len(some)), response, sample)
            moments |= {Trial(k, record): moment for k, moment in zip(some, worst.tolist(), strict=True)}
    return moments


def other_moments(problem: Problem, evidence: Evidence, responses: Sequence[Response]) -> dict[Trial, Floats]:
    """How much higher the engine finds each peak at its own worst moment than at the one that was run.

    Without that, a proof would cover one moment of each case, and only for the response that leads in it.
    """
    c, more = evidence.design.c, dict[Trial, Floats]()
    counts = np.array([response.kind != "residual" for response in responses])  # which the engine cannot tell
    for record, scenarios in by_record(_at_any_moment(problem, c, list(evidence.finished))).items():
        trials = [Trial(k, record) for k in scenarios]
        worst, run = (
            peaks_of(problem.analyser, acting, responses, [record])[:, 0]
            for acting in (problem.acting(c, scenarios), evidence.acting(problem, trials))
        )
        more |= dict(zip(trials, np.maximum(worst - run, 0) * counts, strict=True))
    return more


def _at_any_moment(problem: Problem, c: Floats, trials: Sequence[Trial]) -> list[Trial]:
    moments = problem.acting(c, [trial.scenario for trial in trials]).moments
    return [trial for trial, moment in zip(trials, moments, strict=True) if moment == ANY_MOMENT]
