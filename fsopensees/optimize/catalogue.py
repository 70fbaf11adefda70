"""Designs from a maker's list: a mixed-integer programme on planes that are added until it is right."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.optimize.descent import AIM
from fsopensees.optimize.planes import Planes
from fsopensees.optimize.working_set import Candidate, WorkingSet

_MOST_ROUNDS = 80
_PENALTY = 400.0


def choose(
    working: WorkingSet, continuous: Candidate, devices: Floats, catalogue: Floats, count: int | None
) -> Candidate:
    """The cheapest design found with devices of at most `count` of the listed sizes, checked in every case."""
    problem, planes = working.problem, Planes(len(devices))
    planes.add(working.analyse(continuous.c))
    planes.passed(continuous.c)
    coefficients = devices[:, None] * catalogue * (problem.lower < problem.upper)[:, None]
    location, size = np.nonzero((coefficients > 0) & (coefficients <= problem.upper[:, None] * (1 + 1e-12)))
    spread = np.zeros((len(devices), len(size)))
    spread[location, np.arange(len(size))] = coefficients[location, size]
    rules, bounds = _rules(location, size, len(catalogue), count)
    tried: list[Candidate] = []
    for attempt in range(_MOST_ROUNDS):
        # Should the planes not close in, a growing margin forces a design that passes.
        margin = 0.002 * max(0, attempt - _MOST_ROUNDS // 2)
        c = _cheapest(
            working, planes, spread, rules, bounds, AIM - margin, max(continuous.cost, catalogue.min())
        )
        if any(np.array_equal(c, earlier.c) for earlier in tried):
            break
        ratio = working.examine(c)
        tried.append(Candidate(c, c, float(problem.cost @ c), ratio))
        if ratio <= 1:
            return tried[-1]
        planes.add(working.analyse(c))
    nearest = min(tried, key=lambda candidate: candidate.ratio)
    return Candidate(nearest.c, nearest.c, nearest.cost, working.check(nearest.c, every_suite=True).worst)


def _rules(location: Floats, size: Floats, sizes: int, count: int | None) -> tuple[Floats, Floats]:
    """Over the choices and then the sizes in use: one choice a location, and at most `count` sizes."""
    places = np.unique(location)[:, None] == location
    rules, bounds = [np.hstack([places, np.zeros((len(places), sizes))])], [np.ones(len(places))]
    if count is not None:
        rules += [np.hstack([np.eye(len(size)), -1.0 * (size[:, None] == np.arange(sizes))])]
        rules += [np.append(np.zeros(len(size)), np.ones(sizes))[None]]
        bounds += [np.zeros(len(size)), np.array([count])]
    return np.vstack(rules), np.concatenate(bounds)


def _cheapest(
    working: WorkingSet,
    planes: Planes,
    spread: Floats,
    rules: Floats,
    bounds: Floats,
    aim: float,
    unit: float,
) -> Floats:
    """The variables are the choices, the sizes in use, and a slack that keeps the programme feasible."""
    problem, choices = working.problem, rules.shape[1]
    spread = np.pad(spread, ((0, 0), (0, choices - spread.shape[1])))
    cuts = planes.cuts.moved(problem.lower)
    rows = np.block(
        [[cuts.slopes @ spread, -np.ones((len(cuts.values), 1))], [rules, np.zeros((len(rules), 1))]]
    )
    vertex = working.solver.minimise(
        np.append(problem.cost @ spread / unit, _PENALTY),
        rows,
        np.append(aim - cuts.values, bounds),
        np.zeros(choices + 1),
        np.append(np.ones(choices), np.inf),
        whole=np.arange(choices + 1) < choices,
    )
    return problem.lower + spread @ np.round(vertex.x[:-1])
