"""The four ways from a request to its findings: design, sweep, check, and validate again. And one history."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.assembly.assemble import Origin, assemble
from fsopensees.building.building import Building, read_building, read_buildings
from fsopensees.building.frame import against_real_materials
from fsopensees.building.proportions import check_design
from fsopensees.checks.chosen_case import CaseChoice, chosen_case
from fsopensees.checks.history import case_history
from fsopensees.checks.other_designs import Comparisons, basic_design, with_other_designs
from fsopensees.checks.stage import run_checks
from fsopensees.criteria import read_criteria
from fsopensees.dynamics.nonlinear.march import load_kernels
from fsopensees.errors import AnalysisError, InputError
from fsopensees.findings.history import CaseHistory
from fsopensees.findings.points import Point
from fsopensees.findings.schema import Findings
from fsopensees.problem import Design
from fsopensees.progress import Reporter
from fsopensees.sizing.earlier import Earlier, carried
from fsopensees.sizing.proposal import Proposal, on_fine_basis
from fsopensees.sizing.searches import choose_search
from fsopensees.storage import deliverables
from fsopensees.storage.edits import edited_designs, edited_studies, harmless_edits
from fsopensees.storage.folder import ResultFolder, claimed
from fsopensees.storage.given import Schedule
from fsopensees.storage.replacement import digest
from fsopensees.storage.saved import Saved, check_unchanged
from fsopensees.storage.sweep_folder import SweepFolder
from fsopensees.study.request import Request
from fsopensees.study.varying import Place, Variants
from fsopensees.surrogate.surrogate import Surrogate, naming
from fsopensees.threads import one_blas_thread
from fsopensees.verification.changes import kept, nearest, no_dearer
from fsopensees.verification.runner import Runner, model_keys
from fsopensees.verification.verifiers import Verifier, choose_verifier
from fsopensees.versions import versions

_BESIDE_A_NEIGHBOUR = 0.25  # the share of its usual effort that a search then makes


@dataclass(frozen=True)
class DesignOptions:
    basic: bool = False  # the study's failures are ignored
    method: str = "exact"
    validate: bool = True
    rivals: bool = True  # the hand methods are sized too
    near: Findings | None = None  # an earlier result, whose layout is kept for little more

    def applied(self, request: Request) -> Request:
        """It refuses what the method does not cover."""
        choose_search(request.study, self.method, Reporter().status)
        if self.near and self.method != "exact":
            raise InputError("the paper's method cannot stay near an earlier design; use the default method")
        return (
            replace(request, study=request.study.model_copy(update={"failures": ()}))
            if self.basic
            else request
        )


@dataclass(frozen=True)
class _Neighbours:
    """The finished points of a sweep that lie next to this one, and have a design."""

    every: Sequence[Findings]
    tighter: Sequence[Findings]  # those whose designs are good here too


def design(request: Request, runner: Runner, options: DesignOptions) -> Findings:
    request = options.applied(request)
    with one_blas_thread():
        return _designed(request, read_building(request, runner.reporter), runner, options)


def sweep(
    variants: Variants, runner: Runner, options: DesignOptions, folder: SweepFolder | None
) -> list[Point]:
    """A point owes the others nothing but their results, so a sweep that resumes gives the same points."""
    requests, reporter = (
        {at: options.applied(asked) for at, asked in variants.requests.items()},
        runner.reporter,
    )
    points: dict[Place, Point] = {}
    with one_blas_thread():
        buildings = dict(zip(requests, read_buildings(requests.values(), reporter), strict=True))
        inputs = {at: _inputs(requests[at], buildings[at], options) for at in requests}
        for number, at in enumerate(variants.in_order(), 1):
            name, neighbours, fault = variants.folder(at), _neighbours(variants, at, points), ""
            stamp, heading = _stamp(inputs[at], neighbours), f"Point {number} of {len(requests)}"
            found = folder.finished(name, stamp) if folder and stamp else None
            reporter.notice(f"{heading}: {variants.label(at)}{', which is finished' * bool(found)}")
            if not found:
                if folder:
                    folder.begin(name)
                try:
                    found = _designed(requests[at], buildings[at], runner, options, neighbours, stamp)
                except AnalysisError as error:
                    fault = str(error)
                found = folder.save(name, found) if folder and found else found
            points[at] = Point(variants.values(at), name if folder and found else "", found, fault)
            del buildings[at]
    in_order = [points[at] for at in requests]
    if folder:
        folder.finish(in_order)
    return in_order


def check(request: Request, schedule: Schedule, runner: Runner, *, validate: bool) -> Findings:
    with _analysing(request, runner, validate) as (surrogate, verifier):
        c, warnings = schedule.coefficients(surrogate.study, request.excluded)
        equipment = schedule.equipment(surrogate.study, request.excluded)
        verdict = verifier.verify(_given(surrogate.equipped(equipment), c))
        checks = run_checks(verdict, lambda proposal: Comparisons())
    return assemble(Origin(inputs=schedule.inputs, warnings=tuple(warnings)), verdict, checks)


def revalidate(path: Path, runner: Runner, *, every_case: bool) -> Findings:
    """Run a saved design on inputs that have not changed since, and store the verdict in its folder."""
    with claimed(path) as folder:
        saved = Saved.open(path)
        old, search = saved.findings, saved.findings.search
        edits = partial(harmless_edits, folder, old, deliverables.exports(old))
        edits()
        with _analysing(saved.request(), runner, validate=True) as (surrogate, verifier):
            building = surrogate.building
            saved.check_inputs(building.inputs, building.modes.periods)
            surrogate = surrogate.equipped(old.equipment)
            extra = saved.governing_cases(surrogate.problem, surrogate.criteria.scenarios)
            proposal = _given(surrogate, np.array(old.design.c))
            verdict, found = (
                verifier.verify(proposal, extra, every_case or saved.ran_every_case),
                Comparisons(),
            )
            if old.estimate and not verdict.estimated:
                # The first release's linear estimates would now pass for exact.
                found = Comparisons(
                    surrogate.assess(np.array(old.basic.c), dampers=False) if old.basic else None
                )
                search = search and search.model_copy(update={"alternatives": ()})
            checks = run_checks(verdict, lambda proposal: found)
        # The edits are looked at again, since a run may take hours.
        origin = Origin(
            search, old.subproblems, old.seconds["optimize"], (), (*edits(), *saved.lasting_warnings)
        )
        return deliverables.update(folder, saved.updated(assemble(origin, verdict, checks)))


def history(
    found: Findings, origin: Path | Request, choice: CaseChoice, runner: Runner | None
) -> CaseHistory:
    """One case of a result, from the folder that it was saved in or the request that made it.

    Without a runner it is the engine's.
    """
    case, edited = chosen_case(found, choice), []
    if isinstance(origin, Path):
        saved = Saved.of(found, origin)
        found, request, edited = saved.findings, saved.request(), edited_studies(saved.findings)
        edited_designs(ResultFolder(origin), found, deliverables.exports(found))
    else:
        request, model = origin, origin.study.model
        if not (model.script or model.function):
            raise InputError("the live model cannot be built again; name its function or its script")
    with one_blas_thread():
        building = read_building(request, runner.reporter if runner else Reporter())
        check_unchanged(found, building.inputs, building.modes.periods)
        criteria = read_criteria(request, building.frame).equipped(found.equipment)
        ran = case_history(building, criteria, np.array(found.design.c), case, runner)
    warnings = [f"{path} has been edited, and this history is of the result as it was." for path in edited]
    return replace(ran, warnings=(*warnings, *ran.warnings))


@contextmanager
def _analysing(
    request: Request, runner: Runner, validate: bool, read: Building | None = None
) -> Iterator[tuple[Surrogate, Verifier]]:
    with one_blas_thread():
        building = read or read_building(request, runner.reporter)
        criteria = read_criteria(request, building.frame, len(building.shakings))
        if not any(level.failures for level in criteria.levels):
            criteria = criteria.without_failures()
        verifier = choose_verifier(building, criteria, runner if validate else None)
        surrogate = verifier.surrogate(building, criteria)
        if not surrogate.is_linear:
            load_kernels(runner.reporter.notice)
        with naming(building, criteria):
            yield surrogate, verifier


def _given(surrogate: Surrogate, c: Floats) -> Proposal:
    check_design(surrogate.building.frame, c)
    return on_fine_basis(surrogate, partial(Proposal.given, c=c))


def _designed(
    request: Request,
    building: Building,
    runner: Runner,
    options: DesignOptions,
    beside: _Neighbours | None = None,
    stamp: str | None = None,
) -> Findings:
    search = choose_search(request.study, options.method, runner.reporter.status)

    def compare(proposal: Proposal) -> Comparisons:
        # In a sweep, a second search for the least price would take as long as all the rest.
        found = Comparisons() if beside and search.lighter() else basic_design(proposal, search)
        return with_other_designs(found, proposal, search) if options.rivals else found

    with _analysing(request, runner, options.validate, building) as (surrogate, verifier):
        study, earlier = surrogate.study, options.near and Earlier.of(options.near, surrogate.study)
        starts = tuple(c for found in (beside.every if beside else ()) if (c := carried(found, study)).any())
        tighter = beside.tighter if beside and options.method == "exact" else ()
        # Where OpenSees decides, the histories take the time, and the full search is worth its own.
        briefly = starts and not against_real_materials(study, building.conditions)
        own = replace(search, starts=starts, effort=_BESIDE_A_NEIGHBOUR if briefly else search.effort)
        known = [Design(carried(found, study), equipment=found.equipment) for found in tighter]
        verdict = cheapest = verifier.settle(surrogate, own, known)
        if earlier:
            verdict = nearest(verifier, cheapest, search, earlier)
        for found in tighter:
            offered = _given(verdict.proposal.surrogate.equipped(found.equipment), carried(found, study))
            verdict = no_dearer(verifier, verdict, search, offered, found.price)
        checks = run_checks(verdict, compare)
    told = kept(verdict, cheapest, search, earlier) if earlier else None
    return assemble(Origin.searched(verdict.proposal, search.method, told, stamp), verdict, checks)


def _neighbours(variants: Variants, at: Place, points: Mapping[Place, Point]) -> _Neighbours:
    every, tighter = list[Findings](), list[Findings]()
    for varied, earlier in variants.before(at):
        last = [found for place in earlier if points[place].answered and (found := points[place].findings)][
            :1
        ]
        every, tighter = every + last, tighter + last * varied.loosens
    return _Neighbours(every, tighter)


def _inputs(request: Request, building: Building, options: DesignOptions) -> list[object] | None:
    """All that a point is made from, but for its neighbours. A live model cannot be known again."""
    criteria = read_criteria(request, building.frame, len(building.shakings))
    earlier = options.near and Earlier.of(options.near, criteria.study)
    asked = [options.method, options.validate, options.rivals, earlier and (earlier.c.tolist(), earlier.gone)]
    files, keys = [item.model_dump() for item in building.inputs], model_keys(building, criteria)
    return [criteria.study.written(), files, keys, asked, versions()] if keys else None


def _stamp(inputs: list[object] | None, beside: _Neighbours) -> str | None:
    designs = [[(f.design.c, repr(f.equipment)) for f in some] for some in (beside.every, beside.tighter)]
    return digest(json.dumps([inputs, designs], sort_keys=True).encode()) if inputs else None
