"""What the hinges add to the matrices of a time step: (10) in docs/theory-nonlinear.md."""

import numpy as np
from numpy import ascontiguousarray as contiguous

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.hinges.law import Hinges
from fsopensees.dynamics.nonlinear.frame import FreeFrame
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import MEMORY, MOST_PLAYS, PARTNERS, SPAN, TERM, TRAIT
from fsopensees.dynamics.nonlinear.step import TimeStep


class HingedStep(TimeStep):
    """The unknown of a hinge is d = γ Δp, where γ = 1 + 2 κ / h brings in the damping that it sheds."""

    def __init__(self, frame: FreeFrame, alpha: Floats, h: float, hinges: Hinges) -> None:
        super().__init__(frame, alpha, h)
        gamma, rows = 1 + 2 / h * hinges.tangent_damping[:, None], frame.hinges
        self.tables = hinge_tables(hinges, gamma[:, 0])
        moved = rows @ self.flexibility
        self._pull, self._spread = rows @ self.push.T, contiguous(np.hstack([moved, rows / gamma]))
        self._mutual = contiguous(moved @ rows.T - (hinges.stiffness.toarray() - np.eye(len(rows))) / gamma)

    def coupling(self, active: Ints) -> tuple[Floats | Ints, ...]:
        """What both kernels take."""
        return *self.tables, contiguous(self._pull[:, active]), self._mutual, self._spread

    def drive(self, dashpots: Ints) -> Floats:
        return np.hstack([self._pull[:, dashpots], self.frame.hinges])

    def layout(self, dashpots: int) -> tuple[int, int, int]:
        n, hinges = len(self.momentum), (MEMORY + 4) * len(self._mutual) + len(self.tables[2])
        return 3 * n + dashpots, 5 * (n + dashpots) + 1 + hinges, self.room(dashpots)

    def room(self, dashpots: int) -> int:
        """Enough vectors for either kernel to work in."""
        count, terms = len(self._mutual), len(self.tables[2])
        return 6 * len(self.momentum) + 2 * terms + (count + dashpots + 26) * (count + 2 * dashpots + 1)


def hinge_tables(hinges: Hinges, gamma: Floats) -> tuple[Ints, Floats, Floats]:
    """Spans, traits and terms.

    A span holds where a hinge's plays, positive bends and negative bends begin among the terms, where
    they end, and its partners. Its traits are γ, the onset, the loss, and each partner's gains and growth.
    """
    count = len(hinges.laws)
    spans, traits, terms = (
        np.full((count, SPAN), -1, dtype=np.int64),
        np.zeros((count, TRAIT)),
        list[Floats](),
    )
    for j, law in enumerate(hinges.laws):
        # The kernels check no bounds.
        if (
            len(law.plays) > MOST_PLAYS
            or len(law.partners) > PARTNERS
            or not set(law.partners) <= {*range(count)}
        ):
            raise ValueError(f"hinge {j} has too many plays or partners, or a partner that is no hinge")
        parts = law.plays, law.bends[law.bends[:, 3] > 0, :TERM], law.bends[law.bends[:, 3] < 0, :TERM]
        spans[j, :4] = np.cumsum([spans[j - 1, 3] if j else 0, *map(len, parts)])
        spans[j, 4 : 4 + len(law.partners)] = law.partners
        traits[j, :3], by_partner = (gamma[j], law.onset, law.loss), traits[j, 3:].reshape(PARTNERS, -1)
        by_partner[: len(law.gains), :2], by_partner[: len(law.growth), 2:] = law.gains, law.growth
        terms += parts
    return spans, traits, contiguous(np.vstack([np.zeros((0, TERM)), *terms]))
