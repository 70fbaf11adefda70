"""What might help a design that misses its limits, and what a user should know of one that meets them."""

from collections.abc import Iterator

import numpy as np

from fsopensees.results.findings import FEASIBLE, Validation
from fsopensees.stages.demand import Demand
from fsopensees.stages.setup import Setup


def advice(setup: Setup, demand: Demand, designed: bool) -> Iterator[str]:
    if demand.worst <= FEASIBLE:
        return
    study, problem, design = setup.study, setup.problem, demand.design
    analysis, _, response = demand.governing()
    scenario = setup.site.scenarios.list[demand.merged.first[analysis]]
    full = (design.c * design.linear >= 0.999 * problem.upper) & (problem.lower < problem.upper)
    if not designed:
        yield "run `fsopensees design` on the same study to find dampers that meet the limits"
    elif full.any():
        yield f"raise c_max, which holds back {_named(setup, np.flatnonzero(full).tolist())}"
    if scenario.failed:
        yield (
            f"add a location that can stand in for {_named(setup, sorted(set(scenario.failed)))}, "
            "or share each location between several devices"
        )
    elif designed and not full.any():
        yield "more damping at these locations does not help; add locations near that place, or stiffen the building"
    if any(place.brace_stiffness for place in study.locations):
        yield "stiffen the braces, since a soft one stretches instead of driving its damper"
    if study.dampers.sizes or study.dampers.catalogue:
        yield "allow more sizes, or larger ones"
    kind = "drift" if response < len(study.drift_list) else "force or acceleration"
    yield f"this design would meet limits {demand.worst - 1:.1%} higher; the one in the way is a {kind} limit"


def cautions(setup: Setup, demand: Demand, validation: Validation | None) -> Iterator[str]:
    study, design = setup.study, demand.design
    if study.is_nonlinear and validation is None:
        yield "OpenSees did not run, so every ratio and force is only the estimate of an equivalent linear model"
    if synthetic := sum(item.kind == "record" and item.name.startswith("synthetic") for item in setup.inputs):
        yield f"{synthetic} of the records are synthetic, for trying the tool; design a building with records chosen for its site"
    if design.alpha == 1 and (over := np.flatnonzero(design.c > 1.001 * setup.problem.upper).tolist()):
        yield f"the study allows less than is installed at {_named(setup, over)}"
    if (setup.reduced.error or 0) > 0.004:
        yield f"the reduced model differs from the full one by up to {setup.reduced.error:.1%}"


def _named(setup: Setup, locations: list[int]) -> str:
    names = [f'"{setup.study.locations[k].name}"' for k in locations]
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
