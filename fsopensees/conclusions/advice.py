"""What might help a design that misses its limits, and what a user should know of one that meets them."""

from collections.abc import Iterator

import numpy as np

from fsopensees.building.building import Building
from fsopensees.dynamics.basis import STILL_GOOD
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Demand, Design, peaks_of
from fsopensees.results.findings import FEASIBLE, Validation
from fsopensees.validation.trials import installed


def advice(building: Building, demand: Demand, designed: bool) -> Iterator[str]:
    if demand.worst <= FEASIBLE:
        return
    study, problem, design = building.study, building.problem, demand.design
    scenario = building.frame.scenarios.list[demand.worst_case().scenario]
    full = (design.c * design.linear >= 0.999 * problem.upper) & (problem.lower < problem.upper)
    if not designed:
        yield "run `fsopensees design` on the same study to find dampers that meet the limits"
    elif full.any():
        yield f"raise c_max, which holds back {_named(building, np.flatnonzero(full).tolist())}"
    if scenario.failed:
        yield (
            f"add a location that can stand in for {_named(building, sorted(set(scenario.failed)))}, "
            "or share each location between several devices"
        )
    elif designed and not full.any():
        yield "more damping here does not help; add locations near that place, or stiffen the building"
    if any(place.brace_stiffness for place in study.locations):
        yield "stiffen the braces, since a soft one stretches instead of driving its damper"
    if study.dampers.sizes or study.dampers.catalogue:
        yield "allow more sizes, or larger ones"
    kind = "drift" if problem.responses[demand.worst_response].kind == "drift" else "force or acceleration"
    yield f"this design would meet limits {demand.worst - 1:.1%} higher; the one in the way is a {kind} limit"


def cautions(building: Building, engine: Demand, validation: Validation | None) -> Iterator[str]:
    design = engine.design
    if building.frame.source is None:
        yield (
            "OpenSees did not validate the design, since the live model cannot be built again. "
            "Name the function or the script that builds it."
        )
    if building.study.is_nonlinear and validation is None:
        yield "OpenSees did not run, so every ratio and force is only a linear model's estimate."
    if validation and validation.trusted and not validation.agrees:
        yield (
            "The linear engine does not describe this model, even at small amplitude. The verdict stands, "
            "since OpenSees ran every case, but a cheaper design may exist."
        )
    if any(item.kind == "record" and item.name.startswith("synthetic") for item in building.inputs):
        yield "Synthetic records are for trying the tool. Design a building with records chosen for its site."
    if design.alpha == 1 and (over := np.flatnonzero(design.c > 1.001 * building.problem.upper).tolist()):
        yield f"The study allows less than is installed at {_named(building, over)}."
    if (building.reduced.error or 0) > STILL_GOOD:
        yield f"The reduced model differs from the full one by up to {building.reduced.error:.1%}."
    if cut := _cut_short(building, engine):
        yield (
            f"The building reaches its peak after the end of {', '.join(cut)}, where the analysis stops. "
            "Use the whole record, or add zeros to it."
        )


def eased_braces(building: Building, design: Design) -> Iterator[str]:
    pairs = enumerate(zip(installed(building, design), building.study.locations, strict=True))
    if eased := [k for k, (damper, place) in pairs if damper.brace_stiffness != place.brace_stiffness]:
        yield (
            f"The braces of {_named(building, eased)} are stiffer than ViscousDamper can integrate. They are "
            "exported with a stiffness at which they stretch by about 0.1% of the stroke."
        )


def _cut_short(building: Building, engine: Demand) -> list[str]:
    """The records whose free vibration, in the governing scenario, would matter."""
    problem, period = building.problem, building.frame.modes.periods[0]
    longer = [
        Shaking(s.name, s.dt, np.pad(s.acceleration, ((0, int(period / s.dt) + 1), (0, 0))))
        for s in building.loading.shakings
    ]
    scenario, drifts = engine.worst_case().scenario, [r for r in problem.responses if r.kind == "drift"]
    peaks = peaks_of(building.analyser(longer), engine.acting([scenario]), drifts, problem.records)[0]
    ratios = (peaks / [drift.limit for drift in drifts]).max(axis=1)
    later = (ratios > 1.001 * engine.by_record[engine.merged.analysis[scenario]]) & (ratios > 0.5)
    return [shaking.name for shaking, flagged in zip(longer, later, strict=True) if flagged]


def _named(building: Building, locations: list[int]) -> str:
    names = [f'"{building.study.locations[k].name}"' for k in locations]
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
