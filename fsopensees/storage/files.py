"""Writing files so that none is ever half written, and one writer at a time in a folder."""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fsopensees.errors import InputError

LOCK = ".fsopensees.lock"


def write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write every new file under a passing name, and only then rename them, in order."""
    staged = {folder / name: (folder / name).with_name(f".{secrets.token_hex(6)}.part") for name in files}
    try:
        with explained(folder):
            for part, content in zip(staged.values(), files.values(), strict=True):
                part.parent.mkdir(parents=True, exist_ok=True)
                write_to_disk(part, content)
            for target, part in staged.items():
                part.replace(target)
    finally:
        for part in staged.values():
            with suppress(OSError):
                part.unlink()


def write_to_disk(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written ({error.strerror}); close it, free some space, "
            "or choose another folder"
        ) from None


def check_writable(folder: Path) -> None:
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{folder}: {nearest} is a file; name a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: {nearest} is read-only; choose another folder")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and takes it away again if nothing was put in it.

    The system frees the lock when its process ends, however it ends.
    """
    from filelock import FileLock, Timeout  # slow to import, and a result is read without it

    check_writable(folder)
    place = folder.absolute()
    made = [path for path in (place, *place.parents) if not os.path.lexists(path)]
    lock = FileLock(place / LOCK, blocking=False)
    with explained(folder):
        place.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                f"{folder} is in use by another run of fsopensees; wait for it, or choose another folder"
            ) from None
    try:
        yield
    finally:
        # Removed while it is held, since filelock rejects a lock on a file that has lost its name.
        # On Windows an open file cannot be removed, and filelock removes it on release.
        with suppress(OSError):
            (place / LOCK).unlink()
        lock.release()
        with suppress(OSError):
            for path in made:
                path.rmdir()
