"""What each figure shows, or why there is none."""

from itertools import groupby

from fsopensees.findings.schema import Findings
from fsopensees.report import energy, failures, hazard
from fsopensees.report.compared_designs import coefficient_unit, partly_run
from fsopensees.report.grid import Grid
from fsopensees.report.limits import averaged, averaged_records, cause, combined, level_of, of_kind, state


def absence(findings: Findings, name: str) -> str:
    """Why a figure has nothing to show. Empty where it has."""
    search, used = findings.search, any(damper.c for damper in findings.dampers)
    if name in ("elevations", "plans") and not used:
        return "The design has no dampers."
    if name == "plans" and len(Grid(findings).spread) < 3:
        return "The model lies in one plane, so it has no plans."
    if name == "levels" and not findings.levels:
        return "The study has no hazard levels."
    if name == "target" and not hazard.scalings(findings):
        return "The study has no target spectrum."
    if name == "members" and not findings.members:
        return "The result holds the forces of no member."
    if name == "stories" and not (findings.review and findings.review.stories):
        return "The result holds no story shears or floor accelerations."
    if name == "accelerations" and not of_kind(findings, "acceleration"):
        return "The study limits no floor acceleration."
    if name == "yielding" and not findings.yielding:
        return "The frame was not designed against materials that yield."
    if name == "yielding" and (found := findings.yielding):
        if not (found.bare.hinges or found.design.hinges):
            return "Nothing yields, with or without the dampers."
        if not findings.building.members and len({end for d in findings.dampers for end in d.ends}) == 1:
            return "The model's nodes coincide, so the places that yield are listed and not drawn."
    if name in ("scenarios", "losses") and len(findings.scenarios) == 1:
        return "No failure was considered: the one scenario has every damper intact."
    if name == "losses" and not findings.has_failures:
        return "No failure was considered."
    if name in ("losses", "hysteresis") and not used:
        return "The design has no dampers."
    if name == "losses" and not any(findings.dampers[k].c for s in findings.scenarios for k in s.failed):
        return "The failures that were considered fall only on empty locations."
    if name == "hysteresis" and findings.trace.damper is None and not findings.loop:
        return "No damper acts in this case, so there is no force to draw."
    if name == "energy":
        return energy.absence(findings)
    if name == "convergence" and search is None:
        return "The design was given, so no optimiser ran."
    if name == "convergence" and search and not (search.path or search.rounds):
        return "The optimiser needed no iteration."
    return ""


def captions(findings: Findings) -> dict[str, str]:
    coverage = _coverage(findings)
    several, levels = len(findings.scenarios) > 1, bool(findings.levels)
    worst = " The worst scenario may differ from one story to the next." * several
    worst += " Each ratio is the largest at any hazard level." * levels
    size = "model" if findings.catalogue else f"coefficient in {coefficient_unit(findings)}"
    named = f"each damper's name and its {size}."
    spared = " A level without failures counts only where every damper is intact." * any(
        not level.failures for level in findings.levels or ()
    )
    return {
        "building": "The building with its dampers, which are drawn thicker where they are larger.",
        "elevations": f"The frames that hold dampers, with {named} Dotted lines are locations left empty."
        + failures.on_elevations(findings)
        + " The names of the grid lines are the report's own, since a model has none; match them to your "
        "drawings by their coordinates." * bool(Grid(findings).lines),
        "plans": f"Each story that holds dampers, seen from above, with {named}",
        "levels": f"The drifts at each hazard level, in the worst scenario that the level has.{coverage}",
        "members": "Peak axial forces in the members of the table below.",
        "stories": "Peak story shears and absolute floor accelerations" + ", over all levels" * levels + ".",
        "target": "The suite against the target, at 5% damping"
        + ", before any level's scale" * levels
        + ". The shaded range of periods is that in which its mean must reach the share that the study asks.",
        "drifts": f"For each drift, the {combined(findings)}. Where several drifts "
        f"share a story, the highest is drawn.{worst}{coverage}",
        "accelerations": f"Absolute floor acceleration against its limit.{worst}{coverage}",
        "yielding": "Where the frame yields in OpenSees, in the histories of the table below.",
        "scenarios": f"The largest ratio of peak to limit in each scenario.{_order(findings)}{spared}"
        + coverage,
        "records": "Which records govern: the largest ratio under each, over all scenarios."
        + " Where drift limits apply to the mean of the records, one alone may pass 1."
        * any(averaged_records(findings))
        + coverage,
        "history": _history(findings),
        "hysteresis": _hysteresis(findings),
        "energy": energy.caption(findings),
        "spectra": "The records' elastic spectra at 5% damping, "
        + ("before any level's scale" if levels else "as they were applied")
        + ", with the periods of the modes that move the most mass.",
        "convergence": _convergence(findings),
    }


def _coverage(findings: Findings) -> str:
    if not (partly_run(findings) and (done := findings.validation)):
        return ""
    unfinished = " and finished" if done.failures else ""
    return (
        f" The design's values cover only what OpenSees ran{unfinished}: it ran {done.cases:,} of "
        f"{done.total_cases:,} cases, and the others may be higher."
    )


def _order(findings: Findings) -> str:
    """The scenarios' numbers, by the kind of failure."""
    parts, first = [], 1
    for (count, remaining, scale), run in groupby(
        findings.scenarios, lambda s: (len(s.failed), s.remaining, s.scale)
    ):
        last = first + len(list(run)) - 1
        state = f"at {100 * remaining:g}%" if remaining else "lost"
        what = f"{count} device{'s' * (count > 1)} {state}" if count else "intact"
        span = f"{first:,}–{last:,}" if last > first else f"{first:,}"
        parts.append(f"{span}: {what}" + (f", all × {scale:g}" if scale != 1 else ""))
        first = last + 1
    return f" Scenario {'; '.join(parts)}." if len(parts) <= 9 else ""


def _history(findings: Findings) -> str:
    trace = findings.trace
    level, when = level_of(findings, trace.record), f" at {trace.moment:.4g} s" if trace.moment else ""
    text = (
        f'Drift "{findings.responses[trace.response].name}" under {trace.record}, '
        f"{state(findings, trace.scenario)}{when}: the history that governs."
    )
    if level.averaged if level else averaged(findings):
        text += " The limit applies to the mean of the records, and this is the worst of them."
    if trace.opensees is None:
        text += " OpenSees has no history of this case to lay over it."
    else:
        causes = ["the frame can yield"] * bool(findings.building.yielding)
        if findings.building.engine is None:  # the first release took every damper as linear
            causes += ["the dampers are nonlinear"] * any(d.c and d.alpha != 1 for d in findings.dampers)
        if causes:
            text += f" The engine only estimates it, since {' and '.join(causes)}, so the curves differ."
    if any(record.name == trace.record and trace.dt > 1.5 * record.dt for record in findings.records):
        text += f" It is drawn every {trace.dt:.3g} s, so a peak may fall between two points."
    return text


def _hysteresis(findings: Findings) -> str:
    if (index := (findings.loop or findings.trace).damper) is None:
        return ""
    damper = findings.dampers[index]
    together = f", its {damper.devices} devices together," if damper.devices > 1 else ""
    text = f'Force against stroke of damper "{damper.name}"{together}'
    if not (loop := findings.loop):
        return (
            f"{text} in the same history, where it is the most loaded. The schedule's peaks may come from "
            "other cases."
        )
    when = f", with the failure at {loop.moment:.4g} s" if loop.moment else ""
    return (
        f"{text} in the case that sets its force in the schedule, which is the largest there: "
        f"{cause(findings, loop)}{when}. The schedule's stroke may come from another case."
    )


def _convergence(findings: Findings) -> str:
    if findings.search is None:
        return ""
    if findings.search.rounds:
        return "In each round the engine proposes a design, and OpenSees runs it with the real materials."
    method = "The paper's method" if findings.search.method == "paper" else "The exact-peak method"
    return (
        f"{method}, iteration by iteration. The ratio covers only the cases in the working set, and jumps "
        "where cases are added or the search starts again."
    )
