"""A result's folder: what is in it, which files there are ours to replace, and loading it again."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.results.files import check_writable, write_all
from fsopensees.results.findings import Findings
from fsopensees.results.result_json import json_bytes, read_findings

RESULT, SCHEDULE, PYTHON, TCL, REPORT = (
    "result.json",
    "dampers.csv",
    "dampers.py",
    "dampers.tcl",
    "report.html",
)
OUTPUTS = (SCHEDULE, PYTHON, TCL, REPORT)


def as_path(place: object) -> Path:
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"give the path of a result's folder, not {type(place).__name__}")
    return Path(place)


def load(place: Path) -> Findings:
    path = place / RESULT if place.is_dir() else place
    if not path.exists():
        raise InputError(f"{path} does not exist; name a folder that `design` or `check` wrote")
    return read_findings(path)


def users_files(folder: Path, names: Iterable[str]) -> list[str]:
    """Those of `names` that lie in the folder, and that were not written by us or were edited since."""
    hashes: dict[str, str] = {}
    with suppress(InputError):
        hashes = load(folder).outputs | {RESULT: _digest((folder / RESULT).read_bytes())}
    present = [name for name in names if os.path.lexists(folder / name)]
    return [
        n
        for n in present
        if not (folder / n).is_file() or _digest((folder / n).read_bytes()) != hashes.get(n)
    ]


def check_free(folder: Path, names: Iterable[str] = (*OUTPUTS, RESULT)) -> None:
    """Refuse a folder in which saving would replace a user's own file."""
    check_writable(folder)
    if taken := users_files(folder, names):
        raise InputError(
            f"{folder / taken[0]} was not written by fsopensees, or has been edited, and would be replaced; "
            "move it, or choose another folder"
        )


def save(folder: Path, findings: Findings, files: Mapping[str, bytes], kept: Iterable[str] = ()) -> Findings:
    """Write `files` and result.json. Our earlier outputs are removed, unless they are `kept`."""
    check_free(folder, (*files, RESULT))
    stale = {name for name in OUTPUTS if name not in (*files, *kept)}
    stale -= set(users_files(folder, stale))
    outputs = {name: findings.outputs[name] for name in kept if name in findings.outputs}
    findings = findings.model_copy(
        update={
            "saved_in": os.path.abspath(folder),
            "outputs": outputs | {n: _digest(data) for n, data in files.items()},
        }
    )
    write_all(folder, {**files, RESULT: json_bytes(findings)})
    for name in stale:
        (folder / name).unlink(missing_ok=True)
    return findings


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
