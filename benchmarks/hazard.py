"""What levels and torsion cost on the office, against the number of cases."""

from typing import Any

from measuring import Bench
from office import FOLDER

# The limit is a little under 1.5 times the first level's, so that the second level governs.
LEVELS = """
[[levels]]
name = "design"

[[levels]]
name = "maximum"
scale = 1.5
limit_ratio = 0.022
"""


def designs(bench: Bench) -> None:
    """the office with two levels and torsion, as a whole process without validation or report"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    plain = (FOLDER / "each-direction.toml").read_text(encoding="utf-8")
    plain = plain.replace('"office.py"', f"'{FOLDER / 'office.py'}'")
    both = plain.replace("[model]", "[model]\neccentricity = 0.05") + LEVELS
    (seconds, cases), (more_seconds, more_cases) = (
        _design(bench, "plain", plain),
        _design(bench, "both", both),
    )
    growth = (
        f"{more_seconds / seconds:.1f} times as long for {more_cases / cases:.1f} times the distinct cases"
    )
    return bench.show("", growth)


def _design(bench: Bench, label: str, text: str) -> tuple[float, int]:
    study = bench.folder() / "study.toml"
    study.write_text(text, encoding="utf-8")
    run = bench.quick_design(study, bench.records)
    result = run.result
    cases = _distinct(result) * len(result["records"])
    bench.show(
        label,
        f"{len(result['scenarios']) * len(result['records']):,} cases, {cases:,} distinct",
        f"process {bench.time(run.seconds)}",
        f"optimize {bench.time(result['seconds']['optimize'])}",
        f"{run.gigabytes:.2f} GB",
        f"total {result['total_damping']:,.0f} at {result['max_ratio']:.5f}",
    )
    return run.seconds, cases


def _distinct(result: dict[str, Any]) -> int:
    """Scenarios that differ only at empty locations are one."""
    c = result["design"]["c"]
    return len({tuple((k, s["remaining"]) for k in s["failed"] if c[k]) for s in result["scenarios"]})
