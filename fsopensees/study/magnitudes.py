"""Numbers that no building has, in any units. building/proportions.py has those that depend on the model.

They are not refused by the schema, which also reads the studies in stored results.
"""

from collections.abc import Iterator
from typing import Any

from fsopensees.study.mistakes import KeyPath, place_of
from fsopensees.study.schema import Study

_HUGE = 1e100  # a stored result holds nothing larger
_LEAST_METRES = 1e-9
# Any size does no harm here, and a huge one is a usual way to say "no bound".
_UNBOUNDED = {"c_max", "timeout", "minutes", "p_start", "p_step", "p_max", "step_tolerance"}
_RATIO = "a share of the story's height, such as 0.01"
_FACTOR = "a factor, such as 1.5"
_PRICE = "a price, such as 5000"
_NO_LIMIT = "the real limit, or leave the key out for none"
# What to give for a key, and its least value. Where that is 0, a tiny number does what 0 would.
_KEYS = {
    "timeout": ("seconds, such as 60", 1e-3),
    "scale": (_FACTOR, 1 / _HUGE),
    "share": ("a share of the target, such as 0.9", 1 / _HUGE),
    "periods": ("periods in seconds, such as [0.2, 2.0]", 1e-6),
    "limit": ("the largest drift, in the model's unit of length", _LEAST_METRES),
    "stroke_limit": ("the real stroke in the model's unit of length, or leave the key out", _LEAST_METRES),
    "limit_ratio": (_RATIO, 1e-9),
    "residual_limit_ratio": (_RATIO, 1e-9),
    "limit_g": ("the largest acceleration in g, such as 0.8", 1e-7),
    "brace_stiffness": ("the brace's real stiffness", 1 / _HUGE),
    "cost": ("a weight against 1 elsewhere, such as 1.5", 0),
    "device": ("each class as [force, price], such as [500, 8000]", 0),
    **dict.fromkeys(("price", "location", "size", "budget"), (_PRICE, 0)),
    **dict.fromkeys(("force_limit", "compression", "tension", "shear", "moment"), (_NO_LIMIT, 0)),
    **dict.fromkeys(("c_min", "catalogue", "fixed"), ("a real damper's coefficient", 0)),
}


def absurd_numbers(study: Study) -> Iterator[str]:
    tables = study.written()
    for path, value in _numbers(tables, ()):
        key = next(step for step in reversed(path) if isinstance(step, str))
        wanted, least = _KEYS.get(key, ("a smaller number", 0))
        least /= study.units.metres if key in ("limit", "stroke_limit") else 1
        unbounded = key in _UNBOUNDED or (key == "device" and path[-1] == 0)  # the force of a class
        if (small := 0 < value < least) or (abs(value) >= _HUGE and not unbounded):
            fault = f"is {value:g}, which is too {'small' if small else 'large'} to compute with"
            yield f"{place_of(path, tables)}: {fault}; give {wanted}"


def _numbers(data: Any, path: KeyPath) -> Iterator[tuple[KeyPath, float]]:
    if isinstance(data, dict | list):
        for step, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _numbers(part, (*path, step))
    elif isinstance(data, int | float):
        yield path, data
