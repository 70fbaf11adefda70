"""The design that a study asks for, with the basic one beside it."""

import time
from dataclasses import replace

import numpy as np

from fsopensees.building.building import Building
from fsopensees.designs.correction import Corrected, correct
from fsopensees.designs.proposal import Proposal, on_fine_basis
from fsopensees.designs.sizing import Method, size
from fsopensees.problem import Design, assess
from fsopensees.results.findings import Alternative, Search
from fsopensees.validation.trials import Runner


def optimised(building: Building, method: Method, runner: Runner, validate: bool) -> Proposal:
    """In a nonlinear study, the basic design's ratios under failures are estimates."""

    def designed(building: Building, runner: Runner, compare: bool) -> Corrected:
        if building.study.is_nonlinear:
            return correct(building, runner, validate, compare)
        solution = size(building, building.problem, method, runner.reporter.status, compare=compare)
        return Corrected(Design.of(solution.c), solution, None)

    def propose(building: Building) -> Proposal:
        started = time.perf_counter()
        found = designed(building, runner, compare=True)
        seconds, solution = time.perf_counter() - started, found.solution
        runner.reporter.status("finding the dampers' forces")
        demand = found.trials.engine if found.trials else assess(building.problem, found.design)
        search = Search(
            method=method,
            path=solution.path,
            alternatives=tuple(
                Alternative(sizes=n, total=c.sum(), max_ratio=r, cost=building.problem.objective.cost(c))
                for n, c, r in solution.alternatives
            ),
            rounds=found.rounds,
            settled=found.settled,
        )
        return Proposal(building, demand, search, solution.subproblems, seconds, trials=found.trials)

    proposal = on_fine_basis(building, propose)
    if not building.study.failures:
        return proposal
    runner.reporter.status("designing without failures, to compare")
    quiet = replace(runner, reporter=replace(runner.reporter, notice=runner.reporter.status))
    basic = designed(proposal.building.without_failures(), quiet, compare=False).design
    return replace(proposal, basic=assess(proposal.building.problem, basic, measured=np.zeros(0, dtype=int)))
