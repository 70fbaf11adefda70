"""Where the model is taken, and in what state. Expected values are the cantilever's closed forms."""

import re
import textwrap

import pytest
from pytest import approx
from scripts.probes import (
    BARE_PERIOD,
    COLUMN,
    GRAVITY,
    LOADED_PERIOD,
    SHAKING,
    SHORTENING,
    STATIC,
    WEIGHT,
    see,
    write,
)

from fsopensees.errors import InputError

HOLD = 'ops.loadConst("-time", 0.0)\n'
PUSH = 'ops.timeSeries("Linear", 2); ops.pattern("Plain", 2, 2); ops.load(2, 50.0, 0.0, 0.0)\n'
WIND = PUSH.replace("ops.load(2, 50.0, 0.0, 0.0)", 'ops.eleLoad("-ele", 1, "-type", "-beamUniform", 9.0)')
MODES = 'ops.eigen("-fullGenLapack", 1)\n'
NEVER = "raise RuntimeError('ran on')\n"


def steer(dof, step):
    return (
        f'ops.integrator("DisplacementControl", 2, {dof}, {step}); ops.analysis("Static"); ops.analyze(3)\n'
    )


def inside(header, body):
    return f"{header}\n{textwrap.indent(body, '    ')}"


UNDER_GRAVITY = {
    "end": (GRAVITY, "run to its end"),
    "final-exit": (GRAVITY + inside("if __name__ == '__main__':", "raise SystemExit\n"), "run to its end"),
    "transient": (GRAVITY + HOLD + SHAKING + NEVER, "line 21, where its earthquake"),
    "swallowed": (GRAVITY + HOLD + inside("try:", SHAKING) + "except: ops.remove('element', 1)", "witness"),
    "pushover": (GRAVITY + HOLD + PUSH + steer(1, 0.1) + NEVER, "first pushover"),
    "pushdown": (GRAVITY + HOLD + PUSH.replace("50.0, 0.0", "0.0, -1.0") + steer(2, -0.1), "first pushover"),
    "load-control": (GRAVITY + PUSH + "ops.analyze(4)\n" + NEVER, "lateral load pattern 2"),
    "wind": (GRAVITY + HOLD + WIND + "ops.analyze(4)\n" + NEVER, "first lateral load"),
    "wipe": (GRAVITY + "ops.wipe()\n" + NEVER, "line 16, before it is wiped"),
    "gravity-by-displacement": (WEIGHT + steer(2, SHORTENING / 3), "factor of 1"),
    "gravity-with-a-push": (WEIGHT + PUSH + STATIC, "lateral loads of pattern 2"),
    "one-pattern-for-both": (WEIGHT + "ops.load(2, 50.0, 0.0, 0.0)\n" + STATIC, "lateral loads of pattern 1"),
    "gravity-as-transient": (WEIGHT + 'ops.analysis("Transient"); ops.analyze(10, 0.1)', "to rest"),
    "late-load": (GRAVITY + HOLD + "ops.load(2, 50.0, 0.0, 0.0)\nops.analyze(1)\n" + NEVER, "never applied"),
    "reset-and-again": (GRAVITY + "ops.reset()\nops.analyze(4)\n", "factor of 1"),
    "reset-while-held": (GRAVITY + HOLD + "ops.reset()\n", "to rest"),
    "gravity-with-the-earthquake": (WEIGHT.replace("Linear", "Constant") + SHAKING, "factor of 1"),
    "plucked": (GRAVITY + HOLD + 'ops.setNodeDisp(2, 1, 0.1, "-commit")\n', "initial conditions"),
    "rebuilt": (MODES + COLUMN + GRAVITY + HOLD + SHAKING + NEVER, "builds the model again"),
    "rebuilt-otherwise": (GRAVITY + MODES + COLUMN.replace("10.0", "99.0") + GRAVITY, "was not used"),
    "fails-after-wipe": (GRAVITY + MODES + "ops.wipe()\n" + NEVER, "line 17, before it is wiped"),
    "designs-itself": (
        GRAVITY + "from fsopensees.opensees.scripts import run_in_child; run_in_child(None, None)\n" + NEVER,
        "where it calls fsopensees",
    ),
    "missing-record": (
        GRAVITY
        + HOLD
        + SHAKING.replace('"Trig", 7, 0.0, 9.0, 0.5', '"Path", 7, "-dt", 0.01, "-filePath", "gone.txt"'),
        "gone.txt.*is missing",
    ),
}


@pytest.mark.parametrize(("rest", "note"), UNDER_GRAVITY.values(), ids=UNDER_GRAVITY)
def test_the_model_is_at_rest_under_constant_gravity(tmp_path, rest, note):
    seen = see(write(tmp_path, COLUMN + rest))
    assert seen.time == 0
    assert seen.top == approx((0, SHORTENING, 0), abs=1e-9)
    assert seen.top_later == approx(seen.top, abs=1e-9)
    assert seen.period == approx(LOADED_PERIOD)
    assert re.search(note, seen.notes)


@pytest.mark.parametrize("rest", [WEIGHT, GRAVITY + "ops.reset()"])
def test_gravity_that_no_analysis_has_left_on_is_applied(tmp_path, rest):
    seen = see(write(tmp_path, COLUMN + rest))
    assert seen.top_later == approx((0, SHORTENING, 0), abs=1e-9)
    assert seen.period == approx(LOADED_PERIOD)
    assert "so it was applied" in seen.notes


def test_gravity_as_an_excitation_is_refused(tmp_path):
    weight = 'ops.timeSeries("Linear", 1); ops.pattern("UniformExcitation", 1, 2, "-accel", 1)\n'
    with pytest.raises(InputError, match="cannot be held"):
        see(write(tmp_path, COLUMN + weight + STATIC))


@pytest.mark.parametrize("up", [1, 2])
def test_gravity_is_told_from_a_push_with_y_or_z_upward(tmp_path, up):
    script = f"""
        from openseespy.opensees import *
        def at(x, across, height): return (x, height, across) if {up} == 1 else (x, across, height)
        model("basic", "-ndm", 3)
        node(1, *at(0.0, 0.0, 0.0)); node(2, *at(0.0, 0.0, 3.0)); node(3, *at(4.0, 0.0, 3.0))
        fix(1, *[1] * 6); mass(2, *[1.0] * 6)
        geomTransf("Linear", 1, *at(0.0, 1.0, 0.0))
        for n in (1, 2): element("elasticBeamColumn", n, n, n + 1, 1.0, 3e5, 1e5, 1.0, 1.0, 1.0, 1)
        timeSeries("Linear", 1); pattern("Plain", 1, 1)
        eleLoad("-ele", 2, "-type", "-beamUniform", {-75.0 if up == 1 else 75.0}, 0.0)
        analysis("Static"); analyze(1); loadConst("-time", 0.0)
        pattern("Plain", 2, 1); eleLoad("-range", 2, 2, "-type", "-beamUniform", 0.0, -75.0)
        analyze(1)
    """
    seen = see(write(tmp_path, script))
    assert seen.top[up] == approx(SHORTENING)
    assert seen.top[3 - up] == approx(0, abs=1e-12)


def test_a_function_is_called_whatever_the_script_did_as_it_loaded(tmp_path):
    script = COLUMN + SHAKING + inside("def build():", COLUMN + GRAVITY + "ops.wipe()\n" + NEVER)
    seen = see(write(tmp_path, script + inside("if __name__ == '__main__':", NEVER), function="build"))
    assert seen.period == approx(LOADED_PERIOD)


def test_a_function_that_only_wipes_at_its_end_is_stopped_there(tmp_path):
    script = inside("def build():", COLUMN.replace("ops.wipe()", "") + "ops.wipe()\n")
    assert see(write(tmp_path, script, function="build")).period == approx(BARE_PERIOD)


def test_a_function_is_called_before_the_script_can_design_itself(tmp_path):
    script = (
        inside("def build():", COLUMN)
        + "from fsopensees.opensees.process import running\nrunning.stop_if_building()\n"
    )
    assert see(write(tmp_path, script + NEVER, function="build")).period == approx(BARE_PERIOD)


def test_the_log_has_the_commands_since_the_last_wipe_in_plain_values(tmp_path):
    script = "import openseespy.opensees as o\no.model('basic', '-ndm', 1)\n" + COLUMN
    script += "class Ratio(float): pass\nops.rayleigh(Ratio(0.5), 0, 0, 0)\nops.nodeCoord(2)"
    commands = see(write(tmp_path, script)).recipe.commands
    assert commands[0] == ("model", ("basic", "-ndm", 2, "-ndf", 3))
    assert [type(factor) for factor in dict(commands)["rayleigh"]] == [float, int, int, int]
    assert "nodeCoord" not in dict(commands)
