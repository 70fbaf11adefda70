"""Replacing several files of a folder as one, whenever the process is killed. The caller holds the lock.

The folder itself cannot be swapped for another: it holds users' files, and may be someone's working
directory. So the new files are written into a hidden subfolder, and renaming that to INCOMING decides the
matter. From then on, whoever opens the folder next can `finish`. All old files go before any new one comes,
so that the two are never seen side by side. The file that vouches for the others goes first and comes last.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.storage.files import explained, write_to_disk

INCOMING = "fsopensees-incoming"
_WRITING = ".fsopensees-writing"
_PLAN = "plan.json"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def replace_files(folder: Path, files: Mapping[str, bytes], removed: Iterable[str]) -> None:
    """Write `files`, whose last vouches for the others, and delete the files `removed`."""
    writing = folder / _WRITING
    with explained(folder):
        old = {name: found for name in [*removed, *files] if (found := _digest_of(folder / name))}
        new = {name: content for name, content in files.items() if digest(content) != old.get(name)}
        going = [(name, old[name]) for name in reversed(old) if name in new or name not in files]
        for name, _ in going:  # on Windows, a file that is open in a spreadsheet cannot be replaced
            (folder / name).open("r+b").close()
        try:
            writing.mkdir()
            for name, content in new.items():
                write_to_disk(writing / name, content)
            write_to_disk(writing / _PLAN, json.dumps({"going": going, "coming": list(new)}).encode("ascii"))
            _flush(writing)
            writing.rename(folder / INCOMING)
            _flush(folder)
        finally:
            finish(folder)


def finish(folder: Path) -> None:
    """Complete a replacement that was decided, and discard one that was not."""
    incoming = folder / INCOMING
    with explained(folder):
        if (folder / _WRITING).is_dir():
            shutil.rmtree(folder / _WRITING)
        if not incoming.is_dir():
            return
        going, coming = _plan(incoming)
        coming = [name for name in coming if (incoming / name).exists()]
        stale = [name for name, content in going if _digest_of(folder / name) == content]
        if taken := [name for name in coming if name not in stale and os.path.lexists(folder / name)]:
            raise InputError(
                f"{folder / taken[0]} was written or edited after a save was interrupted, and is in the way "
                f"of the result that waits in {incoming}; move it, and run the command again"
            )
        for name in stale:
            (folder / name).unlink()
        for name in coming:
            (incoming / name).replace(folder / name)
        _flush(folder)
        shutil.rmtree(incoming)


def _plan(incoming: Path) -> tuple[list[tuple[str, str]], list[str]]:
    """The old files with their digests, and the new ones. The plan is the last of them all to be deleted."""
    if not any(incoming.iterdir()):
        return [], []
    with suppress(OSError, ValueError, TypeError, KeyError):
        plan = json.loads((incoming / _PLAN).read_bytes())
        going, coming = [(name, content) for name, content in plan["going"]], list(plan["coming"])
        if all(Path(name).name == name for name in [*dict(going), *coming]):
            return going, coming
    raise InputError(f"{incoming} is damaged, or was not written by fsopensees; move it out of the folder")


def _digest_of(path: Path) -> str | None:
    return digest(path.read_bytes()) if path.is_file() else None


def _flush(folder: Path) -> None:
    """So that a power cut keeps the order of the steps. Windows and some network drives cannot do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
