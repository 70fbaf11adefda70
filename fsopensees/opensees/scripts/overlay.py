"""A private view of the file system: reads see the user's files, and changes go to a scratch copy."""

import errno
import functools
import os
import shutil
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from fsopensees.opensees.process.places import is_users

P = ParamSpec("P")
T = TypeVar("T")

SYSTEM_FOLDERS = ("/etc/", "/usr/", "/proc/", "/sys/", "/System/", "/Library/")


class _Depth(threading.local):
    inside = False


def _on_real_files(method: Callable[Concatenate["Overlay", P], T]) -> Callable[Concatenate["Overlay", P], T]:
    @functools.wraps(method)
    def wrapper(self: "Overlay", /, *args: P.args, **kwargs: P.kwargs) -> T:
        before, self.thread.inside = self.thread.inside, True
        try:
            return method(self, *args, **kwargs)
        finally:
            self.thread.inside = before

    return wrapper


class Overlay:
    """The process really works in the copy, so that even compiled code writes relative paths there."""

    def __init__(self, scratch: Path, folder: Path) -> None:
        self.thread = _Depth()  # tells the redirected os functions that the overlay itself is calling
        self.cwd = str(folder)
        self.read: dict[str, None] = {}  # the user's own files, in order
        self.lacking: list[str] = []  # those that it opened in vain or found empty, in order
        self.sought: set[str] = set()  # every path that it looked for
        self.changed = False
        self._root = str(scratch / "copy")
        self._deleted: set[str] = set()
        home = os.path.expanduser("~")
        # Without its font cache, matplotlib would take seconds to start in every child.
        fonts = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.join(home, ".cache"), "matplotlib")
        exempt = (scratch, fonts, os.path.join(home, ".matplotlib"), os.environ.get("MPLCONFIGDIR", fonts))
        self._exempt = tuple(os.path.join(path, "") for path in exempt)
        system = (*SYSTEM_FOLDERS, os.path.join(sys.base_prefix, ""))
        self._system = tuple(prefix for prefix in system if not (self.cwd + os.sep).startswith(prefix))
        self.chdir(self.cwd)

    def absolute(self, path: str) -> str:
        """The path as the script means it."""
        path = os.path.normpath(os.path.join(self.cwd, path))
        if not path.startswith(self._root + os.sep):
            return path
        _, drive, *rest = path[len(self._root) :].split(os.sep)
        drive = drive[1:].replace("%", os.sep).replace("=", ":")
        return drive + os.sep + os.sep.join(rest)

    def copy_of(self, path: str) -> str:
        drive, rest = os.path.splitdrive(self.absolute(path))
        return os.path.join(self._root, "_" + drive.replace(os.sep, "%").replace(":", "=")) + rest

    def is_exempt(self, path: str) -> bool:
        devices = ("/dev/null", "/dev/stdout", "/dev/stderr", os.devnull)
        return path in devices or (self.absolute(path) + os.sep).startswith(self._exempt)

    @_on_real_files
    def find(self, path: str) -> str:
        """Where the file or folder really is, or would be."""
        if not path or self.is_exempt(path):
            return path
        real, copy = self.absolute(path), self.copy_of(path)
        self.sought.add(real)
        hidden = self._is_deleted(real) or (os.path.lexists(copy) and not os.path.isdir(real))
        return copy if hidden else real

    @_on_real_files
    def for_reading(self, path: str) -> str:
        found = self.find(path)
        own = found != self.copy_of(path) and not self.is_exempt(path) and not found.startswith(self._system)
        if own and path and is_users(found):
            if os.path.isfile(found):
                self.read[found] = None
            if not os.path.exists(found) or _is_blank(found):
                self.lacking.append(found)
        return found

    @_on_real_files
    def contents(self, path: str) -> str | None:
        """The text of a file that the script names to OpenSees, if it is there."""
        try:
            return Path(self.for_reading(path)).read_text(encoding="utf-8", errors="replace")
        except OSError:
            return None

    @_on_real_files
    def supply(self, path: str, text: str) -> None:
        """Have the script find this text at the path."""
        os.makedirs(os.path.dirname(self.copy_of(path)), exist_ok=True)
        Path(self.copy_of(path)).write_text(text, encoding="utf-8")

    @_on_real_files
    def for_writing(self, path: str, keep: bool = False) -> str:
        """Where to write instead; `keep` starts from what the user's file holds."""
        if not path or self.is_exempt(path):
            return path
        copy = self.copy_of(path)
        self.changed = True
        # Even if the user has no such folder: those for results do not travel to a cluster's workers.
        os.makedirs(os.path.dirname(copy), exist_ok=True)
        found = self.find(path)
        if os.path.isdir(found):
            os.makedirs(copy, exist_ok=True)
        elif keep and found != copy and os.path.isfile(found):
            shutil.copyfile(self.for_reading(path), copy)
        return copy

    @_on_real_files
    def exists(self, path: str) -> bool:
        return os.path.exists(self.find(path))

    @_on_real_files
    def is_dir(self, path: str) -> bool:
        return os.path.isdir(self.find(path))

    @_on_real_files
    def listing(self, path: str) -> list[str]:
        names = set(os.listdir(self.find(path)))
        if os.path.isdir(self.copy_of(path)):
            names.update(os.listdir(self.copy_of(path)))
        return sorted(name for name in names if os.path.lexists(self.find(os.path.join(path, name))))

    @_on_real_files
    def chdir(self, path: str) -> None:
        if not self.is_dir(path):
            raise _error(errno.ENOENT, path)
        actual = self.absolute(path) if self.is_exempt(path) else self.copy_of(path)
        os.makedirs(actual, exist_ok=True)
        os.chdir(actual)
        self.cwd = self.absolute(path)

    @_on_real_files
    def mkdir(self, path: str) -> None:
        if self.exists(path):
            raise _error(errno.EEXIST, path)
        os.mkdir(self.for_writing(path))

    @_on_real_files
    def delete(self, path: str) -> None:
        """Delete a file, or a folder with all that it holds."""
        if not self.exists(path):
            raise _error(errno.ENOENT, path)
        actual = self.absolute(path) if self.is_exempt(path) else self.copy_of(path)
        if os.path.isdir(actual):
            shutil.rmtree(actual)
        elif os.path.lexists(actual):
            os.remove(actual)
        self._deleted.add(self.absolute(path))
        self.changed = True

    @_on_real_files
    def copy(self, old: str, new: str) -> None:
        if not self.is_dir(old):
            shutil.copyfile(self.for_reading(old), self.for_writing(new))
            return
        names = self.listing(old)
        os.makedirs(self.for_writing(new), exist_ok=True)
        for name in names:
            self.copy(os.path.join(old, name), os.path.join(new, name))

    def move(self, old: str, new: str) -> None:
        if self.absolute(old) != self.absolute(new):
            self.copy(old, new)
            self.delete(old)

    def _is_deleted(self, path: str) -> bool:
        return any((path + os.sep).startswith(deleted + os.sep) for deleted in self._deleted)


def _is_blank(path: str) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) < 16 and not Path(path).read_bytes().strip()


def _error(code: int, path: str) -> OSError:
    return OSError(code, os.strerror(code), path)
