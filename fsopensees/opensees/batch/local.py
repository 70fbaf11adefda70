"""Cases on this machine: each thread waits on one child process."""

from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeAlias

from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import Job, LoadCase, Outcome, run_case
from fsopensees.opensees.process.parent import stop_children
from fsopensees.threads import cores

Finished: TypeAlias = Generator[tuple[LoadCase, Outcome], None, None]
"""Cases as they finish. Closing it stops those that are still running."""


def on_this_machine(job: Job, cases: Sequence[LoadCase], jobs: int | None) -> Finished:
    workers, waiting = jobs or cores(), iter(cases)
    running: dict[Future[Outcome], LoadCase] = {}
    with ThreadPoolExecutor(workers, "fsopensees-case") as pool:
        try:
            while True:
                for case in islice(waiting, workers - len(running)):
                    running[pool.submit(run_case, job, case)] = case
                if not running:
                    return
                # On Windows, Ctrl-C cannot break into a wait without a timeout.
                finished, _ = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    yield running.pop(future), future.result()
        except OSError as error:
            raise AnalysisError(
                f"OpenSees could not be started: {error}. Check the free space in the temporary folder."
            ) from error
        finally:
            # A thread may be just about to start its child, so once is not enough.
            while wait(running, timeout=0.05).not_done:
                stop_children()
