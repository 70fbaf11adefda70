"""Running the exported file on the model."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError
from fsopensees.opensees.export.tcl import tcl_word
from fsopensees.opensees.history import tags
from fsopensees.opensees.history.job import Factors, Job, LoadCase
from fsopensees.opensees.model import Recipe
from fsopensees.opensees.replay import build

TYPICAL_VELOCITY = 0.02  # of a damper, over the peak ground acceleration, in seconds
LEAST_VELOCITY = 1e-6  # over what the peak ground acceleration adds in a step


def prepare(ops: Any, job: Job) -> None:
    """Make the model the one that was designed for."""
    wanted = [(node, axis) for *nodes, axis in job.drifts for node in nodes] + list(job.floors)
    wanted += [(node, 0) for damper in job.dampers if damper.c for node in damper.nodes]
    present = set(ops.getNodeTags())
    for node, axis in wanted:
        if node not in present or not 0 <= axis < len(ops.nodeCoord(int(node))):
            raise AnalysisError(
                f"the model has no node {node} that moves along axis {axis + 1}; design again"
            )
    ops.wipeAnalysis()
    ops.loadConst("-time", 0.0)
    for node, loose in job.conditions.loose:
        ops.fix(int(node), *[int(dof == loose) for dof in range(len(ops.nodeDisp(int(node))))])


class Export:
    """The exported file, once it has added its damping and its dampers to the model."""

    def __init__(self, ops: Any, recipe: Recipe, job: Job, factors: Factors) -> None:
        self._job, nodes = job, len(ops.getNodeTags())
        self._names: dict[str, Any] = {"__name__": "dampers", "__file__": str(Path("dampers.py").absolute())}
        with _blaming_the_export("could not be added"):
            self.elements = self._add_in_tcl(factors) if job.is_tcl else self._add_in_python(factors)
            """The element of each damper that it says it added."""
        if missing := set(self.elements.values()) - set(ops.getEleTags()):
            raise AnalysisError(f"the export names elements {sorted(missing)} but adds none; export it again")
        for damper in job.dampers:  # the tangents are for the steps, and would spoil modes and statics
            if damper.alpha != 1 and damper.name in self.elements:
                _set_tangent(ops, self.elements[damper.name], 0.0)
        if len(ops.getNodeTags()) > nodes:
            _repeat_modes(ops, recipe)

    def fail(self, factors: Factors) -> None:
        with _blaming_the_export("could not be failed"):
            if self._job.is_tcl:
                _tcl(f"failDampers {_tcl_dict(factors)}")
            else:
                self._names["fail_dampers"](dict(factors))

    def _add_in_python(self, factors: Factors) -> dict[str, int]:
        exec(compile(self._job.export, "dampers.py", "exec"), self._names)
        self._names["add_damping"]()
        return dict(self._names["add_dampers"](dict(factors), tangent=True))

    def _add_in_tcl(self, factors: Factors) -> dict[str, int]:
        _tcl(self._job.export)
        _tcl("addDamping")
        _tcl(f"set ::fsopenseesTags [addDampers {_tcl_dict(factors)} 1]")
        # Names are looked up inside Tcl, which may hand back a rare letter in another form.
        return {
            damper.name: int(_tcl(f"dict get $::fsopenseesTags {tcl_word(damper.name)}"))
            for damper in self._job.dampers
            if int(_tcl(f"dict exists $::fsopenseesTags {tcl_word(damper.name)}"))
        }


@contextmanager
def _blaming_the_export(fault: str) -> Iterator[None]:
    try:
        yield
    except (MemoryError, ImportError, OSError):
        raise  # the machine's fault, which must not be stored as the model's
    except Exception as error:  # the file may have been edited into anything
        raise AnalysisError(f"the exported dampers {fault}: {error}") from error


def _tcl(code: str) -> str:
    from fsopensees.opensees.scripts.tcl.interpreter import run_tcl  # slow to import

    return run_tcl(code)


def _tcl_dict(factors: Factors) -> str:
    return f"[dict create {' '.join(f'{tcl_word(name)} {float(factor)!r}' for name, factor in factors)}]"


def _repeat_modes(ops: Any, recipe: Recipe) -> None:
    """Modal damping ends the process at a node without mode shapes. A brace's node changes no mode."""
    last = dict(recipe.commands)
    if "eigen" in last and "modalDamping" in last:
        build(ops, [(name, last[name]) for name in ("eigen", "modalDamping")], "the model")
        ops.wipeAnalysis()


def tune_tangents(
    ops: Any, job: Job, factors: Factors, elements: dict[str, int], dt: float, peak: float
) -> None:
    """The export's tangent suits any step. One for this step and this shaking takes fewer iterations."""
    for d in job.dampers:
        c = d.c * dict(factors).get(d.name, 1.0)
        if d.alpha != 1 and d.name in elements and d.brace_stiffness and c and peak:
            _set_tangent(ops, elements[d.name], _typical_stiffness(c, d.alpha, d.brace_stiffness, dt, peak))


def add_own_tangents(ops: Any, job: Job, dt: float, peak: float) -> None:
    """Give each `ViscousDamper` of the model's own the tangent that it lacks, in a link beside it.

    Below its least velocity, `Viscous c 2` has the tangent 2 c v_least and the force c v². With a vast
    v_least that is a tangent without a force, which steers the iteration and leaves the solution alone.
    """
    vast = 1e100
    for own in job.conditions.existing:
        axis = (*own.stroke[1][: len(ops.nodeCoord(own.nodes[1]))], 0.0, 0.0)[:3]
        if not (own.stiffness and peak and own.c and any(axis)):
            continue
        tangent = _typical_stiffness(own.c, own.alpha, own.stiffness, dt, peak) * dt / 2
        material = tags.define(ops, "uniaxialMaterial", "Viscous", tangent / (2 * vast), 2.0, vast)
        across = (0.0, 1.0, 0.0) if abs(axis[1]) < math.sqrt(0.5) else (1.0, 0.0, 0.0)
        link = tags.unused(ops.getEleTags()), *ops.eleNodes(own.element)
        ops.element("twoNodeLink", *link, "-mat", material, "-dir", 1, "-orient", *axis, *across)


def _typical_stiffness(c: float, alpha: float, brace: float, dt: float, peak: float) -> float:
    """Of a dashpot and its brace, over one step."""
    secant = c * (TYPICAL_VELOCITY * peak) ** (alpha - 1)
    return float(secant * brace / (secant + brace * dt / 2))


def _set_tangent(ops: Any, element: int, stiffness: float) -> None:
    ops.setParameter("-val", stiffness, "-ele", element, "material", "1", "penalty")


def with_bounded_tangents(job: Job, case: LoadCase) -> Recipe:
    """The model, with a least velocity to suit this case in each of its own nonlinear `Viscous` materials.

    That velocity bounds the tangent, and leaves the force alone. OpenSees's default makes the tangent at rest
    so vast that the first correction passes for convergence, and the damper stays locked.
    """
    ground = job.grounds[case.ground]
    least = LEAST_VELOCITY * ground.dt * float(np.abs(case.scale * np.asarray(ground.acceleration)).max())
    rates = {own.material: least / own.length for own in job.conditions.existing if own.stiffness is None}
    commands = tuple(
        (name, (*args[:4], rates[args[1]]) if name == "uniaxialMaterial" and args[1] in rates else args)
        for name, args in job.model.commands
    )
    return replace(job.model, commands=commands)


def check_linear(job: Job, force: Floats, velocity: Floats, peak: float) -> None:
    """Stepping without iteration is right only if the export added what the design says: linear dashpots."""
    for damper, f, v in zip(job.dampers, force.T, velocity.T, strict=True):
        line = v * (f @ v) / (v @ v) if v.any() else np.zeros_like(v)
        idle = 1e-10 * damper.c * TYPICAL_VELOCITY * peak  # a damper across the shaking reads only round-off
        if abs(f - line).max(initial=0) > 1e-6 * abs(f).max(initial=0) + idle:
            raise AnalysisError(
                f'damper "{damper.name}": the export adds something other than a linear dashpot along its '
                "axis; export the design again"
            )
