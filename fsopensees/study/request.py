"""What a run is asked to do: a study from a file, from keywords or from both, and its records."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fsopensees.errors import InputError
from fsopensees.motions import Motion, RecordSet, read_records
from fsopensees.study import reading
from fsopensees.study.inputs import Input, hashed
from fsopensees.study.schema import Records, Study

StudyLike = str | os.PathLike[str] | Mapping[str, Any] | None


@dataclass(frozen=True)
class Request:
    study: Study
    records: RecordSet
    where: str  # names the study in messages
    inputs: tuple[Input, ...] = ()
    level_records: tuple[RecordSet | None, ...] = ()  # for each level; None where it has the study's

    @property
    def motions(self) -> tuple[Motion, ...]:
        """The study's records, and then the levels' own."""
        return tuple(m for found in (self.records, *self.level_records) if found for m in found.motions)

    @property
    def excluded(self) -> tuple[str, ...]:
        return self.study.dampers.exclude or ()

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Bad input that is found inside is reported as this study's."""
        try:
            yield
        except InputError as error:
            raise InputError("\n".join(f"{self.where}: {line}" for line in str(error).split("\n"))) from None


def request(study: StudyLike, overrides: Mapping[str, Any]) -> Request:
    """Keys in `overrides` replace the study's. Its `records` may be a table, or only the files."""
    return from_tables(*gathered(study, overrides))


def gathered(study: StudyLike, overrides: Mapping[str, Any]) -> tuple[dict[str, Any], str, tuple[Input, ...]]:
    """The study's tables before they are checked, its name for messages, and its file."""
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
    return tables, where, tuple(inputs)


def from_tables(tables: dict[str, Any], where: str, read: Sequence[Input]) -> Request:
    inputs = list(read)
    given, *by_level = map(_take_motions, (tables.get("records"), *reading.levels(tables)))
    checked = reading.checked(tables, where)
    if isinstance(checked.dampers.catalogue, str):
        inputs.append(hashed("catalogue", Path(checked.dampers.catalogue)))
    own = tuple(
        _suite(checked.records, level.files or (), values) if level.files or values else None
        for level, values in zip(checked.levels or (), by_level, strict=True)
    )
    return Request(checked, _suite(checked.records, checked.records.files, given), where, tuple(inputs), own)


def _take_motions(table: Any) -> list[RecordSet]:
    """Remove the records that are given as values, which a study cannot hold."""
    if not isinstance(table, dict) or table.get("files") is None:
        return []
    items = table["files"] if isinstance(table["files"], list) else [table["files"]]
    table["files"] = [item for item in items if not isinstance(item, Motion | RecordSet)]
    if items and not table["files"]:
        del table["files"]
    if any(isinstance(item, int | float) for item in items):
        raise InputError(
            "records: numbers alone have no step or unit; use Motion.from_array(values, dt=, units=)"
        )
    return [
        RecordSet((item,)) if isinstance(item, Motion) else item
        for item in items
        if isinstance(item, Motion | RecordSet)
    ]


def _suite(table: Records, files: Sequence[str], given: list[RecordSet]) -> RecordSet:
    read = RecordSet(())
    if files:
        read = read_records(files, dt=table.dt, units=table.units, column=table.column, scale=table.scale)
    scaled = [
        replace(
            m, acceleration=m.acceleration * table.scale, scale=m.scale * table.scale, path=None, sha256=None
        )
        for suite in given
        for m in suite.motions
    ]
    if not scaled:
        return read
    notes = [note for suite in (read, *given) for note in suite.notes]
    warnings = [warning for suite in (read, *given) for warning in suite.warnings]
    joined = RecordSet.of([*read.motions, *scaled], notes, warnings)
    return RecordSet(joined.motions, joined.notes, tuple(dict.fromkeys(joined.warnings)))
