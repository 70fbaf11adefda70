"""What code that runs inside a child can ask of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fsopensees.opensees.scripts.exchange import Scratch

if TYPE_CHECKING:
    from fsopensees.opensees.scripts.tcl.interpreter import Interpreter


@dataclass
class ThisProcess:
    """All empty in a process that is not a child."""

    scratch: Scratch | None = None
    stop: Callable[[str], None] | None = None  # set for as long as the user's code runs
    tcl: "Interpreter | None" = None


this = ThisProcess()


def opensees_said() -> str:
    """The last lines that OpenSees has written since the task began; nothing outside a child."""
    return this.scratch.said(this.scratch.last_progress().log_start) if this.scratch else ""


def run_tcl(code: str) -> str:
    """Evaluate Tcl at the top level of the model's interpreter, or of a new one for a Python model."""
    from fsopensees.opensees.scripts.tcl.interpreter import Interpreter

    if this.tcl is None:
        this.tcl = Interpreter()
    return this.tcl.evaluate(code)


def stop_if_building() -> None:
    """Take the model here if this process is a child that is running a user's script; else do nothing.

    A script that designs its own dampers names itself as the way to rebuild the model. Run in a child, it
    must not start the design again.
    """
    if this.stop is not None:
        this.stop("where it calls fsopensees")
