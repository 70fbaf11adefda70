"""From a study file or plain data to a checked `Study`, with all its mistakes told at once."""

import math
import os
import re
import sys
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fsopensees.errors import InputError
from fsopensees.study import mistakes
from fsopensees.study.catalogue import read_catalogue
from fsopensees.study.magnitudes import absurd_numbers
from fsopensees.study.schema import Study
from fsopensees.text import read_text, resolve_path

MAX_STUDY_BYTES = 5_000_000
_PATHS = re.compile(
    r"""(?im)(?:^|[{,.])\s*(?:script|files?|catalogue)\s*=\s*(?:"[^"\n]*"|\[(?:"[^"\n]*"|'[^'\n]*'|#.*|[^\]])*+\])"""
)
_BACKSLASH = re.compile(r"""(\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\"(?![\s,\]]|$))|\\""")
_HINTS = {
    r"=\s*-?\d+,\d": "write numbers with a decimal point and no separator, such as 0.035 or 150000",
    r"=\s*-?(\.\d|\d+\.(?!\d))": "a number needs a digit on both sides of its point, such as 0.5 or 5.0",
    r"[“”„‘’]": 'use straight quotes (")',
    r"""=\s*[^\s"'\[{\d+-]""": 'put text in quotes, such as units = "kN-m"',
}


def read_tables(path: Path) -> dict[str, Any]:
    """The file's tables, with its paths made absolute."""
    text = read_text(path, max_bytes=MAX_STUDY_BYTES).replace("\u00a0", " ")
    # To TOML, "records\new" holds a line break; whoever typed it meant a folder.
    text = _PATHS.sub(lambda line: _BACKSLASH.sub(lambda found: found[1] or "/", line[0]), text)
    try:
        return anchored(tomllib.loads(text), path.parent, str(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_syntax(str(error), text)}") from None
    except ValueError:  # Python reads no whole number of over 4,300 digits
        line = next((n for n, line in enumerate(text.split("\n"), 1) if re.search(r"[\d_]{600}", line)), 1)
        raise InputError(f"{path}: line {line}: a number has too many digits; give the real value") from None
    except RecursionError:
        raise InputError(f"{path}: its brackets nest too deeply for a study") from None


def anchored(data: Mapping[str, Any], folder: Path, where: str) -> dict[str, Any]:
    """The same tables with keys in lower case, and with paths that no longer depend on `folder`."""

    def absolute(written: Any) -> Any:
        if isinstance(written, list | tuple):
            return [absolute(item) for item in written]
        is_path = isinstance(written, str | os.PathLike) and os.fspath(written)
        return os.path.abspath(resolve_path(folder, os.fspath(written))) if is_path else written

    tables = _lowered(data, where)
    for table, key in path_keys(tables):
        table[key] = absolute(table[key])
    return tables


def levels(tables: Mapping[str, Any]) -> list[Any]:
    found = tables.get("levels")
    return found if isinstance(found, list) else []


def path_keys(tables: Mapping[str, Any]) -> list[tuple[dict[str, Any], str]]:
    """Each table that holds a path or a list of paths, with its key."""
    hazards = [table for table in (tables.get("records"), *levels(tables)) if isinstance(table, dict)]
    places = [(tables.get("model"), "script"), *((table, "files") for table in hazards)]
    places += [(table.get("target"), "file") for table in hazards]
    if isinstance(dampers := tables.get("dampers"), dict) and not isinstance(dampers.get("catalogue"), list):
        places.append((dampers, "catalogue"))
    return [(table, key) for table, key in places if isinstance(table, dict) and key in table]


def checked(tables: Mapping[str, Any], where: str) -> Study:
    problems = [*mistakes.missing_files(tables), *mistakes.repeated_names(tables)]
    try:
        study = Study.model_validate(tables)
    except ValidationError as error:
        problems = [*mistakes.in_schema(error, tables), *problems]
    else:
        problems += [*absurd_numbers(study), *mistakes.between_keys(study)]
    if problems:
        raise InputError("\n".join(f"{where}: {problem}" for problem in problems))
    if not isinstance(path := study.dampers.catalogue, str):
        return study
    return study.with_catalogue(read_catalogue(Path(path), study.units, study.dampers.alpha))


def _lowered(value: Any, where: str) -> Any:
    if isinstance(value, Mapping):
        keys = [str(key).strip().lower() for key in value]
        if twice := {key for key in keys if keys.count(key) > 1}:
            raise InputError(f'{where}: "{min(twice)}" is given twice, in different letter case; keep one')
        return {key: _lowered(item, where) for key, item in zip(keys, value.values(), strict=True)}
    if isinstance(value, list | tuple | Iterator):
        return [_lowered(item, where) for item in value]
    if isinstance(value, int) and abs(value) > sys.float_info.max:  # too long to be shown in a message
        return math.inf if value > 0 else -math.inf
    return value.tolist() if hasattr(value, "tolist") else value  # NumPy's numbers and arrays


def _syntax(message: str, text: str) -> str:
    found = re.search(r"\(at line (\d+), column \d+\)", message)
    if not found:
        return f"not valid TOML: {message}; close every quote and bracket"
    line = text.split("\n")[int(found[1]) - 1].strip()
    hints = (hint for pattern, hint in _HINTS.items() if re.search(pattern, line))
    return (
        f"line {found[1]}: `{line[:80]}` is not valid TOML: {next(hints, message[: found.start()].strip())}"
    )
