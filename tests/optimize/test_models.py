"""The search among a catalogue's models, against trying every design."""

import numpy as np
import pytest
from catalogues import engine, every_design, questions, seeded, shopping
from small import prepared, quiet

from fsopensees.optimize.cuts import Ratios
from fsopensees.optimize.models.landscape import Landscape
from fsopensees.optimize.models.search import ModelSearch
from fsopensees.problem import Equipment
from fsopensees.sizing.pricing import price_of
from fsopensees.sizing.searches import FromCatalogue


def test_the_price_and_a_budgets_ratio_are_the_least_of_all_designs(tmp_path, monkeypatch):
    study = seeded(tmp_path, 2)
    (limited, price), (bounded, ratio) = questions(study, every_design(first := engine(study)), 2)
    engines = [engine(each, first) for each in (limited, bounded)]
    for walks_alone in (False, True):
        if walks_alone:  # as on a building with too many designs to list
            monkeypatch.setattr(Landscape, "every", lambda self, most: None)
            monkeypatch.setattr(ModelSearch, "_in_bulk", lambda self: None)
        cheapest, best = (FromCatalogue(quiet).design(each).demand for each in engines)
        assert price_of(engines[0].criteria, cheapest) == price
        assert cheapest.worst <= 1
        assert best.worst == pytest.approx(ratio, rel=1e-5)


@pytest.mark.parametrize(("exponents", "when"), [((0.3, 0.5), "any"), ((1.0, 1.0), "start")])
def test_the_slope_by_another_sort_of_damper_is_that_of_adding_a_small_one(tmp_path, exponents, when):
    study = shopping(tmp_path, samples=100, devices=[1, 2]) | {"failures": [{"count": 1, "when": when}]}
    surrogate = prepared(study).equipped(Equipment((0, 0, 0, -1), (1, 1, 1, 1)))
    problem = surrogate.widened(np.repeat([exponents], 4, axis=0).T, np.array([[1] * 4, [2] * 4]))
    c = np.array([90.0, 60, 40, 0, 0, 0, 0, 0])
    ratios = Ratios(problem, c, [1], 0)
    cut = ratios.cuts(np.array([0]), np.array([0]), ratios.size[0, :1].argmax(axis=1))
    steps = [Ratios(problem, c + 0.02 * row, [1], 0).peaks[0, 0] - cut.values[0] for row in np.eye(8)[4:]]
    assert cut.slopes[0, 4:] == pytest.approx(
        np.array(steps) / 0.02, rel=0.02, abs=0.005 * abs(cut.slopes).max()
    )
