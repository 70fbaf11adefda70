"""Noticing what a Python script skips when it catches an error of its own."""

import linecache
import re
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from fsopensees.opensees.process.places import is_users

_CATCHES = re.compile(r"\b(except|suppress)\b")
_NO_ERRORS = (StopIteration, GeneratorExit, SystemExit)


def watch(skipped: Callable[[set[str], str, str], None]) -> None:
    """Have `skipped` called with the names in the code that is passed over, the error and its place."""

    def on_call(frame: FrameType, event: str, _: Any) -> Any:
        if not is_users(frame.f_code.co_filename):
            return None
        frame.f_trace_lines = False
        return on_event

    def on_event(frame: FrameType, event: str, raised: Any) -> Any:
        if event == "exception" and not issubclass(raised[0], _NO_ERRORS):
            file, line = frame.f_code.co_filename, frame.f_lineno
            if names := _rest_of_block(file, line):
                error = f"{raised[0].__name__}: {raised[1]}"[:200]
                skipped(_reached(names, frame.f_globals), error, f"{file}, line {line}")
        return on_event

    def on_audit(event: str, args: tuple[Any, ...]) -> None:
        # Tracing slows every call, so it starts with the first of the user's files that catches anything.
        if event == "exec" and isinstance(args[0], CodeType) and sys.gettrace() is None:
            file = args[0].co_filename
            if is_users(file) and _CATCHES.search("".join(linecache.getlines(file))):
                sys.settrace(on_call)

    sys.addaudithook(on_audit)


def remember(place: str, text: str) -> None:
    """Code that is in no file of its own, as a notebook's cell."""
    linecache.cache[place] = (len(text), None, text.splitlines(keepends=True), place)


_blocks: dict[str, list[tuple[range, list[tuple[int, str]]]]] = {}


def _rest_of_block(file: str, line: int) -> set[str]:
    """The names from this line to the end of the innermost block that catches errors."""
    if file not in _blocks:
        _blocks[file] = sorted(_catching_blocks(file), key=lambda block: len(block[0]))
    names = next((names for lines, names in _blocks[file] if line in lines), [])
    return {name for end, name in names if end >= line}


def _catching_blocks(file: str) -> Iterator[tuple[range, list[tuple[int, str]]]]:
    import ast

    try:
        tree = ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Try) and node.handlers:
            body, after = node.body, node.orelse
        elif isinstance(node, ast.With) and "suppress" in ast.unparse(node.items[0]):
            body, after = node.body, []
        else:
            continue
        names = [
            (statement.end_lineno or 0, part.id if isinstance(part, ast.Name) else part.attr)
            for statement in (*body, *after)
            for part in ast.walk(statement)
            if isinstance(part, ast.Name | ast.Attribute)
        ]
        yield range(body[0].lineno, (body[-1].end_lineno or 0) + 1), names


def _reached(names: set[str], namespace: dict[str, Any]) -> set[str]:
    """With the names in the user's own functions that these may call."""
    spaces, size = {id(namespace): namespace}, 0
    while size < (size := len(names) + len(spaces)):
        for found in [space[name] for space in spaces.values() for name in names & space.keys()]:
            if isinstance(found, FunctionType) and is_users(found.__code__.co_filename):
                names = names | set(found.__code__.co_names)
                spaces[id(found.__globals__)] = found.__globals__
            elif isinstance(found, ModuleType) and is_users(vars(found).get("__file__") or ""):
                spaces[id(vars(found))] = vars(found)
    return names
