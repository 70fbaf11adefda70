"""The formats of the strong-motion databases, each known by its header."""

import re
from collections.abc import Callable
from dataclasses import replace

from fsopensees.errors import InputError
from fsopensees.motions.grid import is_data, read_grid
from fsopensees.motions.labels import VERTICAL
from fsopensees.motions.plain import read_plain
from fsopensees.motions.reading import NotARecord, Options, Reading, not_acceleration
from fsopensees.motions.units import other_quantity, parse_units

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_HEAD = 100
_PEER_COUNTS = r"\s*(npts\s*=\s*\d+\W+dt\s*=|\d+[\s,]+[\d.]+[\s,]+npts\W+dt)"
_CSMIP_BLOCK = r"\s*(\d{1,9})\s+points of (accel|veloc|displ) data equally spaced at"
_SMC_TYPE = r"\s*[0-5] (unknown|(un)?corrected accelerogram|velocity|displacement|response spectra|fourier)"


def read_lines(lines: list[str], options: Options) -> Reading:
    readers: list[tuple[str, Callable[[list[str], Options], Reading]]] = [
        (r"sampling_interval_s:", _esm),
        (r"scale factor\s+[\d.]+\(", _knet),
        (_CSMIP_BLOCK, _csmip),
        (
            r"uncorrected accelerogram data(?!.*processed)|response and fourier amplitude spectra",
            _csmip_other,
        ),
        (_SMC_TYPE + r"[a-z ]*$", _smc),
        (_PEER_COUNTS, _peer),
        (r"\W*summary of peer ground motion database search", _peer_search),
    ]
    reader = next((reader for pattern, reader in readers if _find(lines, pattern)), read_plain)
    return reader(lines, options)


def _find(lines: list[str], pattern: str) -> tuple[int, re.Match[str]] | None:
    """The number of the first header line that starts with the pattern, and the match."""
    compiled = re.compile(pattern, re.IGNORECASE)
    matches = ((number, compiled.match(line[:400])) for number, line in enumerate(lines[:_HEAD], start=1))
    return next(((number, match) for number, match in matches if match), None)


def _field(lines: list[str], name: str, value: str = _NUMBER) -> tuple[int, str]:
    found = _find(lines, rf"{re.escape(name)}\s*({value})")
    if not found:
        raise InputError(f'the header has no readable "{name}"; fetch the file again')
    return found[0], found[1][1].strip()


def _above_zero(lines: list[str], name: str) -> float:
    line, text = _field(lines, name)
    if not 0 < float(text) < 1e12:
        raise InputError(f'line {line}: "{name}" is {text}; fetch the file again')
    return float(text)


def _stated_peak(lines: list[str], name: str) -> float | None:
    found = _find(lines, rf"{re.escape(name)}\s*({_NUMBER})")
    return abs(float(found[1][1])) if found else None


def _one_series(options: Options) -> None:
    if options.column not in (None, 1):
        raise InputError(f"column is {options.column}, but the file holds one channel; drop column")


def _peer(lines: list[str], options: Options) -> Reading:
    start, _ = _field(lines, "", _PEER_COUNTS)
    # The title ends with the component, and in old files with the station's owner in brackets.
    component = rf".*,\s*({VERTICAL}|v|ver|z|dn)\s*(\(.*)?[\s,]*$"
    start = next((i for i in range(start, len(lines)) if is_data(lines[i])), start)
    reading = read_plain(lines, options, start)
    return replace(
        reading, format="PEER AT2", vertical=reading.vertical or bool(_find(lines[:start], component))
    )


def _peer_search(lines: list[str], options: Options) -> Reading:
    raise NotARecord("it holds the results of a PEER search; give the AT2 files")


def _esm(lines: list[str], options: Options) -> Reading:
    line, kind = _field(lines, "DATA_TYPE:", ".+")
    if "spectr" in kind.lower():
        raise not_acceleration("a spectrum", line)
    line, units = _field(lines, "UNITS:", ".+")
    if quantity := other_quantity(units):
        raise not_acceleration(quantity, line)
    _one_series(options)
    start = max(number for number, text in enumerate(lines[:_HEAD], start=1) if re.match(r"[\w/^]+:", text))
    values = read_grid(lines, start).series(int(_above_zero(lines, "NDATA:")))
    vertical = _field(lines, "STREAM:", r"\w+")[1].upper().endswith("Z")
    peak = _stated_peak(lines, f"PGA_{units}:")
    return Reading(
        "ESM", values, _above_zero(lines, "SAMPLING_INTERVAL_S:"), parse_units(units), vertical, peak
    )


def _knet(lines: list[str], options: Options) -> Reading:
    """Counts of the recorder, which carry its offset."""
    _one_series(options)
    _, factor = _field(lines, "Scale Factor", r"\d{1,12}\.?\d*\([^)]*\)/[1-9]\d{0,12}\.?\d*")
    full_scale, units, counts = re.split(r"\(|\)/", factor)
    rate = _above_zero(lines, "Sampling Freq(Hz)")
    promised = round(rate * _above_zero(lines, "Duration Time(s)"))
    raw = read_grid(lines, _field(lines, "Memo.", "")[0]).series(max(promised, 1))
    values = (raw - raw.mean()) * float(full_scale) / float(counts)
    # KiK-net numbers its channels: N-S, E-W and U-D in the borehole, then the same at the surface.
    channel = _field(lines, "Dir.", r"\S+")[1].upper()
    borehole = ("it comes from a borehole sensor, not from the surface",) if channel in ("1", "2") else ()
    return Reading(
        "KiK-net" if channel.isdigit() else "K-NET",
        values,
        1 / rate,
        parse_units(units),
        vertical=channel in ("U-D", "UD", "3", "6"),
        peak=_stated_peak(lines, f"Max. Acc. ({units})"),
        warnings=borehole,
    )


def _csmip(lines: list[str], options: Options) -> Reading:
    """Channels one after another, each a header and blocks of acceleration, velocity and displacement."""
    block = re.compile(rf"{_CSMIP_BLOCK}|/&", re.IGNORECASE)
    marks = [(i, match) for i, line in enumerate(lines) if (match := block.match(line))]
    channels = [k for k, (_, match) in enumerate(marks) if (match[2] or "").lower() == "accel"]
    if not channels:
        raise InputError("it has no block of accelerations; fetch the file again")
    heads = [lines[marks[k - 1][0] if k else 0 : marks[k][0]] for k in channels]
    found = [_find(head, r".*?\bchan\s*\d+:\s*(\w+(?: deg)?)") for head in heads]
    names = [name[1][1] if name else "unnamed" for name in found]
    number = options.column or (1 if len(channels) == 1 else 0)
    if not 1 <= number <= len(channels):
        listed = ", ".join(f"{i} ({name})" for i, name in enumerate(names, start=1))
        raise InputError(f"its channels are {listed}; choose one of them with column")
    k = channels[number - 1]
    start, match = marks[k]
    facts = re.search(
        r"spaced at\s*(\d*\.\d+)\s*sec.*?(?:units:|\bin)\s*([^\s)]+)", lines[start][:400], re.IGNORECASE
    )
    if not facts:
        raise InputError(f"line {start + 1}: the step or the unit is unreadable; fetch the file again")
    grid = read_grid(lines, start + 1, marks[k + 1][0] if k + 1 < len(marks) else None)
    vertical = bool(re.fullmatch(VERTICAL, names[number - 1].lower()))
    values, dt, units = grid.series(int(match[1])), float(facts[1]), parse_units(facts[2])
    return Reading("CSMIP V2", values, dt, units, vertical, channels=len(channels))


def _csmip_other(lines: list[str], options: Options) -> Reading:
    if found := _find(lines, "response"):
        raise not_acceleration("a spectrum", found[0])
    raise InputError("it is an uncorrected CSMIP record (V1); give the corrected one (V2)")


def _smc(lines: list[str], options: Options) -> Reading:
    """11 lines of text, 48 integers, 50 reals, comments, and the samples in cm/s²."""
    line, kind = _field(lines, "", _SMC_TYPE)
    if other := {"3": "velocity", "4": "displacement", "5": "a spectrum"}.get(kind[0]):
        raise not_acceleration(other, line)
    if "fourier" in kind.lower():
        raise not_acceleration("a spectrum", line)
    if kind[0] != "2":
        raise InputError(f"line {line}: it is not a corrected accelerogram; give the corrected SMC file")
    _one_series(options)
    top = line - 1
    if len(lines) < top + 28:
        raise InputError(f"line {len(lines)}: the file stops inside its header; fetch it again")
    integers = read_grid(lines, top + 11, top + 17).series(48)
    reals = [cell for row in lines[top + 17 : top + 27] for cell in re.findall(_NUMBER, row, re.IGNORECASE)]
    tilt, comments, count = (int(integers[i]) for i in (12, 15, 16))
    # 1.7e38 stands for "unknown": unevenly sampled records have no rate.
    if len(reals) != 50 or not 0 < float(reals[1]) < 1e6 or comments < 0 or count < 1:
        raise InputError(
            f"line {top + 18}: the header gives no sampling rate or count; give an evenly sampled record"
        )
    values = read_grid(lines, top + 27 + comments).series(count)
    vertical = tilt in (0, 180) or bool(_find(lines[: top + 11], rf".*component\s*=\s*({VERTICAL})\b"))
    return Reading("USGS SMC", values, 1 / float(reals[1]), "cm/s2", vertical)
