"""Small models, and their response by textbook matrices and plain Newmark, without OpenSees."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from fsopensees.opensees import scripts
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.history import Ground, Job
from fsopensees.opensees.model import Source

RAYLEIGH = (0.6, 0.002)
DT = 0.02


def record(samples=100, axes=1):
    """It starts and ends far from zero, where OpenSees's defaults go wrong."""
    t = DT * np.arange(samples)[:, None]
    phase = np.arange(axes)
    return 2 * np.cos(9 * t + phase) + np.sin(23 * t + 1 + phase) + 0.7 * np.cos(4 * t)


def newmark(M, C, K, loads, dt=DT):
    """Displacements, velocities and accelerations, from equilibrium at rest (Chopra, table 16.2.2)."""
    u, v, a = np.zeros((3, len(loads), len(M)))
    a[0] = np.linalg.lstsq(M, loads[0], rcond=1e-12)[0]
    factors = linalg.lu_factor(K + 2 / dt * C + 4 / dt**2 * M)
    for k in range(len(loads) - 1):
        known = M @ (4 / dt**2 * u[k] + 4 / dt * v[k] + a[k]) + C @ (2 / dt * u[k] + v[k])
        u[k + 1] = linalg.lu_solve(factors, loads[k + 1] + known)
        v[k + 1] = 2 / dt * (u[k + 1] - u[k]) - v[k]
        a[k + 1] = 2 / dt * (v[k + 1] - v[k]) - a[k]
    return u, v, a


def error(found, expected):
    return abs(found - expected).max() / abs(expected).max()


def script(folder, commands, suffix=".py"):
    path = folder / f"model{suffix}"
    if suffix == ".tcl":
        lines = [" ".join(map(str, command)) for command in commands]
    else:
        lines = ["import openseespy.opensees as ops"]
        lines += [x if isinstance(x, str) else f"ops.{x[0]}(*{x[1:]!r})" for x in commands]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def job_of(path, dampers, drifts, floors, ground, **conditions):
    source = Source(path)
    conditions = Conditions(**{"rayleigh": RAYLEIGH, "stiffness_scale": 1e6} | conditions)
    export = (tcl_export if source.is_tcl else python_export)(dampers, "kN-m", rayleigh=conditions.rayleigh)
    model = scripts.record(source)
    return Job(
        source.name, model, conditions, export, source.is_tcl, tuple(dampers), drifts, floors, (ground,)
    )


def interfering(job, rule):
    """Real failed steps: the export wraps `analyze`, and asks for the impossible when `rule` holds."""
    return replace(
        job,
        conditions=replace(job.conditions, geometric=True),
        export=job.export
        + f"""
calls, analyze, test, asked = [], ops.analyze, ops.test, []
def remember(*arguments):
    asked[:] = arguments
    test(*arguments)
def obstruct(steps, dt=None):
    if dt is None:
        return analyze(steps)
    calls.append(dt)
    test(*(("NormDispIncr", -1.0, 2) if {rule} else asked))
    return analyze(steps, dt)
ops.analyze, ops.test = obstruct, remember
""",
    )


GRAVITY = [
    ("constraints", "Penalty", 1e20, 1e13),
    ("numberer", "RCM"),
    ("system", "BandGeneral"),
    ("algorithm", "Linear"),
    ("integrator", "LoadControl", 1.0),
    ("analysis", "Static"),
    ("analyze", 1),
]


def push(node, *forces):
    return [("timeSeries", "Linear", 1), ("pattern", "Plain", 1, 1), ("load", node, *forces), *GRAVITY]


class Shear:
    """Two stories that only sway, in a 2-D model."""

    M = np.diag([25.0, 25.0])
    T = np.array([[1.0, 0.0], [-1.0, 1.0]])
    K = T.T @ np.diag([9000.0, 6000.0]) @ T
    DAMPERS = (Damper("1", (0, 1), (1.0, 0.0), 300.0), Damper("2", (1, 2), (1.0, 0.0), 100.0))

    @staticmethod
    def commands(*options, transformation="Linear"):
        made = [("model", "basic", "-ndm", 2, "-ndf", 3), ("geomTransf", transformation, 1)]
        made += [("node", 0, 0.0, 0.0), ("fix", 0, 1, 1, 1)]
        for floor, k in ((1, 9000.0), (2, 6000.0)):
            column = floor, floor - 1, floor, 1e3, k * 27 / 12, 1.0, 1
            made += [
                ("node", floor, 0.0, 3.0 * floor),
                ("fix", floor, 0, 0, 1),
                ("mass", floor, 25.0, 0.0, 0.0),
            ]
            made += [("element", "elasticBeamColumn", *column, *options)]
        return made

    @classmethod
    def job(cls, folder, commands=None, dampers=DAMPERS, suffix=".py", samples=100, **conditions):
        path = script(folder, commands or cls.commands(), suffix)
        ground = Ground(DT, (0,), record(samples))
        return job_of(path, dampers, ((0, 1, 0), (1, 2, 0)), ((1, 0), (2, 0)), ground, **conditions)

    @classmethod
    def response(cls, c=(300.0, 100.0), M=M, K=K, C=None, inertia=None):
        C = RAYLEIGH[0] * M + RAYLEIGH[1] * K if C is None else C
        inertia = M.sum(axis=1) if inertia is None else inertia
        return newmark(M, C + cls.T.T @ np.diag(c) @ cls.T, K, -record() * inertia)


@dataclass(frozen=True)
class Space:
    """Two stories of four columns, in kN and m, with further supports and ties of a test's choosing.

    Node 10 f + k is corner k of floor f, and 10 f is a point inside the floor, which carries its mass.
    Node 15 stands on 11 and node 25 on 21. They are the upper column's own ends, to be tied to the floors.
    """

    ties: tuple  # commands, among equalDOF, rigidLink, rigidDiaphragm and fix

    CORNERS = ((2.7, 1.9), (0.0, 0.0), (6.1, 0.0), (6.1, 4.3), (0.0, 4.3), (0.0, 0.0))
    NODES = (1, 2, 3, 4, *range(10, 16), *range(20, 26))
    SECTION = (0.2, 3e7, 1.2e7, 4e-3, 2e-3, 3e-3)  # A, E, G, J, Iy, Iz
    DRIFTS = ((1, 11, 0), (3, 13, 0), (15, 25, 0), (13, 23, 0), (13, 23, 1))

    def at(self, node):
        return np.array([*self.CORNERS[node % 10], 3.2 * (node // 10)])

    def members(self):
        columns = [(k, 10 + k) for k in (1, 2, 3, 4)] + [(15, 25), (12, 22), (13, 23), (14, 24)]
        beams = [(f + k, f + k % 4 + 1) for f in (10, 20) for k in (1, 2, 3, 4)] + [(10, 13), (20, 23)]
        return [(*ends, 1) for ends in columns] + [(*ends, 2) for ends in beams]

    def masses(self):
        return {
            f + k: (40.0, 40.0, 0, 0, 0, 200.0) if k == 0 else (3.0, 3.0, 1.0, 0, 0, 0)
            for f in (10, 20)
            for k in (0, 2, 4)
        }

    def dampers(self, force=1.0, length=1.0):
        diagonal = self.at(12) - self.at(1)
        c = force / length
        return (
            Damper("diagonal", (1, 12), tuple(diagonal / np.linalg.norm(diagonal)), 900.0 * c),
            Damper("level", (14, 23), (1.0, 0.0, 0.0), 500.0 * c),
        )

    def job(self, folder, force=1.0, length=1.0, extra=(), **conditions):
        """`force` and `length` are the model's units in a kN and in a metre."""
        made = [("model", "basic", "-ndm", 3, "-ndf", 6)]
        made += [("geomTransf", "Linear", 1, 1.0, 0.0, 0.0), ("geomTransf", "Linear", 2, 0.0, 0.0, 1.0)]
        made += [("node", node, *(length * self.at(node)).tolist()) for node in self.NODES]
        made += [("fix", node, *[1] * 6) for node in (1, 2, 3, 4)]
        for node, mass in self.masses().items():
            made += [("mass", node, *(force * np.repeat([1 / length, length], 3) * mass).tolist())]
        units = [length**2, force / length**2, force / length**2, length**4, length**4, length**4]
        section = np.multiply(self.SECTION, units).tolist()
        for tag, (i, j, transformation) in enumerate(self.members(), start=1):
            made += [("element", "elasticBeamColumn", tag, i, j, *section, transformation)]
        path = script(folder, [*made, *self.ties, *extra])
        ground = Ground(DT, (0, 1), length * record(axes=2))
        scale = max(2e6 * force / length, 3e5 * force * length)
        return job_of(
            path,
            self.dampers(force, length),
            self.DRIFTS,
            ((20, 0),),
            ground,
            stiffness_scale=scale,
            **conditions,
        )

    def row(self, node, dof):
        return np.eye(6 * len(self.NODES))[6 * self.NODES.index(node) + dof]

    def stiffness(self):
        A, E, G, J, Iy, Iz = self.SECTION
        K = 0
        for i, j, transformation in self.members():
            L = np.linalg.norm(self.at(j) - self.at(i))
            x = (self.at(j) - self.at(i)) / L
            y = np.cross((1, 0, 0) if transformation == 1 else (0, 0, 1), x)
            z = np.cross(x, y)
            ui, ri, uj, rj = (
                np.array([self.row(n, d + k) for k in range(3)]) for n in (i, j) for d in (0, 3)
            )
            for strain, k in ((x @ (uj - ui), E * A / L), (x @ (rj - ri), G * J / L)):
                K = K + k * np.outer(strain, strain)
            for about, chord, inertia in ((z, y @ (uj - ui) / L, Iz), (y, -z @ (uj - ui) / L, Iy)):
                ends = np.array([about @ ri - chord, about @ rj - chord])
                K = K + E * inertia / L * ends.T @ [[4, 2], [2, 4]] @ ends
        return K

    def basis(self):
        """The motions that the supports and ties allow."""
        rows = [self.row(node, dof) for node in (1, 2, 3, 4) for dof in range(6)]
        for name, *words in self.ties:
            if name == "fix":
                rows += [self.row(words[0], dof) for dof in np.flatnonzero(words[1:])]
            elif name == "equalDOF":
                rows += [self.row(words[1], dof - 1) - self.row(words[0], dof - 1) for dof in words[2:]]
            else:
                _, master, *slaves = words
                dofs = (0, 1, 5) if name == "rigidDiaphragm" else range(6)
                rows += [self._rigid(master, slave)[dof] for slave in slaves for dof in dofs]
        return linalg.null_space(np.array(rows))

    def _rigid(self, master, slave):
        m, s = (np.array([self.row(node, dof) for dof in range(6)]) for node in (master, slave))
        s[:3] -= np.cross(m[3:].T, self.at(slave) - self.at(master)).T
        return s - m

    def drifts(self, modal_ratio=None, modes=0):
        Z = self.basis()
        mass = np.concatenate([self.masses().get(node, np.zeros(6)) for node in self.NODES])
        M, K = Z.T @ (mass[:, None] * Z), Z.T @ self.stiffness() @ Z
        C = RAYLEIGH[0] * M + RAYLEIGH[1] * K
        if modal_ratio:
            flexibilities, shapes = (x[..., ::-1][..., :modes] for x in linalg.eigh(M, K))
            momenta = M @ shapes / np.sqrt(flexibilities)
            C = momenta * 2 * modal_ratio / np.sqrt(flexibilities) @ momenta.T
        for damper in self.dampers():
            i, j = damper.nodes
            t = sum(part * (self.row(j, k) - self.row(i, k)) for k, part in enumerate(damper.axis)) @ Z
            C = C + damper.c * np.outer(t, t)
        along = np.array([sum(self.row(node, axis) for node in self.NODES) for axis in (0, 1)])
        u, _, _ = newmark(M, C, K, -record(axes=2) @ (along * mass) @ Z)
        return u @ Z.T @ np.array([self.row(j, k) - self.row(i, k) for i, j, k in self.DRIFTS]).T
