"""One location of a design, as it is installed."""

import math
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fsopensees.errors import InputError


@dataclass(frozen=True)
class Damper:
    """Its force is c sign(v) |v|^alpha, where v is the dashpot's own velocity."""

    name: str
    nodes: tuple[int, int]
    axis: tuple[float, ...]  # unit vector along which it acts
    c: float  # 0 for an empty location
    alpha: float = 1.0
    brace_stiffness: float | None = None  # a spring in series, or None for a rigid brace
    ordered: str = ""  # the devices that it stands for, where they are a maker's


def check(dampers: Sequence[Damper]) -> None:
    """Refuse what OpenSees would crash on, or take in silence."""
    uses = Counter(damper.name for damper in dampers)
    for damper in dampers:
        fault = "two locations have this name; rename one" if uses[damper.name] > 1 else _fault(damper)
        if fault:
            raise InputError(f'damper "{damper.name}": {fault}')


def _fault(damper: Damper) -> str | None:
    if damper.nodes[0] == damper.nodes[1]:
        return f"both ends are node {damper.nodes[0]}; give two different nodes"
    if len(damper.axis) > 3 or not abs(math.hypot(*damper.axis) - 1) < 1e-6:
        return f"its axis is {damper.axis}; give a unit vector"
    if not 0 <= damper.c < math.inf:
        return f"c is {damper.c}; give zero or a positive number"
    if not 0 < damper.alpha < math.inf:
        return f"alpha is {damper.alpha}; give a positive number"
    if damper.brace_stiffness is not None and not 0 < damper.brace_stiffness < math.inf:
        return f"brace_stiffness is {damper.brace_stiffness}; give a positive number"
    if damper.c and damper.alpha != 1 and damper.brace_stiffness is None:
        return "a nonlinear damper is analysed with its brace; give brace_stiffness"
    return None


def mark(dampers: Sequence[Damper]) -> int:
    """A material tag by which an export knows that it has run. Another design gets another."""
    design = [(*map(int, d.nodes), float(d.c), float(d.alpha)) for d in dampers]
    return 800_000_000 + zlib.crc32(repr(design).encode("ascii")) % 100_000_000


def spatial_axis(damper: Damper) -> tuple[float, ...]:
    """OpenSees orients elements with three components in any model."""
    return tuple(float(x) + 0.0 for x in (*damper.axis, 0.0, 0.0)[:3])
