"""What the tables beside some records say of their steps, factors and pairs.

A PEER search binds any record beside it. Another table binds only if the user's paths take it in, as a folder
does; otherwise it can only raise a warning.
"""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from fsopensees.errors import InputError
from fsopensees.motions.checks import MAX_DT, is_usual_step
from fsopensees.motions.folders.folder import Folder, searches_above
from fsopensees.motions.folders.peer_search import SearchRow
from fsopensees.motions.folders.side_table import ListedNumbers, SideTable
from fsopensees.motions.reading import Reading
from fsopensees.text import fold_name

_STEP = re.compile(r"(?<![a-z])(dts?|delta.?t|time.?steps?|steps?|interval)(?![a-z])")
_FACTOR = re.compile(
    r"scal(?!ed)|escala|fa[ck]te?[ou]r|(?<![a-z])(sfs?|fs)(?![a-z])|multipl|normali[sz]|amplif"
)
_OTHER = re.compile(r"(?<![a-z])(pg[avd]|peak|mag|mw|dur|dist|period|sa(?![a-z])|spectr|weight|vs30|npts)")
_SCALED_NAME = re.compile(r"(?i)(?<!un)scaled|(?<![a-z])sf[ _=-]?\d")
_Meaning = Literal["steps", "factors", "perhaps factors"] | None


@dataclass(frozen=True)
class TableValue:
    value: float
    table: str
    binding: bool


@dataclass
class SideFacts:
    """Steps and factors are by the name of the record's file, and the rest by the table's."""

    folder: Folder
    readings: Mapping[str, Reading]
    steps: dict[str, list[TableValue]] = field(default_factory=dict)
    factors: dict[str, list[TableValue]] = field(default_factory=dict)
    verticals: set[str] = field(default_factory=set)
    called_vertical: dict[str, str] = field(default_factory=dict)  # with the table, which may not settle it
    pairs: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    scaling: set[str] = field(
        default_factory=set
    )  # the tables that bind some record to a factor other than 1
    unmatched_steps: list[TableValue] = field(default_factory=list)  # which belong to no file in particular
    unmatched_factors: list[str] = field(default_factory=list)


def side_facts(folder: Folder, readings: Mapping[str, Reading], asked: Collection[str]) -> SideFacts:
    """`readings` are the records, and `asked` all the files that the user's paths take in."""
    facts = SideFacts(folder, readings)
    for name, rows in folder.searches.items():
        if not isinstance(rows, InputError):
            _add_search(facts, name, rows, binding=True)
    for path, rows in searches_above(folder.path).items():
        _add_search(facts, str(path), rows, binding=False)
    for name, table in _matched_by_row(facts).items():
        _add_table(facts, table, asked=name in asked)
    facts.scaling = {
        f.table for listed in facts.factors.values() for f in listed if f.binding and f.value != 1
    }
    facts.scaling |= {name for name, rows in folder.searches.items() if _scales(rows)}
    prose = [name for name in folder.speak_of_factors if name not in folder.tables]
    workbooks = [name for name in folder.names if name.lower().endswith(".xlsx") and name[0] != "~"]
    if folder.searches or "records.csv" in folder.known:
        workbooks = []  # the source of the table that is applied
    facts.unmatched_factors += [name for name in prose + workbooks if name in asked]
    return facts


def _scales(rows: list[SearchRow] | InputError) -> bool:
    return not isinstance(rows, InputError) and any(row.factor != 1 for row in rows)


def _add_search(facts: SideFacts, table: str, rows: list[SearchRow], *, binding: bool) -> None:
    known = facts.folder.known
    for row in rows:
        files = tuple(name for listed in row.horizontals for name in known.get(fold_name(listed), []))
        verticals = known.get(fold_name(row.vertical), [])
        for name in (*files, *verticals):
            facts.factors.setdefault(name, []).append(TableValue(row.factor, table, binding))
        facts.verticals.update(verticals)
        if len(files) == 2:
            facts.pairs.setdefault(table, []).append(files)


def _matched_by_row(facts: SideFacts) -> dict[str, SideTable]:
    """The tables, where a bare list of numbers takes its files from the bare lists of names of its length."""
    tables = dict(facts.folder.tables)
    name_lists: dict[int, list[SideTable]] = {}
    for table in tables.values():
        if table.names_files and not table.columns:
            name_lists.setdefault(len(table.files), []).append(table)
    for count, lists in name_lists.items():
        files = tuple(sum((table.files[row] for table in lists), ()) for row in range(count))
        if len(lists) == 2:
            facts.pairs[" and ".join(table.path.name for table in lists)] = list(files)
        for name, table in facts.folder.tables.items():
            if not table.labelled and len(table.files) == count:
                tables[name] = replace(table, files=files)
    return tables


def _add_table(facts: SideFacts, table: SideTable, *, asked: bool) -> None:
    name = table.path.name
    columns = [column for column in table.columns if not _counts_rows(column)]
    meanings = [_meaning(facts, table, column) for column in columns]
    # Factors among other figures are a summary of a selection, whose records may well be scaled already.
    alone = table.labelled and sum(meaning != "steps" for meaning in meanings) == 1
    for file in table.verticals:
        if asked and file in facts.readings and facts.readings[file].vertical is None:
            facts.verticals.add(file)
        facts.called_vertical[file] = name
    if table.labelled:
        facts.pairs[name] = list(table.files)
    for column, meaning in zip(columns, meanings, strict=True):
        unit = 0.001 if meaning == "steps" and re.search(r"(?<![a-z])ms\b", column.heading) else 1.0
        rows = [
            (files, unit * value) for files, value in zip(table.files, column.values, strict=True) if value
        ]
        if meaning == "steps" and not table.names_files:
            facts.unmatched_steps += [TableValue(step, name, asked) for step in {step for _, step in rows}]
        elif meaning and not table.names_files:
            if (
                asked
                or _FACTOR.search(f"{column.heading} {name.lower()}")
                or 1 < len(rows) == len(facts.readings)
            ):
                facts.unmatched_factors.append(name)
        elif meaning:
            found = facts.steps if meaning == "steps" else facts.factors
            for file, value in ((file, value) for files, value in rows for file in files):
                sure = meaning == "steps" or (
                    meaning == "factors" and alone and not _SCALED_NAME.search(file)
                )
                found.setdefault(file, []).append(TableValue(value, name, asked and sure and value > 0))


def _counts_rows(column: ListedNumbers) -> bool:
    count = len(column.values)
    return (
        count > 2
        and not _FACTOR.search(column.heading)
        and column.values
        in (
            tuple(range(count)),
            tuple(range(1, count + 1)),
        )
    )


def _meaning(facts: SideFacts, table: SideTable, column: ListedNumbers) -> _Meaning:
    """By a column's heading, or else by its values. The table's own name may tell against a guess."""
    values, heading = [value for value in column.values if value is not None], column.heading
    title = table.path.stem.lower()
    if _STEP.search(heading) and (max(values) <= MAX_DT or re.search(r"(?<![a-z])ms\b", heading)):
        return "steps"
    if _FACTOR.search(heading):
        return "perhaps factors" if "%" in heading else "factors"
    if _OTHER.search(heading) or (
        _OTHER.search(title) and not _FACTOR.search(title) and not _STEP.search(title)
    ):
        return None
    if not heading and all(map(is_usual_step, values)):
        return "perhaps factors" if _FACTOR.search(title) else "steps"
    if _FACTOR.search(title) and not heading:
        return "factors"
    if not 0 < min(values) <= max(values) <= 50 or _measures_the_records(facts, table, column):
        return None
    if heading:
        return "perhaps factors" if table.labelled and len(table.columns) <= 2 else None
    if not table.labelled and len(table.files) > len(facts.folder.names):
        return None
    # Values all under 1 may be spectral accelerations, and values all over 4.5 magnitudes.
    return "factors" if max(values) >= 1 and min(values) < 4.5 else "perhaps factors"


def _measures_the_records(facts: SideFacts, table: SideTable, column: ListedNumbers) -> bool:
    """Whether each number is its record's peak or duration."""
    found = []
    for files, value in zip(table.files, column.values, strict=True):
        for name in files:
            if value and (reading := facts.readings.get(name)):
                steps = [reading.dt] if reading.dt else [step.value for step in facts.steps.get(name, [])]
                measures = [abs(reading.values).max(), *(step * len(reading.values) for step in steps)]
                found.append(any(math.isclose(value, measure, rel_tol=0.02) for measure in measures))
    return len(found) > 1 and all(found)
