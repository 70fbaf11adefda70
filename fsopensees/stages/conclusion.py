"""Gather what the stages found into one value that can be stored."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsopensees import layout
from fsopensees.results.findings import FEASIBLE, Findings, Performance, Search, Subproblem
from fsopensees.stages import description, performance
from fsopensees.stages.advice import advice, cautions, eased_braces
from fsopensees.stages.demand import Demand, Design, assess
from fsopensees.stages.setup import Setup
from fsopensees.stages.validation import Proof


@dataclass(frozen=True)
class Origin:
    """Where a design came from. The default is a design that was given."""

    search: Search | None = None
    subproblems: tuple[Subproblem, ...] = ()
    basic: Performance | None = None
    seconds: float = 0.0


def findings(
    setup: Setup,
    linear: Demand,
    origin: Origin,
    proof: Proof | None,
    validate_seconds: float,
    warnings: Sequence[str] = (),
) -> Findings:
    """In a nonlinear study, ratios and forces are those of the histories that OpenSees ran."""
    site, validation = setup.site, proof.validation if proof else None
    demand = proof.demand if proof and setup.study.is_nonlinear else linear
    unfinished = demand is not linear and validation is not None and bool(validation.failures)
    return Findings(
        feasible=demand.worst <= FEASIBLE and not unfinished,
        total_damping=linear.design.c.sum(),
        max_ratio=demand.worst,
        dampers=performance.schedule(setup, demand),
        subproblems=origin.subproblems,
        validation=validation,
        seconds={"extract": setup.seconds, "optimize": origin.seconds, "validate": validate_seconds},
        search=origin.search,
        design=performance.performance(setup, demand, "engine" if demand is linear else "opensees"),
        basic=origin.basic,
        bare=performance.performance(setup, assess(setup, Design.of(np.zeros(len(linear.design.c))))),
        responses=description.responses(site),
        scenarios=description.scenarios(site),
        records=description.records(setup),
        spectrum_periods=description.spectrum_periods(site),
        spectra=description.spectra(setup),
        modes=tuple(site.mode_table(linear.design.c * linear.design.linear)),
        building=description.building(setup),
        trace=performance.trace(setup, linear, proof.traces if proof else None),
        unchecked_directions=layout.unchecked_axes(site.study, site.extracted.geometry),
        advice=tuple(advice(setup, demand, origin.search is not None)),
        notes=(*setup.notes, *eased_braces(setup, linear.design)),
        warnings=(*warnings, *cautions(setup, linear, validation), *setup.warnings),
        study=site.study.written(),
        inputs=setup.inputs,
        versions=description.versions(),
    )
