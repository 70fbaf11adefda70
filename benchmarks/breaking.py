"""The asymmetric frame with any one damper failing at any moment, beside a search of every moment."""

from pathlib import Path

import numpy as np
from every_moment import condensed, peak_drifts
from measuring import MODELS, Bench

import fsopensees

STUDIES = ((0.038, 0.0), (0.035, 0.5), (0.035, 0.0))  # the drift limit, and what is left of a failed damper


def designs(bench: Bench) -> None:
    """under LA16, as a whole process without validation or report; then the first with 20 records"""
    for limit, remaining in STUDIES:
        print(f" limit {limit}, any one at {remaining:.0%}")
        start = bench.quick_design(_study(bench, limit, remaining, "start"), bench.la16).result
        bench.show(
            "from the start",
            f"total {start['total_damping']:,.0f}",
            f"a break gives {start['ratio_if_breaking']:.3f}",
        )
        study = _study(bench, limit, remaining, "any")
        c = _design(bench, "at any moment", study, bench.la16)
        bench.show(
            "every moment, by brute force",
            f"ratio {largest_drift(study, bench.la16, c, remaining) / limit:.5f}",
        )
    _design(bench, "the first, 20 records", _study(bench, *STUDIES[0], "any"), bench.records)


def largest_drift(study: Path, record: Path, c: np.ndarray, remaining: float) -> float:
    matrices = condensed(fsopensees.inspect(study, records=record).matrices)
    motion = fsopensees.read_records(record).motions[0]
    afters = (np.where(np.arange(len(c)) == k, remaining * c, c) for k in np.flatnonzero(c))
    return max(
        peak_drifts(matrices, c, after, motion.acceleration[:, None], motion.dt).max() for after in afters
    )


def _design(bench: Bench, label: str, study: Path, records: Path) -> np.ndarray:
    run = bench.quick_design(study, records)
    bench.show(
        label,
        f"optimize {bench.time(run.result['seconds']['optimize'])}",
        f"process {bench.time(run.seconds)}",
        f"{run.gigabytes:.2f} GB",
        f"total {run.result['total_damping']:,.0f} at {run.result['max_ratio']:.5f}",
    )
    return np.array([damper["c"] for damper in run.result["dampers"]])


def _study(bench: Bench, limit: float, remaining: float, when: str) -> Path:
    text = (MODELS / "asymmetric.toml").read_text(encoding="utf-8").split("[[failures]]")[0]
    text = text.replace("limit = 0.035", f"limit = {limit}").replace(
        '"frames.py"', f"'{MODELS / 'frames.py'}'"
    )
    study = bench.folder() / "asymmetric.toml"
    study.write_text(
        f'{text}[[failures]]\ncount = 1\nremaining = {remaining}\nwhen = "{when}"\n', encoding="utf-8"
    )
    return study
