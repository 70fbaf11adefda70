"""The elements that can yield, seen through their basic forces q and basic deformations v = A u.

Those are an element's forces and deformations without its rigid motions: for a beam in a plane, the axial
force and the two end moments. Reading them needs no list of elements or materials. This runs in the child.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees import library
from fsopensees.opensees.extraction.nonlinear_parts import yielding_elements
from fsopensees.opensees.extraction.nudges import rates
from fsopensees.opensees.extraction.printed_model import read_listing
from fsopensees.opensees.model import JOINTS, Element, Recipe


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


def taps(ops: Any, recipe: Recipe) -> list[Tap]:
    """One for each element that is not known to be linear, in the order of their tags."""
    elements = {tag: Element(ops.eleType(tag), ()) for tag in ops.getEleTags()}
    found = []
    for tag in recipe.yielding or sorted(yielding_elements(elements, read_listing(ops), recipe.commands)):
        names = (
            ("force", "deformation") if elements[tag].kind in JOINTS else ("basicForce", "basicDeformation")
        )
        sizes = {len(ops.eleResponse(tag, name) or ()) for name in names}
        found.append(Tap(tag, *names, sizes.pop() if len(sizes) == 1 else 0))
    return found


def read_basic(recipe: Recipe) -> list[BasicElement]:
    """A and k of each element that can yield. The model is spoilt afterwards."""
    ops = library.load()
    tapped = taps(ops, recipe)
    stated = {tap.tag: ops.eleResponse(tap.tag, "basicStiffness") or () for tap in tapped if tap.size}
    slopes = rates(ops, {tap.tag: (tap.deformation, tap.force) for tap in tapped if tap.size})
    elements = []
    for tap in tapped:
        by_freedom = slopes.get(tap.tag, {})
        both = np.array(list(by_freedom.values())).reshape(len(by_freedom), 2 * tap.size)
        a, forces = both[:, : tap.size].T, both[:, tap.size :].T
        if len(stated.get(tap.tag, ())) == tap.size**2:
            k = np.reshape(stated.get(tap.tag, ()), (tap.size, tap.size))
        else:
            k = _stiffness(a, forces)
        elements.append(BasicElement(tap.tag, tuple(by_freedom), a, (k + k.T) / 2))
    return elements


def _stiffness(a: Floats, forces: Floats) -> Floats:
    """k in forces = k A. Where A does not tell its rows apart, they are springs side by side."""
    if not (np.isfinite(a).all() and np.isfinite(forces).all()):
        return np.zeros((len(a), len(a)))
    if np.linalg.matrix_rank(a, tol=1e-7 * np.abs(a).max(initial=0)) == len(a):
        return np.linalg.lstsq(a.T, forces.T, rcond=None)[0].T
    return np.diag((a * forces).sum(axis=1) / np.maximum((a * a).sum(axis=1), 1e-300))
