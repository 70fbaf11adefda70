"""What a design costs at the study's prices, and what other designs would."""

from typing import NamedTuple

from fsopensees.findings.parts import Part


class Rated(NamedTuple):
    """The force or the stroke of one device, with the study's margin, and its model's rating."""

    location: str
    model: str
    kind: str
    peak: float
    rating: float

    @property
    def share(self) -> float:
        return self.peak / self.rating


class Bill(Part):
    """The parts of a price."""

    locations: float
    sizes: float
    devices: float  # of those that a class covers
    classes: tuple[float | None, ...]  # the force class of each location's devices; None where it has none
    binding: tuple[int, ...]  # the locations whose force the largest class holds back, or does not cover
    over: tuple[int, ...] = ()  # those that it does not cover; the design then fails, and has no price


class OtherDesign(Part):
    """Another design for the same limits and cases, such as a hand method's. It is the engine's alone."""

    name: str
    c: tuple[float, ...]
    total: float
    max_ratio: float  # over 1.001 where that method cannot meet the limits
    price: float | None  # None without prices, or where a force is over the largest class
