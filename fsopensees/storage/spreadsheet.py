"""Tables as CSV files that a spreadsheet opens as they are."""

import csv
import io
from collections.abc import Sequence

from fsopensees.findings.schema import Findings

# A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.
GUARDED = ("=", "+", "-", "@", "'")

Cells = dict[str, str | float]


def csv_bytes(rows: Sequence[Cells], remark: str = "") -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*rows[0], *["remark"] * bool(remark)], restval=remark)
    writer.writeheader()
    writer.writerows({key: _as_text(cell) for key, cell in row.items()} for row in rows)
    return encoded(text.getvalue())


def encoded(text: str) -> bytes:
    """Excel reads UTF-8 as such only after a byte-order mark, which other programs do not expect."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_text(cell: str | float) -> str | float:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(GUARDED) else cell


def remark(findings: Findings) -> str:
    """A table travels alone, so it carries what would mislead without the verdict."""
    done = findings.validation
    if not findings.passed:
        return "does not pass: see result.json"
    if findings.estimate and done is None:
        return f"{findings.estimate}s: OpenSees did not run"
    if findings.estimate and done and done.cases < done.total_cases:
        return f"peaks cover only the {done.cases} of {done.total_cases} cases that OpenSees ran"
    return ""
