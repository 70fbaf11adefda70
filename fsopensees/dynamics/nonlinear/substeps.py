"""The dampers' own peaks, which need a finer step than the frame's drifts do."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.nonlinear.engine import NonlinearEngine
from fsopensees.errors import AnalysisError
from fsopensees.problem import Acting, Histories, Receiver, Response, Threshold
from fsopensees.problem.acting import ANY_MOMENT, START

_TOLERANCES = {"force": 0.02, "velocity": 0.05, "stroke": 0.02}
_LEAST_DOUBT = {"force": 0.04, "velocity": 0.10, "stroke": 0.04}  # at the record's own step
_NEGLIGIBLE = 0.01  # a peak under this share of the largest of its kind is judged against that share
_MOST_HALVINGS = 8
_CONTENDING = 0.85  # the share of the largest peak from which a finer step could put another ahead of it


@dataclass(frozen=True)
class FinePeaks:
    """An analyser whose sweeps give each damper's largest force, velocity and stroke at a fine step.

    That holds for the largest over all the designs and records in which the damper has the same
    coefficient. Only the cases that could give those are run again, with ever shorter steps. Drifts,
    accelerations and the responses in `limited` keep the record's step, at which they were designed.
    """

    engine: NonlinearEngine
    limited: Collection[Response] = ()

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        return self.engine.histories(acting, responses, record, samples)

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        own = [k for k, r in enumerate(responses) if r.kind in _TOLERANCES and r not in self.limited]
        asked, shares = [responses[k] for k in own], np.ones(len(responses))
        shares[own] = _CONTENDING
        for batch, peaks, moments in self.engine.batches(
            acting, responses, records, lambda batch, seen: shares * threshold(batch, seen)
        ):
            if own:
                rows, under = (each.ravel() for each in np.meshgrid(np.r_[batch], records, indexing="ij"))
                found = peaks[:, :, own].reshape(len(rows), -1), moments[:, :, own].reshape(len(rows), -1)
                refined = self._refined(acting[rows], asked, under, *found)
                peaks[:, :, own] = refined.reshape(*peaks.shape[:2], -1)
            receive(batch, peaks)

    def _refined(
        self, acting: Acting, responses: Sequence[Response], records: Ints, peaks: Floats, moments: Ints
    ) -> Floats:
        """A case that fails at any moment is run again at those which give its contending peaks."""
        places, sought = [response.place for response in responses], acting.moments == ANY_MOMENT
        contending = np.zeros(peaks.shape, dtype=bool)
        for k, coefficients in enumerate(acting.c[:, places].T):
            for coefficient in np.unique(coefficients):
                alike = coefficients == coefficient
                contending[alike, k] = peaks[alike, k] >= _CONTENDING * peaks[alike, k].max()
        contending |= ~sought[:, None]
        origins, at = np.unique([np.nonzero(contending)[0], moments[contending]], axis=1)
        given, records, values = acting[origins].at(at), records[origins], peaks[origins]
        again = np.flatnonzero(sought[origins])
        values[again] = self.engine.peaks(given, responses, again, records[again])
        # What has no mass springs back at a break, and the faster the shorter the step.
        recoils = (given.c != given.before)[:, places] & (at != START)[:, None]
        recoils &= np.array([response.kind == "velocity" for response in responses])
        estimates = _Estimates(values * ~recoils, responses, given.c[:, places])
        while len(cases := estimates.unsettled()):
            substeps = 2 ** (estimates.halvings[cases] + 1)
            finer = self.engine.peaks(given, responses, cases, records[cases], substeps)
            estimates.put(cases, finer * ~recoils[cases])
        peaks[contending] = 0
        np.maximum.at(peaks, origins, np.where(recoils, values, estimates.values))
        return peaks


class _Estimates:
    """The peaks (cases, responses) at each case's finest step so far, and how far they may be off."""

    def __init__(self, values: Floats, responses: Sequence[Response], coefficients: Floats) -> None:
        self.values, self._responses, self._coefficients = values, responses, coefficients
        self.halvings = np.zeros(len(values), dtype=int)
        self._change = np.zeros(values.shape)  # at each case's last halving
        kinds = np.array([response.kind for response in responses])
        self._least = _NEGLIGIBLE * np.array([values[:, kinds == kind].max() for kind in kinds])
        # By halvings, the error as a share of the largest peak. It falls as the step's square.
        self._doubt = np.outer(0.25 ** np.arange(_MOST_HALVINGS + 1), [_LEAST_DOUBT[kind] for kind in kinds])

    def put(self, cases: Ints, values: Floats) -> None:
        """A case's change at a halving also shows how far off others at its former step may be."""
        self._change[cases] = np.abs(values - self.values[cases])
        self.values[cases] = values
        largest = np.maximum(self.values.max(axis=0), self._least) + 1e-300
        np.maximum.at(self._doubt, self.halvings[cases], 1.5 * self._change[cases] / largest)
        self.halvings[cases] += 1

    def unsettled(self) -> Ints:
        """The cases to run next: those with the largest peaks first, and then all that could exceed them."""
        leaders, others = np.zeros((2, len(self.values)), dtype=bool)
        for k, response in enumerate(self._responses):
            for coefficient in np.unique(self._coefficients[:, k]):
                cases = np.flatnonzero(self._coefficients[:, k] == coefficient)
                values = self.values[cases, k]
                size = max(values.max(), self._least[k])
                doubt = np.maximum(size * self._doubt[self.halvings[cases], k], self._change[cases, k] / 2)
                beyond = values + doubt > (values - doubt).max() + _TOLERANCES[response.kind] * size
                beyond &= values > 0
                leaders[cases[values.argmax()]] |= beyond[values.argmax()]
                others[cases[beyond]] = True
                if (self.halvings[cases[beyond]] == _MOST_HALVINGS).any():
                    raise AnalysisError(
                        f"the peak {response.kind} of damper {response.place + 1} still changes with the "
                        f"record's step cut in {2**_MOST_HALVINGS}; check the units of its c and its brace"
                    )
        return np.flatnonzero(leaders if leaders.any() else others)
