"""Nodes, their masses and their supports."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms import definitions
from fsopensees.opensees.scripts.tcl.forms.state import TclState
from fsopensees.opensees.scripts.tcl.words import leading


def node(args: list[Any], tcl: TclState) -> list[Command]:
    before = definitions.revived(tcl)
    kept, rest, ndf = args[: 1 + tcl.ndm], args[1 + tcl.ndm :], tcl.ndf
    if len(rest) > 1 and rest[0] == "-ndf":
        kept, rest, ndf = kept + rest[:2], rest[2:], rest[1]
    lengths = {"-mass": ndf, "-disp": ndf, "-vel": ndf, "-dispLoc": tcl.ndm}
    while rest:
        end = 1 + lengths.get(rest[0], 0)
        if end > 1:
            kept += rest[:end]
        elif isinstance(rest[0], str):
            tcl.skipped("node", rest[:1])
        rest = rest[end:]
    return [*before, ("node", tuple(kept))]


def mass(args: list[Any], tcl: TclState) -> list[Command]:
    """OpenSeesPy sizes a mass by the last `model`, and Tcl by the numbers given."""
    ndf = _ndf(args, tcl)
    if ndf in (None, tcl.ndf):
        return [("mass", tuple(args))]
    size = ("basic", "-ndm", tcl.ndm, "-ndf")
    return [("model", (*size, ndf)), ("mass", tuple(args)), ("model", (*size, tcl.ndf))]


def fix(args: list[Any], tcl: TclState) -> list[Command]:
    ndf = _ndf(args, tcl)
    if ndf is None or leading(args, int) != args:
        return [("fix", tuple(args))]
    fixed = tcl.ops.getFixedDOFs(args[0])
    flags = [int(0 < dof < len(args) and args[dof] != 0 and dof not in fixed) for dof in range(1, ndf + 1)]
    return [("fix", (args[0], *flags))]


def coordinate(args: list[Any], tcl: TclState) -> list[Command]:
    if len(args) == 2 and str(args[1]).lower() in ("x", "y", "z"):
        args[1] = "xyz".index(args[1].lower()) + 1
    return [("nodeCoord", tuple(args))]


def _ndf(args: list[Any], tcl: TclState) -> int | None:
    """Of the node that comes first in the arguments. The command itself will report one that is missing."""
    try:
        return int(tcl.ops.getNDF(args[0])[0])
    except Exception:
        return None
