"""The verdict in words. The terminal, the page and the exports all take it from here."""

import math

from fsopensees.report.costs import cost, weighted
from fsopensees.report.unchecked_failures import unchecked_failures
from fsopensees.results.findings import CONFIRMED, FEASIBLE, Findings, Yielding
from fsopensees.results.parts import Governing

ASSUMED = "Assumed"  # the label of damping that the model does not have by itself
_GIVE_IT = "Your own analyses need it too: call add_damping() of dampers.py, or addDamping of dampers.tcl."


def number(value: float, digits: int = 4) -> str:
    """At least `digits` significant figures, with thousands marked and no exponent."""
    if not value:
        return "0"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def design_name(findings: Findings) -> str:
    if findings.search is None:
        return "given"
    return "fail-safe" if findings.has_failures else "basic"


def headline(findings: Findings) -> str:
    """One line, whose first words say what is wrong, if anything is."""
    done = findings.validation
    if findings.max_ratio > FEASIBLE:
        what = (
            "no feasible design was found, and this is the best attempt"
            if findings.search
            else "this design exceeds them"
        )
        return f"Limits NOT met: {what}."
    if done is None:
        return "Not validated: the limits are met in the engine alone, and OpenSees did not run."
    if done.failures:
        return "NOT confirmed: some histories did not finish in OpenSees."
    excess = (done.max_ratio or 0) - 1
    if findings.building.yielding and excess > CONFIRMED - 1:
        return f"Limits NOT met: the frame yields, and OpenSees finds a limit exceeded by {excess:.1%}."
    if not done.trusted:
        why = ", since the model is not linear even at small amplitude" * done.small_amplitude
        return f"NOT confirmed: OpenSees disagrees with the engine{why}."
    if not done.passed:
        return f"Limits NOT met: OpenSees finds a limit exceeded by {excess:.1%}."
    if (done.decides or done.small_amplitude) and done.cases < done.total_cases:
        return f"Limits met in the {done.cases:,} of {done.total_cases:,} cases that OpenSees ran."
    if not done.described:
        return "Limits met in every case in OpenSees, though the engine does not describe this model."
    return "Limits met, and confirmed by OpenSees."


def details(findings: Findings) -> list[tuple[str, str]]:
    """The rest of the verdict, as labels and sentences."""
    own = findings.building.damping.startswith("The model's own")
    lines = [
        *[(ASSUMED, f"{findings.building.damping} {_GIVE_IT}")] * (not own),
        ("Total", _total(findings)),
    ]
    if findings.basic:
        lines.append(("Basic design", _basic(findings)))
    lines.append(("Governs", case(findings, findings.design.governing)))
    if findings.study["drifts"]["over_records"] == "mean":
        ratio, name = max(
            (r or 0.0, record.name)
            for r, record in zip(findings.design.records, findings.records, strict=True)
        )
        lines.append(("Worst record", f"{name} alone reaches {ratio:.3f}; drift limits apply to the mean"))
    lines += [
        ("OpenSees", _opensees(findings)),
        ("Limits", _limits(findings)),
        ("Records", _records(findings)),
    ]
    lines += [("Damping", findings.building.damping)] * own
    if findings.search and findings.search.rounds:
        outcome = (
            f"settled in round {len(findings.search.rounds)}"
            if findings.search.settled
            else "did NOT settle; this is the best design that it tried"
        )
        lines.append(("Rounds", f"calibrated against OpenSees, the design {outcome}"))
    if findings.yielding:
        lines += _yielding(findings.yielding)
    unchecked = [f"shaking along {axis}" for axis in findings.unchecked_directions]
    if unchecked := [*unchecked, *unchecked_failures(findings)]:
        lines.append(("Not checked", "; ".join(unchecked)))
    return lines


def case(findings: Findings, governing: Governing) -> str:
    response, label = findings.responses[governing.response], findings.scenarios[governing.scenario].label
    scenario = label if label.startswith("intact") else f"with {label}"
    what = f'{response.kind} "{response.name}" at {governing.ratio:.4f} of its limit'
    return f"{what}, {scenario}, under {governing.record}"


def _total(findings: Findings) -> str:
    used = [damper for damper in findings.dampers if damper.c]
    if not used:
        return "no dampers" + ("; the building needs none" if findings.search and findings.passed else "")
    unit, devices = findings.units.coefficient(used[0].alpha), sum(damper.devices for damper in used)
    shared = f", as {devices} devices" if devices > len(used) else ""
    return (
        f"{number(findings.total_damping)} {unit} in {len(used)} of {len(findings.dampers)} locations{shared}"
    )


def _basic(findings: Findings) -> str:
    basic, unit = findings.basic, findings.units.coefficient(findings.dampers[0].alpha)
    if basic is None or not basic.total:
        return "no dampers"
    if max(ratio or 0 for ratio in basic.intact) > FEASIBLE and not findings.estimate:
        return f"its best attempt, {number(basic.total)} {unit}, misses the limits even when nothing fails"
    ratio = f"{basic.governing.ratio:.2f} of the limit" + f" in the {findings.estimate}" * bool(
        findings.estimate
    )
    times = cost(findings, findings.design.c) / cost(findings, basic.c)
    price = f"; being fail-safe costs {times:.2f} times as much" + ", with the cost weights" * weighted(
        findings
    )
    return (
        f"{number(basic.total)} {unit} ignoring failures, which take it to {ratio}{price * findings.feasible}"
    )


def _opensees(findings: Findings) -> str:
    done = findings.validation
    if done is None:
        return "did not run"
    parts = [f"ran {done.cases:,} of {done.total_cases:,} distinct cases"]
    if top := done.governing:
        parts.append(
            f"its largest ratio is {top.ratio:.4f}" if done.passed else f"it finds {case(findings, top)}"
        )
    if done.max_relative_error is not None:
        how = "at small amplitude, " * done.small_amplitude
        how += "with equivalent linear dampers, " * (findings.dampers[0].alpha != 1 and done.decides)
        error = f"{done.max_relative_error:.1e} (allowed {done.tolerance:.0e})"
        forces = f", and forces or accelerations by {done.force_error:.1e}" * (not done.agrees)
        parts.append(f"{how}drifts differ from the engine's by {error}{forces}")
    if done.residual_ratio is not None:
        parts.append(f"residual drift reaches {done.residual_ratio:.3f} of the limit")
    if done.failures:
        parts.append(f"{len(done.failures):,} did not finish, first {done.failures[0]}")
    return "; ".join(parts)


def _yielding(found: Yielding) -> list[tuple[str, str]]:
    with_them, without = (
        f"ductility reaches {history.hinges[0].ductility:.1f}" if history.hinges else "nothing yields"
        for history in (found.design, found.bare)
    )
    parts = [f"it was calibrated and checked on {found.histories:,} histories"]
    if found.fit_error is not None:
        parts.append(
            f"on those new to it, its peak drifts were off by up to {found.fit_error:.1%}, "
            f"and by {found.scaled_error:.1%} once scaled"
        )
    if found.highest_not_run is not None:
        parts.append(
            f"it puts the cases that OpenSees did not run at no more than {found.highest_not_run:.3f}"
        )
    return [
        ("Yielding", f"with the dampers {with_them}; without them {without}"),
        ("Engine", "; ".join(parts)),
    ]


def _limits(findings: Findings) -> str:
    units = {"drift": findings.units.length, "acceleration": "g", "force": findings.units.force}
    parts = []
    for kind, unit in units.items():
        if limits := [response.limit for response in findings.responses if response.kind == kind]:
            span = " to ".join(dict.fromkeys(f"{limit:,.6g}" for limit in (min(limits), max(limits))))
            parts.append(f"{len(limits)} {kind}{'s' * (len(limits) > 1)} within {span} {unit}")
    count = len(findings.scenarios)
    return ", ".join(parts) + (f", in {count:,} scenarios" if count > 1 else ", with every damper intact")


def _records(findings: Findings) -> str:
    names, table = [spectrum.name for spectrum in findings.spectra], findings.study["records"]
    shown = ", ".join(names) if len(names) <= 5 else f"{len(names)} records, {names[0]} to {names[-1]}"
    how = (" together" if table["pairs"] else " in turn") if len(table["direction"]) > 1 else ""
    return f"{shown}, along {' and '.join(table['direction'])}{how}{_factors(findings)}"


def _factors(findings: Findings) -> str:
    """An older result knows only the study's factor."""
    factors = {s.name: s.scale or findings.study["records"]["scale"] for s in findings.spectra}
    low, high = min(factors.values(), default=1), max(factors.values(), default=1)
    if low == high:
        return f", scaled by {low:g}" if low != 1 else ""
    if len(factors) > 50:
        return f", scaled by {low:g} to {high:g}; the report lists each factor"
    return ", scaled by " + ", ".join(f"{factor:g} ({name})" for name, factor in factors.items())
