"""Tables of numbers under any free text. PEER files and SeismoSignal exports are such tables."""

import math
import re
from dataclasses import replace
from itertools import islice

from fsopensees.errors import InputError
from fsopensees.motions.components import is_vertical
from fsopensees.motions.reading import NoNumbers, Options, Reading, not_acceleration
from fsopensees.motions.tables.columns import find_clocks, read_column
from fsopensees.motions.tables.header import Header, read_header, says_vertical
from fsopensees.motions.tables.headings import OTHER_KINDS, TEXT, Heading, read_headings
from fsopensees.motions.tables.leading_numbers import LeadingNumbers, leading_numbers
from fsopensees.motions.tables.number_block import NumberBlock, is_data, read_block
from fsopensees.motions.tables.text_columns import TextColumns, text_columns, without_remarks
from fsopensees.motions.tables.time_order import alternates_with_time, direction


def read_plain(lines: list[str], options: Options, start: int | None = None) -> Reading:
    """`start` is the index of the first line of data, where a format fixes it."""
    first = start if start is not None else next((i for i, line in enumerate(lines) if is_data(line)), 0)
    lines = without_remarks(lines, first)
    text = text_columns(lines) if start is None else None
    if text:
        lines, start = text.lines, text.start
    leading = (
        leading_numbers(lines, _first_row(lines), options.dt)
        if start is None
        else LeadingNumbers(start, start)
    )
    above, block = lines[: leading.start], read_block(lines, leading.stop)
    headings = read_headings(above, block.width)
    if text:
        block, headings = _with_text_columns(block, headings, text)
    _refuse_other_quantities(headings, len(above))
    header = _with_leading(_header(above, headings), leading)
    reading = _series(block, header, headings, options)
    if reading.values.min() >= 0 and any("spectr" in line.lower() for line in above):
        raise not_acceleration("a spectrum", len(above) + 1)
    if text and any(len(names) == 1 and is_vertical(min(names)) for names in text.names.values()):
        reading = replace(reading, vertical=True)
    notes = (f"the text from line {block.footer} on was ignored",) if block.footer else ()
    warnings = reading.warnings + header.warnings + leading.warnings + _lost_row(above, block, header)
    return replace(reading, notes=leading.notes + reading.notes + notes, warnings=warnings)


def _series(block: NumberBlock, header: Header, headings: list[Heading], options: Options) -> Reading:
    """Choose the table's layout, and read it."""
    clocks = find_clocks(block.columns(), headings)
    if _promised_as_series(block, header.count, clocks):
        return _wrapped(block, header, options)
    if block.width > 2 and not (block.widths % 2).any() and alternates_with_time(block.values):
        pairs = read_column(block.in_pairs(), header, headings[:2], [0], options)
        return replace(pairs, format=f"table, {block.width // 2} times and samples to a row")
    if block.width == 1 or clocks or sum(bool(heading.kind) for heading in headings) > 1:
        return read_column(block, header, headings, clocks, options)
    if any(heading.kind == TEXT for heading in headings):
        return read_column(block, header, headings, [], options)
    return _without_times(block, header, headings, options)


def _header(above: list[str], headings: list[Heading]) -> Header:
    # Headings that name their columns are read column by column, not as statements about the whole file.
    kinds = {heading.kind for heading in headings if heading.text and len(headings) > 1} - {None, TEXT}
    header = read_header(
        _without_last_text(above) if kinds else above, acceleration_column="acceleration" in kinds
    )
    # A title such as "Vertical acceleration" may have passed for two headings.
    return replace(header, vertical=says_vertical(above), lines=tuple(above))


def _with_leading(header: Header, leading: LeadingNumbers) -> Header:
    for named, bare in ((header.count, leading.count), (header.dt, leading.dt)):
        if named and bare and not math.isclose(named, bare):
            raise InputError(f"line {leading.stop}: {bare:g} contradicts the {named:g} above it; keep one")
    return replace(header, count=header.count or leading.count, dt=header.dt or leading.dt)


def _with_text_columns(
    block: NumberBlock, headings: list[Heading], text: TextColumns
) -> tuple[NumberBlock, list[Heading]]:
    """Mark the columns of text. The time of day is the clock, unless a column of numbers is."""
    headings = [
        Heading(heading.text, TEXT) if i in text.names or i in text.times else heading
        for i, heading in enumerate(headings)
    ]
    columns = block.columns().copy()
    clocks = find_clocks(columns, headings)
    timed = any(columns[i][1] - columns[i][0] != 1 for i in clocks)
    if text.times and not timed:
        clock, times = min(text.times.items())
        if len(times) * block.width != len(block.values):
            raise InputError(f"line {block.lines[0]}: not every row below has a time of day; complete them")
        # A clock that ticks in whole seconds says nothing of the step.
        if (times % 1).any():
            columns[clock], headings[clock] = times, Heading(headings[clock].text, "time", "s")
            return replace(block, values=columns.T.ravel()), headings
    if not timed and (several := [names for names in text.names.values() if len(names) > 1]):
        first, second = sorted(several[0])[:2]
        raise InputError(
            f'its rows have several names, such as "{first}" and "{second}"; save one record to a file'
        )
    return block, headings


def _first_row(lines: list[str]) -> int:
    rows = list(islice((i for i, line in enumerate(lines) if is_data(line)), 3))
    if len(rows) == 3 or 4 * len(rows) > sum(map(bool, lines)):
        return rows[0]
    if len(list(islice(re.finditer(r"\d[.,]\d", "\n".join(lines)), 50))) < 50:
        raise NoNumbers("it holds no table of numbers; give a file of accelerations")
    if not rows:
        raise InputError("its numbers are mixed with text; save the times and accelerations alone")
    return rows[0]


def _lost_row(above: list[str], block: NumberBlock, header: Header) -> tuple[str, ...]:
    """A first row too damaged to count as data still has the shape of one."""
    last = above[-1].strip() if above and not header.count else ""
    alike = len(re.split(r"[\s,;]+", last)) == block.width and re.search(r"\d\.\d", last)
    if alike and not re.search(r"^[#%]|[:=]|[a-zA-Z]{4}|(?i:\bdt\b)", last):
        return (f'line {len(above)}, "{last[:40]}", was taken for a title; check that it is not a sample',)
    return ()


def _promised_as_series(block: NumberBlock, count: int | None, clocks: list[int]) -> bool:
    """Whether the header's count is of numbers, not of rows. Half of a two-column table would match too."""
    if count is None or block.width == 1 or count <= len(block.lines) + 1:
        return False
    return not clocks or (block.width > 2 and 0 <= len(block.values) - count < block.width)


def _without_last_text(lines: list[str]) -> list[str]:
    last = max(i for i, line in enumerate(lines) if re.search(r"[^\W_]", line))
    return lines if re.search(r"[:=]", lines[last]) else lines[:last]


def _refuse_other_quantities(headings: list[Heading], line: int) -> None:
    others = [heading for heading in headings if heading.kind in OTHER_KINDS]
    spectral = [heading for heading in others if heading.kind == "a spectrum"]
    if not spectral and (
        not others or any(heading.kind not in ("time", TEXT, *OTHER_KINDS) for heading in headings)
    ):
        return
    heading = (spectral or others)[0]
    error = not_acceleration(str(heading.kind), line)
    # Over a single column, "Velocity pulse 3" may be a mere title: too unsure to set the file aside.
    if len(headings) == 1 and not heading.unit and not heading.text.isalpha():
        raise InputError(f'{error}, or reword "{heading.text[:40]}" if it is only a title')
    raise error


def _wrapped(block: NumberBlock, header: Header, options: Options) -> Reading:
    # Without a count in the header, even column 1 shows that the user takes the rows for samples.
    if options.column and (options.column > 1 or header.count is None):
        raise InputError(
            f"column is {options.column}, but the file is one series written across its rows; drop column"
        )
    values = block.values if header.count is None else block.series(header.count)
    return Reading(f"table, {block.width} to a row", values, header.dt, header.units, header.vertical)


def _without_times(block: NumberBlock, header: Header, headings: list[Heading], options: Options) -> Reading:
    """Several numbers to a row are either one wrapped series or several series side by side."""
    rows, width, full = len(block.lines), block.width, block.widths[-1] == block.width
    if full and 1 < rows < 10 and width > 20:
        raise InputError(f"line {block.lines[0]}: each row seems to be a series; save them as columns")
    runs = "down" if header.count == rows > 1 else direction(block.columns())
    if runs == "across" or (runs is None and (rows == 1 or not full)):
        return _wrapped(block, header, options)
    if runs == "down" or (options.column and runs is None):
        return read_column(block, header, headings, [], options)
    if width <= 3:
        raise InputError(
            f"line {block.lines[0]}: its {width} columns may be separate series or one that wraps; "
            "choose one with column, or save one sample to a line"
        )
    doubt = f"read as one series, {width} samples to a row; if the columns are separate series, give column"
    return replace(_wrapped(block, header, options), warnings=(doubt,))
