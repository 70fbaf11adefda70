"""A design that the user brings: from a schedule file, or as coefficients by name."""

import difflib
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.storage.coefficient_unit import unit_fault
from fsopensees.storage.schedule import GivenDamper, read_schedule
from fsopensees.study.inputs import Input, hashed
from fsopensees.study.schema import Location, Study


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
                "give the design as the path of a CSV file, or as a dict of coefficients by name"
            )
        columns = getattr(dampers, "columns", ())  # of a result's table
        alphas = dampers["alpha"] if "c" in columns and "alpha" in columns else repeat(None)
        rows = zip((dampers["c"] if "c" in columns else dampers).items(), alphas, strict=False)
        return cls(tuple(GivenDamper("the design", str(name), c, alpha=alpha) for (name, c), alpha in rows))

    def coefficients(self, study: Study, excluded: Sequence[str] = ()) -> tuple[Floats, list[str]]:
        """The coefficients in the study's order, and a warning if some are left out."""
        places = {place.name: place for place in study.locations}
        c: dict[str, float] = {}
        problems = []
        for entry in self.entries:
            alike = [name for name in places if name.casefold() == entry.name.casefold()]
            name = alike[0] if len(alike) == 1 else entry.name
            if name not in places and name.casefold() in map(str.casefold, excluded):
                problem = "the study excludes this location; give it 0, or take it out of dampers.exclude"
                problem *= bool(entry.c != 0)
            elif name not in places:
                likely = difflib.get_close_matches(name, places, n=1) or list(places)[:3]
                problem = f"the study has no such location; its names are like {', '.join(likely)}"
            else:
                problem = (
                    "it is listed twice; keep one row" if name in c else _mismatch(entry, places[name], study)
                )
            c[name] = entry.c
            problems += [f'{entry.where}: damper "{entry.name}": {problem}'] if problem else []
        if problems:
            raise InputError("\n".join(problems))
        absent = [f'"{name}"' for name in places if name not in c]
        warnings = [f"The design does not list {', '.join(absent)}, taken as empty."] if absent else []
        return np.array([c.get(name, 0.0) for name in places], dtype=float), warnings


def _mismatch(entry: GivenDamper, place: Location, study: Study) -> str:
    """What a row says of its damper must be what the study says."""
    alpha, units = study.dampers.alpha, study.units
    if isinstance(entry.c, Real) and abs(entry.c) >= 1e30:
        return "c is too large to compute with; give a real damper's coefficient"
    if isinstance(entry.c, bool) or not isinstance(entry.c, Real) or not entry.c >= 0:
        return f"c is {entry.c!r}; give zero or a positive number"
    if fault := max((unit_fault(text, units, alpha) for text in entry.units), default=""):
        return fault
    if entry.c and entry.alpha is not None and not math.isclose(entry.alpha, alpha):
        return f"alpha is {entry.alpha:g}, but {alpha:g} in the study; set dampers.alpha to match"
    if entry.c and entry.nodes and set(entry.nodes) != set(place.nodes):
        return f"its nodes are {list(entry.nodes)}, but {list(place.nodes)} in the study; use its own study"
    if entry.c and entry.devices and entry.devices != place.devices:
        return f"it has {entry.devices:g} devices, but {place.devices} in the study; make them match"
    if entry.device_c is not None and not math.isclose(
        entry.device_c * (place.devices or 1), entry.c, rel_tol=1e-3
    ):
        return "c is not devices times device_c; change both, or remove the device_c column"
    return ""
