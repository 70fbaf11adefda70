"""Following a script's loads: letting gravity act, stopping before all else, leaving the model at rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees.scripts import directions
from fsopensees.opensees.scripts.commands import Arguments, Command
from fsopensees.opensees.scripts.directions import Resultant

CONSTANT_SERIES = ("Constant", "ConstantSeries")
LINEAR_SERIES = ("Linear", "LinearSeries")


@dataclass
class Pattern:
    definition: Arguments
    series: str
    loads: list[Command] = field(default_factory=list)
    applied: int | None = None  # how many of the loads an analysis has applied; None before the first
    held: bool = False

    @property
    def tag(self) -> int:
        return int(self.definition[1])

    @property
    def is_plain(self) -> bool:
        return bool(self.definition[0] == "Plain")

    @property
    def changing(self) -> list[Command]:
        """The loads that the next analysis would bring on or vary."""
        if self.applied is None:
            return [] if self.held else self.loads
        return self.loads[self.applied :] if self.held or self.series in CONSTANT_SERIES else self.loads


class Loads:
    """The state of the loading since the last wipe."""

    def __init__(self, ops: Any, commands: list[Command], note: Callable[[str], None]) -> None:
        self._ops, self._commands, self._note = ops, commands, note
        self._patterns: dict[int, Pattern] = {}
        self._current: Pattern | None = None
        self._series: dict[int, str] = {}
        self._settings: dict[str, Arguments] = {}
        self._resultants: dict[tuple[int, int], Resultant] = {}  # scripts call analyze once for every step
        self._vertical: int | None = None
        self._solved_statically = False
        self._out_of_balance = False

    def observe(self, name: str, args: Arguments) -> None:
        """Take in a command that has succeeded."""
        if name in ("load", "eleLoad", "sp"):
            named = self._patterns.get(args[args.index("-pattern") + 1]) if "-pattern" in args else None
            if pattern := named or self._current:
                pattern.loads.append((name, args))
                self._resultants.clear()
        elif name == "timeSeries":
            self._series[args[1]] = args[0]
        elif name == "pattern":
            series = args[args.index("-accel") + 1] if "-accel" in args else args[2] if args[2:] else None
            self._current = self._patterns[args[1]] = Pattern(args, self._series.get(series, ""))  # type: ignore[arg-type]
        elif name in ("analysis", "integrator", "constraints", "test"):
            self._settings[name] = args
        elif name == "wipeAnalysis":
            self._settings.pop("integrator", None)
        elif name == "loadConst":
            for pattern in self._patterns.values():
                pattern.held = True
        elif name == "reset":
            self._reset()
        elif name == "remove" and args[:1] in (("loadPattern",), ("pattern",)):
            removed = self._patterns.pop(args[1], None)
            self._out_of_balance |= removed is not None and removed.applied is not None

    def reason_to_stop(self) -> str | None:
        """What the coming `analyze` is, unless it applies gravity."""
        plain = [pattern for pattern in self._patterns.values() if pattern.is_plain]
        shaking = [pattern for pattern in self._patterns.values() if not pattern.is_plain]
        changing = [self._resultant(pattern) for pattern in plain]
        lateral = any(part.is_lateral for part in changing)
        if self._is_transient():
            gravity = any(part.vertical for part in changing) and not self._solved_statically
            return None if gravity and not lateral and not shaking else "its first transient analysis"

        integrator = self._settings.get("integrator", ("",))
        if "DisplacementControl" in integrator[0]:
            loaded = any(pattern.held and pattern.applied for pattern in plain)
            if lateral or loaded or integrator[2] - 1 != self._axis():
                return "its first pushover"
        steady = [pattern for pattern in shaking if pattern.series in CONSTANT_SERIES + LINEAR_SERIES]
        if lateral or not all(map(self._is_self_weight, steady)):
            new = [self._resultant(pattern) for pattern in plain if pattern.applied is None]
            first = not any(pattern.applied for pattern in plain)
            if not any(part.vertical > (0 if first else part.horizontal) for part in new):
                return "its first lateral load"
        return None

    def keep_gravity_only(self) -> None:
        """Take all else out of an analysis that is about to apply gravity."""
        for pattern in list(self._patterns.values()):
            if pattern.is_plain and self._resultant(pattern).is_lateral:
                start = len(pattern.loads) - len(pattern.changing)
                parts = [directions.gravity_part(self._ops, load, self._axis()) for load in pattern.changing]
                self._redefine(pattern, pattern.loads[:start] + [part for part in parts if part])
                self._note(
                    f"The lateral loads of pattern {pattern.tag}, applied along with gravity, were left out."
                )
            elif not pattern.is_plain and not self._is_self_weight(pattern):
                self._remove(pattern, "The script's excitation, pattern {}, was removed.")

    def analysed(self) -> None:
        for pattern in self._patterns.values():
            if pattern.applied is not None or not pattern.held:
                pattern.applied = len(pattern.loads)
        self._out_of_balance = self._is_transient()
        self._solved_statically |= not self._is_transient()

    def come_to_rest(self) -> None:
        """Leave only the loads that have been applied, constant, at time zero."""
        self._ops.loadConst("-time", 0.0)
        self._ops.wipeAnalysis()
        for pattern in list(self._patterns.values()):
            if pattern.applied is not None and self._is_self_weight(pattern):
                raise InputError(
                    f"pattern {pattern.tag} applies gravity as a UniformExcitation, which cannot be held "
                    "constant. Apply the weight as loads in a Plain pattern."
                )
            if not pattern.is_plain:
                self._remove(pattern, "The script's excitation, pattern {}, was removed.")
            elif pattern.applied is None:
                self._remove(pattern, self._why_removed(pattern))
            elif pattern.applied < len(pattern.loads):
                self._redefine(pattern, pattern.loads[: pattern.applied])
                self._note(f"Loads added to pattern {pattern.tag} but never applied were removed.")
                self._out_of_balance = True  # a new pattern has no factor until a step has applied it
        if self._out_of_balance:
            self._balance()
        if loaded := [tag for tag, pattern in self._patterns.items() if pattern.loads]:
            held = ", ".join(
                f"pattern {tag} at a factor of {self._ops.getLoadFactor(tag):.4g}" for tag in loaded
            )
            self._note(f"The loads that the script applied are held constant: {held}.")

    def _why_removed(self, pattern: Pattern) -> str:
        whole = directions.resultant(self._ops, pattern.loads, self._axis())
        if whole.is_lateral:
            return "The lateral load pattern {} had not been applied, and was removed."
        if not whole.vertical:
            return "Load pattern {} had not been applied, and was removed."
        return (
            "Load pattern {} looks like gravity, but no analysis had applied it, or `reset` had undone that. "
            "It was removed, so the model has no P-delta effect from it."
        )

    def _balance(self) -> None:
        ops = self._ops
        for node in ops.getNodeTags():
            for dof in range(1, len(ops.nodeVel(node)) + 1):
                ops.setNodeVel(node, dof, 0.0, "-commit")
                ops.setNodeAccel(node, dof, 0.0, "-commit")
        ops.constraints(*self._settings.get("constraints", ("Transformation",)))
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.test(*self._settings.get("test", ("NormDispIncr", 1e-8))[:2], 100)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        if ops.analyze(1) != 0:
            raise InputError(
                "the model is not in equilibrium here, and a static step found none. End the building of the "
                "model with a static gravity analysis."
            )
        ops.loadConst("-time", 0.0)
        ops.wipeAnalysis()
        self._note("One static step brought the model to rest under its loads.")

    def _reset(self) -> None:
        for pattern in self._patterns.values():
            if pattern.held:  # it keeps its factor, and would fall on the undeformed model at once
                self._out_of_balance |= pattern.applied is not None
            else:
                pattern.applied = None
        self._resultants.clear()
        self._solved_statically = False

    def _redefine(self, pattern: Pattern, loads: list[Command]) -> None:
        ops, definition = self._ops, pattern.definition
        if pattern.applied is not None:
            series = max(self._series, default=0) + 7001  # far from any that the script may still define
            ops.timeSeries("Constant", series, "-factor", ops.getLoadFactor(pattern.tag))
            self._series[series] = pattern.series = "Constant"
            definition = ("Plain", pattern.tag, series)
        ops.remove("loadPattern", pattern.tag)
        ops.pattern(*definition)
        for name, args in loads:
            getattr(ops, name)(*args)
        pattern.loads, self._current = loads, pattern
        self._resultants.clear()

    def _remove(self, pattern: Pattern, note: str) -> None:
        self._ops.remove("loadPattern", pattern.tag)
        del self._patterns[pattern.tag]
        self._note(note.format(pattern.tag))

    def _resultant(self, pattern: Pattern) -> Resultant:
        key = pattern.tag, len(pattern.changing)
        if key not in self._resultants:
            self._resultants[key] = directions.resultant(self._ops, pattern.changing, self._axis())
        return self._resultants[key]

    def _is_self_weight(self, pattern: Pattern) -> bool:
        steady = (
            pattern.definition[0] == "UniformExcitation" and pattern.series in CONSTANT_SERIES + LINEAR_SERIES
        )
        return steady and pattern.definition[2] - 1 == self._axis()

    def _is_transient(self) -> bool:
        return self._settings.get("analysis", ("Static",))[0] != "Static"

    def _axis(self) -> int:
        if self._vertical is None:
            self._vertical = directions.vertical_axis(self._ops, self._commands)
        return self._vertical
