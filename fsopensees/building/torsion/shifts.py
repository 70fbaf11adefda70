"""How one floor's centre of mass is moved: whole where the floor is rigid, and otherwise by a tilt.

Mass that cannot be taken off its node stays, and the rest moves further to make up for it. That is the
consistent mass of elements, and on a rigid floor any mass on nodes that are not tied to it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.torsion.floors import Deck, free_mass, plan_axes, plan_mass
from fsopensees.errors import InputError
from fsopensees.layout.decks import TOKEN
from fsopensees.opensees.extraction.node_masses import NodeMass
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.opensees.moved_mass import Carrier, Move

_KEPT = 1e-10  # of the mass that elements lump on a node, so that round-off leaves no total below zero
_INERTIA = 1e-3  # the share by which a rigid floor's inertia may be off


@dataclass(frozen=True)
class Shifter:
    geometry: Geometry
    masses: Mapping[int, NodeMass]
    up: int

    def is_rigid(self, deck: Deck) -> bool:
        tied = [node for part in deck.rigid for node in part.nodes]
        return 2 * plan_mass(self.geometry, tied, self.up) > plan_mass(self.geometry, deck.nodes, self.up)

    def move(self, deck: Deck, axis: int, share: float) -> Move:
        """By `share` of its width along `axis`, which is negative for the other side."""
        if not deck.widths[axis]:
            raise InputError(
                f"{deck.name} has no width along {AXES[axis]}; model the floor's plan, or leave the key out"
            )
        return (self._whole if self.is_rigid(deck) else self._tilted)(deck, axis, share * deck.widths[axis])

    def _tilted(self, deck: Deck, axis: int, shift: float) -> Move:
        at, added = self._points(deck.nodes)[:, axis], dict[tuple[int, int], float]()
        for along in self._massive(deck):
            total, movable = (
                free_mass(self.geometry, deck.nodes, along).sum(),
                self._movable(deck.nodes, along),
            )
            arms = at - _centre(at, movable)
            # The shift at which the first node is left without mass.
            edge = max(np.max(-np.sign(shift) * arms[movable > TOKEN * movable.max()], initial=0), 1e-300)
            most = movable @ arms**2 / (total * edge) if edge > TOKEN * deck.widths[axis] else 0.0
            if not movable.any():
                raise InputError(
                    f"{deck.name} has all its mass in elements that do not lump it, so it cannot be tilted. "
                    "Give that mass to the floor's nodes with the `mass` command"
                )
            if abs(shift) > most * (1 + 1e-9):
                raise InputError(
                    f"{deck.name} is not rigid, and the masses of its nodes can be tilted along "
                    f"{AXES[axis]} by at most {most / deck.widths[axis]:.3g} of its width before one is "
                    "negative. Spread the floor's mass over its nodes with the `mass` command, or tie them "
                    "with rigidDiaphragm"
                )
            gains = movable * np.maximum(shift * total * arms / (movable @ arms**2), -1)
            added |= {(node, along): gain for node, gain in zip(deck.nodes, gains, strict=True) if gain}
        return Move(added)

    def _whole(self, deck: Deck, axis: int, shift: float) -> Move:
        """The mass along `across` is what a shift along `axis` gives a new lever arm."""
        across, turn = 3 - self.up - axis, 3 + self.up
        if across not in self._massive(deck):
            return Move({})
        groups = defaultdict(list)
        for part in deck.rigid:
            for node in part.nodes:
                groups[part.master, self.masses[node].factor].append(node)
        tied = [node for nodes in groups.values() for node in nodes]
        total, movable = free_mass(self.geometry, deck.nodes, across), self._movable(tied, across)
        at = self._points(deck.nodes)[:, axis]
        further = shift * total.sum() / max(movable.sum(), TOKEN * total.sum())
        centres = _centre(at, total), _centre(self._points(tied)[:, axis], movable)
        # What the carriers' inertia must gain, for the whole floor to keep its own about its centre.
        gain = total.sum() * shift * (2 * (centres[0] - centres[1]) + shift - further)
        carriers = [
            self._carrier(*key, nodes, axis, further, gain / max(movable.sum(), 1e-300))
            for key, nodes in groups.items()
        ]
        short = -sum(min(carrier.masses[turn], 0.0) for carrier in carriers)
        if not movable.any() or short > _INERTIA * total.sum() * deck.widths[axis] ** 2 / 12:
            raise InputError(
                f"{deck.name} has too much of its mass in elements, or on nodes outside its diaphragm, to "
                "move as a rigid floor. Give its mass to the diaphragm's nodes with the `mass` command"
            )
        added = {
            (node, dof): -mass
            for dof in (*plan_axes(self.up), turn)
            for node, mass in zip(tied, self._movable(tied, dof), strict=True)
            if mass
        }
        kept = [Carrier(c.master, c.point, tuple(np.maximum(c.masses, 0)), c.factor) for c in carriers]
        return Move(added, tuple(carrier for carrier in kept if any(carrier.masses)))

    def _carrier(
        self, master: int, factor: float, nodes: Sequence[int], axis: int, shift: float, gain: float
    ) -> Carrier:
        """All that the nodes give up, as one body. Its inertia has `gain` more for each unit of mass."""
        points, point, masses = self._points(nodes), np.array(self.geometry.nodes[master]), np.zeros(6)
        masses[3 + self.up] = self._movable(nodes, 3 + self.up).sum()
        for along in plan_axes(self.up):
            arm, movable = 3 - self.up - along, self._movable(nodes, along)
            point[arm], masses[along] = _centre(points[:, arm], movable), movable.sum()
            masses[3 + self.up] += movable @ (points[:, arm] - point[arm]) ** 2
        point[axis] += shift
        masses[3 + self.up] += gain * masses[3 - self.up - axis]
        return Carrier(master, tuple(point), tuple(masses), factor)

    def _massive(self, deck: Deck) -> list[int]:
        """The horizontal axes along which the floor has more than a token mass."""
        least = TOKEN * plan_mass(self.geometry, deck.nodes, self.up)
        return [a for a in plan_axes(self.up) if free_mass(self.geometry, deck.nodes, a).sum() > least]

    def _movable(self, nodes: Sequence[int], dof: int) -> Floats:
        if dof >= 3:  # a turn may be free of the floor's at any node but a master
            masters = {master for master, _ in self.geometry.ties} - {
                slave for _, slave in self.geometry.ties
            }
            return np.array([sum(self.masses[n].own[dof : dof + 1]) if n in masters else 0.0 for n in nodes])
        own, lumped = np.transpose([(self.masses[n].own[dof], self.masses[n].lumped[dof]) for n in nodes])
        return np.where(free_mass(self.geometry, nodes, dof) > 0, lumped - _KEPT * (lumped - own), 0.0)

    def _points(self, nodes: Sequence[int]) -> Floats:
        return np.array([self.geometry.nodes[node] for node in nodes])


def _centre(at: Floats, masses: Floats) -> float:
    return float(np.average(at, weights=masses if masses.any() else None))
