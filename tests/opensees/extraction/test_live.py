"""The live model must not notice that it was read."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from extraction.specimens import (
    dashpot,
    fibre_member,
    gravity,
    opensees_history,
    ops,
    portal,
    script,
    settings,
)

from fsopensees.errors import InputError
from fsopensees.opensees.extraction import extract
from fsopensees.study.schema import Rayleigh


def state():
    nodes = {
        n: (ops.nodeDisp(n), ops.nodeVel(n), ops.nodeAccel(n), ops.nodeMass(n)) for n in ops.getNodeTags()
    }
    factors = {pattern: ops.getLoadFactor(pattern) for pattern in ops.getPatterns()}
    return nodes, factors, ops.getEleTags(), ops.getFixedNodes(), ops.getTime()


def loaded(**options):
    portal("PDelta", **options)
    gravity({21: 900.0, 22: 500.0})


BUILDS = {
    "unloaded": lambda: (portal(), dashpot("Viscous", 200.0, 1.0)),
    "undamped": lambda: loaded(options=("-mass", 1.0)),
    "fibres": lambda: (loaded(member=fibre_member), dashpot("Viscous", 200.0, 1.0)),
    "rayleigh": lambda: (loaded(member=fibre_member), ops.rayleigh(0.3, 0.0, 0.002, 0.001)),
    "modal": lambda: (loaded(), ops.eigen(2), ops.modalDamping(0.03)),
    "damper": lambda: (loaded(), dashpot("ViscousDamper", 1e5, 200.0, 0.5)),
}


@pytest.mark.parametrize("build", BUILDS.values(), ids=BUILDS)
def test_state_and_next_analysis_are_unchanged(build, capfd):
    build()
    expected = opensees_history(21)
    build()
    before = state()
    capfd.readouterr()
    extract(None, None)
    assert capfd.readouterr() == ("", "")
    assert state() == before
    assert opensees_history(21) == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("build", BUILDS.values(), ids=BUILDS)
def test_a_history_goes_on_as_if_it_had_not_been_interrupted(build):
    build()
    opensees_history(21)
    ops.analyze(10, 0.01)
    expected = ops.nodeDisp(21)
    build()
    opensees_history(21)
    before = state()
    extract(None, None)
    assert state() == before
    settings()
    ops.analysis("Transient", "-noWarnings")
    ops.analyze(10, 0.01)
    assert ops.nodeDisp(21) == pytest.approx(expected, rel=1e-8)


def test_a_load_that_has_not_been_analysed_stays_unapplied():
    portal()
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(21, 5.0, 0.0, 0.0)
    before = state()
    extract(None, None)
    assert state() == before


def test_the_studys_damping_leaves_the_live_factors_alone():
    loaded()
    ops.rayleigh(0.3, 0.0, 0.002, 0.0)
    own = extract(None, None).damping
    model = extract(None, Rayleigh(ratio=0.02))
    a, b = model.conditions.rayleigh
    assert model.damping.toarray() == pytest.approx((a * model.mass + b * model.stiffness).toarray())
    assert (extract(None, None).damping != own).nnz == 0


def test_damping_that_could_not_be_put_back_is_not_replaced():
    loaded()
    dashpot("Viscous", 200.0, 1.0)
    ops.rayleigh(0.3, 0.0, 0.002, 0.0)
    own = extract(None, None).damping
    with pytest.raises(InputError, match="pass the function that builds the model"):
        extract(None, Rayleigh())
    assert (extract(None, None).damping != own).nnz == 0


def test_the_live_model_and_its_script_agree(tmp_path):
    lines = ["portal('PDelta', member=fibre_member)", "gravity({21: 900.0})", "dashpot('Viscous', 9.0, 1.0)"]
    source = script(tmp_path, *lines)
    exec(source.script.read_text(encoding="utf-8"), {})
    live, built = extract(None, None), extract(source, None)
    assert live.damping.toarray() == pytest.approx(built.damping.toarray())
    assert live.geometry == built.geometry
    assert live.conditions.yielding == built.conditions.yielding == ("Concrete01", "Steel02")
    assert any("cleared its analysis settings" in note for note in live.notes)


def test_an_empty_model():
    ops.wipe()
    with pytest.raises(InputError, match="no nodes in OpenSees; build the model first"):
        extract(None, None)


def test_threads_that_read_it_at_once_get_the_same_matrices(monkeypatch):
    BUILDS["rayleigh"]()
    alone, printA = extract(None, None), ops.printA
    monkeypatch.setattr(
        ops, "printA", lambda *words: time.sleep(0.005) or printA(*words)
    )  # lets the other in
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda _: extract(None, None), range(2)))
    for name in ("mass", "damping", "stiffness"):
        for found in together:
            assert getattr(found, name).toarray() == pytest.approx(getattr(alone, name).toarray())
