"""report.html, and a result as a notebook shows it."""

from functools import cache
from types import ModuleType

from jinja2 import Environment, PackageLoader, StrictUndefined

from fsopensees.findings.schema import Findings
from fsopensees.report import (
    assumptions,
    buying,
    captions,
    connections,
    devices,
    energy,
    failures,
    forces,
    hazard,
    owner,
    page_tables,
    prices,
    prototypes,
    together,
    verdict,
    yielding,
)
from fsopensees.report.compared_designs import design_name


def page(findings: Findings) -> str:
    """One page that needs no other file. The same findings always give the same text."""
    from fsopensees.report.figures.svg import inline  # a notebook's table need not wait for matplotlib

    texts = captions.captions(findings)
    absences = {name: captions.absence(findings, name) for name in texts}
    figures = {name: inline(findings, name) for name in texts if not absences[name]}
    return render("page.html", **_shared(findings), captions=texts, absences=absences, figures=figures)


def notebook(findings: Findings) -> str:
    return render("notebook.html", **_shared(findings))


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def _shared(findings: Findings) -> dict[str, object]:
    topics: tuple[ModuleType, ...] = (
        assumptions,
        devices,
        forces,
        hazard,
        owner,
        page_tables,
        prices,
        yielding,
    )
    topics += (buying, connections, energy, failures, prototypes, together, verdict)
    return {topic.__name__.rpartition(".")[2]: topic for topic in topics} | {
        "findings": findings,
        "headline": verdict.headline(findings),
        "standing": verdict.standing(findings),
        "design_name": design_name(findings),
    }


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("fsopensees.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
