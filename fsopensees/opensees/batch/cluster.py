"""Cases on a Dask cluster, which does all the scheduling."""

import pickle
import queue
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees.batch.fingerprint import code_version
from fsopensees.opensees.batch.local import Finished
from fsopensees.opensees.history import Job, LoadCase, Outcome, run_case
from fsopensees.opensees.history.job import failed

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0  # long enough for a worker to be restarted
LOOK_SECONDS = 1.0  # between looks at how many workers there are
_RESUME = "Finished cases are kept, and the same command goes on from there."


def on_cluster(job: Job, cases: Sequence[LoadCase], jobs: int | None, address: str) -> Finished:
    with _connect(address) as client:
        try:
            yield from _run(client, job, cases, jobs, address)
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


def _run(client: Any, job: Job, cases: Sequence[LoadCase], jobs: int | None, address: str) -> Finished:
    from distributed import KilledWorker

    shared, waiting = _send(client, job), iter(cases)
    running: dict[Any, LoadCase] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    left, threads, looked, manned = len(cases), 0, 0.0, time.monotonic()
    while left:
        if time.monotonic() - looked > LOOK_SECONDS:
            threads, looked = sum(client.nthreads().values()), time.monotonic()
            if threads:
                manned = looked
            elif looked - manned > NO_WORKER_SECONDS:
                raise AnalysisError(
                    f"the scheduler at {address} has had no worker for {NO_WORKER_SECONDS:.0f} s. Start one "
                    f"with `dask worker {address}`. {_RESUME}"
                )
        # Twice the threads keeps every worker busy, and the scheduler's memory small.
        for case in islice(waiting, max(0, (jobs or 2 * threads) - len(running))):
            # Ctrl-C on a worker interrupts its case, which is worth another try elsewhere.
            future = client.submit(_on_worker, shared, pickle.dumps(case), pure=False, retries=3)
            future.add_done_callback(finished.put)
            running[future] = case
        try:
            future = finished.get(timeout=LOOK_SECONDS)
        except queue.Empty:
            continue
        try:
            outcome = future.result(timeout=10 * LOOK_SECONDS)
        except TimeoutError:  # its worker went before the outcome was fetched, so Dask runs it again
            future.add_done_callback(finished.put)
            continue
        except KilledWorker:
            outcome = failed(job, "every worker that tried this case died; check their memory", crashed=True)
        left -= 1
        yield running.pop(future), outcome


def _send(client: Any, job: Job) -> Any:
    """As a task, since scattered data dies with its workers, while the scheduler can repeat a task."""
    parcel = pickle.dumps((code_version(), pickle.dumps(job)))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(bytes, parcel, pure=False)


def _on_worker(parcel: bytes, case: bytes) -> Outcome:
    version, job = pickle.loads(parcel)
    if version != code_version():
        raise AnalysisError("a worker has another version of fsopensees; install the same one everywhere")
    return run_case(pickle.loads(job), pickle.loads(case))
