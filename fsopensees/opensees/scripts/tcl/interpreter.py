"""A Tcl interpreter that knows OpenSees's commands."""

import functools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Command
from fsopensees.opensees.process.failures import quoted
from fsopensees.opensees.process.running import opensees_said
from fsopensees.opensees.scripts.tcl import words
from fsopensees.opensees.scripts.tcl.forms import table, translator
from fsopensees.opensees.scripts.tcl.forms.state import TclState

OK, ERROR = 0, 1


class Interpreter:
    """It calls the real commands, except while `script` has replaced `run`, `note` and `refused`."""

    def __init__(self) -> None:
        try:
            import tkinter

            self.tk: Any = tkinter.Tcl().tk
        except Exception as error:
            raise InputError(
                f"Tcl models need Python's tkinter, which does not work here: {error}. Install it, as "
                "python3-tk on Debian and Ubuntu or python-tk in Homebrew, or use a Python that has it."
            ) from error
        self.error: type[Exception] = tkinter.TclError
        self._ops = library.load()
        self.run: Callable[[Command], object] = self.run_directly
        self.note: Callable[[str], None] = lambda _: None
        self.refused: Callable[[str, str, Exception], None] = lambda *_: None
        self._noted: set[str] = set()
        self._state = TclState(self._ops, self.tk.splitlist, self._note_once)
        self.tk.createcommand("::fsopensees::call", self._call)
        self.tk.createcommand(
            "::fsopensees::close_body", lambda name: translator.close_body(name, self._state)
        )
        self.source("commands.tcl")
        names = [
            name for name, found in vars(self._ops).items() if callable(found) and name != "OpenSeesError"
        ]
        self.tk.call("::fsopensees::define", tuple({*names, *table.COMMANDS}))

    def source(self, name: str) -> None:
        """Evaluate a file of this package as text, so that it is never taken for a place in the script."""
        self.tk.eval(Path(__file__).with_name(name).read_text(encoding="utf-8"))

    def evaluate(self, code: str) -> str:
        self.tk.globalsetvar("::fsopensees::code", code)
        try:
            return str(self.tk.eval("uplevel #0 $::fsopensees::code"))
        except self.error as error:
            raise AnalysisError(f"Tcl: {error}{quoted(opensees_said())}") from None

    def run_directly(self, command: Command) -> object:
        return getattr(self._ops, command[0])(*command[1])

    def _note_once(self, note: str) -> None:
        """A loop may give a note for every element, with other numbers each time. The first is told."""
        if note not in self._noted:
            place = self.tk.splitlist(self.tk.call("::fsopensees::place"))
            where = f"{Path(str(place[0])).name}, line {place[1]}: " if place else ""
            kind = where + re.sub(r"[\d.]+", "0", note)
            if kind not in self._noted:
                self.note(where + note)
            self._noted |= {note, kind}

    def _call(self, name: str, *args: str) -> tuple[int, str, str]:
        """A Python exception would reach Tcl without its message, so a status goes back instead."""
        try:
            commands, body = translator.translate(name, args, self._state)
            results = [self.run(command) for command in commands]
            return OK, words.text(results[-1:]), body
        except Exception as error:
            command = " ".join(" ".join((name, *args)).split())[:200]
            self.refused(name, command, error)
            reason = f": {error}" if type(error).__name__ != "OpenSeesError" else ""
            return ERROR, f'OpenSees refused "{command}"{reason}', ""


_for_tasks = functools.cache(Interpreter)


def run_tcl(code: str) -> str:
    """Evaluate Tcl on the model in this process, always in the same interpreter."""
    return _for_tasks().evaluate(code)
