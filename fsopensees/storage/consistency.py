"""What the parts of a result must agree on. Where they do not, it was damaged or edited."""

import math
from collections.abc import Iterator, Sized
from typing import Any

from fsopensees.findings.schema import FEASIBLE, Findings, Performance

_HUGE = 1e100  # far above any quantity in any units, and far below what overflows in a figure
# The parts that came after the first release.
_LATER = {"levels", "scaling", "members", "review", "price", "bill", "rivals", "near_miss"}


def contradictions(findings: Findings) -> Iterator[str]:
    """Take only the first: each check relies on those before it."""
    yield from _lengths(findings)
    yield from _indices(findings)
    yield from _later_parts(findings)
    yield from _ranges(findings)
    yield from _one_design(findings)
    yield from _one_verdict(findings)


def _performances(findings: Findings) -> dict[str, Performance]:
    named = {"design": findings.design, "basic": findings.basic, "bare": findings.bare}
    return {name: performance for name, performance in named.items() if performance}


def _lengths(findings: Findings) -> Iterator[str]:
    f, trace, study = findings, findings.trace, findings.study
    for name in ("dampers", "responses", "scenarios", "records", "spectra", "spectrum_periods", "modes"):
        if not getattr(f, name):
            yield f"{name} is empty"
    if not trace.engine:
        yield "trace.engine is empty"
    point = f.dampers[0].ends[0]
    if not 1 <= len(point) <= 3:
        yield f"dampers.0.ends has points of {len(point)} coordinates"
    drifts = [response for response in f.responses if response.kind == "drift"]
    pairs: list[tuple[str, Sized, str, Sized]] = [
        ("dampers", f.dampers, "study.dampers.list", study.locations),
        ("study.drifts.list", study.drift_list, "the drifts in responses", drifts),
        ("trace.stroke", trace.stroke, "trace.force", trace.force),
    ]
    if f.loop:
        pairs.append(("loop.stroke", f.loop.stroke, "loop.force", f.loop.force))
    if energy := f.energy:
        if not (energy.times and max(energy.input, default=0) > 0):
            yield "energy has no input"
        terms = {"input": energy.input, **energy.terms}
        pairs += [(f"energy.{name}", term, "energy.times", energy.times) for name, term in terms.items()]
    for name, p in _performances(f).items():
        pairs += [
            (f"{name}.c", p.c, "dampers", f.dampers),
            (f"{name}.scenarios", p.scenarios, "scenarios", f.scenarios),
            (f"{name}.records", p.records, "records", f.records),
            (f"{name}.intact", p.intact, "responses", f.responses),
            (f"{name}.worst", p.worst, "responses", f.responses),
        ]
    pairs += [
        (f"spectra.{k}", s.accelerations, "spectrum_periods", f.spectrum_periods)
        for k, s in enumerate(f.spectra)
    ]
    points = {
        "dampers": [end for damper in f.dampers for end in damper.ends],
        "responses": [end for response in f.responses for end in response.points or [()]],
        "building.members": [end for member in f.building.members for end in member],
    }
    pairs += [
        (f"a point in {name}", end, "the first", point) for name, ends in points.items() for end in ends
    ]
    for name, values, other, others in pairs:
        if len(values) != len(others):
            yield f"{name} has {len(values)} entries, and {other} has {len(others)}"
    for k, mode in enumerate(f.modes):
        if not mode.participation or mode.participation.keys() != f.building.mass.keys():
            yield f"modes.{k}.participation and building.mass have different directions"


def _indices(findings: Findings) -> Iterator[str]:
    f = findings
    cases = {f"{name}.governing": p.governing for name, p in _performances(f).items()}
    cases |= (
        {"validation.governing": f.validation.governing} if f.validation and f.validation.governing else {}
    )
    indices = [(f"scenarios.{k}.failed", i, "dampers") for k, s in enumerate(f.scenarios) for i in s.failed]
    indices += [("trace.damper", f.trace.damper or 0, "dampers")]
    indices += [
        (f"loop.{key}", getattr(f.loop, key), f"{key}s") for key in ("damper", "scenario", "record") if f.loop
    ]
    for place, case in [*cases.items(), ("trace", f.trace)]:
        indices += [(f"{place}.{key}", getattr(case, key), f"{key}s") for key in ("response", "scenario")]
    for place, index, name in indices:
        if index not in range(count := len(getattr(f, name))):
            yield f"{place} is {index}, but {name} has {count} entries"
    if f.building.vertical not in (None, "x", "y", "z"):
        yield f'building.vertical is "{f.building.vertical}", which is no axis'
    if "optimize" not in f.seconds:
        yield "seconds.optimize is missing"


def _ranges(findings: Findings) -> Iterator[str]:
    f = findings
    positive = {
        "dampers": ("alpha", "devices", "brace_stiffness"),
        "records": ("dt", "samples"),
        "modes": ("period",),
    }
    peaks = ("c", "force", "velocity", "stroke", "device_force")
    for name, keys in positive.items():
        for k, part in enumerate(getattr(f, name)):
            for key in (*keys, *peaks * (name == "dampers")):
                value = getattr(part, key)
                if value is not None and not (0 < value < _HUGE or (value == 0 and key in peaks)):
                    yield f"{name}.{k}.{key} is {value}"
    for k, response in enumerate(f.responses):
        if not (0 <= response.limit < _HUGE and -_HUGE < (response.origin or 0) < response.limit):
            yield f"responses.{k}.limit is {response.limit}"
        known = [p.worst[k] for p in _performances(f).values()]
        known += [
            each[k]
            for level in f.levels or ()
            for each in (level.limits, level.worst, level.bare)
            if each[k:]
        ]
        if None in known and response.kind != "residual":
            yield f"responses.{k} lacks a ratio or a limit"
    if not all(0 < time < _HUGE for time in (*f.spectrum_periods, f.trace.dt)):
        yield "spectrum_periods and trace.dt must be positive"


def _one_design(findings: Findings) -> Iterator[str]:
    """The ratios and the verdict belong to `design.c`, in the places and with the law of the study."""
    study, products = findings.study, findings.products
    usual = next((product.alpha for product in products if product), study.dampers.exponents[0])
    for k, (damper, place, product) in enumerate(
        zip(findings.dampers, study.locations, products, strict=True)
    ):
        if (damper.model or study.dampers.maker) and damper.c != (
            product.c * damper.devices if product else 0
        ):
            yield f"dampers.{k}.model is {damper.model}, which does not have that coefficient"
        counts = place.model_copy(update={"devices": place.devices or study.dampers.devices}).device_counts
        # The brace of a nonlinear damper may be exported softer than the study's.
        eased = damper.alpha != 1 and 0 < (damper.brace_stiffness or 0) < (place.brace_stiffness or 0)
        analysed = {
            "c": findings.design.c[k],
            "name": place.name,
            "nodes": place.nodes,
            "alpha": product.alpha if product else usual,
            "devices": damper.devices if damper.devices in counts else counts[0],
            "brace_stiffness": damper.brace_stiffness if eased else place.brace_stiffness,
        }
        for key, value in analysed.items():
            if (stored := getattr(damper, key)) != value:
                yield f"dampers.{k}.{key} is {stored}, but the design that was analysed has {value}"
        line = [b - a for a, b in zip(*damper.ends, strict=True)]
        line = [float(axis == place.direction) for axis in "xyz"[: len(line)]] if place.direction else line
        length = math.hypot(*line)
        if (
            len(damper.axis) != len(line)
            or not length
            or math.dist(damper.axis, [x / length for x in line]) > 1e-6
        ):
            yield f"dampers.{k}.axis is {damper.axis}, which is not the direction of its location"
    totals = [(f"{name}.total", p.total, p.c) for name, p in _performances(findings).items()]
    linear = tuple(damper.linear_c for damper in findings.dampers)
    if len(study.dampers.exponents) > 1:
        totals = [("design.total", findings.design.total, linear)]
    summed = findings.design.c if findings.exponent else linear
    for name, total, c in [("total_damping", findings.total_damping, summed), *totals]:
        if not math.isclose(total, sum(c), rel_tol=1e-9):
            yield f"{name} is {total}, but the coefficients add up to {sum(c)}"


def _one_verdict(findings: Findings) -> Iterator[str]:
    ratio, design, done = findings.max_ratio, findings.design, findings.validation
    for place, other in (
        ("design.governing.ratio", design.governing.ratio),
        ("design.worst", max(ratio or 0 for ratio in design.worst)),
    ):
        if not math.isclose(ratio, other, rel_tol=1e-9):
            yield f"max_ratio is {ratio}, but {place} gives {other}"
    otherwise = (done and done.failures) or (findings.bill and findings.bill.over) or findings.overloaded
    if findings.feasible and findings.overloaded:
        yield "feasible is true, but a device is over its rating"
    if findings.feasible != (ratio <= FEASIBLE) and (findings.feasible or not otherwise):
        yield f"feasible is {str(findings.feasible).lower()}, but max_ratio is {ratio}"
    if done and done.max_ratio != (done.governing.ratio if done.governing else None):
        yield f"validation.max_ratio is {done.max_ratio}, which is not the ratio of validation.governing"
    if done and (done.max_relative_error is None) != (done.force_error is None):
        yield "validation has only one of max_relative_error and force_error"
    if done and not 0 <= done.cases <= done.total_cases:
        yield f"validation.cases is {done.cases}, of {done.total_cases}"


def _later_parts(findings: Findings) -> Iterator[str]:
    f, levels = findings, findings.levels or ()
    counts = {"scenario": len(f.scenarios), "record": len(f.records), "response": len(f.responses)}
    counts |= dict.fromkeys(("damper", "binding", "over"), len(f.dampers)) | {"level": len(levels) or 1}
    lengths = dict.fromkeys(("limits", "worst", "bare"), len(f.responses))
    lengths |= dict.fromkeys(("c", "classes", "couples"), len(f.dampers)) | {
        "point": len(f.dampers[0].ends[0])
    }
    for place, key, value in _values(f.model_dump(mode="json", include={*_LATER, "records"}), "", ""):
        if isinstance(value, list) and len(value) != lengths.get(key, len(value)):
            yield f"{place} has {len(value)} entries, and not {lengths[key]}"
        elif isinstance(value, int) and key in counts and value not in range(counts[key]):
            yield f"{place} is {value}, but there are {counts[key]} of those"
        elif isinstance(value, float) and value < 0 and key not in ("point", "ends"):
            yield f"{place} is {value}"
    if len(levels) != len(f.study.levels or ()):
        yield f"levels has {len(levels)} entries, and study.levels has {len(f.study.levels or ())}"
    elif levels and not math.isclose(top := max(level.max_ratio for level in levels), f.max_ratio):
        yield f"max_ratio is {f.max_ratio}, but levels gives {top}"
    if (f.members is None) != (f.review is None):
        yield "it has only one of members and review"
    for member in f.members or ():
        if any(len(at.moments) != len(member.ends[0]) - 1 for at in (member.together or {}).values()):
            yield f"members: element {member.element} has not one moment for each axis under together"
    for table in f.review.demands if f.review else ():
        if any(len(row) != len(table.columns) for row in table.rows.values()):
            yield "review.demands has a row that does not fit its columns"
    for scaling in filter(None, (f.scaling, *(level.scaling for level in levels))):
        if {len(scaling.periods)} != set(map(len, (scaling.target, scaling.mean, *scaling.spectra.values()))):
            yield "scaling has a spectrum that does not fit its periods"


def _values(data: Any, place: str, key: str) -> Iterator[tuple[str, str, Any]]:
    """Each value with its place, and the key that it or its list stands under."""
    yield place.lstrip("."), key, data
    if isinstance(data, dict):
        named = key in ("rows", "spectra", "factors")  # by the user's records, whose names are not our keys
        for name, part in data.items():
            yield from _values(part, f"{place}.{name}", "" if named else name)
    elif isinstance(data, list):
        for k, part in enumerate(data):
            yield from _values(part, f"{place}.{k}", key)
