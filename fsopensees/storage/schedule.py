"""dampers.csv, written and read."""

from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.report.devices import schedule_rows
from fsopensees.storage.spreadsheet import GUARDED, csv_bytes, remark
from fsopensees.text import Row, read_table


@dataclass(frozen=True)
class GivenDamper:
    """One damper of a given design. It needs its name, and its c or its model."""

    where: str
    name: str
    c: float | None
    units: tuple[str, ...] = ()  # wherever the row or a heading states one
    alpha: float | None = None
    nodes: tuple[int, ...] = ()
    devices: float | None = None
    device_c: float | None = None
    model: str = ""
    of_a_result: bool = False  # a row of its table in Python


def schedule_bytes(findings: Findings) -> bytes:
    return csv_bytes(schedule_rows(findings), remark(findings))


def read_schedule(path: Path) -> tuple[GivenDamper, ...]:
    optional = ("alpha", "node_i", "node_j", "devices", "device_c", "units")
    try:
        table = read_table(path, ("name", "c"), optional)
    except InputError as without_c:
        try:
            table = read_table(path, ("name", "model"), ("c", *optional))
        except InputError:
            raise without_c from None
    if not table:
        raise InputError(f"{path}: it lists no damper; add a row for each, with c = 0 for an empty location")
    return tuple(map(_entry, table))


def _entry(row: Row) -> GivenDamper:
    def optional(column: str) -> float | None:
        return row.number(column) if row.text(column) else None

    def text(column: str) -> str:
        cell = row.text(column)
        return cell[1:] if cell.startswith("'") and cell[1:].startswith(GUARDED) else cell

    ends = (optional("node_i"), optional("node_j"))
    single = row.text("unit") if "/" in row.text("unit") else ""  # and not "pcs", or a device's number
    return GivenDamper(
        where=f"{row.path}, line {row.line}",
        name=text("name"),
        c=optional("c") if "model" in row.columns else row.number("c"),
        model=text("model"),
        units=tuple(filter(None, (row.unit("c"), row.unit("device_c"), row.text("units"), single))),
        alpha=optional(next(filter(row.text, ("alpha", "α", "exponent")), "alpha")),
        nodes=() if None in ends else tuple(int(end or 0) for end in ends),
        devices=optional("devices"),
        device_c=optional("device_c"),
    )
