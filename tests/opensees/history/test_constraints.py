"""Every kind of tie, in several units, against Newmark on matrices assembled by hand."""

from dataclasses import replace

import pytest
from history.by_hand import Space, error, push

from fsopensees.opensees.history import LoadCase, run_case

ALL = (1, 2, 3, 4, 5, 6)
JOINTS = (("equalDOF", 11, 15, *ALL), ("equalDOF", 21, 25, *ALL))
FLOORS = (("rigidDiaphragm", 3, 10, 12, 13, 14), ("rigidDiaphragm", 3, 20, 22, 23, 24))
WHOLE_FLOORS = (("rigidDiaphragm", 3, 10, 11, 12, 13, 14), ("rigidDiaphragm", 3, 20, 21, 22, 23, 24))
TIES = {
    "simple": (*JOINTS, *FLOORS, ("fix", 10, 0, 0, 1, 1, 1, 0), ("fix", 12, 0, 0, 1, 0, 0, 0)),
    "chained": (*JOINTS, *WHOLE_FLOORS),
    "two masters": (*JOINTS[1:], ("equalDOF", 11, 15, 1, 3, 4, 5), ("equalDOF", 12, 15, 2, 6)),
    "two ties to one master": (*JOINTS[1:], ("equalDOF", 11, 15, 1, 2, 3), ("equalDOF", 11, 15, 4, 5, 6)),
    "fixed slave": (*JOINTS, *FLOORS, ("fix", 14, 0, 1, 0, 0, 0, 0)),
    "fixed master": (*JOINTS, *FLOORS, ("fix", 10, 0, 0, 0, 0, 0, 1)),
    "rigid links": (*JOINTS, ("rigidLink", "beam", 12, 11), ("rigidDiaphragm", 3, 10, 12, 13, 14)),
}
UNITS = {"kN-m": (1.0, 1.0), "N-mm": (1e3, 1e3), "kip-in": (0.2248, 39.37), "MN-m": (1e-3, 1.0)}


@pytest.mark.parametrize(
    ("ties", "units"),
    [(ties, "N-mm") for ties in TIES] + [("chained", units) for units in ("kN-m", "kip-in", "MN-m")],
)
def test_ties_agree_with_newmark(tmp_path, ties, units):
    frame, (force, length) = Space(TIES[ties]), UNITS[units]
    outcome = run_case(frame.job(tmp_path, force, length), LoadCase(0, traces=True))
    assert outcome.failure is None
    assert error(outcome.traces.drifts / length, frame.drifts()) < (1e-10 if ties == "simple" else 5e-8)


@pytest.mark.parametrize("ties", ["simple", "chained"])
def test_gravity_under_another_handler_does_not_ring_through_a_weak_record(tmp_path, ties):
    frame = Space(TIES[ties])
    job = frame.job(tmp_path, extra=push(23, 5.0, 0.0, -900.0, 0.0, 0.0, 0.0))
    outcome = run_case(job, LoadCase(0, scale=1e-3, traces=True))
    assert error(outcome.traces.drifts * 1e3, frame.drifts()) < 1e-6


@pytest.mark.parametrize(("iterating", "tolerance"), [(False, 5e-8), (True, 1e-6)])
def test_modal_damping_with_masters_numbered_below_their_slaves(tmp_path, iterating, tolerance):
    frame, modal = Space(TIES["simple"]), [("eigen", 3), ("modalDamping", 0.05)]
    job = frame.job(tmp_path, extra=modal, rayleigh=None, modal_damping=True, geometric=iterating)
    assert error(run_case(job, LoadCase(0, traces=True)).traces.drifts, frame.drifts(0.05, 3)) < tolerance


def test_still_ground_moves_nothing(tmp_path):
    outcome = run_case(Space(TIES["chained"]).job(tmp_path), LoadCase(0, scale=0.0))
    assert outcome.failure is None and not outcome.drifts.any()


def test_iteration_agrees_under_penalties(tmp_path):
    frame = Space(TIES["chained"])
    job = frame.job(tmp_path, 1e3, 1e3)
    job = replace(job, conditions=replace(job.conditions, geometric=True))
    assert error(run_case(job, LoadCase(0, traces=True)).traces.drifts / 1e3, frame.drifts()) < 1e-6
