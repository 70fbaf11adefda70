"""Outcomes in the order asked for: from the store, or from workers that run ahead."""

import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager, closing, suppress
from typing import Any

from fsopensees.opensees.batch.cluster import on_cluster
from fsopensees.opensees.batch.keys import Keys
from fsopensees.opensees.batch.local import Workers, on_this_machine
from fsopensees.opensees.batch.store import VARIABLE, Store, entry_names, store_at, store_folder
from fsopensees.opensees.history import Job, LoadCase, Outcome

MOST_HELD = 64  # outcomes that wait in memory, since they could not be stored
WAKE_SECONDS = 0.5  # on Windows, Ctrl-C cannot break into a wait without a timeout


def run_cases(
    job: Job,
    cases: Sequence[LoadCase],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    notice: Callable[[str], None] = lambda text: None,
) -> Generator[tuple[Outcome, bool], None, None]:
    """Each case's outcome and whether it was reused, in the order given. Close it to stop what is running.

    Nothing runs until a case is reached that the store lacks. From there on, workers run ahead of the caller.
    `jobs` is the most cases that run at once: by default one a core, or all that the cluster can take.
    `notice` is called in the caller's thread.
    """
    keys, store = Keys(job), store_at(store_folder())
    workers = on_cluster(job, keys, jobs, scheduler) if scheduler else on_this_machine(job, jobs)
    with closing(_Batch(tuple(cases), keys, store, workers)) as batch:
        for index in range(len(cases)):
            found = batch.take(index)
            if batch.store_fault and not store.reported:
                store.reported = True
                notice(
                    f"Finished histories cannot be kept in {store.folder} ({batch.store_fault}), so a later "
                    f"run will repeat them. Free some space, or name another folder in {VARIABLE}."
                )
            yield found


def stored_count(job: Job, cases: Sequence[LoadCase]) -> int:
    """How many of the cases the store would serve. It reads no entry, so it counts a damaged one too."""
    keys, store = Keys(job), store_at(store_folder())
    return sum(store.has(keys.of(case), case) for case in cases)


class _Batch:
    """The caller's thread takes outcomes. Another keeps the workers busy, and stores what they finish."""

    def __init__(
        self, cases: Sequence[LoadCase], keys: Keys, store: Store, workers: AbstractContextManager[Workers]
    ) -> None:
        self._cases, self._keys, self._store = cases, keys, store
        self.store_fault = ""
        self._thread = threading.Thread(target=self._serve, args=[workers], name="fsopensees", daemon=True)
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()  # futures that are done; None only wakes
        self._changed = threading.Condition()  # guards all that follows
        self._next = 0  # the first case that the workers have not considered
        self._awaited = -1  # the case that the caller waits for
        self._running: dict[int, str] = {}  # with the name of the entry that each will make
        self._stored: set[int] = set()  # finished, not yet taken, and not in memory
        self._held: dict[int, Outcome] = {}
        self._error: BaseException | None = None
        self._closed = False

    def take(self, index: int) -> tuple[Outcome, bool]:
        case = self._cases[index]
        key = self._keys.of(case)
        with self._changed:
            self._next = max(self._next, index + 1)
            fresh, in_hand = index in self._stored, index in self._running or index in self._held
            self._stored.discard(index)
            self._awaited = index if in_hand else -1
        if not in_hand and (outcome := self._store.get(key, case)):
            return outcome, not fresh
        with self._changed:
            if not in_hand:  # what the workers passed over as stored may have gone too
                self._awaited = self._next = index
                self._events.put(None)
                if self._thread.ident is None:
                    self._thread.start()
            while index not in self._held:
                if self._error:
                    raise self._error
                self._changed.wait(WAKE_SECONDS)
            self._events.put(None)
            return self._held.pop(index), False

    def close(self) -> None:
        self._closed = True
        self._events.put(None)
        while self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join(WAKE_SECONDS)

    def _serve(self, opening: AbstractContextManager[Workers]) -> None:
        try:
            with opening as workers:
                futures: dict[Any, int] = {}
                while not (self._closed and self._events.empty()):
                    while len(futures) < workers.capacity() and (index := self._claim()) is not None:
                        future = workers.start(self._cases[index])
                        futures[future] = index
                        future.add_done_callback(self._events.put)
                    with suppress(queue.Empty):
                        if (future := self._events.get(timeout=WAKE_SECONDS)) is None:
                            continue
                        if outcome := workers.outcome(future):
                            self._finish(futures.pop(future), outcome)
                        elif not self._closed:
                            future.add_done_callback(self._events.put)
        except BaseException as error:
            with self._changed:
                self._error = error
                self._changed.notify_all()

    def _claim(self) -> int | None:
        """The next case that nothing else will serve."""
        while not self._closed:
            with self._changed:
                index = self._next
                awaited = index == self._awaited
                if index == len(self._cases) or (len(self._held) >= MOST_HELD and not awaited):
                    break
                self._next += 1
                if index in self._running or index in self._held:
                    continue
                case = self._cases[index]
                names = entry_names(key := self._keys.of(case), case)
                if awaited or not (set(names) & {*self._running.values()} or self._store.has(key, case)):
                    self._stored.discard(index)
                    self._running[index] = names[0]
                    return index
        return None

    def _finish(self, index: int, outcome: Outcome) -> None:
        case, stored = self._cases[index], False
        # What made it crash, such as a lack of memory, may be gone next time.
        if not outcome.crashed and self._keys.still_hold():
            try:
                self._store.put(self._keys.of(case), case, outcome)
                stored = True
            except OSError as error:
                self.store_fault = error.strerror or str(error)
        with self._changed:
            del self._running[index]
            if stored and index != self._awaited:
                self._stored.add(index)
            else:
                self._held[index] = outcome
            self._changed.notify_all()
