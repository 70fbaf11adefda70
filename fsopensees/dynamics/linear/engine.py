"""The analyser for linear dampers. Every response is a row of the state; a force is c times a velocity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.run import Run
from fsopensees.dynamics.linear.sweep import sweep
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem import Keep, Matter, Response


@dataclass(frozen=True)
class LinearEngine:
    structure: Structure
    shakings: Sequence[Shaking]

    def sweep(
        self,
        acting: Floats,
        responses: Sequence[Response],
        records: Sequence[int],
        keep: Keep,
        matter: Matter,
    ) -> None:
        gains = _gains(acting, responses)[:, None]
        sweep(
            self.structure,
            acting,
            self.structure.rows(responses),
            [self.shakings[k] for k in records],
            lambda batch, peaks: keep(batch, peaks * gains[batch]),
            lambda batch, seen: matter(batch, seen * gains[batch]) / np.maximum(gains[batch], 1e-200),
        )

    def histories(
        self, acting: Floats, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> "_Histories":
        run = Run(self.structure, acting, self.shakings[record].cut(0, samples))
        return _Histories(run, responses, _gains(acting, responses))


class _Histories:
    def __init__(self, run: Run, responses: Sequence[Response], gains: Floats) -> None:
        self._run, self._rows, self._gains = run, run.structure.rows(responses), gains
        self._force_of = _force_of(responses)
        self.values = run.responses(self._rows * gains[:, :, None])

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        slopes = self._run.slopes(self._rows, design, response, sample) * self._gains[design, response, None]
        k = np.flatnonzero(self._force_of[response] >= 0)
        velocities = (self._rows[response[k]] * self._run.states[design[k], sample[k]]).sum(axis=1)
        slopes[k, self._force_of[response[k]]] += velocities
        return slopes


def _force_of(responses: Sequence[Response]) -> Ints:
    return np.array([response.place if response.kind == "force" else -1 for response in responses])


def _gains(acting: Floats, responses: Sequence[Response]) -> Floats:
    force_of = _force_of(responses)
    return np.where(force_of >= 0, acting[:, force_of], 1.0)
