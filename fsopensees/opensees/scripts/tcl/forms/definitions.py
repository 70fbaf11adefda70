"""`model` and `wipe`, and the definitions that Tcl forgets at the one and OpenSeesPy at the other."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms.state import AnalysisSettings, Built, Definition, Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable

BUILDERS = ("basic", "Basic", "BasicBuilder", "basicBuilder")
USUAL_NDF = {1: 1, 2: 3, 3: 6}
# The rewrites that use these ask `TclState.tag` for them, so a second definition can have a tag of its own.
RETAGGED = ("timeSeries", "geomTransf", "beamIntegration")


def model(args: list[Any], tcl: TclState) -> list[Command]:
    given = {flag.lower(): size for flag, size in zip(args, args[1:], strict=False) if isinstance(flag, str)}
    if not args or args[0] not in BUILDERS or given.get("-ndm") not in USUAL_NDF:
        raise Untranslatable("it does not start a model", "Write it as in `model basic -ndm 2 -ndf 3`")
    tcl.model = ("basic", "-ndm", given["-ndm"], "-ndf", given.get("-ndf") or USUAL_NDF[given["-ndm"]])
    tcl.outlived = None
    for definition in tcl.built.definitions.values():
        definition.forgotten = True
    return [("model", tcl.model)]


def wipe(args: list[Any], tcl: TclState) -> list[Command]:
    tcl.outlived = tcl.outlived or tcl.built
    tcl.built, tcl.solution = Built(), AnalysisSettings()
    return [("wipe", ())]


def revived(tcl: TclState) -> list[Command]:
    """What a script may still use when it builds again after `wipe`, without another `model`."""
    outlived, tcl.outlived = tcl.outlived, None
    if outlived is None or not tcl.model:
        return []
    commands: list[Command] = [("model", tcl.model)]
    for key, definition in outlived.definitions.items():
        if key not in tcl.built.definitions:
            tcl.built.definitions[key], definition.forgotten = definition, True
            commands += definition.commands
    return commands


def defined(name: str) -> Rewrite:
    """The rewrite of a command whose tags are free again after each `model`."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        if len(args) < 2:
            return [(name, tuple(args))]
        tag = args[1]
        if earlier := tcl.built.definitions.get((name, tag)):
            if not earlier.forgotten:
                return earlier.commands  # which OpenSees refuses, as it does in Tcl
            if earlier.args == tuple(args):
                earlier.forgotten = False
                return []
            if name not in RETAGGED:
                raise Untranslatable(
                    f"OpenSeesPy still has {name} {tag} from before the last `model`", "Give it another tag"
                )
            tag = tcl.free_tag()
        commands: list[Command] = [(name, (args[0], tag, *args[2:]))]
        tcl.built.definitions[name, args[1]] = Definition(tuple(args), commands, tag)
        return commands

    return rewrite


def remove(args: list[Any], tcl: TclState) -> list[Command]:
    if args[:1] in (["timeSeries"], ["TimeSeries"]) and len(args) > 1:
        tag = tcl.tag("timeSeries", args[1])
        tcl.built.definitions.pop(("timeSeries", args[1]), None)
        args = ["timeSeries", tag]
    return [("remove", tuple(args))]
