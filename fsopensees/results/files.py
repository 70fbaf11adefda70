"""Writing files so that none is ever half written."""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fsopensees.errors import InputError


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
