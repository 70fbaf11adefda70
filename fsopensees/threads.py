"""How much of the machine a run may use."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


def cores() -> int:
    """Those that this process may use, which in a batch queue are fewer than the machine's."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


_lock = threading.Lock()
_limits: list[Any] = []  # one for each block that is open, in any thread; the first knows the user's setting


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The matrices are small, so threads over batches beat threads inside BLAS.

    The setting is the whole process's, and can change a last digit. So it holds until the last run has left.
    """
    with _lock:
        _limits.append(_controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            last = _limits.pop()
            if not _limits:
                last.restore_original_limits()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def in_threads(work: Callable[[Any], Any], tasks: Iterable[Any], most: int | None = None) -> list[Any]:
    """Do the tasks on all cores, or on at `most` so many, and give the answers in order.

    The first error, or an interruption, drops those that have not begun.
    """
    tasks = list(tasks)
    if (threads := min(cores(), len(tasks), most or len(tasks))) <= 1:
        return [work(task) for task in tasks]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(work, tasks))
    finally:
        pool.shutdown(cancel_futures=True)
