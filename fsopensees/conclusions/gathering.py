"""Gather the building, the design and its proof into one value that can be stored."""

from fsopensees import layout
from fsopensees.conclusions import description, performance
from fsopensees.conclusions.advice import advice, cautions, eased_braces
from fsopensees.conclusions.pricing import price_warnings, priced
from fsopensees.conclusions.review import reviewed
from fsopensees.conclusions.review_warnings import review_notes, review_warnings
from fsopensees.conclusions.yielding import doubts, yielding
from fsopensees.designs.proposal import Proposal
from fsopensees.results.findings import FEASIBLE, Findings
from fsopensees.validation.proof import Proof
from fsopensees.versions import versions


def gather(proposal: Proposal, proof: Proof | None, validate_seconds: float) -> Findings:
    """Where OpenSees decides, ratios and forces are those of the histories that OpenSees ran."""
    building, engine = proposal.building, proposal.demand
    frame, validation = building.frame, proof.validation if proof else None
    demand = proof.demand if proof and building.opensees_decides else engine
    unfinished = demand is not engine and validation is not None and bool(validation.failures)
    yielded = yielding(proposal, validation.runs) if validation else None
    bare = building.assess(0 * engine.design.c)
    checked, price = reviewed(proposal, demand), priced(building, demand)
    found = Findings(
        feasible=demand.worst <= FEASIBLE and price.covered and not unfinished,
        total_damping=engine.design.c.sum(),
        max_ratio=demand.worst,
        dampers=performance.schedule(building, demand),
        subproblems=proposal.subproblems,
        validation=validation,
        seconds={"extract": building.seconds, "optimize": proposal.seconds, "validate": validate_seconds},
        search=proposal.search,
        design=performance.performance(demand, "engine" if demand is engine else "opensees"),
        basic=performance.performance(proposal.basic) if proposal.basic else None,
        bare=performance.performance(bare),
        responses=description.limits(frame),
        scenarios=description.scenarios(frame),
        records=description.records(building),
        spectrum_periods=description.spectrum_periods(frame),
        spectra=description.spectra(building),
        modes=tuple(frame.mode_table(demand.linear_c)),
        building=description.model(building),
        trace=performance.trace(building, engine, proof),
        unchecked_directions=layout.unchecked_axes(frame.study, frame.extracted.geometry),
        advice=(*advice(building, demand, proposal.search), *price.advice),
        notes=(*building.notes, *eased_braces(building, engine.design)),
        warnings=(
            *proposal.warnings,
            *cautions(building, engine, demand, validation),
            *doubts(proposal, yielded),
        ),
        study=frame.study.written(),
        inputs=building.inputs,
        versions=versions(),
        yielding=yielded,
        levels=performance.levels(building, demand, bare),
        scaling=building.loading.scaling,
        members=checked.members,
        review=checked.review,
        price=price.price,
        bill=price.bill,
        rivals=proposal.rivals or None,
    )
    # These quote the findings' own numbers, in the format that the report gives them.
    warnings = (*found.warnings, *price_warnings(found), *review_warnings(found), *building.warnings)
    return found.model_copy(update={"notes": (*found.notes, *review_notes(found)), "warnings": warnings})
