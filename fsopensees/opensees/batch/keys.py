"""The key of a history: a digest of all that determines it, and of nothing else.

Every field of a job and of a case counts unless it is set aside here. So a new field can cost a history that
could have been spared, but can never bring back a wrong one.
"""

import hashlib
import json
import math
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from fsopensees.errors import InputError
from fsopensees.opensees.batch.surroundings import files_read, surroundings
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.history import Job, LoadCase
from fsopensees.opensees.history.run import check_case
from fsopensees.opensees.model import Recipe

EXTRAS = ("traces", "basic")  # fields of a case that only ask for the outcome's field of the same name
_ABOUT_THE_SCRIPT = ("notes", "warnings", "files", "leftovers", "eigen")  # fields of a model
_DAMPING = ("rayleigh", "region")


class Keys:
    """Of one job's cases. What they share is digested once."""

    def __init__(self, job: Job) -> None:
        self._job, self.files = job, files_read(job)
        self.surroundings = surroundings(self.files)
        self._as_exported = _is_as_exported(job)
        rayleigh = job.conditions.rayleigh and [*map(_rounded, job.conditions.rayleigh)]
        self._shared = _digest(
            [text for name, text in self.surroundings.items() if name not in self.files],
            _fields(job, "name", "model", "conditions", "export", "dampers", "grounds"),
            _fields(job.conditions, "damping") | {"rayleigh": rayleigh},
        )
        self._models: dict[int, str] = {}
        self._grounds: dict[int, str] = {}

    def of(self, case: LoadCase) -> str:
        if case.ground not in self._grounds:
            check_case(self._job, case)
            ground = self._job.grounds[case.ground]
            model = self._model(ground.model or self._job.model)
            self._grounds[case.ground] = _digest(model, _fields(ground, "model"))
        rest = _fields(case, "ground", "remaining", *EXTRAS) | {"scale": float(case.scale)}
        return _digest(self._shared, self._grounds[case.ground], self._dampers(case), rest)

    def still_hold(self) -> bool:
        """False once something was upgraded or edited, so that a history is no longer what its key says."""
        return surroundings(self.files) == self.surroundings

    def _model(self, model: Recipe) -> str:
        def word(command: str, x: object) -> object:
            if isinstance(x, str) and x in self.files:
                return {"content": self.surroundings[x]}
            return _rounded(x) if command in _DAMPING else x

        if id(model) not in self._models:
            commands = [[name, *(word(name, x) for x in args)] for name, args in model.commands]
            self._models[id(model)] = _digest(commands, _fields(model, "commands", *_ABOUT_THE_SCRIPT))
        return self._models[id(model)]

    def _dampers(self, case: LoadCase) -> object:
        job, factors = self._job, {name: float(factor) for name, factor in case.remaining}
        names = {damper.name for damper in job.dampers}
        sound = all(name in names and 0 <= factor < math.inf for name, factor in factors.items())
        if self._as_exported and sound and _is_plain(case):
            return [_acting(damper, factors.get(damper.name, 1.0)) for damper in job.dampers]
        return {"export": _without_heading(job.export), "dampers": job.dampers, "factors": factors}


def _acting(damper: Damper, factor: float) -> object:
    """A lost damper differs from an empty location, since the travel of its ends is still measured."""
    c = float(damper.c) * factor
    brace = float(damper.brace_stiffness) if c and damper.brace_stiffness else None
    alpha = float(damper.alpha) if damper.c else 1.0
    return bool(damper.c), replace(damper, name="", c=c, alpha=alpha, brace_stiffness=brace)


def _is_plain(case: LoadCase) -> bool:
    """A moment of failure makes the size of a lost damper matter, and so might any further number."""
    further = _fields(case, "ground", "remaining", "scale").items()
    return all(isinstance(x, bool) or x == getattr(LoadCase(0), name) for name, x in further)


def _is_as_exported(job: Job) -> bool:
    """Whether the export says no more than the job's dampers and damping do."""
    with suppress(InputError):
        write = tcl_export if job.is_tcl else python_export
        plain = write(job.dampers, "", rayleigh=job.conditions.rayleigh)
        return _without_heading(job.export) == _without_heading(plain)
    return False


def _without_heading(export: str) -> list[str]:
    lines = export.split("\n")
    start = next((k for k, line in enumerate(lines) if line and not line.startswith("#")), len(lines))
    # Tcl continues a comment that ends in a backslash.
    return lines[start - 1 :] if start and lines[start - 1].endswith("\\") else lines[start:]


def _rounded(word: object) -> object:
    """Rayleigh factors come from an eigensolver, whose last digits may differ from run to run."""
    return f"{word:.9g}" if isinstance(word, float) else word


def _fields(value: Any, *but: str) -> dict[str, object]:
    return {field.name: getattr(value, field.name) for field in fields(value) if field.name not in but}


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=_plain, sort_keys=True).encode("ascii")).hexdigest()


def _plain(value: object) -> object:
    if is_dataclass(value):
        return _fields(value)
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(np.asarray(value, "<f8").tobytes()).hexdigest()
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, set | frozenset):
        return sorted(value)
    raise TypeError(f"a history's key cannot hold a {type(value).__name__}")
