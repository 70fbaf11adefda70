"""From the files, folders and globs that a user names to the files that may be records."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.listing import NAME, Entry, Listing
from fsopensees.text import expand_glob, resolve_path

_OTHER_SUFFIXES = (
    ".bat", ".bmp", ".doc", ".docx", ".eps", ".exe", ".fig", ".gif", ".htm", ".html", ".ini", ".ipynb",
    ".jpeg", ".jpg", ".kml", ".kmz", ".lnk", ".m", ".md", ".pdf", ".png", ".pptx", ".ps", ".py", ".pyc",
    ".rst", ".sh", ".svg", ".tcl", ".tif", ".tiff", ".toml", ".url",
)  # fmt: skip
_OTHER_NAMES = ("thumbs.db", "records.xlsx", "_searchresults.csv")
_ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".tgz", ".tar.gz")


@dataclass(frozen=True)
class Candidate:
    """`named` files were asked for one by one; the others were only found."""

    path: Path
    named: bool
    listing: Listing
    entry: Entry | None


def candidates(written: str | Path, listing_of: Callable[[Path], Listing]) -> Iterator[Candidate]:
    def found(path: Path, named: bool) -> Candidate:
        listing = listing_of(path.parent)
        entry = listing.entries.get(Path(os.path.realpath(path)))
        return Candidate(path, named or entry is not None, listing, entry)

    def listed(folder: Path) -> list[Candidate]:
        listing = listing_of(folder)
        return [Candidate(entry.path, True, listing, entry) for entry in listing.entries.values()]

    if not str(written).strip():
        raise InputError("a record's path is empty; name a file, a folder or a glob")
    path = resolve_path(Path(), str(written))
    if os.path.isfile(path) and path.name.lower() == NAME:
        yield from listed(path.parent)
    elif os.path.isdir(path):
        yield from listed(path)
        yield from (found(inner, False) for inner in expand_glob(path / "*"))
    elif os.path.exists(path):
        yield found(path, True)
    elif matches := expand_glob(path):
        for match in matches:
            if match.is_dir() and not any(match in other.parents for other in matches):
                yield from candidates(match, listing_of)
            elif not match.is_dir():
                yield found(match, False)
    else:
        raise InputError(f"{written}: no file or folder has this name; check the path")


def passed_over(path: Path) -> str | None:
    """Why a file that was only found need not be opened."""
    name = path.name.lower()
    if path.is_dir():
        return "it is a folder; name it too if it holds records"
    if name.endswith(_ARCHIVES):
        return "it is an archive; unpack it if it holds records"
    if name.endswith(_OTHER_SUFFIXES) or name in _OTHER_NAMES or name.startswith("~$"):
        return "it is not a record file"
    return None
