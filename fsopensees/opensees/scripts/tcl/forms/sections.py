"""Sections and their fibres."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms.state import Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading

OLD_TORSION = 1e10
FIBRE_SECTIONS = ("Fiber", "NDFiber", "NDFiberWarping", "FiberThermal", "FiberAsym")
LONGEST = {("patch", "circ"): 10}  # OpenSeesPy reads any further numbers past the end of its buffer


def section(args: list[Any], tcl: TclState) -> list[Command]:
    if len(args) > 1:
        tcl.built.sections[args[1]] = tuple(args)
    return [("section", tuple(args))]


def of_fibres(args: list[Any], tcl: TclState) -> list[Command]:
    fibres = tcl.built.fibres = []
    if args[0].startswith("ND"):
        if "-noCentroid" in args:
            raise Untranslatable(
                "in Tcl, -noCentroid takes away this section's shear stiffness", "Leave the option out"
            )
    elif tcl.ndm == 3 and len(args) > 1 and not {"-GJ", "-torsion"} & set(args):
        tcl.built.without_torsion[args[1]] = fibres
        args += ["-GJ", OLD_TORSION]
    elif tcl.ndm == 2 and args[0] == "Fiber":
        args = args[:2] + ["-noCentroid"] * ("-noCentroid" in args)
    return section(args, tcl)


def aggregator(args: list[Any], tcl: TclState) -> list[Command]:
    """Older OpenSees let an Aggregator add the torsion. A second one would act beside the stand-in."""
    without_torsion, whole = tcl.built.without_torsion, section(args, tcl)
    if args[-2:-1] != ["-section"] or args[-1] not in without_torsion:
        return whole
    tag, added, fibres = args[1], args[2:-2], without_torsion[args[-1]]
    if "T" not in added:
        without_torsion[tag] = fibres
        return whole
    inner = tcl.built.sections[args[-1]]
    kept: list[Any] = []
    while inner[0] == "Aggregator":
        inner, kept = tcl.built.sections[inner[-1]], [*inner[2:-2], *kept]
    at = added.index("T")
    torsion, others = added[at - 1], kept + added[: at - 1] + added[at + 1 :]
    twin = tcl.free_tag() if others else tag
    flags = ["-noCentroid"] * ("-noCentroid" in inner)
    outer: list[Command] = [("section", ("Aggregator", tag, *others, "-section", twin))] if others else []
    return [("section", ("Fiber", twin, "-torsion", torsion, *flags)), *fibres, *outer]


def fibres(name: str) -> Rewrite:
    """The rewrite of `patch`, `layer` or `fiber`."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        if tcl.built.fibres is None:
            tcl.note(f"A {name} outside the braces of its section has no effect in OpenSees's Tcl, nor here.")
            return []
        if name == "patch" and args[:1] in (["rect"], ["rectangular"]) and len(leading(args[1:8])) == 7:
            args = _rectangle(args, tcl)
        command = (name, tuple(args[: LONGEST.get((name, args[0] if args else ""))]))
        tcl.built.fibres.append(command)
        return [command]

    return rewrite


def _rectangle(args: list[Any], tcl: TclState) -> list[Any]:
    y1, z1, y2, z2 = args[4:8]
    if (y2 - y1) * (z2 - z1) >= 0:
        return args
    tcl.note(
        "The corners of this patch are reversed, so OpenSees's Tcl gives it a negative area, here too. "
        "Put the lower left corner first, unless it is meant to be a hole."
    )
    return ["quad", *args[1:4], y1, z1, y2, z1, y2, z2, y1, z2]


def note_torsion(tags: list[Any], tcl: TclState) -> None:
    for tag in tags:
        if tag in tcl.built.without_torsion:
            tcl.note(
                f"Fibre section {tag} has no torsional stiffness, and was given GJ = {OLD_TORSION:g}. "
                "Add -GJ to it if its torsion matters."
            )


def may_have_one_sided_shear(tag: Any, tcl: TclState) -> bool:
    args = tcl.built.sections.get(tag, ("",))
    if args[0] not in ("Aggregator", "Uniaxial"):
        return args[0] not in ("Elastic", "Fiber")
    return "Vy" in args or (args[-2] == "-section" and may_have_one_sided_shear(args[-1], tcl))
