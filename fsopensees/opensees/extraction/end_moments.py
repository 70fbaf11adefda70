"""The moments in the members under a sideways push, which tell a pin from a rigid connection.

A script can make a pin with a hinge node, a release, a soft spring or a tiny inertia. Only forces show all.
"""

import numpy as np

from fsopensees.arrays import Floats, Matrix
from fsopensees.opensees.extraction.raw import Raw


def end_moments(raw: Raw, stiffness: Matrix, sway: Floats) -> dict[tuple[int, int], tuple[float, ...]]:
    """`stiffness` and `sway`, which has a column for each axis, are over the rows before constraints.

    A rigid motion strains no member, so the forces at end i are K[i, j] times what end j moves beyond the
    rigid motion of i. That needs no K[i, i], in which the members at a node are mixed.
    """
    mesh, ndm = raw.mesh, raw.mesh.ndm
    full = {node for node, rows in raw.rows.items() if len(rows) == ndm * (ndm + 1) // 2 > ndm}
    full = {node for node in full if len(mesh.nodes[node]) == ndm}
    bars = [e.nodes for e in mesh.elements.values() if len(e.nodes) == 2 and full.issuperset(e.nodes)]
    pairs = [pair for i, j in bars for pair in ((i, j), (j, i))]
    if not pairs:
        return {}
    near, far = (np.array([raw.rows[pair[end]] for pair in pairs]) for end in (0, 1))
    arms = np.array([np.subtract(mesh.nodes[j], mesh.nodes[i]) for i, j in pairs])
    turn = sway[near[:, ndm:]]  # (pairs, rotations, axes)
    strain = sway[far] - sway[near]
    if ndm == 2:
        strain[:, :2] -= turn * (arms[:, ::-1] * [-1, 1])[:, :, None]
    else:
        strain[:, :3] -= np.cross(turn, arms[:, :, None], axis=1)
    rows, columns = np.broadcast_arrays(near[:, ndm:, None], far[:, None, :])
    blocks = np.asarray(stiffness[rows.ravel(), columns.ravel()]).reshape(rows.shape)
    moments = np.linalg.norm(blocks @ strain, axis=1)
    return dict(zip(pairs, map(tuple, moments.tolist()), strict=True))
