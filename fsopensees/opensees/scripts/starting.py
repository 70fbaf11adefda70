"""Starting a script in the child."""

from pathlib import Path
from typing import NoReturn

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Source
from fsopensees.opensees.process.exchange import IN_SCRIPT
from fsopensees.opensees.process.running import this_child
from fsopensees.opensees.scripts import python
from fsopensees.opensees.scripts.builders import PackedBuilder
from fsopensees.opensees.scripts.follower import Follower
from fsopensees.opensees.scripts.overlay import Overlay
from fsopensees.opensees.scripts.run import ScriptRun
from fsopensees.opensees.scripts.watcher import Watcher


def start(run: ScriptRun) -> NoReturn:
    """The process ends with a `Seen`."""
    child, source = this_child(), run.source
    ops = python.real_commands(library.load())
    overlay = Overlay(child.scratch.folder, _working_folder(source))
    for path, text in run.stand_ins:
        overlay.supply(path, text)
    watcher = Watcher(ops, overlay, Follower(ops, overlay, run))
    child.progress.enter(IN_SCRIPT)
    child.allow(source.timeout)
    if source.is_tcl:
        from fsopensees.opensees.scripts.tcl import script  # slow to import

        script.run(source, watcher)
    python.run(source, watcher)


def _working_folder(source: Source) -> Path:
    if source.script is not None:
        return source.script.parent
    assert source.builder is not None
    folder = Path(PackedBuilder.of(source.builder).folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: the folder in which the model was built has gone. Put it back.")
    return folder
