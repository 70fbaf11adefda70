"""Responses with gravity in them, sensors that read dampers' forces, and the energy that dampers absorb."""

from dataclasses import replace

import numpy as np
import pytest
from braced import awkward, both_ways

from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.nonlinear import NonlinearEngine
from fsopensees.dynamics.nonlinear.reference import plain_history
from fsopensees.dynamics.structure import Sensors
from fsopensees.problem import Acting, Response, each, peaks_of

C = 30 * np.array([1.0, 0.6, 0.0, 0.8, 0.5, 0.2])
RESPONSES = [
    Response("compression", 0, above=-np.inf, below=90.0),
    Response("tension", 0, above=-3.0, below=-np.inf),
    Response("moment", 1, above=-20.0, below=20.0),
    Response("shear", 1, above=5.0, below=-2.0),
    Response("story shear", 2),
]


def sensed(seed, braces):
    random, s = np.random.default_rng(seed), awkward(braces)
    motion = np.vstack([3e3 * random.standard_normal((2, 3)) @ s.drifts, [25, 0, 20] @ s.floors])
    forces = np.vstack([random.standard_normal((2, 6)), np.zeros(6)])
    return replace(s, sensors=Sensors(motion, forces, np.outer([0, 0, 1], [25, 0, 20] @ s.floor_ground)))


def engine_of(structure, shakings, alpha):
    if alpha is None:
        return LinearEngine(structure, shakings), 10 * C
    return NonlinearEngine(structure, shakings, alpha, tolerance=1e-12), C / 0.1**alpha


@pytest.mark.parametrize("braces", [1e5, np.inf])
@pytest.mark.parametrize("alpha", [None, 0.4])
def test_peaks_are_those_of_plain_steps(alpha, braces):
    structure, shakings = sensed(0, braces), [both_ways(1, 400), both_ways(2, 300, 0.01)]
    engine, c = engine_of(structure, shakings, alpha)
    responses, acting = [*RESPONSES, *each("energy", range(6))], np.array([c, c * [0, 1, 1, 0.5, 1, 1]])
    peaks = peaks_of(engine, Acting.of(acting), responses, range(2))
    read = replace(structure, drifts=structure.sensors.motion)
    for design, record in np.ndindex(2, 2):
        true = plain_history(read, np.full(6, alpha or 1.0), acting[design], shakings[record])
        axial, other = true["drift"][:2] + structure.sensors.forces[:2] @ true["force"]
        expected = [90 - axial.min(), axial.max() - 3, np.abs(other - 20).max()]
        expected += [max(np.abs(other + 5).max(), np.abs(other + 2).max())]
        expected += [np.abs([25, 0, 20] @ true["acceleration"]).max()]
        assert peaks[design, record, :5] == pytest.approx(expected, rel=1e-5)
        work = ((true["force"][:, 1:] + true["force"][:, :-1]) / 2 * np.diff(true["stroke"])).sum(axis=1)
        assert peaks[design, record, 5:] == pytest.approx(work, rel=1e-3)
        values = engine.histories(Acting.of(acting), RESPONSES, record).values[design]
        assert np.abs(values).max(axis=1) == pytest.approx(expected, rel=1e-5)


def test_the_energy_of_a_steady_cycle_is_the_closed_form():
    """π c ω s² in each cycle, where s is the stroke's amplitude."""
    omega, time = 9.0, np.arange(30_000) * 0.005
    ground = np.outer(np.sin(omega * time), [1, 0])
    engine = LinearEngine(awkward(np.inf), [replace(both_ways(0), dt=0.005, acceleration=ground)])
    stroke = np.abs(engine.histories(Acting.of(10 * C), each("stroke", [0]), 0).values[0, 0, -2000:]).max()
    energy = peaks_of(engine, Acting.of(10 * C), each("energy", [0]), [0]).item()
    assert energy == pytest.approx(np.pi * 300 * omega * stroke**2 * omega * time[-1] / (2 * np.pi), rel=0.01)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("braces", [1e5, np.inf])
@pytest.mark.parametrize("alpha", [None, 0.4])
def test_slopes_match_finite_differences(alpha, braces, seed):
    engine, c = engine_of(sensed(seed, braces), [both_ways(seed, 150)], alpha)
    histories, which = (
        engine.histories(Acting.of(np.array([2 * c, c])), RESPONSES, 0),
        np.arange(len(RESPONSES)),
    )
    samples = np.abs(histories.values[1]).argmax(axis=1)
    slopes, step = histories.slopes(np.ones_like(which), which, samples), 1e-5 * c.max()
    for k in range(6):
        values = engine.histories(Acting.of(c + step * np.outer(range(3), np.eye(6)[k])), RESPONSES, 0).values
        true = np.array([-1.5, 2, -0.5]) @ values[:, which, samples] / step
        assert (np.abs(slopes[:, k] - true) < 1e-5 * np.abs(slopes).max(axis=1)).all()
