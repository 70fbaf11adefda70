"""Fit and scale the engine to what OpenSees found, and measure how far it was off."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence, by_record, measured, ratio_of
from fsopensees.opensees.history import Outcome
from fsopensees.problem import Acting, Problem, Response, Trial, each, peaks_of
from fsopensees.surrogate.hinges import hinged
from fsopensees.surrogate.scaling import Scales, stand_ins
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts

_MOST_FITS, _MOST_FITTED = 3, 8  # designs after which the hinges are fitted again, and histories in one fit
_GOOD_FIT = 0.02
_MOST_FROM_A_DESIGN = 60
_LARGEST_SCALE = 4.0
_AFTER_FAILURE = 1.15
# Shares of its limit. A residual drift passes through 0, where its logarithm would swamp the others.
_LEAST_RESIDUAL, _LEAST_IN_A_MEAN = 0.2, 0.02
_SLACK, _SLACK_BEYOND = 0.01, 100.0


class Miss(NamedTuple):
    """The engine's largest error in the peak drifts of a history, as a share of its largest drift."""

    plain: float
    scaled: float


def misses(surrogate: Surrogate, evidence: Evidence, finished: Sequence[Trial]) -> dict[Trial, Miss]:
    """They say most if the engine has not learnt from these histories."""
    surrogate = surrogate.equipped(evidence.design.equipment)
    problem, plain = surrogate.problem, surrogate.unscaled().problem
    drifts = [response for response in problem.responses if response.kind == "drift"]
    found: dict[Trial, Miss] = {}
    for record, scenarios in by_record(finished).items():
        trials = [Trial(k, record) for k in scenarios]
        acting = evidence.acting(problem, trials)
        true = np.array([measured(evidence.outcomes[trial], drifts) for trial in trials])
        errors = (
            np.abs(peaks_of(analyser, acting, drifts, [record])[:, 0] - true).max(axis=1) / true.max(axis=1)
            for analyser in (plain.analyser, problem.analyser)
        )
        found |= {trial: Miss(*pair) for trial, *pair in zip(trials, *errors, strict=True)}
    return found


def telling(problem: Problem, evidence: Evidence) -> list[Trial]:
    """The few histories of a design to fit hinges to: the highest, and those that were chosen first."""
    return list(dict.fromkeys([*_highest(problem, evidence)[:2], *evidence.outcomes]))[:4]


def fitted(surrogate: Surrogate, parts: YieldingParts | None, designs: Sequence[Evidence]) -> Surrogate:
    """With hinges that follow the histories of these designs, above all of the last ones."""
    seen = [each.outcomes[trial].basic for each in designs for trial in telling(surrogate.problem, each)]
    return hinged(surrogate, parts, seen[-_MOST_FITTED:]) if parts else surrogate


def taught(
    surrogate: Surrogate, parts: YieldingParts | None, bare: Evidence, designs: Sequence[Evidence]
) -> Surrogate:
    """Before a first design: from the building without dampers, and from any designs that are known."""
    if not designs:
        return fitted(surrogate, parts, [bare])
    return scaled(_with_bare(surrogate, parts, bare, designs), designs)


def _with_bare(
    surrogate: Surrogate, parts: YieldingParts | None, bare: Evidence, designs: Sequence[Evidence]
) -> Surrogate:
    return fitted(surrogate, parts, [bare.only(telling(surrogate.problem, bare)[:1]), *designs])


def refitted(
    surrogate: Surrogate, parts: YieldingParts | None, bare: Evidence, designs: Sequence[Evidence]
) -> Surrogate:
    """With new hinges, if the old ones follow the last design poorly and the new ones do better."""
    if not parts or len(designs) > _MOST_FITS or (before := _misfit(surrogate, designs[-1])) <= _GOOD_FIT:
        return surrogate
    new = _with_bare(surrogate, parts, bare, designs)
    return new if _misfit(new, designs[-1]) <= before else surrogate


def _misfit(surrogate: Surrogate, evidence: Evidence) -> float:
    """Infinite where a history did not finish, which the hinges did not foresee."""
    if evidence.unfinished:
        return np.inf
    found = misses(surrogate.unscaled(), evidence, _highest(surrogate.problem, evidence))
    return max(miss.plain for miss in found.values())


def scaled(surrogate: Surrogate, designs: Sequence[Evidence]) -> Surrogate:
    """Its peaks go through those that OpenSees found for the last design, and near those of the others."""
    plain = surrogate.unscaled()
    problem = plain.problem
    places = range(len(problem.lower))
    responses = [
        *(response for response in problem.responses if response.kind != "force"),
        *(response for kind in ("force", "velocity", "stroke") for response in each(kind, places)),
    ]
    runs = [(k, trial) for k, evidence in enumerate(designs) for trial in _highest(problem, evidence)]
    engines = {each.design.equipment: plain.equipped(each.design.equipment) for each in designs}
    alike = np.array([list(engines).index(designs[k].design.equipment) for k, _ in runs])
    problems = [engine.problem for engine in engines.values()]
    acting = Acting.joined(
        [designs[k].acting(problems[j], [trial]) for j, (k, trial) in zip(alike, runs, strict=True)]
    )
    records, ours = np.array([trial.record for _, trial in runs]), np.empty((len(runs), len(responses)))
    for j, record in np.unique([alike, records], axis=1).T.tolist():
        under = (alike == j) & (records == record)
        ours[under] = peaks_of(problems[j].analyser, acting[under], stand_ins(responses), [record])[:, 0]
    logs, slack, of_peaks = np.empty(ours.shape), np.empty(len(runs)), problem.without("residual")
    for row, (k, trial) in enumerate(runs):
        outcome = designs[k].outcomes[trial]
        logs[row] = _logs(problem.limits[trial.record], outcome, responses, ours[row])
        slack[row] = _slack(ratio_of(of_peaks, trial, outcome)) * (k < len(designs) - 1)
    measures = [plain.measure(designs[k].design.exponents) for k, _ in runs]
    acting = replace(acting, c=acting.c * np.array(measures))
    return replace(plain, scales=Scales.through(acting, records, responses, logs, slack))


def _highest(problem: Problem, evidence: Evidence) -> list[Trial]:
    ratios = {trial: ratio_of(problem, trial, outcome) for trial, outcome in evidence.outcomes.items()}
    return sorted(ratios, key=lambda trial: -ratios[trial])[:_MOST_FROM_A_DESIGN]


def _slack(ratio: float) -> float:
    """An earlier history far over its limit says little of the error in a design that meets it."""
    return _SLACK + (_SLACK_BEYOND * np.log(ratio) ** 2 if 1 < ratio < np.inf else 0)


def _logs(limits: Floats, outcome: Outcome, responses: Sequence[Response], ours: Floats) -> Floats:
    """A history that did not finish counts as one that is over its drift limit, so the search leaves it."""
    true = measured(outcome, responses)
    residuals = np.array([response.kind == "residual" for response in responses])
    least = residuals * [r.limit * (_LEAST_IN_A_MEAN if r.averaged else _LEAST_RESIDUAL) for r in responses]
    if outcome.failure:
        drifts = np.array([response.kind == "drift" for response in responses])
        ratio = (ours[drifts] / limits[: drifts.sum()]).max()
        true = ours * np.where(drifts, _AFTER_FAILURE / min(ratio, 1), 1)
        true = np.where(residuals, [response.limit for response in responses], true)
    true = np.maximum(true, least)
    share = np.divide(true, ours, out=np.ones_like(ours), where=(true > 0) & (ours > 0))
    return np.log(np.where(residuals, share, np.clip(share, 1 / _LARGEST_SCALE, _LARGEST_SCALE)))
