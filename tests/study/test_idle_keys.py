"""Each key that has no effect gets one warning, again from the stored study, and no other key gets any."""

import numpy as np
import pytest
from small import frame, motion, project

import fsopensees
from fsopensees.building.frame import read_model
from fsopensees.layout import resolve
from fsopensees.layout.filling import drift_heights
from fsopensees.progress import Reporter
from fsopensees.study.idle_keys import idle_in_run, idle_keys
from fsopensees.study.request import request

PLACES = {"1a": [1, 12], "1b": [2, 11], "2a": [11, 22], "2b": [12, 21]}
NONLINEAR = {"alpha": 0.5, "brace_stiffness": 1e5}


def places(*own):
    """The keys of the first locations, and the last of those for the rest."""
    rest = own[-1:] * (len(PLACES) - len(own))
    return [
        {"name": n, "nodes": ends} | keys for (n, ends), keys in zip(PLACES.items(), own + rest, strict=True)
    ]


def drifts(first, second):
    return [{"name": "1", "nodes": [1, 11]} | first, {"name": "2", "nodes": [11, 21]} | second]


def levels(*own):
    return [{"name": name} | keys for name, keys in zip("ab", own, strict=False)]


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    path = project(tmp_path_factory.mktemp("idle"))
    for name, title in (("stated.csv", "time (s),acc (m/s2)"), ("two.csv", "time (s),a (m/s2),b (m/s2)")):
        wave = motion(3).acceleration
        columns = [0.02 * np.arange(len(wave)), wave, -wave][: title.count(",") + 1]
        np.savetxt(path.parent / name, np.column_stack(columns), "%.4f", ",", header=title, comments="")
    (path.parent / "site.csv").write_text("period (s),Sa (g)\n0.01,0.4\n4,0.15\n", encoding="utf-8")
    geometry = read_model(request(path, {}), Reporter()).geometry

    def told(asked, can_yield, method, c):
        study = resolve(asked.study, geometry).study
        found = idle_keys(study, asked, can_yield, drift_heights(study, geometry))
        return [*found, *idle_in_run(study, method, np.array(c))], study

    def keys(can_yield=False, method="exact", c=(0, 0, 0, 0), **tables):
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(path.parent)
            found, study = told(request(path, tables), can_yield, method, c)
        assert told(request(study.written(), {}), can_yield, method, c)[0] == found
        return [text.split(" has no effect: ")[0] for text in found]

    return keys


IDLE = [
    ("model.yielding", {"model": {"yielding": True}}),
    ("nonlinear.histories", {"nonlinear": {"histories": 5}, "can_yield": True}),
    ("nonlinear.minutes", {"nonlinear": {"minutes": 5}, "dampers": NONLINEAR}),
    ("records.dt", {"records": {"dt": 0.02, "files": "stated.csv"}}),
    ("records.units", {"records": {"units": "m/s2"}}),
    ("records.column", {"records": {"column": 1}}),
    ("records.target.components", {"records": {"target": {"file": "site.csv", "components": "srss"}}}),
    ("drifts.over_records", {"drifts": {"over_records": "mean"}, "records": "stated.csv"}),
    ("drifts.over_records", {"drifts": {"over_records": "mean"}, "levels": levels({"over_records": "max"})}),
    ('levels["b"].over_records', {"levels": levels({}, {"over_records": "mean", "files": "stated.csv"})}),
    ("drifts.limit", {"drifts": {"list": drifts({"limit": 0.02}, {"limit_ratio": 0.01})}}),
    ("drifts.limit", {"levels": levels({"limit": 0.02}, {"limit_ratio": 0.01})}),
    (
        'The limit of drift "2"',
        {"drifts": {"list": drifts({}, {"limit": 0.01})}, "levels": levels({"limit": 0.015})},
    ),
    (
        "drifts.residual_limit_ratio",
        {"model": {"yielding": True}, "can_yield": True, "drifts": {"residual_limit_ratio": 0.005}}
        | {"levels": levels({"residual_limit_ratio": 0.01})},
    ),
    (
        "accelerations.limit_g",
        {"accelerations": {"limit_g": 1, "list": [{"name": "roof", "node": 21, "limit_g": 2}]}},
    ),
    ("dampers.c_max", {"dampers": {"list": places({"c_max": 100})}}),
    ("dampers.stroke_limit", {"dampers": {"stroke_limit": 0.1, "list": places({"stroke_limit": 0.05})}}),
    ("dampers.devices", {"dampers": {"devices": 2, "list": places({"devices": 3})}}),
    ("dampers.property_factors", {"dampers": {"property_factors": 1}}),
    ('The group "roof"', {"dampers": {"list": places({"group": "roof"}, {"group": "Roof"})}}),
    ("dampers.sizes", {"dampers": {"sizes": 4}}),
    ("dampers.sizes", {"dampers": {"sizes": 2, "list": places({"fixed": 5}, {}, {"group": "top"})}}),
    ("dampers.sizes", {"dampers": {"sizes": 2, "catalogue": [100, 200]}}),
    ("dampers.c_min", {"dampers": {"c_min": 10, "list": places({"fixed": 50})}}),
    ("The size 2000 in dampers.catalogue", {"dampers": {"catalogue": [100, 2000], "devices": 2}}),
    ('The cost of "1a"', {"dampers": {"list": places({"fixed": 5, "cost": 2}, {})}}),
    ("The locations' cost", {"dampers": {"list": places({"cost": 2})}}),
    ("The locations' cost", {"dampers": {"list": places({"cost": 2}, {})}, "prices": {"size": 5}}),
    ("[prices]", {"prices": {}}),
    ("prices.location", {"dampers": {"list": places({"price": 2})}, "prices": {"location": 5}}),
    ("[[failures]]", {"levels": levels({"failures": False}, {"failures": False})}),
    ("failures[1]", {"failures": [{"dampers": "1a"}], "dampers": {"list": places({"fixed": 0}, {})}}),
    ("failures[2]", {"failures": [{"dampers": ["1a", "2a"]}, {"dampers": ["2a", "1a"]}]}),
    ("failures[1]", {"failures": [{"dampers": ["1a", "2a"]}, {"count": 2}]}),
    ("[paper], with epsilon,", {"paper": {"epsilon": 0.1}}),
    ("paper.epsilon", {"paper": {"epsilon": 0.1, "full_set": True}, "method": "paper"}),
    ("dampers.sizes", {"dampers": {"sizes": 2}, "method": None, "c": (10, 20, 30, 0)}),
    ("dampers.catalogue", {"dampers": {"catalogue": [10, 20]}, "method": None, "c": (10, 20, 30, 0)}),
]
ACTING = [
    {},
    {"nonlinear": {"minutes": 10.0, "rounds": 12}},  # as a release stored them
    {"nonlinear": {"rounds": 3}, "dampers": NONLINEAR, "can_yield": True},
    {"records": {"column": 2, "files": "two.csv"}},
    {"drifts": {"over_records": "mean", "list": drifts({}, {"limit": 0.01})}},
    {"drifts": {"limit": None, "limit_ratio": 0.007}},
    {"levels": levels({}, {"limit": 0.03, "failures": False})},
    {
        "dampers": {
            "sizes": 3,
            "property_factors": [0.85, 1, 1.2],
            "list": places({"cost": 2, "c_max": 9}, {}),
        }
    },
    {"dampers": {"catalogue": [100, 9000], **NONLINEAR}, "prices": {"device": [[500, 0]]}},
    {"failures": [{"dampers": "1a"}, {"count": 1}], "dampers": {"devices": 2}},
    {"paper": {"epsilon": 0.1}, "method": "paper"},
    {"paper": {"epsilon": 0.1}, "dampers": {"sizes": 2}, "method": None, "c": (10, 20, 20.001, 0)},
]


@pytest.mark.parametrize(("key", "tables"), IDLE, ids=[key for key, _ in IDLE])
def test_a_key_with_no_effect_gets_one_warning(idle, key, tables):
    assert idle(**tables) == [key]


@pytest.mark.parametrize("tables", ACTING)
def test_keys_that_act_get_none(idle, tables):
    assert not idle(**tables)


def test_a_result_has_the_warnings(tmp_path):
    tables = {"levels": levels({"failures": False}), "dampers": {"catalogue": [100]}}
    result = fsopensees.check(frame(tmp_path), {"1a": 200}, validate=False, **tables)
    assert len([text for text in result.warnings if "has no effect" in text]) == 2
