"""Designs as a choice among a few levels at each location: rounding to them, and moving between them."""

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints

_MOST_PAIRS = 1500


def levels_for(size: Floats, count: int, up: bool) -> Floats:
    """Zero and `count` of the sizes: those that waste least when the rest are rounded to them."""
    levels = np.unique(np.append(size, 0))
    while len(levels) - 1 > count:
        trials = [np.delete(levels, k) for k in range(1, len(levels) - up)]
        levels = min(trials, key=lambda trial: np.abs(trial[rounded(size, trial, up)] - size).sum())
    return levels


def rounded(size: Floats, levels: Floats, up: bool) -> Ints:
    """The level at or above each size, as far as there is one, or else the nearest."""
    if up:
        return np.minimum(np.searchsorted(levels, size), len(levels) - 1)
    return np.abs(size[:, None] - levels).argmin(axis=1)


def neighbours(choice: Ints, levels: int, free: Bools, leader: Ints, random: np.random.Generator) -> Ints:
    """Every change of one location, and changes of two by one level each, sampled if they are too many.

    A group changes as one location, its leader.
    """
    free = free & (leader == np.arange(len(leader)))
    location, level = np.nonzero(free[:, None] & (np.arange(levels) != choice[:, None]))
    adjacent = np.flatnonzero(np.abs(level - choice[location]) == 1)
    pairs = adjacent[np.array(np.triu_indices(len(adjacent), 1))]
    pairs = pairs[:, random.permutation(pairs.shape[1])[:_MOST_PAIRS]]
    changes = np.hstack([np.tile(np.arange(len(level)), (2, 1)), pairs])
    choices = np.tile(choice, (changes.shape[1], 1))
    for change in changes:
        choices[np.arange(len(choices)), location[change]] = level[change]
    return choices[:, leader]
