"""What is read from a history, and what is limited."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fsopensees.arrays import Floats

Kind = Literal[
    "drift",
    "residual",  # the drift that remains. Only OpenSees finds it, and an engine reads it as 0.
    "acceleration",  # absolute, of a floor that the study limits
    "force",  # this and the next three are a damper's
    "velocity",
    "stroke",
    "energy",  # absorbed in the whole record, so it has a peak and no history
    "compression",  # this and the rest are read by one of the structure's sensors
    "tension",
    "shear",
    "moment",
    "uplift",
    "story shear",
    "floor acceleration",
]
LIFTED = 1e20  # the factor on a limit that does not hold. Infinity would turn a ratio of 0 into NaN.


@dataclass(frozen=True)
class Response:
    """Where the earthquake changes the reading by y, its size is the largest of above + y, below - y and 0.

    So a force of q under gravity has above = q and below = -q. A side that does not count has -infinity.
    """

    kind: Kind
    place: int  # which of the study's drifts, floors or damper locations, or which sensor
    limit: float = 1.0  # in the model's units; one that is only reported keeps 1, so its ratio is its value
    averaged: bool = False  # the mean over a suite counts, and not the largest
    above: float = 0.0
    below: float = 0.0
    origin: float = 0.0  # the force from which its size and its limit are counted; it is taken off both sides

    @property
    def reading(self) -> tuple[Kind, int, float, float]:
        """What it is, whatever its limit."""
        return self.kind, self.place, self.above, self.below

    def peak(self, highest: float, lowest: float) -> float:
        """From the extremes of y."""
        return float(np.max([self.above + highest, self.below - lowest, 0.0]))

    def whole(self, highest: float, lowest: float) -> float:
        """From the extremes of the whole force, so that what `above` and `below` say of gravity is unused."""
        sides = [side for side, own in ((highest, self.above), (-lowest, self.below)) if own > -np.inf]
        return float(np.max([np.max(sides) - self.origin, 0.0]))

    def scaled(self, scale: float) -> "Response":
        """For a record that is scaled down, which gravity would swamp unless it shrank alike."""
        return replace(self, above=scale * self.above, below=scale * self.below, origin=scale * self.origin)


def each(kind: Kind, places: Iterable[int]) -> list[Response]:
    """One kind of response at several places, to report."""
    return [Response(kind, int(place)) for place in places]


def statics(responses: Sequence[Response]) -> Floats:
    """(2, responses): `above` and `below`."""
    return np.array([(response.above, response.below) for response in responses]).reshape(-1, 2).T


def add_statics(values: Floats, responses: Sequence[Response]) -> None:
    """Turn histories of y (designs, responses, samples) into their sizes, with the sign of their side."""
    for k, response in enumerate(responses):
        if response.above or response.below:
            up, down = response.above + values[:, k], response.below - values[:, k]
            values[:, k] = np.where(up >= down, np.maximum(up, 0), -np.maximum(down, 0))
