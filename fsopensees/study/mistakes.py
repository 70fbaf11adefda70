"""What can be wrong with a study before its model is built, each with its place and its cure."""

import difflib
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from fsopensees.study import scenarios
from fsopensees.study.schema import ONE, SEVERAL, Study
from fsopensees.text import expand_glob

KeyPath = tuple[str | int, ...]

_WORDS = {
    "model_type": "give a table of keys",
    "tuple_type": "give a list in square brackets",
    "too_short": "the list is empty; add an entry, or leave the key out",
}


def in_schema(error: ValidationError, tables: Mapping[str, Any]) -> list[str]:
    details = error.errors()
    found = []
    for detail in details:
        path, kind = tuple(step for step in detail["loc"] if step not in (ONE, SEVERAL)), detail["type"]
        if kind == "too_short" and detail["input"]:
            continue  # its entries have mistakes of their own
        if path[:2] == ("model", "function"):
            path, text = path[:2], "give the name of a function in the script"
        elif detail["loc"] == ("dampers", "catalogue", ONE):
            text = 'give the path of a table, such as "maker.csv", or a list of coefficients'
        elif "nodes" in path and kind != "value_error":
            path, text = path[: path.index("nodes") + 1], "give the tags of two nodes, such as [21, 131]"
        elif kind == "extra_forbidden":
            text = _unknown(path)
        elif kind == "missing":
            text = "is missing; add it"
        elif kind == "too_long":
            text = f"has {len(detail['input']):,} entries; give at most {detail['ctx']['max_length']:,}"
        elif kind == "value_error":
            text = detail["msg"].removeprefix("Value error, ")
        else:
            wanted = _WORDS.get(kind) or detail["msg"].replace("Input should be", "it should be")
            text = f"is {detail['input']!r:.60}; {wanted}"
        found.append(f"{place_of(path, tables)}: {text}")
    return list(dict.fromkeys(found))


def missing_files(tables: Mapping[str, Any]) -> Iterator[str]:
    script, levels = _at(tables, "model", "script"), _at(tables, "levels")
    if script and isinstance(script, str):
        if not Path(script).is_file():
            yield f"model.script: {script} is not a file; paths are relative to the study"
        elif Path(script).suffix.lower() not in (".py", ".tcl", ".ipynb"):
            yield f"model.script: {script} is neither a .py, a .tcl nor an .ipynb file; name a script"
    if (
        (table := _at(tables, "dampers", "catalogue"))
        and isinstance(table, str)
        and not Path(table).is_file()
    ):
        yield f"dampers.catalogue: {table} is not a file; paths are relative to the study"
    hazards: list[KeyPath] = [("records",)]
    hazards += [("levels", k) for k in range(len(levels))] if isinstance(levels, list) else []
    for path in ((*table, *key) for table in hazards for key in (("files",), ("target", "file"))):
        files = _at(tables, *path)
        for file in files if isinstance(files, list) else [files]:
            if file and isinstance(file, str) and not expand_glob(Path(file)):
                place = place_of(path, tables)
                yield f"{place}: nothing is found at {file}; paths in a study are relative to it"


def repeated_names(tables: Mapping[str, Any]) -> Iterator[str]:
    for path in (("drifts", "list"), ("dampers", "list"), ("accelerations", "list"), ("levels",)):
        entries = _at(tables, *path)
        names = [_at(entry, "name") for entry in entries] if isinstance(entries, list) else []
        for name, uses in Counter(str(name).strip() for name in names if name is not None).items():
            if uses > 1:
                yield f'{".".join(path)}: the name "{name}" is used {uses} times; give each its own'


def between_keys(study: Study) -> Iterator[str]:
    model = study.model
    if isinstance(model.function, str) and not model.script:
        yield "model.function: names a function, but no script; add model.script"
    if callable(model.function) and model.script:
        yield "model.function: is a function of your own, so leave out model.script, or give its name"
    for level in study.levels or ():
        if level.pairs and len(study.records.direction) != 2:
            yield (
                f'levels["{level.name}"].pairs: pairs need two directions, such as direction = ["x", "y"] '
                "under [records]"
            )
    residuals = {"drifts": study.drifts.residual_limit_ratio}
    residuals |= {f'levels["{level.name}"]': level.residual_limit_ratio for level in study.levels or ()}
    for place, ratio in residuals.items():
        if ratio and not model.yielding:
            yield (
                f"{place}.residual_limit_ratio: only a frame that yields is left with a drift; set "
                "yielding = true under [model], or leave this key out"
            )
    if (total := scenarios.count(study)) > scenarios.MAX_SCENARIOS:
        yield f"failures: {scenarios.too_many(study, total)}"


def _at(data: Any, *path: str | int) -> Any:
    for step in path:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            return None
    return data


def place_of(path: KeyPath, tables: Mapping[str, Any]) -> str:
    """Such as `dampers.list["3W"].nodes`, or `failures[2].count` for the second failure."""
    place = ""
    for depth, step in enumerate(path, start=1):
        if isinstance(step, str):
            place += f".{step}"
        elif (name := _at(tables, *path[:depth], "name")) is not None:
            place += f'["{name}"]'
        else:
            place += f"[{step + 1}]"
    return place.removeprefix(".")


def _unknown(path: KeyPath) -> str:
    table: type[BaseModel] = Study
    for step in path[:-1]:
        if isinstance(step, str):
            table = next(_tables(table.model_fields[step].annotation))
    key, known = str(path[-1]), list(table.model_fields)
    if likely := difflib.get_close_matches(key, known, n=1):
        return f'unknown key; did you mean "{likely[0]}"?'
    for name, field in Study.model_fields.items():
        if key in next(_tables(field.annotation)).model_fields:
            return f"unknown key here; it belongs under [{name}]"
    return f"unknown key; the keys here are {', '.join(known)}"


def _tables(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables(inner)
