"""What a stored outcome depends on."""

import hashlib
import json
from dataclasses import astuple
from pathlib import Path

import numpy as np

from fsopensees.opensees import history
from fsopensees.opensees.history import Job
from fsopensees.opensees.model import Loaded
from fsopensees.versions import version

_DAMPING = ("rayleigh", "region")


def fingerprint(job: Job) -> str:
    """The same wherever the model's folder is, and different when anything that counts has changed."""
    conditions = job.conditions
    rayleigh = conditions.rayleigh and [*map(_rounded, conditions.rayleigh)]
    parts = [
        [code_version(), version("openseespy")],
        [_commands(model) for model in {id(x.model): x.model or job.model for x in job.grounds}.values()],
        [rayleigh, conditions.yielding, conditions.geometric, conditions.modal_damping, conditions.unseen],
        [conditions.loose, job.export, [astuple(damper) for damper in job.dampers], job.drifts, job.floors],
        [
            [astuple(sensor) for sensor in own]
            for own in {id(x.sensors): x.sensors for x in job.grounds}.values()
        ],
        [(x.dt, x.axes, _digest(np.asarray(x.acceleration, "<f8").tobytes())) for x in job.grounds],
    ]
    return _digest(json.dumps(parts, default=float).encode("ascii"))


def code_version() -> str:
    """Changes with the code that runs a history, whether or not the package's version does."""
    files = sorted(Path(history.__file__).parent.glob("*.py"))
    return _digest("".join(file.read_text(encoding="utf-8") for file in files).encode("utf-8"))


def _commands(model: Loaded) -> list[tuple[object, ...]]:
    return [(name, *(map(_rounded, args) if name in _DAMPING else args)) for name, args in model.commands]


def _rounded(word: object) -> object:
    """Rayleigh factors come from an eigensolver, whose last digits may differ from run to run."""
    return f"{word:.9g}" if isinstance(word, float) else word


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
