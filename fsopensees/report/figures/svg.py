"""A figure as an element of the page."""

import io
import re
import warnings

import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG

from fsopensees.report.figures import figure
from fsopensees.report.figures.style import styled
from fsopensees.results.findings import Findings


def inline(findings: Findings, name: str) -> str:
    """Text stays text, so it can be searched, and the browser supplies letters that matplotlib lacks."""
    text = io.StringIO()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        matplotlib.rcParams["svg.hashsalt"] = name  # ids that are repeatable, and differ between figures
        drawn = figure(findings, name)
        width, height = 72 * drawn.get_size_inches()
        # savefig would draw everything twice.
        FigureCanvasSVG(drawn).print_svg(text)
    # The header's style sheet would apply to the whole page, and the groups' ids repeat in each figure.
    body = re.sub(r'<g id="[^"]*"', "<g", text.getvalue().split("</defs>", 1)[1])
    return f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="Figure: {name}">{body}'
