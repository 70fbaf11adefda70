"""The one way to ask for an analysis. Values are in the model's units."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.errors import AnalysisError
from fsopensees.problem.acting import NO_SCENARIO, Acting
from fsopensees.problem.responses import Response

Receiver = Callable[[slice, Floats], None]
Threshold = Callable[[slice, Floats], Floats]


class NotConverged(AnalysisError):
    """A step whose forces were not found. The caller knows the names that go with these indices."""

    def __init__(self, design: int, record: int, time: float, damper: int) -> None:
        super().__init__(design, record, time, damper)
        self.design, self.record, self.time, self.damper = design, record, time, damper
        self.scenario = NO_SCENARIO

    def __str__(self) -> str:
        return (
            f"the force of damper {self.damper + 1} did not converge at {self.time:g} s of record "
            f"{self.record + 1}, in design {self.design + 1}; check the units of its coefficient and brace"
        )


class Histories(Protocol):
    @property
    def values(self) -> Floats:
        """(rows, responses, samples), with their signs.

        In a row that fails at any moment, each value is that of the moment which makes it largest in size.
        That is exact at the crests near each response's peak. Other values may be those of a milder moment.
        """

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        """The derivative of each values[design, response, sample] by every installed coefficient."""

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        """The moment of failure that gives each of those values."""


class Analyser(Protocol):
    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        """Call `receive(batch, peaks)` for batches of the rows, with peaks (rows, records, responses).

        Nothing is held between batches. Given values that the responses are seen to reach, in that shape,
        `threshold(batch, seen)` names higher ones below which peaks are of no interest. Peaks above those
        are exact, and the others may be understated. It may also be asked about guesses, so it keeps none.
        The peak of a row that fails at any moment is that of each response's own worst moment.
        """

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        """The responses of a few designs in time, under the first `samples` of one record."""


def peaks_of(
    analyser: Analyser, acting: Acting, responses: Sequence[Response], records: Sequence[int]
) -> Floats:
    """All the peaks of a few designs, (designs, records, responses)."""
    peaks = np.empty((len(acting), len(records), len(responses)))
    analyser.sweep(acting, responses, records, peaks.__setitem__, lambda batch, seen: seen)
    return peaks
