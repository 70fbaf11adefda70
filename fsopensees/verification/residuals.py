"""A residual drift is erratic: a small change of the design may double it. The rounds allow for that."""

from collections.abc import Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Problem
from fsopensees.verification.attempts import PASSED, Attempt

_AIM = 0.85  # of its limit
_NEAR = 0.5  # of its limit, from which a case that has not run may well be over it
_LESS_DRIFT = 0.85


def aims(problem: Problem, attempts: Sequence[Attempt], aim: float) -> Floats:
    """The share of each limit to design for, where `aim` suits a peak.

    The engine's guess at a residual may lead from miss to miss. Less yielding is the sure way down, so until
    a design passes, a story that has missed twice must drift less than in any of its misses.
    """
    residuals = problem.of_kind("residual")
    shares = np.where(residuals, _AIM, aim)
    if residuals.any() and all(attempt.ratio > PASSED for attempt in attempts):
        ratios, drifts = _ratios(attempts), problem.of_kind("drift")
        missed = ratios[:, residuals] > PASSED
        least = np.where(missed, ratios[:, drifts], np.inf).min(axis=0)
        shares[drifts] = np.minimum(aim, np.where(missed.sum(axis=0) > 1, _LESS_DRIFT * least, aim))
    return shares


def in_doubt(attempts: Sequence[Attempt]) -> bool:
    """Whether a residual has come so near its limit that only every case can tell if a design passes."""
    residuals = attempts[0].engine.problem.of_kind("residual")
    return bool((_ratios(attempts)[:, residuals] > _NEAR).any())


def _ratios(attempts: Sequence[Attempt]) -> Floats:
    """(attempts, responses), the largest that OpenSees found."""
    return np.array([attempt.found.by_response.max(axis=0) for attempt in attempts])
