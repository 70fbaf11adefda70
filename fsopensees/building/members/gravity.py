"""Gravity's part in the members' forces, held to the supports' reactions and to OpenSees's histories."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fsopensees.arrays import Floats
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.extraction.end_forces import AtRest, EndForces
from fsopensees.opensees.history import Outcome
from fsopensees.problem import Response

_ROUND_OFF = 1e-10  # of the largest reaction
_UNBALANCED = 0.01  # of the load
_SOFT = 0.01  # of a force: what it may owe to the penalties that held a script's supports and ties
_MINOR = 0.1  # of the largest of its kind: a smaller force is compared as one of that size


@dataclass(frozen=True)
class Settled:
    members: dict[int, EndForces] = field(default_factory=dict)
    load: float = 0.0  # all that is applied
    doubt: str = ""  # why the members' forces cannot be trusted


def settled(rest: AtRest, extracted: Extracted) -> Settled:
    """The members' forces once the supports take the whole load.

    A script can stop short of that, with one linear step, a loose tolerance or a member taken out. One more
    step on the tangent is exact for a linear model, and near enough for another if little was left.
    """
    z, ndm, reactions = extracted.freedoms, extracted.geometry.ndm, np.zeros(extracted.freedoms.shape[0])
    for node, rows in extracted.rows.items():
        reactions[list(rows)] = rest.reactions[node]
    along = [[rows[axis] for rows in extracted.rows.values() if axis < len(rows)] for axis in range(ndm)]

    def resultant(forces: Floats) -> Floats:
        return np.array([forces[rows].sum() for rows in along])

    applied, unbalance = resultant(reactions), z.T @ reactions
    load = float(np.linalg.norm(applied))
    if not np.abs(unbalance).max() > _ROUND_OFF * np.abs(reactions).max():
        return Settled(rest.members, load)
    step, members = -(z @ spsolve(sparse.csc_matrix(extracted.stiffness), unbalance)), {}
    for tag, forces in rest.members.items():
        motion = step[[extracted.rows[node][dof] for node, dof in forces.freedoms]]
        moved = {name: q + forces.slopes[name] @ motion for name, q in forces.gravity.items()}
        members[tag] = replace(forces, gravity=moved)
    # What ties carry is not lost, so only the part of the reactions that could move the model counts.
    lost = resultant(z @ spsolve(sparse.csc_matrix(z.T @ z), unbalance))
    loaded = load > 1e-6 * np.abs(reactions[np.concatenate(along)]).max()  # and not just prestressed
    linear = not (extracted.conditions.yielding or extracted.conditions.geometric)
    if linear or not loaded or np.linalg.norm(lost) <= _UNBALANCED * load:
        return Settled(members, load)
    doubt = (
        f"after the script's gravity analysis the supports carry {np.linalg.norm(applied - lost):,.6g} of a "
        f"load of {load:,.6g}; run gravity with `algorithm Newton` and a tight `test`"
    )
    return Settled(members, load, doubt)


def gravity_error(responses: Sequence[Response], outcome: Outcome, scale: float) -> float:
    """How far the engine's gravity is from that which OpenSees read, as a share of the whole force.

    The history was at `scale` times its record, and the whole force is that of the record itself.
    """
    if not responses:
        return 0.0
    places = [response.place for response in responses]
    true, ours = outcome.gravity[places], np.array([(r.above, -r.below) for r in responses])
    differences = np.where(np.isfinite(ours), np.abs(ours - true), 0).max(axis=1)
    sizes = np.abs(true + outcome.extremes[places] / scale).max(axis=1)
    moment, floor = np.array([r.kind == "moment" for r in responses]), 1e-6 * sizes.max() or 1.0
    for kind in (moment, ~moment):
        sizes[kind] = sizes[kind].clip(max(_MINOR * sizes[kind].max(initial=0), floor))
    error = float((differences / sizes).max())
    return 0.0 if error < _SOFT else error
