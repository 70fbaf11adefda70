"""The search for the least price: against an exhaustive search, and on the office."""

import time
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
from measuring import Bench
from office import FOLDER

import fsopensees
from fsopensees.arrays import Floats
from fsopensees.dynamics.linear.engine import LinearEngine
from fsopensees.dynamics.structure import Shaking, Structure
from fsopensees.optimize import exact
from fsopensees.optimize.descent import Variables
from fsopensees.optimize.prices import Appraisal, PriceSearch
from fsopensees.optimize.rules import Rules
from fsopensees.optimize.scaled_layout import least_multiple
from fsopensees.optimize.sizes import SizeSearch
from fsopensees.optimize.survey import survey
from fsopensees.optimize.working_set import WorkingSet
from fsopensees.problem import Case, Design, Problem, Response, Suite, WeightedDamping, assess
from fsopensees.problem.prices import PriceList
from fsopensees.threads import one_blas_thread

PROBLEMS = 30
OFFICE_PRICES = """
[prices]
location = 20000
size = 15000
device = [[250, 3200], [500, 4400], [1000, 6400], [1500, 8400], [2000, 10200], [3000, 13600], [4000, 17000],
          [6000, 24000]]
"""


def seeded(seed: int) -> tuple[Problem, PriceList]:
    """A shear building of four to eight locations, under synthetic noise. Most may lose a damper."""
    random = np.random.default_rng(seed)
    stories, each = [(2, 2), (3, 2), (4, 2), (5, 1), (2, 3), (4, 2), (7, 1)][seed % 7]
    drifts, n = np.eye(stories) - np.eye(stories, k=-1), stories * each
    springs = 6000 * stories * np.linspace(1, 0.5, stories) * random.uniform(0.8, 1.2, stories)
    k, m = drifts.T @ np.diag(springs) @ drifts, 25 * np.eye(stories)
    dampers = np.repeat(drifts, each, axis=0) * random.uniform(0.75, 1, (n, 1))
    structure = Structure(m, 0.4 * m + 0.002 * k, k, -m.sum(1)[:, None], dampers, drifts, m[:0], m[:0, :1])
    envelope = np.interp(np.arange(300), [0, 60, 150, 270], [0, 8, 8, 0])
    noise = [np.convolve(random.standard_normal(306), np.hanning(7) / 3, "valid") for _ in range(2)]
    problem = Problem(
        LinearEngine(structure, [Shaking("noise", 0.02, (envelope * a)[:, None]) for a in noise]),
        WeightedDamping(np.ones(n)),
        tuple(Response("drift", story) for story in range(stories)),
        (Suite("first", (0,)), Suite("second", (1,))),
        np.vstack([np.ones(n), *(1 - np.eye(n) if seed % 3 else [])]),
        np.zeros(n),
        np.full(n, 4000.0),
    )
    problem = problem.tightened(
        survey(problem, np.full(n, random.uniform(150, 500) * stories / each / 2)).worst
    )
    classes = np.array([50, 100, 200, 400, 600, 1000, 2000]) * random.uniform(0.8, 1.2)
    locations = random.choice([2000, 8000, 20000]) * random.uniform(0.7, 1.3, n)
    size, shares = random.choice([0, 3000, 15000, 15000]), np.ones_like(problem.factors)
    return problem, PriceList(locations, size, classes, 2000 + 120 * classes**0.7, np.ones(n), shares)


def appraised(problem: Problem, c: Floats) -> Appraisal:
    demand = assess(problem, Design(c))
    ratios, cases = demand.by_response.max(axis=0), [demand.worst_case()]
    return Appraisal(ratios, cases, demand.force.max(axis=0), cases, problem.upper)


def price(problem: Problem, price_list: PriceList, c: Floats) -> float:
    """Infinite for a design that fails the full check."""
    found = appraised(problem, c)
    return price_list.price(c, found.forces) if found.ratios.max() <= 1 else np.inf


def quiet(text: str) -> None:
    """Shows no progress."""


def searched(problem: Problem, price_list: PriceList) -> tuple[Floats, Floats]:
    """The designs of least damping and of least price."""
    working, least = exact.search(problem, quiet)
    search = PriceSearch(working, Rules.none(len(least.c)), price_list, partial(appraised, problem), least.c)
    return least.c, search.search().c


def exhaustive(problem: Problem, price_list: PriceList) -> float:
    """Every set of locations, with the least damping in one size and in any number of sizes.

    A set is passed over only if it would be dearer than the best so far even with the cheapest devices. Two
    and three sizes are tried on the sets whose devices and locations leave room to pay for them.
    """
    n, best, passing = len(problem.lower), np.inf, []
    for chosen in (list(s) for count in range(1, n + 1) for s in combinations(range(n), count)):
        if (price_list.locations[chosen] + price_list.device[0]).sum() + price_list.size < best:
            used = np.isin(np.arange(n), chosen)
            working = WorkingSet(replace(problem, upper=problem.upper * used), Case(0, 0), quiet)
            even = least_multiple(working, 1.0 * used)
            free = working.settle(Variables.free(working.problem), even.c)
            best = min(best, *(price(problem, price_list, d.c) for d in (even, free) if d.ratio <= 1), np.inf)
            if free.ratio <= 1 and price_list.size:
                passing.append((price(problem, replace(price_list, size=0), free.c), working, free))
    for unsized, working, free in sorted(passing, key=lambda each: each[0]):
        for count in (2, 3):
            if 0.97 * unsized + count * price_list.size < best:
                sized = SizeSearch(working, free, Rules.none(n)).best(count, None)
                best = min(best, price(problem, price_list, sized.c))
    return best


def against_exhaustive(bench: Bench) -> None:
    """the least price on 30 seeded shear buildings of up to eight locations, against an exhaustive search"""
    excess, saved, seconds = [], [], 0.0
    with one_blas_thread():
        for problem, price_list in map(seeded, range(PROBLEMS)):
            started = time.process_time()
            designs = searched(problem, price_list)
            seconds += time.process_time() - started
            least, ours = (price(problem, price_list, c) for c in designs)
            excess.append(ours / exhaustive(problem, price_list) - 1)
            saved.append(1 - ours / least)
    bench.show("designs that pass the full check", f"{np.isfinite(excess).sum()} of {PROBLEMS}")
    bench.show("price over the exhaustive search's", f"from {min(excess):+.2%} to {max(excess):+.2%}")
    bench.show("saved on the least damping", f"from {min(saved):.0%} to {max(saved):.0%}")
    bench.show("one search, on average", bench.time(seconds / PROBLEMS))


def office(bench: Bench) -> None:
    """the office as a whole process, without validation or report: without prices, and with them"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    study = FOLDER / "each-direction.toml"
    text = study.read_text(encoding="utf-8").replace('"office.py"', f"'{FOLDER / 'office.py'}'")
    copy = bench.folder() / study.name
    copy.write_text(text + OFFICE_PRICES, encoding="utf-8")
    plain, priced = bench.quick_design(study, bench.records), bench.quick_design(copy, bench.records)
    records = {"files": [bench.records]}
    dearer = fsopensees.check(copy, plain.out / "dampers.csv", records=records, validate=False).price
    bench.show("least damping", f"process {bench.time(plain.seconds)}", f"price {dearer:,.0f}")
    return bench.show(
        "least price",
        f"process {bench.time(priced.seconds)}",
        f"price {priced.result['price']:,.0f}",
        f"{priced.seconds / plain.seconds:.1f} times as long",
    )
