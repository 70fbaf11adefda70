"""Choose the optimiser that a study asks for, and run it."""

from dataclasses import replace
from typing import Literal, cast, get_args

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.errors import InputError
from fsopensees.motions import spectrum
from fsopensees.optimize import exact, paper
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.descent import Variables
from fsopensees.optimize.sizes import Grouping, SizeSearch
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import Candidate, WorkingSet
from fsopensees.problem import Problem, Solution
from fsopensees.progress import Progress
from fsopensees.study.schema import Study

Method = Literal["exact", "paper"]
_SIZES_COMPARED = 4
_DAMPED = 0.2  # records are ranked for a building that has its dampers


def checked_method(study: Study, method: str) -> Method:
    if method not in get_args(Method):
        raise InputError(f'the method is "{method}"; choose {" or ".join(get_args(Method))}')
    beyond = {
        "dampers.sizes": study.dampers.sizes,
        "dampers.catalogue": study.dampers.catalogue,
        "dampers.alpha": study.dampers.alpha != 1,
        "model.yielding": study.model.yielding,
        "levels": study.levels,
        "drifts.over_records": study.drifts.over_records == "mean",
    }
    if method == "paper" and (keys := [key for key, used in beyond.items() if used]):
        raise InputError(f"the paper's method does not cover {', '.join(keys)}; use the default method")
    return cast(Method, method)


def size(
    building: Building,
    problem: Problem,
    method: Method,
    progress: Progress,
    start: Floats | None = None,
    compare: bool = False,
) -> Solution:
    """With `compare`, a design of few sizes comes with the cost of one to four."""
    table = building.study.dampers
    if method == "paper":
        return paper.solve(problem, dominant_record(building), building.study.paper, progress)
    working, continuous = exact.search(problem, progress, start)
    if not (table.sizes or table.catalogue) or np.array_equal(continuous.c, problem.lower):
        return working.solution(continuous)

    devices = np.array(building.frame.scenarios.devices, dtype=float)
    search: CatalogueSearch | SizeSearch = (
        CatalogueSearch(working, continuous, devices, np.array(table.catalogue))
        if table.catalogue
        else SizeSearch(working, continuous, devices)
    )
    wanted = table.sizes or len(table.catalogue or ())
    counts = range(1, max(wanted, _SIZES_COMPARED * compare) + 1) if table.sizes else [wanted]
    designs: dict[int | None, Candidate] = {None: continuous}
    for count in counts:
        designs[count] = search.best(count, designs.get(count - 1))
    alternatives = tuple((n, designs[n].c, designs[n].ratio) for n in (*counts, None))
    return replace(working.solution(designs[wanted]), alternatives=alternatives)


def resize(building: Building, problem: Problem, c: Floats, reach: float, progress: Progress) -> Solution:
    """The best design within the share `reach` of c. Locations that share a size go on sharing one."""
    free, devices = problem.lower < problem.upper, np.array(building.frame.scenarios.devices, dtype=float)
    if building.study.dampers.sizes:
        variables, x = Grouping.of(free * c / devices).variables(problem, free * devices)
    else:
        variables, x = Variables.free(problem), np.clip(c, problem.lower, problem.upper)
    room = reach * (x + 0.2 * x.mean())
    near = Variables(
        variables.spread, *(np.clip(x + r, variables.lower, variables.upper) for r in (-room, room))
    )
    working = WorkingSet(problem, survey(problem, near.spread @ x).worst_case, progress)
    return working.solution(working.settle(near, x, reach=min(0.2, 0.5 * reach)))


def dominant_record(building: Building) -> int:
    """The one with the largest spectral displacement at the period of the mode that it excites most."""
    modes = building.frame.mode_table(building.problem.lower)
    periods = {d: max(modes, key=lambda mode: mode.participation[d]).period for d in modes[0].participation}
    peaks = [
        max(float(spectrum(m, periods[d], _DAMPED)) for d, m in parts.items())
        for parts in building.loading.components
    ]
    return int(np.argmax(peaks))
