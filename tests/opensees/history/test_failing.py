"""Dampers that fail in the middle of a history, against scripts that use `remove element` and no export."""

import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from history.by_hand import DT, RAYLEIGH, Shear, Space, error, job_of, record, script
from scipy.integrate import solve_ivp

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.history import Ground, LoadCase, run_case

ops = library.load()
SAMPLES = record(70) * np.minimum(np.arange(70) / 10, 1)[:, None]
MOMENT = 27
LAWS = {"rigid": (1.0, None), "braced": (1.0, 8e3), "nonlinear": (0.4, 8e3)}


@pytest.fixture(autouse=True)
def wiped():
    yield
    ops.wipe()


def frame(yielding=False):
    made = [("model", "basic", "-ndm", 1, "-ndf", 1), ("node", 0, 0.0), ("fix", 0, 1)]
    for floor, k in ((1, 9000.0), (2, 6000.0)):
        law = ("Steel01", floor, 0.005 * k, k, 0.05) if yielding else ("Elastic", floor, k)
        made += [("node", floor, 0.0), ("mass", floor, 25.0), ("uniaxialMaterial", *law)]
        made += [("element", "zeroLength", floor, floor - 1, floor, "-mat", floor, "-dir", 1)]
    return made


def dampers(law):
    alpha, brace = LAWS[law]
    size = 0.1 ** (1 - alpha)
    return [
        Damper(n, (k, k + 1), (1.0,), c * size, alpha, brace) for k, n, c in ((0, "a", 300), (1, "b", 100))
    ]


def job(folder, law, suffix=".py", yielding=False):
    path, ground = script(folder, frame(yielding), suffix), Ground(DT, (0,), SAMPLES)
    drifts, conditions = ((0, 1, 0), (1, 2, 0)), {"yielding": ("Steel01",) * yielding}
    return job_of(path, dampers(law), drifts, (), ground, **conditions)


ANALYSIS = [
    *[("constraints", "Plain"), ("numberer", "RCM"), ("system", "BandGeneral")],
    *[("test", "NormDispIncr", 1e-11, 200), ("algorithm", "Newton")],
    *[("integrator", "Newmark", 0.5, 0.25), ("analysis", "Transient")],
]


def do(commands):
    for name, *words in commands:
        getattr(ops, name)(*words)


def shaken(events):
    """The live model's drifts, with `events[k]` called after sample k, and the first story's velocity."""
    ops.timeSeries("Path", 1, "-dt", DT, "-values", *SAMPLES[:, 0].tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    do(ANALYSIS)
    rows = [(0.0, 0.0, 0.0)]
    for sample in range(1, len(SAMPLES)):
        assert ops.analyze(1, DT) == 0
        rows.append((ops.nodeDisp(1, 1), ops.nodeDisp(2, 1) - ops.nodeDisp(1, 1), ops.nodeVel(1, 1)))
        events.get(sample, lambda: None)()
    return np.array(rows)[:, :2], np.array(rows)[:, 2]


def begin(yielding=False):
    ops.wipe()
    do([*frame(yielding), ("rayleigh", *RAYLEIGH, 0.0, 0.0)])


def by_hand(law, parts, removals, yielding=False):
    """Each damper is `parts` of its c side by side, tagged 10 k + 10 and on, and they go at their samples."""
    begin(yielding)
    for k, (damper, shares) in enumerate(zip(dampers(law), parts, strict=True)):
        i, j = damper.nodes
        if law == "braced":
            do([("node", 9 - k, 0.0), ("uniaxialMaterial", "Elastic", 9 - k, damper.brace_stiffness)])
            ops.element("zeroLength", 9 - k, i, 9 - k, "-mat", 9 - k, "-dir", 1)
            i = 9 - k
        for tag, share in enumerate(shares, 10 * k + 10):
            kind = ("ViscousDamper", tag, damper.brace_stiffness) if law == "nonlinear" else ("Viscous", tag)
            ops.uniaxialMaterial(*kind, share * damper.c, damper.alpha)
            ops.element("zeroLength", tag, i, j, "-mat", tag, "-dir", 1)
    return shaken({at: lambda tag=tag: ops.remove("element", tag) for at, tag in removals.items()})


def exported(law):
    names = {}
    exec(python_export([*dampers(law), Damper("empty", (0, 2), (1.0,), 0.0)], "kN-m"), names)
    return names["add_dampers"], names["fail_dampers"]


@pytest.mark.parametrize(
    ("law", "yielding", "suffix"),
    [(law, False, ".py") for law in LAWS] + [("braced", True, ".tcl"), ("nonlinear", True, ".tcl")],
)
def test_a_history_breaks_a_damper_as_remove_element_does(tmp_path, law, yielding, suffix):
    if suffix == ".tcl":
        pytest.importorskip("tkinter")
    case = LoadCase(0, (("a", 0.0), ("b", 0.8)), traces=True, moment=MOMENT, before=(("a", 1.2), ("b", 0.8)))
    outcome = run_case(job(tmp_path, law, suffix, yielding), case)
    drifts, _ = by_hand(law, ([1.2], [0.8]), {MOMENT: 10}, yielding)
    tolerance = 1e-9 if law != "nonlinear" and not yielding else 5e-4
    assert error(outcome.traces.drifts, drifts) < tolerance
    assert error(by_hand(law, ([1.2], [0.8]), {MOMENT + 1: 10}, yielding)[0], drifts) > 10 * tolerance
    assert outcome.residual.any() == yielding

    damper, force = dampers(law)[0], outcome.traces.force[:, 0]
    assert force[MOMENT] and not force[MOMENT + 1 :].any()
    own = (abs(force).max() / (1.2 * damper.c)) ** (1 / damper.alpha)
    assert outcome.velocity[0] == pytest.approx(own, rel=10 * tolerance)
    stroke = drifts[:, 0] - force / (damper.brace_stiffness or np.inf)
    assert error(outcome.traces.stroke[:, 0], stroke) < tolerance
    assert outcome.energy[0] == pytest.approx(
        (force[1:] + force[:-1]) @ np.diff(stroke) / 2, rel=10 * tolerance
    )


def test_a_damper_that_only_the_first_factors_name_returns_to_its_nominal_size(tmp_path):
    case = LoadCase(0, traces=True, moment=MOMENT, before=(("b", 3.0),))
    expected, _ = by_hand("braced", ([1.0], [1.0, 2.0]), {MOMENT: 21})
    assert error(run_case(job(tmp_path, "braced"), case).traces.drifts, expected) < 1e-9


def test_both_runs_under_a_penalty_start_from_the_first_dampers(tmp_path):
    """The same floors, tied straight to their masters and then in a chain, which needs the penalty."""
    ends = [("equalDOF", f + 1, f + 5, 1, 2, 3, 4, 5, 6) for f in (10, 20)]
    straight = [("equalDOF", f + 2, f + k, 1) for f in (10, 20) for k in (3, 4)]
    chained = [("equalDOF", f + k - 1, f + k, 1) for f in (10, 20) for k in (3, 4)]
    case = LoadCase(0, (("diagonal", 0.0),), traces=True, moment=MOMENT)
    exact, penalised = (run_case(Space((*ends, *ties)).job(tmp_path), case) for ties in (straight, chained))
    assert error(penalised.traces.drifts, exact.traces.drifts) < 1e-6


def test_the_moment_must_lie_in_the_record(tmp_path):
    short = Shear.job(tmp_path, samples=5)
    last = run_case(short, LoadCase(0, (("1", 0.0),), moment=4))
    assert last.drifts == pytest.approx(abs(Shear.response()[0][:5] @ Shear.T.T).max(axis=0))
    with pytest.raises(InputError, match="after sample 5, but the last is 4"):
        run_case(short, LoadCase(0, moment=5))


@pytest.mark.parametrize("tangent", [False, True])
@pytest.mark.parametrize("law", LAWS)
def test_two_failures_in_a_model_that_is_built_again(law, tangent):
    add, fail = exported(law)
    expected, _ = by_hand(law, ([1.0], [1.0]), {MOMENT: 10, 40: 20})
    for _ in range(2):
        begin()
        tags = add(tangent=tangent)
        drifts, _ = shaken({MOMENT: lambda: fail({"a": 0, "empty": 2}), 40: lambda: fail({"b": 0})})
        assert error(drifts, expected) < 1e-6
        assert not any(ops.eleForce(tags["a"]))


@pytest.mark.parametrize("law", ["rigid", "braced"])
def test_factors_are_on_the_nominal_coefficient(law):
    add, fail = exported(law)
    expected, _ = by_hand(law, ([0.25, 0.25, 1.5], []), {MOMENT: 12, 40: 11})
    begin()
    add({"a": 2, "b": 0})
    drifts, _ = shaken({MOMENT: lambda: fail({"a": 0.5, "b": 0}), 40: lambda: fail({"a": 0.25})})
    assert error(drifts, expected) < 1e-9


@pytest.mark.parametrize("factor", [0.5, 0.05, 0.003])
def test_a_weakened_nonlinear_damper_keeps_its_law(factor):
    """Its force follows from the motion of its ends. The smallest factor would overflow ViscousDamper."""
    add, fail = exported("nonlinear")
    begin()
    tag, forces, damper = add(tangent=True)["a"], [], dampers("nonlinear")[0]

    def read():
        forces.append(ops.eleForce(tag, 2))
        fail({"a": factor})

    _, velocity = shaken(dict.fromkeys(range(MOMENT, MOMENT + 4), read))
    t = DT * np.arange(4)

    def rate(time, f):
        own = np.sign(f) * (abs(f) / (factor * damper.c)) ** (1 / damper.alpha)
        return damper.brace_stiffness * (np.interp(time, t, velocity[MOMENT : MOMENT + 4]) - own)

    expected = solve_ivp(rate, t[[0, -1]], forces[:1], "Radau", t, rtol=1e-6).y[0]
    assert error(np.array(forces), expected) < 1e-4


@pytest.mark.parametrize("law", LAWS)
def test_a_broken_damper_can_be_restored_for_another_history(law):
    add, fail = exported(law)
    expected, _ = by_hand(law, ([1.0], [1.0]), {})
    begin()
    add()
    fail({"a": 0})
    fail({"a": 1})
    assert error(shaken({})[0], expected) < 1e-6


def test_a_step_on_the_factors_of_the_intact_dampers_fails():
    add, fail = exported("rigid")
    begin()
    add()
    do([*ANALYSIS[:2], ("system", "ProfileSPD"), ("algorithm", "Linear", "-factorOnce"), *ANALYSIS[-2:]])
    assert ops.analyze(1, DT) == 0
    fail({"a": 0})
    assert ops.analyze(1, DT) != 0


def test_bad_calls_change_nothing():
    add, fail = exported("rigid")
    begin()
    with pytest.raises(ValueError, match="'a' is not in the model"):
        fail({"a": 0})
    add({"b": 0})
    for factors, words in (
        ({"c": 0}, "no location is named 'c'"),
        ({"b": -1}, "is -1"),
        ({"b": 1}, "not in"),
    ):
        with pytest.raises(ValueError, match=words):
            fail({"a": 0} | factors)
    assert error(shaken({})[0], by_hand("rigid", ([1.0], []), {})[0]) < 1e-9
    begin()
    with pytest.raises(ValueError, match="'a' is not in the model"):
        fail({"a": 0})


def test_an_export_that_cannot_fail_gives_no_numbers(tmp_path):
    whole = job(tmp_path, "rigid")
    edited = replace(whole, export=f"{whole.export}\ndel fail_dampers")
    assert "could not be failed" in run_case(edited, LoadCase(0, (("a", 0.0),), moment=3)).failure


@pytest.mark.parametrize("law", LAWS)
def test_in_a_tcl_build_of_opensees(tmp_path, law):
    interpreter = os.environ.get("FSOPENSEES_TCL_PYTHON")
    if not interpreter:
        pytest.skip("needs FSOPENSEES_TCL_PYTHON to name a Python that has opensees==0.1.27")
    (tmp_path / "dampers.tcl").write_text(tcl_export(dampers(law), "kN-m"), encoding="ascii")
    once = [
        *[("wipe",), *frame(), ("rayleigh", *RAYLEIGH, 0, 0), ("refused {a 0}; addDampers {} 1",)],
        ("refused {a 0 c 0}; refused {a -1}",),
        ("timeSeries Path 1 -dt", DT, "-values {", *SAMPLES[:, 0].tolist(), "0}"),
        *[("pattern UniformExcitation 1 1 -accel 1",), *ANALYSIS, ("set out [open sway.txt w]",)],
        (f"for {{set k 1}} {{$k < {len(SAMPLES)}}} {{incr k}} {{",),
        (f'if {{[analyze 1 {DT}] != 0}} break; puts $out "[nodeDisp 1 1] [nodeDisp 2 1]"',),
        (f"if {{$k == {MOMENT}}} {{failDampers {{a 0 b 0.5}}}}",),
        ("if {$k == 40} {failDampers {b 0.003}}}; close $out",),
    ]
    opening = "source dampers.tcl; proc refused {x} {if {![catch {failDampers $x}]} {error accepted}}"
    path = script(tmp_path, [(opening,), *once, *once], ".tcl")
    subprocess.run([interpreter, "-m", "opensees", path.name], cwd=tmp_path, check=True, timeout=60)
    add, fail = exported(law)
    begin()
    add()
    expected, _ = shaken({MOMENT: lambda: fail({"a": 0, "b": 0.5}), 40: lambda: fail({"b": 0.003})})
    assert error(np.diff(np.loadtxt(tmp_path / "sway.txt"), prepend=0), expected[1:]) < 1e-6
