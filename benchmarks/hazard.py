"""What levels and torsion cost on the office, against the number of cases."""

from measuring import Bench
from office import FOLDER

LEVELS = """
[[levels]]
name = "design"

[[levels]]
name = "maximum"
scale = 1.5
limit_ratio = {limit}
"""
# A little under 1.5 times the first level's, so that the second level governs.
LIMITS = {"each-direction": 0.022, "pairs": 0.0148}


def designs(bench: Bench) -> None:
    """the office with two levels and torsion, as a whole process without validation or report"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    for name, limit in LIMITS.items():
        plain = (FOLDER / f"{name}.toml").read_text(encoding="utf-8")
        plain = plain.replace('"office.py"', f"'{FOLDER / 'office.py'}'")
        both = plain.replace("[model]", "[model]\neccentricity = 0.05") + LEVELS.format(limit=limit)
        seconds, cases = _design(bench, name, plain)
        more_seconds, more_cases = _design(bench, f"{name}, two levels and torsion", both)
        bench.show(
            "", f"{more_seconds / seconds:.1f} times as long for {more_cases / cases:.0f} times the cases"
        )
    return None


def _design(bench: Bench, label: str, text: str) -> tuple[float, int]:
    study = bench.folder() / "study.toml"
    study.write_text(text, encoding="utf-8")
    run = bench.quick_design(study, bench.records)
    result = run.result
    cases = len(result["scenarios"]) * len(result["records"])
    bench.show(
        label,
        f"{cases:,} cases",
        f"process {bench.time(run.seconds)}",
        f"optimize {bench.time(result['seconds']['optimize'])}",
        f"{run.gigabytes:.2f} GB",
        f"total {result['total_damping']:,.0f} at {result['max_ratio']:.5f}",
    )
    return run.seconds, cases
