"""Rayleigh damping, of the whole model and of regions."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms.state import TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading

MEMBERS = {
    f"-{part}{only}{span}": (part, bool(only), span)
    for part in ("ele", "node")
    for only in ("", "Only")
    for span in ("", "Range")
}
OPTION_LENGTHS = {"-rayleigh": 4, "-damp": 1}


def rayleigh(args: list[Any], tcl: TclState) -> list[Command]:
    tcl.skipped("rayleigh", args[4:])
    return [("rayleigh", tuple(args[:4]))]


def region(args: list[Any], tcl: TclState) -> list[Command]:
    """One region for the elements and one for the nodes. In Tcl, a tag used again starts a new region."""
    groups: dict[str, list[tuple[str, list[Any]]]] = {"ele": [], "node": []}
    alone: set[str] = set()
    options: list[Any] = []
    rest = args[1:]
    while rest:
        flag, rest = rest[0], rest[1:]
        given: list[Any] = []
        if flag in MEMBERS:
            part, only, span = MEMBERS[flag]
            given = rest[:2] if span else leading(rest, int)
            groups[part] += [(span, given)] if given else []
            alone |= {part} if only else set()
        elif flag in OPTION_LENGTHS:
            given = rest[: OPTION_LENGTHS[flag]]
            options += [flag, *given]
        elif str(flag).startswith("get"):
            raise Untranslatable("OpenSeesPy cannot list a region", "Keep its tags in a variable")
        elif " " in str(flag):
            tcl.note(
                "OpenSees's Tcl passes over a list of tags that reaches `region` as one word, so those get "
                "no damping from it here either. Write {*} before the list if they should."
            )
        else:
            tcl.skipped("region", [flag])
        rest = rest[len(given) :]
    if groups["ele"] and groups["node"]:
        if "node" in alone:
            alone.add("ele")  # the nodes that are named take the place of the elements' own
        else:
            tcl.skipped("region", ["-node"])
            groups["node"] = []
    commands: list[Command] = []
    for part in [part for part in groups if groups[part]] or ["ele"]:
        tag = tcl.free_tag() if args[0] in tcl.built.regions else args[0]
        tcl.built.regions.add(tag)
        only_flag = "Only" * (part in alone)
        members = [word for span, tags in groups[part] for word in (f"-{part}{only_flag}{span}", *tags)]
        commands.append(("region", (tag, *members, *options)))
    return commands
