"""Tables with one sample to a row: which column is the acceleration, and which the time."""

import math

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_DT
from fsopensees.motions.grid import Grid
from fsopensees.motions.header import Header
from fsopensees.motions.labels import OTHER_KINDS, Label
from fsopensees.motions.patterns import counts_on, even_step
from fsopensees.motions.reading import Options, Reading
from fsopensees.motions.units import acceleration_unit, other_quantity, seconds


def find_clocks(columns: Floats, labels: list[Label]) -> list[int]:
    """The columns of times or of row numbers."""
    if len(columns) == 1:
        return []
    long = columns.shape[1] >= 10
    found = [
        i
        for i, (column, label) in enumerate(zip(columns, labels, strict=True))
        if label.kind == "time" or (label.kind is None and (long or i == 0) and counts_on(column))
    ]
    return found[:-1] if len(found) == len(columns) else found


def read_column(
    grid: Grid, header: Header, labels: list[Label], clocks: list[int], options: Options
) -> Reading:
    if grid.widths[-1] < grid.width:
        raise grid.ragged(-1, grid.width)
    columns = grid.columns()
    index = _chosen(grid, labels, clocks, options.column)
    values, label = columns[index], labels[index]
    if header.count is not None and header.count != len(values):
        raise grid.miscount(len(values), header.count)
    units = acceleration_unit(label.unit)
    if units and header.units not in (None, units):
        raise InputError(
            f'the column "{label.text}" contradicts the unit above it, {header.units}; keep only one'
        )
    if quantity := other_quantity(label.unit):
        raise InputError(
            f'the heading "{label.text}" has a unit of {quantity}; give an acceleration and its unit'
        )
    warnings = []
    if label.kind == "acceleration" and label.unit and not units and not header.units:
        warnings.append(f'the heading "{label.text}" names no known unit; check the one that you gave')
    if not clocks:
        warnings += _check_lone_column(values, grid)
    elif label.kind is None and len(values) >= 10 and values[1:].min() > 0 and np.ptp(values) > 0:
        raise InputError(
            "its values are all positive, like a spectrum's; give the acceleration history, "
            'or head the column "acceleration" if it is one'
        )
    dt, notes = _step(grid, header, labels, clocks, options)
    form = "table with times" if clocks else "one column" if grid.width == 1 else "table"
    if [label.kind for label in labels] == ["time", "acceleration", "velocity", "displacement"]:
        form = "SeismoSignal"
    return Reading(
        form,
        values,
        dt,
        units or header.units,
        label.vertical,
        channels=grid.width - len(clocks),
        notes=notes,
        warnings=tuple(warnings),
    )


def _chosen(grid: Grid, labels: list[Label], clocks: list[int], column: int | None) -> int:
    usable = [i for i, label in enumerate(labels) if i not in clocks and label.kind not in OTHER_KINDS]
    choices = ", ".join(f"{i + 1} {labels[i].text}".strip() for i in usable[:12])
    where = f"line {grid.lines[0]}"
    if not usable:
        raise InputError(f"{where}: no column holds acceleration; give the acceleration history")
    if column is None and len(usable) > 1:
        raise InputError(
            f"{where}: several columns may be the acceleration; choose with column among {choices}"
        )
    if column is None:
        return usable[0]
    if column > len(labels):
        raise InputError(f"{where}: there is no column {column}; choose among {choices}")
    if column - 1 not in usable:
        kind = "the time or the row number" if column - 1 in clocks else labels[column - 1].kind
        raise InputError(f"{where}: column {column} holds {kind}, not acceleration; choose among {choices}")
    return column - 1


def _check_lone_column(values: Floats, grid: Grid) -> list[str]:
    if len(values) >= 20 and counts_on(values):
        raise InputError("its values only rise or only fall, like times; give the accelerations")
    for row, value in enumerate(values[:2]):
        if (
            len(values) >= 20
            and value in (len(values) - 1, len(values) - 2)
            and value > np.abs(values[2:]).mean()
        ):
            raise InputError(
                f"line {grid.lines[row]}: {value:g} seems to be the number of samples; put # before it"
            )
    gaps = np.diff(grid.lines)
    if len(gaps) and gaps.max() > gaps.min():
        return [
            f"line {grid.lines[gaps.argmax()] + 1} is empty and was skipped; check that no sample is missing"
        ]
    return []


def _step(
    grid: Grid, header: Header, labels: list[Label], clocks: list[int], options: Options
) -> tuple[float | None, tuple[str, ...]]:
    """The step that the file states, and a note where its clock starts late."""
    columns = grid.columns()
    for label in (labels[i] for i in clocks):
        if label.kind == "time" and label.unit and not seconds(label.unit):
            raise InputError(f'the heading "{label.text}" names no known unit of time; use s or ms')
    steps = {i: even_step(columns[i], grid.lines) * (seconds(labels[i].unit) or 1.0) for i in clocks}
    # A step of exactly one is a row number, unless the heading says that it is in seconds.
    timed = [i for i in clocks if steps[i] != 1 or seconds(labels[i].unit)]
    if not timed:
        return header.dt, ()
    first, where = timed[0], f"line {grid.lines[0]}"
    if any(not np.array_equal(columns[i], columns[first]) for i in timed):
        raise InputError(
            f"{where}: it has several different time columns; save one time and one acceleration column"
        )
    step, given = steps[first], header.dt or options.dt
    if step > MAX_DT and not seconds(labels[first].unit):
        if not given or not math.isclose(given, step / 1000, rel_tol=1e-3):
            raise InputError(
                f"{where}: the times rise by {step:g}, too much for seconds; "
                f"if they are milliseconds, give dt = {step / 1000:g}"
            )
        step /= 1000
    if header.dt and not math.isclose(header.dt, step, rel_tol=1e-3):
        raise InputError(
            f"{where}: the times rise by {step:g} s, but the header says {header.dt:g}; correct one"
        )
    begins, second = columns[first][:2]
    late = abs(begins) > 1.5 * (second - begins)
    return step, (f"its times start at {begins:g}; the analysis starts at the first sample",) if late else ()
