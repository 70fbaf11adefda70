"""One horizontal ground acceleration."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.checks import check_peak, checked_dt, checked_samples, positive
from fsopensees.motions.units import UNITS, parse_units


@dataclass(frozen=True, eq=False)
class Motion:
    """Accelerations in m/s², `dt` seconds apart, from time zero.

    The other fields tell where they came from: `units` and `scale` have already been applied.
    """

    name: str
    dt: float
    acceleration: Floats = field(repr=False)
    format: str = "array"
    units: str = "m/s2"
    scale: float = 1.0
    path: Path | None = None
    sha256: str | None = None
    units_stated: bool = False  # by the file itself, and not by the user

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a record's name is {self.name!r}; give some text")
        try:
            object.__setattr__(self, "dt", checked_dt(self.dt))
            object.__setattr__(self, "acceleration", checked_samples(self.acceleration))
            object.__setattr__(self, "units", parse_units(self.units))
            object.__setattr__(self, "scale", positive(self.scale, "scale"))
            check_peak(self.pga, self.units, self.scale)
        except InputError as error:
            raise InputError(f"{self.path or self.name}: {error}") from None
        self.acceleration.flags.writeable = False

    @classmethod
    def from_array(
        cls, values: ArrayLike, *, dt: float, units: str, name: str = "record", scale: float = 1.0
    ) -> "Motion":
        """A motion from accelerations in `units`, such as "g" or "cm/s2", times `scale`."""
        try:
            acceleration = in_si(values, parse_units(units), positive(scale, "scale"))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        return cls(name, dt, acceleration, units=units, scale=scale)

    @property
    def samples(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the last."""
        return self.dt * (self.samples - 1)

    @property
    def pga(self) -> float:
        """The peak ground acceleration, in m/s²."""
        return float(np.abs(self.acceleration).max())


def in_si(values: ArrayLike, units: str, scale: float, *, stated: bool = False) -> Floats:
    samples, factor = checked_samples(values), UNITS[units] * scale
    # Checked before the product, which an absurd value would overflow.
    check_peak(float(np.abs(samples).max()) * factor, units, scale, stated=stated)
    return samples * factor
