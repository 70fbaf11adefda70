"""Small buildings with a maker's catalogue, and a search that tries every design."""

from dataclasses import replace
from itertools import product

import numpy as np
from small import frame, motion

from fsopensees.building.building import read_building
from fsopensees.criteria import read_criteria
from fsopensees.problem import Equipment
from fsopensees.problem.design import NO_MODEL
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.surrogate.surrogate import Surrogate

MAKER = """\
model,c,alpha,force,stroke,price
S-60,90,0.3,60,0.03,3000
S-120,180,0.3,120,0.03,4500
M-150,330,0.5,150,0.03,5000
L-300,1200,1,300,0.03,8000
"""
PRICES = {"location": 4000, "size": 2500}


def shopping(folder, table=MAKER, samples=200, yielding=False, **dampers):
    """The small frame, with a catalogue."""
    study = frame(folder, yielding=yielding)
    (folder / "maker.csv").write_text(table, encoding="utf-8")
    study["records"] = {"files": [motion(1, samples)]}
    study["dampers"] = {"list": study["dampers"]["list"], "brace_stiffness": 1e5}
    study["dampers"] |= {"catalogue": str(folder / "maker.csv"), **dampers}
    return study | {"prices": PRICES}


def seeded(folder, seed):
    """Three to five locations, and three to five models of mixed exponents, whose ratings often bind.

    The limit is near the drift of some design, so that a few designs meet it and most do not.
    """
    random = np.random.default_rng(seed)
    stories, count, models, devices = [(2, 4, 4, 1), (3, 5, 3, 1), (2, 3, 3, [1, 2]), (3, 4, 5, 1)][seed % 4]
    study = frame(folder, stories)
    places = study["dampers"]["list"]
    chosen = sorted([*range(0, 2 * stories, 2), *random.permutation(range(1, 2 * stories, 2))][:count])
    alphas = random.permutation(
        [*random.permutation([0.3, 0.5, 1.0])[:2], *random.choice([0.3, 0.5, 1.0], 3)][:models]
    )
    forces = np.geomspace(30, 200, models) * random.uniform(0.8, 1.25, models)
    rows = [
        f"M{k},{force / 0.2**alpha:.4g},{alpha},{force * random.uniform(0.9, 1.6):.4g},"
        f"{random.uniform(0.012, 0.035):.4f},"
        f"{round((1500 + 120 * force**0.7) * random.uniform(0.8, 1.2), -1)}"
        for k, (alpha, force) in enumerate(zip(alphas, forces, strict=True))
    ]
    (folder / "maker.csv").write_text(
        "\n".join(["model,c,alpha,force,stroke,price", *rows]), encoding="utf-8"
    )
    study["records"] = {"files": [motion(seed, 150), motion(seed + 1000, 150)][: 1 + seed % 2]}
    study["dampers"] = {"catalogue": str(folder / "maker.csv"), "devices": devices, "brace_stiffness": 1e5}
    study["dampers"]["list"] = [places[k] | {"price": round(random.uniform(2000, 8000), -1)} for k in chosen]
    study["prices"] = {"size": float(random.choice([0, 2000, 6000]))}
    study["failures"] = [{"count": 1, "remaining": 0.5 * (count < 2 * stories and devices == 1)}] * (
        seed % 3 > 0
    )
    study["drifts"]["limit"] = float(random.uniform(0.008, 0.016))
    return study


def engine(study, like=None):
    """With the model that another engine has read, if one is given."""
    asked = request(study, {})
    building = read_building(asked, Reporter(), like and like.building.extracted)
    return Surrogate.of(building, read_criteria(asked, building.frame), fine=True)


def every_design(surrogate):
    """The price and the largest ratio of each design whose devices are within their ratings."""
    table, places, found = surrogate.study.dampers, surrogate.study.locations, []
    engines, offers = (
        {},
        [
            [(NO_MODEL, p.device_counts[0]), *product(range(len(table.products)), p.device_counts)]
            for p in places
        ],
    )
    for design in product(*offers):
        used = [(k, table.products[model], n) for k, (model, n) in enumerate(design) if model != NO_MODEL]
        c = np.zeros(len(places))
        c[[k for k, _, _ in used]] = [n * model.c for _, model, n in used]
        sorts = tuple((table.products[model].alpha, n) for model, n in design)  # all that an engine takes
        if sorts not in engines:
            equipment = Equipment(
                *zip(*((model % len(table.products), n) for model, n in design), strict=True)
            )
            engines[sorts] = replace(surrogate.equipped(equipment), fine=False)
        own = engines[sorts]
        demand = own.assess(c)
        if abs(_of_ratings(own, demand, used) - 1) < 0.1:  # the schedule's finer step decides
            demand = replace(own, fine=True).assess(c)
        if _of_ratings(own, demand, used) <= 1:
            price = sum(places[k].price + n * model.price for k, model, n in used)
            found.append((price + surrogate.study.prices.size * len({m for _, m, _ in used}), demand.worst))
    return np.array(found)


def _of_ratings(surrogate, demand, used):
    forces = (demand.force[demand.merged.analysis] * surrogate.criteria.device_shares).max(axis=0)
    strokes = demand.stroke.max(axis=0)
    return max((max(forces[k] / model.force, strokes[k] / model.stroke) for k, model, _ in used), default=0)


def questions(study, designs, seed):
    """The study with a limit that some of the designs meet, and with a budget. Each comes with its answer."""
    random, (prices, ratios) = np.random.default_rng(seed), designs.T
    share = ratios.min() * (ratios[0] / ratios.min()) ** random.uniform(0.05, 0.6)
    limited = study | {"drifts": study["drifts"] | {"limit": share * study["drifts"]["limit"]}}
    budget = round(prices.max() * random.uniform(0.35, 0.8), -2)
    bounded = study | {"prices": study["prices"] | {"budget": budget}}
    return (limited, prices[ratios <= share].min()), (bounded, ratios[prices <= budget].min())
