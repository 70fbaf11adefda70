"""The verdict in words. The terminal, the page and the exports all take it from here."""

from collections.abc import Iterator

from fsopensees.findings.quantities import DRIFT, counted, factor, percent, quantities, ratio
from fsopensees.findings.schema import CONFIRMED, FEASIBLE, Findings, Yielded, Yielding
from fsopensees.report import buying, devices, earlier, forces, hazard, prices, stories
from fsopensees.report.costs import cost, weighted
from fsopensees.report.limits import (
    MEMBER_KINDS,
    alike,
    averaged_records,
    case,
    largest,
    limits_of,
    limits_text,
    of_kind,
)
from fsopensees.report.typesetting import Line
from fsopensees.report.unchecked_failures import unchecked_failures
from fsopensees.wording import listing

_GIVE_IT = "Your own analyses need it too: call add_damping() of dampers.py, or addDamping of dampers.tcl."


def headline(findings: Findings) -> str:
    """One line, whose first words say what is wrong, if anything is."""
    done = findings.validation
    if (done and done.engine_ratio or findings.max_ratio) > FEASIBLE:
        if findings.search and findings.study.budget is not None:
            return "Limits NOT met: this is the best design that was found within the budget."
        what = (
            "no feasible design was found, and this is the best attempt"
            if findings.search
            else "this design exceeds them"
        )
        return f"Limits NOT met: {what}."
    if findings.bill and findings.bill.over:
        return "Limits NOT met: a device's force is over the largest force class."
    if over := findings.overloaded:
        return f"Limits NOT met: a device's {over[0].kind} is over its rating."
    if done is None:
        but = " but that on residual drift" * findings.limits_residuals
        return f"Not validated: the limits{but} are met in the engine alone, and OpenSees did not run."
    if done.failures:
        return "NOT confirmed: some histories did not finish in OpenSees."
    excess = (done.max_ratio or 0) - 1
    if findings.building.yielding and (excess > CONFIRMED - 1 or not findings.feasible):
        return f"Limits NOT met: the frame yields, and OpenSees finds a limit exceeded by {percent(excess)}."
    if not done.trusted:
        why = ", since the model is not linear even at small amplitude" * done.small_amplitude
        return f"NOT confirmed: OpenSees disagrees with the engine{why}."
    if not findings.passed:
        return f"Limits NOT met: OpenSees finds a limit exceeded by {percent(excess)}."
    if (done.decides or done.small_amplitude) and done.cases < done.total_cases:
        return f"Limits met in the {done.cases:,} of {done.total_cases:,} cases that OpenSees ran."
    if not done.described:
        return "Limits met in every case in OpenSees, though the engine does not describe this model."
    return "Limits met, and confirmed by OpenSees."


def standing(findings: Findings) -> str:
    """The engine cannot vouch for the cases of a model that is not linear, which OpenSees did not run."""
    done = findings.validation
    doubtful = done is None or ((done.decides or done.small_amplitude) and done.cases < done.total_cases)
    return "failed" if not findings.passed else "doubtful" if doubtful else "passed"


def assumed(findings: Findings) -> list[Line]:
    """Damping that the model does not have by itself."""
    own = findings.building.damping.startswith("The model's own")
    return [("Assumed", f"{findings.building.damping} {_GIVE_IT}")] * (not own)


def costs(findings: Findings) -> list[Line]:
    return [*prices.lines(findings), *buying.budget_lines(findings), ("Total", _total(findings))]


def grounds(findings: Findings) -> list[Line]:
    """What governs, and who vouches for it."""
    return [
        *prices.class_lines(findings),
        *prices.near_miss_lines(findings),
        *buying.rating_lines(findings),
        *earlier.lines(findings),
        ("Governs", _governs(findings)),
        *_failures(findings),
        ("OpenSees", _opensees(findings)),
    ]


def left_out(findings: Findings) -> list[Line]:
    unchecked = [f"shaking along {axis}" for axis in findings.unchecked_directions]
    unchecked += unchecked_failures(findings)
    unchecked += ["the limit on residual drift"] * (findings.limits_residuals and not findings.validation)
    return [("Not checked", "; ".join(unchecked))] * bool(unchecked)


def scope(findings: Findings) -> list[Line]:
    """What the design was held to, and what that cost. No table of the page says it."""
    return [
        ("Limits", _limits(findings)),
        ("Records", _records(findings)),
        *_worst_record(findings),
        *hazard.target_lines(findings),
        *_residual(findings),
        *[("Basic design", _basic(findings))] * bool(findings.basic),
    ]


def method(findings: Findings) -> list[Line]:
    """How well the engine followed OpenSees."""
    return [*_agreement(findings), *_rounds(findings), *_engine(findings.yielding)]


def particulars(findings: Findings) -> list[Line]:
    """For a reader without the page, which has these in its tables."""
    return [
        *scope(findings),
        *prices.other_design_lines(findings),
        *hazard.level_lines(findings),
        *[("Torsion", moved) for moved in [hazard.torsion(findings)] if moved],
        *[("Damping", findings.building.damping)] * (not assumed(findings)),
        *_yielding(findings.yielding),
        *devices.lines(findings),
        *forces.lines(findings),
        *method(findings),
    ]


def details(findings: Findings) -> list[Line]:
    """The whole verdict but for its headline, as labels and sentences."""
    return [line for part in (assumed, costs, grounds, particulars, left_out) for line in part(findings)]


def _governs(findings: Findings) -> str:
    governing, trace = findings.design.governing, findings.trace
    when = (
        f", failing at {trace.moment:.4g} s" if trace.moment and trace.scenario == governing.scenario else ""
    )
    return (
        case(findings, governing)
        + when
        + f" of {trace.record}" * bool(when and trace.record != governing.record)
    )


def _failures(findings: Findings) -> Iterator[Line]:
    """When they come, and who vouches for that."""
    if not findings.has_failures:
        return
    whenever, parts = [bool(s.any_moment) for s in findings.scenarios_run if s.failed], []
    if any(whenever):
        parts.append("some " * (not all(whenever)) + "come at any moment, the start included")
        if findings.validation:
            parts.append(
                "OpenSees ran each of its cases at the engine's worst moment, and the other "
                "moments are the engine's"
            )
    if not all(whenever):
        parts.append("the others " * any(whenever) + "are taken from the start")
    if (top := findings.ratio_if_breaking) is not None:
        parts.append(
            f"a break at the worst moment takes the leading cases to {ratio(top)} in the "
            f'{findings.estimate or "engine"}; to design for that, set when = "any" under [[failures]]'
        )
    yield "Failures", "; ".join(parts)


def _worst_record(findings: Findings) -> Iterator[Line]:
    records = zip(findings.design.records, findings.records, averaged_records(findings), strict=True)
    if alone := [(r or 0.0, record.name) for r, record, averaged in records if averaged]:
        top, name = max(alone)
        yield "Worst record", f"{name} alone reaches {ratio(top)}; drift limits apply to the mean"


def _rounds(findings: Findings) -> Iterator[Line]:
    if findings.search and findings.search.rounds:
        outcome = (
            f"settled in round {len(findings.search.rounds)}"
            if findings.search.settled
            else "did NOT settle; this is the best design that it tried"
        )
        yield "Rounds", f"calibrated against OpenSees, the design {outcome}"


def _total(findings: Findings) -> str:
    used = [damper for damper in findings.dampers if damper.c]
    if not used:
        return "no dampers" + ("; the building needs none" if findings.search and findings.passed else "")
    total, count = (
        quantities(findings).damping.text(findings.total_damping),
        sum(damper.devices for damper in used),
    )
    shared = f", as {count} devices" if count > len(used) else ""
    return f"{total} in {len(used)} of {len(findings.dampers)} locations{shared}"


def _basic(findings: Findings) -> str:
    if (basic := findings.basic) is None or not basic.total:
        return "no dampers"
    total = quantities(findings).total.text(basic.total)
    if max(intact or 0 for intact in basic.intact) > FEASIBLE and not findings.estimate:
        return f"its best attempt, {total}, misses the limits even when nothing fails"
    reach = f"{ratio(basic.governing.ratio)} of the limit" + f" in the {findings.estimate}" * bool(
        findings.estimate
    )
    text = f"{total} ignoring failures, which take it to {reach}"
    if findings.limits_residuals and findings.validation:  # the two differ in more than the failures
        return f"{text}; it also ignores the limit on residual drift"
    if not (findings.feasible and findings.has_failures):
        return text
    if not findings.bill and len(findings.study.dampers.exponents) > 1:
        return f"{text}; being fail-safe takes {findings.design.total / basic.total:.2f} times the damping"
    if not findings.bill:
        times = cost(findings, findings.design.c) / cost(findings, basic.c)
        weights = ", with the cost weights" * weighted(findings)
        return f"{text}; being fail-safe costs {times:.2f} times as much{weights}"
    if not (findings.price and basic.price):
        return text
    price, times = quantities(findings).price(basic.price), findings.price / basic.price
    return f"{text}; its price is {price}, so being fail-safe costs {times:.2f} times as much"


def _opensees(findings: Findings) -> str:
    done = findings.validation
    if done is None:
        return "did not run"
    parts = [f"ran {done.cases:,} of {done.total_cases:,} distinct cases"]
    if top := done.governing:
        parts.append(
            f"its largest ratio is {ratio(top.ratio)}" if done.passed else f"it finds {case(findings, top)}"
        )
    if found := findings.yielding:
        parts += _not_run(found)
    if not done.trusted:
        parts += [text for _, text in _agreement(findings)]
    if done.failures:
        parts.append(f"{len(done.failures):,} did not finish, first {done.failures[0]}")
    return "; ".join(parts)


def _not_run(found: Yielding) -> Iterator[str]:
    if found.highest_not_run is not None:
        yield f"the engine puts the cases that it did not run at no more than {ratio(found.highest_not_run)}"
    if (sample := found.sample) and sample.max_ratio is not None and sample.error is not None:
        yield (
            f"in {counted(sample.cases, 'case')} drawn at random from those, OpenSees finds at most "
            f"{ratio(sample.max_ratio)}, and the engine was off by up to {sample.error:.1%}"
        )


def _agreement(findings: Findings) -> Iterator[Line]:
    if (done := findings.validation) and done.max_relative_error is not None:
        how = "at small amplitude, " * done.small_amplitude
        how += "with equivalent linear dampers, " * (findings.exponent != 1 and done.decides)
        error = f"{done.max_relative_error:.1e} (allowed {done.tolerance:.0e})"
        forces = f", and forces or accelerations by {done.force_error:.1e}" * (not done.agrees)
        yield "Agreement", f"{how}OpenSees's drifts differ from the engine's by {error}{forces}"


def _residual(findings: Findings) -> Iterator[Line]:
    if not (done := findings.validation) or done.residual_ratio is None:
        return
    share, parts = done.residual_share, []
    if share is not None and stories.height(findings, 0):
        parts.append(f"{DRIFT.text(100 * share)} of a story's height")
    if residuals := of_kind(findings, "residual"):
        parts.append(f"{ratio(largest(findings.design.worst, residuals))} of its own limit")
    elif not parts:
        parts.append(f"{ratio(done.residual_ratio)} of the limit on the peak drift")
    text = f"residual drift reaches {', and '.join(parts)}, in the cases that OpenSees finished"
    yield "At rest", text + "; it has no limit" * (not residuals)


def _ductility(history: Yielded) -> str:
    if history.ratio is None:
        return "a history does not finish, so the frame may collapse"
    return f"ductility reaches {history.hinges[0].ductility:.1f}" if history.hinges else "nothing yields"


def _yielding(found: Yielding | None) -> Iterator[Line]:
    if found:
        yield (
            "Yielding",
            f"with the dampers {_ductility(found.design)}; without them {_ductility(found.bare)}",
        )


def _engine(found: Yielding | None) -> Iterator[Line]:
    if not found:
        return
    text = f"it was calibrated and checked on {found.histories:,} histories"
    if found.fit_error is not None:
        text += (
            f"; on those new to it, its peak drifts were off by up to {found.fit_error:.1%}, "
            f"and by {found.scaled_error:.1%} once scaled"
        )
    yield "Engine", text


def _limits(findings: Findings) -> str:
    parts = []
    nouns = {kind: kind for kind in ("drift", "acceleration", "force", "stroke")}
    nouns |= {"residual": "residual drift"} if findings.validation else {}
    for kind, noun in (nouns | {kind: f"member {kind}" for kind in MEMBER_KINDS}).items():
        if chosen := of_kind(findings, kind):
            span = limits_text(findings, chosen)
            named = [f'"{v.name}"' for v in findings.levels or () if limits_of(findings, chosen, v)]
            where = f" (at {listing(named, 4)})" * (len(named) < len(findings.levels or ()))
            parts.append(f"{counted(len(alike(findings, kind)), noun)} within {span}{where}")
    count = len(findings.scenarios_run)
    return (
        ", ".join(parts)
        + f", in {count:,} scenarios" * (count > 1)
        + ", with every damper intact" * (not findings.has_failures)
    )


def _records(findings: Findings) -> str:
    names, table = list(dict.fromkeys(s.name for s in findings.spectra)), findings.study.records
    shown = ", ".join(names) if len(names) <= 5 else f"{len(names)} records, {names[0]} to {names[-1]}"
    ways = {len(record.directions) > 1 for record in findings.records}
    how = " or".join(" together" if both else " in turn" for both in sorted(ways)) * (
        len(table.direction) > 1
    )
    return f"{shown}, along {' and '.join(table.direction)}{how}{_factors(findings)}"


def _factors(findings: Findings) -> str:
    """An older result knows only the study's factor."""
    factors = [(s.name, s.scale or findings.study.records.scale) for s in findings.spectra]
    low, high = min(scale for _, scale in factors), max(scale for _, scale in factors)
    if low == high:
        return f", scaled by {factor(low)}" if low != 1 else ""
    if len(factors) > 50 or hazard.scalings(findings):
        return f", scaled by {factor(low)} to {factor(high)}; the report lists each factor"
    return ", scaled by " + ", ".join(f"{factor(scale)} ({name})" for name, scale in dict.fromkeys(factors))
