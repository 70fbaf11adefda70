"""An earlier design on the locations of another study, and how far a design is from it."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.problem.design import linear_per_unit
from fsopensees.study.schema import Study
from fsopensees.wording import listing


def carried(found: Findings, study: Study) -> Floats:
    """Its coefficients, by name.

    A damper of another exponent becomes the one that dissipates as much at its peak velocity, unless
    the study has a maker's models.
    """
    velocity, alpha = np.array([damper.velocity for damper in found.dampers]), study.dampers.alpha
    velocity[velocity == 0] = velocity.max() or 1.0
    sizes = {}
    for k, damper in enumerate(found.dampers):
        own, new = (
            linear_per_unit(velocity, each)[k]
            for each in (damper.alpha, damper.alpha if study.dampers.maker else alpha)
        )
        sizes[damper.name] = damper.c * (own / new)
    return np.array([sizes.get(place.name, 0.0) for place in study.locations])


@dataclass(frozen=True)
class Earlier:
    c: Floats
    gone: tuple[str, ...]  # the locations that it used, and that the study no longer has

    @classmethod
    def of(cls, found: Findings, study: Study) -> "Earlier":
        then, now = [damper.name for damper in found.dampers], [place.name for place in study.locations]
        if found.units != study.units:
            raise InputError(
                f"the result to stay near is in {found.units}, and the study in {study.units}; give a result "
                "of the same model"
            )
        if not set(then) & set(now):
            raise InputError(
                f"the result to stay near has none of the study's locations: its names are {listing(then, 4)}"
                f", and the study's are {listing(now, 4)}; give a result of the same model"
            )
        return cls(carried(found, study), tuple(d.name for d in found.dampers if d.c and d.name not in now))

    @property
    def used(self) -> Bools:
        return self.c > 0

    def changes(self, c: Floats) -> int:
        """How many locations gain a damper or lose one."""
        return int(((c > 0) != self.used).sum())

    def distance(self, c: Floats) -> float:
        """The changes of location come first. Those of size add less than 1."""
        return self.changes(c) + 0.9 * float(np.abs(c - self.c).sum() / ((c + self.c).sum() or 1.0))
