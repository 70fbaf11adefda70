"""An ordinary 3-D building: the five-story office of ../shared/cases/office, where that folder exists."""

from pathlib import Path

from measuring import CASES, Bench, Measured, command

FOLDER = CASES / "office"
BEST_KNOWN = {"each-direction": 136_835, "pairs": 123_357}


def designs(bench: Bench) -> None:
    """the office as a whole process, without validation or report: continuous, and with three sizes"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    for name, best in BEST_KNOWN.items():
        study = FOLDER / f"{name}.toml"
        free = bench.quick_design(study, bench.records)
        _show(bench, name, free, f"{free.result['total_damping'] / best - 1:+.2%} on the best known")

        sized = bench.quick_design(_changed(bench, name, "[dampers]\nsizes = 3"), bench.records)
        _show(bench, f"{name}, three sizes", sized, f"{sized.seconds / free.seconds:.1f} times as long")
    return None


def members(bench: Bench) -> None:
    """the office's screened member forces against those of every case, and a limit on its worst column"""
    if not FOLDER.is_dir():
        return bench.show("not measured", f"{FOLDER} does not exist")
    free = bench.quick_design(FOLDER / "each-direction.toml", bench.records)
    screened = {member["element"]: member for member in free.result["members"]}
    listed = ", ".join(f"{{ element = {tag} }}" for tag in screened)
    study, out = _changed(bench, "each-direction", f"[members]\nlist = [{listed}]\n[dampers]"), bench.folder()
    flags = "--records", bench.records, "--out", out, "--no-validate", "--no-report"
    every = command(out, "check", study, free.out / "dampers.csv", *flags)
    actions = "compression", "tension", "shear", "moment"
    short = [1 - screened[m["element"]][a] / m[a] for m in every.result["members"] for a in actions if m[a]]
    bench.show("every case", bench.time(every.seconds), f"the screen is at most {max(short):.2%} below")

    worst = max(screened.values(), key=lambda member: member["compression"] - member["bare"]["compression"])
    limit = f"{{ element = {worst['element']}, compression = {0.8 * worst['compression']:.0f} }}"
    held = bench.quick_design(
        _changed(bench, "each-direction", f"[members]\nlist = [{limit}]\n[dampers]"), bench.records
    )
    return _show(
        bench, limit, held, f"{held.result['total_damping'] / free.result['total_damping'] - 1:+.1%}"
    )


def _changed(bench: Bench, name: str, dampers: str) -> Path:
    """A copy of a study, with other text for the heading [dampers]."""
    text = (FOLDER / f"{name}.toml").read_text(encoding="utf-8").replace("[dampers]", dampers)
    copy = bench.folder() / f"{name}.toml"
    copy.write_text(text.replace('"office.py"', f"'{FOLDER / 'office.py'}'"), encoding="utf-8")
    return copy


def _show(bench: Bench, label: str, run: Measured, comparison: str) -> None:
    bench.show(
        label,
        f"process {bench.time(run.seconds)}",
        f"optimize {bench.time(run.result['seconds']['optimize'])}",
        f"{run.gigabytes:.2f} GB",
        f"total {run.result['total_damping']:,.0f} at {run.result['max_ratio']:.5f}",
        comparison,
    )
