"""What is read from a history, and what is limited."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Kind = Literal["drift", "acceleration", "force", "velocity", "stroke"]


@dataclass(frozen=True)
class Response:
    """A drift, a floor's absolute acceleration, or a damper's force, velocity or stroke."""

    kind: Kind
    place: int  # which of the study's drifts, floors or damper locations
    limit: float = 1.0  # in the model's units; one that is only reported keeps 1, so its ratio is its value
    averaged: bool = False  # the mean over a suite counts, and not the largest


def each(kind: Kind, places: Iterable[int]) -> list[Response]:
    """One kind of response at several places, to report."""
    return [Response(kind, int(place)) for place in places]
