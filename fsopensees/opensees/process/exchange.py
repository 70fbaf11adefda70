"""The scratch folder through which parent and child talk. Files outlive a crash; pipes can fill up."""

import contextlib
import marshal
import mmap
import os
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

STARTING, IN_SCRIPT, WORKING = range(3)
PROGRESS_BYTES = 8192


@dataclass(frozen=True)
class Order:
    name: str  # of the model, for messages
    function: Callable[..., object]
    arguments: tuple[object, ...]
    timeout: float | None = None


class Progress(NamedTuple):
    """What the child was last doing."""

    phase: int = STARTING
    place: str = ""  # the file and line of the last OpenSees command
    command: str = ""  # that command, for as long as it runs
    log_start: int = 0  # the log's length when it began


class Scratch:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.order = folder / "order"
        self.outcomes = folder / "outcomes"  # pickles of (whether it is final, a value)
        self.progress = folder / "progress"
        self.log = folder / "log"  # the child's standard error, where OpenSees speaks
        self.stack = folder / "stack"  # Python's stack at a crash or a timeout

    def said(self, start: int = 0, lines: int = 12) -> str:
        """The last lines of the log, from the given byte on."""
        with self.log.open("rb") as log:
            log.seek(max(start, log.seek(0, os.SEEK_END) - 4000))
            text = log.read().decode("utf-8", "replace")
        stripped = (line.strip() for line in text.splitlines())
        kept = dict.fromkeys(line for line in stripped if line and not line.endswith("0 Terminating"))
        return "\n".join(list(kept)[-lines:])

    def last_outcome(self) -> tuple[bool, Any]:
        last = False, None
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), self.outcomes.open("rb") as file:
            while True:
                last = pickle.load(file)
        return last

    def last_progress(self) -> Progress:
        try:
            return Progress(*marshal.loads(self.progress.read_bytes()))
        except (OSError, EOFError, ValueError, TypeError):
            return Progress()


class ProgressFile:
    """The child's side of `Progress`. Mapped memory costs next to nothing and survives any death."""

    def __init__(self, scratch: Scratch) -> None:
        self.phase = STARTING
        with scratch.progress.open("w+b") as file:
            file.truncate(PROGRESS_BYTES)
            self._memory = mmap.mmap(file.fileno(), PROGRESS_BYTES)

    def enter(self, phase: int) -> None:
        self.phase = phase
        self.report("", "", log_length())

    def report(self, place: str, command: str, log_start: int) -> None:
        data = marshal.dumps((self.phase, place[-1000:], command[:500], log_start))
        self._memory[: len(data)] = data


def log_length() -> int:
    return os.lseek(2, 0, os.SEEK_CUR)
