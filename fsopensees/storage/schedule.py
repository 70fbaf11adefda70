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
    """One damper of a given design. All but its name and c may be absent."""

    where: str
    name: str
    c: float
    units: tuple[str, ...] = ()  # wherever the row or a heading states one
    alpha: float | None = None
    nodes: tuple[int, ...] = ()
    devices: float | None = None
    device_c: float | None = None


def schedule_bytes(findings: Findings) -> bytes:
    return csv_bytes(schedule_rows(findings), remark(findings))


def read_schedule(path: Path) -> tuple[GivenDamper, ...]:
    table = read_table(path, ("name", "c"), ("alpha", "node_i", "node_j", "devices", "device_c", "units"))
    if not table:
        raise InputError(f"{path}: it lists no damper; add a row for each, with c = 0 for an empty location")
    return tuple(map(_entry, table))


def _entry(row: Row) -> GivenDamper:
    def optional(column: str) -> float | None:
        return row.number(column) if row.text(column) else None

    name, ends = row.text("name"), (optional("node_i"), optional("node_j"))
    single = row.text("unit") if "/" in row.text("unit") else ""  # and not "pcs", or a device's number
    return GivenDamper(
        where=f"{row.path}, line {row.line}",
        name=name[1:] if name.startswith("'") and name[1:].startswith(GUARDED) else name,
        c=row.number("c"),
        units=tuple(filter(None, (row.unit("c"), row.unit("device_c"), row.text("units"), single))),
        alpha=optional(next(filter(row.text, ("alpha", "α", "exponent")), "alpha")),
        nodes=() if None in ends else tuple(int(end or 0) for end in ends),
        devices=optional("devices"),
        device_c=optional("device_c"),
    )
