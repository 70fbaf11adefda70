"""A result's folder: what is in it, which files there are ours to replace, and loading it again."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from fsopensees.errors import InputError
from fsopensees.results.files import check_writable, write_all
from fsopensees.results.findings import FORMAT_VERSION, Findings
from fsopensees.text import read_text

RESULT, SCHEDULE, PYTHON, TCL, REPORT = (
    "result.json",
    "dampers.csv",
    "dampers.py",
    "dampers.tcl",
    "report.html",
)
OUTPUTS = (SCHEDULE, PYTHON, TCL, REPORT)
_MAX_BYTES = 500_000_000


def as_path(place: object) -> Path:
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"give the path of a result's folder, not {type(place).__name__}")
    return Path(place)


def load(place: Path) -> Findings:
    path = place / RESULT if place.is_dir() else place
    if not path.exists():
        raise InputError(f"{path} does not exist; name a folder that `design` or `check` wrote")
    try:
        data = json.loads(read_text(path, max_bytes=_MAX_BYTES))
        if data["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path}: it has format {data['format_version']}, from a later fsopensees; upgrade to open it"
            )
        return Findings.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        fault = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        fault = str(error)
    raise InputError(
        f"{path}: it is not a whole result of fsopensees ({fault}); design again, into another folder"
    )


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
    write_all(folder, {**files, RESULT: _json(findings)})
    for name in stale:
        (folder / name).unlink(missing_ok=True)
    return findings


def _json(findings: Findings) -> bytes:
    """One key a line, in ASCII, so that it reads the same in any default encoding."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(value)}" for key, value in findings.model_dump(mode="json").items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode("ascii")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
