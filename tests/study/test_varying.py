"""The keys and values of a sweep, before any model is read."""

import pytest
from small import frame

from fsopensees import InputError
from fsopensees.study.varying import Variants, parsed


@pytest.fixture
def study(tmp_path):
    return frame(tmp_path) | {"levels": [{"name": "low"}, {"name": "MCE", "scale": 1.5}]}


def test_values_are_read_as_a_study_writes_them():
    options = ["a.b= 1, .5 ,2e5", "a.c=max,TRUE", "a.d=1,[1, 2]"]
    assert parsed(options) == {"a.b": [1, 0.5, 2e5], "a.c": ["max", True], "a.d": [1, [1, 2]]}


def test_keys_reach_into_tables_and_lists(study):
    def studies(key, *values):
        return [asked.study for asked in Variants.of(study, {}, {key: values}).requests.values()]

    assert [s.failures[0].count for s in studies("failures.count", 2, 1)] == [2, 1]
    assert [s.failures[0].remaining for s in studies("failures[1].remaining", 0.5)] == [0.5]
    assert [level.scale for level in studies('levels["MCE"].scale', 2)[0].levels] == [1, 2]
    assert studies("Model.damping.ratio", 0.02)[0].model.damping.ratio == 0.02
    assert [place.c_max for place in studies("dampers.list.1b.c_max", 9)[0].locations] == [
        None,
        9,
        None,
        None,
    ]
    assert "damping" not in study["model"]


def test_tighter_points_come_first_and_have_folders_of_their_own(study):
    variants = Variants.of(study, {}, {"drifts.limit": [0.02, 0.01, 0.03], "dampers.c_min": [10, 20]})
    assert [variants.folder(at) for at in variants.in_order()][:3] == [
        "limit-0.01_c_min-20",
        "limit-0.01_c_min-10",
        "limit-0.02_c_min-20",
    ]
    assert [places for _, places in variants.before((2, 0))] == [[(0, 0), (1, 0)], [(2, 1)]]
    alike = Variants.of(study, {}, {"dampers.list.1a.group": ["a b", "A/b"]})
    assert [alike.folder(at) for at in alike.requests] == ["group-1", "group-2"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["drifts.limit"], "give a key and its values"),
        (["limit=1,2"], "with its table"),
        (["drifts.limit=0.01,,0.02"], "a value is missing"),
        (["drifts.limit=[0.01"], "close every quote"),
        (["drifts.limit=0.01,0.010"], "0.01 twice"),
        (["drifts.limit=0.01", "drifts.limit=0.02"], "given twice"),
        (["drifts.limit=0.01", "Drifts.Limit=0.02"], "the same key"),
        (["a.a=1", "a.b=1", "a.c=1"], "one or two keys"),
        (["drifts.limt=0.01"], 'did you mean "limit"'),
        (["drifts.limit=0.01,nan"], "with drifts.limit = NaN: drifts.limit: "),
        (["dampers.alpha=0.5,7"], "with dampers.alpha = 7: dampers.alpha: "),
        (["drifts.limit.more=1"], "limit is not a table"),
        (["levels.scale=1,2"], "this list has low, MCE"),
        (["members.list.tension=1"], "has no list"),
        (["model.units=kN-m,N-mm"], "cannot vary"),
        ([f"records.scale={','.join(map(str, range(1, 102)))}"], "101 points"),
    ],
)
def test_bad_values_are_refused(study, options, message):
    with pytest.raises(InputError, match=message):
        Variants.of(study, {}, parsed(options))
