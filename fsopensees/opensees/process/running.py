"""What code that runs inside a child can ask of it."""

import faulthandler
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import AnalysisError
from fsopensees.opensees.process.exchange import ProgressFile, Scratch

LONGEST_SECONDS = 1e6


class Child:
    """Its files are opened before any script can redirect `open`."""

    def __init__(self, folder: Path) -> None:
        self.scratch = Scratch(folder)
        self.progress = ProgressFile(self.scratch)
        self.stop: Callable[[], None] | None = None  # set in a child that runs a user's script
        self._stack = self.scratch.stack.open("wb")
        self._outcomes = self.scratch.outcomes.open("wb")
        faulthandler.enable(self._stack)

    def allow(self, seconds: float | None) -> None:
        """End the process that long from now. The timer needs no GIL, so it ends even a call of OpenSees."""
        faulthandler.cancel_dump_traceback_later()
        if seconds is not None:
            seconds = min(max(seconds, 1e-3), LONGEST_SECONDS)
            faulthandler.dump_traceback_later(seconds, file=self._stack, exit=True)

    def keep(self, value: object) -> None:
        """Leave the parent something to salvage, should the process die."""
        self._write(False, value)

    def leave(self, outcome: object) -> NoReturn:
        """End with a value, or with an exception for the parent to raise."""
        self._write(True, outcome)
        os._exit(0)  # neither a script's exit handlers nor its threads may run on

    def _write(self, final: bool, value: object) -> None:
        try:
            data = pickle.dumps((final, value))
        except Exception as error:
            data = pickle.dumps(
                (True, AnalysisError(f"The result cannot leave OpenSees's process: {error}."))
            )
        try:
            self._outcomes.write(data)
            self._outcomes.flush()
        except OSError as error:
            os.write(2, f"{error}\n".encode())
            os._exit(1)


_child: Child | None = None


def become_child(folder: Path) -> Child:
    global _child
    _child = Child(folder)
    return _child


def this_child() -> Child:
    assert _child is not None
    return _child


def opensees_said() -> str:
    """The last lines that OpenSees has written since the task began; nothing outside a child."""
    return _child.scratch.said(_child.scratch.last_progress().log_start) if _child else ""


def stop_if_building() -> None:
    """End the script here if this process is a child that is running one; else do nothing.

    A script that designs its own dampers names itself as the way to rebuild the model. Run in a child, it
    must not start the design again.
    """
    if _child and _child.stop:
        _child.stop()
