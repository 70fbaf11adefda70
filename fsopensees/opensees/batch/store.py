"""Finished histories on disk, one in each file.

A file is written under another name and then renamed, and is checked when it is read. So runs can share the
store without a lock, and whatever happens to a file costs only its history.
"""

import os
import re
import secrets
import threading
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import platformdirs

from fsopensees.opensees.batch.entries import packed, unpacked
from fsopensees.opensees.batch.keys import EXTRAS
from fsopensees.opensees.history import LoadCase, Outcome

VARIABLE = "FSOPENSEES_CACHE"
MOST_BYTES = 2_000_000_000
# Shares of that. Listing the files is slow, so each look makes room for what is written until the next.
KEPT, BETWEEN_LOOKS = 0.9, 0.02
BLOCK = 4096  # bytes; a disk gives a file whole blocks
_OURS = re.compile(r"[0-9a-f]{64}-[01]+\.history(\.[0-9a-f]{16}\.part)?")


def store_folder() -> Path:
    """Where this user's finished histories are kept."""
    if named := os.environ.get(VARIABLE):
        return Path(os.path.abspath(os.path.expanduser(named)))
    try:
        return Path(platformdirs.user_cache_dir("fsopensees", appauthor=False), "histories")
    except (RuntimeError, KeyError):  # a user without a home
        return Path("~")


def entry_names(key: str, case: LoadCase) -> list[str]:
    """Of the files that can serve a case: first its own, and then those that hold more."""
    holding = product(*("1" if getattr(case, extra) else "01" for extra in EXTRAS))
    return [f"{key}-{''.join(flags)}.history" for flags in holding]


class Store:
    def __init__(self, folder: Path, most_bytes: int = MOST_BYTES) -> None:
        self.folder, self._most = folder, most_bytes
        self.reported = False  # that it cannot be written; once is enough
        self._room, self._lock = 0.0, threading.Lock()

    def has(self, key: str, case: LoadCase) -> bool:
        """Without reading it, so `get` may yet find it damaged."""
        return any(os.path.isfile(os.path.join(self.folder, name)) for name in entry_names(key, case))

    def get(self, key: str, case: LoadCase) -> Outcome | None:
        """Just what a fresh history would give."""
        unasked: dict[str, Any] = {extra: None for extra in EXTRAS if not getattr(case, extra)}
        for name in entry_names(key, case):
            with suppress(OSError):
                if outcome := unpacked(name, (self.folder / name).read_bytes()):
                    with suppress(OSError):
                        os.utime(self.folder / name)
                    return replace(outcome, **unasked)
        return None

    def put(self, key: str, case: LoadCase, outcome: Outcome) -> None:
        """Raises OSError where it cannot."""
        if not self.folder.is_absolute():
            raise OSError("this user has no home folder")
        name = entry_names(key, case)[0]
        content, part = packed(name, outcome), self.folder / f"{name}.{secrets.token_hex(8)}.part"
        self.folder.mkdir(parents=True, exist_ok=True)
        self._make_room(_on_disk(len(content)))
        try:
            part.write_bytes(content)
            os.replace(part, self.folder / name)
        except OSError:
            with suppress(OSError):
                part.unlink()
            if not self.get(key, case):  # Windows cannot replace a file that another run is reading
                raise

    def _make_room(self, size: int) -> None:
        """Delete those that were used longest ago."""
        with self._lock:
            self._room -= size
            if self._room >= 0:
                return
            files = sorted(self._files())
            excess = size + sum(taken for _, taken, _ in files) - KEPT * self._most
            for _, taken, path in files:
                if excess <= 0:
                    break
                with suppress(OSError):
                    Path(path).unlink(missing_ok=True)
                    excess -= taken
            self._room = BETWEEN_LOOKS * self._most

    def _files(self) -> list[tuple[int, int, str]]:
        """Ours alone, since the folder may be one that the user keeps other things in."""
        found = []
        with os.scandir(self.folder) as entries:
            for entry in entries:
                with suppress(OSError):  # another run has just deleted it
                    if _OURS.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                        found.append((entry.stat().st_mtime_ns, _on_disk(entry.stat().st_size), entry.path))
        return found


@cache
def store_at(folder: Path) -> Store:
    """One for the process, so that the folder is not listed anew for every batch."""
    return Store(folder)


def _on_disk(size: int) -> int:
    return -(-size // BLOCK) * BLOCK
