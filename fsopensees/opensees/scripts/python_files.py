"""Sending Python's file functions and imports through the overlay."""

import builtins
import errno
import functools
import io
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from fsopensees.opensees.process.places import is_users
from fsopensees.opensees.scripts.overlay import Overlay

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
PATH_KEYWORDS = ("file", "path", "src")


def redirect(overlay: Overlay) -> None:
    def replace(owner: Any, name: str, handler: Callable[..., Any]) -> None:
        """`handler` gets the original function, then the path as text, then the other arguments."""
        if not hasattr(owner, name):
            return
        original = getattr(owner, name)

        def replacement(*args: Any, **kwargs: Any) -> Any:
            if not args:
                given = next((kwargs.pop(key) for key in PATH_KEYWORDS if key in kwargs), None)
                args = ("." if given is None else given,)
            by_descriptor = not isinstance(args[0], str | bytes | os.PathLike) or kwargs.get("dir_fd")
            if by_descriptor or overlay.thread.inside:
                return original(*args, **kwargs)
            try:
                return handler(original, os.fsdecode(args[0]), *args[1:], **kwargs)
            except OSError as error:
                if isinstance(error.filename, str):
                    error.filename = overlay.absolute(error.filename)
                raise

        # Like a builtin, and unlike a function, a partial does not become a method where a class keeps it.
        setattr(owner, name, functools.update_wrapper(functools.partial(replacement), original))

    def open_file(original: Any, path: str, mode: str = "r", *args: Any, **kwargs: Any) -> Any:
        writes = set(mode) & set("wax+")
        actual = overlay.for_writing(path, keep="w" not in mode) if writes else overlay.for_reading(path)
        file = original(actual, mode, *args, **kwargs)
        raw = getattr(file, "buffer", file)
        getattr(raw, "raw", raw).name = path
        return file

    def open_descriptor(original: Any, path: str, flags: int, *args: Any, **kwargs: Any) -> Any:
        keep = not flags & os.O_TRUNC
        actual = overlay.for_writing(path, keep) if flags & WRITING else overlay.for_reading(path)
        return original(actual, flags, *args, **kwargs)

    def open_code(original: Any, path: str) -> Any:
        if not is_users(path) and os.path.isabs(path):
            return original(path)
        if "__pycache__" in path:  # so that the source is read, and listed among the model's files
            raise FileNotFoundError(path)
        return original(overlay.for_reading(path))

    def looks(original: Any, path: str, *args: Any, **kwargs: Any) -> Any:
        return original(overlay.find(path), *args, **kwargs)

    def changes(original: Any, path: str, *args: Any, **kwargs: Any) -> Any:
        return original(overlay.for_writing(path, keep=True), *args, **kwargs)

    def remove_file(_: Any, path: str, **__: Any) -> None:
        if overlay.is_dir(path):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        overlay.delete(path)

    def remove_empty(_: Any, path: str, **__: Any) -> None:
        if overlay.listing(path):
            raise OSError(errno.ENOTEMPTY, os.strerror(errno.ENOTEMPTY), path)
        overlay.delete(path)

    def remove_tree(_: Any, path: str, ignore_errors: bool = False, *args: Any, **kwargs: Any) -> None:
        if overlay.exists(path) or not (ignore_errors or args or kwargs):
            overlay.delete(path)

    def move(_: Any, path: str, dst: Any, **__: Any) -> None:
        overlay.move(path, os.fsdecode(dst))

    def link(_: Any, path: str, dst: Any, *args: Any, **kwargs: Any) -> None:
        overlay.copy(path, os.fsdecode(dst))  # writing through a real link would reach the user's file

    handlers: list[tuple[Any, str, Callable[..., Any]]] = [
        (builtins, "open", open_file),
        (io, "open", open_file),
        (io, "open_code", open_code),
        (sys.modules["_io"], "open_code", open_code),
        (os, "open", open_descriptor),
        (os, "stat lstat access readlink", looks),
        (os.path, "exists lexists isfile isdir", looks),  # on Windows these do not call os.stat
        (os, "chmod utime truncate", changes),
        (os, "listdir", lambda _, path: overlay.listing(path)),
        (os, "scandir", lambda _, path: _Scan(path, overlay.listing(path))),
        (os, "chdir", lambda _, path: overlay.chdir(path)),
        (os, "mkdir", lambda _, path, *args, **kwargs: overlay.mkdir(path)),
        (os, "remove unlink", remove_file),
        (os, "rmdir", remove_empty),
        (os, "rename replace", move),
        (os, "link symlink", link),
        (shutil, "rmtree", remove_tree),
        (shutil, "copystat", lambda *args, **kwargs: None),
    ]
    for owner, names, handler in handlers:
        for name in names.split():
            replace(owner, name, handler)
    os.getcwd = lambda: overlay.cwd
    if globber := getattr(sys.modules.get("glob"), "_StringGlobber", None):  # Python 3.13 keeps its own
        for name in {"scandir", "lstat"} & set(vars(globber)):
            setattr(globber, name, staticmethod(getattr(os, name)))
    if sys.platform == "win32":
        vars(shutil)["_winapi"] = None  # whose CopyFile2 would pass the overlay by

    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder(overlay))


def guard(overlay: Overlay, on_program: Callable[[], None]) -> None:
    """Refuse the writes that pass the redirected functions by, and tell of other programs being started."""

    def audit(event: str, args: tuple[Any, ...]) -> None:
        if event in ("os.system", "subprocess.Popen", "os.spawn", "os.fork"):
            on_program()
        elif (event == "open" and args[2] & WRITING) or event == "sqlite3.connect":
            if isinstance(args[0], int):
                return
            path = os.fsdecode(args[0])
            in_copy = path == overlay.copy_of(path) or not os.path.isabs(path)
            if not in_copy and not overlay.is_exempt(path):
                raise PermissionError(f"{path} cannot be written in this way while the model is being read")

    sys.addaudithook(audit)


class _Finder:
    """Finds modules on relative paths, and those that the script has just written."""

    def __init__(self, overlay: Overlay) -> None:
        self._overlay = overlay

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        folders = []
        for entry in sys.path if path is None else path:
            if isinstance(entry, str):
                if self._overlay.changed and is_users(entry + os.sep):
                    sys.path_importer_cache.pop(self._overlay.copy_of(entry), None)
                    folders.append(self._overlay.copy_of(entry))
                folders.append(self._overlay.absolute(entry))
        return PathFinder.find_spec(name, folders, target)


class _Entry:
    """What os.scandir yields."""

    def __init__(self, folder: str, name: str) -> None:
        self.name, self.path = name, os.path.join(folder, name)

    def __fspath__(self) -> str:
        return self.path

    def is_dir(self, follow_symlinks: bool = True) -> bool:
        return os.path.isdir(self.path) and (follow_symlinks or not self.is_symlink())

    def is_file(self, follow_symlinks: bool = True) -> bool:
        return os.path.isfile(self.path) and (follow_symlinks or not self.is_symlink())

    def is_symlink(self) -> bool:
        return Path(self.path).is_symlink()

    def is_junction(self) -> bool:
        return False

    def stat(self, follow_symlinks: bool = True) -> os.stat_result:
        return os.stat(self.path, follow_symlinks=follow_symlinks)


class _Scan(Iterator[_Entry]):
    def __init__(self, folder: str, names: list[str]) -> None:
        self._entries = iter([_Entry(folder, name) for name in names])

    def __next__(self) -> _Entry:
        return next(self._entries)

    def __enter__(self) -> "_Scan":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._entries = iter([])
