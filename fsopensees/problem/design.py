"""The dampers to install."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats


@dataclass(frozen=True)
class Design:
    """Each damper's force is c sign(v) |v|^alpha."""

    c: Floats
    linear: Floats  # the engine's coefficient for a unit of each: 1, unless the dampers are nonlinear
    alpha: float = 1.0

    @classmethod
    def of(cls, c: Floats) -> "Design":
        return cls(c, np.ones(len(c)))
