"""What a report says of a maker's models, and of a budget."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

from fsopensees.findings.quantities import counted, percent, quantities, ratio
from fsopensees.findings.schema import Findings
from fsopensees.report import stories
from fsopensees.report.limits import held, of_kind
from fsopensees.report.typesetting import Line, PageColumn, PageTable
from fsopensees.wording import listing


def rating_lines(findings: Findings) -> Iterator[Line]:
    if rated := findings.rated:
        nearest = {
            kind: next((peak for peak in rated if peak.kind == kind), None) for kind in ("force", "stroke")
        }
        parts = [
            f'{kind} up to {percent(peak.share)} of its rating, in the {peak.model} at "{peak.location}"'
            for kind, peak in nearest.items()
            if peak
        ]
        yield "Ratings", "; ".join(parts)


def budget_lines(findings: Findings) -> Iterator[Line]:
    if (budget := findings.study.budget) is None:
        return
    units, price = quantities(findings), findings.price
    given = units.price(budget)
    if price is None or price > budget:
        yield "Budget", f"{given} does NOT cover this design"
        return
    drift = max(of_kind(findings, "drift"), key=lambda k: findings.design.worst[k] or 0)
    found = held(findings, drift)
    share = stories.in_percent(findings, drift, found.peak or 0)
    reached = (
        f"{stories.named(findings, drift)} reaches {units.length.text(found.peak or 0)}"
        + f", or {share} of the story's height" * bool(share)
        + f' at level "{found.level}"' * bool(found.level)
        + f", which is {ratio(findings.design.worst[drift] or 0)} of its limit"
    )
    pairs = zip(findings.dampers, findings.study.locations, strict=True)
    if findings.search and not any(damper.c and not place.fixed for damper, place in pairs):
        yield "Budget", f"{given} buys nothing that helps; {reached}"
    else:
        yield "Budget", f"{given}, of which {units.price(budget - price)} is left; {reached}"


def models(findings: Findings) -> str:
    """Such as "4 × A-500 and 2 × B-750"."""
    return listing((f"{count} × {model}" for model, count in _counts(findings).items()), 6)


def source(findings: Findings) -> str:
    table = findings.study.dampers
    name = PureWindowsPath(str(table.catalogue)).name  # which parts a path at either slash
    return (
        f"From the {counted(len(table.products), 'model')} of {name}, each within any ratings that it gives."
    )


def order(findings: Findings) -> PageTable | None:
    """A row for each model, with its ratings beside the most that any of its devices must stand."""
    products = {product.model: product for product in findings.products if product}
    if not products:
        return None
    units, counts = quantities(findings), _counts(findings)
    same = [[damper for damper in findings.dampers if damper.model == model] for model in products]
    columns = [
        PageColumn("Model", "", list(products), "name"),
        PageColumn("Devices", "", [str(counts[model]) for model in products]),
    ]
    for key, unit, peak in (("force", units.force, "device_force"), ("stroke", units.length, "stroke")):
        peaks = [findings.margin * max(getattr(damper, peak) for damper in dampers) for dampers in same]
        shown = "± " * (key == "stroke") + unit.unit
        columns.append(PageColumn(f"Largest {key}", shown, list(map(unit, peaks))))
        if all(ratings := [getattr(product, key) for product in products.values()]):
            columns.append(PageColumn(f"Rated {key}", shown, list(map(unit, ratings))))
    if findings.study.models_priced:
        columns.append(PageColumn("Price, each", "", [units.price(p.price or 0) for p in products.values()]))
    margin = f" The largest include a margin of {findings.margin:g}." * (findings.margin != 1)
    return PageTable(f"The maker's models, and what one device must stand.{margin}", columns)


def _counts(findings: Findings) -> dict[str, int]:
    counts: dict[str, int] = {}
    for damper in findings.dampers:
        if damper.model:
            counts[damper.model] = counts.get(damper.model, 0) + damper.devices
    return counts
