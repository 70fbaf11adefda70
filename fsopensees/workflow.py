"""The three ways from a request to its findings: design, check, and validate again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.assembly.assemble import Origin, assemble
from fsopensees.building.building import read_building
from fsopensees.building.proportions import check_design
from fsopensees.checks.other_designs import Comparisons, basic_design, with_other_designs
from fsopensees.checks.stage import run_checks
from fsopensees.criteria import read_criteria
from fsopensees.dynamics.nonlinear.march import load_kernels
from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.sizing.earlier import Earlier
from fsopensees.sizing.proposal import Proposal, on_fine_basis
from fsopensees.sizing.searches import choose_search
from fsopensees.storage import deliverables
from fsopensees.storage.edits import harmless_edits
from fsopensees.storage.folder import claimed
from fsopensees.storage.given import Schedule
from fsopensees.storage.saved import Saved
from fsopensees.study.request import Request
from fsopensees.surrogate.surrogate import Surrogate, naming
from fsopensees.threads import one_blas_thread
from fsopensees.verification.changes import kept, nearest
from fsopensees.verification.runner import Runner
from fsopensees.verification.verifiers import Verifier, choose_verifier


def design(
    request: Request,
    runner: Runner,
    *,
    basic: bool,
    method: str,
    validate: bool,
    rivals: bool = True,
    near: Findings | None = None,
) -> Findings:
    """With `basic`, the study's failures are ignored. With `rivals`, the hand methods are sized too."""
    search = choose_search(request.study, method, runner.reporter.status)
    if near and method != "exact":
        raise InputError("the paper's method cannot stay near an earlier design; use the default method")
    if basic:
        request = replace(request, study=request.study.model_copy(update={"failures": ()}))

    def compare(proposal: Proposal) -> Comparisons:
        found = basic_design(proposal, search)
        return with_other_designs(found, proposal, search) if rivals else found

    with _analysing(request, runner, validate) as (surrogate, verifier):
        earlier = near and Earlier.of(near, surrogate.study)
        verdict = cheapest = verifier.settle(surrogate, search)
        if earlier:
            verdict = nearest(verifier, cheapest, search, earlier)
        checks = run_checks(verdict, compare)
    told = kept(verdict, cheapest, search, earlier) if earlier else None
    return assemble(Origin.searched(verdict.proposal, search.method, told), verdict, checks)


def check(request: Request, schedule: Schedule, runner: Runner, *, validate: bool) -> Findings:
    with _analysing(request, runner, validate) as (surrogate, verifier):
        c, warnings = schedule.coefficients(surrogate.study, request.excluded)
        verdict = verifier.verify(_given(surrogate, c))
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
            building, criteria = surrogate.building, surrogate.criteria
            saved.check_inputs(building.inputs, building.modes.periods)
            extra = saved.governing_cases(surrogate.problem, criteria.scenarios)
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


@contextmanager
def _analysing(request: Request, runner: Runner, validate: bool) -> Iterator[tuple[Surrogate, Verifier]]:
    with one_blas_thread():
        building = read_building(request, runner.reporter)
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
