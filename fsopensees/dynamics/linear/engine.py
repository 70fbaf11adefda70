"""The analyser for linear dampers. Every response is a row of the state."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.run import Prepared, Run
from fsopensees.dynamics.linear.state import Modal, State
from fsopensees.dynamics.linear.sweep import sweep
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem import Acting, Receiver, Response, Threshold
from fsopensees.problem.responses import add_statics
from fsopensees.threads import cores, in_threads

_WORTH_A_THREAD = 20_000  # designs times the square of their state's size


class LinearEngine:
    def __init__(self, structure: Structure, shakings: Sequence[Shaking]) -> None:
        self.structure, self.shakings = structure, shakings
        self._modal = Modal.of(structure)
        self._state = lru_cache(4)(self._new_state)
        # The records of a suite ask for the same designs in turn, so the last ones are kept, by time step.
        self._preparer = lru_cache(1)(self._new_preparer)

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        if acting.moments.any():
            raise NotImplementedError("this engine takes failures from the start alone")
        state = self._state(acting.c.any(axis=0).tobytes(), tuple(responses), False)
        sweep(state, acting.c, [self.shakings[k] for k in records], receive, threshold)

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> "_Histories":
        if acting.moments.any():
            raise NotImplementedError("this engine takes failures from the start alone")
        shaking = self.shakings[record].cut(0, samples)
        prepared = self._preparer(acting.c.tobytes(), tuple(responses))(shaking.dt)
        return _Histories(prepared, acting, shaking, responses)

    def _new_state(self, used: bytes, responses: tuple[Response, ...], slopes: bool) -> State:
        return self._modal.state(np.frombuffer(used, bool), responses, slopes)

    def _new_preparer(
        self, acting: bytes, responses: tuple[Response, ...]
    ) -> Callable[[float], list[Prepared]]:
        """A share of the designs for each thread, if that is work enough to pay for one."""
        c = np.frombuffer(acting).reshape(-1, len(self.structure.dampers))
        state = self._state(c.any(axis=0).tobytes(), responses, True)
        shares = np.array_split(c, max(1, min(cores(), len(c), len(c) * state.size**2 // _WORTH_A_THREAD)))
        return cache(lambda dt: in_threads(lambda share: Prepared(state, share, dt), shares))


class _Histories:
    def __init__(
        self, prepared: list[Prepared], acting: Acting, shaking: Shaking, responses: Sequence[Response]
    ) -> None:
        self._acting = acting
        self._edges = np.cumsum([0, *(len(share.readout) for share in prepared)])
        self.values = np.empty((self._edges[-1], len(responses), len(shaking)))

        def run(k: int) -> Run:
            share = Run(prepared[k], shaking)
            self.values[self._edges[k] : self._edges[k + 1]] = share.values()
            return share

        self._runs = in_threads(run, range(len(prepared)))
        add_statics(self.values, responses)

    def slopes(self, design: Ints, response: Ints, sample: Ints) -> Floats:
        slopes = np.empty((len(design), self._runs[0].locations))
        shares = np.searchsorted(self._edges, design, side="right") - 1

        def find(k: int) -> None:
            mine = np.flatnonzero(shares == k)
            slopes[mine] = self._runs[k].slopes(design[mine] - self._edges[k], response[mine], sample[mine])

        in_threads(find, set(shares.tolist()))
        return self._acting.by_design(design, slopes)

    def moments(self, design: Ints, response: Ints, sample: Ints) -> Ints:
        return self._acting.moments[design]
