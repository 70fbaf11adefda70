"""Running a Tcl script under the watcher."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import InputError
from fsopensees.opensees.model import Command, Source
from fsopensees.opensees.process.failures import CURE, NO_INPUT
from fsopensees.opensees.scripts import network
from fsopensees.opensees.scripts.commands import QUERY
from fsopensees.opensees.scripts.tcl import files
from fsopensees.opensees.scripts.tcl.interpreter import ERROR, OK, Interpreter
from fsopensees.opensees.scripts.tcl.words import Untranslatable
from fsopensees.opensees.scripts.watcher import Watcher

MAY_FAIL = ("eigen", "remove")  # as may any query: scripts catch these, and the model is none the worse
CURES = {
    "can't find package": "Install it, as tcllib if it is part of that, and name its folder in the variable "
    "TCLLIBPATH.",
    "no such file or directory": "Put the file there, or correct its path. A relative path starts from the "
    "script's own folder.",
}


def run(source: Source, watcher: Watcher) -> NoReturn:
    assert source.script is not None
    try:
        tcl = Interpreter()
    except InputError as error:
        watcher.fail(f"{source.script}: {error}")
    _Script(source.script, source.function, tcl, watcher).run()


class _Script:
    def __init__(self, path: Path, function: str | None, tcl: Interpreter, watcher: Watcher) -> None:
        self._path, self._function, self._tcl, self._watcher = path, function, tcl, watcher
        self._last_refusal = ("", "")  # the command, and the message for it
        self._handlers: dict[str, Callable[..., object]] = files.handlers(watcher.overlay) | {
            "program": watcher.program_started,
            "input": lambda: self._fail(NO_INPUT),
            "exit": self._exit,
            "unknown": self._unknown,
            "caught": self._caught,
        }
        tcl.tk.createcommand("::fsopensees::request", self._request)
        tcl.source("isolation.tcl")
        tcl.run, tcl.note, tcl.refused = self._run, watcher.note, self._refused
        watcher.locate = self._place
        watcher.is_inside = lambda name: bool(int(tcl.tk.call("::fsopensees::is_inside", name)))

    def run(self) -> NoReturn:
        tk = self._tcl.tk
        for name, value in (("argv0", self._path.as_posix()), ("argv", ""), ("argc", "0")):
            tk.globalsetvar(name, value)
        tk.eval("expr {srand(1)}")  # every run must draw the same model
        try:
            tk.call("source", self._path.as_posix())
        except self._tcl.error as error:
            # What follows an earthquake that was skipped may well fail for want of its results.
            if not (self._watcher.follower.skipped and self._has_function()):
                self._watcher.fail(self._explain(str(error), str(tk.eval("set ::errorInfo"))))
        self._call_function()

    def _has_function(self) -> bool:
        return bool(self._tcl.tk.call("info", "procs", f"::{self._function}"))

    def _call_function(self) -> NoReturn:
        if self._watcher.follower.loading:
            if not self._has_function():
                self._fail(f'there is no proc "{self._function}". Correct `function` in the study.')
            self._watcher.follower.loaded()
            try:
                self._tcl.tk.call("uplevel", "#0", (self._function,))
            except self._tcl.error as error:
                self._watcher.fail(self._explain(str(error), str(self._tcl.tk.eval("set ::errorInfo"))))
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

    def _caught(self, body: str, trace: str) -> None:
        """A `catch` has cut its body short, and with it any procs and files that the body had entered."""
        tk, overlay = self._tcl.tk, self._watcher.overlay
        files = [overlay.contents(file) or "" for file in re.findall(r'\(file "(.*)" line \d+\)', trace)]
        procs, waiting, words = (
            set(map(str, tk.splitlist(tk.eval("info procs ::*")))),
            [body, *files],
            set[str](),
        )
        while waiting:
            new = set(re.findall(r"\w+", re.sub(r"(?m)(^|;)\s*#.*", "", waiting.pop()))) - words
            words |= new
            waiting += [str(tk.call("info", "body", f"::{word}")) for word in new if f"::{word}" in procs]
        self._watcher.follower.caught(words, trace.partition("\n")[0][:200], self._watcher.place())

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
        follower, at_its_end = self._watcher.follower, self._place() == f"{self._path}, line {last}"
        if (status == "0" and at_its_end) or (follower.loading and follower.skipped):
            self._call_function()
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
        cure = next((cure for cause, cure in CURES.items() if cause in message), CURE)
        return f"{place}: Tcl: {message}{where}. {cure}"
