"""From the files, folders and globs that a user names to the files that may be records."""

import functools
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_FILES
from fsopensees.motions.folders.records_csv import NAME, ListedRecord, Listing, read_listing
from fsopensees.motions.reading import Options
from fsopensees.text import expand_glob, resolve_path

_OTHER_SUFFIXES = (
    ".bat", ".bmp", ".doc", ".docx", ".eps", ".exe", ".fig", ".gif", ".htm", ".html", ".ini", ".ipynb",
    ".jpeg", ".jpg", ".kml", ".kmz", ".lnk", ".m", ".md", ".pdf", ".png", ".pptx", ".ps", ".py", ".pyc",
    ".rst", ".sh", ".svg", ".tcl", ".tif", ".tiff", ".toml", ".url",
)  # fmt: skip
_OTHER_NAMES = ("thumbs.db", "records.xlsx", "_searchresults.csv", "_searchresults.xlsx")
_ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".tgz", ".tar.gz")


@dataclass(frozen=True)
class FoundFile:
    """`named` files were asked for one by one, or in a records.csv; the others were only found."""

    path: Path
    named: bool
    listing: Listing
    entries: tuple[ListedRecord, ...]  # one for each of its channels that is listed


def find_files(paths: Sequence[str | Path]) -> tuple[list[FoundFile], list[str]]:
    """Each file once, in the order first met, and what is wrong with the paths."""
    listing_of = functools.cache(read_listing)
    files: dict[str, FoundFile] = {}
    problems = []
    for written in paths:
        try:
            for file in _matches(written, listing_of):
                key = os.path.realpath(file.path)
                known = files.setdefault(key, file)
                if file.entries and known.entries and _options(file) != _options(known):
                    problems.append(
                        f"{file.entries[0].where} contradicts {known.entries[0].where}; keep one of them"
                    )
                elif not known.entries and file.named:
                    files[key] = file
        except InputError as error:
            problems.append(str(error))
    if len(files) > MAX_FILES:
        raise InputError(f"{len(files):,} files are over the limit of {MAX_FILES:,}; name fewer")
    return [file for file in files.values() if file.path != file.listing.path], problems


def _options(file: FoundFile) -> set[Options]:
    return {entry.options for entry in file.entries}


def _matches(written: str | Path, listing_of: Callable[[Path], Listing]) -> Iterator[FoundFile]:
    def found(path: Path, named: bool) -> FoundFile:
        listing = listing_of(path.parent)
        entries = listing.entries.get(Path(os.path.realpath(path)), ())
        return FoundFile(path, named or bool(entries), listing, entries)

    def listed(folder: Path) -> list[FoundFile]:
        listing = listing_of(folder)
        return [FoundFile(entries[0].path, True, listing, entries) for entries in listing.entries.values()]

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
        entered = {parent for match in matches for parent in match.parents}
        for match in matches:
            if match.is_dir() and match not in entered:
                yield from _matches(match, listing_of)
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
