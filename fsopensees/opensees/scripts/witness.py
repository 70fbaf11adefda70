"""Holding the model that was taken against the script's own, at the start of its earthquake.

The script's model runs on statically, without its ground motion, to a time late in the shaking, so that
whatever its other patterns do by then is done by OpenSees itself. Both models then get the same slight push.
This uses up the script's model.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from fsopensees.errors import InputError
from fsopensees.opensees import replay
from fsopensees.opensees.model import Command, Leftover, Recipe
from fsopensees.opensees.scripts.journal import Journal
from fsopensees.opensees.scripts.loads import Pattern

Displacements: TypeAlias = dict[int, tuple[float, ...]]

MOST_DIFFERENCE = 0.01  # between the two models' sways under the push
PUSH = 1e-3  # an acceleration, in sizes of the model per second squared
PUSH_TAG = 1_799_999_999
STEPS = 10
_FROM_GRAVITY = (
    "gravity sways the frame, and the design measures drifts from there. If your limit includes that sway, "
    "lower it by as much."
)
_UNDO = "Undo it with `reset` and apply gravity again, or wipe the model and build it again"


@dataclass(frozen=True)
class _Portrait:
    parts: dict[str, object]
    rest: Displacements | None  # None if no equilibrium was found
    sway: Displacements | None  # under the push


def witnessed(ops: Any, journal: Journal, motions: list[Pattern], taken: Recipe, place: str) -> Recipe:
    """The model with what the witness has to say of it. One that differs in a way that counts is refused."""
    causes, statics = _causes(ops, journal, motions), journal.statics
    undone = f"{journal.disturbance} is not undone. {_UNDO}." if journal.disturbance else ""
    cause = " Also, ".join([*causes, *[undone] * bool(undone and not causes)])
    start, seconds = _displacements(ops), journal.loads.window(motions)[1] - ops.getTime()
    ops.remove("recorders")
    for pattern in journal.loads.ground_motions():
        ops.remove("loadPattern", pattern.tag)
    replay.build(ops, journal.supports, place)
    own = _portrait(ops, statics, seconds)
    ops.wipe()
    replay.build(ops, taken.commands, place)
    ours = _portrait(ops, statics, 0.0)

    if difference := _difference(own, ours):
        raise InputError(
            f"{place}: the model that the script shakes here {difference}, so no design would hold for it: "
            + (cause or "something in the script acts on it that cannot be repeated. Build it afresh here.")
        )
    if own.rest is None or ours.rest is None:
        unsolved = "A static analysis of this model fails, so the script's earthquake is no witness to it."
        return replace(taken, warnings=(*taken.warnings, unsolved))
    leftovers = [Leftover(ours.rest, place, "under gravity alone", _FROM_GRAVITY, math.inf)]
    if cause:
        leftovers.append(Leftover(_less(own.rest, ours.rest), place, "without any shaking", cause, 0.0))
    if undone:  # this one swings back, and has died down by the time of most peaks
        leftovers.append(Leftover(_less(start, ours.rest), place, "before the shaking starts", undone, 1.0))
    agreed = "The script's own run is a witness: the model that it shakes has the same parts and stiffness."
    return replace(
        taken,
        notes=(*taken.notes, agreed),
        warnings=(*taken.warnings, *(f"The design leaves out that {each}" for each in causes)),
        leftovers=tuple(leftovers),
    )


def _causes(ops: Any, journal: Journal, motions: list[Pattern]) -> list[str]:
    """The loads that act in the script's earthquake, and not in the design."""
    loads, found = journal.loads, []
    for pattern in loads.patterns.values():
        named = f"pattern {pattern.tag}, of {pattern.place},"
        if loads.is_self_weight(pattern):
            found.append(
                f"{named} applies gravity as a UniformExcitation, which cannot be held constant. Apply the "
                "weight as loads in a Plain pattern."
            )
        elif pattern in motions or not pattern.loads:
            continue
        elif pattern.lateral and (
            journal.factor(pattern, motions) or not journal.levels_out(pattern, motions)
        ):
            found.append(
                f"{named} loads the model sideways during the earthquake. Remove that pattern before it, or "
                "give `vertical` under [model] if the load is gravity."
            )
        elif not journal.levels_out(pattern, motions):
            found.append(
                f"{named} keeps changing with time during the earthquake. Apply it in a static analysis, "
                "and hold it with `loadConst -time 0.0`."
            )
    return found


def _portrait(ops: Any, statics: list[Command], seconds: float) -> _Portrait:
    nodes = ops.getNodeTags()
    parts: dict[str, object] = {
        "nodes": {node: ops.nodeCoord(node) for node in nodes},
        "masses": {node: ops.nodeMass(node) for node in nodes},
        "elements": {element: ops.eleNodes(element) for element in ops.getEleTags()},
        "ties": set(ops.getConstrainedNodes()),
    }
    points = [ops.nodeCoord(node) for node in nodes]
    size = max(max(axis) - min(axis) for axis in zip(*points, strict=False)) or 1.0
    if not _static(ops, statics, size, STEPS if seconds else 1, seconds / STEPS):
        return _Portrait(parts, None, None)
    rest = _displacements(ops)
    masses = {node: ops.nodeMass(node) for node in nodes}
    weightless = not any(map(any, masses.values()))  # its elements carry all the mass
    ops.timeSeries("Constant", PUSH_TAG, "-factor", PUSH * size)
    ops.pattern("Plain", PUSH_TAG, PUSH_TAG)
    for node, mass in masses.items():
        forces = [1 / len(nodes) if weightless else each for each in mass[: len(rest[node])]]
        ops.load(node, *forces, *[0.0] * (len(mass) - len(forces)))
    pushed = _static(ops, statics, size, 1, 0.0)
    return _Portrait(parts, rest, _less(_displacements(ops), rest) if pushed else None)


def _static(ops: Any, statics: list[Command], size: float, steps: int, seconds: float) -> bool:
    ops.wipeAnalysis()
    replay.build(ops, statics, "")
    ops.test("NormDispIncr", 1e-11 * size, 20, 5)  # the 5 goes on where round-off is larger than that
    ops.integrator("LoadControl", seconds)
    ops.analysis("Static")
    return ops.analyze(steps) == 0 and math.isfinite(_largest(_displacements(ops)))


def _difference(own: _Portrait, ours: _Portrait) -> str | None:
    if kinds := [kind for kind, part in own.parts.items() if part != ours.parts[kind]]:
        return f"has other {' and '.join(kinds)} than its commands give"
    if ours.sway is None:
        return None
    if own.sway is None:
        return "finds no equilibrium under its loads"
    share = _largest(_less(own.sway, ours.sway)) / (_largest(ours.sway) or 1.0)
    if share > MOST_DIFFERENCE:
        return f"differs in stiffness by {share:.0%} from the same model at rest under gravity"
    return None


def _displacements(ops: Any) -> Displacements:
    return {node: tuple(ops.nodeDisp(node)[: len(ops.nodeCoord(node))]) for node in ops.getNodeTags()}


def _less(first: Displacements, second: Displacements) -> Displacements:
    return {node: tuple(a - b for a, b in zip(first[node], second[node], strict=True)) for node in first}


def _largest(displacements: Displacements) -> float:
    sizes = [abs(each) for moved in displacements.values() for each in moved]
    return max(sizes) if math.isfinite(sum(sizes)) else math.inf
