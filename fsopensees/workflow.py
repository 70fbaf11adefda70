"""The stages in order."""

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fsopensees.dynamics.sweep import one_blas_thread
from fsopensees.results.findings import Findings
from fsopensees.stages import given, saved, validation
from fsopensees.stages.conclusion import Origin, findings
from fsopensees.stages.demand import Demand
from fsopensees.stages.proposal import propose
from fsopensees.stages.request import Request
from fsopensees.stages.setup import Setup, prepare
from fsopensees.stages.sizing import check_method
from fsopensees.stages.trials import Runner, Trials


def design(request: Request, runner: Runner, *, basic: bool, method: str, validate: bool) -> Findings:
    check_method(request.study, method)
    with one_blas_thread():
        setup = prepare(request, runner.reporter)
        found = propose(setup.without_failures() if basic else setup, method, runner, validate)
        return _conclude(found.setup, found.linear, found.origin, runner, validate, found.trials)


def check(request: Request, schedule: given.Schedule, runner: Runner, *, validate: bool) -> Findings:
    with one_blas_thread():
        setup = prepare(request, runner.reporter)
        c, warnings = schedule.coefficients(setup.study)
        setup, linear = given.analysed(replace(setup, inputs=(*setup.inputs, *schedule.inputs)), c)
        return _conclude(setup, linear, Origin(), runner, validate, warnings=warnings)


def revalidate(folder: Path, runner: Runner, *, every_case: bool) -> Findings:
    """Run the export that lies in `folder`, on inputs that have not changed since it was written."""
    with one_blas_thread():
        old = saved.Saved.open(folder)
        setup, linear = old.analysed(runner.reporter)
        started, trials = time.perf_counter(), Trials(setup, linear, runner, old.export)
        if every_case or old.ran_every_case:
            validation.run_all(trials, folder / saved.STORE)
        else:
            validation.run_governing(trials, old.governing_cases(setup, linear))
        proof = validation.conclude(trials)
        return old.updated(findings(setup, linear, old.origin, proof, time.perf_counter() - started))


def _conclude(
    setup: Setup,
    linear: Demand,
    origin: Origin,
    runner: Runner,
    validate: bool,
    trials: Trials | None = None,
    warnings: Sequence[str] = (),
) -> Findings:
    if not (validate and setup.site.source):
        return findings(setup, linear, origin, None, 0.0, warnings)
    started = time.perf_counter()
    if trials is None:
        trials = Trials(setup, linear, runner)
        validation.run_governing(trials, [])
    proof = validation.conclude(trials)
    return findings(setup, linear, origin, proof, time.perf_counter() - started, warnings)
