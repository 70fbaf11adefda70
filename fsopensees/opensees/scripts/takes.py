"""Which of the script's models counts, and at which moment.

The one that it shakes does. Until that is reached, the best so far is kept: the model at its first analysis
other than gravity, at its wipe or at the script's end, taken anew whenever the building has changed.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees.model import Recipe
from fsopensees.opensees.scripts import commands, witness
from fsopensees.opensees.scripts.journal import Journal
from fsopensees.opensees.scripts.loads import Pattern

_KINDS = commands.DYNAMICS | commands.LOADS


@dataclass(frozen=True)
class Take:
    model: Recipe
    place: str
    number: int  # of the model, among those that the script builds
    fault: str = ""  # why it cannot be used
    excited: bool = False  # it has a ground motion
    shaken: bool = False  # and the script has started that
    wiped: bool = False
    by_function: frozenset[str] = frozenset()

    def of_kinds(self, kinds: frozenset[str]) -> Counter[str]:
        return Counter(repr(command) for command in self.model.commands if command[0] in kinds)

    @property
    def structure(self) -> Counter[str]:
        return self.of_kinds(commands.STRUCTURE)

    @property
    def nodes(self) -> int:
        return sum(name == "node" for name, _ in self.model.commands)

    def grew_from(self, built: "Take") -> bool:
        """Whether the function built the same here as it did alone. Other arguments give another model."""
        return not built.structure - self.structure and self.by_function <= set(
            built.of_kinds(commands.BUILDING)
        )

    def replaces(self, earlier: "Take") -> bool:
        if self.number == earlier.number:
            return self.excited or not earlier.excited
        if self.excited and not earlier.excited or self.shaken:
            return self.nodes > 2 or earlier.nodes <= 2  # or else it is an oscillator, as for a spectrum
        before, now = (_KINDS.intersection(dict(take.model.commands)) for take in (earlier, self))
        if earlier.excited or self.structure != earlier.structure or not now >= before:
            return False
        # Gravity and damping may come only with a second build, after one for the periods.
        for_periods = earlier.wiped and earlier.model.eigen and (earlier.number, self.number) == (1, 2)
        masses = frozenset({"mass"})
        return now > before or bool(for_periods and self.of_kinds(masses) == earlier.of_kinds(masses))


class Takes:
    def __init__(self, ops: Any, vertical: int | None, on_take: Callable[[], None]) -> None:
        self.journal = Journal(ops, vertical)
        self.best: Take | None = None
        self._ops, self._vertical, self._on_take = ops, vertical, on_take
        self._number = 1
        self._tried = False  # whether this model has been taken yet

    def wipe(self, place: str, counts: bool) -> None:
        if counts:
            self.finished(place, "before it is wiped", wiped=True)
        self._number += self._tried
        self.journal, self._tried = Journal(self._ops, self._vertical, self.journal.dimensions), False

    def finished(self, place: str, why: str, wiped: bool = False) -> None:
        """The script has done with this model."""
        self.consider(place, why, self.journal.loads.ground_motions(), wiped)

    def consider(self, place: str, why: str, motions: list[Pattern], wiped: bool = False) -> None:
        if (self.journal.changed or motions) and self._ops.getEleTags():
            self._offer(replace(self._take(place, why, motions), wiped=wiped))

    def shaken(self, place: str, motions: list[Pattern]) -> None:
        """The script's earthquake starts. Its model is of no use to it afterwards."""
        take = replace(self._take(place, "where its earthquake starts", motions), shaken=True)
        if self.best and not take.replaces(self.best):
            self._pass_over(f"The oscillator that it shakes at {place} is no witness to that model.")
            return
        if not take.fault:
            self._offer(replace(take, shaken=False))  # OpenSees may crash under the witness
            try:
                take = replace(
                    take, model=witness.witnessed(self._ops, self.journal, motions, take.model, place)
                )
            except InputError as error:
                take = replace(take, fault=str(error))
        self.best = take

    def _take(self, place: str, why: str, motions: list[Pattern]) -> Take:
        journal, fault = self.journal, self.journal.failure
        model = journal.take(motions)
        notes = [f"The model was taken at {place}, {why}.", *model.notes]
        if self.best and self.best.number != self._number:
            notes.append(f"The script builds the model again after {self.best.place}.")
        for pattern in journal.loads.patterns.values():
            if pattern.applied and journal.loads.is_self_weight(pattern):
                fault = (
                    f"{pattern.place}: pattern {pattern.tag} applies gravity as a UniformExcitation, which "
                    "cannot be held constant. Apply the weight as loads in a Plain pattern."
                )
        warnings = [_MOVED_SUPPORTS] * bool(journal.supports)
        journal.changed, self._tried = False, True
        model = replace(model, notes=tuple(notes), warnings=tuple(warnings))
        return Take(
            model, place, self._number, fault, bool(motions), by_function=frozenset(journal.by_function)
        )

    def _offer(self, take: Take) -> None:
        if self.best is None or take.replaces(self.best):
            self.best = take
        else:
            self._pass_over("What the script builds after that was not used.")
        self._on_take()

    def _pass_over(self, note: str) -> None:
        assert self.best is not None
        notes = tuple(dict.fromkeys((*self.best.model.notes, note)))
        self.best = replace(self.best, model=replace(self.best.model, notes=notes))


_MOVED_SUPPORTS = (
    "The script shakes the model by moving its supports. The design fixes them and moves them all alike, as "
    "UniformExcitation does. Damping in proportion to mass then acts on the velocity relative to the ground, "
    "where the script has it act on the whole velocity, so the script's own drifts may differ."
)
