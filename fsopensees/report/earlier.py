"""What a design kept of an earlier one, and what that cost."""

from collections.abc import Iterator, Sequence

from fsopensees.findings.quantities import Quantity, counted, percent, quantities
from fsopensees.findings.schema import Findings
from fsopensees.report.costs import weighted
from fsopensees.report.typesetting import Line
from fsopensees.wording import listing


def lines(findings: Findings) -> Iterator[Line]:
    if not (near := findings.search and findings.search.near):
        return
    had = counted(len(near.kept) + len(near.emptied) + len(near.gone), "location")
    parts = [f"{len(near.kept)} of its {had} kept, {len(near.kept) - len(near.resized)} at the same size"]
    changes = {"no longer in the study": near.gone, "emptied": near.emptied, "new": near.opened}
    parts += [f"{what}: {_quoted(names)}" for what, names in changes.items() if names]
    yield "Earlier design", "; ".join(parts)
    if near.cost is None or near.least_cost is None:
        yield "Keeping it", "was not tried, since no design met the limits"
        return
    units = quantities(findings)
    what, unit = ("price", units.price) if findings.bill else ("total", units.total)
    if findings.study.budget is not None:
        what, unit = "ratio", Quantity("", 3)
    least = f"the least {'weighted ' * (weighted(findings) and not findings.bill)}{what}"
    extra = near.cost / near.least_cost - 1 if near.least_cost else 0.0
    if extra > 0:
        text = f"costs {percent(extra)} more than {least}, {unit.text(near.least_cost)}"
    else:
        text = f"costs nothing, since this is {least} that was found"
    if near.least_changes > len(near.emptied) + len(near.opened):
        text += f"; a design without regard to it changes {counted(near.least_changes, 'location')}"
    yield "Keeping it", text


def _quoted(names: Sequence[str]) -> str:
    return listing((f'"{name}"' for name in names), 8)
