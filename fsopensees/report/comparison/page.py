"""A comparison as one page that needs no other file."""

from matplotlib.figure import Figure

from fsopensees.findings.quantities import ratio
from fsopensees.report.comparison.tables import Comparison
from fsopensees.report.figures.style import BLUE, PALE, sheet, short, styled
from fsopensees.report.figures.svg import svg
from fsopensees.report.page import render


def comparison_page(comparison: Comparison) -> str:
    with styled():
        bars = svg(_bars(comparison), "comparison")
    return render("comparison.html", comparison=comparison, bars=bars)


def _bars(comparison: Comparison) -> Figure:
    results, unit = comparison.results, comparison.formats[0]
    panels: dict[str, list[tuple[float, str]]] = {}
    if any(found.price for found in results):
        panels["Price"] = [
            (0, "no price") if f.price is None else (f.price, comparison.price(f.price)) for f in results
        ]
    if comparison.one_exponent:
        panels[f"Total, {unit.unit}"] = [(total, unit(total)) for total in comparison.totals]
    panels["Largest peak / limit"] = [(found.max_ratio, ratio(found.max_ratio)) for found in results]
    figure, rows = sheet(0.45 + 0.27 * len(results)), range(len(results))
    colours = [BLUE if found.passed else PALE for found in results]
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, bars) in zip(grid, panels.items(), strict=True):
        values, texts = zip(*bars, strict=True)
        axes.bar_label(axes.barh(rows, values, 0.62, color=colours), texts, padding=3)
        axes.set(title=title, xticks=[], xlim=(0, (1.2 + 0.2 * len(panels)) * max(values) or 1))
        axes.spines["bottom"].set_visible(False)
        axes.tick_params(left=False)
        axes.grid(False)
    grid[0].set_yticks(rows, [short(name, 24) for name in comparison.named])
    grid[0].invert_yaxis()
    return figure
