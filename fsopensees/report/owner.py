"""The opening page, for a reader who will read no other."""

from collections.abc import Iterator

from fsopensees.findings.quantities import DRIFT, counted, quantities, ratio
from fsopensees.findings.schema import Findings
from fsopensees.report import buying, forces, prices
from fsopensees.report.assumptions import failures
from fsopensees.report.devices import sizes
from fsopensees.report.limits import largest, largest_drift, limits_in_percent, of_kind
from fsopensees.report.typesetting import Line
from fsopensees.wording import listing


def key_numbers(findings: Findings) -> Iterator[Line]:
    done, units, source = findings.validation, quantities(findings), findings.estimate or "engine"
    source = "OpenSees" if findings.design.source == "opensees" else source
    top = done.engine_ratio if done and done.engine_ratio is not None else findings.max_ratio
    if prices.worth_telling(findings) and findings.price is not None:
        yield units.price(findings.price), "price of the dampers"
    yield units.damping(findings.total_damping), f"total, {units.damping.unit}"
    yield ratio(top), f"peak / limit, {source}"
    if done and done.max_ratio is not None and findings.design.source == "engine":
        yield ratio(done.max_ratio), "peak / limit, OpenSees"
    yield f"{done.cases:,} of {done.total_cases:,}" if done else "none", "cases run in OpenSees"


def facts(findings: Findings) -> Iterator[Line]:
    yield "Task", _task(findings)
    yield "Dampers", _dampers(findings)
    yield from buying.budget_lines(findings)
    drifts = of_kind(findings, "drift")
    with_them, without = (ratio(largest(p.worst, drifts)) for p in (findings.design, findings.bare))
    where = ""
    if findings.building.yielding and not findings.estimate:
        where = ", if the frame stays elastic"
        if findings.validation and findings.validation.raised(findings.max_ratio):
            where = "; the former is OpenSees's, and the latter holds if the frame stays elastic"
    elif findings.design.source == "engine" and not (findings.validation and findings.passed):
        where = ", in the engine"
    elif findings.estimate and findings.bare.source == "engine":
        where = f"; the latter is the engine's {findings.estimate}"
    if findings.yielding and findings.yielding.bare.ratio is None:
        where += ", and in OpenSees the frame without dampers may collapse"
    text = f"{with_them} times its limit at worst, against {without} without dampers{where}"
    if share := largest_drift(findings, bare=False):
        text += (
            f". That is {share} of a story's height, against {largest_drift(findings, bare=True)}; the limit "
            f"is {DRIFT.span(limits_in_percent(findings, drifts))}"
        )
    yield "Drift", text
    if others := prices.briefly(findings):
        yield "Other designs", others
    yield from forces.member_lines(findings)


def _task(findings: Findings) -> str:
    others = {"acceleration": "floor accelerations", "force": "dampers' forces"}
    others |= {"stroke": "dampers' strokes", "residual": "the sway that remains"}
    pairs = zip(findings.responses, findings.design.worst, strict=True)
    limited = [
        others.get(r.kind, "member forces") for r, known in pairs if r.kind != "drift" and known is not None
    ]
    what = " and ".join(dict.fromkeys(["the stories' sway (drift)", *limited]))
    text = f"keep {what} within the limits under {counted(len({s.name for s in findings.spectra}), 'record')}"
    if levels := findings.levels:
        text += f", at {counted(len(levels), 'hazard level')}"
    if findings.has_failures:
        named = [f'"{level.name}"' for level in levels or () if level.failures]
        where = f" (at {listing(named, 4)})" * (len(named) < len(levels or ()))
        text += f", also with {listing(failures(findings), 3).replace(', any', ' or any')}{where}"
    return text


def _dampers(findings: Findings) -> str:
    if not (used := [damper for damper in findings.dampers if damper.c]):
        return "none"
    devices, places = (
        sum(damper.devices for damper in used),
        counted(len(findings.dampers), "possible location"),
    )
    bought = (
        buying.models(findings)
        if findings.catalogue
        else f"{counted(devices, 'device')} in {counted(sizes(findings), 'size')}"
    )
    return f"{bought}, at {len(used)} of {places}"
