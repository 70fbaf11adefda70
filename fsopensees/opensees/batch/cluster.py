"""Cases on a Dask cluster, which does all the scheduling."""

import math
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees.batch.keys import Keys
from fsopensees.opensees.batch.local import Workers
from fsopensees.opensees.batch.surroundings import surroundings
from fsopensees.opensees.history import Job, LoadCase, Outcome, run_case
from fsopensees.opensees.history.job import failed
from fsopensees.opensees.process.parent import Children

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0  # long enough for a worker to be restarted
LOOK_SECONDS = 1.0  # between looks at how many workers there are, and at whether a case is still wanted
PIECE_BYTES = 4_000_000  # Dask warns of a larger task
_RESUME = "Finished cases are kept, and the same command goes on from there."


@contextmanager
def on_cluster(job: Job, keys: Keys, jobs: int | None, address: str) -> Iterator[Workers]:
    """Leaving the block stops the cases that are still running."""
    with _connect(address) as client:
        try:
            cluster = _Cluster(client, job, keys, jobs, address)
            yield Workers(cluster.capacity, cluster.start, cluster.outcome)
        except FsopenseesError:
            raise
        except (Exception, CancelledError) as error:  # Dask's own, or anything from a worker
            raise AnalysisError(
                f"the cluster at {address} failed: {error!r}. Check that the scheduler and the workers are "
                f"running, with this version of fsopensees installed. {_RESUME}"
            ) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            'a scheduler needs Dask; install it with: pip install "fsopensees[cluster]"'
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from error


class _Cluster:
    def __init__(self, client: Any, job: Job, keys: Keys, jobs: int | None, address: str) -> None:
        self._client, self._job, self._jobs, self._address = client, job, jobs, address
        self._threads, self._looked, self._manned = 0, -math.inf, time.monotonic()
        self._started = 0
        # As tasks, since scattered data dies with its workers, while the scheduler can repeat a task.
        parcel = pickle.dumps(((keys.files, keys.surroundings), pickle.dumps(job)))
        pieces = (parcel[k : k + PIECE_BYTES] for k in range(0, len(parcel), PIECE_BYTES))
        self._parcel = client.submit(b"".join, [client.submit(bytes, x, pure=False) for x in pieces])

    def capacity(self) -> int:
        if time.monotonic() - self._looked > LOOK_SECONDS:
            self._threads, self._looked = sum(self._client.nthreads().values()), time.monotonic()
            if self._threads:
                self._manned = self._looked
            elif self._looked - self._manned > NO_WORKER_SECONDS:
                raise AnalysisError(
                    f"the scheduler at {self._address} has had no worker for {NO_WORKER_SECONDS:.0f} s. "
                    f"Start one with `dask worker {self._address}`. {_RESUME}"
                )
        # Twice the threads keeps every worker busy, and the scheduler's memory small.
        return self._jobs or 2 * self._threads

    def start(self, case: LoadCase) -> Any:
        self._started += 1
        # Ctrl-C on a worker interrupts its case, which is worth another try elsewhere.
        return self._client.submit(
            _on_worker, self._parcel, pickle.dumps(case), pure=False, retries=3, priority=-self._started
        )

    def outcome(self, future: Any) -> Outcome | None:
        from distributed import KilledWorker

        try:
            return future.result(timeout=10 * LOOK_SECONDS)
        except TimeoutError:  # its worker went before the outcome was fetched, so Dask runs it again
            return None
        except KilledWorker:
            return failed(self._job, "every worker that tried it died; check their memory", crashed=True)


def _on_worker(parcel: bytes, case: bytes) -> Outcome:
    """Its name and the parcel's two parts must stay, so that a worker of any release can refuse in words."""
    from distributed import get_worker

    clients, job = pickle.loads(parcel)
    worker, children = get_worker(), Children()
    _check_alike(clients, worker.address)
    task = worker.state.tasks[worker.get_current_task()]
    with ThreadPoolExecutor(1, "fsopensees-case") as pool:
        running = pool.submit(children.run, run_case, pickle.loads(job), pickle.loads(case))
        while wait([running], LOOK_SECONDS).not_done:
            if task.state == "cancelled":  # Dask lets a task run on when its client has gone
                children.stop()
    _check_alike(clients, worker.address)
    return running.result()


def _check_alike(clients: Any, worker: str) -> None:
    """What only one of the two has, such as the library for its own system, cannot be compared."""
    files, theirs = ([], {"version of fsopensees": clients}) if isinstance(clients, str) else clients
    for name, ours in surroundings(files).items():
        if theirs.get(name, ours) != ours:
            both = f" ({ours}, and not {theirs[name]})" if len(ours + theirs[name]) < 64 else ""
            raise AnalysisError(
                f"the worker at {worker} has another {name}{both}. Give every worker the same as this "
                f"computer has, and start it again. {_RESUME}"
            )
