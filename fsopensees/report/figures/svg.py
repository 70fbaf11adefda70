"""A figure as an element of the page."""

import io
import re
import warnings

import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from fsopensees.findings.schema import Findings
from fsopensees.report.figures import sheets
from fsopensees.report.figures.style import styled


def inline(findings: Findings, name: str) -> list[str]:
    return [svg(sheet, name, k) for k, sheet in enumerate(sheets(findings, name))]


def svg(drawn: Figure, name: str, part: int = 0) -> str:
    """Text stays text, so it can be searched, and the browser supplies letters that matplotlib lacks."""
    text, (width, height) = io.StringIO(), 72 * drawn.get_size_inches()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        # Ids that are repeatable, and differ between figures.
        matplotlib.rcParams["svg.hashsalt"] = f"{name} {part}"
        # savefig would draw everything twice.
        FigureCanvasSVG(drawn).print_svg(text)
    # The header's style sheet would apply to the whole page, and the groups' ids repeat in each figure.
    body = re.sub(r'<g id="[^"]*"', "<g", text.getvalue().split("</defs>", 1)[1])
    return f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="Figure: {name}">{body}'
