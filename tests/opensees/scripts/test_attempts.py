"""Damping and gravity that a script asks for are honoured or refused. The column's values are by hand."""

import pytest
from pytest import approx
from scripts.probes import COLUMN, GRAVITY, LOADED_PERIOD, SHAKING, STATIC, WEIGHT, write

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.opensees.scripts import record
from fsopensees.opensees.scripts.attempts import Attempts
from fsopensees.study.schema import Rayleigh

HOLD = 'ops.loadConst("-time", 0.0)\n'
# The default solver cannot give as many modes as there are masses.
SQUARE = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
ops.node(1, 0.0, 0.0, 0.0); ops.fix(1, *[1] * 6)
ops.node(2, 0.0, 0.0, 3.0); ops.mass(2, 10.0, 10.0, 0.0, 0.0, 0.0, 0.0)
ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 3e5, 1e5, 0.03, 0.03, 0.03, 1)
"""
TCL = """\
model basic -ndm 2 -ndf 3
node 1 0 0; node 2 0 3; fix 1 1 1 1; mass 2 10 0 0
geomTransf PDelta 1; element elasticBeamColumn 1 1 2 1.0 3e5 0.03 1
"""


def on_series(*words):
    return GRAVITY.replace('"Linear", 1', ", ".join(map(repr, ("Path", 1, *words)))) + HOLD


NO_DAMPING = {
    "refused": (
        "try: ops.modalDamping(0.02)\nexcept Exception: pass",
        "line 10: OpenSees refused modalDamping",
    ),
    "skipped-in-a-function": (
        "def damp(): ops.rayleigh([0.5][1], 0.0, 0.0, 0.0)\ntry: damp()\nexcept IndexError: pass",
        "line 11: the script catches an error .IndexError.*skips its rayleigh",
    ),
    "empty-region": ("ops.region(1, '-ele', 7, '-rayleigh', 0.0, 0.01, 0.0, 0.0)", "region has no effect"),
}


@pytest.mark.parametrize(("rest", "why"), NO_DAMPING.values(), ids=NO_DAMPING)
def test_damping_without_effect_is_refused(tmp_path, rest, why):
    with pytest.raises(InputError, match=f"{why}.*give `damping`"):
        extract(write(tmp_path, COLUMN + rest), None)


def test_modal_damping_after_a_failed_eigen_is_refused_unless_the_study_gives_damping(tmp_path):
    source = write(tmp_path, SQUARE + "try: ops.eigen(2)\nexcept Exception: pass\nops.modalDamping(0.02)")
    with pytest.raises(
        InputError, match="line 9: .* modalDamping has no effect, after the `eigen` at .*line 7"
    ):
        extract(source, None)
    assert "3% on" in extract(source, Rayleigh(ratio=0.03)).conditions.damping


# Its first two periods are equal. Asked for one, the solver gives up, and returns whatever its memory held.
PLAN = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0); ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
for k, point in enumerate([(0.0, 0.0), (6.0, 0.0), (6.0, 6.0), (0.0, 6.0)]):
    ops.node(k, *point, 0.0); ops.fix(k, *[1] * 6)
    ops.node(4 + k, *point, 3.0, "-mass", 20.0, 20.0, 0.0, 0.0, 0.0, 0.0)
for k in range(4):
    for tag, ends, axes in ((k, (k, 4 + k), 1), (4 + k, (4 + k, 4 + (k + 1) % 4), 2)):
        ops.element("elasticBeamColumn", tag, *ends, 0.02, 2e8, 8e7, 1e-5, 1e-4, 1e-4, axes)
ops.eigen(1)
"""


@pytest.mark.parametrize("rest", ["ops.modalDamping(0.02)", "ops.rayleigh(0.1 * 7e-310**0.5, 0.0, 0.0, 0.0)"])
def test_an_eigen_that_gives_up_without_an_error_is_named(tmp_path, rest):
    with pytest.raises(InputError, match="line 11: .* after the `eigen` at .*line 10 failed"):
        extract(write(tmp_path, PLAN + rest), None)


def test_a_plausible_value_does_not_hide_that_the_solver_gave_up():
    attempts = Attempts()
    for said, failed in (("ArpackSolver::Maximum number of iteration reached.", "there"), ("", "")):
        attempts.heard_eigen(said)
        attempts.succeeded("eigen", (1,), [250.0], "there")
        assert attempts.failed_eigen == failed


def test_an_attempt_that_the_script_makes_good_is_no_fault(tmp_path):
    rest = "try: ops.modalDamping(0.02)\nexcept Exception: ops.rayleigh(0.4, 0.0, 0.0, 0.0)"
    assert extract(write(tmp_path, COLUMN + rest), None).damping.sum() == approx(0.4 * 10)


def test_rayleigh_before_the_model_is_applied_to_it(tmp_path):
    early = COLUMN.replace("ops.node(1", "ops.rayleigh(0.2, 0.0, 0.002, 0.0)\nops.node(1")
    model = extract(write(tmp_path, early), None)
    assert model.conditions.rayleigh == (0.2, 0.002)
    assert "2% on mode 1" in model.conditions.damping  # 0.2 / (2 * 10) + 0.002 * 10 / 2
    assert "comes before the nodes" in model.warnings[0]
    assert "model's own" not in model.conditions.damping


def test_a_script_that_stops_before_its_damping_asked_for_it(tmp_path):
    rest = "ops.analysis('Transient'); ops.analyze(1, 0.1)\n1 / 0\nops.rayleigh(0.4, 0.0, 0.0, 0.0)"
    assert "stops before it sets its damping" in record(write(tmp_path, COLUMN + rest)).damping.other


def test_what_a_tcl_catch_skips(tmp_path):
    rest = """\
proc damp {} {rayleigh $::alpha 0 0 0}
catch {file size nothing.txt}
catch {damp}
catch {pattern Plain 1 Linear {load 2 0 $weight 0}}
"""
    loaded = record(write(tmp_path, TCL + rest, "model.tcl"))
    assert 'line 6: the script catches an error (can\'t read "::alpha"' in loaded.damping.other
    assert "line 7: the script catches" in loaded.lost_gravity[0]


FAILS = 'ops.test("NormDispIncr", 0.0, 1); ops.algorithm("Newton"); ops.analyze(2); ops.algorithm("Linear")\n'
HALF = GRAVITY.replace("analyze(4)", "analyze(2)") + FAILS
NO_GRAVITY = {
    "missing-file": (on_series("-dt", 1.0, "-filePath", "gone.txt"), "missing, or cannot be read"),
    "past-the-path": (on_series("-dt", 0.5, "-values", 0.0, 1.0), "stands at zero"),
    "held-too-early": (WEIGHT + HOLD + STATIC + SHAKING, "before `loadConst`"),
    "half-applied": (HALF + HOLD + "ops.analyze(1)", "no later one brought on the rest"),
    "too-few-numbers": (GRAVITY.replace("-300.0, 0.0", "-300.0"), "incorrect size"),
    "misspelt": (WEIGHT + "ops.eleLoad('-ele', 1, '-type', '-beamuniform', 1.0)\n" + STATIC, "-beamuniform"),
}


@pytest.mark.parametrize(("rest", "why"), NO_GRAVITY.values(), ids=NO_GRAVITY)
def test_gravity_without_effect_is_found(tmp_path, rest, why):
    (lost,) = record(write(tmp_path, COLUMN + rest)).lost_gravity
    assert why in lost


def test_gravity_that_is_finished_at_a_second_try_is_whole(tmp_path):
    assert record(write(tmp_path, COLUMN + HALF + "ops.analyze(2)\n" + HOLD)).lost_gravity == ()


def test_lost_gravity_is_refused_where_it_would_change_the_drifts(tmp_path):
    script = COLUMN + NO_GRAVITY["missing-file"][0]
    with pytest.raises(InputError, match="line 11: the gravity of pattern 1 does not act"):
        extract(write(tmp_path, script), None)
    linear = extract(write(tmp_path, script.replace("PDelta", "Linear")), None)
    assert "members' forces lack it" in linear.warnings[0]


def test_values_in_braces_are_read(tmp_path):
    source = write(tmp_path, COLUMN + on_series("-dt", 1.0, "-values", "{0.0 1.0 1.0}"))
    assert extract(source, None).periods == approx([LOADED_PERIOD])
