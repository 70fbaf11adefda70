"""A study's design, with the basic one beside it, before OpenSees has the last word."""

import time
from dataclasses import asdict, dataclass, replace

import numpy as np

from fsopensees.results.findings import Performance, Search, Subproblem
from fsopensees.stages.conclusion import Origin
from fsopensees.stages.correction import Corrected, correct
from fsopensees.stages.demand import Demand, Design, assess
from fsopensees.stages.performance import performance
from fsopensees.stages.setup import Setup
from fsopensees.stages.sizing import size
from fsopensees.stages.trials import Runner, Trials


@dataclass(frozen=True)
class Proposal:
    setup: Setup  # with the basis that the design was made on
    linear: Demand
    origin: Origin
    trials: Trials | None  # the histories that a nonlinear design has had already


def propose(setup: Setup, method: str, runner: Runner, validate: bool) -> Proposal:
    """The design is made again if the reduced basis proves too coarse for it."""
    seconds = 0.0
    while True:
        started = time.perf_counter()
        found = _designed(setup, method, runner, validate, compare=True)
        seconds += time.perf_counter() - started
        runner.reporter.status("finding the dampers' forces")
        linear = found.trials.linear if found.trials else assess(setup, found.design)
        size_before, setup = setup.reduced.structure.size, fitted(setup, linear)
        if setup.reduced.structure.size <= size_before:
            break
    solution = found.sized.solution
    search = Search.model_validate(
        {
            "method": method,
            "path": solution.path,
            "alternatives": found.sized.alternatives,
            "rounds": found.rounds,
            "settled": found.settled,
        }
    )
    subproblems = tuple(Subproblem(**asdict(work)) for work in solution.subproblems)
    return Proposal(
        setup,
        linear,
        Origin(search, subproblems, _basic(setup, method, runner, validate), seconds),
        found.trials,
    )


def fitted(setup: Setup, linear: Demand) -> Setup:
    analysis, record = linear.governing_history()
    return setup.fitted(linear.merged.acting[analysis] * linear.design.linear, setup.problem.shakings[record])


def _designed(setup: Setup, method: str, runner: Runner, validate: bool, compare: bool) -> Corrected:
    if setup.study.is_nonlinear:
        return correct(setup, runner, validate, compare)
    sized = size(setup, setup.problem, method, runner.reporter.status, compare=compare)
    return Corrected(Design.of(sized.solution.c), sized, None)


def _basic(setup: Setup, method: str, runner: Runner, validate: bool) -> Performance | None:
    """The design that ignores failures, under them. In a nonlinear study those ratios are estimates."""
    if not setup.study.failures:
        return None
    runner.reporter.status("designing without failures, to compare")
    quiet = replace(runner, reporter=replace(runner.reporter, notice=runner.reporter.status))
    found = _designed(setup.without_failures(), method, quiet, validate, compare=False)
    return performance(setup, assess(setup, found.design, measured=np.zeros(0, dtype=int)))
