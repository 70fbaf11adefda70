"""The script's own `eigen` and constraint handler are held to the model's periods."""

import math
import re

import pytest
from extraction.specimens import ops, script

from fsopensees.opensees.extraction import extract
from fsopensees.study.schema import Rayleigh

DAMPING = "ops.rayleigh(0.0, 0.1 / ops.eigen('-fullGenLapack', 1)[0] ** 0.5, 0.0, 0.0)"
SELF_TIE = "ops.equalDOF(11, 11, 1); ops.equalDOF(11, 12, 1)"
CHAIN = (
    "for n in (13, 14): ops.node(n, 6.0 * (n - 11), 3.0, '-mass', 20.0, 0.0, 0.0); ops.fix(n, 0, 1, 1); "
    "ops.equalDOF(n - 1, n, 1)"
)
OFFSET = (
    "ops.node(50, 9.0, 6.0, '-mass', 20.0, 0.0, 0.0); ops.rigidLink('beam', 22, 50); "
    "ops.uniaxialMaterial('Elastic', 9, 100.0); ops.node(51, 9.0, 6.0); ops.fix(51, 1, 1, 1); "
    "ops.element('zeroLength', 90, 51, 50, '-mat', 9, 9, 9, '-dir', 1, 2, 3)"
)


def analysis(*handler):
    choice = f"ops.constraints(*{handler}); " if handler else ""
    return f"ops.wipeAnalysis(); {choice}ops.integrator('LoadControl', 0.0); ops.analysis('Static')"


def periods_in(warning):
    return [float(text) for text in re.findall(r"([\d.]+) s\b", warning)]


def test_a_wrong_eigen_is_reported_with_its_line_and_its_cause(tmp_path):
    source = script(tmp_path, "portal()", SELF_TIE, DAMPING)
    model = extract(source, None)
    (warning,) = [warning for warning in model.warnings if "own `eigen`" in warning]
    assert re.search("line 4.*node 11 is tied to itself.*design uses that damping", warning)
    exec(source.script.read_text(encoding="utf-8"), {})
    ops.wipeAnalysis()
    own = 2 * math.pi / ops.eigen("-fullGenLapack", 1)[0] ** 0.5
    assert periods_in(warning) == pytest.approx([own, model.periods[0]], rel=1e-3)
    assert "does not depend on it" in extract(source, Rayleigh()).warnings[0]


def test_a_slightly_wrong_eigen_is_not_excused_by_a_later_command(tmp_path):
    light = CHAIN.replace("20.0", "12.0")
    later = "ops.mass(21, 20.0, 0.0, 0.0)"
    (warning,) = extract(script(tmp_path, "portal()", light, DAMPING, later), None).warnings
    assert "chain of ties" in warning and "call `eigen` last" not in warning


def test_an_eigen_before_the_mass_is_complete(tmp_path):
    (warning,) = extract(script(tmp_path, "portal()", DAMPING, "ops.mass(21, 90.0, 0.0, 0.0)"), None).warnings
    assert "call `eigen` last" in warning


@pytest.mark.parametrize(
    ("ties", "handler", "cause"),
    [
        (CHAIN, ("Transformation",), "Transformation.*node 13 is in a chain"),
        (CHAIN, ("Penalty", 1e5, 1e5), "Penalty.*too soft"),
        (OFFSET, (), "Plain ignores"),
    ],
)
def test_a_wrong_handler_is_reported(tmp_path, ties, handler, cause):
    (warning,) = extract(script(tmp_path, "portal()", ties, analysis(*handler)), None).warnings
    assert re.search(cause, warning)
    own, true = periods_in(warning)
    assert own != pytest.approx(true, rel=0.01)


def test_a_handler_that_is_named_too_late_does_not_count(tmp_path):
    lines = ["portal()", OFFSET, analysis(), "ops.constraints('Transformation')"]
    assert "Plain constraint handler" in extract(script(tmp_path, *lines), None).warnings[0]


def test_a_wrong_handler_in_a_large_model(tmp_path):
    spare = "for n in range(100, 440): ops.node(n, 0.0, 0.0); ops.fix(n, 1, 1, 1)"
    small, large = (
        extract(script(tmp_path, "portal()", CHAIN, more, analysis("Transformation")), None).warnings
        for more in ("", spare)
    )
    assert small == large != ()


@pytest.mark.parametrize(
    "lines",
    [
        [CHAIN, analysis("Penalty", 1e13, 1e13), "ops.eigen(1)"],
        ["ops.equalDOF(11, 12, 1)", analysis("Plain"), DAMPING],
        [DAMPING, "gravity({21: 100.0, 22: 100.0})"],
        ["ops.eigen('-standard', '-symmBandLapack', 1)"],
    ],
    ids=["stiff penalty", "plain tie", "eigen before gravity", "standard eigenvalues"],
)
def test_right_periods_get_no_warning(tmp_path, lines):
    assert extract(script(tmp_path, "portal('PDelta')", *lines), None).warnings == ()
