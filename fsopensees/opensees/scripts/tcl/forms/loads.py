"""Time series, patterns and loads."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms.state import Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading, value, values

SERIES_FLAGS = ("-accel", "-acceleration", "-vel", "-velocity", "-disp", "-displacement")
# How many numbers follow a series' tag. Written in place, it may have a tag or not.
SERIES_NUMBERS = {"Trig": 3, "Sine": 3, "Pulse": 3, "Triangle": 3, "Rectangular": 2, "Ramp": 2}


def with_series(name: str) -> Rewrite:
    """The rewrite of `pattern` or `groundMotion`, which defines each series that is written in place."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        places = [i + 1 for i, arg in enumerate(args[:-1]) if arg in SERIES_FLAGS]
        if name == "pattern" and args[:1] == ["Plain"] and len(args) > 2:
            places = [2]
        if name == "groundMotion" and args[1:2] == ["Series"]:
            args[1] = "Plain"
        definitions: list[Command] = []
        for place in places:
            if isinstance(args[place], str):
                kind, *rest = values(tcl.split(args[place]), tcl.split) or [""]
                tagged = len(leading(rest)) > SERIES_NUMBERS.get(str(kind).removesuffix("Series"), 0)
                args[place] = tcl.free_tag()
                definitions.append(("timeSeries", (kind, args[place], *rest[tagged:])))
            else:
                args[place] = tcl.tag("timeSeries", args[place])
        return [*definitions, (name, tuple(args))]

    return rewrite


def old_excitation(args: list[Any], tcl: TclState) -> list[Command]:
    if len(args) != 7 or args[4] != "-accel":
        raise Untranslatable("it is not of the form `pattern Uniform tag direction factor -accel file dt`")
    _, tag, direction, factor, _, file, dt = args
    direction = value(str(direction).lower().translate(str.maketrans("xyz", "123")))
    path = tcl.free_tag()
    return [
        ("timeSeries", ("Path", path, "-dt", dt, "-filePath", str(file))),
        ("pattern", ("UniformExcitation", tag, direction, "-accel", path, "-fact", factor)),
    ]


def on_elements(args: list[Any], tcl: TclState) -> list[Command]:
    """Tcl loads an element each time that it is named. OpenSeesPy reads the last list, and drops repeats."""
    if "-type" not in args:
        return [("eleLoad", tuple(args))]
    at = args.index("-type")
    targets, load = args[:at], args[at:]
    if load[1:2] in (["-beamUniform"], ["beamUniform"]) and leading(load[2:]) == load[2:]:
        load[2:] = _distributed(load[2:], tcl)
    groups: list[list[Any]] = []
    for word in targets:
        if isinstance(word, str) or not groups:
            groups.append([word])
        elif groups[-1][0] == "-ele" and word in groups[-1]:
            groups.append(["-ele", word])
        else:
            groups[-1].append(word)
    return [("eleLoad", (*group, *load)) for group in groups or [[]]]


def _distributed(numbers: list[Any], tcl: TclState) -> list[Any]:
    """The intensities at the start, the two ends of the loaded length, and the intensities at its end."""
    size = tcl.ndm
    if len(numbers) <= size:
        return numbers
    start, ends, last = (
        numbers[:size],
        (numbers[size : size + 2] + [1.0])[:2],
        numbers[size + 2 : 2 * size + 2],
    )
    last += start[len(last) :]
    if ends[0] > 0 or ends[1] < 1 or (size == 2 and last != start):
        return [*start, *ends, *last]
    tcl.skipped("eleLoad", last if last != start else [])
    return start
