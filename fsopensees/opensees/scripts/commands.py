"""What kind of thing each OpenSees command is, and what its arguments name."""

import re
from typing import Any

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.scripts.overlay import Overlay

# None of these shapes the model.
QUERY = re.compile(
    r"(get|node|basic|section|sens|print|test|num|convert)[A-Z]|ele(Force|Dyn|Nodes|Response|Type)|.*CPU$"
    r"|(reactions|record|recorder|analyze|version|pyversion|start|stop|systemSize|modalProperties|classType)$"
)
# Nor do these, which write, calculate on the side, or speak to other processes.
ASIDES = frozenset(
    {"database", "save", "restore", "stripXML", "setPrecision", "setStrain", "sdfResponse"}
    | {"responseSpectrumAnalysis", "barrier", "send", "recv", "Bcast"}
)
SETTINGS = frozenset(
    {"constraints", "numberer", "system", "test", "algorithm", "integrator", "analysis", "wipeAnalysis"}
    | {"eigen", "setTime"}
)
# Two models that agree in these are the same building.
STRUCTURE = frozenset(
    {"node", "element", "fix", "uniaxialMaterial", "section", "patch", "layer", "fiber", "geomTransf"}
    | {"equalDOF", "rigidDiaphragm", "rigidLink"}
)
BUILDING = STRUCTURE | {"mass"}
DYNAMICS = frozenset({"mass", "rayleigh", "modalDamping", "modalDampingQ", "region"})
LOADS = frozenset({"load", "eleLoad", "sp"})
INITIAL_CONDITIONS = ("setNodeDisp", "setNodeVel", "setNodeAccel")
WRITERS = ("recorder", "printModel", "printA", "printB", "printX", "modalProperties", "nodeResponse")
OUTPUT_FLAGS = ("-file", "-fileAdd", "-fileCSV", "-csv", "-xml", "-binary", "file")
OUTPUT_POSITIONS = {
    "printGID": 0,
    "database": 1,
    "convertBinaryToText": 1,
    "convertTextToBinary": 1,
    "stripXML": 1,
}
INPUT_FLAGS = ("-filePath", "-fileTime", "-file")


def plain(value: Any) -> Any:
    """A built-in twin of an argument, so that it can be pickled without the script's own classes."""
    if type(value) in (int, float, str):
        return value
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str):
        return str.__str__(value)
    return (
        int(value) if isinstance(value, int) else float(value) if hasattr(value, "__float__") else repr(value)
    )


def with_private_files(name: str, args: Arguments, overlay: Overlay) -> Arguments:
    """The arguments, with each file's name replaced by where the overlay keeps it."""
    if name not in (*WRITERS, *OUTPUT_POSITIONS, "timeSeries"):
        return args
    changed = list(args)
    for index, word in enumerate(args):
        if not isinstance(word, str) or word.startswith("-"):
            continue
        flag = args[index - 1] if index and isinstance(args[index - 1], str) else ""
        if name == "timeSeries":
            changed[index] = overlay.for_reading(word) if flag in INPUT_FLAGS else word
        elif index < OUTPUT_POSITIONS.get(name, 0):
            changed[index] = overlay.for_reading(word) if name != "database" else word
        elif name in OUTPUT_POSITIONS or flag in (
            *OUTPUT_FLAGS,
            "PVD",
            "VTK",
            "vtk",
            "mpco",
            "gmsh",
            "-JSON",
        ):
            changed[index] = overlay.for_writing(word, keep=flag == "-fileAdd")
        elif name == "printModel" and word not in ("JSON", "node", "ele", "flag", "file"):
            changed[index] = overlay.for_writing(word)
    return tuple(changed)


def pieces(name: str, args: Arguments) -> set[Command]:
    """What the command adds to a model, as far as it takes to tell one process's share from another's."""
    if name in ("node", "mass", "fix"):
        return {(name, args[:1])}
    return {(name, (*args[1:2], *nodes_named(name, args)))} if name == "element" else set()


def nodes_named(name: str, args: Arguments) -> Arguments:
    """The nodes that must exist. OpenSees crashes on some missing ones, and only warns of others."""
    if name == "element":
        first = 3 if args[:1] == ("MVLEM",) else 2
        named = args[first : first + 2]
        return named if all(type(tag) is int for tag in named) else ()
    positions = {
        "equalDOF": slice(0, 2),
        "equalDOF_Mixed": slice(0, 2),
        "rigidLink": slice(1, 3),
        "rigidDiaphragm": slice(1, None),
        "mass": slice(0, 1),
        "fix": slice(0, 1),
        "load": slice(0, 1),
    }
    return tuple(tag for tag in args[positions[name]] if type(tag) is int) if name in positions else ()
