"""The results that `compare` reads, and the page that it writes."""

import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.report.comparison.tables import Comparison
from fsopensees.storage import folder as results
from fsopensees.storage.files import check_writable, explained, write_all
from fsopensees.study.units import Units

PAGE = "comparison.html"
_SEAL = re.compile(rb"(.*)<!-- Written by fsopensees compare: (\w+) -->\n", re.DOTALL)


def comparison(places: Sequence[Path], units: str | None) -> Comparison:
    if len(places) < 2:
        raise InputError("name the folders of at least two results, such as: fsopensees compare first second")
    found = [results.load(place) for place in places]
    try:
        shown = found[0].units if units is None else Units.parse(units)
    except ValueError as error:
        raise InputError(f"--units: {error}") from None
    return Comparison(dict(zip(_names(places), found, strict=True)), shown)


def write_page(found: Comparison, out: Path) -> Path:
    """The page ends with its own hash, by which a later run knows that nobody has edited it."""
    from fsopensees.report.comparison.page import comparison_page  # matplotlib is slow to import

    path = out if out.suffix.lower() in (".html", ".htm") and not out.is_dir() else out / PAGE
    check_writable(path.parent)
    if os.path.lexists(path) and not _is_ours(path):
        raise InputError(
            f"{path} was not written by fsopensees compare, or has been edited, and would be replaced; "
            "move it, or choose another name"
        )
    page = comparison_page(found).encode()
    write_all(
        path.parent, {path.name: page + b"<!-- Written by fsopensees compare: %b -->\n" % _digest(page)}
    )
    return path


def _is_ours(path: Path) -> bool:
    with explained(path):
        sealed = path.is_file() and _SEAL.fullmatch(path.read_bytes().replace(b"\r\n", b"\n"))
    return bool(sealed and sealed[2] == _digest(sealed[1]))


def _digest(page: bytes) -> bytes:
    return hashlib.sha256(page).hexdigest().encode()


def _names(places: Sequence[Path]) -> list[str]:
    """The shortest ends of the paths that tell them apart."""
    paths = [Path(os.path.abspath(place)) for place in places]
    paths = [path.parent if path.name == results.RESULT else path for path in paths]
    for path in paths:
        if paths.count(path) > 1:
            raise InputError(f"{path} is named twice; name each result once")
    ends = (
        [Path(*path.parts[-depth:]) for path in paths]
        for depth in range(1, 1 + max(len(p.parts) for p in paths))
    )
    return [
        _printable(end.as_posix()) for end in next(names for names in ends if len(set(names)) == len(names))
    ]


def _printable(name: str) -> str:
    """A folder's name may hold line breaks, and bytes that are no text."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)
