"""The public figures, and the data that they draw."""

import io

import matplotlib
import numpy as np
import pytest
from report.studies import NAMES

from fsopensees.errors import InputError
from fsopensees.report.figures import figure


def line(axes, label):
    return next(line for line in axes.lines if line.get_label().startswith(label))


def test_drifts_show_each_story_at_its_height(findings):
    found = findings("infeasible")
    intact, worst = figure(found, "drifts").axes
    for axes, ratios in ((intact, found.design.intact), (worst, found.design.worst)):
        middles = line(axes, "Fail-safe").get_xydata()[1::3]
        assert middles == pytest.approx(np.column_stack([2 / 3 * np.array(ratios), [1.5, 4.5]]))
    assert line(worst, "Limit").get_xdata()[0] == pytest.approx(2 / 3)  # 0.02 m, in percent of 3 m


def test_losses_rank_the_dampers_by_their_own_failure(findings):
    found = findings("infeasible")
    lost = dict(zip((d.name for d in found.dampers), found.design.scenarios[1:5], strict=True))
    axes = figure(found, "losses").axes[0]
    ratios = list(line(axes, "Fail-safe").get_xdata())
    assert dict(zip((text.get_text() for text in axes.get_yticklabels()), ratios, strict=True)) == lost
    assert ratios == sorted(ratios, reverse=True)


def test_thousands_of_scenarios_keep_their_peak(findings):
    found = findings("large")
    ordered, ranked = figure(found, "scenarios").axes
    assert max(ordered.lines[1].get_ydata()) == max(found.design.scenarios)
    assert list(line(ranked, "Fail-safe").get_ydata()) == sorted(found.design.scenarios, reverse=True)


def test_what_opensees_did_not_run_is_not_drawn_as_a_number(findings):
    """With no failure run, the design is not called fail-safe."""
    found = findings("nonlinear")
    scenarios = (0.5, *[None] * (len(found.scenarios) - 1))
    unknown = {"scenarios": scenarios, "records": (None,), "intact": (None, None)}
    found = found.model_copy(update={"design": found.design.model_copy(update=unknown)})
    drawn = line(figure(found, "scenarios").axes[1], "Optimised")
    assert len(drawn.get_ydata()) == 1
    assert drawn.get_label().endswith(f"{len(scenarios) - 1} scenarios not run")
    assert [text.get_text() for text in figure(found, "records").axes[0].texts] == ["not run"]
    assert not figure(found, "losses").axes
    assert np.isnan(line(figure(found, "drifts").axes[0], "Optimised").get_xdata()).all()


@pytest.mark.parametrize("name", ["accelerations", "scenarios", "losses", "hysteresis", "convergence"])
def test_a_figure_with_nothing_to_show_says_why(findings, name):
    drawn = figure(findings("empty"), name)
    assert not drawn.axes
    assert " no " in f" {drawn.texts[0].get_text().lower()}"


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_users_settings_neither_change_nor_turn_names_into_mathematics(findings):
    with matplotlib.rc_context({"font.size": 30, "text.parse_math": True, "svg.fonttype": "none"}):
        before, picture = matplotlib.rcParams.copy(), io.StringIO()
        figure(findings("names"), "losses").savefig(picture, format="svg")
        assert dict.items(matplotlib.rcParams) == dict.items(before)
    assert [name for name in NAMES[1:4] if f">{name}</text>" not in picture.getvalue()] == []
    assert ">$a$ &amp; 北</text>" in picture.getvalue()


def test_a_notebook_can_show_a_figure_that_pyplot_does_not_manage(findings):
    drawn = figure(findings("empty"), "history")
    assert drawn._repr_png_().startswith(b"\x89PNG")
    assert drawn.canvas.manager is None


def test_an_unknown_name_lists_the_names(findings):
    with pytest.raises(
        InputError, match="building, drifts, accelerations, scenarios, losses, records, history"
    ):
        figure(findings("empty"), "plan")
