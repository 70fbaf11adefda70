"""The public tables. Their names and columns are promises."""

import numpy as np
import pytest

from fsopensees.errors import InputError
from fsopensees.report.tables import table

RATIOS = "ratio ratio_intact basic_ratio basic_ratio_intact bare_ratio"
FORCES = "{0}compression {0}tension {0}shear {0}moment"
COLUMNS = {
    "dampers": "c alpha node_i node_j force velocity stroke margin",
    "drifts": f"direction limit peak {RATIOS} height peak_percent",
    "limits": f"direction unit limit peak {RATIOS}",
    "scenarios": "label ratio basic_ratio",
    "records": "dt duration ratio basic_ratio bare_ratio",
    "modes": "period mass_x inherent_damping added_damping",
    "levels": "scale failures averaged ratio bare_ratio governs",
    "factors": "factor",
    "members": f"{FORCES.format('')} {FORCES.format('bare_')} {FORCES.format('limit_')} couple checked",
    "footings": "uplift bare_uplift checked case",
    "stories": "name unit peak bare_peak case",
    "devices": "devices device_c force velocity stroke energy power margin "
    "force_case velocity_case stroke_case energy_case power_case",
    "rivals": "total price ratio",
    "failures": "rank alone alone_scenario with_others with_others_scenario",
    "connections": "force x y z brace_couple",
    "tests": "locations device_c alpha velocity force lower_force upper_force stroke period energy cycles",
    "together": "compression tension moment moment_y moment_z case",
    "energy": "input dampers own_dampers inherent yielding kinetic elastic",
}


@pytest.mark.parametrize("name", COLUMNS)
def test_columns(findings, name):
    assert " ".join(table(findings("names"), name)) == COLUMNS[name]
    assert list(table(findings("empty"), name)) == [c for c in COLUMNS[name].split() if "basic" not in c]


def test_the_schedule_has_the_margin_and_units(findings):
    frame, damper = table(findings("names"), "dampers"), findings("names").dampers[0]
    assert frame.loc["<b>", "c"] == damper.c
    assert frame.loc["<b>", "force"] == 1.5 * damper.force
    assert frame.attrs["units"] == {"c": "kN·s/m", "force": "kN", "velocity": "m/s", "stroke": "m"}


def test_each_table_reaches_the_largest_ratio(findings):
    found = findings("infeasible")
    for name in ("drifts", "limits", "scenarios", "records"):
        assert table(found, name)["ratio"].max() == pytest.approx(found.max_ratio)
    assert table(found, "drifts")["peak"].max() == pytest.approx(0.02 * found.max_ratio)


def test_modes_match_the_closed_form_of_a_uniform_chain(findings):
    omega = 2 * np.sqrt(9e4 / 25) * np.sin((2 * np.arange(1, 8) - 1) * np.pi / 30)
    frame = table(findings("names"), "modes")
    assert frame["period"].to_numpy() == pytest.approx(2 * np.pi / omega)
    assert frame["mass_x"].sum() == pytest.approx(1)


def test_limits_hold_every_kind_in_its_own_unit(findings):
    frame = table(findings("options"), "limits")
    assert dict(frame["unit"].groupby("kind").first()) == {
        "drift": "m",
        "acceleration": "g",
        "force": "kN",
        "stroke": "m",
    }
    assert len(table(findings("options"), "drifts")) == len(frame.loc["drift"])


def test_a_scenario_that_opensees_did_not_run_has_no_ratio(findings):
    found = findings("nonlinear")
    design = found.design.model_copy(update={"scenarios": (*found.design.scenarios[:-1], None)})
    frame = table(found.model_copy(update={"design": design}), "scenarios")
    assert np.isnan(frame["ratio"].iloc[-1])
    assert frame.attrs["source"]["design"].startswith("OpenSees")
    assert frame.attrs["source"]["basic"] == "estimate"


def test_an_unknown_name_lists_the_names(findings):
    with pytest.raises(InputError, match=", ".join(COLUMNS)):
        table(findings("empty"), "drift")
