"""The analysis. Tcl keeps a new constraint handler for the next one, where OpenSeesPy throws it away."""

from typing import Any

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.scripts.tcl.forms.state import AnalysisSettings, Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading

SETTINGS = ("constraints", "numberer", "system", "test", "algorithm", "integrator")
# These leave the model, and so its modes, as they were.
HARMLESS = (*SETTINGS, "analysis", "wipeAnalysis", "eigen", "rayleigh", "timeSeries", "pattern", "loadConst")
SOLVERS = ("BandGeneral", "BandSPD", "ProfileSPD", "FullGeneral", "UmfPack", "SparseSYM", "Diagonal")


def setting(name: str) -> Rewrite:
    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        tcl.solution.settings[name] = tuple(args)
        return [(name, tuple(args))]

    return rewrite


def system(args: list[Any], tcl: TclState) -> list[Command]:
    """Which solver finds the equilibrium makes no difference to it."""
    return setting("system")(args[:1] if args and args[0] in SOLVERS else ["UmfPack"], tcl)


def constraints(args: list[Any], tcl: TclState) -> list[Command]:
    if args[:1] == ["Lagrange"] and tcl.ops.version().startswith("3.7") and tcl.ops.getConstrainedNodes():
        tcl.note("Lagrange constraints end OpenSeesPy 3.7 on a rigid floor, so Auto was used.")
        args = ["Auto"]
    commands = setting("constraints")(args, tcl)
    return [] if tcl.solution.kind else commands


def analysis(args: list[Any], tcl: TclState) -> list[Command]:
    solution, kind = tcl.solution, "Static" if args[:1] == ["Static"] else "Transient"
    before: list[Command] = []
    if solution.kind != kind:
        handler = solution.settings.get("constraints", solution.handler)
        if solution.kind and handler != solution.handler:
            before, solution.has_modes = _afresh(solution.settings), False
        solution.kind, solution.handler = kind, handler
    solution.implied = False
    return [*before, ("analysis", tuple(args))]


def wipe_analysis(args: list[Any], tcl: TclState) -> list[Command]:
    tcl.solution = AnalysisSettings()
    return [("wipeAnalysis", ())]


def eigen(args: list[Any], tcl: TclState) -> list[Command]:
    solution = tcl.solution
    if not solution.kind:
        solution.kind, solution.implied = "Transient", True
        solution.handler = solution.settings.setdefault("constraints", ("Transformation",))
    solution.has_modes = True
    tcl.built.modes = [("constraints", solution.handler or ("Plain",)), ("eigen", tuple(args))]
    return [("eigen", tuple(args))]


def analyze(args: list[Any], tcl: TclState) -> list[Command]:
    return [*(analysis(["Transient"], tcl) if tcl.solution.implied else []), ("analyze", tuple(args))]


def modal(name: str) -> Rewrite:
    """Modal damping. In Tcl the modes outlast `wipeAnalysis`, and OpenSeesPy must find them again."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        solution, command = tcl.solution, (name, tuple(args))
        if solution.has_modes:
            return [command]
        if not tcl.built.modes or solution.kind:
            raise Untranslatable("OpenSeesPy has no modes here", f"Put {name} directly after `eigen`")
        return [("wipeAnalysis", ()), *tcl.built.modes, command, *_afresh(solution.settings)]

    return rewrite


def set_parameter(args: list[Any], tcl: TclState) -> list[Command]:
    if len(args) < 4 or "-val" not in str(args[0]):
        raise Untranslatable("it is not of the form `setParameter -val value -ele tags name`")
    tags = leading(args[3:], int)[: 2 if args[2] == "-eleRange" else None]
    if args[2] not in ("-ele", "-eles", "-element", "-eleRange") or not tags:
        tcl.note(
            "This setParameter names no element by a word of its own, so it has no effect in Tcl, nor here."
        )
        return []
    return [("setParameter", ("-val", args[1], args[2], *tags, *map(str, args[3 + len(tags) :])))]


def node_recorder(args: list[Any], tcl: TclState) -> list[Command]:
    """OpenSeesPy takes one that ends in a number for a recorder of modes, and exits if there are none yet."""
    return [("recorder", tuple(args))] if isinstance(args[-1], str) else []


def _afresh(settings: dict[str, Arguments]) -> list[Command]:
    return [("wipeAnalysis", ()), *((name, settings[name]) for name in SETTINGS if name in settings)]
