"""The paper's frames under the SAC records.

Designs and totals marked "paper" are those of Pollini (2020), Tables 1 and 3. Ratios and best known totals
come from an independent implementation on the same reconstruction; docs/validation.md lists them.
"""

from functools import cache

import numpy as np
import pytest
from small import ROOT, prepared, quiet

import fsopensees
from fsopensees.optimize import exact, paper
from fsopensees.optimize.survey import survey
from fsopensees.sizing.searches import LeastDamping, dominant_record
from fsopensees.study.schema import Paper

PAPER = {
    ("asymmetric", "basic"): "1682 32585 23454 19285 13054 0 0 0  0 24584 29129 17490 662 0 0 0",
    ("asymmetric", "safe"): "126469 61554 96247 51637 28122 24871 20444 0  "
    "67795 25045 32975 46308 13264 21144 0 0",
    ("setback", "basic"): "0 14996 0 0 0 0 0 0  0 22198 26552 2506 0 0 0 0",
    ("setback", "safe"): "18304 8963 10965 0 7613 5661 0 0  15508 20947 34011 25812 4129 1225 0 0",
    ("setback", "all"): "19890 9370 13726 126 5237 6236 0 0  13572 21726 36235 26569 4741 0 0 0",
}
PAPER = {key: np.array(text.split(), dtype=float) for key, text in PAPER.items()}
ROWS = [
    ("asymmetric", "basic", 1.0003, 161957),
    ("asymmetric", "safe", 1.0006, 616727),
    ("asymmetric", "all", 1.048, 622170),
    ("setback", "basic", 1.0005, 65858),
    ("setback", "safe", 1.0002, 153155),
    ("setback", "all", 1.0004, 156793),
]


@pytest.fixture(scope="module")
def setup(real_records):
    @cache
    def setup(frame, row, sizes=None):
        if row == "basic":
            safe = setup(frame, "safe")
            return safe.under(safe.criteria.without_failures())
        files = real_records / "sac-la-10in50" / ("" if row == "all" else "la16.dat")
        tables = {"records": files, "dampers": {"sizes": sizes}}
        return prepared(ROOT / "models" / f"{frame}.toml", **tables)

    return setup


@pytest.mark.parametrize(
    ("frame", "periods"),
    [
        ("asymmetric", [1.2238, 1.1505, 0.8868, 0.3870]),
        ("setback", [0.9458, 0.8547, 0.6115, 0.4222]),
        ("two-story", [0.2810, 0.1147]),
        ("tall", [1.9491, 1.7743, 1.4219]),
    ],
)
def test_periods(frame, periods):
    engine = fsopensees.inspect(ROOT / "models" / f"{frame}.toml")
    assert engine.periods[: len(periods)] == pytest.approx(periods, abs=5e-5)
    assert len(engine.scenarios) == {"two-story": 1, "tall": 3241}.get(frame, 137)


@pytest.mark.parametrize(("frame", "row", "ratio", "best"), ROWS)
def test_the_papers_design_has_its_ratio_and_ours_the_best_total(setup, frame, row, ratio, best):
    problem = setup(frame, row).problem
    published = PAPER.get((frame, row), PAPER[frame, "safe"])
    assert survey(problem, published).worst == pytest.approx(ratio, abs=5e-4 if ratio > 1.01 else 5e-5)
    found = exact.solve(problem, quiet)
    assert 0.99 * best < found.c.sum() <= 1.003 * best
    assert survey(problem, found.c).worst <= 1


@pytest.mark.parametrize(("frame", "ratio"), [("asymmetric", 1.91), ("setback", 1.56)])
def test_the_papers_basic_design_under_failures(setup, frame, ratio):
    found = survey(setup(frame, "safe").problem, PAPER[frame, "basic"])
    assert found.worst == pytest.approx(ratio, abs=0.005)


@pytest.mark.parametrize("frame", ["asymmetric", "setback"])
@pytest.mark.parametrize("row", ["basic", "safe"])
def test_the_papers_method_gives_the_papers_total(setup, frame, row):
    found = paper.solve(setup(frame, row).problem, 0, Paper(), quiet)
    assert found.c.sum() == pytest.approx(sum(PAPER[frame, row]), rel=0.015)
    assert found.ratio <= 1.001


def test_la16_dominates_as_in_the_paper(setup):
    building = setup("asymmetric", "all").building
    assert building.shakings[dominant_record(building)].name == "la16"


def test_the_same_input_gives_the_same_design_and_another_start_the_same_total(setup):
    problem = setup("asymmetric", "all").problem
    first, again = (exact.solve(problem, quiet).c for _ in range(2))
    assert first.tolist() == again.tolist()
    lopsided = np.where(np.arange(16) == 6, 0, first)  # near a known local optimum, 1.7% dearer
    assert exact.solve(problem, quiet, lopsided).c.sum() == pytest.approx(first.sum(), rel=0.005)


@pytest.mark.parametrize(("frame", "best"), [("asymmetric", 680115), ("setback", 164886)])
def test_three_sizes(setup, frame, best):
    surrogate = setup(frame, "safe", 3)
    c = LeastDamping(quiet).solve(surrogate, surrogate.problem).c
    assert len(set(c) - {0}) <= 3
    assert c.sum() <= 1.003 * best
    assert survey(surrogate.problem, c).worst <= 1


def test_the_two_story_frame_has_the_global_optimum(real_records):
    """1304 and 179 kNs/m, from the global solver of pollinico/SAND_opt_FVDs."""
    result = fsopensees.design(
        ROOT / "models/two-story.toml", records=real_records / "sac-la-10in50/la02.dat"
    )
    assert round(result.total_damping) == 1482
    assert result.passed
    assert result.validation["max_relative_error"] < 1e-6
