"""Gravity in members' forces: as the model is read, and as OpenSees's histories read it for themselves."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from loaded_frames import DIAGONALS, GRAVITY, members, plane, study
from small import evidence_of, prepared

import fsopensees
from fsopensees import InputError
from fsopensees.building.members import gravity_error, instrument
from fsopensees.evidence import measured
from fsopensees.opensees import library
from fsopensees.problem import Acting, Trial, peaks_of
from fsopensees.study.request import request
from fsopensees.verification.agreement import validation
from fsopensees.verification.runner import Runner

ONE_STEP = [("algorithm", "Linear") if command[0] == "algorithm" else command for command in GRAVITY]
BEAMS = [
    ("elasticBeamColumn", 0.02, 2e8, 4e-4, 1),
    ("ModElasticBeam2d", 0.02, 2e8, 4e-4, 4.0, 4.0, 2.0, 1),
    ("dispBeamColumn", 1, 1),
    ("forceBeamColumn", 1, 1),
    ("ElasticTimoshenkoBeam", 2e8, 8e7, 0.02, 4e-4, 0.01, 1),
]
LINK = "twoNodeLink", "-mat"
WALL = "-thick", 0.2, 0.2, "-width", 0.3, 0.3, "-rho", 0.01, 0.01, "-matConcrete", 1, 1, "-matSteel", 1, 1
OTHERS = [
    ("Truss", 0.02, 1),
    ("corotTruss", 0.02, 1),
    (*LINK, 2, 3, 3, "-dir", 1, 2, 3),
    (*LINK, 3, 2, 3, "-dir", 1, 2, 3, "-orient", 1.0, 0.0, 0.0, 0.0, 1.0, 0.0),  # its x is across it
    ("componentElement2d", 0.02, 2e8, 4e-4, 1, 2, 2),
    ("MVLEM", 2, 0.4, *WALL, "-matShear", 2),
]
COLUMNS = range(1, len(BEAMS + OTHERS) + 1)


def colonnade():
    """One story, with a column of each kind. Every other one is drawn downward."""
    made = [("model", "basic", "-ndm", 2, "-ndf", 3), ("geomTransf", "PDelta", 1)]
    made += [("section", "Elastic", 1, 2e8, 0.02, 4e-4), ("beamIntegration", "Lobatto", 1, 1, 3)]
    made += [("uniaxialMaterial", "Elastic", k, e) for k, e in enumerate((2e8, 1e6, 2e4), 1)]
    loads = [("timeSeries", "Linear", 1), ("pattern", "Plain", 1, 1)]
    for k, (kind, *rest) in enumerate(BEAMS + OTHERS, 1):
        made += [("node", k, 5.0 * k, 0.0), ("fix", k, 1, 1, 1), ("node", 100 + k, 5.0 * k, 3.5)]
        nodes, density = (k, 100 + k) if k % 2 else (100 + k, k), [0.0] * (kind == "MVLEM")
        made += [("mass", 100 + k, 20.0, 0.0, 0.0), ("element", kind, k, *density, *nodes, *rest)]
        loads.append(("load", 100 + k, 0.0, -400.0, 0.0))
        if k <= len(BEAMS):
            loads.append(("eleLoad", "-ele", k, "-type", "-beamUniform", 0.0, 8.0 * (-1) ** k))
        if k > 1:
            made.append(("element", "elasticBeamColumn", 100 + k, 99 + k, 100 + k, *BEAMS[0][1:]))
            loads.append(("eleLoad", "-ele", 100 + k, "-type", "-beamUniform", -5.0 * k))
    return made + loads


def reactions(commands, nodes):
    """Upward, from plain OpenSees with Newton's method."""
    ops = library.load()
    ops.wipe()
    for name, *arguments in (*commands, *GRAVITY):
        getattr(ops, name)(*arguments)
    ops.reactions()
    found = [ops.nodeReaction(node, len(ops.nodeCoord(node))) for node in nodes]
    ops.wipe()
    return found


def engine_of(folder, commands, dampers=DIAGONALS, **tables):
    return prepared(study(folder, commands, dampers, failures=[], **tables))


def one_history(surrogate, c):
    evidence = evidence_of(surrogate, c)
    return evidence, evidence.outcomes[Trial(0, 0)]


def test_every_kind_of_column_keeps_its_gravity_after_one_linear_step(tmp_path):
    dampers = [{"name": str(k), "nodes": [k, 101 + k], "direction": "x"} for k in COLUMNS[:-1]]
    drifts = {"limit": 0.1, "list": [{"name": "1", "nodes": [1, 101]}]}
    surrogate = engine_of(tmp_path, colonnade() + ONE_STEP, dampers, drifts=drifts)
    watched, true = surrogate.building.instruments, reactions(colonnade(), COLUMNS)
    assert not watched.warnings
    assert [member.responses[0].peak(0, 0) for member in watched.members] == pytest.approx(true, rel=1e-4)
    assert [-footing.responses[0].above for footing in watched.footings] == pytest.approx(true, rel=1e-4)

    c = 100.0 + 50 * np.arange(len(dampers))
    (_, outcome), responses = one_history(surrogate, c), watched.force_responses
    ours = peaks_of(surrogate.problem.analyser, Acting.of(c), responses, [0])[0, 0]
    assert ours == pytest.approx(measured(outcome, responses), rel=0.005)
    assert gravity_error(responses, outcome, 1.0) == 0


def test_a_local_force_that_lacks_the_load_on_its_member_is_not_taken(tmp_path):
    """In space, `elasticForceBeamColumn` leaves that load out. A later OpenSees may read it rightly."""
    made = [("model", "basic", "-ndm", 3, "-ndf", 6), ("geomTransf", "Linear", 1, 1.0, 0.0, 0.0)]
    made += [
        ("section", "Elastic", 1, 2e8, 0.02, 4e-4, 2e-4, 8e7, 1e-4),
        ("beamIntegration", "Lobatto", 1, 1, 3),
    ]
    made += [("node", 1, 0.0, 0.0, 0.0), ("node", 2, 0.0, 0.0, 4.0), ("fix", 1, *[1] * 6)]
    made += [("mass", 2, 9.0, 9.0, 0.0, 0.0, 0.0, 0.0), ("element", "elasticForceBeamColumn", 7, 1, 2, 1, 1)]
    made += [("timeSeries", "Linear", 1), ("pattern", "Plain", 1, 1)]
    made += [("eleLoad", "-ele", 7, "-type", "-beamUniform", 0.0, 0.0, -25.0)]
    dampers = [{"name": "1", "nodes": [1, 2], "direction": "x"}]
    watched = engine_of(tmp_path, made + GRAVITY, dampers).building.frame.instruments
    read = [member.responses[0].peak(0, 0) for member in watched.members]
    assert read == pytest.approx([100]) or (not read and "columns 7 are NOT checked" in watched.warnings[0])
    assert watched.footings[0].responses[0].above == pytest.approx(-100)


def test_supports_that_do_not_carry_the_load_are_told_of_and_bar_limits(tmp_path):
    soft = (
        "uniaxialMaterial",
        "ElasticMultiLinear",
        2,
        "-strain",
        -1.0,
        -1e-5,
        1.0,
        "-stress",
        -3e6,
        -60.0,
        6e6,
    )
    commands = [soft if c[:3] == ("uniaxialMaterial", "Elastic", 2) else c for c in plane(hinge=1e3)]
    loaded = commands[: -len(GRAVITY)]
    frame = engine_of(tmp_path, loaded + ONE_STEP).building.frame
    (warning,) = frame.instruments.warnings
    assert "NOT reliable" in warning
    assert "of a load of 492; run gravity with `algorithm Newton`" in warning
    carried = [-footing.responses[0].above for footing in frame.instruments.footings]
    assert carried == pytest.approx(reactions(loaded, (1, 2)), rel=0.01)
    entries = {"list": [{"element": 11, "compression": 900}]}
    limited = request(study(tmp_path, loaded + ONE_STEP, members=entries), {}).study
    with pytest.raises(InputError, match="element 11 cannot be limited: after the script's gravity"):
        instrument(
            frame.study.model_copy(update={"members": limited.members}), frame.extracted, None, "model"
        )


@pytest.mark.parametrize("hinge", [None, 1e3], ids=["elastic", "weak runs"])
def test_validation_reads_gravity_for_itself(tmp_path, hinge):
    entries = {"list": [{"element": 11, "compression": 900, "tension": 0}]}
    surrogate = engine_of(tmp_path, plane(60.0, hinge), members=entries)
    evidence, outcome = one_history(surrogate, [2500.0, 1500.0, 600.0])
    engine, building = surrogate.assess(evidence.design.c), surrogate.building
    assert validation(surrogate, engine, evidence, Runner()).force_error < 0.01

    def weightless(response):
        above, below = (
            side if np.isinf(side) else -response.origin for side in (response.above, response.below)
        )
        return replace(response, above=above, below=below)

    watched = surrogate.building.instruments
    limits = list(watched.limited)
    assert limits[1].origin < -400
    assert measured(outcome, [*map(weightless, limits)]) == pytest.approx(measured(outcome, limits))
    column = watched.members[-1]  # which has no limit
    wrong = replace(column, responses=tuple(map(weightless, column.responses)))
    frame = replace(building.frame, instruments=replace(watched, members=(*watched.members[:-1], wrong)))
    done = validation(replace(surrogate, building=replace(building, frame=frame)), engine, evidence, Runner())
    assert not done.agrees
    assert done.force_error > 0.5


@pytest.mark.parametrize("function", ["linear_gravity", "split"])
def test_the_shared_columns(function):
    path = Path(__file__).resolve().parents[4] / "shared" / "cases" / "verdicts" / "columns.toml"
    if not path.exists():
        pytest.skip("needs the cases in ../shared/cases")
    result = fsopensees.check(path, {"1": 2500, "2": 1500}, model={"function": function}, validate=False)
    assert [members(result)[tag]["compression"] for tag in (11, 21)] == pytest.approx([1373, 572], abs=0.5)
