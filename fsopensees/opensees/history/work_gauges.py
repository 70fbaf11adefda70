"""Reading the work of every force on the frame after each step, for an energy balance.

Each force is OpenSees's own, so Rayleigh damping follows whichever stiffness the model gives it. Work is
summed by the trapezoidal rule, for which average acceleration balances exactly once a step is in equilibrium.
"""

from collections.abc import Callable, Iterable
from itertools import accumulate, chain
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.opensees.history.ground import PROBE, Inertia
from fsopensees.opensees.history.job import Work
from fsopensees.opensees.model import Recipe
from fsopensees.opensees.replay import EIGENVALUES

KEPT = 200  # samples, besides the first


class WorkGauges:
    """Make it before the dampers are added, which are not the frame's. Vectors hold every node's freedoms."""

    def __init__(self, ops: Any) -> None:
        self._ops, self._nodes = ops, ops.getNodeTags()
        sizes = [len(ops.nodeDisp(node)) for node in self._nodes]
        starts = accumulate(sizes, initial=0)
        self._places = {n: range(k, k + size) for n, k, size in zip(self._nodes, starts, sizes, strict=False)}
        ends = {tag: [k for n in ops.eleNodes(tag) for k in self._places[n]] for tag in ops.getEleTags()}
        # One whose forces cannot be placed is left out, and the balance then shows what it did.
        self._tags = [tag for tag, own in ends.items() if own and len(ops.eleForce(tag) or ()) == len(own)]
        self._freedoms = np.array([k for tag in self._tags for k in ends[tag]], dtype=int)
        self._firsts = np.cumsum([0, *(len(ends[tag]) for tag in self._tags)])[:-1]

    def follow(self, recipe: Recipe, masses: list[Inertia], ground: Floats, dt: float) -> None:
        """`ground` is the acceleration (samples, axes) that acts on the `masses`. The damping must be set."""
        ops = self._ops
        self._mass, self._mass_of_elements = self._lumped(ops.setNodeAccel)
        whole, of_elements = self._lumped(ops.setNodeVel)
        self._nodal_damping = np.where(_vector(ops.nodeMass, self._nodes) > 0, whole - of_elements, 0.0)
        self._ground, self._dt, self._sample = ground, dt, -1
        self._kept = {*range(0, len(ground), -(-(len(ground) - 1) // KEPT)), len(ground) - 1}
        self._loads = np.zeros((len(masses), len(self._mass)))
        for load, mass in zip(self._loads, masses, strict=True):
            for node in set(mass) & set(self._places):
                load[self._places[node]] = np.negative(mass[node])
        self._modal = self._modal_damping(dict(recipe.commands).get("modalDamping", ()))
        self._input = self._damping = 0.0
        self._resisting, self._rows = np.zeros(len(self._freedoms)), list[tuple[Any, ...]]()

    def read(self) -> None:
        ops, self._sample = self._ops, self._sample + 1
        motion, static = _vector(ops.nodeDisp, self._nodes), _vector(ops.eleForce, self._tags)
        moving = _vector(ops.eleDynamicalForce, self._tags) - static  # damping, and the elements' inertia
        if not self._sample:
            self._at_rest = self._last = motion, static, moving
        step = motion - self._last[0]
        at_ends, modal = step[self._freedoms], self._modal @ step
        self._input += (
            self._ground[max(self._sample - 1, 0) : self._sample + 1].mean(axis=0) @ self._loads @ step
        )
        self._resisting += ((static + self._last[1]) / 2 - self._at_rest[1]) * at_ends
        self._damping += (moving + self._last[2]) @ at_ends / 2
        self._damping += (self._nodal_damping @ step**2 + modal @ modal) / self._dt
        self._last = motion, static, moving
        if self._sample in self._kept:
            squares = _vector(ops.nodeVel, self._nodes) ** 2 / 2
            strain = (static - self._at_rest[1]) * (motion - self._at_rest[0])[self._freedoms] / 2
            damping = self._damping - self._mass_of_elements @ squares
            by_element = (np.add.reduceat(part, self._firsts) for part in (self._resisting, strain))
            self._rows.append((self._sample, self._input, self._mass @ squares, damping, *by_element))

    def found(self) -> Work:
        samples, put_in, kinetic, damping, resisting, strain = map(np.array, zip(*self._rows, strict=True))
        return Work(samples, put_in, kinetic, damping, np.array(self._tags), resisting, strain)

    def _lumped(self, setter: Callable[[int, int, float], None]) -> tuple[Floats, Floats]:
        """The force on each freedom for a unit of that freedom at every node: in all, and the elements'."""
        ops, size = self._ops, sum(map(len, self._places.values()))
        found = np.zeros((2, size))
        for dof in range(max(map(len, self._places.values()))):
            moved = {node: places[dof] for node, places in self._places.items() if dof < len(places)}
            for value, sign in ((PROBE, 1), (0.0, -1)):
                for node in moved:
                    setter(node, dof + 1, value)
                ops.reactions("-dynamic")
                of_elements = np.bincount(self._freedoms, _vector(ops.eleDynamicalForce, self._tags), size)
                forces, own = (
                    np.array([_vector(ops.nodeReaction, self._nodes), of_elements]),
                    [*moved.values()],
                )
                found[:, own] += sign * forces[:, own] / PROBE
        return found[0], found[1]

    def _modal_damping(self, ratios: tuple[float, ...]) -> Floats:
        """Rows B of the damping matrix BᵀB, which OpenSees adds to the equations and to no element."""
        modes = zip(ratios if ratios[1:] else len(EIGENVALUES) * ratios, EIGENVALUES, strict=False)
        rows = [
            np.sqrt(2 * float(ratio) * np.sqrt(value))
            * self._mass
            * _vector(self._ops.nodeEigenvector, self._nodes, k)
            for k, (ratio, value) in enumerate(modes, 1)
            if value > 0
        ]
        return np.reshape(rows, (len(rows), len(self._mass)))


def _vector(ask: Callable[..., Iterable[float]], tags: list[int], *more: int) -> Floats:
    return np.fromiter(chain.from_iterable([ask(tag, *more) for tag in tags]), float)
