"""Frames that yield: the error of their fitted hinges, and how good their designs are."""

from collections.abc import Iterator
from itertools import permutations
from pathlib import Path

import numpy as np
from measuring import CASES, Bench, Measured, command, prepared

from fsopensees.arrays import Floats
from fsopensees.evidence import Evidence, ratio_of
from fsopensees.opensees.history import Outcome
from fsopensees.problem import Acting, Design, Trial, peaks_of
from fsopensees.surrogate.hinges import hinged
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import read_yielding_parts
from fsopensees.verification.runner import Runner

FOLDER = Path(__file__).with_name("yielding")
SHIFT, SAVING = 0.1, 0.03  # shares of the total
BEST_KNOWN = {"pollini-2024/linear": 2806.7, "pollini-2024/nonlinear": 543.4, "hinges/study": 1138}
ROUGH = {
    "steel": [1500, 1500, 1500, 1500, 600, 600],
    "concrete": [600, 600, 600, 600, 250, 250],
    "pinching": [1500, 1500, 1500, 1500, 600, 600],
    "spatial": [1000, 1500, 700, 1000],
}


def errors(bench: Bench) -> None:
    """peak drifts of six designs: hinges are fitted to each pair in turn, and judged on the other four"""
    for name, rough in ROUGH.items():
        surrogate, random, runs = prepared(FOLDER / f"{name}.toml"), np.random.RandomState(1), []
        for k in range(6):
            c = rough * np.exp(random.uniform(-0.35, 0.25, len(rough)))
            if len(c) > 4:  # then a story can spare a damper
                c[(3 * k + k // 2) % len(c)] = 0
            runs.append((c, k % 2, _history(surrogate, c, Trial(0, k % 2))))
        parts, unseen = read_yielding_parts(surrogate.building.frame), []
        for k in (0, 2, 4):
            fitted = hinged(surrogate, parts, [outcome.basic for *_, outcome in runs[k : k + 2]])
            unseen += [_error(fitted, *run) for run in runs[:k] + runs[k + 2 :]]
        figures = {"elastic": [_error(surrogate, *run) for run in runs], "with hinges": unseen}
        bench.show(
            name,
            *(
                f"{label} {np.sqrt(np.square(found).mean()):.1%} rms, {np.abs(found).max():.1%} at most"
                for label, found in figures.items()
            ),
        )


def known(bench: Bench) -> None:
    """whole designs without a report, for the frames whose best totals are known"""
    if not CASES.is_dir():
        return bench.show("not measured", f"{CASES} does not exist")
    for name, best in BEST_KNOWN.items():
        found = _designed(bench, name, CASES / f"{name}.toml").result
        sizes = ", ".join(f"{damper['c']:.4g}" for damper in found["dampers"])
        bench.show("", f"{found['total_damping'] / best - 1:+.2%} on the best known", sizes)
    return None


def designs(bench: Bench) -> None:
    """whole designs, and whether moving a tenth of the damping between two stories would save 3%"""
    for name in ("steel", "pinching", "concrete"):
        run = _designed(bench, name, FOLDER / f"{name}.toml")
        for source, target, found in shifts(name, np.array([d["c"] for d in run.result["dampers"]])):
            verdict = f"fails, at {found:.3f} or more" if found > 1 else f"PASSES, at {found:.3f}"
            bench.show(f"  from story {source} to {target}, less {SAVING:.0%}", verdict)


def fitted(name: str, c: Floats) -> Surrogate:
    """With hinges that follow this design under both records."""
    surrogate = prepared(FOLDER / f"{name}.toml")
    seen = [_history(surrogate, c, Trial(0, record)).basic for record in range(2)]
    return hinged(surrogate, read_yielding_parts(surrogate.building.frame), seen)


def shifts(name: str, c: Floats) -> Iterator[tuple[int, int, float]]:
    """For each shift, the first ratio over 1 that OpenSees finds, or else the largest of all.

    A shifted design that fails with 3% less damping would save less than that, scaled back to the limit.
    """
    surrogate = fitted(name, c)
    problem = surrogate.problem
    for source, target in permutations(range(len(c) // 2), 2):
        stories = c.reshape(-1, 2).copy()
        if not (moved := min(SHIFT * c.sum(), stories[source].sum())):
            continue
        stories[source] *= 1 - moved / stories[source].sum()
        stories[target] += moved * (stories[target] / stories[target].sum() if stories[target].any() else 0.5)
        shifted, ratio = (1 - SAVING) * stories.ravel(), 0.0
        peaks = peaks_of(problem.analyser, Acting.of(problem.factors * shifted), problem.responses, range(2))
        for case in np.argsort(-(peaks / problem.limits[0]).max(axis=2).ravel()).tolist():
            trial = Trial(*divmod(case, 2))
            if (ratio := max(ratio, ratio_of(problem, trial, _history(surrogate, shifted, trial)))) > 1:
                break
        yield source + 1, target + 1, ratio


def _designed(bench: Bench, label: str, study: Path) -> Measured:
    out = bench.folder()
    run = command(out, "design", study, "--out", out, "--no-report")
    validation, yielding = run.result["validation"], run.result["yielding"]
    bench.show(
        label,
        bench.time(run.seconds),
        f"total {run.result['total_damping']:,.1f} at {validation['max_ratio']:.4f}",
        f"{validation['cases']} of {validation['total_cases']} cases",
        f"{yielding['histories']} histories",
        f"error {yielding['fit_error'] or np.nan:.1%}",
    )
    return run


def _history(surrogate: Surrogate, c: Floats, trial: Trial) -> Outcome:
    nothing = Evidence(Design(c, surrogate.criteria.alpha))
    return Runner().run(surrogate, nothing, [trial], followed=True).outcomes[trial]


def _error(surrogate: Surrogate, c: Floats, record: int, outcome: Outcome) -> Floats:
    problem = surrogate.problem
    return peaks_of(problem.analyser, Acting.of(c), problem.responses, [record])[0, 0] / outcome.drifts - 1
