"""The headings of a table's columns."""

import re
from dataclasses import dataclass

from fsopensees.motions.units import acceleration_unit, other_quantity, seconds
from fsopensees.text import SPACES, split_headings

OTHER_KINDS = ("velocity", "displacement", "a spectrum")
TEXT = "text"  # the kind of a column that holds no numbers

_KINDS = {
    "a spectrum": r"(p?s[avd]|fourier|spectral|periods?|freq|frequency)(?![a-z])(?!.*range)",
    "time": r"(time|tiempo|tempo|temps|zeit|t|seconds?)(?![a-z])(?!\W*(hist|series))",
    "velocity": r"(ground\W)?vel(ocit\w*|ocidad)?(?![a-z])",
    "displacement": r"(ground\W)?(disp|displ|displacements?|dis|dsp)(?![a-z])",
    "acceleration": r"(ground\W)?(acc|acel)",
}
_SENTENCE = re.compile(r"[:=]|\b(of|in|at|the|history|series|record|data)\b(?!/)", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    text: str = ""
    kind: str | None = None
    unit: str = ""


def read_headings(header: list[str], width: int) -> list[Heading]:
    """One heading per column, from the last line of text, or the last two where units have their own."""
    rows = [_cells(line, width) for line in [line for line in header if re.search(r"[^\W_]", line)][-2:]]
    if not rows or not rows[-1]:
        return [Heading()] * width
    last = rows[-1]
    if all(_is_unit(cell) or cell == "-" for cell in last):
        names = rows[0] if len(rows) == 2 and rows[0] else [""] * width
        last = [f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, last, strict=True)]
    return [_heading(cell) for cell in last]


def _cells(line: str, width: int) -> list[str]:
    line = line[:4000].replace('"', "").lstrip("#%/!| ").rstrip(",;| \t")
    ways = [(re.sub("[;|]", "\t", line), "\t"), (line, ","), (re.sub(r"\s{2,}", "\t", line), "\t")]
    if not _SENTENCE.search(line):
        ways.append((line, SPACES))
    for text, delimiter in ways:
        cells = split_headings(text, delimiter)
        for candidate in (cells, [cell for cell in cells if cell]):
            if len(candidate) == width:
                return candidate
    return []


def _is_unit(text: str) -> bool:
    return bool(acceleration_unit(text) or other_quantity(text) or seconds(text))


def _heading(text: str) -> Heading:
    lower = text.lower().strip()
    if re.search(r"peak|max|pg[avd]|[:=]", lower):
        return Heading(text)
    kind = next((kind for kind, pattern in _KINDS.items() if re.match(pattern, lower)), None)
    if bracket := re.search(r"[(\[]([^(\[]*)[)\]]$", lower):
        unit = bracket[1]
    else:
        # As in acc_g, time_ms or "acceleration, cm/s2". A bare letter may be part of a station's name.
        endings = [lower[match.end() :] for match in re.finditer(r"[_\s,/]", lower)][:1]
        endings += [lower[match.end() :] for match in re.finditer(r"_| in ", lower)]
        symbol = re.match(r"[a-z]{1,2}_", lower)
        spelled = [ending.replace("_", "/") for ending in endings if kind or symbol or "/" in ending]
        unit = next(filter(_is_unit, spelled), "")
    if kind is None and _is_unit(unit):
        kind = "time" if seconds(unit) else other_quantity(unit) or "acceleration"
    return Heading(text, kind, unit)
