"""The set of ground motions that a study is designed for."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fsopensees.motions.checks import doubts
from fsopensees.motions.motion import Motion


@dataclass(frozen=True)
class RecordSet:
    """Motions with unique names. `notes` tell what was set aside; `warnings` what deserves a look."""

    motions: tuple[Motion, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, motions: Sequence[Motion], notes: Sequence[str] = (), warnings: Sequence[str] = ()
    ) -> "RecordSet":
        """Make the names unique, and add the warnings that the samples themselves call for."""
        named = _named(motions)
        found, seen = list(warnings), dict[tuple[float, int], str]()
        for motion in named:
            where = motion.path or motion.name
            own = doubts(
                motion.acceleration, motion.dt, motion.units, motion.scale, stated=motion.units_stated
            )
            found += [f"{where}: {doubt}" for doubt in own]
            twin = seen.setdefault((motion.dt, hash(motion.acceleration.tobytes())), motion.name)
            if twin != motion.name:
                found.append(f"{where}: it is the same motion as {twin}, and counts twice in a mean")
        return cls(named, tuple(notes), tuple(found))


def _named(motions: Sequence[Motion]) -> tuple[Motion, ...]:
    """Lengthen the names that collide: to the file's name, then its folders, and at last a number."""
    names = [motion.name for motion in motions]
    paths = [Path(os.path.abspath(motion.path)).parts[1:] if motion.path else () for motion in motions]
    channels = ["".join(re.findall(r" channel \d+$", name)) for name in names]
    for depth in range(1, max(map(len, paths), default=0) + 1):
        counts = Counter(names)
        names = [
            "/".join(parts[-depth:]) + channel if parts and counts[name] > 1 else name
            for name, parts, channel in zip(names, paths, channels, strict=True)
        ]
    taken: dict[str, Motion] = {}
    for motion, name in zip(motions, names, strict=True):
        unique, number = name, 1
        while unique in taken:
            number += 1
            unique = f"{name}-{number}"
        taken[unique] = motion if unique == motion.name else replace(motion, name=unique)
    return tuple(taken.values())
