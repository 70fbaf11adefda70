"""Records that end too soon: the building sways on, and peaks after the analysis has stopped."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.problem import Analyser, Demand

_OF_INTEREST = 0.5  # a lower ratio is no cause for a warning
_HIGHER = 1.001
_SHARES = (
    0.0,
    0.25,
)  # of the design, which with a record's worst scenario span the damping that scenarios leave
_ALLOWANCE = 2.0  # on the free vibration of those three, for any scenario's


def late_peaks(building: Building, engine: Demand) -> Iterator[str]:
    """Each record is followed by zeros for one period.

    To run every case again would add a quarter to the time of a design. So the free vibration is first
    measured with three amounts of damping, and only the cases whose peak it might pass are run.
    """
    problem, shakings, period = engine.problem, building.loading.shakings, building.frame.modes.periods[0]
    analyser = building.analyser(
        [
            replace(s, acceleration=np.pad(s.acceleration, ((0, int(period / s.dt) + 1), (0, 0))))
            for s in shakings
        ]
    )
    late = {}
    for record, shaking in enumerate(shakings):
        worst = int(engine.merged.first[engine.by_record[:, record].argmax()])
        probes = np.vstack([np.outer(_SHARES, engine.acting(0)), engine.acting(worst)])
        free = analyser.histories(probes, problem.responses, record).values[:, :, len(shaking) :]
        sway = (np.abs(free).max(axis=(0, 2)) / problem.limits[record]).max()
        floors = np.maximum(_HIGHER * engine.by_record[:, record], _OF_INTEREST)
        if len(doubtful := np.flatnonzero((floors < _ALLOWANCE * sway) & (engine.by_record[:, record] >= 0))):
            scenarios = engine.merged.first[doubtful].tolist()
            ratios = _ratios_above(analyser, engine, scenarios, record, floors[doubtful])
            if ratios.any():
                late[shaking.name] = float(ratios.max()), scenarios[int(ratios.argmax())]
    if late:
        name = max(late, key=late.__getitem__)
        ratio, scenario = late[name]
        yield (
            f"The building reaches its peak after the end of {', '.join(late)}, where the analysis stops. "
            f"With zeros added, {name} gives a ratio of {ratio:.3f} "
            f"({building.frame.scenarios.label(scenario)}). Use the whole record, or add zeros to it."
        )


def _ratios_above(
    analyser: Analyser, engine: Demand, scenarios: list[int], record: int, floors: Floats
) -> Floats:
    """Each scenario's largest ratio, or 0 where that is not above its floor."""
    limits, ratios = engine.problem.limits[record], np.zeros(len(scenarios))

    def keep(batch: slice, peaks: Floats) -> None:
        ratios[batch] = (peaks / limits).max(axis=(1, 2))

    def matter(batch: slice, seen: Floats) -> Floats:
        return np.maximum(seen, floors[batch, None, None] * limits)

    analyser.sweep(engine.acting(scenarios), engine.problem.responses, [record], keep, matter)
    return np.where(ratios > floors, ratios, 0.0)
