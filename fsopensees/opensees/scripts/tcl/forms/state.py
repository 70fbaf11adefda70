"""What OpenSees's Tcl remembers between commands, where OpenSeesPy remembers something else."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.scripts.tcl.words import Split

FIRST_FREE_TAG = 1_900_000_001  # for the series, rules, sections and regions that Tcl leaves unnamed


@dataclass
class Definition:
    """A time series, a transformation or the like: Tcl forgets these at `model`, and OpenSeesPy at `wipe`."""

    args: Arguments  # as the script gave them
    commands: list[Command]
    tag: int  # in OpenSeesPy
    forgotten: bool = False  # by Tcl, which would take the script's tag again


@dataclass
class AnalysisSettings:
    """The analysis, which lasts until `wipeAnalysis`."""

    kind: str = ""  # "Static" or "Transient", once there is one
    implied: bool = False  # made by `eigen`, which in OpenSeesPy leaves none behind
    handler: Arguments = ()  # the one that the analysis has
    settings: dict[str, Arguments] = field(default_factory=dict)  # the latest, for the next analysis
    has_modes: bool = False


@dataclass
class Built:
    """The model, which lasts until `wipe`."""

    definitions: dict[tuple[str, int], Definition] = field(default_factory=dict)
    regions: set[int] = field(default_factory=set)
    sections: dict[int, Arguments] = field(default_factory=dict)
    without_torsion: dict[int, list[Command]] = field(default_factory=dict)  # a section's tag: its fibres
    fibres: list[Command] | None = field(default_factory=list)  # None once their section has been closed
    modes: list[Command] = field(default_factory=list)  # would find the last modes again, while they hold


class TclState:
    def __init__(self, ops: Any, split: Split, note: Callable[[str], None]) -> None:
        self.ops = ops  # for queries only
        self.split = split
        self.note = note
        self.model: Arguments = ()  # of the last `model`
        self.built, self.solution = Built(), AnalysisSettings()
        self.outlived: Built | None = None  # what was wiped, until it is known whether `model` follows
        self._tags = itertools.count(FIRST_FREE_TAG)

    @property
    def ndm(self) -> int:
        return int(self.model[2] if self.model else self.ops.getNDM()[0])

    @property
    def ndf(self) -> int:
        return int(self.model[4] if self.model else self.ops.getNDF()[0])

    def free_tag(self) -> int:
        return next(self._tags)

    def tag(self, name: str, given: Any) -> Any:
        """OpenSeesPy's tag for the definition that the script means."""
        definition = self.built.definitions.get((name, given))
        return definition.tag if definition else given

    def skipped(self, command: str, words: Sequence[Any]) -> None:
        """Tell of words that have no effect, since their author meant them to have one."""
        if said := " ".join(map(str, words)).strip():
            said = said if len(said) < 60 else f"{said[:56]} ..."
            self.note(
                f'OpenSees\'s Tcl passes over "{said}" in this {command}, so it has no effect here either.'
            )


Rewrite = Callable[[list[Any], TclState], list[Command]]
