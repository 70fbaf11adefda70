"""Running a Tcl script under the watcher."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import InputError
from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts import network
from fsopensees.opensees.scripts.commands import QUERY, Command
from fsopensees.opensees.scripts.failures import CURE, NO_INPUT
from fsopensees.opensees.scripts.patches import Patches
from fsopensees.opensees.scripts.running import this
from fsopensees.opensees.scripts.tcl import files
from fsopensees.opensees.scripts.tcl.interpreter import ERROR, OK, Interpreter
from fsopensees.opensees.scripts.tcl.words import Untranslatable
from fsopensees.opensees.scripts.watcher import Watcher

MAY_FAIL = ("eigen", "remove")  # as may any query: scripts catch these, and the model is none the worse
NO_PACKAGE = "Install it, as tcllib if it is part of that, and name its folder in the variable TCLLIBPATH."


def run(source: Source, watcher: Watcher, patches: Patches) -> NoReturn:
    assert source.script is not None
    try:
        tcl = this.tcl = Interpreter()
    except InputError as error:
        watcher.fail(f"{source.script}: {error}")
    _Script(source.script, source.function, tcl, watcher, patches).run()


class _Script:
    def __init__(
        self, path: Path, function: str | None, tcl: Interpreter, watcher: Watcher, patches: Patches
    ) -> None:
        self._path, self._function, self._tcl, self._watcher = path, function, tcl, watcher
        self._last_refusal = ("", "")  # the command, and the message for it
        self._handlers: dict[str, Callable[..., object]] = files.handlers(watcher.overlay) | {
            "program": watcher.program_started,
            "input": lambda: self._fail(NO_INPUT),
            "exit": self._exit,
            "unknown": self._unknown,
        }
        tcl.tk.createcommand("::fsopensees::request", self._request)
        tcl.source("isolation.tcl")
        patches.on_undo(lambda: tcl.tk.call("::fsopensees::restore"))
        patches.set(tcl, "run", self._run)
        patches.set(tcl, "note", watcher.note)
        patches.set(tcl, "refused", self._refused)
        watcher.locate = self._place

    def run(self) -> NoReturn:
        tk = self._tcl.tk
        for name, value in (("argv0", self._path.as_posix()), ("argv", ""), ("argc", "0")):
            tk.globalsetvar(name, value)
        tk.eval("expr {srand(1)}")  # every build must draw the same model
        try:
            tk.call("source", self._path.as_posix())
            if self._function is not None:
                if not tk.call("info", "procs", self._function):
                    self._fail(f'there is no proc "{self._function}". Correct `function` in the study.')
                self._watcher.loaded()
                tk.call(self._function)
        except self._tcl.error as error:
            self._watcher.fail(self._explain(str(error), str(tk.eval("set ::errorInfo"))))
        self._watcher.end()

    def _run(self, command: Command) -> object:
        name, args = command
        try:
            return self._watcher.call(name, *args)
        except Exception:
            if name == "recorder":
                return None
            raise

    def _refused(self, name: str, command: str, error: Exception) -> None:
        if isinstance(error, Untranslatable):
            message = f'"{command}" cannot be given to OpenSeesPy: {error}.'
        elif type(error).__name__ == "OpenSeesError":
            message = self._watcher.last_failure
        else:
            message = f'"{command}" could not be read: {error}. Check its arguments.'
        # OpenSees's own Tcl might have accepted it, so no `catch` may carry on without it.
        if name not in MAY_FAIL and not QUERY.match(name):
            self._fail(message)
        self._last_refusal = command, f"{self._watcher.place()}: {message}"

    def _request(self, name: str, *args: str) -> tuple[int, object]:
        try:
            return OK, self._handlers[name](*args) or ""
        except Exception as error:
            return ERROR, str(error)

    def _place(self) -> str:
        place = self._tcl.tk.splitlist(self._tcl.tk.call("::fsopensees::place"))
        return f"{self._watcher.overlay.absolute(str(place[0]))}, line {place[1]}" if place else ""

    def _fail(self, message: str) -> NoReturn:
        self._watcher.fail(f"{self._watcher.place()}: {message}")

    def _unknown(self, name: str) -> NoReturn:
        if reason := network.refusal(name, ()):
            self._fail(reason)
        self._fail(
            f'"{name}" is a command of neither Tcl nor OpenSeesPy. Correct it, source the file that defines '
            "it, or remove it if it does not shape the model."
        )

    def _exit(self, status: str) -> NoReturn:
        """An exit that is the script's last line is its end. Any other may leave half a model."""
        lines = self._path.read_text(encoding="utf-8", errors="replace").split("\n")
        last = max(n for n, line in enumerate(lines, start=1) if line.strip()[:1] not in ("", "#"))
        if status == "0" and self._function is None and self._place() == f"{self._path}, line {last}":
            self._watcher.end()
        self._fail(f"the script exits, with {status}, before its end. Remove the exit, or its cause.")

    def _explain(self, message: str, trace: str) -> str:
        command, refusal = self._last_refusal
        if command and command in message:
            return refusal
        found = re.search(r'\(file "(.*)" line (\d+)\)', trace)
        place = (
            f"{self._watcher.overlay.absolute(os.path.normpath(found[1]))}, line {found[2]}"
            if found
            else self._path
        )
        inner = trace[: found.start() if found else None]
        within = re.search(r'\(((?:procedure )?"[^"\n]*"(?: body)? line \d+)\)', inner)
        where = f" (in {within[1]})" if within and "uplevel" not in within[1] else ""
        cure = NO_PACKAGE if message.startswith("can't find package") else CURE
        return f"{place}: Tcl: {message}{where}. {cure}"
