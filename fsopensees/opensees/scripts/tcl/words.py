"""Tcl has only text, and OpenSeesPy wants numbers."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from fsopensees.opensees.scripts.commands import INPUT_FLAGS, OUTPUT_FLAGS

Split = Callable[[str], Sequence[str]]

INTEGER = re.compile(r"[+-]?\d+")
OCTAL = re.compile(r"[+-]?0[0-7]+")
REAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class Untranslatable(Exception):
    """A form of a Tcl command that has no known twin in OpenSeesPy."""


def value(word: str) -> int | float | str:
    word = word.strip()
    if INTEGER.fullmatch(word):
        number = int(word, 8 if OCTAL.fullmatch(word) else 10)  # as Tcl 8 reads a leading zero
        return number if abs(number) < 2**31 else float(number)
    return float(word) if REAL.fullmatch(word) else word


def values(words: Sequence[str], split: Split) -> list[Any]:
    """Numbers where the words are numbers, with lists spread out and file names left whole."""
    found: list[Any] = []
    for word in words:
        if found and found[-1] in (*INPUT_FLAGS, *OUTPUT_FLAGS):
            found.append(word)
        elif len(word.split()) == 1:
            found.append(value(word))
        else:
            parts = split(word)
            found += [word] if list(parts) == [word] else values(parts, split)
    return found


def positional(args: Sequence[Any]) -> int:
    """How many arguments come before the first flag."""
    return next((i for i, arg in enumerate(args) if isinstance(arg, str) and arg.startswith("-")), len(args))


def text(result: object) -> str:
    if isinstance(result, dict):
        return " ".join(f"{{{key}}} {{{text(item)}}}" for key, item in result.items())
    if isinstance(result, list | tuple):
        return " ".join(map(text, result))
    return "" if result is None else str(result)
