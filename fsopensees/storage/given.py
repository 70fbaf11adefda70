"""A design that the user brings: from a schedule file, or as coefficients or models by name."""

import difflib
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.problem import Equipment
from fsopensees.problem.design import NO_MODEL
from fsopensees.storage.schedule import GivenDamper, read_schedule
from fsopensees.study.coefficient_unit import unit_fault
from fsopensees.study.inputs import Input, hashed
from fsopensees.study.schema import Location, Study
from fsopensees.wording import listing

_ROUNDED = 1e-3
_NOTHING = ("", "-", "–", "0", "none", "empty")  # in place of a model's name


class _Installed(NamedTuple):
    c: float
    model: int
    devices: int


@dataclass(frozen=True)
class Schedule:
    entries: tuple[GivenDamper, ...]
    inputs: tuple[Input, ...] = ()

    @classmethod
    def of(cls, dampers: Any) -> "Schedule":
        if isinstance(dampers, str | os.PathLike):
            return cls(read_schedule(Path(dampers)), (hashed("schedule", Path(dampers)),))
        if dampers is None or not hasattr(dampers, "items"):
            raise InputError(
                "give the design as the path of a CSV file, or as a dict of coefficients or models by name"
            )
        if {"c", "model"}.intersection(getattr(dampers, "columns", ())):  # a result's table
            return cls(tuple(_from_row(str(name), row) for name, row in dampers.iterrows()))
        return cls(tuple(_from_value(str(name), value) for name, value in dampers.items()))

    def coefficients(self, study: Study, excluded: Sequence[str] = ()) -> tuple[Floats, list[str]]:
        """The coefficients in the study's order, and a warning if some are left out."""
        given = self._installed(study, excluded)
        absent = [f'"{place.name}"' for place in study.locations if place.name not in given]
        warnings = [f"The design does not list {', '.join(absent)}, taken as empty."] if absent else []
        return np.array([given.get(p.name, _empty(p)).c for p in study.locations], dtype=float), warnings

    def equipment(self, study: Study, excluded: Sequence[str] = ()) -> Equipment:
        given = self._installed(study, excluded)
        _, models, devices = zip(*(given.get(p.name, _empty(p)) for p in study.locations), strict=True)
        return Equipment(models, devices)

    def _installed(self, study: Study, excluded: Sequence[str]) -> dict[str, _Installed]:
        places = {place.name: place for place in study.locations}
        found: dict[str, _Installed] = {}
        problems, seen = [], set[str]()
        for entry in self.entries:
            alike = [name for name in places if name.casefold() == entry.name.casefold()]
            name = alike[0] if len(alike) == 1 else entry.name
            try:
                if name not in places and name.casefold() in map(str.casefold, excluded):
                    if entry.c or (entry.c is None and entry.model.casefold() not in _NOTHING):
                        raise InputError(
                            "the study excludes this location; give it 0, or take it out of dampers.exclude"
                        )
                    continue
                if name not in places:
                    likely = difflib.get_close_matches(name, places, n=1) or list(places)[:3]
                    raise InputError(
                        f"the study has no such location; its names are like {', '.join(likely)}"
                    )
                if name in seen:
                    raise InputError("it is listed twice; keep one row")
                seen.add(name)
                found[name] = _resolved(entry, places[name], study)
            except InputError as problem:
                problems.append(f'{entry.where}: damper "{entry.name}": {problem}')
        if problems:
            raise InputError("\n".join(problems))
        return found


def _from_value(name: str, value: Any) -> GivenDamper:
    """A coefficient or a model, alone or with the number of devices."""
    own, devices = value if isinstance(value, tuple | list) and len(value) == 2 else (value, None)
    if isinstance(own, str):
        return GivenDamper("the design", name, None, devices=devices, model=own)
    return GivenDamper("the design", name, own, devices=devices)


def _from_row(name: str, row: Any) -> GivenDamper:
    model = own if isinstance(own := row.get("model"), str) else ""
    numbers = {key: row.get(key) for key in ("c", "alpha", "devices")}
    return GivenDamper("the design", name, model=model, of_a_result=True, **numbers)


def _empty(place: Location) -> _Installed:
    return _Installed(0.0, NO_MODEL, place.device_counts[0])


def _resolved(entry: GivenDamper, place: Location, study: Study) -> _Installed:
    table, c = study.dampers, entry.c
    if isinstance(c, Real) and abs(c) >= 1e30:
        raise InputError("c is too large to compute with; give a real damper's coefficient")
    if c is None and not table.maker:
        no_table = f'"{entry.model}" is no number, and dampers.catalogue names no table of models; give c'
        raise InputError(no_table if entry.model else "c is empty; give zero or a positive number")
    if c is not None and (isinstance(c, bool) or not isinstance(c, Real) or not c >= 0):
        raise InputError(f"c is {c!r}; give zero or a positive number")
    named = _named(entry, study) if table.maker else None
    if not c and named is None:
        found = _empty(place)
    elif table.maker:
        found = _from_catalogue(entry, named, _counts(entry, place.device_counts), study)
    elif len(place.device_counts) == 1 and (entry.of_a_result or not entry.devices):
        found = _Installed(c or 0.0, NO_MODEL, place.device_counts[0])  # a c suits any number of devices
    else:
        found = _of_any_size(entry, _counts(entry, place.device_counts))
    if fault := _mismatch(entry, found, place, study):
        raise InputError(fault)
    return found


def _counts(entry: GivenDamper, allowed: tuple[int, ...]) -> tuple[int, ...]:
    """The numbers of devices that it may have."""
    if entry.devices is not None and entry.devices not in allowed:
        listed = " or ".join(map(str, allowed))
        raise InputError(
            f"it has {_shown(entry.devices)} devices, but {listed} in the study; make them match"
        )
    return (int(entry.devices),) if entry.devices else allowed


def _mismatch(entry: GivenDamper, found: _Installed, place: Location, study: Study) -> str:
    """What a row says of its damper must be what the study says."""
    table = study.dampers
    alpha = table.alpha if found.model == NO_MODEL else table.products[found.model].alpha
    units = entry.units if found.c or not table.maker else ()
    if fault := max((unit_fault(text, study.units, alpha) for text in units), default=""):
        return fault
    if found.c and entry.alpha is not None and not math.isclose(entry.alpha, alpha):
        cure = "catalogue; correct it" if table.maker else "study; set dampers.alpha to match"
        return f"alpha is {entry.alpha:g}, but {alpha:g} in the {cure}"
    if found.c and entry.nodes and set(entry.nodes) != set(place.nodes):
        return f"its nodes are {list(entry.nodes)}, but {list(place.nodes)} in the study; use its own study"
    if entry.device_c is not None and not math.isclose(
        entry.device_c * found.devices, found.c, rel_tol=_ROUNDED
    ):
        return "c is not devices times device_c; change both, or remove the device_c column"
    return ""


def _shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, Real) else repr(value)


def _named(entry: GivenDamper, study: Study) -> int | None:
    """The row of the catalogue that the entry names, if it names one."""
    names = [product.model for product in study.dampers.products]
    folded, wanted = [name.casefold() for name in names], " ".join(entry.model.split()).casefold()
    if wanted in folded:
        return folded.index(wanted)
    if wanted in _NOTHING:
        return None
    likely = listing(difflib.get_close_matches(entry.model, names) or names, 3)
    raise InputError(f'the catalogue has no model "{entry.model}"; its names are like {likely}')


def _of_any_size(entry: GivenDamper, counts: tuple[int, ...]) -> _Installed:
    if len(counts) > 1:
        raise InputError(_how_many(counts))
    return _Installed(entry.c or 0.0, NO_MODEL, counts[0])


def _from_catalogue(
    entry: GivenDamper, named: int | None, counts: tuple[int, ...], study: Study
) -> _Installed:
    """A coefficient alone will do where only one model has it."""
    products = study.dampers.products
    fitting = [
        _Installed(product.c * devices, k, devices)
        for k, product in enumerate(products)
        for devices in counts
        if named in (None, k)
        and (entry.c is None or math.isclose(product.c * devices, entry.c, rel_tol=_ROUNDED))
        if named is not None or entry.alpha is None or math.isclose(entry.alpha, product.alpha)
    ]
    if len(fitting) == 1:
        return fitting[0]
    if named is not None and fitting:
        raise InputError(_how_many(counts))
    if named is not None:
        raise InputError(
            f'c is {entry.c:g}, but one "{products[named].model}" has {products[named].c:g}; c is that of '
            "all its devices, so correct it, or remove the column"
        )
    if not fitting:
        raise InputError(f"no model in the catalogue gives c = {entry.c:g}; name its model instead")
    choices = listing((f'{each.devices} of "{products[each.model].model}"' for each in fitting), 4)
    raise InputError(f"c = {entry.c:g} may be any of {choices}; give its model and its devices")


def _how_many(counts: tuple[int, ...]) -> str:
    return (
        f"the study allows {' or '.join(map(str, counts))} devices; say how many it has, in a column "
        "devices, or in Python as a pair with that number second"
    )
