"""Starting a child, waiting for it, and handing back what it returned."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from fsopensees.errors import FsopenseesError
from fsopensees.opensees.process.exchange import WORKING, Order, Scratch
from fsopensees.opensees.process.failures import death
from fsopensees.opensees.process.running import stop_if_building

T = TypeVar("T")

BOOT = Path(__file__).with_name("boot.py")
START_UP_SECONDS = 90.0
WAIT_SECONDS = 0.2 if sys.platform == "win32" else None  # there, Ctrl-C cannot break into an endless wait
WINDOWS_CONTROL_C = 0xC000013A
ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "MPLBACKEND": "Agg",
    "PYVISTA_OFF_SCREEN": "true",
    "PYTHONIOENCODING": "utf-8",
    "PYTHONHASHSEED": "0",  # a script that loops over a set must number its nodes alike in every run
}


class Interrupted(FsopenseesError):
    """The child was ended from outside, by Ctrl-C or `Children.stop`. That says nothing about the model."""


class Children:
    """Those of one run, which can be stopped without harm to another run in the same process."""

    def __init__(self) -> None:
        self.stopped = False
        self._lock = threading.Lock()
        self._in_flight: set[subprocess.Popen[bytes]] = set()

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function in this thread. Any child that it starts is one of these."""
        before = _children.set(self)
        try:
            return function(*arguments)
        finally:
            _children.reset(before)

    def stop(self) -> None:
        """Kill those in flight, and any that start later. The calls that wait raise `Interrupted`."""
        with self._lock:
            self.stopped = True
            for process in self._in_flight:
                process.kill()

    @contextlib.contextmanager
    def including(self, process: subprocess.Popen[bytes]) -> Iterator[None]:
        try:
            with self._lock:
                self._in_flight.add(process)
                if self.stopped:
                    process.kill()
            yield
        finally:
            with self._lock:
                self._in_flight.discard(process)


_children: ContextVar[Children | None] = ContextVar("children", default=None)


def in_child(order: Order) -> tuple[Any, BaseException | None]:
    """What the order's function returned in a fresh process, or else the last value it kept and the error.

    The function starts in a scratch folder, so any path among its arguments must be absolute.
    """
    stop_if_building()
    with tempfile.TemporaryDirectory(prefix="fsopensees-", ignore_cleanup_errors=True) as folder:
        scratch = Scratch(Path(folder).resolve())
        scratch.order.write_bytes(pickle.dumps(order))
        code = _wait(_start(scratch), scratch, order.timeout or 0.0)
        final, value = scratch.last_outcome()
        if not final:
            return value, death(order, scratch, code)
        return (None, value) if isinstance(value, BaseException) else (value, None)


def _start(scratch: Scratch) -> subprocess.Popen[bytes]:
    path = [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]
    temporary = scratch.folder / "tmp"
    temporary.mkdir()
    environment = os.environ | ENVIRONMENT | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
    for name in ("PYTHONINSPECT", "PYTHONWARNINGS"):
        environment.pop(name, None)
    with scratch.log.open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-P", "-u", str(BOOT), str(scratch.folder), *path],
            stdin=subprocess.PIPE,  # never written to: its end tells the child that the parent has gone
            stdout=subprocess.DEVNULL,
            stderr=log,
            cwd=scratch.folder,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _wait(process: subprocess.Popen[bytes], scratch: Scratch, seconds: float) -> int:
    def end_unless_working() -> None:
        if scratch.last_progress().phase != WORKING:
            process.kill()

    # The child keeps its own time limits. This is for one that hangs before it can set them, or whose
    # script cancels them. A script may renew its time, to five times the order's in all.
    backstop = threading.Timer(min(5 * seconds + START_UP_SECONDS, 1e6), end_unless_working)
    backstop.daemon = True
    children = _children.get() or Children()
    with process, children.including(process):
        try:
            backstop.start()
            while process.poll() is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(WAIT_SECONDS)
            code = process.returncode
        finally:
            backstop.cancel()
            process.kill()
    if children.stopped or code in (-signal.SIGINT, WINDOWS_CONTROL_C):
        raise Interrupted("The OpenSees process was interrupted.")
    return code
