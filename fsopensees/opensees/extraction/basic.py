"""The elements that can yield, seen through their basic forces q and basic deformations v = A u.

Those are an element's forces and deformations without its rigid motions: for a beam in a plane, the axial
force and the two end moments. Reading them needs no list of elements or materials. This runs in the child.
"""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.extraction.matrices import prepare_probes
from fsopensees.opensees.extraction.nonlinear_parts import yielding_elements
from fsopensees.opensees.extraction.printed_model import read_listing
from fsopensees.opensees.model import JOINTS, Element, Loaded
from fsopensees.opensees.process.running import opensees_said

_NUDGE = 1e-9  # a rotation, or a share of the model's size, that leaves every material on its tangent


@dataclass(frozen=True)
class Tap:
    """How to ask one element for its basic response."""

    tag: int
    force: str
    deformation: str
    size: int  # 0 if it gives none


@dataclass(frozen=True)
class BasicElement:
    tag: int
    freedoms: tuple[tuple[int, int], ...]  # (node, degree of freedom) for each column of A
    compatibility: Floats  # A (size, freedoms)
    stiffness: Floats  # k (size, size), the tangent after gravity


def taps(ops: Any, loaded: Loaded) -> list[Tap]:
    """One for each element that is not known to be linear, in the order of their tags."""
    elements = {tag: Element(ops.eleType(tag), ()) for tag in ops.getEleTags()}
    found = []
    for tag in sorted(yielding_elements(elements, read_listing(ops), loaded.commands)):
        names = (
            ("force", "deformation") if elements[tag].kind in JOINTS else ("basicForce", "basicDeformation")
        )
        sizes = {len(ops.eleResponse(tag, name) or ()) for name in names}
        found.append(Tap(tag, *names, sizes.pop() if len(sizes) == 1 else 0))
    return found


def read_basic(loaded: Loaded) -> list[BasicElement]:
    """A and k of each element that can yield. The model is spoilt afterwards."""
    ops = library.load()
    tapped = taps(ops, loaded)
    stated = {tap.tag: ops.eleResponse(tap.tag, "basicStiffness") or () for tap in tapped if tap.size}
    rates = _rates(ops, [tap for tap in tapped if tap.size])
    elements = []
    for tap in tapped:
        by_freedom = rates.get(tap.tag, {})
        both = np.array(list(by_freedom.values())).reshape(len(by_freedom), 2 * tap.size)
        a, forces = both[:, : tap.size].T, both[:, tap.size :].T
        if len(stated.get(tap.tag, ())) == tap.size**2:
            k = np.reshape(stated.get(tap.tag, ()), (tap.size, tap.size))
        else:
            k = _stiffness(a, forces)
        elements.append(BasicElement(tap.tag, tuple(by_freedom), a, (k + k.T) / 2))
    return elements


def _rates(ops: Any, tapped: list[Tap]) -> dict[int, dict[tuple[int, int], Floats]]:
    """For each element and each freedom of its nodes, the slopes of v and then q.

    Nodes that share no element are nudged together, so a few updates serve a model of any size.
    """
    ends = {tap.tag: ops.eleNodes(tap.tag) for tap in tapped}
    colours, coordinates = _colours(list(ends.values())), [ops.nodeCoord(n) for n in ops.getNodeTags()]
    length = max(abs(x) for point in coordinates for x in point) or 1.0
    ops.wipeAnalysis()
    for node in ops.getConstrainedNodes():
        ops.remove("mp", node)  # a joint's constraints crash the handler that the probes use
    for node in ops.getNodeTags():
        freedoms = len(ops.nodeDisp(node))
        # `mass` takes as many values as the last `model` names, and nodes may differ in that.
        ops.model("basic", "-ndm", len(ops.nodeCoord(node)), "-ndf", freedoms)
        ops.mass(node, *[1.0] * freedoms)  # so that every equation of a step can be solved
    prepare_probes(ops)
    _move(ops, 0, {})  # the first step numbers the equations afresh
    rest = {node: ops.nodeDisp(node) for node in colours}
    rates: dict[int, dict[tuple[int, int], Floats]] = {tap.tag: {} for tap in tapped}
    for colour, dof in sorted({(colours[node], dof) for node in rest for dof in range(len(rest[node]))}):
        nudges = {
            node: _NUDGE * (length if dof < len(ops.nodeCoord(node)) else 1.0)
            for node in rest
            if colours[node] == colour and dof < len(rest[node])
        }
        moved = [(tap, node) for tap in tapped for node in ends[tap.tag] if node in nudges]
        readings = []
        for side in (1.0, -1.0, 0.0):
            _move(ops, dof, {node: rest[node][dof] + side * nudge for node, nudge in nudges.items()})
            readings.append([_response(ops, tap) for tap, _ in moved] if side else [])
        for (tap, node), ahead, behind in zip(moved, *readings[:2], strict=True):
            rates[tap.tag][node, dof] = (ahead - behind) / (2 * nudges[node])
    return rates


def _move(ops: Any, dof: int, targets: dict[int, float]) -> None:
    """Take some nodes to new displacements in a step of no length, which the elements follow.

    Some elements look only at a step's increments, which `setNodeDisp` alone does not leave. This
    integrator copies the displacements when it is made, and its step then imposes them.
    """
    before = {node: ops.nodeDisp(node, dof + 1) for node in targets}
    for node, target in targets.items():
        ops.setNodeDisp(node, dof + 1, target, "-commit")
    ops.integrator("GimmeMCK", 1.0, 0.0, 0.0)
    for node, start in before.items():
        ops.setNodeDisp(node, dof + 1, start, "-commit")
    if ops.analyze(1, 0.0) != 0:
        raise InputError(
            "OpenSees cannot take a step from the model's state after gravity, so its hinges cannot be "
            f"found; check that the gravity analysis converges.\n{opensees_said()}".strip()
        )


def _response(ops: Any, tap: Tap) -> Floats:
    return np.array(ops.eleResponse(tap.tag, tap.deformation) + ops.eleResponse(tap.tag, tap.force))


def _colours(groups: list[list[int]]) -> dict[int, int]:
    """A number for each node, which differs between any two nodes of a group."""
    neighbours: dict[int, set[int]] = {}
    for nodes in groups:
        for node in nodes:
            neighbours.setdefault(node, set()).update(nodes)
    colours: dict[int, int] = {}
    for node, others in neighbours.items():
        taken = {colours.get(other) for other in others}
        colours[node] = next(colour for colour in count() if colour not in taken)
    return colours


def _stiffness(a: Floats, forces: Floats) -> Floats:
    """k in forces = k A. Where A does not tell its rows apart, they are springs side by side."""
    if not (np.isfinite(a).all() and np.isfinite(forces).all()):
        return np.zeros((len(a), len(a)))
    if np.linalg.matrix_rank(a, tol=1e-7 * np.abs(a).max(initial=0)) == len(a):
        return np.linalg.lstsq(a.T, forces.T, rcond=None)[0].T
    return np.diag((a * forces).sum(axis=1) / np.maximum((a * a).sum(axis=1), 1e-300))
