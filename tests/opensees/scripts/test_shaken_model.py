"""The model that is designed is the one that the script shakes. Expected peaks are the script's own."""

import random
import re

import pytest
from pytest import approx
from scripts.own_run import checked, own_ratio

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings

# The engine takes the columns' axial forces as constant, where the script's P-delta follows them.
CLOSE = 1e-3


def shuffled(seed):
    draw = random.Random(seed)

    def steps():
        some = [f"mass({draw.uniform(25, 45)})", f"damp({draw.uniform(0.01, 0.08)})", "gravity()", "eigen()"]
        some += [f"damp({draw.uniform(0.01, 0.08)})", "settle()"]
        some += [f"{draw.choice(['lateral()', 'pushover(3)'])}; undo(reset={draw.random() < 0.5})"]
        return [step for step in some if draw.random() < 0.85]

    order = steps()
    draw.shuffle(order)
    if draw.random() < 0.5:  # a rebuild, after which some of the steps come again
        again = steps()
        order += [f"build({draw.uniform(2e-4, 4e-4)})", *draw.sample(again, len(again) - 1)]
    return "\n".join(["build()", *order, "shake()"])


@pytest.mark.parametrize("seed", range(8))
def test_the_steps_may_come_in_any_order(tmp_path, seed):
    result = checked(tmp_path, shuffled(seed))
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=CLOSE)
    assert "is a witness" in str(result)


READY = "build(); gravity(); damp(0.02)\n"
COUNTED = {
    "members-and-ties": (
        "build(); brace('Elastic', 9e3); gravity(); lateral(); undo()\n"
        "for tag in (50, 51): ops.remove('element', tag)\n"
        "ops.element('elasticBeamColumn', 60, 11, 22, 1e-4, 2e8, 1e-8, 2); ops.equalDOF(11, 12, 1); shake()"
    ),
    "yielded-and-reset": "build(hinges=True); gravity(); pushover(); undo(); damp(0.03); shake()",
    "constant-gravity": "build(); weight('Constant'); damp(0.02); shake()",
    "gravity-that-ramps": (
        "build(); damp(0.02); weight('Path', '-time', 0.0, 0.1, 99.0, '-values', 0.0, 1.0, 1.0); shake()"
    ),
    "settles-before-the-record-starts": (
        "build(); gravity(); excite(start=1.0); damp(0.1); settle(0.9); damp(0.02)\n"
        "ops.setTime(1.0); history()"
    ),
    "free-vibration-from-a-pulse": READY
    + "ops.timeSeries('Rectangular', 5, 0.0, 0.1); ops.pattern('UniformExcitation', 5, 1, '-accel', 5)\n"
    "settle(1.0); ops.remove('loadPattern', 5); ops.reset(); settle(); damp(0.06); shake()",
    "several-records": "for ratio in (0.02, 0.09): build(); gravity(); damp(ratio); shake()",
    "modal-damping": "build(); gravity(); lateral(); undo(); eigen(); ops.modalDamping(0.03); shake()",
    "inertia-forces-as-loads": READY
    + "record(); ops.pattern('Plain', 9, 9); [ops.load(n, -20.0, 0.0, 0.0) for n in FLOORS]; history()",
}


@pytest.mark.parametrize("steps", COUNTED.values(), ids=COUNTED)
def test_what_stands_at_the_earthquake_counts(tmp_path, steps):
    result = checked(tmp_path, steps)
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=CLOSE)
    assert "witness" not in " ".join(result.warnings)


def test_supports_that_the_script_moves_are_fixed(tmp_path):
    steps = """build(); gravity(); ops.rayleigh(0.0, 0.0, 0.004, 0.0)
record(); ops.pattern("MultipleSupport", 9); ops.groundMotion(1, "Plain", "-accel", 9)
for node in (1, 2): ops.remove("sp", node, 1); ops.imposedMotion(node, 1, 1)
history()"""
    moved = checked(tmp_path, steps)
    plain = checked(tmp_path, "build(); gravity(); ops.rayleigh(0.0, 0.0, 0.004, 0.0); shake()")
    assert moved.max_ratio == approx(own_ratio(tmp_path, plain), rel=CLOSE)
    assert "moving its supports" in " ".join(moved.warnings)


REFUSED = {
    "yielded": ("build(hinges=True); gravity(); pushover(); undo(reset=False)", "is not undone.*reset"),
    "wind": (READY + "lateral(); ops.loadConst('-time', 0.0)", "pattern 2.*sideways.*Remove"),
    "let-go": (
        READY + "pushover(); ops.remove('loadPattern', 2); ops.setTime(0.0)",
        "before the shaking starts",
    ),
    "growing-gravity": ("build(); weight()", "pattern 1.*keeps changing.*loadConst"),
}


@pytest.mark.parametrize(("steps", "cure"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_counted_is_refused_with_its_line_and_cure(tmp_path, steps, cure):
    with pytest.raises(InputError, match=rf"steps.py, line \d+.*{cure}"):
        checked(tmp_path, f"{steps}\nshake()")


def test_a_lateral_load_too_slight_to_matter_draws_a_warning(tmp_path):
    result = checked(tmp_path, READY + "lateral(0.1); ops.loadConst('-time', 0.0); shake()")
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=0.01)
    assert re.search("leaves out that pattern 2.*sideways", " ".join(result.warnings))


def test_a_sway_under_gravity_draws_a_warning(tmp_path):
    result = checked(
        tmp_path, "build(); brace('Elastic', 3e4); ops.remove('element', 51); gravity(); shake()"
    )
    assert re.search('drift "1" stands at .* under gravity alone', " ".join(result.warnings))


def test_the_studys_vertical_tells_gravity_from_a_lateral_load(tmp_path):
    beside = """build(); ops.uniaxialMaterial("Elastic", 1, 300.0)
for node in (11, 21):
    ops.node(100 + node, -3.0, ops.nodeCoord(node, 2)); ops.fix(100 + node, 1, 1, 1)
    ops.element("twoNodeLink", 100 + node, 100 + node, node, "-mat", 1, "-dir", 1)
gravity(); damp(0.02); shake()"""
    result = checked(tmp_path, beside, vertical="y")
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=CLOSE)


def test_a_function_is_witnessed_by_the_script_that_shakes_its_model(tmp_path):
    result = checked(
        tmp_path, f"if __name__ == '__main__': {READY.strip()}; mass(40.0); shake()", function="build"
    )
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=CLOSE)


def test_damping_that_is_assumed_opens_the_verdict_and_outlives_an_older_result(tmp_path):
    result = checked(tmp_path, "build(); gravity(); shake()")
    assert result.max_ratio == approx(own_ratio(tmp_path, result), rel=CLOSE)
    assert re.match("Assumed: Rayleigh damping of 5%.*add_damping", str(result).splitlines()[1])
    stored = result.to_dict()
    factors = stored["building"].pop("rayleigh")
    assert Findings.model_validate(stored).assumed_rayleigh == approx(factors)
