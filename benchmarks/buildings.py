"""Larger relatives of the tall frame, and a frame with mass at every node."""

import runpy
from pathlib import Path

import openseespy.opensees as ops

FRAMES = runpy.run_path(str(Path(__file__).resolve().parents[1] / "models/frames.py"))


def tower(stories: int) -> None:
    FRAMES["foundation"]()
    for floor in range(1, stories + 1):
        FRAMES["story"](floor, (1, 2, 3, 4), columns=(0.7, 0.7, 0.9, 0.9), beam=(0.4, 0.8))


def heavy() -> None:
    """Seventeen stories on seven by seven columns, without diaphragms: 4,998 unknowns."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    column, beam = (0.49, 25e6, 1e7, 0.03, 0.02, 0.02), (0.3, 25e6, 1e7, 0.01, 0.012, 0.05)
    for floor in range(18):
        for i in range(7):
            for j in range(7):
                node = 100 * floor + 10 * i + j + 1
                ops.node(node, 6.0 * i, 6.0 * j, 3.5 * floor)
                if floor == 0:
                    ops.fix(node, 1, 1, 1, 1, 1, 1)
                    continue
                ops.mass(node, *[15.0 + i] * 3, 0.0, 0.0, 0.0)
                ops.element("elasticBeamColumn", 3 * node, node - 100, node, *column, 1)
                if i:
                    ops.element("elasticBeamColumn", 3 * node + 1, node - 10, node, *beam, 2)
                if j:
                    ops.element("elasticBeamColumn", 3 * node + 2, node - 1, node, *beam, 2)
