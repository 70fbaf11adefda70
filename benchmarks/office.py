"""An ordinary 3-D building: the five-story office of ../shared/cases/office, where that folder exists."""

from pathlib import Path

from measuring import Bench, Measured

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "cases" / "office"
BEST_KNOWN = {"each-direction": 136_835, "pairs": 123_357}


def designs(bench: Bench) -> None:
    """the office as a whole process, without validation or report: continuous, and with three sizes"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    for name, best in BEST_KNOWN.items():
        study = FOLDER / f"{name}.toml"
        free = bench.quick_design(study, bench.records)
        _show(bench, name, free, f"{free.result['total_damping'] / best - 1:+.2%} on the best known")

        text = study.read_text(encoding="utf-8").replace("[dampers]", "[dampers]\nsizes = 3")
        copy = bench.folder() / study.name
        copy.write_text(text.replace('"office.py"', f"'{FOLDER / 'office.py'}'"), encoding="utf-8")
        sized = bench.quick_design(copy, bench.records)
        _show(bench, f"{name}, three sizes", sized, f"{sized.seconds / free.seconds:.1f} times as long")
    return None


def _show(bench: Bench, label: str, run: Measured, comparison: str) -> None:
    bench.show(
        label,
        f"process {bench.time(run.seconds)}",
        f"optimize {bench.time(run.result['seconds']['optimize'])}",
        f"{run.gigabytes:.2f} GB",
        f"total {run.result['total_damping']:,.0f} at {run.result['max_ratio']:.5f}",
        comparison,
    )
