"""A folder of records, with the tables that lie beside them."""

import functools
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.components import blanked_labels
from fsopensees.motions.folders.found_files import passed_over
from fsopensees.motions.folders.peer_search import SearchRow, is_search, read_search
from fsopensees.motions.folders.records_csv import NAME
from fsopensees.motions.folders.side_table import SideTable, side_table
from fsopensees.motions.formats import reader_of
from fsopensees.motions.tables.header import FACTOR
from fsopensees.text import expand_glob, fold_name, read_text

RECORD_SUFFIXES = (".at2", ".acc", ".v2", ".v2a", ".v2c", ".ns", ".ew")
_SEARCH = "*searchresults*.csv"
_MAX_BYTES, _SMALL_BYTES = 5_000_000, 600_000  # A search for 100 records has about 500 kB.
_SERIES_SUFFIXES = (*RECORD_SUFFIXES, ".vt2", ".dt2")
_TABLE_SUFFIXES = (".csv", ".dat", ".list", ".lst", ".tsv", ".txt")


@dataclass
class Folder:
    """Its tables are by file name."""

    path: Path
    names: list[str]
    searches: dict[str, list[SearchRow] | InputError] = field(default_factory=dict)
    tables: dict[str, SideTable] = field(default_factory=dict)
    speak_of_factors: list[str] = field(default_factory=list)  # other text, such as a read-me

    @functools.cached_property
    def known(self) -> dict[str, list[str]]:
        """The files that a table may mean by a name, with or without its ending, in any letter case."""
        stems: dict[str, list[str]] = {}
        for name in self.names:
            stems.setdefault(fold_name(Path(name).stem), []).append(name)
        return stems | {fold_name(name): [name] for name in self.names}

    @functools.cached_property
    def horizontal_names(self) -> set[str]:
        return {blanked for name in self.names for blanked in blanked_labels(name)}


def survey(path: Path, asked: Collection[str], records: Collection[str]) -> Folder:
    """Look through the files that were `asked` for and are not `records`, and through any small table."""
    files = [file for file in expand_glob(path / "*") if file.is_file()]
    folder = Folder(path, [file.name for file in files])
    for file in files:
        if file.name in records or file.name.lower() == NAME:
            continue
        search, suffix = fnmatch(file.name.lower(), _SEARCH), file.suffix.lower()
        doubtful = file.name in asked and not passed_over(file) and suffix not in _SERIES_SUFFIXES
        if search or doubtful or suffix in _TABLE_SUFFIXES:
            try:
                _look_through(
                    folder, file, read_text(file, _MAX_BYTES if search or doubtful else _SMALL_BYTES)
                )
            except InputError as error:
                if search:
                    folder.searches[file.name] = error
    return folder


def searches_above(path: Path) -> dict[Path, list[SearchRow]]:
    """The searches of a download whose records were moved into a subfolder."""
    found = {}
    for file in expand_glob(path.absolute().parent / _SEARCH):
        try:
            found[file] = read_search(file, read_text(file, _MAX_BYTES))
        except InputError:
            continue
    return found


def _look_through(folder: Folder, file: Path, text: str) -> None:
    top = text[:20_000]
    if is_search(top) or (not text.strip() and file.name.lower() == "_searchresults.csv"):
        try:
            folder.searches[file.name] = read_search(file, text)
        except InputError as error:
            folder.searches[file.name] = error
        return
    table = side_table(file, text, folder.known)
    speaks = re.search(FACTOR, top.lower()) and re.search(r"\d\.\d", top)
    if (table or speaks) and not reader_of(top.split("\n")):
        folder.tables |= {file.name: table} if table else {}
        folder.speak_of_factors += [file.name] if speaks else []
