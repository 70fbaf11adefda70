"""Copy the building, the verdict and the checks into one value that can be stored."""

from dataclasses import dataclass

from fsopensees import layout
from fsopensees.assembly import advice, description
from fsopensees.assembly.performance import levels, performance, schedule
from fsopensees.assembly.pricing import price_warnings, priced, rating_warnings
from fsopensees.assembly.review_warnings import review_notes, review_warnings
from fsopensees.checks.stage import Checks
from fsopensees.findings.schema import FEASIBLE, Alternative, Findings, Method, Near, Search
from fsopensees.problem import Subproblem
from fsopensees.sizing.pricing import of_ratings
from fsopensees.sizing.proposal import Proposal
from fsopensees.study.idle_keys import idle_in_run
from fsopensees.study.inputs import Input
from fsopensees.study.schema import Study
from fsopensees.verification.verifiers import Verdict
from fsopensees.versions import versions


@dataclass(frozen=True)
class Origin:
    """Where a design came from, which no verdict on it changes."""

    search: Search | None = None  # None for a design that was given
    subproblems: tuple[Subproblem, ...] = ()
    seconds: float = 0.0  # of the search
    inputs: tuple[Input, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def searched(cls, proposal: Proposal, method: Method, near: Near | None, stamp: str | None) -> "Origin":
        solution, criteria = proposal.solution, proposal.surrogate.criteria
        alternatives = tuple(
            Alternative(sizes=n, total=c.sum(), max_ratio=ratio, cost=float(c @ criteria.weights))
            for n, c, ratio in solution.alternatives
        )
        search = Search(
            method=method,
            path=solution.path,
            alternatives=alternatives,
            rounds=proposal.rounds,
            settled=proposal.settled,
            near=near,
            stamp=stamp,
        )
        return cls(search, solution.subproblems, proposal.seconds)


def assemble(origin: Origin, verdict: Verdict, checks: Checks) -> Findings:
    surrogate, damped, bare = verdict.proposal.surrogate, verdict.damped, verdict.bare_ratios
    building, criteria, demand, others = (
        surrogate.building,
        surrogate.criteria,
        damped.demand,
        checks.comparisons,
    )
    table = criteria.study.dampers
    price, rated = priced(criteria, demand), bool(of_ratings(criteria, demand).max() <= 1)
    found = Findings(
        feasible=demand.worst <= FEASIBLE and price.covered and rated and verdict.whole,
        total_damping=demand.total,
        max_ratio=demand.worst,
        dampers=schedule(surrogate, demand),
        subproblems=origin.subproblems,
        validation=verdict.validation,
        seconds={"extract": building.seconds, "optimize": origin.seconds, "validate": verdict.seconds},
        search=origin.search,
        design=performance(criteria, demand, damped.source),
        basic=performance(criteria, others.basic, "engine", others.basic_price) if others.basic else None,
        bare=performance(criteria, bare.demand, bare.source),
        responses=description.limits(building, criteria),
        scenarios=description.scenarios(criteria),
        records=description.records(surrogate),
        spectrum_periods=checks.periods,
        spectra=checks.spectra,
        modes=checks.modes,
        building=description.model(surrogate),
        trace=checks.trace,
        loop=checks.loop,
        energy=checks.energy,
        unchecked_directions=layout.unchecked_axes(criteria.study, building.geometry),
        advice=tuple(advice.advice(criteria, damped.judged, origin.search, bool(verdict.moment))),
        notes=building.notes,
        warnings=(
            *origin.warnings,
            *others.warnings,
            *verdict.warnings,
            *advice.off_bounds(criteria, demand, 1.01 if verdict.estimated else 1.001),
            *checks.warnings,
            *idle_in_run(
                criteria.study,
                origin.search.method if origin.search else None,
                demand.c / criteria.scenarios.devices,
            ),
        ),
        catalogue=table.maker,
        study=Study.model_validate(criteria.study.written()),
        inputs=(*building.inputs, *origin.inputs),
        versions=versions(),
        yielding=verdict.yielding,
        levels=levels(surrogate, damped, bare),
        scaling=building.loading.scaling,
        members=checks.reviewed.members,
        review=checks.reviewed.review,
        price=price.price,
        bill=price.bill,
        rivals=others.others or None,
        near_miss=checks.near_miss,
        moment=checks.trace.moment or 0.0,
        ratio_if_breaking=checks.ratio_if_breaking and max(checks.ratio_if_breaking, demand.worst),
        estimated=verdict.estimated,
    )
    # These quote the findings' own numbers, in the format that the report gives them.
    warnings = [*advice.unchecked_residuals(found), *advice.worse_if_breaking(found)]
    warnings += [
        *advice.synthetic_records(found),
        *price_warnings(found),
        *rating_warnings(found),
        *review_warnings(found),
    ]
    return found.model_copy(
        update={
            "advice": (
                *advice.strokes_to_allow(found),
                *found.advice,
                *advice.limits_to_raise(found),
                *price.advice,
            ),
            "notes": (
                *found.notes,
                *advice.eased_braces(found),
                *advice.compared_without(found),
                *review_notes(found),
            ),
            "warnings": (*found.warnings, *warnings, *building.warnings),
        }
    )
