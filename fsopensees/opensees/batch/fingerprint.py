"""What a stored outcome depends on."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path

import numpy as np

from fsopensees.errors import InputError
from fsopensees.opensees import history
from fsopensees.opensees.history import Job
from fsopensees.versions import version


def fingerprint(job: Job) -> str:
    """The same wherever the model's folder is, and different when anything that counts has changed."""
    conditions = job.conditions
    # Rayleigh factors come from an eigensolver, whose last digits may differ from run to run.
    rayleigh = conditions.rayleigh and [f"{factor:.9g}" for factor in conditions.rayleigh]
    parts = [
        [code_version(), version("openseespy")],
        [(path.name, _digest(_content(path))) for path in sorted(_files(job))],
        [
            job.source.script and job.source.script.name,
            job.source.function,
            _digest(job.source.builder or b""),
        ],
        [rayleigh, conditions.yielding, conditions.geometric, conditions.modal_damping, conditions.unseen],
        [conditions.loose, job.export, [astuple(damper) for damper in job.dampers], job.drifts, job.floors],
        [(x.dt, x.axes, _digest(np.asarray(x.acceleration, "<f8").tobytes())) for x in job.grounds],
    ]
    return _digest(json.dumps(parts, default=float).encode("ascii"))


def code_version() -> str:
    """Changes with the code that runs a history, whether or not the package's version does."""
    files = sorted(Path(history.__file__).parent.glob("*.py"))
    return _digest("".join(file.read_text(encoding="utf-8") for file in files).encode("utf-8"))


def watch(job: Job) -> Callable[[], None]:
    """A check that the model's files are as they are now. Each case reads them afresh."""
    first = {path: (_stamp(path), _digest(_content(path))) for path in _files(job)}

    def check() -> None:
        for path, (stamp, digest) in first.items():
            if _stamp(path) != stamp and _digest(_content(path)) != digest:
                raise InputError(f"{path} changed while its cases were running; run the command again")

    return check


def _files(job: Job) -> set[Path]:
    return {path.absolute() for path in (*job.files, job.source.script) if path}


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the model needs this file ({error.strerror}); put it back") from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
