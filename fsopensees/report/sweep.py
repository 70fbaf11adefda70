"""A sweep as a table: in full for a file, and rounded for the terminal and the page."""

from collections.abc import Callable, Sequence
from typing import Any

from fsopensees.findings.points import Point
from fsopensees.findings.quantities import Quantity, counted, quantities
from fsopensees.findings.schema import Findings
from fsopensees.report import verdict
from fsopensees.report.typesetting import PageColumn, PageTable, ratio_cell
from fsopensees.study.varying import shown


def results(points: Sequence[Point]) -> list[Findings]:
    return [point.findings for point in points if point.findings]


def one_exponent(points: Sequence[Point]) -> bool:
    """Otherwise the totals are in different units."""
    return len({damper.alpha for found in results(points) for damper in found.dampers}) <= 1


def linear_total(found: Findings) -> float:
    return sum(damper.linear_c for damper in found.dampers)


def outcome(point: Point) -> str:
    return verdict.headline(point.findings) if point.findings else f"No result: {point.fault}"


def rows(points: Sequence[Point]) -> list[dict[str, Any]]:
    return [
        {
            **point.values,
            "feasible": bool((found := point.findings) and found.feasible),
            "max_ratio": found and found.max_ratio,
            "total_damping": found and found.total_damping,
            "price": found and found.price,
            "folder": point.folder,
            "passed": point.passed,
            "linear_damping": found and linear_total(found),
            "verdict": outcome(point),
        }
        for point in points
    ]


def headline(points: Sequence[Point]) -> str:
    passed, every = sum(point.passed for point in points), counted(len(points), "point")
    checked = all(found.validation for found in results(points))
    return f"Limits met at {passed} of {every}{'' if checked else ', in the engine alone'}."


def standing(points: Sequence[Point]) -> str:
    sure = all(point.findings and verdict.standing(point.findings) == "passed" for point in points)
    return "passed" if sure else "doubtful" if any(point.passed for point in points) else "failed"


def table(points: Sequence[Point]) -> PageTable:
    def column(title: str, unit: str, cell: Callable[[Findings], str]) -> PageColumn:
        return PageColumn(title, unit, [cell(point.findings) if point.findings else "" for point in points])

    found, keys = results(points), points[0].values
    columns = [PageColumn(key, "", [shown(point.values[key]) for point in points], "text") for key in keys]
    if any(each.bill for each in found):
        price = Quantity.to_order("", [each.price or 0 for each in found])
        columns.append(column("Price", "", lambda f: "none" if f.price is None else price(f.price)))
    if found and one_exponent(points):
        total = Quantity.to_order(quantities(found[0]).coefficient.unit, [f.total_damping for f in found])
        columns.append(column("Total", total.unit, lambda f: total(f.total_damping)))
    elif found:
        total = Quantity.to_order(found[0].units.coefficient(), map(linear_total, found))
        columns.append(column("Linear equivalent", total.unit, lambda f: total(linear_total(f))))
    columns += [
        column("Locations", "", lambda f: str(sum(damper.c > 0 for damper in f.dampers))),
        column("Largest ratio", "", lambda f: ratio_cell(f.max_ratio)),
        PageColumn("Passes", "", ["yes" if point.passed else "NO" for point in points], "text"),
    ]
    return PageTable("The design at each point.", columns)


def label(point: Point) -> str:
    return ", ".join(f"{key} = {shown(value)}" for key, value in point.values.items())


def shared_warnings(points: Sequence[Point]) -> list[str]:
    """Those that every result has, and any of a key that varies in vain."""
    found, keys = results(points), tuple(f"{key.lower()} has no effect" for key in points[0].values)
    every = dict.fromkeys(text for each in found for text in each.warnings)
    return [text for text in every if text.startswith(keys) or all(text in each.warnings for each in found)]


def text(points: Sequence[Point]) -> str:
    missed = [f"{label(point)}: {outcome(point)}" for point in points if not point.passed]
    return "\n\n".join(filter(None, [headline(points), table(points).text, "\n".join(missed)]))
