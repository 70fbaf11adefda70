"""Writing files so that none is ever half written."""

import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fsopensees.errors import InputError


def write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write every file under a passing name, and only then rename them, in order."""
    staged = {folder / name: (folder / name).with_name(f".{secrets.token_hex(6)}.part") for name in files}
    try:
        for (target, part), content in zip(staged.items(), files.values(), strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():  # on Windows, a file that is open in a spreadsheet cannot be replaced
                target.open("r+b").close()
            with part.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for target, part in staged.items():
            part.replace(target)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written ({error.strerror}); close it, free some space, "
            "or choose another folder"
        ) from None
    finally:
        for part in staged.values():
            with suppress(OSError):
                part.unlink()


def check_writable(folder: Path) -> None:
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{folder}: {nearest} is a file; choose a folder for the output")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: {nearest} is read-only; choose another folder")
