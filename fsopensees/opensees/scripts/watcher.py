"""Standing between the user's code and OpenSees until the model is complete."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from fsopensees.errors import InputError
from fsopensees.opensees.model import Loaded
from fsopensees.opensees.scripts import commands, network, unreached
from fsopensees.opensees.scripts.commands import Arguments, Command
from fsopensees.opensees.scripts.exchange import Reporter, Request, Scratch, log_length
from fsopensees.opensees.scripts.failures import quoted
from fsopensees.opensees.scripts.loads import Loads
from fsopensees.opensees.scripts.overlay import Overlay
from fsopensees.opensees.scripts.places import name_of, python_place

MOST_WARNINGS = 3


@dataclass(frozen=True)
class Child:
    """What the watcher needs of its process."""

    request: Request
    scratch: Scratch
    reporter: Reporter
    pass_wipe: Callable[[], None]
    finish: Callable[[Loaded | InputError], NoReturn]


@dataclass(frozen=True)
class FirstModel:
    """A model that the script wiped after a modal analysis, perhaps only to build it again."""

    place: str
    structure: Counter[Command]
    loading: frozenset[str]  # the kinds of load and damping that it had


class Watcher:
    """Sees every OpenSees command. It ends the script by never returning, which no `except:` can undo."""

    def __init__(self, ops: Any, overlay: Overlay, child: Child) -> None:
        self.ops = ops  # the real commands
        self.overlay = overlay
        self.locate: Callable[[], str] = python_place
        self.loading = (
            child.request.source.function is not None
        )  # nothing stops before the function is called
        self.last_failure = ""  # OpenSees's words on the last command that raised
        self._child = child
        self._stderr = sys.stderr
        self._name = name_of(child.request.source)
        self._notes: dict[str, None] = {}
        self._first: FirstModel | None = None
        self._wipe_pending = False
        self._start_model()

    def _start_model(self) -> None:
        self._log: list[Command] = []
        self._model_notes: dict[str, None] = {}
        self._loads = Loads(self.ops, self._log, lambda note: self._model_notes.setdefault(note))
        self._nodes: set[int] = set()
        self._inherited = False  # built while the script loaded, and so the function's to wipe
        self._unusable: dict[str, str] = {}
        self._warnings: dict[str, str] = {}
        self._ran: dict[str, set[str]] = {}  # the places that gave mass, and damping

    def note(self, note: str) -> None:
        self._notes[note] = None

    def program_started(self) -> None:
        self.note(f"The program started at {self.place()} ran in a temporary folder.")

    def place(self) -> str:
        return self.locate() or self._name

    def loaded(self) -> None:
        """The script has loaded, and its function is about to be called."""
        self.loading, self._inherited = False, True

    def call(self, name: str, *args: Any) -> Any:
        if name == "wipe":
            return self._wipe()
        if reason := network.refusal(name, args):
            self.fail(f"{self.place()}: {reason}")
        if self._wipe_pending:
            self._wipe_now()
        if name == "analyze":
            return self._analyze(args)
        if name == "responseSpectrumAnalysis":
            self._before("its response spectrum analysis")
        if name == "logFile" or (name == "recorder" and args[:1] in (("display",), ("plot",))):
            return None
        if name in commands.INITIAL_CONDITIONS:
            return self._model_notes.setdefault(f"The initial conditions set by {name} were left out.")
        if name == "recorder":
            self._model_notes["The script's recorders were removed."] = None
        if network.sends_records(name, args):
            return None
        if name == "timeSeries" and (lack := self._lack_of_series(args)):
            self.note(f"{lack}; its series was taken as zero.")
            args = ("Path", args[1], "-dt", 1.0, "-values", 0.0, 0.0)
        self._check_nodes(name, args)
        result = self._run(name, args)
        if not commands.QUERY.match(name):
            args = tuple(map(commands.plain, args))
            self._log.append((name, args))
            self._nodes.update(args[:1] if name == "node" else ())
            self._inherited &= name == "wipeAnalysis"
            self._loads.observe(name, args)
            if name in unreached.COMMANDS and (name != "region" or "-rayleigh" in args):
                self._ran.setdefault(unreached.COMMANDS[name], set()).add(self.place())
        return result

    def _lack_of_series(self, args: Arguments) -> str | None:
        if network.downloads_series(args):
            return f"The record named at {self.place()} was not downloaded"
        missing = commands.missing_file(args, self.overlay)
        return missing and f"The file {missing}, named at {self.place()}, is missing"

    def stop(self, why: str, place: str | None = None) -> NoReturn:
        """Take the model as it stands."""
        place = place or self.place()
        if self._first is not None and self._wipe_pending:
            place, why = self._first.place, "before it is wiped"
        elif self._first is not None:
            if self._first.structure != self._structure() or self._first.loading - self._loading():
                self._child.finish(InputError("another model"))  # the parent goes back for the first
            self.note(f"The script builds the model again after the wipe at {self._first.place}.")
        if not self.ops.getEleTags():
            self._refuse(f"{place}: no model with elements had been built {why}. {self._how_to_build()}")
        for reason in self._unusable.values():
            self._refuse(reason)
        start = log_length()
        self._child.reporter.report(place, "bringing the model to rest", start)
        self.ops.remove("recorders")
        try:
            self._loads.come_to_rest()
        except Exception as error:  # it must not reach the script, which might carry on
            self._refuse(f"{place}: {error}{quoted(self._child.scratch.said(start))}")
        notes = [f"The model was taken at {place}, {why}.", *self._model_notes, *self._notes]
        notes += [f"OpenSees warned at {where}: {words}" for words, where in self._warnings.items()]
        if self.overlay.changed:
            notes.append("The files that the script wrote went to a temporary folder.")
        files = tuple(map(Path, self.overlay.read))
        late = unreached.find(self.overlay, place, self._ran) if place != self._name else ()
        self._child.finish(Loaded(tuple(self._log), tuple(notes), files, late))

    def end(self) -> NoReturn:
        function = self._child.request.source.function
        self.stop(f"once {function} had returned" if function else "when it had run to its end", self._name)

    def fail(self, message: str) -> NoReturn:
        """The script cannot go on."""
        if self._wipe_pending:
            self.end()
        self._refuse(message)

    def _refuse(self, message: str) -> NoReturn:
        self._child.finish(InputError(message))

    def _how_to_build(self) -> str:
        source = self._child.request.source
        if source.script is None or source.function:
            return "The function must build the model with OpenSees's commands, in its own process."
        return (
            'If a function of the script builds it, name that in the study: function = "..." under [model].'
        )

    def _run(self, name: str, args: Arguments) -> Any:
        place, command, start = self.place(), commands.text(name, args), log_length()
        self._child.reporter.report(place, command, start)
        scripts_stderr, sys.stderr = sys.stderr, self._stderr  # OpenSees writes to whatever Python has there
        try:
            result = getattr(self.ops, name)(*commands.with_private_files(name, args, self.overlay))
        except Exception:
            said = self._child.scratch.said(start)
            self.last_failure = f"OpenSees refused {command}.{_numpy_hint(args)}{quoted(said)}"
            if name in commands.STRUCTURE:
                self._model_notes[f"OpenSees refused the {name} at {place}, and the script went on."] = None
            raise
        finally:
            sys.stderr = scripts_stderr
            self._child.reporter.report(place, "", start)
        if log_length() > start and name in commands.STRUCTURE | commands.LOADING:
            self._heed(place, self._child.scratch.said(start, lines=2))
        return result

    def _heed(self, place: str, said: str) -> None:
        lower = said.lower()
        if (
            any(word in lower for word in ("warning", "error", "ignor"))
            and len(self._warnings) < MOST_WARNINGS
        ):
            self._warnings.setdefault(" ".join(said.split()), place)

    def _check_nodes(self, name: str, args: Arguments) -> None:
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
                self._refuse(
                    f"{self.place()}: {commands.text(name, args)}: node {tag} is not in the model{hint}. "
                    "Correct the tag, or define the node first."
                )

    def _analyze(self, args: Arguments) -> Any:
        try:
            if analysis := self._loads.reason_to_stop():
                self._before(analysis)
            elif "shaken" not in self._unusable:
                self._loads.keep_gravity_only()
        except Exception as error:
            self._refuse(
                f"{self.place()}: gravity cannot be told from other loads in this analysis ({error!r}). "
                "Apply gravity in a Plain pattern and an analysis of its own."
            )
        start = log_length()
        status = self._run("analyze", args)
        self._loads.analysed()
        self._unusable.pop("failed", None)
        if status != 0:
            self._unusable["failed"] = (
                f"{self.place()}: the script's gravity analysis failed, so the model is not in equilibrium. "
                "Look for a mechanism, a missing support or too large a load."
                + quoted(self._child.scratch.said(start))
            )
        return status

    def _before(self, analysis: str) -> None:
        if not self.loading:
            self.stop(f"before {analysis}")
        self._unusable.setdefault(
            "shaken",
            f"{self.place()}: the script runs {analysis} as it loads, and the function does not wipe that "
            "model. Start the function with wipe, or leave `function` out of the study.",
        )

    def _wipe(self) -> None:
        if self._wipe_pending:
            return
        if self.loading or self._inherited or not self.ops.getEleTags():
            self._wipe_now()
        elif self._first is not None or not any(name == "eigen" for name, _ in self._log):
            self.stop("before it is wiped")
        elif not self._child.request.look_past_wipe:
            self.note(
                "What the script does after that wipe does not give the same model again, and was not used."
            )
            self.stop("before it is wiped")
        else:
            # Gravity and damping may come only with a second build. The wipe waits until that begins.
            self._first, self._wipe_pending = (
                FirstModel(self.place(), self._structure(), self._loading()),
                True,
            )
            self.ops.remove("recorders")  # which closes their files, as the wipe would
            self._child.pass_wipe()

    def _wipe_now(self) -> None:
        self.ops.wipe()
        self._wipe_pending = False
        self._start_model()

    def _loading(self) -> frozenset[str]:
        return commands.LOADING.intersection(name for name, _ in self._log)

    def _structure(self) -> Counter[Command]:
        return Counter(command for command in self._log if command[0] in commands.STRUCTURE)


def _numpy_hint(args: Arguments) -> str:
    if any(type(arg).__module__ == "numpy" and not isinstance(arg, float | str) for arg in args):
        return " It takes no NumPy integers or arrays: use int(...) or *array.tolist()."
    return " It takes no paths: use str(...)." if any(isinstance(arg, os.PathLike) for arg in args) else ""
