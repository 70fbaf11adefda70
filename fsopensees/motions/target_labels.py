"""What the words in a target spectrum's file say: the quantity of a column, and its unit."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from fsopensees.motions.units import GRAVITY, UNITS

PERIOD, FREQUENCY, ACCELERATION = "period", "frequency", "acceleration"
VELOCITY, DISPLACEMENT, RATIO = "velocity", "displacement", "a ratio"


@dataclass(frozen=True)
class SpectralUnit:
    name: str
    quantity: str
    size: float = 1.0  # in s, Hz or g


SECONDS, HERTZ, G = SpectralUnit("s", PERIOD), SpectralUnit("Hz", FREQUENCY), SpectralUnit("g", ACCELERATION)
RADIANS = SpectralUnit("rad/s", FREQUENCY, 1 / (2 * math.pi))


def _acceleration(name: str) -> SpectralUnit:
    return SpectralUnit(name, ACCELERATION, UNITS[name] / GRAVITY)


_LENGTHS = {
    "mm": "mm|millimet[a-z]+|мм",
    "cm": "cm|centimet[a-z]+|см",
    "m": "m|met(?:er|re|ro)s?|м",
    "in": "in|inch(?:es)?",
    "ft": "ft|feet|foot",
}
_LENGTH = "|".join(_LENGTHS.values())
_SECOND = r"(?:se[cgk](?:[ou]nd[a-z]{0,2})?s?|s|сек|\u0441|秒)\.?"
_PER = r" ?(?:/|per|p|[.·*])? ?"
_POWER = r"(?: ?\^ ?|(?<![a-z]s) )?[({]?-?2| squared?"
_SQUARED = rf"{_PER}\(?(?:{_SECOND}(?:{_POWER}| ?(?:/|per|[.·*]) ?{_SECOND})|s ?s|square {_SECOND})"
# The first that fits takes its text away from those after it: m/s2 is not also m/s, and then s.
_SPELLINGS = {
    **{_acceleration(f"{name}/s2"): f"(?:{length}){_SQUARED}" for name, length in _LENGTHS.items()},
    SpectralUnit("N/kg", ACCELERATION, 1 / GRAVITY): r"n ?/ ?kg|(?<=[(\[])si(?=[)\]])",
    SpectralUnit("gal", ACCELERATION, 0.01 / GRAVITY): "gals?",
    _acceleration("%g"): r"(?:(?<!\d)%|per ?cent|pct) ?(?:of )?g|g ?/ ?100|g \(?%|(?<=[(\[]) ?% ?(?=[)\]])",
    _acceleration("mg"): "mg|milli-?g",
    G: "(?<![*×·])(?<![*×·x] )g'?s?",  # Sa × g is no longer in g
    RADIANS: rf"rad(?:ians?)?(?:{_PER}{_SECOND}(?:\^?-1)?)?",
    SpectralUnit("length/s", VELOCITY): rf"(?:{_LENGTH})(?: ?(?:/|per) ?{_SECOND}|{_PER}s\^?-1)|kine",
    HERTZ: rf"hz|hertz|cps|гц|(?:1|cycles?) ?(?:/|per) ?{_SECOND}|s\^?-1",
    SpectralUnit("ms", PERIOD, 0.001): "ms|msec|millisec[a-z]*",
    SpectralUnit("length", DISPLACEMENT): rf"[cm]m|(?<=[(\[]) ?(?:{_LENGTH}) ?(?=[)\]])",
    SECONDS: _SECOND,
}
_LETTER = "[a-z\u0430-\u044f]"
_NUMBER = r"(\d+(?:[.,]\d+)?)"
# The first that fits. Sd alone says nothing: it is a displacement in some codes, and "design" in others.
_NAMES = {
    RATIO: r"/ ?(?:pga|a ?g|a ?0|a ?max)\b",
    VELOCITY: r"veloci|vitesse|geschwind|^p?s ?v\b|(?<!加)速度",
    DISPLACEMENT: r"displac|desplaz|deplac|verschieb|spostam|[变変]位|位移",
    ACCELERATION: r"^p?s ?(?:a(?![a-z]{2})|e(?![a-z]))|a[cz]+el|^acc|beschleunig|target|ускор|加速度",
    PERIOD: r"^t[ni]?\b|(?<!return )period|период|周期|^time",
    FREQUENCY: r"fre[qck](?!uent)|^(?:f[ni]?|[wω]n?|omega)\b|частот|[频頻]率|周波|振動数",
}
_BARE = re.compile(
    r"(?:p?s ?[ae]|(?:pseudo.?)?(?:spectral )?acc[a-z]*)(?: ?\(t\))?(?: ?[(\[].*|[ /]g)?"
    r"|t[ni]?|s|sec|(?:(?:natural|spectral|structural) )?period[eo]?s?(?:,? \(?t[ni]?\)?)?"
)


@dataclass(frozen=True)
class Label:
    """What a heading or a remark says. It may say nothing."""

    text: str  # in lower case, and without accents
    named: tuple[str, ...]  # quantities
    units: tuple[SpectralUnit, ...]
    quoted: tuple[tuple[float, SpectralUnit], ...]  # single values, as in "PGA = 2.5 m/s2"

    @property
    def quantity(self) -> str | None:
        """A column's, by its unit before its name. An s may be a mere letter, so it comes last."""
        by_unit = [unit.quantity for unit in self.units if unit != SECONDS]
        return next(iter([*by_unit, *self.named, *[PERIOD] * (SECONDS in self.units)]), None)

    @property
    def bare(self) -> bool:
        """Whether it is a usual name alone, with no word that might change its meaning."""
        return bool(_BARE.fullmatch(self.text))

    def units_of(self, quantity: str) -> list[SpectralUnit]:
        return [unit for unit in self.units if unit.quantity == quantity]


def label(text: str) -> Label:
    text = _plain(text[:400])
    found = list(_units(text))
    return Label(
        text,
        tuple(quantity for quantity, pattern in _NAMES.items() if re.search(pattern, text)),
        tuple(dict.fromkeys(unit for value, unit in found if value is None)),
        tuple((value, unit) for value, unit in found if value is not None),
    )


def _plain(text: str) -> str:
    """In lower case, without accents or raised digits. Other code pages read "²" as "ý" or "Â²"."""
    text = unicodedata.normalize("NFKD", text.replace("Â²", "2").replace("ý", "2")).casefold()
    text = re.sub(r"[\u0300-\u036f$\\]", "", text).replace("\u2212", "-").replace("**", "^")
    return " ".join(text.replace("_", " ").split())


def _units(text: str) -> Iterator[tuple[float | None, SpectralUnit]]:
    """Each unit, with the value that it belongs to, if any."""
    for unit, spelling in _SPELLINGS.items():
        pattern = re.compile(rf"(?<!{_LETTER})(?:{spelling})(?!{_LETTER}|\d)")
        for match in pattern.finditer(text):
            value = re.search(rf"(?<![\w.,]){_NUMBER} ?$", text[: match.start()]) or re.match(
                rf"(?:[)\]] ?[:=]?| ?=) ?{_NUMBER}(?: ?$|[,;] )", text[match.end() :]
            )
            number = float(value[1].replace(",", ".")) if value else None
            # No site has 475 m/s2: that number is a return period, or a year.
            unrelated = number and unit.quantity == ACCELERATION and unit != G and number * unit.size > 5
            yield None if unrelated else number, unit
        text = pattern.sub("~", text)
