"""What a history takes from the computer that runs it: code, OpenSees, and files that the model reads."""

import ast
import hashlib
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from fsopensees.opensees import library
from fsopensees.opensees.history import Job, run_case
from fsopensees.opensees.process.parent import BOOT

PACKAGE = Path(__file__).parents[2]


def surroundings(files: Iterable[str]) -> dict[str, str]:
    """Each thing by a name that a message can use, with a text that changes when it does."""
    first, now = _first_code(), _code()
    # After an upgrade, this process still has the old code in memory while its children load the new.
    code = {"version of fsopensees": now if now == first else f"{first}, then {now}"}
    return code | library.identity() | {file: _content(file) for file in files}


def files_read(job: Job) -> list[str]:
    """Those that the model's commands name. A child starts in an empty folder, so their paths are whole."""
    models = {id(model): model for model in (job.model, *(x.model for x in job.grounds)) if model}
    words = {x for m in models.values() for _, args in m.commands for x in args if isinstance(x, str)}
    return sorted(filter(os.path.isabs, words))


def code_files() -> dict[Path, bytes]:
    """The source of every module that a history imports, in the parent or the child, early or late."""
    listing = cache(os.listdir)  # and not `isfile`, which on Windows and macOS takes `Job` for `job`
    found: dict[Path, bytes] = {}
    seen, waiting = {""}, [run_case.__module__, f"fsopensees.opensees.process.{BOOT.stem}"]
    while waiting:
        if (name := waiting.pop()) in seen:
            continue
        seen.add(name)
        waiting.append(name.rpartition(".")[0])
        place = os.path.join(PACKAGE, *name.split(".")[1:])
        for file in (os.path.join(place, "__init__.py"), *[f"{place}.py"] * ("." in name)):
            if os.path.isfile(file) and os.path.basename(file) in listing(os.path.dirname(file)):
                found[Path(file)] = source = Path(file).read_bytes().replace(b"\r\n", b"\n")
                waiting += _imports(source)
    return found


def _code() -> str:
    files = sorted((file.relative_to(PACKAGE).as_posix(), text) for file, text in code_files().items())
    return hashlib.sha256(b"\0".join(name.encode() + b"\0" + text for name, text in files)).hexdigest()


_first_code = cache(_code)


@cache
def _imports(source: bytes) -> list[str]:
    return [name for name in _imported(ast.parse(source)) if name.partition(".")[0] == "fsopensees"]


def _imported(node: ast.AST) -> Iterator[str]:
    """Modules, and names in them, which may be modules too."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    else:
        for_types = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        for part in ("orelse",) if for_types else ("body", "orelse", "handlers", "finalbody", "cases"):
            for statement in getattr(node, part, ()):
                yield from _imported(statement)


def _content(file: str) -> str:
    if not os.path.isfile(file):
        return "no file"
    try:
        with open(file, "rb") as opened:
            return hashlib.file_digest(opened, "sha256").hexdigest()
    except OSError:
        return "unreadable"
