"""A Tcl interpreter that knows OpenSees's commands."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees import library
from fsopensees.opensees.scripts.commands import Command
from fsopensees.opensees.scripts.failures import quoted
from fsopensees.opensees.scripts.running import opensees_said
from fsopensees.opensees.scripts.tcl import words
from fsopensees.opensees.scripts.tcl.forms import Translator

OK, ERROR = 0, 1
ONLY_FOR_SHOW = "prp vrp vup vpn viewWindow plane projection fill port display print console video play"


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
        self._ndm = 0
        self.run: Callable[[Command], object] = self.run_directly
        self.note: Callable[[str], None] = lambda _: None
        self.refused: Callable[[str, str, Exception], None] = lambda *_: None
        self._translator = Translator(self.tk.splitlist, self._dimensions, lambda note: self.note(note))
        self.tk.createcommand("::fsopensees::call", self._call)
        self.source("commands.tcl")
        names = [
            name for name, found in vars(self._ops).items() if callable(found) and name != "OpenSeesError"
        ]
        self.tk.call("::fsopensees::define", tuple(names), ONLY_FOR_SHOW)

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

    def _dimensions(self) -> int:
        return self._ndm or int(self._ops.getNDM()[0])

    def _call(self, name: str, *args: str) -> tuple[int, str, str]:
        """A Python exception would reach Tcl without its message, so a status goes back instead."""
        try:
            commands, body = self._translator.translate(name, args)
            results = [self.run(command) for command in commands]
            if name == "model" and "-ndm" in args:
                self._ndm = int(args[args.index("-ndm") + 1])
            return OK, words.text(results[-1]), body
        except Exception as error:
            command = " ".join(" ".join((name, *args)).split())[:200]
            self.refused(name, command, error)
            reason = f": {error}" if type(error).__name__ != "OpenSeesError" else ""
            return ERROR, f'OpenSees refused "{command}"{reason}', ""
