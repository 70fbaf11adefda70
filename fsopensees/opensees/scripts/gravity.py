"""The gravity of the model that is built again, and the commands that keep it in step with the script's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.scripts.loads import Pattern

FIRST_TAG = 1_800_000_001  # of its time series, far from those of a script, an export or a history
RAMP_STEPS = 10


@dataclass(frozen=True)
class Weight:
    loads: list[Command]
    factor: float
    held: bool = True

    def is_like(self, other: "Weight") -> bool:
        return self.loads == other.loads and math.isclose(self.factor, other.factor, rel_tol=1e-12)


class Gravity:
    """No lateral load ever enters that model, so its patterns are defined just before they are applied."""

    def __init__(self) -> None:
        self.unbalanced = False  # its loads may be out of balance with its forces
        self.applied = False  # at any time
        self._weights: dict[int, Weight] = {}
        self._tag = FIRST_TAG

    def follow(self, patterns: list[Pattern], factors: Mapping[int, float]) -> list[Command]:
        """The commands before an analysis of gravity that left the script's patterns at these factors."""
        before, self._weights = self._weights, {}
        commands: list[Command] = []
        for pattern in patterns:
            if not (pattern.gravity and pattern.applied):
                continue
            new = self._weights[pattern.tag] = Weight(pattern.gravity, factors[pattern.tag], pattern.held)
            old = before.get(pattern.tag)
            if (
                old
                and old.held == new.held
                and old.is_like(new if new.held else replace(new, factor=old.factor))
            ):
                del before[pattern.tag]  # it stands as it should
                continue
            self._tag += 1
            if pattern.held:
                commands += _pattern(pattern.tag, new.loads, "Constant", self._tag, "-factor", new.factor)
            else:
                series = pattern.series.kind, self._tag, *pattern.series.words
                if pattern.series.is_lost:
                    series = "Constant", self._tag, "-factor", 0.0
                commands += _pattern(pattern.tag, new.loads, *series, options=pattern.definition[3:])
        self.applied |= bool(self._weights)
        return [*map(_removal, before), *commands]

    def hold(self) -> None:
        self._weights = {tag: replace(weight, held=True) for tag, weight in self._weights.items()}

    def reset(self) -> None:
        """A pattern that is held keeps its factor, and would fall on the undeformed model at once."""
        self.unbalanced = any(weight.held for weight in self._weights.values())
        self._weights = {
            tag: weight if weight.held else replace(weight, factor=0.0)
            for tag, weight in self._weights.items()
        }

    def remove(self, tag: int) -> list[Command]:
        if self._weights.pop(tag, None) is None:
            return []
        self.unbalanced = True
        return [_removal(tag)]

    def come_to_rest(self, wanted: Mapping[int, Weight], statics: list[Command]) -> list[Command]:
        """The last commands, which leave the model under these weights alone, constant, at time zero."""
        still: list[Command] = [("loadConst", ("-time", 0.0)), ("wipeAnalysis", ())]
        acting = {tag: weight for tag, weight in self._weights.items() if weight.factor}
        same = acting.keys() == wanted.keys() and all(acting[tag].is_like(wanted[tag]) for tag in wanted)
        commands, steps = [*still, *map(_removal, self._weights.keys() - acting.keys())], 1
        if same and not (self.unbalanced and self.applied):
            return commands
        if not same:
            commands, steps = [*still, *map(_removal, self._weights)], RAMP_STEPS
            for series, (tag, weight) in enumerate(wanted.items(), self._tag + 1):
                values = acting[tag].factor if tag in acting else 0.0, weight.factor, weight.factor
                path = "Path", series, "-time", 0.0, RAMP_STEPS, 2.0 * RAMP_STEPS, "-values", *values
                commands += _pattern(tag, weight.loads, *path)
        analysis = ("integrator", ("LoadControl", 1.0)), ("analysis", ("Static",)), ("analyze", (steps,))
        return [*commands, *statics, *analysis, *still]


def _pattern(tag: int, loads: list[Command], *series: object, options: Arguments = ()) -> list[Command]:
    return [("timeSeries", series), ("pattern", ("Plain", tag, series[1], *options)), *loads]


def _removal(tag: int) -> Command:
    return "remove", ("loadPattern", tag)
