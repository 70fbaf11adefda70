"""Choose the optimiser that a study asks for, and run it."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions import spectrum
from fsopensees.optimize import exact, paper
from fsopensees.optimize.catalogue import CatalogueSearch
from fsopensees.optimize.problem import Problem, Progress, Solution
from fsopensees.optimize.sizes import SizeSearch
from fsopensees.optimize.working_set import Candidate
from fsopensees.results.findings import Alternative
from fsopensees.stages.setup import Setup
from fsopensees.study.schema import Study

METHODS = ("exact", "paper")
_SIZES_COMPARED = 4
_DAMPED = 0.2  # records are ranked for a building that has its dampers


@dataclass(frozen=True)
class Sized:
    solution: Solution
    alternatives: tuple[Alternative, ...] = ()


def check_method(study: Study, method: str) -> None:
    if method not in METHODS:
        raise InputError(f'the method is "{method}"; choose {" or ".join(METHODS)}')
    beyond = {
        "dampers.sizes": study.dampers.sizes,
        "dampers.catalogue": study.dampers.catalogue,
        "dampers.alpha": study.dampers.alpha != 1,
        "model.yielding": study.model.yielding,
        "drifts.over_records": study.drifts.over_records == "mean",
    }
    if method == "paper" and (keys := [key for key, used in beyond.items() if used]):
        raise InputError(f"the paper's method does not cover {', '.join(keys)}; use the default method")


def size(
    setup: Setup,
    problem: Problem,
    method: str,
    progress: Progress,
    *,
    start: Floats | None = None,
    compare: bool = False,
) -> Sized:
    """With `compare`, a design of few sizes comes with the cost of one to four."""
    table = setup.study.dampers
    if method == "paper":
        settings = paper.Settings(**setup.study.paper.model_dump())
        return Sized(paper.solve(problem, dominant_record(setup), settings, progress))
    working, continuous = exact.search(problem, progress, start)
    if not (table.sizes or table.catalogue) or np.array_equal(continuous.c, problem.lower):
        return Sized(working.solution(continuous))

    devices = np.array(setup.site.scenarios.devices, dtype=float)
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
    best = designs[wanted]
    alternatives = [
        Alternative(sizes=n, total=found.c.sum(), max_ratio=found.ratio) for n, found in designs.items()
    ]
    return Sized(working.solution(best), tuple(sorted(alternatives, key=lambda a: a.sizes or np.inf)))


def dominant_record(setup: Setup) -> int:
    """The one with the largest spectral displacement at the period of the mode that it excites most."""
    modes = setup.site.mode_table(setup.problem.lower)
    periods = {d: max(modes, key=lambda mode: mode.participation[d]).period for d in modes[0].participation}
    peaks = [
        max(float(spectrum(m, periods[d], _DAMPED)) for d, m in parts.items())
        for parts in setup.loading.components
    ]
    return int(np.argmax(peaks))
