"""Which failures matter, the forces on the connections, and the test of each size."""

import numpy as np
import pytest

from fsopensees.findings.quantities import ratio
from fsopensees.report import connections, failures, prototypes
from fsopensees.report.figures import figure
from fsopensees.report.tables import table


def with_ratios(found, ratios):
    """By the label of each scenario. The others are at a half."""
    scenarios = tuple(ratios.get(scenario.label, 0.5) for scenario in found.scenarios)
    return found.model_copy(update={"design": found.design.model_copy(update={"scenarios": scenarios})})


def test_dampers_are_ranked_by_their_own_loss_and_one_that_was_not_run_has_no_rank(findings):
    ratios = {'"1a" lost': None, '"1b" lost': 0.9, '"2a" lost': 1.2, '"2b" lost': 0.90004}
    found = with_ratios(findings("infeasible"), ratios | {'"1a" and "2b" at 50%': 1.4})
    frame = table(found, "failures")
    assert list(frame.index) == ["2a", "2b", "1b", "1a"]
    assert frame["rank"].tolist() == pytest.approx([1, 2, 2, np.nan], nan_ok=True)
    assert frame["with_others"].tolist() == [0.5, 1.4, 0.5, 1.4]
    assert failures.table(found).rows[-1] == ("", "1a", "not run", "", "▲ 1.400", '"1a" and "2b" at 50%')
    texts = " ".join(text.get_text() for text in figure(found, "elevations").axes[0].texts)
    assert "2a (1.200)" in texts
    assert "1a (" not in texts


def test_a_ranking_says_what_it_leaves_out(findings):
    assert "may be higher" in failures.table(findings("nonlinear")).title
    assert "may be higher" not in failures.table(findings("names")).title
    some = findings("options")
    spared = sum(damper.c > 0 and damper.name != "south" for damper in some.dampers)
    assert f"never fails {spared} of the dampers" in failures.table(some).title
    assert failures.table(findings("empty")) is None
    assert "spare" not in table(findings("review"), "failures").index
    assert failures.table(findings("names")).rows[0][2] == ratio(findings("names").max_ratio)


def test_a_diagonal_of_6_by_3_pulls_its_two_nodes_together(findings):
    found = findings("review")
    force = 1.2 * found.dampers[0].force
    frame = table(found, "connections").loc["south"]
    assert frame.loc[0].tolist() == pytest.approx([force, 2 * force / 5**0.5, force / 5**0.5, 0, 0])
    assert frame.loc[11, ["x", "y"]].tolist() == pytest.approx([-2 * force / 5**0.5, -force / 5**0.5])
    titles = [(column.title, column.unit) for column in connections.table(found).columns]
    assert titles[3:5] == [("Horizontal", "x, kN"), ("Vertical", "y, kN")]


@pytest.mark.parametrize("name", ["options", "nonlinear", "review"])
def test_so_many_sines_at_full_stroke_absorb_the_energy_of_the_worst_record(findings, name):
    found = findings(name)
    devices, turn = table(found, "devices"), np.linspace(0, 2 * np.pi, 20001)
    for row in table(found, "tests").xs(1.0, level="share").itertuples():
        own = devices.loc[row.locations.split(", ")]
        velocity = own["stroke"].max() * 2 * np.pi / row.period * np.cos(turn)
        force = own["device_c"].max() * np.abs(velocity) ** row.alpha
        in_a_cycle = (force * np.abs(velocity)).mean() * row.period
        assert row.cycles * in_a_cycle == pytest.approx(own["energy"].max(), rel=1e-3)
        assert (velocity.max(), force.max()) == pytest.approx((own["velocity"].max(), row.force))


def test_the_points_have_the_exponent_and_the_bounds(findings):
    points = table(findings("nonlinear"), "tests").loc[1]
    assert points.loc[0.25, "force"] == pytest.approx(points.loc[1.0, "force"] / 2)
    assert points["upper_force"].tolist() == pytest.approx((1.2 * points["force"]).tolist())
    assert points["lower_force"].tolist() == points["force"].tolist()
    assert [row[5] for row in prototypes.table(findings("options")).rows[:2]] == ["nominal", "× 0.85"]
