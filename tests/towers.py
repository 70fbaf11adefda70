"""A small 3-D frame in many ways of modelling, whose mass the tests can move by their own means."""

from dataclasses import dataclass

import numpy as np
from two_stories import script

HEIGHTS = (0.0, 4.0, 7.0)
MASSES = np.array([9.0, 14.0, 11.0, 8.0, 12.0, 7.0])  # of a floor's nodes


@dataclass(frozen=True)
class Tower:
    """Two bays by one, in kN and m. The upper floor is set back to one bay.

    `floors` says where the mass is: on a diaphragm's "master", on its "slaves", on the nodes of a "flexible"
    floor, or in the beams of a "rigid beams" or a "flexible beams" floor.
    """

    floors: str = "master"
    up: str = "z"
    damping: tuple = (("rayleigh", 0.6, 0.0, 0.002, 0.0),)
    braces: tuple = ()  # a material for a diagonal in each story
    beam_options: tuple = ()

    def plan(self, floor):
        """Coordinates along x, and across it. Node 10 * floor + 1 is at the first."""
        return np.array([(0, 0), (0, 5), (6, 0), (6, 5), (10, 0), (10, 5)][: 4 if floor == 2 else 6], float)

    def ordered(self, x, across, height):
        return (x, height, across) if self.up == "y" else (x, across, height)

    def commands(self, position="", share=0.05):
        made = [("model", "basic", "-ndm", 3, "-ndf", 6), ("geomTransf", "PDelta", 1, 1.0, 0.0, 0.0)]
        made += [("geomTransf", "Linear", 2, *self.ordered(0.0, 0.0, 1.0))]
        made += [("uniaxialMaterial", self.braces[0], 1, *self.braces[1:])] if self.braces else []
        weights = [("timeSeries", "Linear", 1), ("pattern", "Plain", 1, 1)]
        for floor, height in enumerate(HEIGHTS):
            nodes = [10 * floor + k + 1 for k in range(len(self.plan(floor)))]
            made += [
                ("node", n, *self.ordered(*p, height))
                for n, p in zip(nodes, self.plan(floor).tolist(), strict=True)
            ]
            if not floor:
                made += [("fix", node, *[1] * 6) for node in nodes]
                continue
            made += self._members(nodes) + self._masses(floor, nodes, position, share)
            weights += [("load", node, *self.ordered(0.0, 0.0, -100.0), 0.0, 0.0, 0.0) for node in nodes]
        gravity = [("constraints", "Transformation"), ("numberer", "RCM"), ("system", "BandGeneral")]
        gravity += [
            ("test", "NormDispIncr", 1e-10, 20),
            ("algorithm", "Newton"),
            ("integrator", "LoadControl", 1.0),
        ]
        gravity += [("analysis", "Static"), ("analyze", 1), ("loadConst", "-time", 0.0)]
        return [*made, *weights, *gravity, *self.damping]

    def script(self, folder, position="", suffix=".py"):
        (folder := folder / (position or "as built")).mkdir(exist_ok=True)
        return script(folder, self.commands(position), suffix)

    def _members(self, nodes):
        section = (0.2, 3e7, 1.25e7, 1e-3, 1e-3, 1e-3)
        made = [("element", "elasticBeamColumn", node, node - 10, node, *section, 1) for node in nodes]
        heavy = ("-mass", 1.6, *self.beam_options) if "beams" in self.floors else ()
        for k, (i, j) in enumerate(self._beams(len(nodes))):
            made.append(
                ("element", "elasticBeamColumn", 10 * nodes[-1] + k, nodes[i], nodes[j], *section, 2, *heavy)
            )
        if self.braces:
            made.append(
                ("element", "Truss", 1000 + nodes[0], nodes[0] - 10, nodes[2], 1.0, 1, "-doRayleigh", 1)
            )
        return made

    def _beams(self, count):
        return [(k, k + 1) for k in range(0, count, 2)] + [(k, k + 2) for k in range(count - 2)]

    def _masses(self, floor, nodes, position, share):
        """With a position, the mass is where an engineer would put it by hand, and never in the beams."""
        plan, masses = self.plan(floor), MASSES[: len(nodes)]
        if "beams" in self.floors:
            beams = np.array(self._beams(len(nodes)))
            halves = 0.8 * np.linalg.norm(plan[beams[:, 0]] - plan[beams[:, 1]], axis=1)
            masses = np.bincount(beams.ravel(), np.repeat(halves, 2))
        arms, shift = plan - masses @ plan / masses.sum(), np.zeros(2)
        if position:
            axis = int(position[1] != "x")
            shift[axis] = {"+": share, "-": -share}[position[0]] * np.ptp(plan[:, axis])
        own = masses * ("beams" not in self.floors)
        if "flexible" in self.floors:
            tilted = masses * (1 + masses.sum() * arms @ (shift / (masses @ arms**2)))
            return self._on(nodes, tilted - masses + own)
        master, whole = 10 * floor, position or self.floors == "master"
        centre = (plan - arms)[0] + shift if whole else np.array([-3.0, 1.0])
        made = [
            ("node", master, *self.ordered(*centre.tolist(), HEIGHTS[floor])),
            ("fix", master, *self.ordered(0, 0, 1), *self.ordered(1, 1, 0)),
            ("rigidDiaphragm", 1 + "xyz".index(self.up), master, *nodes),
        ]
        if not whole:
            return made + self._on(nodes, own)
        total, inertia = float(masses.sum()), float(masses @ (arms**2).sum(axis=1))
        made.append(("mass", master, *self.ordered(total, total, 0.0), *self.ordered(0.0, 0.0, inertia)))
        return made + self._on(nodes, (1 - 1e-12) * (own - masses))

    def _on(self, nodes, masses):
        return [
            ("mass", n, *self.ordered(m, m, 0.0), 0.0, 0.0, 0.0)
            for n, m in zip(nodes, masses.tolist(), strict=True)
        ]
