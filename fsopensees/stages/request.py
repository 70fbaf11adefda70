"""What a run is asked to do: a study from a file, from keywords or from both, and its records."""

import hashlib
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fsopensees.errors import InputError
from fsopensees.motions import Motion, Suite, read_records
from fsopensees.results.findings import Input
from fsopensees.study import reading
from fsopensees.study.schema import Study

_QUIET = 4.0  # seconds
StudyLike = str | os.PathLike[str] | Mapping[str, Any] | None


@dataclass(frozen=True)
class Reporter:
    """Where a run tells of its progress. Each status replaces the last; a notice stays."""

    status: Callable[[str], None] = lambda text: None
    notice: Callable[[str], None] = lambda text: None

    @classmethod
    def printing(cls, write: Callable[[str], None]) -> "Reporter":
        """For a log, which takes a status every few seconds."""
        last = time.monotonic() - _QUIET / 2

        def status(text: str) -> None:
            nonlocal last
            if time.monotonic() - last > _QUIET:
                last = time.monotonic()
                write(text)

        return cls(status, write)


@dataclass(frozen=True)
class Request:
    study: Study
    suite: Suite
    where: str  # names the study in messages
    inputs: tuple[Input, ...] = ()


def request(study: StudyLike, overrides: Mapping[str, Any]) -> Request:
    """Keys in `overrides` replace the study's. Its `records` may be a table, or only the files."""
    here, inputs = Path(), []
    if study is None or isinstance(study, Mapping):
        where, tables = "study", reading.anchored(study or {}, here, "study")
    elif isinstance(study, str | os.PathLike):
        where, tables = os.fspath(study), reading.read_tables(Path(study))
        inputs.append(hashed("study", Path(study)))
    else:
        raise InputError(f"a study is a path or a dict of tables, not {type(study).__name__}")
    overrides = {key: value for key, value in overrides.items() if value is not None}
    if not isinstance(overrides.get("records", {}), Mapping):
        overrides["records"] = {"files": overrides["records"]}
    for key, value in reading.anchored(overrides, here, where).items():
        both = isinstance(value, dict) and isinstance(tables.get(key), dict)
        tables[key] = tables[key] | value if both else value
    given = _take_motions(tables)
    checked = reading.checked(tables, where)
    return Request(checked, _suite(checked, given), where, tuple(inputs))


def hashed(kind: Any, path: Path) -> Input:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return Input(kind=kind, name=path.name, path=os.path.abspath(path), sha256=digest)


def _take_motions(tables: dict[str, Any]) -> list[Suite]:
    """Remove the records that are given as values, which a study cannot hold."""
    if not isinstance(records := tables.get("records"), dict) or "files" not in records:
        return []
    items = records["files"] if isinstance(records["files"], list) else [records["files"]]
    records["files"] = [item for item in items if not isinstance(item, Motion | Suite)]
    if any(isinstance(item, int | float) for item in items):
        raise InputError(
            "records: numbers alone have no step or unit; use Motion.from_array(values, dt=, units=)"
        )
    return [
        Suite((item,)) if isinstance(item, Motion) else item
        for item in items
        if isinstance(item, Motion | Suite)
    ]


def _suite(study: Study, given: list[Suite]) -> Suite:
    table = study.records
    read = Suite(())
    if table.files:
        read = read_records(
            table.files, dt=table.dt, units=table.units, column=table.column, scale=table.scale
        )
    scaled = [
        Motion(m.name, m.dt, m.acceleration * table.scale, m.format, m.units, m.scale * table.scale)
        for suite in given
        for m in suite.motions
    ]
    if not scaled:
        return read
    notes = [note for suite in (read, *given) for note in suite.notes]
    warnings = [warning for suite in (read, *given) for warning in suite.warnings]
    joined = Suite.of([*read.motions, *scaled], notes, warnings)
    return Suite(joined.motions, joined.notes, tuple(dict.fromkeys(joined.warnings)))
