"""Passing each of a script's commands to OpenSees, safely, and telling the follower of it."""

import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from fsopensees.opensees.model import Arguments
from fsopensees.opensees.process.exchange import log_length
from fsopensees.opensees.process.failures import command_text, quoted
from fsopensees.opensees.process.places import python_is_inside, python_place
from fsopensees.opensees.process.running import this_child
from fsopensees.opensees.scripts import commands, network
from fsopensees.opensees.scripts.follower import Follower
from fsopensees.opensees.scripts.overlay import Overlay
from fsopensees.opensees.scripts.series import Series, read_series, unbraced

MOST_WARNINGS = 3
_HEEDED = commands.STRUCTURE | commands.DYNAMICS | commands.LOADS


class Watcher:
    def __init__(self, ops: Any, overlay: Overlay, follower: Follower) -> None:
        self.ops = ops  # the real commands
        self.overlay, self.follower = overlay, follower
        self.note = follower.note
        self.locate: Callable[[], str] = python_place
        self.is_inside: Callable[[str], bool] = python_is_inside
        self.last_failure = ""  # OpenSees's words on the last command that raised
        self._child, self._source, self._stderr = this_child(), follower.run.source, sys.stderr
        self._nodes: set[int] = set()
        self._warnings: set[str] = set()

    def place(self) -> str:
        return self.locate() or self._source.name

    def program_started(self) -> None:
        self.note(f"The program started at {self.place()} ran in a temporary folder.")

    def fail(self, message: str) -> NoReturn:
        self.follower.fail(message)

    def end(self) -> NoReturn:
        function = self._source.function
        why = f"once {function} had returned" if function else "when it had run to its end"
        self.follower.end(self._source.name, why)

    def call(self, name: str, *args: Any) -> Any:
        follower, place = self.follower, self.place()
        if reason := network.refusal(name, args):
            follower.fail(f"{place}: {reason}")
        if name in ("getPID", "getNP"):
            follower.asked_rank |= name == "getPID"
            return follower.run.rank + (name == "getNP")
        if name in ("analyze", "eigen") and follower.run.rank:
            self.end()  # a share of a model can be built alone, but not analysed
        if name in ("analyze", "responseSpectrumAnalysis"):
            return follower.analyse(name, _plain(args), place, lambda: self._run(name, args, place))
        if name == "wipe":
            follower.wipe(place)
            self._nodes, self._warnings = set(), set()
            return self.ops.wipe()
        if name == "logFile" or (name == "recorder" and args[:1] in (("display",), ("plot",))):
            return None
        if name == "recorder":
            follower.journal.note("The script's recorders were removed.")
        if network.sends_records(name, args):
            return None
        if commands.QUERY.match(name):
            return self._run(name, args, place)
        return self._shape(name, args, place)

    def _shape(self, name: str, args: Arguments, place: str) -> Any:
        args = unbraced(args) if name == "timeSeries" else args
        journal, plain = self.follower.journal, _plain(args)
        series = self._series(plain, place) if name == "timeSeries" and args[1:] else None
        if series and series.is_lost:
            args = ("Path", args[1], "-dt", 1.0, "-values", 0.0, 0.0)
        self.follower.pieces |= commands.pieces(name, plain)
        self._check_nodes(name, args, place)
        result = self._run(name, args, place)
        if series:
            journal.loads.series[plain[1]] = series
        self._nodes.update(plain[:1] if name == "node" else ())
        if (
            (function := self.follower.run.witness_to)
            and name in commands.BUILDING
            and self.is_inside(function)
        ):
            journal.by_function.add(repr((name, plain)))
        journal.observe(name, plain, result, place)
        return result

    def _series(self, args: Arguments, place: str) -> Series:
        if network.downloads_series(args):
            self.note(f"The record named at {place} was not downloaded; its series was taken as zero.")
            return Series("Path")
        series = read_series(args, self.overlay.contents)
        if series.is_lost:
            file = next((f" {args[i + 1]}" for i, x in enumerate(args[:-1]) if x in commands.INPUT_FLAGS), "")
            self.note(
                f"The record{file}, named at {place}, is missing or empty; its series was taken as zero."
            )
        return series

    def _run(self, name: str, args: Arguments, place: str) -> Any:
        command, start, note = command_text(name, args), log_length(), self.follower.journal.note
        self._child.progress.report(place, command, start)
        scripts_stderr, sys.stderr = sys.stderr, self._stderr  # OpenSees writes to whatever Python has there
        try:
            result = getattr(self.ops, name)(*commands.with_private_files(name, args, self.overlay))
        except Exception:
            said = self._child.scratch.said(start)
            self.last_failure = f"OpenSees refused {command}.{_numpy_hint(args)}{quoted(said)}"
            if name in commands.BUILDING:
                note(f"OpenSees refused the {name} at {place}, and the script went on.")
            self.follower.journal.attempts.refused(name, _plain(args), place)
            self.follower.journal.changed |= name in commands.DYNAMICS
            raise
        finally:
            sys.stderr = scripts_stderr
            self._child.progress.report(place, "", start)
        if name == "eigen":
            self.follower.journal.attempts.heard_eigen(self._child.scratch.said(start))
        if name == "eleLoad" and log_length() > start:
            self.follower.journal.attempts.heard(self._child.scratch.said(start), place, args)
        if log_length() > start and name in _HEEDED and len(self._warnings) < MOST_WARNINGS:
            said = " ".join(self._child.scratch.said(start, lines=2).split())
            if said not in self._warnings and any(x in said.lower() for x in ("warning", "error", "ignor")):
                self._warnings.add(said)
                note(f"OpenSees warned at {place}: {said}")
        return result

    def _check_nodes(self, name: str, args: Arguments, place: str) -> None:
        if name == "remove":
            self._nodes.clear()
        named = commands.nodes_named(name, args)
        if not self._nodes.issuperset(named):
            self._nodes = set(self.ops.getNodeTags())  # meshes and joints make nodes of their own
            for tag in set(named) - self._nodes:
                nearest = sorted(sorted(self._nodes, key=lambda node: abs(node - tag))[:2])
                hint = (
                    f"; the nearest tags are {' and '.join(map(str, nearest))}" if len(nearest) == 2 else ""
                )
                self.fail(
                    f"{place}: {command_text(name, args)}: node {tag} is not in the model{hint}. "
                    "Correct the tag, or define the node first."
                )


def _plain(args: Arguments) -> Arguments:
    return tuple(map(commands.plain, args))


def _numpy_hint(args: Arguments) -> str:
    if any(type(arg).__module__ == "numpy" and not isinstance(arg, float | str) for arg in args):
        return " It takes no NumPy integers or arrays: use int(...) or *array.tolist()."
    return " It takes no paths: use str(...)." if any(isinstance(arg, os.PathLike) for arg in args) else ""
