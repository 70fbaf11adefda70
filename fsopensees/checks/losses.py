"""Each record's peak drifts and floor accelerations, from which losses are estimated."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.findings.review import RecordDemands
from fsopensees.problem import Response
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.peaks import Peaks

Column = tuple[str, int, int]


def record_demands(surrogate: Surrogate, damped: Peaks) -> Iterator[RecordDemands]:
    """Of the intact building as it is modelled. A record under which it did not run has no row.

    A record that acts along each direction in turn has one row, with the larger peaks of the two.
    """
    problem, loading, study = surrogate.problem, surrogate.building.loading, surrogate.study
    read = _readings(surrogate)
    responses = list(read)
    ground = [("PFA", 0, k + 1) for k in range(len(study.records.direction))]
    columns = sorted({*ground, *(column for column, _ in read.values())})
    for level in range(len(problem.levels)):
        records = [
            k for k in problem.records if problem.level_of(k) == level and not loading.shakings[k].mass
        ]
        peaks = damped.intact(responses, records) if read else ()
        rows: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(len(columns)))
        for record, values in zip(records, peaks, strict=False):
            row = rows[" + ".join(motion.name for motion in loading.components[record].values())]
            shaken = np.abs(loading.shakings[record].acceleration).max(axis=0) / study.units.gravity
            sizes = [
                (column, value / unit) for (column, unit), value in zip(read.values(), values, strict=True)
            ]
            for column, value in [*sizes, *zip(ground, shaken, strict=True)]:
                row[columns.index(column)] = np.maximum(row[columns.index(column)], value)
        whole = {name: tuple(row.tolist()) for name, row in rows.items() if np.isfinite(row).all()}
        yield RecordDemands(level=level, columns=tuple(columns), rows=whole, missing=len(rows) - len(whole))


def _readings(surrogate: Surrogate) -> dict[Response, tuple[Column, float]]:
    """For each response, its column and the value that is 1 there."""
    instruments, study = surrogate.building.instruments, surrogate.study
    number: dict[str, int] = {direction: k + 1 for k, direction in enumerate(study.records.direction)}
    drifts = {
        Response("drift", k): (("PID", story, number[direction]), height)
        for k, (story, height) in instruments.drift_stories.items()
        if (direction := study.drift_list[k].direction) is not None and direction in number
    }
    floors = {
        response: (("PFA", reading.story, number[reading.direction]), study.units.gravity)
        for reading, response in zip(instruments.stories, instruments.story_responses, strict=True)
        if reading.kind == "floor acceleration"
    }
    return drifts | floors
