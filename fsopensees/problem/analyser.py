"""The one way to ask for an analysis.

`acting` (designs, locations) holds the coefficients that act: a design times a scenario's factors.
Values are in the model's units.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.errors import AnalysisError
from fsopensees.problem.responses import Response

Keep = Callable[[slice, Floats], None]
Matter = Callable[[slice, Floats], Floats]


class NotConverged(AnalysisError):
    """A step whose forces were not found. The caller knows the names that go with these indices."""

    def __init__(self, design: int, record: int, time: float, damper: int) -> None:
        super().__init__(design, record, time, damper)
        self.design, self.record, self.time, self.damper = design, record, time, damper
        self.factors: Floats | None = None  # of its scenario

    def __str__(self) -> str:
        return (
            f"the force of damper {self.damper + 1} did not converge at {self.time:g} s of record "
            f"{self.record + 1}, in design {self.design + 1}; check the units of its coefficient and brace"
        )


@contextmanager
def among(factors: Floats) -> Iterator[None]:
    """The designs that are analysed inside are these scenarios', so that an error can name its own."""
    try:
        yield
    except NotConverged as error:
        error.factors = factors[error.design]
        raise


class Histories(Protocol):
    @property
    def values(self) -> Floats:
        """(designs, responses, samples), with their signs."""

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, response, sample] by every acting coefficient."""


class Analyser(Protocol):
    def sweep(
        self,
        acting: Floats,
        responses: Sequence[Response],
        records: Sequence[int],
        keep: Keep,
        matter: Matter,
    ) -> None:
        """Call `keep(batch, peaks)` for batches of the designs, with peaks (designs, records, responses).

        Nothing is held between batches. Given values that the responses are seen to reach, in that shape,
        `matter(batch, seen)` names higher ones below which peaks are of no interest. Peaks above those are
        exact, and the others may be understated. `matter` may also be asked about guesses, so it keeps none.
        """

    def histories(
        self, acting: Floats, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        """The responses of a few designs in time, under the first `samples` of one record."""


def peaks_of(
    analyser: Analyser, acting: Floats, responses: Sequence[Response], records: Sequence[int]
) -> Floats:
    """All the peaks of a few designs, (designs, records, responses)."""
    peaks = np.empty((len(acting), len(records), len(responses)))
    analyser.sweep(acting, responses, records, peaks.__setitem__, lambda batch, seen: seen)
    return peaks
