"""Every set of a few places with one size, on the true peaks. Planes can hide a good set that is far away."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Case
from fsopensees.problem.prices import PriceList

_SIZES = 8  # at which each set is run
_NEARLY = 1.02  # such a ratio may hide a pass between two of them


def passing_sets(
    working: WorkingSet, rules: Rules, price_list: PriceList, best: Floats, ceiling: float
) -> Iterator[tuple[Bools, float, float]]:
    """Each set that may cost less than `ceiling` and passes in some leading cases.

    With it come a size at which it does, and an estimate of the least such size. `best` gives the scale.
    """
    problem, count = working.problem, len(best)
    free = problem.lower < problem.upper
    member = rules.leader == np.unique(rules.leader[free])[:, None]
    sets = np.array(list(product([False, True], repeat=len(member))))[1:] @ member
    sets = sets[
        sets @ (price_list.locations + price_list.devices * price_list.device.min())
        < ceiling - price_list.size
    ]
    most, total = rules.upper(problem) / rules.devices, (best / rules.devices)[free].sum()
    top = min(most[free].max(), 4 * total)
    sizes = np.geomspace(min(max(total / free.sum(), (rules.least / rules.devices).min()), top), top, _SIZES)
    if rules.catalogue:
        sizes = np.unique(rules.catalogue)[:: 1 + len(rules.catalogue) // (2 * _SIZES)]
    scenarios = sorted({*range(min(count + 1, len(problem.scenarios))), *(c.scenario for c in working.cases)})
    suites = sorted({case.suite for case in working.cases})[:2]
    allowed = (sizes[:, None] <= most) & (sizes[:, None] * rules.devices >= rules.least)
    which, size = np.nonzero(~(sets @ ~allowed.T))
    if not len(which):
        return

    working.tell(f"trying {len(sets)} sets of locations with one size")
    designs = problem.lower + sets[which] * sizes[size, None] * rules.devices
    found = survey(problem, designs, suites, scenarios=scenarios)
    held = np.array([[problem.holds(Case(scenario, k)) for k in suites] for scenario in scenarios])
    ratios = np.full((len(sets), len(sizes)), np.inf)
    ratios[which, size] = (found.ratios[found.merged.analysis].reshape(-1, *held.shape) * held).max(
        axis=(1, 2)
    )
    for used, row in zip(sets, ratios, strict=True):
        k = int(np.maximum(row, 1).argmin())
        if row[k] <= _NEARLY:
            pair = [k, k - 1 if k and row[k - 1] < np.inf else k]
            yield used, sizes[k], float(np.exp(np.interp(1, row[pair], np.log(sizes[pair]))))
