"""The three ways from a request to its findings: design, check, and validate again."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from fsopensees import deliverables
from fsopensees.building.building import Building, read_building
from fsopensees.conclusions.gathering import gather
from fsopensees.designs.edits import harmless_edits
from fsopensees.designs.given import Schedule, analysed
from fsopensees.designs.optimised import optimised
from fsopensees.designs.proposal import Proposal
from fsopensees.designs.rivals import with_rivals
from fsopensees.designs.saved import Saved
from fsopensees.designs.sizing import checked_method
from fsopensees.problem import Case
from fsopensees.results.findings import Findings
from fsopensees.results.folder import claimed
from fsopensees.study.request import Request
from fsopensees.threads import one_blas_thread
from fsopensees.validation.proof import prove
from fsopensees.validation.selection import run_governing
from fsopensees.validation.trials import Runner, Trials


def design(
    request: Request, runner: Runner, *, basic: bool, method: str, validate: bool, rivals: bool = True
) -> Findings:
    chosen = checked_method(request.study, method)
    with _analysing(request, runner) as building:
        proposal = optimised(building.without_failures() if basic else building, chosen, runner, validate)
        proposal = with_rivals(proposal, chosen, runner.reporter.status) if rivals else proposal
        return _conclude(proposal, runner, validate)


def check(request: Request, schedule: Schedule, runner: Runner, *, validate: bool) -> Findings:
    with _analysing(request, runner) as building:
        c, warnings = schedule.coefficients(building.study)
        proposal = analysed(replace(building, inputs=(*building.inputs, *schedule.inputs)), c)
        return _conclude(replace(proposal, warnings=tuple(warnings)), runner, validate)


def revalidate(path: Path, runner: Runner, *, every_case: bool) -> Findings:
    """Run a saved design on inputs that have not changed since, and store the verdict in its folder."""
    with claimed(path) as folder:
        old = Saved.open(path)
        edits = partial(harmless_edits, folder, old.findings, deliverables.exports(old.findings))
        edits()
        with _analysing(old.request(), runner) as building:
            proposal, extra = old.analysed(building), old.governing_cases(building.problem)
            found = _proven(proposal, runner, extra, every_case or old.ran_every_case)
        # The edits are looked at again, since a run may take hours.
        found = found.model_copy(update={"warnings": (*edits(), *found.warnings)})
        return deliverables.update(folder, old.updated(found))


@contextmanager
def _analysing(request: Request, runner: Runner) -> Iterator[Building]:
    with one_blas_thread():
        building = read_building(request, runner.reporter)
        with building.naming():
            yield building


def _conclude(proposal: Proposal, runner: Runner, validate: bool) -> Findings:
    if not (validate and proposal.building.frame.source):
        return gather(proposal, None, 0.0)
    return _proven(proposal, runner, [], every_case=False)


def _proven(proposal: Proposal, runner: Runner, extra: list[Case], every_case: bool) -> Findings:
    started, trials, calibration = time.perf_counter(), proposal.trials, proposal.calibration
    if trials is None:
        trials = Trials(proposal.building, proposal.demand, runner)
        calibration = run_governing(trials, extra, every_case)
    proposal = replace(proposal, building=trials.building, demand=trials.engine, calibration=calibration)
    proof = prove(trials, calibration)
    return gather(replace(proposal, trials=trials), proof, time.perf_counter() - started)
