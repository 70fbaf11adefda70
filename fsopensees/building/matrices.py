"""The engine's structure, from the extracted model and the study's drifts, dampers and floors."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.dynamics.modes import factorize
from fsopensees.dynamics.structure import Dashpots, Structure
from fsopensees.errors import InputError
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Drift, Floor, Location, Study

_ROCKING = 0.02  # the share of a damper's stroke that may be rocking without a warning


def axis_index(entry: Drift | Floor) -> int:
    return AXES.index(entry.direction or "")


def damper_axis(location: Location, geometry: Geometry) -> Floats:
    """The unit vector along which a damper acts."""
    if location.direction:
        return np.eye(geometry.ndm)[AXES.index(location.direction)]
    line = np.subtract(geometry.nodes[location.nodes[1]], geometry.nodes[location.nodes[0]])
    return line / np.linalg.norm(line)


def assemble(extracted: Extracted, study: Study) -> Structure:
    """Each flexible brace adds one massless coordinate: its stretch, which its dashpot loses as stroke."""
    unit, n = np.eye(extracted.geometry.ndm), extracted.stiffness.shape[0]
    shaken = [AXES.index(direction) for direction in study.records.direction]
    for direction, axis in zip(study.records.direction, shaken, strict=True):
        if not extracted.load[:, axis].any():
            raise InputError(
                f"records.direction: no mass of the model can move along {direction}; "
                "add it, or shake along another axis"
            )
    dampers = _stacked(
        (_across(extracted, "damper", p, damper_axis(p, extracted.geometry)) for p in study.locations), n
    )
    drifts = _stacked((_across(extracted, "drift", d, unit[axis_index(d)]) for d in study.drift_list), n)
    floors = _stacked(
        (extracted.motion(f.node, unit[axis_index(f)])[[axis_index(f)]] for f in study.floors), n
    )

    count, own = len(study.locations), extracted.conditions.existing
    braces = np.array([p.brace_stiffness or 0.0 for p in study.locations] + [d.stiffness or 0.0 for d in own])
    braced = np.flatnonzero(braces).tolist()
    springs, stretch = np.diag(braces[braced]), np.eye(len(braces))[:, braced]

    def widened(rows: Matrix, more: Floats | None = None) -> Matrix:
        return sparse.hstack([rows, np.zeros((rows.shape[0], len(braced))) if more is None else more], "csr")

    def grown(matrix: Matrix, corner: Floats) -> Matrix:
        return sparse.csr_array(sparse.block_diag([matrix, corner]) if braced else matrix)

    strokes = widened(extracted.existing_strokes, -stretch[count:])
    return Structure(
        mass=grown(extracted.mass, 0 * springs),
        damping=grown(extracted.damping, 0 * springs),
        stiffness=grown(extracted.stiffness, springs),
        load=np.pad(extracted.load[:, shaken], ((0, len(braced)), (0, 0))),
        dampers=widened(dampers, -stretch[:count]),
        drifts=widened(drifts),
        floors=widened(floors),
        floor_ground=unit[[axis_index(floor) for floor in study.floors]][:, shaken],
        existing=Dashpots(strokes, *np.transpose([(d.c, d.alpha) for d in own])) if own else None,
    )


def rocking(extracted: Extracted, study: Study) -> list[str]:
    """A damper along an axis takes the rocking of its bay for stroke, which a real one on braces does not."""
    geometry, vertical = extracted.geometry, study.model.vertical
    places = [place for place in study.locations if place.direction in study.records.direction]
    if vertical is None or not places:
        return []
    tags, up = list(geometry.nodes), AXES.index(vertical)
    points = np.array([geometry.nodes[tag] for tag in tags])
    swayed = extracted.translations @ factorize(extracted.stiffness).solve(extracted.load)
    moved = swayed[np.add.outer([extracted.first_rows[tag] for tag in tags], np.arange(geometry.ndm))]
    shares = {}
    for place in places:
        along, ends = AXES.index(place.direction or ""), [tags.index(node) for node in place.nodes]
        slope = _bay_slope(points, moved[:, up, along], sorted(ends, key=lambda k: points[k, up]), along, up)
        stroke, height = np.ptp(moved[ends, along, along]), np.ptp(points[ends, up])
        shares[place.name] = slope * height / stroke if stroke else 0.0
    worst = max(shares, key=shares.__getitem__)
    if shares[worst] <= _ROCKING:
        return []
    return [
        f"dampers along an axis sit between columns that stretch: rocking of the bay is about "
        f"{shares[worst]:.0%} "
        f'of the stroke of "{worst}". Real dampers on braces lose that share, so drifts would be larger than '
        "computed; leave out their direction to make them diagonals, or model the braces"
    ]


def _bay_slope(points: Floats, rise: Floats, ends: Sequence[int], along: int, up: int) -> float:
    """The steepest tilt between neighbouring columns, at the top of a damper's frame."""
    grid = np.round(points / (1e-4 * np.ptp(points, axis=0).max() or 1.0))
    frame = np.delete(grid == grid[ends[1]], [along, up], axis=1).all(axis=1)
    below, above = (frame & (grid[:, up] == grid[end, up]) for end in ends)
    columns = np.flatnonzero(above & np.isin(grid[:, along], grid[below, along]))
    columns = columns[np.unique(grid[columns, along], return_index=True)[1]]
    return float(np.abs(np.diff(rise[columns]) / np.diff(points[columns, along])).max(initial=0))


def _across(extracted: Extracted, kind: str, entry: Drift | Location, axis: Floats) -> Matrix:
    first, second = (extracted.motion(node, axis) for node in entry.nodes)
    row = sparse.csr_array(axis[None]) @ (second - first)
    if abs(row).max() <= 1e-10 * max(abs(first).max(), abs(second).max()):
        raise InputError(
            f'{kind} "{entry.name}": nodes {entry.nodes[0]} and {entry.nodes[1]} are fixed or tied '
            "together in its direction, so it never moves; choose nodes on different floors"
        )
    return row


def _stacked(rows: Iterable[Matrix], columns: int) -> Matrix:
    return sparse.csr_array(sparse.vstack([sparse.csr_array((0, columns)), *rows]))
