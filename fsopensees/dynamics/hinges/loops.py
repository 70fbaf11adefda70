"""What one hinge did in some histories, laid end to end for fitting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.hinges.law import Law, bent

_POINTS = 1200
_GONE = 0.01  # of the largest force


@dataclass(frozen=True, eq=False)
class Loops:
    """Forces count from the state after gravity."""

    x: Floats  # (samples,) the trial force
    q: Floats
    gravity: float  # the force from which they count
    partners: Floats  # (partners, samples), one sample earlier
    farthest: Floats  # (2, samples) that x had gone on each side, one sample earlier
    starts: Ints  # the first sample of each history
    points: Ints  # the samples to fit, evenly spaced along the loops
    weights: Floats  # of each point

    @classmethod
    def of(cls, histories: Sequence[tuple[Floats, Floats]], own: int, partners: Sequence[int]) -> "Loops":
        """Each history holds the forces, gravity's included, and plastic deformations, (hinges, samples)."""
        histories = [(q[:, :end], p[:, :end]) for q, p in histories for end in [unbroken(q[own])]]
        forces = [q[[own, *partners]] - q[[own, *partners], :1] for q, _ in histories]
        trials = [q[0] + p[own] for q, (_, p) in zip(forces, histories, strict=True)]
        x, q = np.concatenate(trials), np.concatenate([q[0] for q in forces])
        starts = np.cumsum([0, *map(len, trials[:-1])])
        # The law takes no notice of time, so the quiet end of a record should weigh next to nothing.
        steps = sum(np.abs(np.diff(values, prepend=0)) / (np.ptp(values) or 1) for values in (x, q))
        steps = np.where(np.isin(np.arange(len(x)), starts), 0, steps)
        path = np.cumsum(steps)
        marks = np.searchsorted(path, (np.arange(_POINTS) + 0.5) / _POINTS * path[-1])
        points, counts = np.unique(marks, return_counts=True)
        return cls(
            x=x,
            q=q,
            gravity=float(histories[0][0][own, 0]),
            partners=np.hstack([earlier(q[1:]) for q in forces]),
            farthest=np.hstack([earlier(farthest(x)) for x in trials]),
            starts=starts.astype(np.int64),
            points=points.astype(np.int64),
            weights=np.sqrt(counts / _POINTS),
        )

    def terms(self, law: Law) -> Floats:
        """The value of each play and then each bend, without its weight, as (points, terms)."""
        from fsopensees.dynamics.hinges.playing import follow_plays

        at, strength = self.points, law.strength(self.partners, self.farthest)
        plays = np.zeros((len(at), len(law.plays)))
        follow_plays(np.ascontiguousarray(law.plays), self.x, strength, self.starts, at, plays)
        return np.hstack([plays, bent(law.bends, self.x[at], self.farthest[:, at], strength[:, at]).T])

    def misfit(self, law: Law) -> Floats:
        """The law's force less the true one at each point. Its norm is the root of their mean square."""
        p = self.terms(law) @ law.weights
        return self.weights * (self.x[self.points] - p - self.q[self.points])

    @property
    def size(self) -> float:
        """The same norm of the force itself."""
        return float(np.linalg.norm(self.weights * self.q[self.points]))


def unbroken(force: Floats) -> int:
    """The number of samples until the force is gone for good. No law follows a hinge that has broken."""
    return int(np.flatnonzero(np.abs(force) >= _GONE * np.abs(force).max())[-1]) + 1


def farthest(x: Floats) -> Floats:
    """(2, samples): how far x, which starts at zero, has gone on each side."""
    return np.maximum.accumulate([x, -x], axis=1)


def earlier(values: Floats) -> Floats:
    """Each row, one sample late."""
    return np.hstack([np.zeros((len(values), 1)), values[:, :-1]])
