"""Paths as written on another computer: other slashes, letter case or composition of accents."""

import glob
import os
import unicodedata
from fnmatch import fnmatchcase
from pathlib import Path

from fsopensees.errors import InputError


def resolve_path(base: Path, written: str) -> Path:
    """The path that `written` means from the folder `base`. It need not exist."""
    if os.path.exists(base / written):
        return base / written
    path = Path(os.path.expanduser(written.strip().replace("\\", "/")))
    found = base
    for part in path.parts:
        matches = _named(found, part)
        if len(matches) > 1:
            names = " or ".join(f'"{match.name}"' for match in matches)
            raise InputError(f'{found}: "{part}" may mean {names}; write the name exactly')
        found = matches[0] if matches else found / part
    return found


def expand_glob(pattern: Path) -> list[Path]:
    """What a pattern matches, in any letter case. A part that exists as written is not a pattern."""
    found = [Path()]
    for part in pattern.parts:
        found = [match for folder in found for match in _named(folder, part) or _matching(folder, part)]
    return found


def fold_name(name: str) -> str:
    """The same for names that differ only in letter case, or in how their accents are composed."""
    # Under an ASCII locale a folder's listing holds escaped bytes in place of accents.
    name = name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return unicodedata.normalize("NFKC", name).casefold()


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir(), key=lambda entry: (fold_name(entry.name), entry.name))
    except (OSError, ValueError):
        return []


def _named(folder: Path, name: str) -> list[Path]:
    if os.path.exists(folder / name):
        return [folder / name]
    return [entry for entry in _entries(folder) if fold_name(entry.name) == fold_name(name)]


def _matching(folder: Path, pattern: str) -> list[Path]:
    if not glob.has_magic(pattern):
        return []
    visible = [entry for entry in _entries(folder) if not entry.name.startswith(".")]
    if pattern == "**":
        inner = [entry for entry in visible if entry.is_dir() and not entry.is_symlink()]
        return [folder, *(match for entry in inner for match in _matching(entry, pattern))]
    return [entry for entry in visible if fnmatchcase(fold_name(entry.name), fold_name(pattern))]
