"""The design that a study asks for, with the basic one beside it."""

import time
from dataclasses import replace

from fsopensees.building.building import Building
from fsopensees.designs.proposal import Proposal, on_fine_basis
from fsopensees.designs.rounds import in_rounds
from fsopensees.designs.sizing import Method, designed, least_damping
from fsopensees.problem import Solution
from fsopensees.results.findings import Alternative, Round, Search
from fsopensees.validation.trials import Runner


def optimised(building: Building, method: Method, runner: Runner, validate: bool) -> Proposal:
    """The basic design is the engine's alone, so on a frame that yields it is an estimate."""
    progress, solutions, seconds = runner.reporter.status, list[Solution](), list[float]()

    def propose(building: Building) -> Proposal:
        found = designed(building, method, progress, compare=True)
        seconds.append(found.seconds)
        solutions.append(found.solution)
        return Proposal(building, found.demand, least=found.least)

    proposal = on_fine_basis(building, propose)
    solution, rounds, settled = solutions[-1], tuple[Round, ...](), not building.opensees_decides
    if building.opensees_decides and validate and building.frame.source:
        started = time.perf_counter()
        solution, trials, calibration, rounds, settled = in_rounds(
            proposal.building, solution, proposal.demand, runner
        )
        proposal = Proposal(trials.building, trials.engine, trials=trials, calibration=calibration)
        seconds.append(time.perf_counter() - started)
    cost = building.problem.objective.cost
    alternatives = [
        Alternative(sizes=n, total=c.sum(), max_ratio=ratio, cost=cost(c))
        for n, c, ratio in solution.alternatives
    ]
    search = Search(
        method=method, path=solution.path, alternatives=tuple(alternatives), rounds=rounds, settled=settled
    )
    proposal = replace(proposal, search=search, subproblems=solution.subproblems, seconds=sum(seconds))
    if not building.study.failures:
        return proposal
    progress("designing without failures, to compare")
    basic = least_damping(proposal.building.without_failures(), method, progress).solution
    return replace(proposal, basic=proposal.building.assess(basic.c, dampers=False))
