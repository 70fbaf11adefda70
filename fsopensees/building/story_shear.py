"""The layout that gives each story damping in proportion to its shear."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.frame import Frame
from fsopensees.building.matrices import damper_axis
from fsopensees.dynamics.modes import factorize
from fsopensees.opensees.model import AXES

_SAME_LEVEL = 1e-6  # of the whole height


def shear_layout(frame: Frame) -> Floats:
    """Each location's share of the base shear along its direction. Those of one story share equally.

    The lateral forces are the masses times their sway under a steady push, which is close to the first mode.
    """
    extracted, study, geometry = frame.extracted, frame.study, frame.extracted.geometry
    shaken = [AXES.index(direction) for direction in study.records.direction]
    along = np.abs([damper_axis(place, geometry)[shaken] for place in study.locations])
    free = np.array([place.fixed is None for place in study.locations]) & (along.max(axis=1) > 1e-6)
    tags = {tag: k for k, tag in enumerate(extracted.first_rows)}
    ends = np.array([[tags[node] for node in place.nodes] for place in study.locations])
    vertical = study.model.vertical
    heights = np.array([geometry.nodes[tag][AXES.index(vertical)] if vertical else 0.0 for tag in tags])
    sways, layout = factorize(extracted.stiffness).solve(extracted.load), np.zeros(len(ends))
    for k, axis in enumerate(shaken):
        rows = extracted.translations[np.add(list(extracted.first_rows.values()), axis)]
        # A chain of masses has no height, but each mass sways further than the one under it.
        levels = heights if np.ptp(heights) else np.abs(rows @ sways[:, axis])
        moved = abs(rows).T @ np.column_stack([levels, np.ones(len(levels))])
        level_of_force = moved[:, 0] / np.maximum(moved[:, 1], 1e-300)
        forces, tolerance = extracted.load[:, axis] * sways[:, axis], _SAME_LEVEL * np.ptp(levels)
        mine = free & (along.argmax(axis=1) == k)
        above = level_of_force >= levels[ends[mine]].mean(axis=1)[:, None] - tolerance
        shears = np.maximum(above @ forces / forces.sum(), 0)
        layout[mine] = shears / np.isclose(shears[:, None], shears, rtol=1e-9, atol=0).sum(axis=1)
    return layout
