"""What a result rests on, and what it leaves to the engineer."""

from collections.abc import Iterator

from fsopensees.findings.quantities import counted, number, quantities, ratio
from fsopensees.findings.schema import CONFIRMED, FEASIBLE, Findings
from fsopensees.report import buying, forces, hazard, verdict
from fsopensees.report.compared_designs import partly_run
from fsopensees.report.costs import weighted
from fsopensees.report.limits import combined, of_kind
from fsopensees.report.unchecked_failures import unchecked_failures
from fsopensees.wording import listing


def schedule_basis(findings: Findings) -> str:
    """Where the schedule's peaks come from."""
    done, alpha = findings.validation, findings.exponent
    power = f"{alpha:g}" if alpha else "α"
    law = "force = c × velocity" if alpha == 1 else f"force = c × |velocity|^{power}, against the motion"
    if done and partly_run(findings):
        peaks = (
            f"Peaks come from OpenSees, which ran {done.cases:,} of {done.total_cases:,} cases. "
            "A case that it did not run or finish may ask for more."
        )
    elif findings.design.source == "opensees":
        peaks = "Peaks are the largest in OpenSees over every scenario and record."
    elif findings.estimate:
        peaks = f"Peaks are only {findings.estimate}s, since OpenSees did not run."
    else:
        peaks = "Peaks are the largest over every scenario and record"
        peaks += ", with the frame taken as elastic." if findings.building.yielding else "."
        peaks += " Where OpenSees found more in a case that it ran, they are OpenSees's." * bool(
            done and done.engine_ratio
        )
    if findings.has_failures:
        peaks += " Failures count, since they raise the force in the dampers that remain."
    own = " Velocity and stroke are the damper's own, without the stretch of its brace."
    own += " The devices at a location share one brace." * any(d.devices > 1 for d in findings.dampers)
    return f"Each damper gives {law}. {peaks}" + own * any(d.brace_stiffness for d in findings.dampers)


def assumptions(findings: Findings) -> Iterator[tuple[str, str]]:
    building, units = findings.building, findings.units
    masses = " and ".join(f"{number(mass)} {units.mass} along {d}" for d, mass in building.mass.items())
    size = f"{building.nodes:,} nodes and {building.unknowns:,} unknowns"
    yield "Model", f"{size}, in {units.force}, {units.length} and s. The mass that moves is {masses}."
    yield "Frame", _frame(findings)
    yield "Damping", next((text for _, text in verdict.assumed(findings)), building.damping)
    yield "Dampers", " ".join(_dampers(findings))
    yield "Failures", _failures(findings)
    if moved := hazard.torsion(findings):
        yield "Torsion", f"Every scenario is run with {moved}. The factors of the inherent damping stay."
    yield (
        "Limits",
        f"Each drift limit applies to the {combined(findings)}, in each scenario. Drifts count from the "
        f"state that the model's script leaves. A ratio up to {FEASIBLE:g} counts as met, and OpenSees "
        f"confirms a design up to {CONFIRMED:g}.",
    )
    yield "Ground", "All supports move together."
    if findings.search:
        better = "a cheaper design" if findings.feasible else "a design that meets the limits"
        better = "a better design for the budget" if findings.study.budget is not None else better
        yield "Optimum", f"The problem is not convex, so {better} may exist."


def analysis(findings: Findings) -> str:
    shapes, error = findings.building.basis, findings.building.basis_error
    basis = "is exact" if error is None else f"differs from the full model by {error:.2%} where measured"
    return (
        "The engine steps the building by Newmark's average acceleration, on a basis of "
        f"{shapes:,} shapes that {basis}."
    )


def not_checked(findings: Findings) -> Iterator[str]:
    done = findings.validation
    if done is None:
        yield "Any of this in OpenSees: no validation ran."
    elif done.cases < done.total_cases:
        rest = f"{done.total_cases - done.cases:,} of the {done.total_cases:,} distinct cases in OpenSees."
        yield rest + (" The engine only ranked them." if findings.estimate else " The engine alone ran them.")
    for direction in findings.unchecked_directions:
        yield f"Shaking along {direction}."
    records = findings.study.records
    if len(records.direction) > 1 and (single := [r for r in findings.records if len(r.directions) == 1]):
        levels = findings.levels if len(single) < len(findings.records) else None
        names = list(dict.fromkeys(f'"{levels[r.level or 0].name}"' for r in single)) if levels else []
        yield "Shaking along both directions at once" + f", at level {listing(names, 4)}" * bool(names) + "."
    if len(findings.dampers[0].ends[0]) == 3 and not hazard.torsion(findings):
        yield "Accidental torsion."
    yield "Vertical shaking."
    if (top := findings.ratio_if_breaking) is not None:
        yield f"Dampers that break during the earthquake, which the engine puts at {ratio(top)} of the limit."
    if findings.limits_residuals and not findings.validation:
        yield "The limit on residual drift, which only OpenSees can check."
    yield from (f"{text[0].upper()}{text[1:]}." for text in unchecked_failures(findings))
    if findings.has_failures and (intact := [f'"{v.name}"' for v in findings.levels or () if not v.failures]):
        yield f"The failure of any damper at level {listing(intact, 4)}."
    if not findings.study.dampers.property_factors:
        yield "Changes in the dampers' properties with age, temperature and tolerance."
    if not of_kind(findings, "acceleration"):
        reported = forces.envelope(findings, "acceleration")
        yield (
            "Floor accelerations against any limit; they are only reported."
            if reported
            else "Floor accelerations."
        )
    yield from _members(findings)
    yield "Connections, the strength and buckling of braces, and the floors' load paths."
    yield "Foundations and soil."
    targets = hazard.scalings(findings)
    inputs = "the target spectrum, the choice of records" if targets else "the records"
    yield f"Whether {inputs} and the limits suit the site and the building."
    yield "Compliance with any building code."


def _members(findings: Findings) -> Iterator[str]:
    if not (members := findings.members):
        yield "Member forces, including those that the dampers add to columns and beams."
        return
    limited = sum(bool(member.limits) for member in members)
    yield (
        f"The strength of members. Forces are reported for {counted(len(members), 'member')}, and limited in "
        f"{limited or 'none'}; the dampers also load beams and other members."
    )
    if names := forces.unchecked(findings):
        yield f"The axial force in elements {listing(names, 4)}, under a damper whose bay is not known."


def _frame(findings: Findings) -> str:
    if not findings.building.yielding:
        return "Linear, about the state that the model's script leaves."
    parts = f"It can yield or is otherwise nonlinear ({', '.join(findings.building.yielding)})."
    if findings.design.source == "opensees":
        return f"{parts} The design's ratios and forces come from OpenSees, with the model's own materials."
    return f"{parts} The ratios and forces here take it as elastic, except where they name OpenSees."


def _dampers(findings: Findings) -> Iterator[str]:
    table, unit = findings.study.dampers, quantities(findings).coefficient
    braced = [bool(damper.brace_stiffness) for damper in findings.dampers]
    exponents = " or ".join(f"{alpha:g}" for alpha in sorted({damper.alpha for damper in findings.dampers}))
    law = "Linear viscous" if findings.exponent == 1 else f"Viscous with an exponent of {exponents}"
    braces = "flexible" if all(braced) else "flexible or rigid" if any(braced) else "rigid"
    yield f"{law}, on {braces} braces, with no end stops."
    if factors := table.property_factors:
        yield f"Every scenario is repeated with all dampers × {' and × '.join(f'{f:g}' for f in factors)}."
    if findings.catalogue:
        yield buying.source(findings)
    if findings.search is None:
        return
    if findings.study.chooses_devices:
        yield "The search chose the number of devices at each location."
    if sizes := table.sizes:
        yield f"At most {sizes} size{'s' * (sizes > 1)}."
    if catalogue := table.listed:
        yield f"Chosen from a catalogue of {', '.join(map(unit, catalogue))} {unit.unit}."
    if least := table.c_min:
        yield f"A location is empty, or has at least {unit.text(least)}."
    if groups := {place.group for place in table.list or () if place.group}:
        yield f"Locations have equal sizes within {counted(len(groups), 'group')}."
    if fixed := [f'"{place.name}"' for place in table.list or () if place.fixed is not None]:
        yield f"Fixed by the study: {', '.join(fixed)}."
    if weighted(findings):
        yield "Locations have different cost weights; a cost includes them, and a total does not."


def failures(findings: Findings) -> list[str]:
    parts = []
    for failure in findings.study.failures:
        count = failure.count or 0
        named = " and ".join(f'"{name}"' for name in failure.dampers or ())
        state = f"at {100 * failure.remaining:g}%" if failure.remaining else "lost"
        when = " at any moment" * (failure.when == "any")
        parts.append(f"{named or f'any {count} device' + 's' * (count > 1)} {state}{when}")
    return parts


def _failures(findings: Findings) -> str:
    if not findings.has_failures:
        return "None."
    return (
        f"Besides the intact building: {'; '.join(failures(findings))}. A failure scales the coefficient "
        "from its moment on, which is the start of the record unless it says otherwise. The dampers of one "
        "scenario fail together. A damper that seizes is not analysed."
    )
