"""Tables with one sample to a row: which column is the acceleration, and which the time."""

import math
import re

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_DT
from fsopensees.motions.components import VERTICAL, components_in_text, is_vertical, vertical_in_heading
from fsopensees.motions.reading import Options, Reading
from fsopensees.motions.tables.header import UNIT_FACTOR, Header
from fsopensees.motions.tables.headings import OTHER_KINDS, TEXT, Heading
from fsopensees.motions.tables.number_block import NumberBlock
from fsopensees.motions.tables.time_order import counts_on, even_step
from fsopensees.motions.units import acceleration_unit, other_quantity, seconds
from fsopensees.wording import listing


def find_clocks(columns: Floats, headings: list[Heading]) -> list[int]:
    """The columns of times or of row numbers."""
    if len(columns) == 1:
        return []
    long = columns.shape[1] >= 10
    found = [
        i
        for i, (column, heading) in enumerate(zip(columns, headings, strict=True))
        if heading.kind == "time" or (heading.kind is None and (long or i == 0) and counts_on(column))
    ]
    return found[:-1] if len(found) == len(columns) else found


def read_column(
    block: NumberBlock, header: Header, headings: list[Heading], clocks: list[int], options: Options
) -> Reading:
    if block.widths[-1] < block.width:
        raise block.ragged(-1, block.width)
    columns = block.columns()
    usable = _usable(headings, clocks)
    labels = _labels(header, headings, usable)
    index = _chosen(block, headings, clocks, labels, options.column)
    values, heading = columns[index], headings[index]
    if header.count is not None and header.count != len(values):
        raise block.miscount(len(values), header.count)
    units = acceleration_unit(heading.unit)
    if units and header.units not in (None, units):
        raise InputError(
            f'the column "{heading.text}" contradicts the unit above it, {header.units}; keep only one'
        )
    if quantity := other_quantity(heading.unit):
        raise InputError(
            f'the heading "{heading.text}" has a unit of {quantity}; give an acceleration and its unit'
        )
    warnings = []
    if (heading.kind or heading.unit) and re.search(UNIT_FACTOR, heading.text.lower()):
        units = None
        warnings.append(f'the heading "{heading.text}" speaks of a factor, which was not applied; check it')
    elif heading.kind == "acceleration" and heading.unit and not units and not header.units:
        warnings.append(f'the heading "{heading.text}" names no known unit; check the one that you gave')
    if not clocks:
        warnings += _check_lone_column(values, block)
    elif heading.kind is None and len(values) >= 10 and values[1:].min() > 0 and np.ptp(values) > 0:
        raise InputError(
            "its values are all positive, like a spectrum's; give the acceleration history, "
            'or head the column "acceleration" if it is one'
        )
    vertical = _is_vertical(index, headings, labels, usable) or (
        header.vertical if len(usable) == 1 else None
    )
    if len(usable) > 1 and not any(_is_vertical(i, headings, labels, usable) for i in usable):
        warnings += _doubts_of_direction(columns, header, headings, usable, index)
    dt, notes = _step(block, header, headings, clocks, options)
    form = "table with times" if clocks else "one column" if block.width == 1 else "table"
    if [heading.kind for heading in headings] == ["time", "acceleration", "velocity", "displacement"]:
        form = "SeismoSignal"
    channels = block.width - len(clocks) - sum(heading.kind == TEXT for heading in headings)
    return Reading(
        form,
        values.copy(),  # A view would keep the whole table in memory.
        dt,
        units or header.units,
        vertical,
        channels=channels,
        notes=notes,
        warnings=tuple(warnings),
    )


def _usable(headings: list[Heading], clocks: list[int]) -> list[int]:
    return [
        i
        for i, heading in enumerate(headings)
        if i not in clocks and heading.kind not in (*OTHER_KINDS, TEXT)
    ]


def _labels(header: Header, headings: list[Heading], usable: list[int]) -> dict[int, str]:
    """The component of each column, where the text lists them and the headings do not."""
    if len(usable) < 2 or any(_is_vertical(i, headings, {}, usable) for i in usable):
        return {}
    return dict(zip(usable, components_in_text(header.lines, len(usable)) or (), strict=False))


def _is_vertical(index: int, headings: list[Heading], labels: dict[int, str], usable: list[int]) -> bool:
    if labels:
        return bool(is_vertical(labels[index]))
    return vertical_in_heading(headings[index].text, alone=len(usable) == 1)


def _doubts_of_direction(
    columns: Floats, header: Header, headings: list[Heading], usable: list[int], index: int
) -> list[str]:
    """For one of several series, none of which is marked as the vertical."""
    if is_vertical(headings[index].text.split("(")[0]) is False and not headings[index].text.isdigit():
        return []
    if header.vertical or re.search(rf"(?i)(?<![a-z])(?:{VERTICAL})(?![a-z])", " ".join(header.lines)):
        return [f"its header speaks of a vertical component; check that column {index + 1} is not one"]
    if len(usable) == 3 and index == min(usable, key=lambda i: columns[i].std()):
        return [f"column {index + 1} is the weakest of three, as a vertical component usually is; check it"]
    return []


def _chosen(
    block: NumberBlock, headings: list[Heading], clocks: list[int], labels: dict[int, str], column: int | None
) -> int:
    usable = _usable(headings, clocks)
    choices = listing(f"{i + 1} {labels.get(i, headings[i].text)}".strip() for i in usable)
    where = f"line {block.lines[0]}"
    if not usable:
        raise InputError(f"{where}: no column holds acceleration; give the acceleration history")
    if column is None and len(usable) > 1:
        raise InputError(
            f"{where}: several columns may be the acceleration; choose with column among {choices}"
        )
    if column is None:
        return usable[0]
    if column > len(headings):
        raise InputError(f"{where}: there is no column {column}; choose among {choices}")
    if column - 1 not in usable:
        kind = "the time or the row number" if column - 1 in clocks else headings[column - 1].kind
        raise InputError(f"{where}: column {column} holds {kind}, not acceleration; choose among {choices}")
    return column - 1


def _check_lone_column(values: Floats, block: NumberBlock) -> list[str]:
    if len(values) >= 20 and counts_on(values):
        raise InputError("its values only rise or only fall, like times; give the accelerations")
    for row, value in enumerate(values[:2]):
        if (
            len(values) >= 20
            and value in (len(values) - 1, len(values) - 2)
            and value > np.abs(values[2:]).mean()
        ):
            raise InputError(
                f"line {block.lines[row]}: {value:g} seems to be the number of samples; put # before it"
            )
    gaps = np.diff(block.lines)
    if len(gaps) and gaps.max() > gaps.min():
        return [
            f"line {block.lines[gaps.argmax()] + 1} is empty and was skipped; check that no sample is missing"
        ]
    return []


def _step(
    block: NumberBlock, header: Header, headings: list[Heading], clocks: list[int], options: Options
) -> tuple[float | None, tuple[str, ...]]:
    """The step that the file states, and a note where its clock starts late."""
    columns = block.columns()
    for heading in (headings[i] for i in clocks):
        if heading.kind == "time" and heading.unit and not seconds(heading.unit):
            raise InputError(f'the heading "{heading.text}" names no known unit of time; use s or ms')
    steps = {i: even_step(columns[i], block.lines) * (seconds(headings[i].unit) or 1.0) for i in clocks}
    # A step of exactly one is a row number, unless the heading says that it is in seconds.
    timed = [i for i in clocks if steps[i] != 1 or seconds(headings[i].unit)]
    if not timed:
        return header.dt, ()
    first, where = timed[0], f"line {block.lines[0]}"
    if any(not np.array_equal(columns[i], columns[first]) for i in timed):
        raise InputError(
            f"{where}: it has several different time columns; save one time and one acceleration column"
        )
    step, given = steps[first], header.dt or options.dt
    if step > MAX_DT and not seconds(headings[first].unit):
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
