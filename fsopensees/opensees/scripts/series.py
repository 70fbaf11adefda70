"""What a time series does in time. OpenSees has no command that tells."""

import bisect
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fsopensees.opensees.model import Arguments

_PATHS = ("Path", "Series")
_BETWEEN_TWO_TIMES = ("Trig", "Sine", "Triangle", "Rectangular", "Pulse")
_INLINE = {"-filePath": "-values", "-fileTime": "-time"}
_RECORD_SAMPLES = 50  # a path of fewer is a ramp or a pulse
_BRIEF_SECONDS = 2.0


@dataclass(frozen=True)
class Series:
    kind: str
    words: Arguments = ()  # those after its tag, with the numbers of any file in the place of its name
    times: Sequence[float] = ()  # of a path's samples
    values: Sequence[float] = ()

    @property
    def is_lost(self) -> bool:
        """A path whose record is missing or empty."""
        return self.kind in _PATHS and not self.values

    @property
    def is_steady(self) -> bool:
        return self.kind in ("Constant", "Linear")

    @property
    def is_record(self) -> bool:
        return self.is_lost or len(self.values) >= _RECORD_SAMPLES

    @property
    def is_brief(self) -> bool:
        """A step or a pulse, as starts a free vibration."""
        start, end = self.span
        return self.is_steady or (not self.is_record and end - start <= _BRIEF_SECONDS)

    @property
    def span(self) -> tuple[float, float]:
        """From when it leaves zero until it ends, as far as that is known."""
        if any(self.values):
            first = next(index for index, value in enumerate(self.values) if value)
            return self.times[max(first - 1, 0)], self.times[-1]
        if self.kind in _BETWEEN_TWO_TIMES:
            return self.words[0], self.words[1]
        return -math.inf, math.inf

    def at(self, time: float) -> float | None:
        """None for a kind that swings, or is not known here."""
        factor = _numbers(self.words, "-factor", 1.0)[0]
        if self.is_steady:
            return factor * (time if self.kind == "Linear" else 1.0)
        if self.kind == "Rectangular":
            return factor * (self.words[0] <= time <= self.words[1])
        if self.kind == "Ramp" and time >= self.words[0] + self.words[1]:
            return factor + _numbers(self.words, "-offset", 0.0)[0]
        return factor * self._on_path(time) if self.kind in _PATHS else None

    def _on_path(self, time: float) -> float:
        after = bisect.bisect_right(self.times, time)
        if after == 0:
            return 0.0
        if after == len(self.times):
            return self.values[-1] if "-useLast" in self.words else 0.0
        (t0, t1), (v0, v1) = self.times[after - 1 : after + 1], self.values[after - 1 : after + 1]
        return v0 + (v1 - v0) * (time - t0) / (t1 - t0)


def read_series(args: Arguments, contents: Callable[[str], str | None]) -> Series:
    """From the arguments of `timeSeries`. `contents` gives a file's text."""
    kind, words = str(args[0]), list[object]()
    kind = kind.removesuffix("Series") or kind
    for before, word in itertools.pairwise(args[1:]):
        if isinstance(before, str) and before in _INLINE:
            words[-1:] = _INLINE[before], *_leading_numbers(contents(str(word)) or "")
        else:
            words += word if isinstance(word, list) else [word]
    if kind not in _PATHS:
        return Series(kind, tuple(words))
    values, times = _numbers(words, "-values"), _numbers(words, "-time")
    if not times:
        values = [0.0] * (bool(values) and "-prependZero" in words) + values
        start, dt = _numbers(words, "-startTime", 0.0)[0], _numbers(words, "-dt", 1.0)[0]
        times = [start + dt * index for index in range(len(values))]
    return Series(kind, tuple(words), times[: len(values)], values[: len(times)])


def unbraced(args: Arguments) -> Arguments:
    """A path's numbers one by one, where they come as one Tcl list, which only xara can read."""
    words: list[object] = []
    for before, word in itertools.pairwise(("", *args)):
        is_list = isinstance(word, str) and isinstance(before, str) and before in _INLINE.values()
        numbers = _leading_numbers(text := word.strip("{} ")) if is_list else []
        words += numbers if numbers and len(numbers) == len(text.split()) else [word]
    return tuple(words)


def _numbers(words: Sequence[object], flag: str, *default: float) -> list[float]:
    """Those that follow the flag."""
    following = words[words.index(flag) + 1 :] if flag in words else ()
    found = itertools.takewhile(lambda word: isinstance(word, int | float), following)
    return list(found) or list(default)  # type: ignore[arg-type]


def _leading_numbers(text: str) -> list[float]:
    """OpenSees reads a file up to its first word that is no number."""
    numbers = []
    for word in text.split():
        try:
            numbers.append(float(word))
        except ValueError:
            break
    return numbers
