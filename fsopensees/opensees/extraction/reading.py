"""Read everything from the model that is alive in this process, and leave it as it was."""

import math
from dataclasses import replace
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.extraction import probes
from fsopensees.opensees.extraction.existing_dampers import find_dampers
from fsopensees.opensees.extraction.matrices import (
    MAX_DENSE,
    check_size,
    has_sparse,
    prepare_probes,
    read_matrix,
)
from fsopensees.opensees.extraction.nonlinear_parts import Inventory, take_inventory
from fsopensees.opensees.extraction.printed_model import UNIAXIAL, Item, read_listing
from fsopensees.opensees.extraction.raw import Entries, Mesh, Raw, RawDamping, Rows, Tie
from fsopensees.opensees.model import JOINTS, Element, Recipe
from fsopensees.opensees.replay import build

# These have no dashpots and always take Rayleigh damping, so a model of them alone has C = a M + b K.
_PROPORTIONAL = {
    f"{kind}{ndm}d" for kind in ("ElasticBeam", "ForceBeamColumn", "DispBeamColumn") for ndm in (2, 3)
}


def read(recipe: Recipe | None, replace_damping: bool) -> Raw:
    """`recipe` is None for the user's live model."""
    ops = library.load()
    mesh = _read_mesh(ops)
    check_size(mesh.size, has_sparse(ops))
    if recipe:
        _check_damping_objects(recipe)
    inventory, undamped = _without_dampers(ops, mesh, recipe)
    try:
        return replace(_read_equations(ops, mesh, inventory, recipe, replace_damping), undamped=undamped)
    finally:
        ops.wipeAnalysis()  # ours has no constraints, and nobody may run it by accident


def _without_dampers(ops: Any, mesh: Mesh, recipe: Recipe | None) -> tuple[Inventory, Recipe | None]:
    """The model's parts. One that can be built again is left without the dampers that no matrix can hold."""
    listing = read_listing(ops)
    found = find_dampers(mesh, listing, live=recipe is None)
    if recipe and found.materials:
        ops.wipe()
        recipe = replace(recipe, commands=found.taken_out(recipe.commands))
        build(ops, recipe.commands, "without its dampers")
    linear = {(UNIAXIAL, tag): Item("Viscous", "") for tag in found.materials}
    inventory = take_inventory(mesh.elements, listing | linear, recipe.commands if recipe else ())
    return replace(inventory, unseen=inventory.unseen + found.uncounted, existing=found.dampers), recipe


def _check_damping_objects(recipe: Recipe) -> None:
    words = (word for _, arguments in recipe.commands for word in arguments if isinstance(word, str))
    if any(name == "damping" for name, _ in recipe.commands) and "-damp" in words:
        raise InputError(
            "the script's `damping` command adds forces that are in none of OpenSees's matrices; "
            "use `rayleigh` or `modalDamping` instead"
        )


def _read_mesh(ops: Any) -> Mesh:
    tags = ops.getNodeTags()
    if not tags or not ops.getEleTags():
        raise InputError(
            f"there are no {'elements' if tags else 'nodes'} in OpenSees; build the model first and do not "
            "wipe it, or name the script or function that builds it"
        )
    return Mesh(
        nodes={tag: tuple(ops.nodeCoord(tag)) for tag in tags},
        masses={tag: tuple(ops.nodeMass(tag)) for tag in tags},
        elements={tag: Element(ops.eleType(tag), tuple(ops.eleNodes(tag))) for tag in ops.getEleTags()},
        fixed={tag: tuple(sorted({dof - 1 for dof in ops.getFixedDOFs(tag)})) for tag in ops.getFixedNodes()},
        ties=tuple(
            Tie(retained, node, tuple(dof - 1 for dof in ops.getConstrainedDOFs(node, retained)))
            for node in ops.getConstrainedNodes()
            for retained in ops.getRetainedNodes(node)
        ),
    )


def _read_equations(
    ops: Any, mesh: Mesh, inventory: Inventory, recipe: Recipe | None, replace_damping: bool
) -> Raw:
    live = recipe is None
    # The sparse route commits a step of no length, which load patterns and materials with a memory notice.
    delicate = live and bool(
        ops.getPatterns() or inventory.suspects or inventory.unseen or inventory.existing
    )
    sparse = has_sparse(ops) and not (delicate and mesh.size <= MAX_DENSE)

    constraints = _read_constraints(ops, mesh, sparse, live)
    prepare_probes(ops)
    rows = {node: tuple(ops.nodeDOFs(node)) for node in mesh.nodes}
    heavy = probes.elements_have_mass(ops, mesh, rows)
    found = _find_damping(ops, mesh, rows)
    proportional = all(element.kind in _PROPORTIONAL for element in mesh.elements.values())
    if replace_damping and found.own:
        _check_replaceable(found, touches_live=live and not proportional)
    if found.modal:
        check_size(mesh.size, sparse=True, dense_for="modalDamping")

    stiffness = read_matrix(ops, sparse, k=1.0)
    mass = read_matrix(ops, sparse, m=1.0) if heavy else _nodal_mass(mesh, rows)
    if found.own and not replace_damping:
        # A sparse system drops the terms of modal damping that lie outside its pattern.
        found = replace(found, base=read_matrix(ops, sparse and not found.modal, c=1.0))
    elif not proportional:
        found = _rayleigh_parts(ops, sparse, found, heavy)

    prepare_probes(ops)
    ground_loads = probes.ground_loads(ops, mesh.ndm) if heavy and not live else ()
    return Raw(mesh, rows, mass, stiffness, constraints, found, ground_loads, inventory, recipe, recipe)


def _read_constraints(ops: Any, mesh: Mesh, sparse: bool, live: bool) -> Entries | None:
    joints = {tag: element for tag, element in mesh.elements.items() if element.kind in JOINTS}
    if not joints:
        # No command lists the equation constraints of 3.8, so there the matrix is always read.
        return read_matrix(ops, sparse, ties=1.0) if mesh.ties or has_sparse(ops) else None
    # Asking the Penalty handler for the forces in a joint's constraints crashes OpenSees. A dense matrix
    # needs no forces, and once it has been read the constraints can go.
    tag, joint = next(iter(joints.items()))
    if live:
        raise InputError(
            f"element {tag} is a {joint.kind}, which cannot be read without taking the model apart; "
            "pass the function that builds the model"
        )
    check_size(mesh.size, sparse=True, dense_for=joint.kind)
    constraints = read_matrix(ops, sparse=False, ties=1.0)
    ops.wipeAnalysis()
    for node in {tie.constrained for tie in mesh.ties}:
        ops.remove("mp", node)
    return constraints


def _nodal_mass(mesh: Mesh, rows: Rows) -> Entries:
    diagonal = [row for node in mesh.nodes for row in rows[node]]
    return Entries(diagonal, diagonal, [mass for node in mesh.nodes for mass in mesh.masses[node]])


def _find_damping(ops: Any, mesh: Mesh, rows: Rows) -> RawDamping:
    probe = probes.resistance(ops, rows, probes.scattered(mesh.size))
    if not all(map(math.isfinite, probe.rayleigh)):
        node = next(node for node in rows for row in rows[node] if not math.isfinite(probe.rayleigh[row]))
        raise InputError(
            f"the forces at node {node} are not numbers (NaN); look there for a member of no length, a "
            "twoNodeLink between coincident nodes without -orient, or an analysis that failed"
        )
    if any(probe.modal):
        return RawDamping(True, True, rigid=probes.resistance(ops, rows, probes.rigid(mesh, rows)))
    return RawDamping(any(probe.rayleigh))


def _check_replaceable(found: RawDamping, touches_live: bool) -> None:
    if found.modal:
        raise InputError(
            "the study's damping cannot replace the model's modalDamping, since OpenSees would add the two; "
            "remove either `damping` from the study or modalDamping from the script"
        )
    if touches_live:
        raise InputError(
            "the study's damping cannot replace the Rayleigh damping of this live model, since OpenSees "
            "cannot report the factors to put back; pass the function that builds the model, or leave "
            "out `damping`"
        )


def _rayleigh_parts(ops: Any, sparse: bool, found: RawDamping, heavy: bool) -> RawDamping:
    """Springs, links and trusses take Rayleigh damping only if told to, so OpenSees has to say what C is."""

    def at(a: float, b: float) -> Entries:
        ops.rayleigh(a, b, 0.0, 0.0)  # reaches every node and element, so it overrides regions too
        return read_matrix(ops, sparse, c=1.0)

    try:
        return replace(found, base=at(0.0, 0.0), with_a=at(1.0, 0.0) if heavy else None, with_b=at(0.0, 1.0))
    finally:
        ops.rayleigh(0.0, 0.0, 0.0, 0.0)  # a live model gets here only if it had none
