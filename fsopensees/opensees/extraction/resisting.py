"""The forces with which the model itself resists trial motions. This runs beside the model.

OpenSees's matrices are what its elements say of themselves. These forces are what they do.
"""

import contextlib
import io
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fsopensees.opensees import library
from fsopensees.opensees.extraction import probes
from fsopensees.opensees.extraction.matrices import prepare, prepare_probes
from fsopensees.opensees.extraction.nonlinear_parts import PLAIN_BEAMS, without_geometry
from fsopensees.opensees.extraction.raw import Rows
from fsopensees.opensees.model import JOINTS, Recipe
from fsopensees.opensees.process.running import this_child

Kind = Literal["acceleration", "velocity", "displacement"]

# Each swing is this many times the last, in the other direction. The velocity then keeps in proportion to the
# displacement, and so does the force of any spring or dashpot that is linear.
_GROWTH, _SWINGS, _FIRST_SWING, _SECONDS = -25.0, 9, 1e-9, 0.01
_LEAST_LENGTH = 200.0  # a stick of springs may have no true coordinates, and be in millimetres
_LINEAR, _NONLINEAR = 1e-8, 1e-3  # shares by which a force may leave its proportion
_VAST = 1e80  # a mass that no force can turn from its course
_ANALYSES = frozenset({"analyze", "eigen", "modalDamping", "modalDampingQ"})


@dataclass(frozen=True)
class TrialMotion:
    kind: Kind
    values: Sequence[float]  # of each row, from the state after gravity


@dataclass(frozen=True)
class Answer:
    """It lacks whatever OpenSees crashed or failed before."""

    forces: tuple[Sequence[float], ...] = ()  # for each trial
    noise: float = 0.0  # the round-off that gravity leaves in them
    nonlinear: frozenset[int] | None = None  # the elements that are


def try_live(rows: Rows, trials: Sequence[TrialMotion], dashpots: bool) -> Answer:
    """No displacement is tried, and nothing is committed. Dashpots answer only in a step that fails."""
    ops = library.load()
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            prepare_probes(ops)
            return _of_rates(ops, rows, trials, dashpots)
    finally:
        ops.wipeAnalysis()


def try_built(
    recipe: Recipe,
    rows: Rows,
    rayleigh: tuple[float, float] | None,
    trials: Sequence[TrialMotion],
    suspects: Collection[int] | None,
) -> Answer:
    """Displacements come last among the trials. With `suspects`, the nonlinear elements are found too."""
    ops, child = library.load(), this_child()
    if rayleigh:
        ops.rayleigh(*rayleigh, 0.0, 0.0)
    probes.untie(ops)
    prepare_probes(ops)
    answer = _of_rates(ops, rows, [trial for trial in trials if trial.kind != "displacement"], dashpots=True)
    child.keep(answer)
    shapes = [trial.values for trial in trials if trial.kind == "displacement"]
    answer = Answer((*answer.forces, *_of_displacements(ops, rows, shapes)), answer.noise)
    if suspects is None:
        return answer
    child.keep(answer)
    return Answer(answer.forces, answer.noise, _nonlinear(ops, recipe, set(suspects)))


def _of_rates(ops: Any, rows: Rows, trials: Sequence[TrialMotion], dashpots: bool) -> Answer:
    forces = []
    for trial in trials:
        if trial.kind == "acceleration":
            forces.append(probes.inertia(ops, rows, trial.values))
        else:
            found = probes.resistance(ops, rows, trial.values, dashpots)
            forces.append(
                [sum(parts) for parts in zip(found.rayleigh, found.modal, found.dashpots, strict=True)]
            )
    return Answer(tuple(forces), probes.noise(ops))


def _of_displacements(ops: Any, rows: Rows, shapes: Sequence[Sequence[float]]) -> list[list[float]]:
    forces: list[list[float]] = []
    if not shapes:
        return forces
    probes.give_mass(ops, 1.0)
    prepare_probes(ops)
    if probes.move(ops, {}):
        rest = {(node, dof): value for node in rows for dof, value in enumerate(ops.nodeDisp(node))}
        at_rest = ops.printB("-ret")
        for shape in shapes:
            if not probes.move(
                ops, {(n, dof): value + shape[rows[n][dof]] for (n, dof), value in rest.items()}
            ):
                break
            forces.append([a - b for a, b in zip(at_rest, ops.printB("-ret"), strict=True)])
    return forces


def _nonlinear(ops: Any, recipe: Recipe, suspects: set[int]) -> frozenset[int]:
    """Swing the nodes ever further, until far past any earthquake, and see whose forces keep in proportion.

    A suspect is cleared only by forces that do so to the end. Any other element needs clear proof against it.
    An element leaves the model once it is found nonlinear, before it can fail to converge.
    """
    _build_unloaded(ops, recipe)
    kinds = {tag: ops.eleType(tag) for tag in ops.getEleTags()}
    waiting = {tag for tag, kind in kinds.items() if kind not in PLAIN_BEAMS}
    _remove(ops, kinds.keys() - waiting, kinds)
    pattern, found = _pattern(ops), set[int]()
    if not _step(ops, {}, 0.0):
        return frozenset(suspects)
    rest = {tag: _forces(ops, tag) for tag in waiting}
    last: dict[int, list[float]] = {}
    for swing in range(_SWINGS):
        way = _FIRST_SWING * _GROWTH**swing * (1 - 1 / _GROWTH if swing else 1)
        moved = {node: pattern[node] for tag in waiting for node in ops.eleNodes(tag)}
        if not (waiting and _step(ops, moved, way / _SECONDS)):
            return frozenset(suspects | found)
        now = {tag: [a - b for a, b in zip(_forces(ops, tag), rest[tag], strict=True)] for tag in waiting}
        if swing > 1:  # the first starts from rest, and so has another velocity
            out = {tag for tag in waiting if _departs(now[tag], last[tag], rest[tag], tag in suspects)}
            _remove(ops, out, kinds)
            found, waiting = found | out, waiting - out
        last = now
    # An element that never answered, as a contact that never closed, has shown nothing.
    return frozenset(found | {tag for tag in waiting & suspects if not any(last[tag])})


def _build_unloaded(ops: Any, recipe: Recipe) -> None:
    """Without gravity, damping or P-delta, so that nothing but the elements' own laws is left."""
    ops.wipe()
    for name, args in map(without_geometry, recipe.commands):
        if name not in _ANALYSES:
            getattr(ops, name)(*args)
    probes.untie(ops)
    for pattern in ops.getPatterns():
        ops.remove("loadPattern", pattern)
    ops.rayleigh(0.0, 0.0, 0.0, 0.0)
    probes.give_mass(ops, _VAST)
    prepare(ops, "Diagonal")


def _pattern(ops: Any) -> dict[int, list[float]]:
    points = {node: ops.nodeCoord(node) for node in ops.getNodeTags()}
    length = max(_LEAST_LENGTH, *(max(axis) - min(axis) for axis in zip(*points.values(), strict=False)))
    return {
        node: [
            math.sin((7 * index + dof) ** 2 + 1.0) * (length if dof < len(point) else 1.0)
            for dof in range(len(ops.nodeDisp(node)))
        ]
        for index, (node, point) in enumerate(points.items())
    }


def _step(ops: Any, pattern: dict[int, list[float]], speed: float) -> bool:
    """A step of real length, since some materials answer to time."""
    for node, shares in pattern.items():
        for dof, share in enumerate(shares, start=1):
            ops.setNodeVel(node, dof, speed * share, "-commit")
    ops.integrator("NewmarkExplicit", 0.5)  # it copies the velocities when it is made
    return bool(ops.analyze(1, _SECONDS) == 0)


def _forces(ops: Any, tag: int) -> list[float]:
    """The basic forces keep a soft hinge apart from a rigid spring, whose round-off would hide it."""
    return [*ops.eleDynamicalForce(tag), *(ops.eleResponse(tag, "basicForce") or ())]


def _departs(now: list[float], last: list[float], rest: list[float], suspect: bool) -> bool:
    share = _LINEAR if suspect else _NONLINEAR
    noise = 1e-12 * max(map(abs, rest)) + (0.0 if suspect else 1e-10 * max(map(abs, now)))
    return not all(
        abs(a - _GROWTH * b) <= share * abs(a) + noise < math.inf for a, b in zip(now, last, strict=True)
    )


def _remove(ops: Any, tags: Collection[int], kinds: dict[int, str]) -> None:
    for tag in tags:
        if kinds[tag] not in JOINTS:  # which would take its centre node along
            ops.remove("element", tag)
