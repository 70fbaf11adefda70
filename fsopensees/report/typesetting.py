"""A table as rounded text, for the page and for the terminal. It avoids pandas, which is slow to import."""

from collections.abc import Sequence
from dataclasses import dataclass

from fsopensees.findings.quantities import ratio
from fsopensees.findings.schema import FEASIBLE

OVER = "▲"
WHOLE = 40  # a longer table shows only its highest rows
_HIGHEST = 20

Line = tuple[str, str]  # a label and a sentence


@dataclass(frozen=True)
class PageColumn:
    title: str
    unit: str  # or any other second line of the heading
    cells: Sequence[str]
    style: str = "number"
    marks: Sequence[int] = ()  # for each cell, its number in the table's `key`


@dataclass(frozen=True)
class PageTable:
    title: str
    columns: Sequence[PageColumn]
    key: Sequence[str] = ()

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def marked(self) -> bool:
        return any(cell.startswith(OVER) for c in self.columns if c.style == "number" for cell in c.cells)

    @property
    def text(self) -> str:
        head = [", ".join(filter(None, (column.title, column.unit))) for column in self.columns]
        return text_table(head, self.rows)


def text_table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in (head, *rows)
    )


def labelled(lines: Sequence[Line]) -> str:
    width = max(len(label) for label, _ in lines) + 2
    return "\n".join(f"{label + ':':{width}}{text}" for label, text in lines)


def listed(title: str, items: Sequence[str]) -> str:
    return "\n".join([f"{title}:", *(f"- {item}" for item in items)]) if items else ""


def highest(values: Sequence[float | None], most: int) -> list[int]:
    """The places of the largest values, the largest first and those that are unknown last."""
    return sorted(range(len(values)), key=lambda k: (values[k] is None, -(values[k] or 0)))[:most]


def selection(values: Sequence[float | None]) -> tuple[list[int], str]:
    """The rows to show, and the words for them if they are not all."""
    if len(values) <= WHOLE:
        return list(range(len(values))), ""
    return highest(values, _HIGHEST), f", the {_HIGHEST} highest of {len(values):,}"


def ratio_cell(value: float | None, limited: bool = True) -> str:
    if value is None or value < 0:
        return "not run"
    return f"{OVER} " * (limited and value > FEASIBLE) + ratio(value)
