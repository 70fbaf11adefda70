"""history.csv. It replaces only a file that is, to the byte, what this module would write."""

import csv
import io
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fsopensees.errors import InputError
from fsopensees.findings.history import KINDS, CaseHistory
from fsopensees.storage.files import check_writable, explained, write_all
from fsopensees.storage.spreadsheet import encoded

NAME = "history.csv"


def free_place(out: Path) -> Path:
    """The file that `out` names, or the one in that folder."""
    path = out / NAME if out.is_dir() else out
    check_writable(path.parent)
    if os.path.lexists(path) and not _is_ours(path):
        raise InputError(
            f"{path} was not written by fsopensees history, or has been edited, and would be replaced; "
            "move it, or choose another name"
        )
    return path


def write_history(path: Path, history: CaseHistory) -> None:
    """Every heading begins with its kind, so no name of the user's can pass for a formula."""
    rows = (np.column_stack([history.times, *history.columns.values()]) + 0.0).tolist()
    write_all(free_place(path).parent, {path.name: _content(["time", *history.columns], rows)})


def _content(headings: Sequence[str], rows: Sequence[Sequence[float]]) -> bytes:
    """A fixed number of digits, which a spreadsheet does not keep and a hand seldom does."""
    text = io.StringIO()
    csv.writer(text).writerow(headings)
    line = ",".join(["%.9g", *["%.9e"] * (len(headings) - 1)]) + "\r\n"
    return encoded(text.getvalue() + "".join(line % tuple(row) for row in rows))


def _is_ours(path: Path) -> bool:
    with explained(path):
        content = path.read_bytes() if path.is_file() else b""
    try:
        (first, *headings), *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        again = _content([first, *headings], [list(map(float, row)) for row in rows])
    except (ValueError, TypeError, csv.Error):
        return False
    kinds = tuple(dict.fromkeys(heading.partition(" ")[0] for heading in headings))
    return (first, kinds) == ("time", KINDS) and again.replace(b"\r", b"") == content.replace(b"\r", b"")
