"""Starting a child, waiting for it, and handing back what it returned."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from fsopensees.errors import FsopenseesError, InputError
from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts.exchange import PAST_WIPE, WORKING, Request, Scratch
from fsopensees.opensees.scripts.failures import death
from fsopensees.opensees.scripts.running import stop_if_building

T = TypeVar("T")

START_UP_SECONDS = 30.0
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
    "PYTHONHASHSEED": "0",  # a script that loops over a set must number its nodes alike in every child
}

_lock = threading.Lock()
_in_flight: set[subprocess.Popen[bytes]] = set()


class Interrupted(FsopenseesError):
    """The child was ended from outside, by Ctrl-C or `stop_children`. That says nothing about the model."""


def run_in_child(source: Source, task: Callable[..., T], *args: Any, timeout: float | None = None) -> T:
    """Build the model in a fresh process, and return `task(loaded, *args)` from there.

    `timeout` limits the task, and `source.timeout` the building. The task starts in a scratch folder,
    so any path among its arguments must be absolute.
    """
    stop_if_building()
    source, work = _checked(source), pickle.dumps((task, args))
    outcome, phase = _attempt(Request(source, work, timeout, look_past_wipe=True))
    if phase == PAST_WIPE:
        outcome, phase = _attempt(Request(source, work, timeout, look_past_wipe=False))
    if isinstance(outcome, BaseException):
        raise outcome
    return cast(T, outcome[0])


def stop_children() -> None:
    """Kill every child in flight. The calls that wait for them raise `Interrupted`."""
    with _lock:
        for process in _in_flight:
            process.kill()
        _in_flight.clear()


def _checked(source: Source) -> Source:
    if source.script is None:
        if source.builder is None:
            raise InputError("There is no way to build the model: give a script or a function.")
        return source
    script = source.script.parent.resolve() / source.script.name
    if not script.is_file():
        raise InputError(f"{script}: there is no such file. Correct the path of the model's script.")
    if script.suffix.lower() not in (".py", ".tcl"):
        raise InputError(f"{script}: a model's script must end in .py or .tcl. Save or rename it as one.")
    return Source(script, source.function, None, source.timeout)


def _attempt(request: Request) -> tuple[tuple[object] | BaseException, int]:
    with tempfile.TemporaryDirectory(prefix="fsopensees-", ignore_cleanup_errors=True) as folder:
        scratch = Scratch(Path(folder).resolve())
        scratch.request.write_bytes(pickle.dumps(request))
        code = _wait(_start(scratch), scratch, request.source.timeout)
        progress = scratch.last_progress()
        if scratch.outcome.exists():
            return pickle.loads(scratch.outcome.read_bytes()), progress.phase
        return death(request, scratch, progress, code), progress.phase


def _start(scratch: Scratch) -> subprocess.Popen[bytes]:
    boot = Path(__file__).with_name("boot.py")
    path = [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]
    temporary = scratch.folder / "tmp"
    temporary.mkdir()
    environment = os.environ | ENVIRONMENT | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
    for name in ("PYTHONINSPECT", "PYTHONWARNINGS"):
        environment.pop(name, None)
    with scratch.log.open("wb") as log, _lock:
        process = subprocess.Popen(
            [sys.executable, "-P", "-u", str(boot), str(scratch.folder), *path],
            stdin=subprocess.PIPE,  # never written to: its end tells the child that the parent has gone
            stdout=subprocess.DEVNULL,
            stderr=log,
            cwd=scratch.folder,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        _in_flight.add(process)
    return process


def _wait(process: subprocess.Popen[bytes], scratch: Scratch, build_seconds: float) -> int:
    def end_if_still_building() -> None:
        if scratch.last_progress().phase != WORKING:
            process.kill()

    # The child keeps its own time limits. This is for one that hangs before it can set them.
    backstop = threading.Timer(min(build_seconds + START_UP_SECONDS, 1e6), end_if_still_building)
    backstop.daemon = True
    with process:
        try:
            backstop.start()
            while process.poll() is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(WAIT_SECONDS)
            code = process.returncode
        finally:
            backstop.cancel()
            process.kill()
            with _lock:
                stopped = process not in _in_flight
                _in_flight.discard(process)
    if stopped or code in (-signal.SIGINT, WINDOWS_CONTROL_C):
        raise Interrupted("The OpenSees process was interrupted.")
    return code
