"""The sensors as the engines take them: rows on the frame's coordinates."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats
from fsopensees.building.members import ends
from fsopensees.building.members.instruments import Instruments
from fsopensees.dynamics.structure import Sensors
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.extraction.end_forces import LOCAL, EndForces
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.study.schema import Study

# By the number of a member's end forces: the basic forces that make each, before division by its length.
_BASIC: dict[int, dict[int, dict[int, float]]] = {
    6: {1: {1: 1, 2: 1}, 2: {1: 1}, 5: {2: 1}},
    12: {1: {1: 1, 2: 1}, 2: {3: -1, 4: -1}, 4: {3: 1}, 5: {1: 1}, 10: {4: 1}, 11: {2: 1}},
}


def engine_sensors(
    instruments: Instruments, extracted: Extracted, moved: Extracted, study: Study, size: int
) -> Sensors:
    """On a structure of that size, with the mass of `moved`."""
    sensors, shaken = instruments.sensors(extracted, moved), [AXES.index(d) for d in study.records.direction]
    forces, ground = np.zeros((len(sensors), len(study.locations))), np.zeros((len(sensors), len(shaken)))
    terms: list[tuple[int, int, float]] = []
    for k, sensor in enumerate(sensors):
        for node, dof, slope in ends.slopes(sensor.forces, instruments.end_forces):
            terms.append((k, extracted.rows[node][dof], slope))
        for location, weight in sensor.dampers:
            forces[k, location] += weight
        for node, dof, weight in sensor.accelerations:
            terms.append((k, extracted.rows[node][dof], weight))
            ground[k] += weight * np.equal(shaken, dof)
    row, column, value = np.reshape(terms, (-1, 3)).T
    shape = len(sensors), extracted.freedoms.shape[0]
    motion = sparse.csr_array((value, (row.astype(int), column.astype(int))), shape) @ extracted.freedoms
    motion.resize((len(sensors), size))  # the braces' coordinates come last
    return Sensors(motion, forces, ground)


def plastic_shares(instruments: Instruments, geometry: Geometry, basic: Sequence[tuple[int, int]]) -> Floats:
    """(sensors, basic): how each sensor follows the basic forces, given by their element and number."""
    columns = {force: k for k, force in enumerate(basic)}
    shares = np.zeros((len(instruments.member_sensors) + len(instruments.stories), len(basic)))
    for k, sensor in enumerate(instruments.member_sensors):
        for tag, name, index, weight in sensor.forces:
            for number, part in _basic(tag, name, index, instruments.end_forces[tag], geometry).items():
                if (tag, number) in columns:
                    shares[k, columns[tag, number]] += weight * part
    return shares


def _basic(tag: int, name: str, index: int, forces: EndForces, geometry: Geometry) -> dict[int, float]:
    """The basic forces in one end force. Of a nodal force, only the axial part is known."""
    element, size = geometry.elements[tag], len(forces.gravity[name])
    if name != LOCAL:
        axis, far = ends.member_axis(tag, geometry), ends.first_places(tag, forces, geometry)[1]
        dof, sign = (index, -1) if index < far else (index - far, 1)
        return {0: sign * float(axis[dof])} if dof < len(axis) else {}
    if index == size // 2:
        return {0: 1.0}
    if "Beam" not in element.kind and "Component" not in element.kind:
        return {}
    parts, length = _BASIC[size][index], math.dist(*(geometry.nodes[node] for node in element.nodes))
    return {number: sign / (length if len(parts) > 1 else 1) for number, sign in parts.items()}
