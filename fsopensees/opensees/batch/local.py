"""Cases on this machine: each thread waits on one child process."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import Job, LoadCase, Outcome, run_case
from fsopensees.opensees.process.parent import Children
from fsopensees.threads import cores


@dataclass(frozen=True)
class Workers:
    """Whoever runs a job's cases."""

    capacity: Callable[[], int]  # how many cases they should have in hand now
    start: Callable[[LoadCase], Any]  # gives a future
    outcome: Callable[[Any], Outcome | None]  # of a future that is done; None if it has begun again


@contextmanager
def on_this_machine(job: Job, jobs: int | None) -> Iterator[Workers]:
    """Leaving the block stops the cases that are still running."""
    count, children = jobs or cores(), Children()
    with ThreadPoolExecutor(count, "fsopensees-case") as pool:
        try:
            yield Workers(
                lambda: count, lambda case: pool.submit(children.run, run_case, job, case), _outcome
            )
        finally:
            children.stop()


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except OSError as error:
        raise AnalysisError(
            f"OpenSees could not be started: {error}. Check the free space in the temporary folder."
        ) from error
