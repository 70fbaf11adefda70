"""One writer at a time in a folder. The system frees the lock when its process ends, however it ends."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.results.files import check_writable, explained

LOCK = ".fsopensees.lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and takes it away again if nothing was put in it."""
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
