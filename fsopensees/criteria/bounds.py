"""The coefficients that a study allows at each location."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.study.schema import Study

_SAME_SIZE = 1.004


@dataclass(frozen=True)
class Bounds:
    fixed: Bools
    lower: Floats  # the fixed size, or 0
    c_max: Floats  # on the linear equivalent; infinite where a catalogue alone limits the size
    listed: Floats | None  # (locations, sizes) a catalogue's sizes, for the most devices at a location

    @classmethod
    def of(cls, study: Study, most: Floats) -> "Bounds":
        """A c_max that says "no limit" is lowered to the `most` that can be analysed: the search tries it."""
        places, catalogue = study.locations, study.dampers.coefficients
        c_max = np.array([place.c_max or np.inf for place in places])
        return cls(
            np.array([place.fixed is not None for place in places]),
            np.array([place.fixed or 0.0 for place in places]),
            np.where(c_max < np.inf, np.minimum(c_max, most), np.inf),
            np.outer([place.device_counts[-1] for place in places], catalogue) if catalogue else None,
        )

    def largest(self, linear_per_unit: Floats) -> Floats:
        """The largest coefficients to install, given the linear equivalent of a unit of each."""
        top = np.inf if self.listed is None else self.listed.max(axis=1)
        return np.where(
            self.fixed, self.lower, np.where(self.c_max < np.inf, self.c_max / linear_per_unit, top)
        )

    def next_size(self, c: Floats) -> Floats:
        """The least coefficient above each that could be chosen, or infinity where there is none."""
        larger = c * _SAME_SIZE
        if self.listed is not None:
            larger = np.where(self.listed > larger[:, None], self.listed, np.inf).min(axis=1)
        return np.where(self.fixed, np.inf, larger)
