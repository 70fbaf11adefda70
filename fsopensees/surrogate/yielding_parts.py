"""The parts of a frame that can yield: each basic force of each such element, in the frame's coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Ints, Matrix
from fsopensees.building.frame import Frame
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.basic import BasicElement, read_basic
from fsopensees.opensees.extraction.tangent_damping import tangent_damping
from fsopensees.opensees.history import BasicTraces
from fsopensees.opensees.model import Geometry
from fsopensees.opensees.replay import run_on_model

# A beam's basic forces: each one's action, the end at which it acts, and those that may act on it.
_BEAMS: dict[int, list[tuple[str, int | None, tuple[int, ...]]]] = {
    3: [("axial force", None, (1, 2)), ("moment", 0, (0,)), ("moment", 1, (0,))],
    6: [
        ("axial force", None, (1, 2, 3, 4)),
        ("moment", 0, (0, 3)),
        ("moment", 1, (0, 4)),
        ("moment", 0, (0, 1)),
        ("moment", 1, (0, 2)),
        ("torque", None, ()),
    ],
}
_VAST = 1e50  # a history ends where it comes to this, or to something that is not a number
_STABLE = 1e-9  # the least eigenvalue of a stiffness with a unit diagonal


@dataclass(frozen=True)
class Component:
    """One basic force of one element."""

    element: int
    kind: str  # OpenSees's name for the element's class
    nodes: tuple[int, ...]
    point: tuple[float, ...]  # the end at which a moment acts, or else the element's middle
    action: str  # "moment", "axial force", "torque" or "spring"
    partners: tuple[int, ...]  # the components that may act on it
    is_beam: bool


@dataclass(frozen=True, eq=False)
class YieldingParts:
    """Forces are divided, and deformations multiplied, by the root of their own stiffness.

    That gives every component a unit stiffness, and the same units as any other.
    """

    components: tuple[Component, ...]
    rows: Matrix  # k A (components, n): the forces of the elastic frame
    stiffness: Matrix  # k (components, components)
    tangent_damping: Floats  # (components,) Rayleigh's factor on the current or committed stiffness
    columns: Ints  # (components,) in a history's basic traces
    roots: Floats  # (components,) of the stiffness in the model's units
    flexibility: Matrix  # the inverse of k
    width: int  # of a history's basic traces
    left_elastic: tuple[tuple[int, str], ...]  # tag and kind of those that can yield and cannot be followed

    def loops(self, basic: BasicTraces) -> tuple[Floats, Floats]:
        """Each component's force q, and its plastic deformation p since gravity, (components, samples)."""
        if len(basic.force) == 0:
            return np.zeros((len(self.columns), 0)), np.zeros((len(self.columns), 0))
        if basic.force.shape[1] != self.width:
            raise ValueError("the history is of another model")
        q, v = basic.force[:, self.columns] / self.roots, basic.deformation[:, self.columns] * self.roots
        sound = np.logical_and.accumulate((np.abs(q) + np.abs(v) < _VAST).all(axis=1))
        q, v = q[sound].T, v[sound].T
        return q, v - v[:, :1] - self.flexibility @ (q - q[:, :1])


def read_yielding_parts(frame: Frame) -> YieldingParts:
    """Builds the model once more, in a child process."""
    extracted = frame.extracted
    if frame.source is None or extracted.recipe is None:
        raise InputError("hinges need a model that can be built again; name its function or script")
    geometry, elements = extracted.geometry, run_on_model(frame.source.name, extracted.recipe, read_basic)
    factors = tangent_damping(extracted.recipe.commands, geometry.elements, extracted.conditions.rayleigh)
    components: list[Component] = []
    rows, blocks, columns, roots, left, width = (
        [sparse.csr_array((0, extracted.load.shape[0]))],
        [],
        [],
        [],
        [],
        0,
    )
    for element in elements:
        kept, first = _followed(element), width
        width += len(element.stiffness)
        if not len(kept):
            left.append((element.tag, geometry.elements[element.tag].kind))
            continue
        k = element.stiffness[np.ix_(kept, kept)]
        root = np.sqrt(k.diagonal())
        moved = extracted.freedoms[[extracted.rows[node][dof] for node, dof in element.freedoms]]
        rows.append(sparse.csr_array(k @ element.compatibility[kept] / root[:, None]) @ moved)
        blocks.append(k / np.outer(root, root))
        columns += (first + kept).tolist()
        roots += root.tolist()
        components += _components(element, kept.tolist(), geometry, len(components))
    nothing = sparse.csr_array((0, 0))
    stacked = sparse.csr_array(sparse.vstack(rows))
    stacked.resize((len(components), frame.full.size))  # the braces' coordinates come last
    return YieldingParts(
        components=tuple(components),
        rows=stacked,
        stiffness=sparse.csr_array(sparse.block_diag([nothing, *blocks])),
        tangent_damping=np.array([factors[component.element] for component in components]),
        columns=np.array(columns, dtype=int),
        roots=np.array(roots),
        flexibility=sparse.csr_array(sparse.block_diag([nothing, *map(np.linalg.inv, blocks)])),
        width=width,
        left_elastic=tuple(left),
    )


def _followed(element: BasicElement) -> Ints:
    """The basic forces that have a stiffness. A dashpot or an open gap has none, so it is no hinge."""
    k, a = element.stiffness, element.compatibility
    kept = np.flatnonzero((k.diagonal() > 0) & a.any(axis=1))
    if not (len(kept) and np.isfinite(k).all() and np.isfinite(a).all()):
        return kept[:0]
    root = np.sqrt(k.diagonal()[kept])
    return kept if np.linalg.eigvalsh(k[np.ix_(kept, kept)] / np.outer(root, root))[0] > _STABLE else kept[:0]


def _components(
    element: BasicElement, kept: list[int], geometry: Geometry, first: int
) -> Iterator[Component]:
    shape, size = geometry.elements[element.tag], len(element.stiffness)
    points = [geometry.nodes[node] for node in shape.nodes]
    middle = tuple(sum(along) / len(points) for along in zip(*points, strict=False))
    is_beam = size in _BEAMS and ("Beam" in shape.kind or "Component" in shape.kind)
    plain = "axial force" if "Truss" in shape.kind else "spring", None, ()
    for k in kept:
        action, end, others = _BEAMS[size][k] if is_beam else plain
        partners = tuple(first + kept.index(other) for other in others if other in kept)
        point = middle if end is None else points[end]
        yield Component(element.tag, shape.kind, shape.nodes, point, action, partners, is_beam)
