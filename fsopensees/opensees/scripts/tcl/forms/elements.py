"""Trusses, and elements of area and volume."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms.state import Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, positional, values

# How many of its elements' arguments OpenSeesPy reads in a block. It takes any others for coordinates.
BLOCK_ARGUMENTS = {"quad": 3, "stdquad": 3, "enhancedquad": 3, "sspquad": 3, "bbarquad": 2, "mixedquad": 2}


def truss(args: list[Any], tcl: TclState) -> list[Command]:
    if positional(args) == 5:
        args[0] = "CorotTrussSection" if args[0].lower().startswith("corot") else "TrussSection"
    return [("element", tuple(args))]


def all_or_none(start: int, count: int) -> Rewrite:
    """The rewrite of an element whose `count` optional numbers, from `start`, Tcl reads only together."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        numbers = args[start:]
        options: list[Any] = []
        for flag, length in (("-lumped", 1), ("-damp", 2)):
            if flag in numbers:
                at = numbers.index(flag)
                options, numbers = options + numbers[at : at + length], numbers[:at] + numbers[at + length :]
        if len(numbers) != count:
            if numbers and "-damp" in options:
                raise Untranslatable(f"with -damp, it needs all {count} of its optional numbers or none")
            tcl.skipped(args[0], numbers)
            numbers = [0.0] * count
        return [("element", (*args[:start], *numbers, *options))]

    return rewrite


def block(name: str, kind_at: int) -> Rewrite:
    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        kind, given = str(args[kind_at]), tcl.split(str(args[kind_at + 1]))
        if len(given) != BLOCK_ARGUMENTS.get(kind.lower(), 1):
            raise Untranslatable(
                f"OpenSeesPy cannot give optional arguments to the {kind} elements of a block",
                "Make the nodes and elements in a loop",
            )
        return [(name, tuple(values(list(map(str, args)), tcl.split)))]

    return rewrite
