"""Tables of numbers under any free text. PEER files and SeismoSignal exports are such tables."""

import re
from dataclasses import replace
from itertools import islice

from fsopensees.errors import InputError
from fsopensees.motions.columns import find_clocks, read_column
from fsopensees.motions.grid import Grid, is_data, is_number, read_grid
from fsopensees.motions.header import Header, read_header
from fsopensees.motions.labels import OTHER_KINDS, Label, read_labels
from fsopensees.motions.patterns import direction
from fsopensees.motions.reading import NoNumbers, Options, Reading, not_acceleration


def read_plain(lines: list[str], options: Options, start: int | None = None) -> Reading:
    """`start` is the index of the first line of data, where a format fixes it."""
    start = _first_row(lines) if start is None else start
    lines = _without_remarks(lines, start)
    grid = read_grid(lines, start)
    labels = read_labels(lines[:start], grid.width)
    _refuse_other_quantities(labels, start)
    # Headings that name their columns are read column by column, not as statements about the whole file.
    named = sum(bool(label.kind) for label in labels)
    header = read_header(
        _without_last_text(lines[:start]) if named and grid.width > 1 else lines[:start],
        acceleration_column=grid.width > 1 and any(label.kind == "acceleration" for label in labels),
    )
    clocks = find_clocks(grid.columns(), labels)
    if _promised_as_series(grid, header.count, clocks):
        reading = _wrapped(grid, header, options)
    elif grid.width == 1 or clocks or named > 1:
        reading = read_column(grid, header, labels, clocks, options)
    else:
        reading = _without_times(grid, header, labels, options)
    if reading.values.min() >= 0 and any("spectr" in line.lower() for line in lines[:start]):
        raise not_acceleration("a spectrum", start + 1)
    notes = (f"the text from line {grid.footer} on was ignored",) if grid.footer else ()
    warnings = reading.warnings + header.warnings + _lost_row(lines[:start], grid, header)
    return replace(reading, notes=reading.notes + notes, warnings=warnings)


def _first_row(lines: list[str]) -> int:
    rows = list(islice((i for i, line in enumerate(lines) if is_data(line)), 3))
    if len(rows) == 3 or 4 * len(rows) > sum(map(bool, lines)):
        return rows[0]
    if len(list(islice(re.finditer(r"\d[.,]\d", "\n".join(lines)), 50))) < 50:
        raise NoNumbers("it holds no table of numbers; give a file of accelerations")
    if not rows:
        raise InputError("its numbers are mixed with text; save the times and accelerations alone")
    return rows[0]


def _without_remarks(lines: list[str], start: int) -> list[str]:
    """Drop a table's last columns where they have a heading and never a number."""
    top = next((i for i in range(start - 1, -1, -1) if re.search(r"\w", lines[i])), None)
    delimiter = next((mark for mark in ";\t," if start < len(lines) and mark in lines[start]), None)
    if top is None or delimiter is None:
        return lines
    first, headings = lines[start].split(delimiter), lines[top].split(delimiter)
    kept = max((i + 1 for i, cell in enumerate(first) if is_data(cell)), default=0)
    if kept < 2 or len(headings) > len(first) or not any(map(str.strip, headings[kept:])):
        return lines
    rows = [line.split(delimiter, kept) for line in lines[top:]]
    if any(
        is_number(cell.strip('" '))
        for row in rows
        if len(row) > kept
        for cell in re.split("[;\t,]", row[kept])
    ):
        return lines
    return lines[:top] + [delimiter.join(row[:kept]) for row in rows]


def _lost_row(above: list[str], grid: Grid, header: Header) -> tuple[str, ...]:
    """A first row too damaged to count as data still has the shape of one."""
    last = above[-1].strip() if above and not header.count else ""
    alike = len(re.split(r"[\s,;]+", last)) == grid.width and re.search(r"\d\.\d", last)
    if alike and not re.search(r"^[#%]|[:=]|[a-zA-Z]{4}|(?i:\bdt\b)", last):
        return (f'line {len(above)}, "{last[:40]}", was taken for a title; check that it is not a sample',)
    return ()


def _promised_as_series(grid: Grid, count: int | None, clocks: list[int]) -> bool:
    """Whether the header's count is of numbers, not of rows. Half of a two-column table would match too."""
    if count is None or grid.width == 1 or count <= len(grid.lines) + 1:
        return False
    return not clocks or (grid.width > 2 and 0 <= len(grid.values) - count < grid.width)


def _without_last_text(lines: list[str]) -> list[str]:
    last = max(i for i, line in enumerate(lines) if re.search(r"\w", line))
    return lines if re.search(r"[:=]", lines[last]) else lines[:last]


def _refuse_other_quantities(labels: list[Label], line: int) -> None:
    others = [label for label in labels if label.kind in OTHER_KINDS]
    spectral = [label for label in others if label.kind == "a spectrum"]
    if not spectral and (not others or any(label.kind not in ("time", *OTHER_KINDS) for label in labels)):
        return
    label = (spectral or others)[0]
    error = not_acceleration(str(label.kind), line)
    # Over a single column, "Velocity pulse 3" may be a mere title: too unsure to set the file aside.
    if len(labels) == 1 and not label.unit and not label.text.isalpha():
        raise InputError(f'{error}, or reword "{label.text[:40]}" if it is only a title')
    raise error


def _wrapped(grid: Grid, header: Header, options: Options) -> Reading:
    # Without a count in the header, even column 1 shows that the user takes the rows for samples.
    if options.column and (options.column > 1 or header.count is None):
        raise InputError(
            f"column is {options.column}, but the file is one series written across its rows; drop column"
        )
    values = grid.values if header.count is None else grid.series(header.count)
    return Reading(f"table, {grid.width} to a row", values, header.dt, header.units)


def _without_times(grid: Grid, header: Header, labels: list[Label], options: Options) -> Reading:
    """Several numbers to a row are either one wrapped series or several series side by side."""
    rows, width, full = len(grid.lines), grid.width, grid.widths[-1] == grid.width
    if full and 1 < rows < 10 and width > 20:
        raise InputError(f"line {grid.lines[0]}: each row seems to be a series; save them as columns")
    runs = "down" if header.count == rows > 1 else direction(grid.columns())
    if runs == "across" or (runs is None and (rows == 1 or not full)):
        return _wrapped(grid, header, options)
    if runs == "down" or (options.column and runs is None):
        return read_column(grid, header, labels, [], options)
    if width <= 3:
        raise InputError(
            f"line {grid.lines[0]}: its {width} columns may be separate series or one that wraps; "
            "choose one with column, or save one sample to a line"
        )
    doubt = f"read as one series, {width} samples to a row; if the columns are separate series, give column"
    return replace(_wrapped(grid, header, options), warnings=(doubt,))
