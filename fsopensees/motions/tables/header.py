"""What the free text above a table says: its step, its count, its unit, its quantity."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from fsopensees.errors import InputError
from fsopensees.motions.components import vertical_in_text
from fsopensees.motions.reading import not_acceleration
from fsopensees.motions.units import acceleration_unit, other_quantity, seconds

_T = TypeVar("_T")

_NUMBER = r"(?P<value>(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[ed][-+]?\d+)?)"
_IS = r"""[\s"]*(?:[(\[](?P<before>\w+)[)\]])?[\s"]*(?:[=:;,]|is\b|of\b)?[\s";]*(?:,(?=\d*\.))?"""
_STEP_NAME = (
    r"dt|δt|delta[ _]?t|time[ _]?(?:step|increment|interval)|sampl\w+[ _](?:interval|period)|equal spacing"
)
_STEP = re.compile(rf"\b(?:{_STEP_NAME}){_IS}{_NUMBER}(?:/(?P<per>\d+))?[\s,;(\[]*(?P<after>[a-z]*)")
_RATE = re.compile(rf"\bsampl\w+[ _](?:rate|freq\w*){_IS}{_NUMBER}\s*(?P<after>[a-z]*)")
_COUNT = re.compile(
    rf"\b(?:npts|ndata|(?:number|no\.?) of (?:data )?(?:points|samples)){_IS}(?P<value>\d{{1,12}})\b(?!\.\d)"
    r"|^\W*(?P<leading>\d{1,12}) (?:data )?(?:points|samples)\b"
)
_OLD_PEER = re.compile(rf"\s*(?P<count>\d{{1,12}})[\s,]+{_NUMBER}[\s,!#%]+npts\W+dt")
_UNITS_WORD = r"\b(?:(?:amplitude|data|signal|acc[a-z]*)_?)?units?\b"
_UNIT = re.compile(rf"{_UNITS_WORD}(?: of acc\w*)?(?: of| are| is| in(?= ))?[\s=:,;\"]*(?=(.*))")
_ACCELERATION_IN = re.compile(r"\bacc[a-z.]*(?: [a-z]+){0,3}?(?: in | ?[(\[])(?=(.*))")
_OTHER = re.compile(r"\b(velocit|displacement)")
_OTHER_HISTORY = re.compile(r"\W*(?:ground )?(velocity|displacement) (?:time[ -])?(?:series|history)")
_NOT_ONE = r"(?!\W+1(\.0*)?(?![.,]?\d))"
FACTOR = (
    rf"\b(scal\w+[ _-]?factors?|(multipl|divid)\w*( \w+)? by)\b{_NOT_ONE}"
    rf"|\b(sf|scale|scaling|factor|multiplier|scaled by|factor of){_NOT_ONE}[\s\":=,;]+\d*[.,]?\d"
)
# As in "cm/s2 (x10)": it does not say whether the numbers have been multiplied, or are to be.
UNIT_FACTOR = (
    r"(?<![a-wyz*])(?<![a-z]x)[x×*] ?(10+\b|0?\.\d|1(\.0*)?e|9\.?8)"
    r"|\b10 ?(\^|\*\*)|/ ?10+\b(?!/)|[a-z]\*10+\b"
)
_VERTICAL = r"\bvertical\b|\bcomp\w*\W+(up|dwn|u-?d|z)\b"
_SUMMARY = re.compile(r"peak|max|\bpg[avd]\b|rms|initial|wave|target")


@dataclass(frozen=True)
class Header:
    dt: float | None
    count: int | None
    units: str | None
    vertical: bool | None
    lines: tuple[str, ...]  # as written, with any headings
    warnings: tuple[str, ...]


def read_header(lines: list[str], *, acceleration_column: bool) -> Header:
    """Where a column is headed as acceleration, talk of velocity above it raises no doubt."""
    text = [(number, " ".join(line[:400].lower().split())) for number, line in enumerate(lines, start=1)]
    units = [(number, unit) for number, line in text for unit in _units(line)]
    if not units and not acceleration_column:
        _refuse_other_quantity(text)
    vertical = says_vertical(lines)
    doubts = {FACTOR: "a factor, which was not applied"}
    if vertical is None:
        doubts[_VERTICAL] = "a vertical component"
    if any(re.search(UNIT_FACTOR, clause) for _, line in text for clause in _unit_clauses(line)):
        units, doubts[UNIT_FACTOR] = [], "a factor on its unit, which was not applied"
    elif not units:
        doubts[_UNITS_WORD] = "a unit that was not understood"
    return Header(
        dt=_agreed("time step", [(number, dt) for number, line in text for dt in _steps(line)]),
        count=_agreed("sample count", [(number, count) for number, line in text for count in _counts(line)]),
        units=_agreed("unit", units),
        vertical=vertical,
        lines=tuple(lines),
        warnings=tuple(
            f"line {number} speaks of {what}; check it"
            for number, line in text
            for pattern, what in doubts.items()
            if re.search(pattern, line)
        ),
    )


def says_vertical(lines: list[str]) -> bool | None:
    text = (" ".join(line[:400].lower().split()) for line in lines)
    return vertical_in_text([line for line in text if not _SUMMARY.search(line)])


def _agreed(what: str, found: list[tuple[int, _T]]) -> _T | None:
    for line, value in found:
        if value != found[0][1]:
            raise InputError(
                f"line {line}: the {what} is {value}, but line {found[0][0]} says {found[0][1]}; keep one"
            )
    return found[0][1] if found else None


def _value(match: re.Match[str]) -> float:
    return float(match["value"].replace(",", ".").replace("d", "e"))


def _steps(line: str) -> Iterator[float]:
    if old := _OLD_PEER.match(line):
        yield _value(old)
    for match in _STEP.finditer(line):
        unit = seconds(match["before"] or match["after"]) or 1.0
        yield round(_value(match) * unit / (int(match["per"] or 1) or 1), 12)
    for match in _RATE.finditer(line):
        unit_name = match["before"] or match["after"]
        if _value(match) and unit_name in ("hz", "sps", "samples"):
            yield round(1 / _value(match), 12)
        elif unit := seconds(unit_name) or 0:
            yield round(_value(match) * unit, 12)


def _counts(line: str) -> Iterator[int]:
    if old := _OLD_PEER.match(line):
        yield int(old["count"])
    for match in _COUNT.finditer(line):
        yield int(match["value"] or match["leading"])


def _phrases(rest: str) -> Iterator[str]:
    """The first few words of a text, unless a factor follows them, as in "g x 10"."""
    words = re.split(r'[,;")\]]|\. ', rest)[0].split()
    for count in range(min(len(words), 5), 0, -1):
        if count == len(words) or not re.match(r"[\d*/×^]|x\b|x\d|per\b|times\b|s\b|sec", words[count]):
            yield " ".join(words[:count])


def _units(line: str) -> Iterator[str]:
    # The unit of a quoted peak need not be the unit of the samples.
    matches = [*_UNIT.finditer(line), *_ACCELERATION_IN.finditer(line)]
    for match in matches:
        if not _SUMMARY.search(re.split("[,;]", line[: match.start()])[-1]):
            yield from list(filter(None, map(acceleration_unit, _phrases(match[1]))))[:1]


def _unit_clauses(line: str) -> list[str]:
    """The text from each word that may lead to the samples' unit."""
    return [] if _SUMMARY.search(line) else re.findall(rf"(?:{_UNITS_WORD}|\bacc)[^,;]{{0,60}}", line)


def _refuse_other_quantity(text: list[tuple[int, str]]) -> None:
    plain = [(number, line) for number, line in text if not _SUMMARY.search(line)]
    says_acceleration = any(re.search(r"\bacc", line) for _, line in plain)
    for number, line in text:
        if history := _OTHER_HISTORY.match(line):
            raise not_acceleration(history[1], number)
    for number, line in plain:
        phrases = [phrase for match in _UNIT.finditer(line) for phrase in _phrases(match[1])]
        if any(map(other_quantity, phrases)) or (_OTHER.search(line) and not says_acceleration):
            raise InputError(
                f'line {number}: "{line[:80]}" suggests velocity or displacement; give the acceleration, '
                'and say so with a line such as "acceleration in g"'
            )
