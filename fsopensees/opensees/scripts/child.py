"""The child's life: build the model, run the task, leave the outcome."""

import faulthandler
import os
import pickle
import sys
import time
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Loaded, Source
from fsopensees.opensees.scripts import lifeline, python
from fsopensees.opensees.scripts.builders import Envelope
from fsopensees.opensees.scripts.exchange import BUILDING, PAST_WIPE, WORKING, Reporter, Request, Scratch
from fsopensees.opensees.scripts.failures import quoted
from fsopensees.opensees.scripts.overlay import Overlay
from fsopensees.opensees.scripts.patches import Patches
from fsopensees.opensees.scripts.places import is_users, name_of
from fsopensees.opensees.scripts.running import opensees_said, this
from fsopensees.opensees.scripts.watcher import Child, Watcher

LONGEST_SECONDS = 1e6
REBUILD_SECONDS = 20.0  # allowed after a wipe, beyond three times what the first model took


def main(folder: str) -> NoReturn:
    lifeline.hold()
    scratch = this.scratch = Scratch(Path(folder))
    request: Request = pickle.loads(scratch.request.read_bytes())
    source, reporter, patches = request.source, Reporter(scratch), Patches()
    stack = scratch.stack.open("wb")
    faulthandler.enable(stack)
    started, modules = time.monotonic(), set(sys.modules)

    def allow(seconds: float | None) -> None:
        """faulthandler's timer needs no GIL, so it ends even a call into OpenSees."""
        faulthandler.cancel_dump_traceback_later()
        if seconds is not None:
            faulthandler.dump_traceback_later(min(max(seconds, 1e-3), LONGEST_SECONDS), file=stack, exit=True)

    def pass_wipe() -> None:
        spent = time.monotonic() - started
        reporter.enter(PAST_WIPE)
        allow(min(source.timeout - spent, REBUILD_SECONDS + 3 * spent))

    def finish(built: Loaded | InputError) -> NoReturn:
        patches.undo()
        this.stop = None
        if isinstance(built, InputError):
            _leave(scratch, built)
        _forget_users_modules(modules)
        os.chdir(scratch.folder)
        reporter.enter(WORKING)
        allow(request.timeout)
        _leave(scratch, _work(request, built))

    try:
        ops = python.real_commands(library.load())
        overlay = Overlay(scratch.folder, _working_folder(source))
    except FsopenseesError as error:
        _leave(scratch, error)
    watcher = Watcher(ops, overlay, Child(request, scratch, reporter, pass_wipe, finish))
    this.stop = watcher.stop
    reporter.enter(BUILDING)
    allow(source.timeout)
    if source.is_tcl:
        from fsopensees.opensees.scripts.tcl import script

        script.run(source, watcher, patches)
    python.run(source, watcher, patches)


def _working_folder(source: Source) -> Path:
    if source.script is not None:
        return source.script.parent
    assert source.builder is not None
    folder = Path(Envelope.of(source.builder).folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: the folder in which the model was built has gone. Put it back.")
    return folder


def _forget_users_modules(before: set[str]) -> None:
    """The task must not get a file of the user's that has the name of a library."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if name not in before and isinstance(file, str) and file.endswith(".py") and is_users(file):
            del sys.modules[name]


def _work(request: Request, loaded: Loaded) -> object:
    try:
        task, args = pickle.loads(request.work)
        return (task(loaded, *args),)
    except FsopenseesError as error:
        return error
    except BaseException as error:
        import traceback

        what = "OpenSees refused a command" if type(error).__name__ == "OpenSeesError" else repr(error)
        failure = AnalysisError(
            f"{name_of(request.source)}: the analysis failed: {what}.{quoted(opensees_said())}"
        )
        failure.add_note("".join(traceback.format_exception(error)))
        return failure


def _leave(scratch: Scratch, outcome: object) -> NoReturn:
    try:
        data = pickle.dumps(outcome)
    except Exception as error:
        data = pickle.dumps(AnalysisError(f"The result cannot leave OpenSees's process: {error}."))
    try:
        partial = scratch.outcome.with_suffix(".part")
        partial.write_bytes(data)
        partial.replace(scratch.outcome)
    except OSError as error:
        os.write(2, f"{error}\n".encode())
        os._exit(1)
    os._exit(0)  # neither the script's exit handlers nor its threads may run on
