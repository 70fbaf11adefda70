"""Records that end too soon: the building sways on, and peaks after the analysis has stopped."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.problem import Acting, Analyser, Demand
from fsopensees.surrogate.surrogate import Surrogate

_OF_INTEREST = 0.5  # a lower ratio is no cause for a warning
_HIGHER = 1.001
# Of the design. With a record's worst scenario, they span the damping that scenarios leave.
_SHARES = (0.0, 0.25)
_ALLOWANCE = 2.0  # on the free vibration of those three, for any scenario's


def late_peaks(surrogate: Surrogate, engine: Demand) -> Iterator[str]:
    """Each record is followed by zeros for one period.

    To run every case again would add a quarter to the time of a design. So the free vibration is first
    measured with three amounts of damping, and only the cases whose peak it might pass are run.
    """
    building, scenarios = surrogate.building, surrogate.criteria.scenarios
    problem, shakings, period = engine.problem, building.shakings, building.modes.periods[0]
    analyser = surrogate.analyser(
        [
            replace(s, acceleration=np.pad(s.acceleration, ((0, int(period / s.dt) + 1), (0, 0))))
            for s in shakings
        ]
    )
    late = {}
    for record, shaking in enumerate(shakings):
        worst = int(engine.merged.first[engine.by_record[:, record].argmax()])
        probes = Acting.joined([Acting.of(np.outer(_SHARES, engine.c)), engine.acting([worst])])
        free = analyser.histories(probes, problem.responses, record).values[:, :, len(shaking) :]
        sway = (np.abs(free).max(axis=(0, 2)) / problem.limits[record]).max()
        floors = np.maximum(_HIGHER * engine.by_record[:, record], _OF_INTEREST)
        if len(doubtful := np.flatnonzero((floors < _ALLOWANCE * sway) & (engine.by_record[:, record] >= 0))):
            suspects = engine.merged.first[doubtful].tolist()
            ratios = _ratios_above(analyser, engine, suspects, record, floors[doubtful])
            if ratios.any():
                late[shaking.name] = float(ratios.max()), suspects[int(ratios.argmax())]
    if late:
        name = max(late, key=late.__getitem__)
        ratio, scenario = late[name]
        yield (
            f"The building reaches its peak after the end of {', '.join(late)}, where the analysis stops. "
            f"With zeros added, {name} gives a ratio of {ratio:.3f} "
            f"({scenarios.label(scenario)}). Use the whole record, or add zeros to it."
        )


def _ratios_above(
    analyser: Analyser, engine: Demand, scenarios: list[int], record: int, floors: Floats
) -> Floats:
    """Each scenario's largest ratio, or 0 where that is not above its floor."""
    limits, ratios = engine.problem.limits[record], np.zeros(len(scenarios))

    def receive(batch: slice, peaks: Floats) -> None:
        ratios[batch] = (peaks / limits).max(axis=(1, 2))

    def threshold(batch: slice, seen: Floats) -> Floats:
        return np.maximum(seen, floors[batch, None, None] * limits)

    analyser.sweep(engine.acting(scenarios), engine.problem.responses, [record], receive, threshold)
    return np.where(ratios > floors, ratios, 0.0)
