"""Which cases OpenSees runs, and in what order. Nothing here runs one, or reads the clock."""

from collections.abc import Iterable, Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence
from fsopensees.problem import Case, Demand, Problem, Trial

_GOVERNING, _FIRST = 3, 4
_NEAR, _TOP = 0.85, 0.99
SAMPLE_SHARE = 0.2  # of a bound on the work, for cases that are drawn at random


def governing_cases(demand: Demand, most: int, near: float = 0.0) -> list[Case]:
    """The worst case of each response near the largest, the highest first."""
    tops = demand.by_response.max(axis=0)
    order = [int(j) for j in np.argsort(-tops, kind="stable") if tops[j] >= near * tops.max()]
    return list(dict.fromkeys(map(demand.worst_case, order)))[:most]


def leading_cases(demand: Demand) -> list[Case]:
    """The worst case of every response that may govern once the engine's error is known."""
    return governing_cases(demand, len(demand.problem.responses), _NEAR)


def first_cases(demand: Demand) -> list[Case]:
    """As many of the leading cases as take a few histories."""
    cases, problem = leading_cases(demand), demand.problem
    before = np.cumsum([0, *(len(problem.suites[case.suite].records) for case in cases)])
    return cases[: int((before < _FIRST).sum())]


def near_the_top(demand: Demand) -> list[Case]:
    """Those that an engine's small error could make govern, the most doubtful first."""
    return [case for case in ranked(demand) if demand.ratio(case) > _TOP * max(1, demand.worst)]


def troubles(found: Demand, evidence: Evidence) -> list[Case]:
    """The cases that governed another design in OpenSees, or did not finish."""
    governing = governing_cases(found, most=2, near=_TOP) if found.worst > 0 else []
    return [*governing, *(case_of(found.problem, trial) for trial in evidence.unfinished[:2])]


def each_level(demand: Demand) -> list[Case]:
    """The worst case of each hazard level, the highest first."""
    tops = demand.by_level.max(axis=0)
    order = np.argsort(-tops.max(axis=1), kind="stable").tolist()
    return [demand.worst_case(int(tops[level].argmax()), level) for level in order]


def spot_checks(demand: Demand) -> list[Case]:
    """Those that hold an engine to account which ran every case itself."""
    return [*governing_cases(demand, _GOVERNING), *each_level(demand), worst_intact(demand)]


def worst_intact(demand: Demand) -> Case:
    return Case(0, int(demand.by_suite[0].argmax()))


def ranked(demand: Demand) -> list[Case]:
    """Every distinct case, the most doubtful first."""
    order = np.argsort(-demand.by_suite, axis=None, kind="stable")[: (demand.by_suite >= 0).sum()]
    return [demand.merged.case(*divmod(k, demand.by_suite.shape[1])) for k in order.tolist()]


def most_needed(demand: Demand) -> list[Case]:
    """Every distinct case, for a run that may end early. The schedule needs each damper's hardest."""
    hardest = [demand.hardest_case(place) for place in np.flatnonzero(demand.c).tolist()]
    return [
        *each_level(demand),
        *leading_cases(demand),
        *near_the_top(demand),
        *hardest,
        worst_intact(demand),
        *ranked(demand),
    ]


def at_random(demand: Demand) -> list[Case]:
    """Every distinct case, in an order that is the same on any computer."""
    cases = sorted(ranked(demand))
    return [cases[k] for k in np.random.RandomState(0).permutation(len(cases))]  # its stream never changes


def pending(demand: Demand, evidence: Evidence, cases: Iterable[Case], most: float = np.inf) -> list[Trial]:
    """The distinct histories of these cases that have not run, as far as `most` in all allow.

    A case under a mean is left out unless all its records fit.
    """
    problem, merged = demand.problem, demand.merged
    first, wanted = merged.first[merged.analysis].tolist(), dict[Trial, None]()
    for scenario, suite in filter(problem.holds, (Case(first[scenario], suite) for scenario, suite in cases)):
        trials = (Trial(scenario, record) for record in problem.suites[suite].records)
        new = [trial for trial in trials if trial not in evidence.outcomes and trial not in wanted]
        if len(evidence.outcomes) + len(wanted) + len(new) <= most:
            wanted |= dict.fromkeys(new)
    return list(wanted)


def distinct_histories(problem: Problem, c: Floats) -> int:
    """That every case of a design takes."""
    levels = problem.by_level(problem.merged(c).first, range(len(problem.suites)))
    return sum(len(analyses) * len(problem.records_of(suites)) for _, analyses, suites in levels)


def fewest_histories(problem: Problem) -> int:
    """That a verdict needs: one case at each level."""
    return sum(max(_sizes(problem, level)) for level in range(len(problem.levels)))


def before_the_sample(demand: Demand, histories: int | None) -> float:
    """How many histories go to the doubtful cases. The rest of the bound is for the sample."""
    if histories is None or histories >= demand.histories:
        return np.inf
    problem = demand.problem
    one_case = min(len(suite.records) for suite in problem.suites)
    return max(fewest_histories(problem), histories - max(one_case, int(SAMPLE_SHARE * histories)))


def highest_not_run(demand: Demand, evidence: Evidence) -> float | None:
    """The engine's largest ratio among the cases that OpenSees has not run."""
    left = pending(demand, evidence, ranked(demand))
    return demand.ratio(case_of(demand.problem, left[0])) if left else None


def case_of(problem: Problem, trial: Trial) -> Case:
    return Case(trial.scenario, problem.suite_of[trial.record])


def _sizes(problem: Problem, level: int) -> Sequence[int]:
    return [len(suite.records) for suite in problem.suites if suite.level == level]
