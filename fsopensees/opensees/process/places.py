"""Telling the user's files from installed ones, and naming a place in them."""

import functools
import os
import site
import sys
from collections.abc import Iterable, Iterator
from types import FrameType

PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
_BUNDLED = os.path.join(PACKAGE, "_bundled", "")
_INSTALLED = tuple(
    os.path.join(os.path.normcase(folder), "")
    for folder in (PACKAGE, os.path.dirname(os.__file__), site.getusersitepackages())
)


@functools.cache
def is_users(file: str) -> bool:
    file = os.path.normcase(file)
    if file.startswith(os.path.normcase(_BUNDLED)):
        return True
    if file in ("", "<string>", "<unknown>") or file.startswith(("<frozen", *_INSTALLED)):
        return False
    return not {"site-packages", "dist-packages"}.intersection(file.split(os.sep))


def without_bundled(text: str) -> str:
    """Where the examples were installed is of no interest."""
    return text.replace(_BUNDLED, "")


def first_of_users(stack: Iterable[tuple[str, int]]) -> str:
    """The innermost place in the user's own files, or nothing."""
    return next((f"{file}, line {line}" for file, line in stack if is_users(file)), "")


def python_place() -> str:
    return first_of_users(_stack(sys._getframe(1)))


def python_is_inside(function: str) -> bool:
    frame: FrameType | None = sys._getframe(1)
    while frame and not (frame.f_code.co_name == function and is_users(frame.f_code.co_filename)):
        frame = frame.f_back
    return frame is not None


def user_is_calling(through: tuple[str, ...]) -> bool:
    """Whether the user's own code is the caller, looking past this package and the given ones."""
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("fsopensees", *through):
        frame = frame.f_back
    return frame is not None and is_users(frame.f_code.co_filename)


def _stack(frame: FrameType | None) -> Iterator[tuple[str, int]]:
    while frame is not None:
        yield frame.f_code.co_filename, frame.f_lineno
        frame = frame.f_back
