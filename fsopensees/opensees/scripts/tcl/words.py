"""Tcl has only text, and OpenSeesPy wants numbers."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from fsopensees.opensees.scripts.commands import INPUT_FLAGS, OUTPUT_FLAGS

Split = Callable[[str], Sequence[str]]

INTEGER = re.compile(r"[+-]?(\d+|0[xX][0-9a-fA-F]+)")
OCTAL = re.compile(r"[+-]?0[0-7]+")
REAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
FLAG = re.compile(r"\s*-[A-Za-z]")


class Untranslatable(Exception):
    """A form of a Tcl command that has no known twin in OpenSeesPy."""

    def __init__(self, reason: str, cure: str = "Correct its arguments") -> None:
        super().__init__(f"{reason}. {cure}")


def value(word: str) -> int | float | str:
    word = word.strip()
    if INTEGER.fullmatch(word):
        # Tcl 8 reads a leading zero as octal.
        number = int(word, 16 if "x" in word.lower() else 8 if OCTAL.fullmatch(word) else 10)
        return number if abs(number) < 2**31 else float(number)
    return float(word) if REAL.fullmatch(word) else word


def values(words: Sequence[str], split: Split) -> list[Any]:
    """Numbers where the words are numbers, with lists spread out.

    File names stay whole. So does a list that starts with an option, which OpenSees takes for one word.
    """
    found: list[Any] = []
    for word in words:
        if found and found[-1] in (*INPUT_FLAGS, *OUTPUT_FLAGS):
            found.append(word)
        elif len(word.split()) == 1 or is_flag(word):
            found.append(value(word))
        else:
            parts = split(word)
            found += [word] if list(parts) == [word] else values(parts, split)
    return found


def is_flag(arg: object) -> bool:
    return isinstance(arg, str) and FLAG.match(arg) is not None


def positional(args: Sequence[Any]) -> int:
    """How many arguments come before the first flag."""
    return next((i for i, arg in enumerate(args) if is_flag(arg)), len(args))


def leading(args: Sequence[Any], kind: Any = int | float) -> list[Any]:
    """The numbers with which the arguments start."""
    return list(args[: next((i for i, arg in enumerate(args) if not isinstance(arg, kind)), len(args))])


def text(result: object) -> str:
    if isinstance(result, dict):
        return " ".join(f"{{{key}}} {{{text(item)}}}" for key, item in result.items())
    if isinstance(result, list | tuple):
        return " ".join(map(text, result))
    return "" if result is None else str(result)
