"""Fewer terms for nearly the same law.

Each term costs time in every step. And a corner that lies between two of the thresholds on offer is fitted
as two corners, whose weighted mean is where it belongs.
"""

from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.hinges.law import Law
from fsopensees.dynamics.hinges.loops import Loops

_WORSE = 1.04  # the factor by which the misfit may grow
_UNSEEN = 0.003  # a further misfit, as a share of the force, that does not matter


def simplified(law: Law, loops: Loops) -> Law:
    """Merge the two neighbouring terms that it costs least to merge, as long as the misfit allows."""
    allowed = np.hypot(_WORSE * np.linalg.norm(loops.misfit(law)), _UNSEEN * loops.size)
    while True:
        plays = law.plays[np.argsort(law.plays[:, 1:].sum(axis=1))]
        bends = law.bends[np.lexsort(law.bends.T[1:])]
        law = replace(law, plays=plays, bends=bends)
        first_plays, first_bends = np.arange(len(plays) - 1), np.flatnonzero(np.diff(bends[:, 3]) == 0)
        if not len(first := np.append(first_plays, len(plays) + first_bends)):
            return law
        merged = replace(law, plays=_merged(plays, first_plays, 3), bends=_merged(bends, first_bends, 2))
        old, new = (loops.weights[:, None] * loops.terms(each) * each.weights for each in (law, merged))
        misfit = loops.weights * (loops.x - loops.q)[loops.points] - old.sum(axis=1)
        misfits = np.linalg.norm(misfit[:, None] + old[:, first] + old[:, first + 1] - new, axis=0)
        if misfits[best := misfits.argmin()] > allowed:
            return law
        if best < len(first_plays):
            law = replace(law, plays=_put(plays, best, merged.plays[best]))
        else:
            best -= len(first_plays)
            law = replace(law, bends=_put(bends, first_bends[best], merged.bends[best]))


def _merged(terms: Floats, first: Ints, thresholds_end: int) -> Floats:
    """Each of the `first` terms with the next. It is of the heavier one's kind."""
    one, other = terms[first], terms[first + 1]
    merged, weights = np.where(one[:, :1] > other[:, :1], one, other), one[:, :1] + other[:, :1]
    merged[:, :thresholds_end] = ((one * one[:, :1] + other * other[:, :1]) / weights)[:, :thresholds_end]
    merged[:, :1] = weights
    return merged


def _put(terms: Floats, first: int | np.integer, merged: Floats) -> Floats:
    return np.vstack([terms[:first], merged, terms[first + 2 :]])
