"""What might help a design that misses its limits, and what a user should know of one that meets them."""

from collections.abc import Iterator, Sequence

import numpy as np

from fsopensees.building.building import Building
from fsopensees.conclusions.late_peaks import late_peaks
from fsopensees.conclusions.time_step import step_too_long
from fsopensees.conclusions.trimming import changed_by_trim
from fsopensees.dynamics.basis import STILL_GOOD
from fsopensees.problem import Demand, Design
from fsopensees.results.findings import FEASIBLE, Round, Search, Validation
from fsopensees.results.quantities import Quantity
from fsopensees.validation.trials import installed


def advice(building: Building, demand: Demand, search: Search | None) -> Iterator[str]:
    if demand.worst <= FEASIBLE:
        return
    study, problem, scenarios = building.study, building.problem, building.frame.scenarios
    failed = sorted(set(scenarios.list[demand.worst_case().scenario].failed))
    designed = search is not None
    if search and search.rounds:
        yield _tried(search.rounds)
    bounds = list(_bounds(building, demand))
    yield from (
        bounds
        if designed
        else ["run `fsopensees design` on the same study to find dampers that meet the limits"]
    )
    if failed:
        # A location that a failure names is lost whole, however many devices it has.
        share = ", or share each location between more devices" * any(f.count for f in study.failures)
        yield f"add a location that can stand in for {_named(building, failed)}{share}"
    elif designed and not bounds:
        yield "more damping here does not help; add locations near that place, or stiffen the building"
    if any(place.brace_stiffness for place in study.locations):
        yield "stiffen the braces, since a soft one stretches instead of driving its damper"
    kind = "drift" if problem.responses[demand.worst_response].kind == "drift" else "force or acceleration"
    yield f"this design would meet limits {demand.worst - 1:.1%} higher; the one in the way is a {kind} limit"


def _tried(rounds: Sequence[Round]) -> str:
    totals = [each.total for each in rounds]
    total = Quantity.to_order("", totals)
    return (
        "note what was tried: the engine searched from even damping, from the opposite of its best design, "
        f"from c_max and from a tenth of it, and OpenSees ran {len(rounds)} of its designs, with totals from "
        f"{total(min(totals))} to {total(max(totals))}"
    )


def _bounds(building: Building, demand: Demand) -> Iterator[str]:
    """What in the study keeps the search from other coefficients."""
    table, bounds = building.study.dampers, building.bounds
    free, larger = ~bounds.fixed, bounds.next_size(demand.design.c)
    if table.catalogue:
        if at_top := np.flatnonzero(free & np.isinf(larger)).tolist():
            yield f"the catalogue is too small: add a larger size for {_named(building, at_top)}"
        else:
            yield "add sizes to the catalogue"
    allowed = bounds.largest(demand.linear_per_unit)
    if full := np.flatnonzero(np.isfinite(larger) & (larger > allowed)).tolist():
        yield f"raise c_max, which holds back {_named(building, full)}"
    if table.sizes:
        yield "allow more sizes"
    if table.c_min:
        yield "lower c_min"
    if any(place.group for place in building.study.locations):
        yield "split the groups"
    if fixed := np.flatnonzero(~free).tolist():
        yield f"change or remove `fixed` at {_named(building, fixed)}"


def cautions(
    building: Building, engine: Demand, demand: Demand, validation: Validation | None
) -> Iterator[str]:
    """`demand` is the one that the result gives: the engine's, or OpenSees's where it decides."""
    if building.frame.source is None:
        yield (
            "OpenSees did not validate the design, since the live model cannot be built again. "
            "Name the function or the script that builds it."
        )
    if building.opensees_decides and validation is None:
        yield "OpenSees did not run, so every ratio and force is only an estimate, on an elastic frame."
    if validation and validation.trusted and not validation.described:
        yield (
            "The engine does not describe this model, even at small amplitude. The verdict stands, "
            "since OpenSees ran every case, but a cheaper design may exist."
        )
    if validation and not (validation.agrees or building.is_linear or building.opensees_decides):
        yield (
            "A nonlinear damper that sticks and slides within one time step makes the engine and OpenSees "
            f"differ, above all on a stiff brace. Try substeps = {4 * building.study.records.substeps} under "
            "[records], and give braces their real stiffness."
        )
    if any(item.kind == "record" and item.name.startswith("synthetic") for item in building.inputs):
        yield "Synthetic records are for trying the tool. Design a building with records chosen for its site."
    yield from _off_bounds(building, demand)
    if (building.basis_error or 0) > STILL_GOOD:
        yield f"The reduced model differs from the full one by up to {building.basis_error:.1%}."
    yield from step_too_long(building, engine)
    yield from late_peaks(building, engine)
    yield from changed_by_trim(building, engine)


def _off_bounds(building: Building, demand: Demand) -> Iterator[str]:
    bounds, c = building.bounds, demand.design.c
    allowed = bounds.largest(demand.linear_per_unit)
    if over := np.flatnonzero(c > (1.01 if building.opensees_decides else 1.001) * allowed).tolist():
        equivalent = " For a nonlinear damper, c_max bounds its linear equivalent." * (
            demand.design.alpha != 1
        )
        yield f"The study allows less than is installed at {_named(building, over)}.{equivalent}"
    if under := np.flatnonzero(c < 0.999 * bounds.lower).tolist():
        yield f"The study fixes a larger size than is installed at {_named(building, under)}."
    study = building.study
    if small := np.flatnonzero((c > 0) & (c < 0.999 * (study.dampers.c_min or 0))).tolist():
        yield f"Less than c_min is installed at {_named(building, small)}."
    for group in dict.fromkeys(place.group for place in study.locations if place.group):
        same = [k for k, place in enumerate(study.locations) if place.group == group]
        if not np.allclose(c[same], c[same[0]], rtol=1e-3, atol=0):
            yield f'The study gives group "{group}" one size, but {_named(building, same)} differ.'


def eased_braces(building: Building, design: Design) -> Iterator[str]:
    pairs = enumerate(zip(installed(building, design), building.study.locations, strict=True))
    if eased := [k for k, (damper, place) in pairs if damper.brace_stiffness != place.brace_stiffness]:
        yield (
            f"The braces of {_named(building, eased)} are stiffer than ViscousDamper can integrate. They are "
            "exported with a stiffness at which they stretch by about 0.1% of the stroke."
        )


def _named(building: Building, locations: list[int]) -> str:
    names = [f'"{building.study.locations[k].name}"' for k in locations]
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
