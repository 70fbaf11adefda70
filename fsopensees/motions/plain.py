"""Tables of numbers under any free text. PEER files and SeismoSignal exports are such tables."""

import math
import re
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_DT
from fsopensees.motions.columns import counts_on, direction, even_step
from fsopensees.motions.grid import Grid, is_data, read_grid
from fsopensees.motions.header import Header, read_header
from fsopensees.motions.labels import Label, heads_a_spectrum, read_labels
from fsopensees.motions.reading import NoNumbers, Options, Reading, not_acceleration
from fsopensees.motions.units import acceleration_unit, seconds

_OTHER_KINDS = ("velocity", "displacement", "a spectrum")


def read_plain(lines: list[str], options: Options, start: int | None = None) -> Reading:
    """`start` is the index of the first line of data, where a format fixes it."""
    start = _first_row(lines) if start is None else start
    grid = read_grid(lines, start)
    labels = read_labels(lines[:start], grid.width)
    # Headings that name their columns are read column by column, not as statements about the whole file.
    named = any(label.kind for label in labels)
    header = read_header(_without_last_text(lines[:start]) if named and grid.width > 1 else lines[:start])
    _refuse_other_quantities(labels, start)
    columns = grid.columns()
    clocks = _clocks(columns, labels)
    if header.count and not clocks and grid.width > 1 and header.count > len(grid.lines) + 1:
        reading = _wrapped(grid, header, options)
    elif grid.width == 1 or clocks or sum(bool(label.kind) for label in labels) > 1:
        reading = _by_columns(grid, header, labels, clocks, options)
    else:
        reading = _without_times(grid, header, labels, options)
    notes = (f"the text from line {grid.footer} on was ignored",) if grid.footer else ()
    return replace(reading, notes=reading.notes + notes, warnings=reading.warnings + header.warnings)


def _first_row(lines: list[str]) -> int:
    start = next((i for i, line in enumerate(lines) if is_data(line)), len(lines))
    for number, line in enumerate(lines[:start], start=1):
        if heads_a_spectrum(line):
            raise not_acceleration("a spectrum", number)
    if start < len(lines) and (len(lines) > 500 or 4 * sum(map(is_data, lines)) > sum(map(bool, lines))):
        return start
    if len(re.findall(r"\d[.,]\d", "\n".join(lines))) >= 50:
        if start < len(lines):
            return start
        raise InputError("its numbers are mixed with text; save the times and accelerations alone")
    raise NoNumbers("it holds no table of numbers; give a file of accelerations")


def _without_last_text(lines: list[str]) -> list[str]:
    last = max(i for i, line in enumerate(lines) if re.search(r"\w", line))
    return lines if re.search(r"[:=]", lines[last]) else lines[:last]


def _refuse_other_quantities(labels: list[Label], line: int) -> None:
    kinds = [label.kind for label in labels if label.kind != "time"]
    if "a spectrum" in kinds:
        raise not_acceleration("a spectrum", line)
    if kinds and all(kind in _OTHER_KINDS for kind in kinds):
        raise not_acceleration(str(kinds[0]), line)


def _clocks(columns: Floats, labels: list[Label]) -> list[int]:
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


def _wrapped(grid: Grid, header: Header, options: Options) -> Reading:
    if options.column not in (None, 1):
        raise InputError(
            f"column is {options.column}, but the file is one series written across its rows; drop column"
        )
    values = grid.values if header.count is None else grid.series(header.count)
    return Reading(f"table, {grid.width} to a row", values, header.dt, header.units)


def _without_times(grid: Grid, header: Header, labels: list[Label], options: Options) -> Reading:
    """Several numbers to a row are either one wrapped series or several series side by side."""
    rows, width = len(grid.lines), grid.width
    if (
        width > 20
        and (1 < rows < 10 or counts_on(grid.values[:width]))
        and grid.widths[-1] == width
        and rows > 1
    ):
        raise InputError(
            f"line {grid.lines[0]}: each row seems to be a series of its own; save them as columns"
        )
    runs = "down" if header.count == rows > 1 else direction(grid.columns())
    if runs is None and (rows == 1 or grid.widths[-1] < width):
        runs = "across"
    if runs == "across":
        if options.column and rows > 1:
            raise InputError(
                f"column is {options.column}, but the file is one series written across its rows; drop column"
            )
        return _wrapped(grid, header, options)
    if runs == "down" or (options.column and runs is None):
        return _by_columns(grid, header, labels, [], options)
    if width <= 3:
        raise InputError(
            f"line {grid.lines[0]}: its {width} columns may be separate series or one that wraps; "
            "choose one with column, or save one sample to a line"
        )
    doubt = f"read as one series, {width} samples to a row; if the columns are separate series, give column"
    return replace(_wrapped(grid, header, options), warnings=(doubt,))


def _by_columns(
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
        form, values, dt, units or header.units, label.vertical, notes=notes, warnings=tuple(warnings)
    )


def _chosen(grid: Grid, labels: list[Label], clocks: list[int], column: int | None) -> int:
    usable = [i for i, label in enumerate(labels) if i not in clocks and label.kind not in _OTHER_KINDS]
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
