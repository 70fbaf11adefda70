"""result.json, written and read. A file that is damaged in any way is refused, with the cause."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fsopensees.errors import InputError
from fsopensees.findings.schema import FORMAT_VERSION, Findings
from fsopensees.storage.consistency import contradictions
from fsopensees.text import read_text

_MAX_BYTES = 500_000_000
# What every release has stored of a study. A default must not stand in for one of these that is lost.
_STUDY_KEYS = {
    "model": ("yielding", "timeout"),
    "records": ("files", "direction", "pairs", "scale", "substeps"),
    "drifts": ("over_records", "list"),
    "dampers": ("devices", "property_factors", "alpha", "margin", "list"),
}


def json_bytes(findings: Findings) -> bytes:
    """One key a line, in ASCII, so that it reads the same in any default encoding."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(value)}" for key, value in findings.model_dump(mode="json").items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode("ascii")


def read_findings(path: Path) -> Findings:
    text = read_text(path, max_bytes=_MAX_BYTES)
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        _check_format(path, data)
        findings = Findings.model_validate(data)
        read = findings.model_dump(mode="json")
        faults = chain(_converted(data, read, ""), _lost_keys(data["study"]), contradictions(findings))
        if (fault := next(faults, None)) is None:
            return findings
    except ValidationError as error:
        first = error.errors()[0]
        fault = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except json.JSONDecodeError as error:
        fault = f"it is cut short or is not JSON, at line {error.lineno}, column {error.colno}"
    except (ValueError, RecursionError) as error:
        fault = str(error)
    raise InputError(
        f"{path}: it is not a whole result of fsopensees ({fault}); put back an unedited copy, "
        "or run `design` or `check` again into another folder"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"{key} is given twice")
        table[key] = value
    return table


def _check_format(path: Path, data: Any) -> None:
    version = data.get("format_version") if isinstance(data, dict) else None
    if not isinstance(version, int | float) or version < 1:
        raise ValueError("it states no format_version, or a wrong one")
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: it has format {version}, from a later fsopensees; upgrade to open it")


def _converted(stored: Any, read: Any, place: str) -> Iterator[str]:
    """Values of the wrong kind that were read all the same, such as `true` or "5" for a number."""
    if isinstance(stored, dict) and isinstance(read, dict):
        for key in stored.keys() & read.keys():
            yield from _converted(stored[key], read[key], f"{place}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(read, list):
        for k, (one, other) in enumerate(zip(stored, read, strict=True)):
            yield from _converted(one, other, f"{place}.{k}")
    elif stored != read or isinstance(stored, bool) != isinstance(read, bool):
        yield f"{place}: {json.dumps(stored)[:40]} is not a value of the right kind"


def _lost_keys(study: dict[str, Any]) -> Iterator[str]:
    for table, keys in _STUDY_KEYS.items():
        yield from (
            f"study.{table}.{key} is missing" for key in keys if study.get(table, {}).get(key) is None
        )
    if "failures" not in study:
        yield "study.failures is missing"
    for place, entries, key in [
        ("dampers.list", study["dampers"]["list"], "cost"),
        ("failures", study["failures"], "remaining"),
    ]:
        yield from (f"study.{place}.{k}.{key} is missing" for k, one in enumerate(entries) if key not in one)
    # An optional key is left out where it has no value, and never stored as null.
    yield from (f"study.{place} is null" for place in _nulls(study))


def _nulls(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from [str(key)] if part is None else (f"{key}.{place}" for place in _nulls(part))
