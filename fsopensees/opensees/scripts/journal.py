"""The commands that build one of the script's models again, without its analyses other than gravity."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fsopensees.opensees.model import Arguments, Command, OwnEigen, Recipe
from fsopensees.opensees.scripts import commands
from fsopensees.opensees.scripts.attempts import Attempts
from fsopensees.opensees.scripts.gravity import Gravity, Weight
from fsopensees.opensees.scripts.handlers import HandlerInForce
from fsopensees.opensees.scripts.loads import Loads, Pattern

_LONG_ROW = 50
_PATTERNS = (("loadPattern",), ("pattern",))
_NOT_IN_THE_MODEL = (("recorders",), ("recorder",), ("timeSeries",))
_NO_PERIODS = frozenset({"standard", "-standard", "-findLargest"})  # options of `eigen`
_MOVE_SUPPORTS = ("imposedMotion", "imposedSupportMotion")


class Journal:
    """It covers the time from one wipe to the next."""

    def __init__(self, ops: Any, vertical: int | None, dimensions: Arguments = ()) -> None:
        self.loads = Loads(ops, vertical)
        self.attempts = Attempts()
        self.notes: dict[str, None] = {}
        self.changed = False  # the building, since its model was last taken
        self.failure = ""  # of the last analysis of gravity
        self.disturbance = ""  # the last thing to move the script's model that was left out here
        self.eigen: OwnEigen | None = None
        self.supports: list[Command] = []  # they fix what the ground motion moves
        self.by_function: set[str] = set()  # the building's commands that the study's function gave
        self.dimensions = dimensions  # of the last `model` command, which outlasts a wipe
        self._ops, self._gravity = ops, Gravity()
        self._commands: list[Command] = []
        self._settings: dict[str, Arguments] = {}
        self._handler = HandlerInForce()
        self._time_differs = False

    @property
    def is_transient(self) -> bool:
        return self._settings.get("analysis", ("Static",))[0] != "Static"

    @property
    def statics(self) -> list[Command]:
        """The settings of a static analysis that suits the model."""
        return [
            ("constraints", self._settings.get("constraints", ("Transformation",))),
            ("numberer", ("RCM",)),
            ("system", ("UmfPack",)),
            ("test", (*self._settings.get("test", ("NormDispIncr", 1e-8))[:2], 100)),
            ("algorithm", ("Newton",)),
        ]

    def note(self, note: str) -> None:
        self.notes[note] = None

    def observe(self, name: str, args: Arguments, result: Any, place: str) -> None:
        """Take in a command, other than `analyze`, that has succeeded."""
        self.loads.observe(name, args, place)
        self.attempts.succeeded(name, args, result, place)
        if name in commands.STRUCTURE | commands.DYNAMICS:
            self.changed = True
        if name in commands.BUILDING:
            self._outdate_eigen()
        elif name in commands.SETTINGS:
            self._set(name, args, result, place)
        if name == "model":
            self.dimensions = args
        elif self.dimensions and not self._commands:
            self._commands.append(("model", self.dimensions))
        self._commands += self._kept(name, args, place)

    def _set(self, name: str, args: Arguments, result: Any, place: str) -> None:
        self._settings[name] = args
        self._handler.observe(name, args)
        if name == "wipeAnalysis":
            self._settings.pop("integrator", None)
        elif name == "eigen" and _NO_PERIODS.isdisjoint(map(str, args)):
            values = tuple(result) if isinstance(result, list) else (result,)
            self.eigen = OwnEigen(place, values, self._handler.current)

    def _kept(self, name: str, args: Arguments, place: str) -> list[Command]:
        if name in commands.INITIAL_CONDITIONS:
            self.note(f"The initial conditions set by {name} were left out.")
            self.disturbance = f"{name} at {place}"
            return []
        if name in _MOVE_SUPPORTS:
            self.supports += (fixed := self._fixing(*args[:2]))
            return fixed
        if name in commands.ASIDES or name in ("timeSeries", "pattern", "groundMotion"):
            return []
        if name in commands.LOADS and self.loads.patterns:
            return []
        if name.startswith("modalDamping") and self.attempts.failed_eigen:
            return []
        if name == "remove":
            return self._removal(args)
        if name == "loadConst":
            self._gravity.hold()
            self.attempts.hold()
        elif name == "reset":
            self._gravity.reset()
            self._outdate_eigen()
        elif name == "system" and not all(isinstance(word, str | int | float) for word in args):
            args = ("UmfPack",)
        return [(name, args)]

    def _removal(self, args: Arguments) -> list[Command]:
        if args[:1] in _PATTERNS:
            return self._gravity.remove(args[1])
        if args[:1] in _NOT_IN_THE_MODEL or (args[:1] == ("sp",) and len(args) > 3):
            return []
        self._gravity.unbalanced = True
        self._outdate_eigen()
        return [("remove", args)]

    def _fixing(self, node: int, dof: int) -> list[Command]:
        flags = [int(each == dof) for each in range(1, len(self._ops.nodeDisp(node)) + 1)]
        return [("remove", ("sp", node, dof)), ("fix", (node, *flags))]

    def _outdate_eigen(self) -> None:
        if self.eigen and not self.eigen.outdated:
            self.eigen = replace(self.eigen, outdated=True)

    @property
    def integrator(self) -> Arguments:
        return self._settings.get("integrator", ())

    def other_than_gravity(self) -> str | None:
        return self.loads.other_than_gravity(self.is_transient, self.integrator)

    def left_out(self, place: str) -> None:
        """The script has run an analysis of something else than gravity."""
        self.loads.sort(with_gravity=False)
        self.loads.analysed(self.is_transient)
        self.disturbance, self._time_differs = f"the analysis at {place}", True

    def gravity_ran(self, args: Arguments, start: float, place: str, failure: str) -> None:
        kind, step, *_ = (*(self.integrator or ("LoadControl", 1.0)), None)
        goal = start + args[0] * step if failure and kind == "LoadControl" and not self.is_transient else None
        self.attempts.gravity_ran(self._ops.getTime(), goal, place)
        self.loads.sort(with_gravity=True)
        self.loads.analysed(self.is_transient)
        patterns, first = self.loads.plain, not self._gravity.applied
        factors = {pattern.tag: self._ops.getLoadFactor(pattern.tag) for pattern in patterns}
        if self._time_differs:
            self._commands.append(("setTime", (start,)))
        self._commands += [*self._gravity.follow(patterns, factors), ("analyze", args)]
        self._gravity.unbalanced, self._time_differs, self.failure = self.is_transient, False, failure
        self.changed |= first and self._gravity.applied
        self._outdate_eigen()

    def take(self, motions: list[Pattern]) -> Recipe:
        """The model as it stands. With ground motions, gravity is that which acts while they do."""
        notes, weights, idle = list(self.notes), dict[int, Weight](), list[Pattern]()
        if motions:
            self.loads.sort(with_gravity=False)
        moved = [args[:2] for pattern in motions for name, args in pattern.loads if name == "sp"]
        self.supports += (fixed := [command for node, dof in moved for command in self._fixing(node, dof)])
        for pattern in self.loads.patterns.values():
            if not pattern.is_plain or pattern in motions:
                notes.append(f"The script's excitation, pattern {pattern.tag}, was removed.")
                continue
            factor = self.factor(pattern, motions)
            if factor and pattern.gravity:
                weights[pattern.tag] = Weight(pattern.gravity, factor)
            whole = None if factor else self.loads.whole(pattern.loads)
            if whole and whole.vertical and not whole.is_lateral:
                idle.append(pattern)
            else:
                notes += self._set_aside(pattern, factor)
        loaded, lost = bool(weights), list[str]()
        for pattern in idle:
            if loaded and self._is_no_weight(pattern):
                notes.append(f"Load pattern {pattern.tag} was not acting, and was removed.")
            elif pattern.series.is_steady and not (pattern.applied or motions):
                weights[pattern.tag] = Weight(pattern.loads, pattern.factor_at(1.0) or 0.0)
                notes.append(
                    f"No analysis had left the gravity of pattern {pattern.tag} on, so it was applied."
                )
            elif pattern.series.is_lost or pattern.factor_at(1.0) != 0 or not pattern.series.is_steady:
                lost.append(_why_idle(pattern))
        weights = {tag: weight for tag, weight in weights.items() if weight.factor}
        lost += self.attempts.lost_gravity(bool(weights))
        rest = self._gravity.come_to_rest(weights, self.statics)
        if "analyze" in dict(rest):
            notes.append("A static analysis brought the model to rest under its gravity.")
        if weights:
            held = ", ".join(f"pattern {tag} at a factor of {w.factor:.4g}" for tag, w in weights.items())
            notes.append(f"The script's gravity is held constant: {held}.")
        eigen = self.eigen and replace(self.eigen, outdated=self.eigen.outdated or "analyze" in dict(rest))
        built = (*_thinned(self._commands), *fixed, *rest)
        return Recipe(
            built,
            tuple(notes),
            handler=self._handler.last_analysis,
            eigen=eigen,
            damping=self.attempts.damping,
            lost_gravity=tuple(lost),
        )

    def _is_no_weight(self, pattern: Pattern) -> bool:
        """Beside gravity, vertical loads may also follow a record, or push the model down."""
        pushes = self.integrator[:1] == ("DisplacementControl",)
        return not pattern.applied and (pattern.series.is_record or pushes)

    def factor(self, pattern: Pattern, motions: list[Pattern]) -> float:
        """A load that levels out during the shaking counts at that level, and any other as it stands."""
        if motions and not pattern.held and self.levels_out(pattern, motions):
            return pattern.factor_at(self.loads.window(motions)[1]) or 0.0
        return float(self._ops.getLoadFactor(pattern.tag)) if pattern.applied else 0.0

    def levels_out(self, pattern: Pattern, motions: list[Pattern]) -> bool:
        middle, late = map(pattern.factor_at, self.loads.window(motions))
        return pattern.held or (middle is not None and late is not None and math.isclose(middle, late))

    def _set_aside(self, pattern: Pattern, factor: float) -> Iterator[str]:
        tag = pattern.tag
        if factor:
            if pattern.lateral:
                yield f"The lateral loads of pattern {tag} were left out."
            if pattern.unseen:
                yield f"Loads added to pattern {tag} but never applied were removed."
        elif self.loads.whole(pattern.loads).is_lateral:
            yield f"The lateral load pattern {tag} was removed."
        else:
            yield f"Load pattern {tag} was not acting, and was removed."


def _why_idle(pattern: Pattern) -> str:
    if pattern.series.is_lost:
        why = "the values of its time series are missing, or cannot be read"
    elif pattern.applied:
        why = "its time series stands at zero, as a Path does after its last point"
    else:
        why = "no analysis applied it before `loadConst`, or `reset` undid it"
    return f"{pattern.place}: the gravity of pattern {pattern.tag} does not act, since {why}"


def _thinned(built: list[Command]) -> Iterator[Command]:
    """A pushover that is left out leaves a long row of settings. The first and last of each kind stay."""
    for settings, group in itertools.groupby(built, lambda command: command[0] in commands.SETTINGS):
        row = list(group)
        first = {name: index for index, (name, _) in reversed(list(enumerate(row)))}
        last = {name: index for index, (name, _) in enumerate(row)}
        yield from (
            [row[index] for index in sorted({*first.values(), *last.values()})]
            if settings and len(row) > _LONG_ROW
            else row
        )
