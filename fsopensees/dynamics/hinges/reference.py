"""The hinges in plain NumPy, one case at a time: the twin against which their kernels are tested."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import root

from fsopensees.arrays import Floats
from fsopensees.dynamics.hinges.law import Hinges, bent, growing
from fsopensees.errors import AnalysisError


class PlainHinges:
    """A `balance` for `plain_history`, whose steps of length h it follows. `rows` is the structure's."""

    def __init__(self, hinges: Hinges, rows: Floats, h: float) -> None:
        self._hinges, self._rows, self._h = hinges, rows, h
        self._p, self._q, self._farthest = np.zeros(len(rows)), np.zeros(len(rows)), np.zeros((len(rows), 2))
        self._plays: list[Floats] = [np.zeros(len(law.plays)) for law in hinges.laws]

    def __call__(self, ending: Callable[[Floats], Floats]) -> Floats:
        def load(p: Floats) -> Floats:
            return self._rows.T @ (self._p + p + 2 / self._h * self._hinges.tangent_damping * (p - self._p))

        def trial(p: Floats) -> Floats:
            return self._rows @ ending(load(p)) - self._hinges.stiffness @ p + p

        def residual(p: Floats) -> Floats:
            return self._follow(trial(p))[0] - p

        p = self._p
        for _ in range(200):  # plain iteration brings the root near, wherever Powell's method stalls
            if (
                np.abs(residual(found := root(residual, p, tol=1e-12).x)).max()
                <= 1e-11 * np.abs(trial(p)).max()
            ):
                break
            p = p + residual(p)
        else:
            raise AnalysisError("the hinges did not converge")
        x, answer = trial(found), load(found)
        self._plays = self._follow(x)[1]
        self._p, self._q, self._farthest = found, x - found, np.maximum(self._farthest, np.outer(x, (1, -1)))
        return answer

    def _follow(self, x: Floats) -> tuple[Floats, list[Floats]]:
        """Each hinge's p and plays, if the step ends at x."""
        p, plays = np.zeros(len(x)), list[Floats]()
        for j, law in enumerate(self._hinges.laws):
            strength = law.strength(self._q[list(law.partners)], self._farthest[j])
            z = np.clip(
                self._plays[j], x[j] - strength[0] * law.plays[:, 1], x[j] + strength[1] * law.plays[:, 2]
            )
            bends = bent(law.bends, x[[j]], self._farthest[j, :, None], strength[:, None])
            p[j] = law.plays[:, 0] @ z + law.bends[:, 0] @ bends[:, 0]
            for k, growth in zip(law.partners, law.growth, strict=False):
                p[j] += growth @ growing(self._p[k], self._farthest[k])
            plays.append(z)
        return p, plays
