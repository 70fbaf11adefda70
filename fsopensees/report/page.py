"""report.html, and a result as a notebook shows it."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from fsopensees.report import assumptions, captions, page_tables, verdict, yielding
from fsopensees.report.compared_designs import coefficient_unit
from fsopensees.results.findings import Findings


def page(findings: Findings) -> str:
    """One page that needs no other file. The same findings always give the same text."""
    from fsopensees.report.figures.svg import inline  # a notebook's table need not wait for matplotlib

    texts = captions.captions(findings)
    absences = {name: captions.absence(findings, name) for name in texts}
    return (
        _environment()
        .get_template("page.html")
        .render(
            _shared(findings),
            captions=texts,
            absences=absences,
            figures={name: inline(findings, name) for name in texts if not absences[name]},
            key_numbers=_key_numbers(findings),
        )
    )


def notebook(findings: Findings) -> str:
    return _environment().get_template("notebook.html").render(_shared(findings))


def _shared(findings: Findings) -> dict[str, object]:
    done = findings.validation
    # The engine cannot vouch for the other cases of a model that is not linear.
    doubtful = done is None or ((done.decides or done.small_amplitude) and done.cases < done.total_cases)
    return {
        "findings": findings,
        "headline": verdict.headline(findings),
        "details": verdict.details(findings),
        "standing": "failed" if not findings.passed else "doubtful" if doubtful else "passed",
        "design_name": verdict.design_name(findings),
        "page_tables": page_tables,
        "words": assumptions,
        "yielding": yielding,
    }


def _key_numbers(findings: Findings) -> list[tuple[str, str]]:
    done, source = findings.validation, findings.estimate or "engine"
    source = "OpenSees" if findings.design.source == "opensees" else source
    numbers = [
        (verdict.number(findings.total_damping), f"total coefficient, {coefficient_unit(findings)}"),
        (f"{findings.max_ratio:.3f}", f"largest peak / limit, {source}"),
    ]
    if done and done.max_ratio is not None and findings.design.source == "engine":
        numbers.append((f"{done.max_ratio:.3f}", "largest peak / limit, OpenSees"))
    return [
        *numbers,
        (f"{done.cases:,} of {done.total_cases:,}" if done else "none", "cases run in OpenSees"),
    ]


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("fsopensees.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
