"""The studies of a sweep: one for each value of a key, or for each pair of values of two keys."""

import json
import math
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from fsopensees.errors import InputError
from fsopensees.study import reading
from fsopensees.study.request import Request, StudyLike, from_tables, gathered

MAX_KEYS, MAX_POINTS = 2, 100
_EXAMPLE = "drifts.limit_ratio=0.015,0.02,0.025"
_KEY = re.compile(r"""\w+(\.[^.\[\]]+|\[[^\[\]]+\])+""")
_STEP = re.compile(r"""\[["']?(.*?)["']?\]|([^.\[\]]+)""")
# A design that is good for one value of such a key is good for every larger one, or for every smaller one.
_LOOSER_UP = re.compile(r".*limit.*|c_max|sizes|compression|tension|shear|moment|budget")
_LOOSER_DOWN = re.compile(r"c_min|margin")

Place = tuple[int, ...]  # of a point: the index of each key's value


@dataclass(frozen=True)
class Varied:
    key: str
    values: tuple[Any, ...]

    @property
    def steps(self) -> list[str]:
        return ["".join(parts).strip() for parts in _STEP.findall(self.key)]

    @property
    def name(self) -> str:
        return self.steps[-1].lower()

    @property
    def numbers(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)

    @property
    def loosens(self) -> bool:
        """Whether each value in `order` allows every design that those before it do."""
        return self.numbers and bool(_LOOSER_UP.fullmatch(self.name) or _LOOSER_DOWN.fullmatch(self.name))

    @property
    def order(self) -> list[int]:
        """In which the values are designed."""
        given, down = list(range(len(self.values))), bool(_LOOSER_DOWN.fullmatch(self.name))
        return sorted(given, key=self.values.__getitem__, reverse=down) if self.numbers else given


@dataclass(frozen=True)
class Variants:
    keys: tuple[Varied, ...]
    requests: Mapping[Place, Request]  # in the order of the values as they were given

    @classmethod
    def of(cls, study: StudyLike, overrides: Mapping[str, Any], vary: Any) -> "Variants":
        """Every point's study is checked, and its records are read."""
        keys = _checked(vary)
        tables, where, inputs = gathered(study, overrides)
        requests = {}
        for place in product(*(range(len(each.values)) for each in keys)):
            own = reading.anchored(tables, Path(), where)  # a copy
            for each, k in zip(keys, place, strict=True):
                _put(own, each, each.values[k])
            named = f"{where} with {_label(keys, place)}"
            requests[place] = from_tables(reading.anchored(own, Path(), named), named, inputs)
        return cls(keys, requests)

    def in_order(self) -> Iterator[Place]:
        """A tighter limit comes before a looser one."""
        return product(*(each.order for each in self.keys))

    def before(self, place: Place) -> Iterator[tuple[Varied, list[Place]]]:
        """For each key, the points that differ in it alone and come earlier, the nearest first."""
        for axis, each in enumerate(self.keys):
            earlier = each.order[: each.order.index(place[axis])]
            yield each, [(*place[:axis], k, *place[axis + 1 :]) for k in reversed(earlier)]

    def values(self, place: Place) -> dict[str, Any]:
        return {each.key: each.values[k] for each, k in zip(self.keys, place, strict=True)}

    def label(self, place: Place) -> str:
        return _label(self.keys, place)

    def folder(self, place: Place) -> str:
        """A name that any file system takes. Where values would share one, each has its number."""
        parts = []
        for each, k in zip(self.keys, place, strict=True):
            words = [re.sub(r"[^a-z0-9.+-]+", "_", shown(v).lower())[-40:].strip("_.") for v in each.values]
            parts.append(f"{each.name}-{words[k] if len(set(words)) == len(words) else k + 1}")
        return "_".join(parts)


def shown(value: Any) -> str:
    """As a study would have it, but for the quotes around a text."""
    return value if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False)


def parsed(options: Sequence[str]) -> dict[str, list[Any]]:
    """The commands' KEY=VALUE,VALUE. A value is written as in a study, and a plain word needs no quotes."""
    vary: dict[str, list[Any]] = {}
    for option in options:
        key, equals, text = (part.strip() for part in option.partition("="))
        if not (equals and text):
            raise InputError(f"--vary {option}: give a key and its values, such as {_EXAMPLE}")
        if key in vary:
            raise InputError(f"--vary: {key} is given twice; give all its values at once")
        if any(mark in text for mark in "[{\"'"):
            if (values := _in_toml(f"[{text}]")) is None:
                raise InputError(f"--vary {option}: close every quote and bracket, and put text in quotes")
        elif not all(words := [word.strip() for word in text.split(",")]):
            raise InputError(f"--vary {option}: a value is missing beside a comma")
        else:
            values = [_word(word) for word in words]
        vary[key] = values
    return vary


def _word(word: str) -> Any:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(word.lower(), word)


def _in_toml(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return None


def _checked(vary: Any) -> tuple[Varied, ...]:
    if not (isinstance(vary, Mapping) and 0 < len(vary) <= MAX_KEYS):
        raise InputError("vary: give one or two keys with their values, such as " + _EXAMPLE)
    keys = []
    for key, values in vary.items():
        if not (isinstance(key, str) and _KEY.fullmatch(key)):
            raise InputError(f"vary: name {key!r} with its table, such as drifts.limit_ratio")
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"vary: give the values of {key} as a list")
        plain = reading.anchored({"values": list(values)}, Path(), "vary")["values"]
        keys.append(each := Varied(key, tuple(str(v) if isinstance(v, Path) else v for v in plain)))
        if not plain or any(value is None for value in plain):
            raise InputError(f"vary: a value of {key} is missing")
        if twice := [value for k, value in enumerate(plain) if value in plain[:k]]:
            raise InputError(f"vary: {key} has the value {shown(twice[0])} twice; give each once")
        if [step.lower() for step in each.steps] == ["model", "units"]:
            raise InputError("vary: model.units cannot vary, since a model has only one set of units")
    if (count := math.prod(len(each.values) for each in keys)) > MAX_POINTS:
        raise InputError(f"vary: the values make {count:,} points, and the limit is {MAX_POINTS}; give fewer")
    paths = [[step.lower() for step in each.steps] for each in keys]
    if len(paths) > 1 and all(a == b for a, b in zip(*paths, strict=False)):
        raise InputError(f"vary: {keys[0].key} and {keys[1].key} set the same key; give two different ones")
    return tuple(keys)


def _put(tables: dict[str, Any], varied: Varied, value: Any) -> None:
    """An entry of a list is named by its name or its number. A list of one entry needs neither."""
    table: Any = tables
    for step in varied.steps[:-1]:
        if isinstance(table, list):
            table = _entry(table, step, varied)
        elif isinstance(table, dict):
            if step.lower() in ("failures", "levels", "list") and not table.get(step.lower()):
                raise InputError(f"vary: {varied.key}: the study has no {step} to change; add it there")
            table = table.setdefault(step.lower(), {})
    if isinstance(table, list) and table and isinstance(table[0], dict):
        table = _entry(table, "1" * (len(table) == 1), varied)
    if not isinstance(table, dict):
        raise InputError(f"vary: {varied.key}: {varied.steps[-2]} is not a table, and has no keys")
    table[varied.name] = value


def _entry(entries: list[Any], step: str, varied: Varied) -> Any:
    named = {str(k): entry for k, entry in enumerate(entries, 1)}
    own = {str(entry["name"]): entry for entry in entries if isinstance(entry, dict) and "name" in entry}
    if step not in (choices := own or named):
        raise InputError(
            f"vary: {varied.key}: say which entry of the list is meant, as in failures[2].count or "
            f'levels["MCE"].scale; this list has {", ".join(list(choices)[:8])}'
        )
    return choices[step]


def _label(keys: Sequence[Varied], place: Place) -> str:
    return " and ".join(f"{each.key} = {shown(each.values[k])}" for each, k in zip(keys, place, strict=True))
