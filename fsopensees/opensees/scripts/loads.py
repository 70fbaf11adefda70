"""The load patterns of the script's own model: which are gravity, and what its next analysis is."""

import math
from dataclasses import dataclass, field
from typing import Any

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.scripts import directions
from fsopensees.opensees.scripts.directions import Resultant
from fsopensees.opensees.scripts.series import Series

_UNKNOWN = Series("")
_USUAL_SECONDS = 20.0  # of a ground motion whose length is not known


@dataclass
class Pattern:
    definition: Arguments
    series: Series
    place: str
    loads: list[Command] = field(default_factory=list)
    gravity: list[Command] = field(default_factory=list)  # the part that counts, of the first `seen` loads
    seen: int = 0
    lateral: bool = False  # some of those loads were left out
    with_gravity: bool = False  # and they came in the analysis that applied gravity
    applied: bool = False
    held: bool = False

    @property
    def tag(self) -> int:
        return int(self.definition[1])

    @property
    def is_plain(self) -> bool:
        return bool(self.definition[0] == "Plain")

    @property
    def unseen(self) -> list[Command]:
        return self.loads[self.seen :]

    @property
    def changing(self) -> list[Command]:
        """The loads that the next analysis would bring on or vary."""
        if not self.applied:
            return [] if self.held else self.loads
        return self.unseen if self.held or self.series.kind == "Constant" else self.loads

    def factor_at(self, time: float) -> float | None:
        value, words = self.series.at(time), self.definition
        scale = next((words[words.index(flag) + 1] for flag in ("-fact", "-factor") if flag in words), 1.0)
        return None if value is None else float(scale * value)


class Loads:
    def __init__(self, ops: Any, vertical: int | None) -> None:
        self.patterns: dict[int, Pattern] = {}
        self.series: dict[int, Series] = {}
        self._ops, self._vertical = ops, vertical
        self._floor_normal: int | None = None
        self._axis: int | None = None
        self._resultants: dict[tuple[int, int], Resultant] = {}  # scripts call analyze once for every step
        self._solved_statically = False

    @property
    def plain(self) -> list[Pattern]:
        return [pattern for pattern in self.patterns.values() if pattern.is_plain]

    @property
    def axis(self) -> int:
        """The one that points up."""
        if self._axis is None:
            self._axis = directions.vertical_axis(self._ops, self._vertical, self._floor_normal)
        return self._axis

    def observe(self, name: str, args: Arguments, place: str) -> None:
        """Take in a command that has succeeded."""
        if name in ("load", "eleLoad", "sp") and self.patterns:
            self._add(name, args)
        elif name == "pattern":
            series = args[args.index("-accel") + 1] if "-accel" in args else args[2] if args[2:] else 0
            self.patterns[args[1]] = Pattern(args, self.series.get(series, _UNKNOWN), place)
        elif name == "groundMotion" and len(args) > 3 and self.patterns:
            last = next(reversed(self.patterns.values()))
            if last.series is _UNKNOWN or not any(last.series.values):
                last.series = self.series.get(args[3], _UNKNOWN)
        elif name == "rigidDiaphragm" and self._floor_normal is None:
            self._floor_normal = int(args[0]) - 1
        elif name == "loadConst":
            for pattern in self.patterns.values():
                pattern.held = True
        elif name == "reset":
            for pattern in self.patterns.values():
                pattern.applied &= pattern.held
            self._solved_statically = False
        elif name in ("remove", "restore"):
            self._forget_what_is_gone(args)

    def ground_motions(self, until: float = math.inf) -> list[Pattern]:
        """The patterns that shake the model by that time: excitations, or lateral loads with a record."""
        return [
            pattern
            for pattern in self.patterns.values()
            if (
                pattern.series.is_record and self._resultant(pattern).is_lateral
                if pattern.is_plain
                else not self.is_self_weight(pattern)
            )
            and pattern.series.span[0] < until
        ]

    def window(self, motions: list[Pattern]) -> tuple[float, float]:
        """Two times within the shaking, in its middle and near its end."""
        start = max(self._ops.getTime(), min(pattern.series.span[0] for pattern in motions))
        length = max(pattern.series.span[1] for pattern in motions) - start
        length = length if 0 < length < math.inf else _USUAL_SECONDS
        return start + 0.5 * length, start + 0.9 * length

    def other_than_gravity(self, transient: bool, integrator: Arguments) -> str | None:
        """What the coming analysis is, unless it applies gravity."""
        plain = self.plain
        lateral = any(
            self._resultant(pattern).is_lateral and (pattern.unseen or not pattern.with_gravity)
            for pattern in plain
        )
        if transient:
            gravity = any(self._resultant(pattern).vertical for pattern in plain)
            alone = not (lateral or self._solved_statically)
            return None if gravity and alone else "its first transient analysis"
        if "DisplacementControl" in str(integrator[:1]):
            loaded = any(pattern.held and pattern.applied and pattern.gravity for pattern in plain)
            if lateral or loaded or integrator[2] - 1 != self.axis:
                return "its first pushover"
        steady = (pattern for pattern in self.ground_motions() if pattern.series.is_steady)
        if lateral or any(steady):
            new = (self._resultant(pattern) for pattern in plain if not pattern.applied)
            if not any(map(self._brings_gravity, new)):
                return "its first lateral load"
        return None

    def sort(self, with_gravity: bool) -> None:
        """Find the gravity among the loads that are about to act for the first time."""
        for pattern in self.plain:
            if not (new := pattern.unseen):
                continue
            whole = self.whole(new)
            if whole.is_lateral:
                parts = [directions.gravity_part(self._ops, load, self.axis) for load in new]
                new = [part for part in parts if part] if self._brings_gravity(whole) else []
                pattern.lateral, pattern.with_gravity = True, with_gravity
            pattern.gravity, pattern.seen = pattern.gravity + new, len(pattern.loads)

    def analysed(self, transient: bool) -> None:
        for pattern in self.patterns.values():
            pattern.applied |= not pattern.held
        self._solved_statically |= not transient

    def whole(self, loads: list[Command]) -> Resultant:
        return directions.resultant(self._ops, loads, self.axis)

    def is_self_weight(self, pattern: Pattern) -> bool:
        uniform = pattern.definition[0] == "UniformExcitation" and pattern.series.is_steady
        return uniform and pattern.definition[2] - 1 == self.axis

    def _brings_gravity(self, part: Resultant) -> bool:
        first = not any(pattern.applied and pattern.gravity for pattern in self.plain)
        return part.vertical > (0 if first else part.horizontal)

    def _add(self, name: str, args: Arguments) -> None:
        pattern = (self.plain or [*self.patterns.values()])[-1]
        if "-pattern" in args:
            at = args.index("-pattern")
            pattern, args = self.patterns.get(args[at + 1], pattern), args[:at] + args[at + 2 :]
        pattern.loads.append((name, args))
        self._resultants.clear()

    def _forget_what_is_gone(self, args: Arguments) -> None:
        def stays(load: Command) -> bool:
            if args[:1] == ("node",):
                return load[0] == "eleLoad" or load[1][0] != args[1]
            return not (args[:1] == ("sp",) and load[0] == "sp" and args[1:] == (*load[1][:2], pattern.tag))

        present = self._ops.getPatterns()
        self.patterns = {tag: pattern for tag, pattern in self.patterns.items() if tag in present}
        if args[:1] in (("node",), ("sp",)):
            for pattern in self.patterns.values():
                pattern.seen = sum(map(stays, pattern.loads[: pattern.seen]))
                pattern.loads, pattern.gravity = (
                    [*filter(stays, pattern.loads)],
                    [*filter(stays, pattern.gravity)],
                )
        self._resultants.clear()

    def _resultant(self, pattern: Pattern) -> Resultant:
        key = pattern.tag, len(pattern.changing)
        if key not in self._resultants:
            self._resultants[key] = self.whole(pattern.changing)
        return self._resultants[key]
