"""Noticing a step that has leapt.

An iteration can throw a joint without inertia so far that its springs break. That is an equilibrium too, so
the history would go on in silence with a hinge that never failed. Inertia keeps the masses from leaping,
and the members with them, so each node's step is held against theirs. A false alarm costs only time.
"""

import math
from array import array
from itertools import pairwise
from typing import Any

import numpy as np

from fsopensees.opensees.history.ground import Inertia

LEAP = 5.0  # a node's turn in a step over the most that any member has turned in one; likewise its travel
HARMLESS_TURN = 1e-3  # rad


class Leap(Exception):
    """The history cannot be trusted from some step on."""


class LeapWatch:
    def __init__(self, ops: Any, masses: list[Inertia], harmless_travel: float) -> None:
        self._ask, self._nodes = ops.nodeDisp, ops.getNodeTags()
        points = {node: (*ops.nodeCoord(node), 0.0, 0.0)[:3] for node in self._nodes}
        travels: dict[int, list[int]] = {}  # node: its column along each axis, or else its last again
        self._turns, self._width = list[int](), 0
        for node in self._nodes:
            columns = range(self._width, self._width + len(ops.nodeDisp(node)))
            axes = min(len(ops.nodeCoord(node)), len(columns))
            travels[node] = [columns[min(k, axes - 1)] for k in range(3)]
            self._turns += columns[axes:]
            self._width += len(columns)
        self._travels = np.unique(list(travels.values()))
        self._heavy = np.unique([travels[node] for mass in masses for node in mass])
        pairs = [pair for element in ops.getEleTags() for pair in pairwise(ops.eleNodes(element))]
        members = [(i, j) for i, j in pairs if points[i] != points[j]]
        self._ends = np.array([[travels[i], travels[j]] for i, j in members], dtype=int).reshape(-1, 2, 3)
        lengths = np.array([math.dist(points[i], points[j]) for i, j in members])
        # A short member, such as a rigid offset, would turn with the joint that leaps.
        self._arms = lengths.clip(lengths.mean() if members else 0.0)[:, None]
        self._most_turn, self._most_travel = HARMLESS_TURN, harmless_travel
        self._values = array("d")
        self.read()

    def read(self) -> None:
        for values in map(self._ask, self._nodes):
            self._values.fromlist(values)

    def check(self) -> None:
        """Raises `Leap` for any step since the last check."""
        steps = np.diff(np.array(self._values).reshape(-1, self._width), axis=0)
        del self._values[: -self._width]
        chords = abs(steps[:, self._ends[:, 1]] - steps[:, self._ends[:, 0]]) / self._arms
        self._most_turn = max(self._most_turn, LEAP * chords.max(initial=0))
        self._most_travel = max(self._most_travel, LEAP * abs(steps[:, self._heavy]).max(initial=0))
        turn, travel = (abs(steps[:, columns]).max(initial=0) for columns in (self._turns, self._travels))
        if turn > self._most_turn or travel > self._most_travel:
            raise Leap
