"""The unit of a damper's coefficient, as a table's heading or its column `units` states it."""

import math
import re
import unicodedata

from fsopensees.study.units import EVERY_UNITS, Units

_POWER = r"(?:\(?(\d+(?:\.\d+)?|\.\d+|α|alpha|a|n)\)?)?"
# Force times time over length, or force over velocity. Each group is an exponent, which must be the study's.
_FORMS = (
    r"{force}\(s/{length}\){power}",
    r"{force}/\({length}/s\){power}",
    r"{force}s{power}/{length}{power}",
    r"(?:{force}/{length}/s|\({force}/{length}\)/s|\({force}s\)/{length}|\({force}s/{length}\)){power}",
)


def unit_fault(text: str, units: Units, alpha: float) -> str:
    """Why `text` is not the study's unit. Empty where it is, or where it names only force and length."""
    plain, force, length = _plain(text), units.force.casefold(), units.length
    if plain.strip("()") == force + length:
        return ""
    for form in _FORMS:
        if found := re.fullmatch(form.format(force=force, length=length, power=_POWER), plain):
            if all(_is(power, alpha) for power in found.groups()):
                return ""
            return (
                f"c is in {text}, which has another exponent than the study's {units.coefficient(alpha)}; "
                "set dampers.alpha to that of the dampers, or correct the unit"
            )
    return f"c is in {text}, but the study's unit is {units.coefficient(alpha)}; convert it"


def units_of(text: str, alpha: float) -> Units | None:
    """The force and the length in which `text` gives a coefficient of this exponent, if it does."""
    return next((units for units in EVERY_UNITS if not unit_fault(text, units, alpha)), None)


def _plain(text: str) -> str:
    """Letters, numbers, slashes and round brackets, without the many signs for a product or a power."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(str.maketrans("[]{}", "()()"))
    text = re.sub(r"\bkips\b(?=.*s)", "kip", re.sub(r"\blb\b", "lbf", text)).replace("inch", "in")
    text = re.sub(r"(?<=\d)[,·](?=\d)", ".", text.replace("sec", "s"))
    return "".join(re.findall(r"[a-zα/()\d]|\.(?=\d)|-(?=[\d.])", text))


def _is(power: str | None, alpha: float) -> bool:
    """A letter stands for the exponent, whatever it is."""
    return power.isalpha() or math.isclose(float(power), alpha, rel_tol=1e-5) if power else alpha == 1
