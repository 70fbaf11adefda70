"""The analyser for linear dampers. Every response is a row of the state."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.linear.breaks.histories import BrokenHistories
from fsopensees.dynamics.linear.breaks.pulses import with_velocities
from fsopensees.dynamics.linear.breaks.sweep import Breaks
from fsopensees.dynamics.linear.run import Prepared, Run
from fsopensees.dynamics.linear.state import Modal, State
from fsopensees.dynamics.linear.sweep import sweep
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.problem import Acting, Histories, Receiver, Response, Threshold
from fsopensees.problem.acting import START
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
        self._pair = lru_cache(4)(self._new_pair)

    def sweep(
        self,
        acting: Acting,
        responses: Sequence[Response],
        records: Sequence[int],
        receive: Receiver,
        threshold: Threshold,
    ) -> None:
        used, shakings = _used(acting), [self.shakings[k] for k in records]
        state = self._state(used, tuple(responses), False)
        if not acting.moments.any():
            return sweep(state, acting.c, shakings, receive, threshold)
        breaks = Breaks(lambda asked: self._state(used, asked, False), acting, responses, shakings)

        def raised(batch: slice, from_the_start: Floats) -> None:
            receive(batch, breaks.peaks(batch, from_the_start, threshold))

        return sweep(state, acting.c, shakings, raised, threshold)

    def histories(
        self, acting: Acting, responses: Sequence[Response], record: int, samples: int | None = None
    ) -> Histories:
        shaking = self.shakings[record].cut(0, samples)
        if acting.moments.any():
            designs = acting.c.tobytes(), np.unique(acting.before, axis=0).tobytes()
            pair = self._pair(designs, _used(acting), with_velocities(acting, responses)[0], shaking.dt)
            return BrokenHistories(*pair, acting, shaking, responses)
        prepared = self._preparer(acting.c.tobytes(), tuple(responses))(shaking.dt)
        return _Histories(prepared, acting, shaking, responses)

    def _new_pair(
        self, designs: tuple[bytes, bytes], used: bytes, responses: tuple[Response, ...], dt: float
    ) -> tuple[Prepared, Prepared]:
        """The designs after a break and before it, which share one state."""
        state = self._state(used, responses, True)
        failed, whole = (Prepared(state, np.frombuffer(c).reshape(-1, len(used)), dt) for c in designs)
        return failed, whole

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


def _used(acting: Acting) -> bytes:
    """The locations that have a damper in any of these histories."""
    return np.vstack([acting.c, acting.before[acting.moments != START]]).any(axis=0).tobytes()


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
