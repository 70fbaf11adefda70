"""Turning a Tcl command into the OpenSeesPy commands that do the same."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from fsopensees.opensees.scripts.commands import Command
from fsopensees.opensees.scripts.tcl import beams
from fsopensees.opensees.scripts.tcl.words import Split, Untranslatable, positional, value, values

FIRST_FREE_TAG = 1_900_000_001  # for the series, rules and sections that Tcl leaves unnamed
OLD_TORSION = 1e10
FIBRE_SECTIONS = ("Fiber", "fiberSec", "NDFiber", "FiberThermal", "FiberAsym")
SERIES_FLAGS = ("-accel", "-acceleration", "-vel", "-velocity", "-disp", "-displacement")
TRUSSES = {"truss": "TrussSection", "Truss": "TrussSection"}
TRUSSES |= {"corotTruss": "CorotTrussSection", "CorotTruss": "CorotTrussSection"}
RENAMED = {
    ("geomTransf", "LinearWithPDelta"): "PDelta",
    ("section", "FiberSec"): "Fiber",
    ("element", "ForceBeamColumn"): "forceBeamColumn",
    ("element", "elasticBeam"): "elasticBeamColumn",
    ("rigidLink", "-beam"): "beam",
    ("rigidLink", "-bar"): "bar",
    ("pattern", "MultiSupport"): "MultipleSupport",
}


class Translator:
    def __init__(self, split: Split, ndm: Callable[[], int], note: Callable[[str], None]) -> None:
        self._split, self._ndm, self._note = split, ndm, note
        self._tags = itertools.count(FIRST_FREE_TAG)
        self._without_torsion: dict[int, list[Command]] = {}  # a section's tag: its fibres
        self._fibres: list[Command] = []

    def translate(self, name: str, words: Sequence[str]) -> tuple[list[Command], str]:
        """The commands, and the braced body that must be evaluated after them."""
        words, body = list(words), ""
        if words:
            words[0] = RENAMED.get((name, words[0]), words[0])
        if _has_body(name, words):
            body = words.pop()
        before = self._name_series(name, words) if name in ("pattern", "groundMotion") else []
        args = values(words, self._split)
        if name == "element" and args:
            return self._element(args), body
        if name == "section" and len(args) > 1:
            return self._section(args), body
        if name in ("patch", "layer", "fiber"):
            self._fibres.append((name, tuple(args)))
        elif name == "nodeCoord" and len(args) == 2 and str(args[1]).lower() in ("x", "y", "z"):
            args[1] = "xyz".index(args[1].lower()) + 1
        elif name == "groundMotion" and args[1:2] == ["Series"]:
            args[1] = "Plain"
        elif name == "wipe":
            self._without_torsion.clear()
        return [*before, (name, tuple(args))], body

    def _name_series(self, name: str, words: list[str]) -> list[Command]:
        """Define each series that is written out in place, and put its tag there."""
        places = [i + 1 for i, word in enumerate(words[:-1]) if word in SERIES_FLAGS]
        if name == "pattern" and words[:1] == ["Plain"] and len(words) > 2:
            places = [2]
        definitions: list[Command] = []
        for place in places:
            if isinstance(value(words[place]), str):
                kind, *args = values(self._split(words[place]), self._split) or [""]
                tag = next(self._tags)
                definitions.append(("timeSeries", (kind, tag, *args)))
                words[place] = str(tag)
        return definitions

    def _element(self, args: list[Any]) -> list[Command]:
        kind = args[0]
        if kind in beams.INTEGRATED:
            self._note_torsion(args[5 : positional(args) - 1] + args[6:7])
            return beams.integrated(args, self._tags)
        if kind in beams.HINGE_RULES:
            self._note_torsion(args[4:8:2])
            return beams.with_hinges(args, self._tags)
        if "eamColumn" in str(kind) and str(kind).startswith(("force", "disp")) and positional(args) != 6:
            raise Untranslatable("this form of the element is not supported")
        if kind in TRUSSES and positional(args) == 5:
            args[0] = TRUSSES[kind]
        return [("element", tuple(args))]

    def _section(self, args: list[Any]) -> list[Command]:
        kind, tag = args[:2]
        if kind in FIBRE_SECTIONS:
            self._fibres = []
            if self._ndm() == 3 and kind != "NDFiber" and not {"-GJ", "-torsion"} & set(args):
                self._without_torsion[tag] = self._fibres
                args += ["-GJ", OLD_TORSION]
        elif kind == "Aggregator" and args[-2] == "-section" and args[-1] in self._without_torsion:
            return self._aggregated(args)
        return [("section", tuple(args))]

    def _aggregated(self, args: list[Any]) -> list[Command]:
        """Older OpenSees let an Aggregator add the torsion. A second one would act beside the stand-in."""
        tag, added, fibres = args[1], args[2:-2], self._without_torsion[args[-1]]
        if "T" not in added:
            self._without_torsion[tag] = fibres
            return [("section", tuple(args))]
        at = added.index("T")
        torsion, others = added[at - 1], added[: at - 1] + added[at + 1 :]
        inner = next(self._tags) if others else tag
        outer: list[Command] = (
            [("section", ("Aggregator", tag, *others, "-section", inner))] if others else []
        )
        return [("section", ("Fiber", inner, "-torsion", torsion)), *fibres, *outer]

    def _note_torsion(self, sections: list[Any]) -> None:
        for tag in sections:
            if tag in self._without_torsion:
                self._note(
                    f"Fibre section {tag} has no torsional stiffness, and was given GJ = {OLD_TORSION:g}. "
                    "Add -GJ to it if its torsion matters."
                )


def _has_body(name: str, words: list[str]) -> bool:
    if name == "section":
        has_room = len(words) > 2 and words[0] in FIBRE_SECTIONS
    else:
        has_room = name == "pattern" and len(words) > {"Plain": 3}.get(words[0] if words else "", 2)
    if not has_room or words[-2] in SERIES_FLAGS:
        return False
    return isinstance(value(words[-1]), str) and not words[-1].startswith("-")
