"""A script's attempts at damping and gravity, so that none can come to nothing in silence.

OpenSees carries on after most failures, and so do scripts that catch their own errors.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fsopensees.opensees.model import Arguments, AskedDamping

DAMPING = frozenset({"rayleigh", "modalDamping", "modalDampingQ"})
_LOAD_TYPES = re.compile(
    r"-?(beam(Uniform(Moment)?|Point|Thermal|Temp)|shellThermal|BrickW|[sS]urfaceLoad|[sS]elfWeight|IGA\w+)$"
)
_LOAD_IGNORED = re.compile(r".*(load type unknown|load to add of incorrect size|does not handle ele load).*")
_EIGEN_FAILED = re.compile(r"ArpackSolver::.*(Maximum number|Error|No Shifts)|Error with _s[ae]upd", re.I)
_ABSURD = 1e30  # no real eigenvalue or damping factor is so large, or so small


class Attempts:
    """It covers the time from one wipe to the next. Each text is a place, and what went wrong there."""

    def __init__(self) -> None:
        self.damping = AskedDamping()
        self.failed_eigen = ""  # its place, if it was the last
        self._eigen_complained = False
        self._ignored: dict[Arguments, str] = {}  # loads, until the same place is loaded after all
        self._skipped_gravity = ""
        self._unreached: tuple[float, str] | None = None  # the time that a failed analysis was to reach

    def succeeded(self, name: str, args: Arguments, result: Any, place: str) -> None:
        if name == "eigen":
            values = result if isinstance(result, list) else [result]
            found = any(isinstance(value, float) and 1 / _ABSURD < value < math.inf for value in values)
            self.failed_eigen = "" if found and not self._eigen_complained else place
        elif _damps(name, args):
            self._damped(name, args, place)
        elif name in ("load", "eleLoad"):
            self._ignored.pop(_target(name, args), None)
            kind = args[args.index("-type") + 1] if "-type" in args[:-1] else None
            if kind is not None and not _LOAD_TYPES.match(str(kind)):
                self._ignored[name, place] = f"{place}: OpenSees ignores an eleLoad of the type {kind}"

    def refused(self, name: str, args: Arguments, place: str) -> None:
        """OpenSees has raised an error, which the script may catch."""
        why = f"{place}: OpenSees refused {name}, and the script went on"
        if name == "eigen":
            self.failed_eigen = place
        elif _damps(name, args):
            self.damping = replace(self.damping, refused=why + self._after_eigen)
        elif name in ("load", "eleLoad"):
            self._ignored[_target(name, args)] = why

    def heard(self, said: str, place: str, args: Arguments = ()) -> None:
        """What OpenSees said as it took an element's load, or applied gravity. A range may have gaps."""
        if ignored := _LOAD_IGNORED.search(said):
            self._ignored.setdefault(("said",), f'{place}: OpenSees ignores a load, with "{ignored[0]}"')
        elif "no ele with tag" in said and "-ele" in args:
            self._ignored.setdefault(("said",), f"{place}: eleLoad names an element that does not exist")

    def heard_eigen(self, said: str) -> None:
        """A solver that gives up raises no error, and returns whatever its memory held."""
        self._eigen_complained = bool(_EIGEN_FAILED.search(said))

    def skipped(self, words: Iterable[str], error: str, place: str) -> bool:
        """The script has caught an error, and so passed over code with these words. Whether that matters."""
        why, named = f"{place}: the script catches an error ({error}), and so skips its", set(words)
        damps, loads = named & DAMPING, "pattern" in named and named & {"load", "eleLoad"}
        if damps:
            self.damping = replace(self.damping, other=f"{why} {min(damps)}{self._after_eigen}")
        if loads:
            self._skipped_gravity = f"{why} loads"
        return bool(damps or loads)

    def gravity_ran(self, reached: float, goal: float | None, place: str) -> None:
        """`goal` is the time at which an analysis that has failed was to end."""
        if goal is not None and self._unreached is None:
            why = f"{place}: the gravity analysis failed, and no later one brought on the rest of its load"
            self._unreached = min(goal, 1.0), why  # a script that tries again may have overshot
        if self._unreached and reached >= self._unreached[0] - 1e-6 and goal is None:
            self._unreached = None

    def hold(self) -> None:
        """`loadConst` ends any chance to finish an analysis that has failed."""
        if self._unreached:
            self._ignored["unreached",], self._unreached = self._unreached[1], None

    def lost_gravity(self, has_gravity: bool) -> list[str]:
        skipped = [self._skipped_gravity] if self._skipped_gravity and not has_gravity else []
        return [*self._ignored.values(), *([self._unreached[1]] if self._unreached else []), *skipped]

    def _damped(self, name: str, args: Arguments, place: str) -> None:
        factors = args[args.index("-rayleigh") + 1 :][:4] if name == "region" else args
        numbers = [float(factor) for factor in factors if isinstance(factor, int | float)]
        # Factors of zero are meant, unless they come from the zeros that a failed `eigen` returns.
        meant = any(numbers) or bool(self.failed_eigen)
        why = f"{place}: the script's {name} has no effect{self._after_eigen}" if meant else ""
        self.damping = replace(self.damping, refused="")
        if self.failed_eigen and any(n and not 1 / _ABSURD < abs(n) < _ABSURD for n in numbers):
            absurd = f"{place}: the script's {name} has absurd factors{self._after_eigen}"
            self.damping = replace(self.damping, refused=absurd)
        elif name == "rayleigh":
            both = (numbers[0], sum(numbers[1:4])) if any(numbers) and not self.failed_eigen else None
            self.damping = replace(self.damping, other=why, rayleigh=both)
        elif name == "region":
            self.damping = replace(self.damping, other=self.damping.other or why)
        elif self.failed_eigen:
            self.damping = replace(self.damping, refused=why)
        else:
            self.damping = replace(self.damping, modal=why)

    @property
    def _after_eigen(self) -> str:
        if not self.failed_eigen:
            return ""
        return f", after the `eigen` at {self.failed_eigen} failed (ask it for more modes, or -fullGenLapack)"


def _damps(name: str, args: Arguments) -> bool:
    return name in DAMPING or (name == "region" and "-rayleigh" in args)


def _target(name: str, args: Arguments) -> Arguments:
    return name, repr(args[: 1 if name == "load" else 2])
