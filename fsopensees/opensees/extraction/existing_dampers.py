"""The dampers that a model has already, and that no matrix can hold.

OpenSees gives a `ViscousDamper` no tangent, and a nonlinear `Viscous` material a vast one at rest. Both are
read from its list of the model, and left to the nonlinear engine.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from fsopensees.errors import InputError
from fsopensees.opensees.extraction.nonlinear_parts import Key, holders
from fsopensees.opensees.extraction.printed_model import ELEMENT, UNIAXIAL, Item, Listing
from fsopensees.opensees.extraction.raw import Mesh
from fsopensees.opensees.model import Command, ExistingDamper

_TRUSSES, _LINKS = ("Truss", "CorotTruss"), ("ZeroLength", "TwoNodeLink")
_PASS_RATES = ("ParallelMaterial", "MinMaxMaterial", "FatigueMaterial")
_DIRECTIONS = ("P", "Vy", "Vz", "T", "My", "Mz")
_LEAST_ALPHA, _MOST_ALPHA = 0.1, 2.0


class _Uncounted(Exception):
    """Its text says why."""


@dataclass(frozen=True)
class FoundDampers:
    dampers: tuple[ExistingDamper, ...]
    materials: frozenset[int]  # those that need no more attention
    uncounted: tuple[str, ...]  # each with its reason

    def taken_out(self, commands: tuple[Command, ...]) -> tuple[Command, ...]:
        """The commands that build the model with dashpots of no strength in their place."""
        return tuple(
            (name, ("Viscous", args[1], 0.0, 1.0))
            if name == "uniaxialMaterial" and args[1] in self.materials
            else (name, args)
            for name, args in commands
        )


def find_dampers(mesh: Mesh, listing: Listing, live: bool) -> FoundDampers:
    """A `Viscous` material that cannot be counted is refused, since its tangent would be taken for real."""
    held = holders(mesh.elements, listing)
    dampers, materials, uncounted = list[ExistingDamper](), set[int](), list[str]()
    for (group, tag), item in listing.items():
        kind, alpha = item.kind.removesuffix("Material"), item.number("Alpha")
        if group != UNIAXIAL or (group, tag) not in held:
            continue
        if not (kind == "ViscousDamper" or (kind == "Viscous" and alpha not in (1, None))):
            continue
        try:
            if live and kind == "Viscous":
                raise _Uncounted("the model is live; pass the function that builds it")
            dampers += list(_dampers(mesh, held, tag, item))
        except _Uncounted as reason:
            if kind == "Viscous":
                raise InputError(
                    f"material {tag} is Viscous with the exponent {alpha:g}, and cannot be counted: {reason}"
                ) from None
            uncounted.append(f"the ViscousDamper material {tag} ({reason})")
        materials.add(tag)
    return FoundDampers(tuple(dampers), frozenset(materials), tuple(uncounted))


def _dampers(mesh: Mesh, held: dict[Key, dict[Key, Item]], tag: int, law: Item) -> Iterator[ExistingDamper]:
    c, alpha, spring = law.number("C") or 0.0, law.number("Alpha") or 0.0, law.number("K")
    if law.number("LGap"):
        raise _Uncounted("it has a gap")
    if not _LEAST_ALPHA <= alpha <= _MOST_ALPHA:
        raise _Uncounted(f"its exponent must be from {_LEAST_ALPHA:g} to {_MOST_ALPHA:g}")
    for element, item, slot, factor in _uses(held, tag):
        if min(factor * c, factor * (spring or 0.0)) < 0:
            raise _Uncounted("its coefficient or stiffness is negative")
        nodes = mesh.elements[element].nodes
        line = [b - a for a, b in zip(*(mesh.nodes[node] for node in nodes), strict=True)]
        length, size = math.hypot(*line), len(mesh.masses[nodes[0]])
        if item.kind in _TRUSSES:  # its material gives a stress from a strain
            along = [*(part / length for part in line), *[0.0] * size][:size]
            ends, factor = ([-part for part in along], along), factor * (item.number("A") or 0.0)
        else:
            ends, length = _link_ends(item, slot, len(line), size, length), 1.0
        if factor * c and spring != 0:
            stroke = tuple(ends[0]), tuple(ends[1])
            stiffness = spring and factor * spring / length
            whole = factor * c / length**alpha
            yield ExistingDamper(element, tag, nodes, stroke, whole, alpha, stiffness, length)


def _uses(held: dict[Key, dict[Key, Item]], material: int) -> Iterator[tuple[int, Item, int, float]]:
    """Each element that holds the material: its tag, itself, which of its materials that is, and a factor."""
    for (group, tag), item in held.get((UNIAXIAL, material), {}).items():
        if item.kind not in (_TRUSSES + _LINKS if group == ELEMENT else _PASS_RATES):
            raise _Uncounted(
                f"it is inside a {item.kind}; put it straight into a zeroLength, a twoNodeLink or a truss"
            )
        listed = _numbers(item, "materials?") or [material]
        factors = _numbers(item, "factors") or [1.0] * len(listed)
        for slot in (slot for slot, part in enumerate(listed) if part == material):
            if group == ELEMENT:
                yield tag, item, slot, 1.0
            else:
                for element, holder, place, factor in _uses(held, tag):
                    yield element, holder, place, factors[slot] * factor


def _link_ends(item: Item, slot: int, ndm: int, size: int, length: float) -> tuple[list[float], list[float]]:
    """The stroke for a unit of each degree of freedom at either end, as OpenSees's two links work it out."""
    direction = _DIRECTIONS.index(re.findall(r"\w+", _listed(item, "dof"))[slot])
    direction = 5 if ndm == 2 and direction == 2 else direction
    axes = _numbers(item, "transMatrix")

    def of_node(local: int) -> list[float]:
        axis = axes[3 * (local % 3) : 3 * (local % 3) + 3]
        turns = axis[2:] if ndm == 2 else axis
        return [*(axis[:ndm] if local < 3 else [0.0] * ndm), *(turns if local >= 3 else []), *[0.0] * size][
            :size
        ]

    first, second = [-part for part in of_node(direction)], of_node(direction)
    if item.kind == "TwoNodeLink" and direction in (1, 2):  # a shear spring turns with both ends
        share, arm = _numbers(item, "sDratios")[direction - 1], length * (1 if direction == 2 else -1)
        for dof, turn in enumerate(of_node(6 - direction)):
            first[dof] += share * arm * turn
            second[dof] += (1 - share) * arm * turn
    return first, second


def _listed(item: Item, key: str) -> str:
    found = re.search(rf'"{key}": *(\[\[.*?\]\]|\[.*?\])', item.text)
    return found[1] if found else ""


def _numbers(item: Item, key: str) -> list[float]:
    return [float(number) for number in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", _listed(item, key))]
