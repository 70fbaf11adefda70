"""Dampers that may fail at any moment: those at which OpenSees runs a case, and what the others add."""

from collections.abc import Sequence

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.evidence import Evidence, by_record
from fsopensees.problem import Problem, Response, Trial, peaks_of
from fsopensees.problem.acting import ANY_MOMENT, START

_AT_ONCE = 32  # histories
_MOST_CRESTS, _RIVAL = 2, 0.95  # whose moments are run, and the share of the highest that another must reach
_NEAR_THE_LIMIT = 0.85


def worst_moments(problem: Problem, c: Floats, trials: Sequence[Trial]) -> dict[Trial, int]:
    """For each history, the sample after which its failure gives the engine's largest ratio."""
    return {trial: moments[0] for trial, moments in likely_moments(problem, c, trials).items()}


def likely_moments(problem: Problem, c: Floats, trials: Sequence[Trial]) -> dict[Trial, list[int]]:
    """The engine's worst, and then those that could be worse in a frame that it follows only roughly.

    They are the start and that of the next highest crest, in a history that could reach a limit.
    """
    moments = {trial: [START] for trial in trials}
    for record, scenarios in by_record(_at_any_moment(problem, c, trials)).items():
        for first in range(0, len(scenarios), _AT_ONCE):
            some = scenarios[first : first + _AT_ONCE]
            histories = problem.analyser.histories(problem.acting(c, some), problem.responses, record)
            ratios = np.abs(histories.values) / problem.limits[record, :, None]
            for row, scenario in enumerate(some):
                response, sample = _crests(ratios[row])
                found = histories.moments(np.full(len(sample), row), response, sample).tolist()
                near = ratios[row].max() >= _NEAR_THE_LIMIT or problem.averaged.any()
                moments[Trial(scenario, record)] = [*dict.fromkeys([*found, START])] if near else found[:1]
    return moments


def _crests(ratios: Floats) -> tuple[Ints, Ints]:
    """The response and the sample of the highest few, among (responses, samples)."""
    beside = np.pad(ratios, ((0, 0), (1, 1)), constant_values=-1)
    crest = (ratios > beside[:, :-2]) & (ratios >= beside[:, 2:]) & (ratios >= _RIVAL * ratios.max())
    response, sample = np.nonzero(crest)
    highest = np.argsort(-ratios[crest], kind="stable")[:_MOST_CRESTS]
    return response[highest], sample[highest]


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
