"""From what OpenSees gave to the equations of motion."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.dynamics.modes import factorize, lowest_modes
from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.extraction.against_forces import Checked, Stated, check
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.extraction.constraints import allowed_motions
from fsopensees.opensees.extraction.damping import base_damping, choose_damping
from fsopensees.opensees.extraction.end_moments import end_moments
from fsopensees.opensees.extraction.equations import (
    check_mass,
    ground_load_is_wrong,
    label_equations,
    moving_mass,
)
from fsopensees.opensees.extraction.extracted import Extracted
from fsopensees.opensees.extraction.own_periods import period_warnings
from fsopensees.opensees.extraction.precision import NOTICEABLE, check_symmetry, round_off
from fsopensees.opensees.extraction.raw import Raw
from fsopensees.opensees.extraction.reading import read
from fsopensees.opensees.extraction.remarks import check_gravity, notes_on, warnings_on
from fsopensees.opensees.extraction.stability import find_slack
from fsopensees.opensees.model import AskedDamping, Geometry, Recipe, Source
from fsopensees.opensees.process.running import stop_if_building
from fsopensees.opensees.replay import run_on_model
from fsopensees.opensees.scripts import run_in_child
from fsopensees.study.schema import Rayleigh

PERIODS = 12
# Over the stiffness against sway, of which a penalty sized by a rigid member would leave no digits.
_MOST_SCALE = 1e7
_TIMEOUTS_TO_CHECK = 5  # some materials never return from a large strain


def extract(source: Source | None, damping: Rayleigh | None) -> Extracted:
    """The model that `source` builds, or with None the live one. `damping` replaces the model's own."""
    stop_if_building()
    replace_damping = damping is not None
    if source is None:
        with library.LIVE_MODEL:
            return _assemble(read(None, replace_damping), damping, "the live model")
    try:
        raw = run_in_child(source, read, replace_damping)
        model = _assemble(raw, damping, source.name, _TIMEOUTS_TO_CHECK * source.timeout)
    except InputError as error:
        if source.script is None or source.script.name in str(error):
            raise
        raise InputError(f"{source.script}: {error}") from None
    return replace(model, warnings=(*period_warnings(source, raw.mesh, model), *model.warnings))


def extract_again(name: str, recipe: Recipe) -> Extracted:
    """The model that these commands build, with just the damping that they give it."""
    raw = run_on_model(name, replace(recipe, damping=AskedDamping()), read, False)
    return _assemble(raw, None if raw.damping.own else Rayleigh(ratio=0, modes=(1, 1)), name)


def _assemble(
    raw: Raw, asked: Rayleigh | None, name: str, timeout: float | None = None, checked: Checked | None = None
) -> Extracted:
    """Once `checked` has found terms that M or C lacks, it starts again with them."""
    lacking = checked.lacking if checked else {}
    equations = label_equations(raw.mesh, raw.rows)
    stated_mass = equations.matrix(raw.mass, "mass")
    full_mass = stated_mass + lacking["acceleration"] if "acceleration" in lacking else stated_mass
    full_stiffness = equations.matrix(raw.stiffness, "stiffness")
    base = base_damping(raw, equations)
    inertia = full_mass @ equations.influence(raw.mesh.ndm)

    z, kept = allowed_motions(raw, equations)
    check_mass(equations, z, full_mass, inertia)
    warnings = check_symmetry(equations, z, kept, full_stiffness, "stiffness")
    strokes = _existing_strokes(raw)
    dashpots = base + strokes.T @ sparse.diags_array([d.c for d in raw.inventory.existing]) @ strokes
    slack = find_slack(equations, z, kept, full_mass, dashpots, (full_stiffness + full_stiffness.T) / 2)
    z, kept, loose = z[:, ~slack.held], kept[~slack.held], kept[slack.held]
    mass, stiffness = _reduced(full_mass, z), _reduced(full_stiffness, z)

    modes = lowest_modes(mass, stiffness, max([PERIODS, *(asked.modes if asked else ())]))
    modes = replace(modes, shapes=z @ modes.shapes)
    parts = equations, base, stated_mass, full_stiffness, modes
    damping = choose_damping(raw, asked, *parts, lacking.get("velocity"))
    rounding = round_off(full_stiffness, modes)
    if checked is None:
        # The live model is never given the study's damping, and so is tried with its dashpots alone.
        tried = base if raw.recipe is None and not raw.damping.own else damping.matrix
        matrices = full_mass, tried, full_stiffness
        checked = check(Stated(raw, equations, *matrices, damping.rayleigh, modes, rounding), name, timeout)
        if checked.lacking:
            return _assemble(raw, asked, name, timeout, checked)
    warnings = warnings or check_symmetry(equations, z, kept, damping.matrix, "damping")
    total_mass = moving_mass(equations, z, inertia)
    swaying = modes.omega[0] ** 2 * total_mass.max()
    conditions = Conditions(
        rayleigh=damping.rayleigh,
        damping=damping.sentence,
        yielding=raw.inventory.named(checked.nonlinear, raw.mesh.elements),
        geometric=raw.inventory.geometric,
        modal_damping=raw.damping.modal,
        existing=raw.inventory.existing,
        unseen=raw.inventory.unseen + checked.unseen,
        misstated=checked.misstated,
        stiffness_scale=float(min(full_stiffness.diagonal().max(), _MOST_SCALE * swaying)),
        loose=tuple(zip(equations.node[loose].tolist(), equations.dof[loose].tolist(), strict=True)),
    )
    check_gravity(raw, conditions)
    adrift = slack.adrift & equations.translates
    load = -(z.T @ inertia)
    sway = z @ factorize(stiffness).solve(load)
    warnings += slack.warnings if rounding > NOTICEABLE else ()
    moments = end_moments(raw, full_stiffness, sway)
    remarks = warnings_on(raw, conditions, ground_load_is_wrong(raw, equations, inertia))
    return Extracted(
        geometry=_geometry(raw, inertia, np.where(adrift[:, None], np.nan, sway), moments),
        mass=mass,
        damping=_reduced(damping.matrix, z),
        stiffness=stiffness,
        existing_strokes=strokes @ z,
        load=load,
        total_mass=total_mass,
        periods=modes.periods[:PERIODS],
        round_off=rounding,
        conditions=conditions,
        notes=notes_on(raw, conditions) + checked.notes,
        warnings=remarks + checked.warnings + warnings + damping.warnings,
        recipe=raw.recipe
        and replace(raw.recipe, yielding=tuple(sorted(checked.nonlinear)), truthful=not lacking),
        translations=_translations(raw, z),
        first_rows={node: index * raw.mesh.ndm for index, node in enumerate(raw.mesh.nodes)},
        freedoms=z,
        rows=raw.rows,
    )


def _existing_strokes(raw: Raw) -> Matrix:
    strokes = sparse.lil_array((len(raw.inventory.existing), raw.mesh.size))
    for k, damper in enumerate(raw.inventory.existing):
        for node, parts in zip(damper.nodes, damper.stroke, strict=True):
            strokes[[k], list(raw.rows[node])] = parts
    return strokes.tocsr()


def _reduced(matrix: Matrix, z: Matrix) -> Matrix:
    reduced = z.T @ matrix @ z
    return sparse.csr_array((reduced + reduced.T) / 2)


def _geometry(
    raw: Raw, inertia: Floats, sway: Floats, moments: dict[tuple[int, int], tuple[float, ...]]
) -> Geometry:
    mesh = raw.mesh

    def by_node(values: Floats) -> dict[int, tuple[float, ...]]:
        """Of the column for each axis, the term along that same axis."""
        return {
            node: tuple(float(values[rows[a], a]) if a in mesh.axes(node) else 0.0 for a in range(mesh.ndm))
            for node, rows in raw.rows.items()
        }

    masses = {node: along for node, along in by_node(inertia).items() if any(along)}
    ties = tuple((tie.retained, tie.constrained) for tie in mesh.ties)
    return Geometry(mesh.nodes, mesh.elements, mesh.fixed, ties, masses, moments, by_node(sway))


def _translations(raw: Raw, z: Matrix) -> Matrix:
    mesh = raw.mesh
    pairs = [
        (index * mesh.ndm + axis, raw.rows[node][axis])
        for index, node in enumerate(mesh.nodes)
        for axis in mesh.axes(node)
    ]
    shape = len(mesh.nodes) * mesh.ndm, mesh.size
    return sparse.csr_array((np.ones(len(pairs)), tuple(np.transpose(pairs))), shape=shape) @ z
