"""Numbers as spreadsheets write them, with either decimal mark and with grouped thousands."""

import math
import re
from collections.abc import Iterable

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SPELLINGS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019'dDE", "--     eee")


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+|\d*[{mark}]?\d+e[-+]?\d+)", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def half_width(text: str) -> str:
    """The text with the wide digits and signs of East Asian keyboards made ordinary."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it. "1,234" has two, "abc" none."""
    text = half_width(cell).translate(_SPELLINGS).strip()
    if len(text) > 100:
        return {}
    text = re.sub(r"(?<=\d)[.,](?=e)", "", text)
    values = {
        mark: float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks proven by cells that can be read in one way only."""
    return {mark for found in map(readings, cells) if len(found) == 1 for mark in found}
