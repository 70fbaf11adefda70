"""The energy balance, against closed forms, and OpenSees's against the engine's where nothing yields."""

from dataclasses import replace

import numpy as np
import pytest
from loaded_frames import DIAGONALS, GRAVITY, plane, study
from small import prepared
from two_stories import script

import fsopensees
from fsopensees.checks import energy
from fsopensees.evidence import Evidence
from fsopensees.problem import Design, Trial
from fsopensees.sizing.proposal import Proposal
from fsopensees.surrogate.yielding_parts import read_yielding_parts
from fsopensees.verification.runner import Runner
from fsopensees.verification.verifiers import SpotChecks

MASS, SPRING, STRENGTH, KICK = 10.0, 4000.0, 3.0, 0.05


def kicked(folder, material, leaning=()):
    """One mass on a spring, with Rayleigh damping of 4 kN·s/m. The ground gains 0.05 m/s at once."""
    made = [("model", "basic", "-ndm", 2, "-ndf", 2), ("node", 1, 0.0, 0.0), ("node", 2, 1.0, 0.0)]
    made += [("fix", 1, 1, 1), ("fix", 2, 0, int(not leaning)), ("mass", 2, MASS, 0.0)]
    made += [("uniaxialMaterial", *material), ("element", "Truss", 1, 1, 2, 1.0, 1), *leaning]
    pulse = np.zeros(1000)
    pulse[1] = KICK / 0.002
    ends = [{"name": "1", "nodes": [1, 2], "direction": "x"}]
    return {
        "model": {"script": script(folder, [*made, ("rayleigh", 0.4, 0.0, 0.0, 0.0)]), "units": "kN-m"},
        "records": {"files": [fsopensees.Motion.from_array(pulse, dt=0.002, units="m/s2")], "direction": "x"},
        "drifts": {"limit": 0.1, "list": ends},
        "dampers": {"c_max": 1e3, "list": ends},
    }


def test_a_kick_puts_in_its_kinetic_energy_and_dashpots_share_it_by_their_coefficients(tmp_path):
    result = fsopensees.check(kicked(tmp_path, ("Elastic", 1, SPRING)), {"1": 60}, validate=False)
    end, early = result.table("energy").iloc[-1], result.table("energy").iloc[1]
    assert end["input"] == pytest.approx(MASS * KICK**2 / 2, rel=0.015)
    assert (end["dampers"], end["inherent"]) == pytest.approx(end["input"] * np.array([60, 4]) / 64, rel=1e-4)
    motion = result.history(engine=True).loc[early.name]
    assert early["kinetic"] == pytest.approx(MASS * motion["velocity 1"] ** 2 / 2, rel=1e-5)
    assert early["elastic"] == pytest.approx(SPRING * motion["drift 1"] ** 2 / 2, rel=1e-5)
    assert result.to_dict()["energy"]["gap"] < 1e-9


def test_yielding_is_strength_times_plastic_travel_and_gravity_works_on_a_leaning_mass(tmp_path):
    weight, height = 600.0, 3.0
    leaning = [("node", 3, 1.0, -height), ("fix", 3, 1, 1), ("uniaxialMaterial", "Elastic", 2, 1e8)]
    leaning += [("element", "corotTruss", 2, 3, 2, 1.0, 2), ("timeSeries", "Linear", 1)]
    leaning += [("pattern", "Plain", 1, 1), ("load", 2, 0.0, -weight), *GRAVITY[:-1]]
    surrogate = prepared(
        kicked(tmp_path, ("ElasticPP", 1, SPRING, STRENGTH / SPRING), leaning), model={"vertical": "y"}
    )
    verdict = SpotChecks(Runner(1)).verify(Proposal.given(surrogate, np.array([100.0])))
    found, traces = energy.energy_balance(verdict), verdict.traces(verdict.traced)
    plastic = np.abs(traces.drifts).max() - STRENGTH / SPRING
    assert (found.source, found.gap < 1e-4, list(energy.not_closing(found))) == ("opensees", True, [])
    assert found.yielding[-1] == pytest.approx(STRENGTH * plastic, rel=1e-3)
    lean = traces.drifts[-1, 0]
    stored = SPRING * (abs(lean) - plastic) ** 2 / 2 - weight * lean**2 / (2 * height)
    assert found.elastic[-1] == pytest.approx(stored, rel=0.02)

    # No term is a remainder, so a damper whose force was misread leaves a gap.
    misread = replace(verdict.kept.outcomes[verdict.traced], traces=replace(traces, force=0.9 * traces.force))
    wrong = energy.energy_balance(replace(verdict, kept=verdict.kept.adding(verdict.traced, misread)))
    assert wrong.gap == pytest.approx(0.1 * found.dampers[-1] / max(found.input), rel=0.01)
    assert "energy balance" in next(energy.not_closing(wrong))
    assert energy.energy_balance(replace(verdict, kept=Evidence(verdict.kept.design))) is None


OWN = [
    ("uniaxialMaterial", "ViscousDamper", 7, 2e5, 60.0, 0.5),
    ("element", "Truss", 301, 2, 13, 1.0, 7),
    ("uniaxialMaterial", "Viscous", 8, 900.0, 1.0),
    ("element", "Truss", 302, 12, 23, 1.0, 8),
]


@pytest.mark.parametrize(
    ("more", "damping", "alpha"),
    [([], [("eigen", 3), ("modalDamping", 0.04)], 1.0), (OWN, [], 0.5)],
    ids=["modal", "own dampers, and the Rayleigh damping that the export adds"],
)
def test_a_frame_too_strong_to_yield_has_the_engines_terms_in_opensees(tmp_path, more, damping, alpha):
    """Under gravity and P-delta, with a damper that breaks on its brace."""
    frame = plane(hinge=1e5)[: -len(GRAVITY)]
    tables = study(tmp_path, [*frame, *more, *GRAVITY[:-1], *damping])
    surrogate = prepared(tables, dampers={"list": DIAGONALS, "alpha": alpha, "brace_stiffness": 5e4})
    c, trial = np.array([900.0, 600.0, 0.0]) * alpha**2, Trial(1, 0)
    ran = Runner(1).run(surrogate, Evidence(Design(c, alpha)), [trial], balanced=trial, moments={trial: 140})
    parts = read_yielding_parts(surrogate.building.frame)
    _, true = energy.in_opensees(surrogate, parts, ran.outcomes[trial], [5e4] * 3)
    _, ours = energy.in_engine(surrogate, surrogate.problem.acting(c, [1]).at(140), 0)
    assert set(true) == {*ours, "yielding"}
    for name, term in true.items():
        assert term == pytest.approx(ours.get(name, 0 * term), abs=0.005 * true["input"].max()), name
    for terms in (true, ours):
        assert sum(terms.values()) - terms["input"] == pytest.approx(
            terms["input"], abs=2e-3 * true["input"].max()
        )
