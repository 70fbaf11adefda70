"""From what OpenSees gave to the equations of motion."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fsopensees.arrays import Bools, Floats, Ints, Matrix
from fsopensees.dynamics.modes import lowest_modes
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.extraction.constraints import allowed_motions
from fsopensees.opensees.extraction.damping import base_damping, choose_damping, missed_damping
from fsopensees.opensees.extraction.equations import Equations, label_equations
from fsopensees.opensees.extraction.extracted import Extracted
from fsopensees.opensees.extraction.raw import Raw
from fsopensees.opensees.extraction.reading import read
from fsopensees.opensees.extraction.remarks import notes_on, warnings_on
from fsopensees.opensees.extraction.stability import find_slack
from fsopensees.opensees.model import Geometry, Source
from fsopensees.opensees.scripts import run_in_child, stop_if_building
from fsopensees.study.schema import Rayleigh

PERIODS = 12
# The difference between K[i, j] and K[j, i], over the root of K[i, i] K[j, j].
_CLEARLY_UNSYMMETRIC = 0.05
_SLIGHTLY_UNSYMMETRIC = 1e-6


def extract(source: Source | None, damping: Rayleigh | None) -> Extracted:
    """The model that `source` builds, or with None the live one. `damping` replaces the model's own."""
    stop_if_building()
    replace_damping = damping is not None
    if source is None:
        return _assemble(read(None, replace_damping), damping)
    try:
        return _assemble(run_in_child(source, read, replace_damping), damping)
    except InputError as error:
        if source.script is None or source.script.name in str(error):
            raise
        raise InputError(f"{source.script}: {error}") from None


def _assemble(raw: Raw, asked: Rayleigh | None) -> Extracted:
    equations = label_equations(raw.mesh, raw.rows)
    full_mass = equations.matrix(raw.mass, "mass")
    full_stiffness = equations.matrix(raw.stiffness, "stiffness")
    base = base_damping(raw, equations)
    inertia = full_mass @ equations.influence(raw.mesh.ndm)

    z, kept = allowed_motions(raw, equations)
    _check_mass(equations, z, full_mass, inertia)
    warnings = _check_symmetry(equations, z, kept, full_stiffness, "stiffness")
    slack = find_slack(equations, z, kept, full_mass, base, (full_stiffness + full_stiffness.T) / 2)
    z, kept, loose = z[:, ~slack.held], kept[~slack.held], kept[slack.held]
    mass, stiffness = _reduced(full_mass, z), _reduced(full_stiffness, z)

    modes = lowest_modes(mass, stiffness, max([PERIODS, *(asked.modes if asked else ())]))
    damping = choose_damping(
        raw, asked, equations, base, full_mass, full_stiffness, replace(modes, shapes=z @ modes.shapes)
    )
    warnings = warnings or _check_symmetry(equations, z, kept, damping.matrix, "damping")
    conditions = Conditions(
        rayleigh=damping.rayleigh,
        damping=damping.sentence,
        yielding=raw.inventory.yielding,
        geometric=raw.inventory.geometric,
        modal_damping=raw.damping.modal,
        unseen=raw.inventory.unseen + missed_damping(raw, equations, base),
        stiffness_scale=float(full_stiffness.diagonal().max()),
        ground_loads=_ground_corrections(raw, equations, inertia),
        loose=tuple(zip(equations.node[loose].tolist(), equations.dof[loose].tolist(), strict=True)),
    )
    adrift = slack.adrift & equations.translates
    return Extracted(
        geometry=_geometry(raw, inertia),
        mass=mass,
        damping=_reduced(damping.matrix, z),
        stiffness=stiffness,
        load=-(z.T @ inertia),
        total_mass=_moving_mass(equations, z, inertia),
        periods=modes.periods[:PERIODS],
        conditions=conditions,
        notes=notes_on(raw, conditions),
        warnings=warnings_on(raw, conditions) + warnings + slack.warnings + damping.warnings,
        files=raw.loaded.files if raw.loaded else (),
        translations=_translations(raw, z),
        first_rows={node: index * raw.mesh.ndm for index, node in enumerate(raw.mesh.nodes)},
        adrift=dict(zip(equations.node[adrift].tolist(), equations.dof[adrift].tolist(), strict=True)),
    )


def _reduced(matrix: Matrix, z: Matrix) -> Matrix:
    reduced = z.T @ matrix @ z
    return sparse.csr_array((reduced + reduced.T) / 2)


def _moving_mass(equations: Equations, z: Matrix, inertia: Floats) -> Floats:
    moves: Bools = abs(z).sum(axis=1) > 0
    return (equations.influence(inertia.shape[1]) * inertia)[moves].sum(axis=0)


def _check_mass(equations: Equations, z: Matrix, mass: Matrix, inertia: Floats) -> None:
    diagonal = mass.diagonal()
    if diagonal.min() < 0:
        raise InputError(
            f"the mass at {equations.place(diagonal.argmin())} is negative; if it comes from a gravity "
            "load, take that load's absolute value"
        )
    if not _moving_mass(equations, z, inertia).max() > 0:
        raise InputError(
            "the model has no mass that can move, so an earthquake would not load it; give its floors "
            "their mass with the `mass` command, before any transient analysis or pushover"
        )


def _check_symmetry(
    equations: Equations, z: Matrix, kept: Ints, matrix: Matrix, name: str
) -> tuple[str, ...]:
    skew = (z.T @ (matrix - matrix.T) @ z).tocoo()
    if not skew.nnz:
        return ()
    # Terms that cancel under the constraints leave round-off, which is no lack of symmetry.
    gross = (abs(z).T @ abs(matrix) @ abs(z)).diagonal()
    scale = np.sqrt(np.abs((z.T @ matrix @ z).diagonal()) + 1e-8 * gross)
    product = scale[skew.row] * scale[skew.col]
    shares = np.divide(np.abs(skew.data), product, out=np.zeros(skew.nnz), where=product > 0)
    place = equations.place(kept[skew.row[shares.argmax()]])
    if shares.max() > _CLEARLY_UNSYMMETRIC:
        raise InputError(
            f"the {name} is not symmetric at {place}, by {shares.max():.0%}, as with friction or "
            "non-associated plasticity; replace the elements there with elastic ones of the same stiffness"
        )
    if shares.max() > _SLIGHTLY_UNSYMMETRIC:
        return (f"The {name} is unsymmetric by {shares.max():.1e} at {place}; its symmetric part is used.",)
    return ()


def _ground_corrections(
    raw: Raw, equations: Equations, inertia: Floats
) -> dict[int, dict[int, tuple[float, ...]]]:
    corrections = {}
    for axis, applied in enumerate(raw.ground_loads):
        missing = -inertia[:, axis] - np.asarray(applied)
        size = np.abs(missing * equations.unit)
        wrong = ~equations.fixed & (size > 1e-9 * np.abs(inertia[:, axis] * equations.unit).max())
        if wrong.any():
            nodes = np.unique(equations.node[wrong]).tolist()
            loads = np.where(wrong, missing, 0.0)
            corrections[axis] = {node: tuple(loads[list(raw.rows[node])].tolist()) for node in nodes}
    return corrections


def _geometry(raw: Raw, inertia: Floats) -> Geometry:
    mesh = raw.mesh
    masses = {}
    for node in mesh.nodes:
        along = [float(inertia[raw.rows[node][axis], axis]) for axis in mesh.axes(node)]
        if any(along):
            masses[node] = (*along, *[0.0] * (mesh.ndm - len(along)))
    ties = tuple((tie.retained, tie.constrained) for tie in mesh.ties)
    return Geometry(mesh.nodes, mesh.elements, mesh.fixed, ties, masses)


def _translations(raw: Raw, z: Matrix) -> Matrix:
    mesh = raw.mesh
    pairs = [
        (index * mesh.ndm + axis, raw.rows[node][axis])
        for index, node in enumerate(mesh.nodes)
        for axis in mesh.axes(node)
    ]
    shape = len(mesh.nodes) * mesh.ndm, mesh.size
    return sparse.csr_array((np.ones(len(pairs)), tuple(np.transpose(pairs))), shape=shape) @ z
