"""A damaged result.json is refused with its cause. One that opens can do all that a result does."""

import json
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import ROOT, run

import fsopensees
from fsopensees import InputError

TEXTS = [path.read_text(encoding="ascii") for path in sorted((ROOT / "tests/storage").glob("format-1*.json"))]
SIZES = (ROOT / "tests/storage/format-1-sizes.json").read_text(encoding="ascii")
GONE, SHORTER, LONGER = "gone", "shorter", "longer"
DAMAGE = [GONE, SHORTER, LONGER, None, True, "1", "", {}, [], -1, 0, 99, 1e300]


def places(value, above=()):
    """The path to every value, but to only the first and last of a list."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else sorted({0, len(value) - 1} if value else ()):
            yield (*above, key)
            yield from places(value[key], (*above, key))


def damaged(text, place, damage):
    data = json.loads(text)
    parent, key = reduce(getitem, place[:-1], data), place[-1]
    if damage == GONE:
        del parent[key]
    elif damage in (SHORTER, LONGER) and isinstance(parent[key], list):
        parent[key] = parent[key][:-1] if damage == SHORTER else parent[key] + parent[key][-1:]
    else:
        parent[key] = damage
    return json.dumps(data)


def opened(folder, text):
    (folder / "result.json").write_text(text, encoding="ascii")
    return fsopensees.load(folder)


def use(result, folder):
    assert str(result)
    assert result._repr_html_()
    for name in ("dampers", "drifts", "limits", "scenarios", "records", "modes"):
        assert len(result.table(name))
    result.save(folder, report=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@settings(max_examples=150)
@given(
    st.sampled_from([(k, p) for k, t in enumerate(TEXTS) for p in places(json.loads(t))]),
    st.sampled_from(DAMAGE),
)
def test_any_damage_is_refused_or_leaves_the_design_and_its_verdict(folder, where, damage):
    text = TEXTS[where[0]]
    try:
        result = opened(folder, damaged(text, where[1], damage))
    except InputError as error:
        assert str(error).startswith(str(folder / "result.json"))
        return
    use(result, folder / "again")
    stored = json.loads(text)
    assert result.coefficients == {damper["name"]: damper["c"] for damper in stored["dampers"]}
    assert (result.feasible, result.max_ratio) == (stored["feasible"], stored["max_ratio"])


@given(st.integers(0, len(SIZES.rstrip()) - 1))
def test_a_file_that_is_cut_short_is_refused(folder, length):
    with pytest.raises(InputError, match="cut short"):
        opened(folder, SIZES[:length])


@pytest.mark.parametrize(
    ("place", "damage", "cause"),
    [
        ("study", {}, "study.model: Field required"),
        ("study.dampers.margin", GONE, "study.dampers.margin is missing"),
        ("study.dampers.margin", "1.2", 'study.dampers.margin: "1.2" is not a value of the right kind'),
        ("study.dampers.alpha", 0.5, "dampers.0.alpha is 1.0, but the design that was analysed has 0.5"),
        ("dampers.1.c", 900.0, "dampers.1.c is 900.0, but the design that was analysed has 349."),
        ("dampers.1.nodes.0", 1, r"dampers.1.nodes is \(1, 11\)"),
        ("dampers.1.axis", [1.0, 0.0], "dampers.1.axis is .* not the direction of its location"),
        ("dampers.1.force", True, "dampers.1.force: true is not"),
        ("dampers", SHORTER, "dampers has 3 entries, and study.dampers.list has 4"),
        ("design.scenarios", LONGER, "design.scenarios has 11 entries, and scenarios has 10"),
        ("design.governing.scenario", -1, "design.governing.scenario is -1, but scenarios has 10"),
        ("trace.damper", 4, "trace.damper is 4, but dampers has 4"),
        ("total_damping", 5.0, "total_damping is 5.0, but the coefficients add up to 873.58"),
        ("max_ratio", 0.5, "max_ratio is 0.5, but design.governing.ratio"),
        ("feasible", False, "feasible is false, but max_ratio is"),
        ("max_ratio", float("nan"), "max_ratio: Input should be a finite number"),
        ("format_version", "1", "format_version"),
    ],
)
def test_the_refusal_names_the_cause(folder, place, damage, cause):
    path = [int(key) if key.isdigit() else key for key in place.split(".")]
    with pytest.raises(InputError, match=cause):
        opened(folder, damaged(SIZES, path, damage))


def test_the_command_ends_with_2(tmp_path):
    (tmp_path / "result.json").write_text(damaged(SIZES, ["study"], {}), encoding="ascii")
    done = run("validate", tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"error: {tmp_path / 'result.json'}: it is not a whole result")
