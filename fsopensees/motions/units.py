"""Units of acceleration and of time, in the many spellings of record files."""

import re

from fsopensees.errors import InputError

GRAVITY = 9.80665
UNITS = {
    "g": GRAVITY, "m/s2": 1.0, "cm/s2": 0.01, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048,
    "%g": GRAVITY / 100, "mg": GRAVITY / 1000,
}  # fmt: skip

_ALIASES = {"gal": "cm/s2", "gals": "cm/s2", "g's": "g", "gs": "g", "g/100": "%g", "milli-g": "mg"}
_LENGTH = "(m|cm|mm|in|ft)"
_SECONDS = {"s": 1.0, "ms": 0.001}


def _plain(text: str) -> str:
    # Other code pages read "²" as "ý", and UTF-8 read as a code page puts "Â" before it.
    text = re.sub(r"[\s^*·.()\[\]{}â]", "", text.lower()).translate(str.maketrans("²ý⁻−", "22--"))
    text = re.sub(r"inch(es)?", "in", re.sub(r"sec(ond)?s?", "s", text))
    return text.replace("millis", "ms")


def acceleration_unit(text: str) -> str | None:
    """The name in `UNITS` that the text spells, if any."""
    plain = _plain(text)
    if match := re.fullmatch(rf"{_LENGTH}(?:/s2|/s/s|/ss|s-2|_s2|ps2)", plain):
        return f"{match[1]}/s2"
    return plain if plain in UNITS else _ALIASES.get(plain)


def other_quantity(text: str) -> str | None:
    """Velocity or displacement, where the text is a unit of one."""
    if re.fullmatch(rf"{_LENGTH}(/s|s-1)|kine", _plain(text)):
        return "velocity"
    return "displacement" if re.fullmatch(_LENGTH, _plain(text)) else None


def seconds(text: str) -> float | None:
    """Seconds in the unit of time that the text spells, if any."""
    return _SECONDS.get(_plain(text))


def parse_units(text: object) -> str:
    unit = acceleration_unit(text) if isinstance(text, str) else None
    if unit is None:
        kind = other_quantity(str(text))
        what = f"a unit of {kind}, not of acceleration" if kind else "not a known unit of acceleration"
        raise InputError(f'units "{text}" is {what}; use one of {", ".join(UNITS)}')
    return unit
