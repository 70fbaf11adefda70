"""Whether two versions give the same whole results, on studies that mix the features.

    OLD_PYTHON benchmarks/same_results.py run OLD_FOLDER [STUDY ...]
    NEW_PYTHON benchmarks/same_results.py run NEW_FOLDER [STUDY ...]
    python benchmarks/same_results.py compare OLD_FOLDER NEW_FOLDER

It uses the public functions alone, so any release can run it. Every stored value and every word is compared,
but for times, versions and paths.
"""

import argparse
import json
import math
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import fsopensees

HERE = Path(__file__).resolve().parent
EXAMPLES, YIELDING = HERE.parent / "examples", HERE / "yielding"
ROUND_OFF, TINY = 1e-6, 1e-9
NOT_COMPARED = {"seconds", "versions", "saved_in", "outputs", "script", "file", "files"}
PRICES = {
    "location": 20000,
    "size": 15000,
    "device": [[250, 5000], [500, 7000], [1000, 11000], [3000, 30000]],
}
NONLINEAR = {"alpha": 0.5, "brace_stiffness": 2e5}
LEVELS = [{"name": "design"}, {"name": "maximum", "scale": 1.4, "limit_ratio": 0.016, "failures": False}]
GIVEN = {"1a": 2500, "1b": 2000, "2a": 2500, "2b": 1500, "3a": 1200, "4a": 400}


def steel(function: str = "build", **changes: dict[str, Any] | list[Any]) -> dict[str, Any]:
    """The examples' four-story frame, under two short synthetic records."""
    records = tomllib.loads((YIELDING / "steel.toml").read_text(encoding="utf-8"))["records"]
    ends = {"a": (1, 12), "b": (3, 12)}
    places = [
        {"name": f"{story + 1}{side}", "nodes": [10 * story + i, 10 * story + j]}
        for story in range(4)
        for side, (i, j) in ends.items()
    ]
    study: dict[str, Any] = {
        "model": {"script": EXAMPLES / "steel_frame.py", "function": function, "units": "kN-m"},
        "records": records | {"files": [YIELDING / "synthetic-*.txt"], "scale": 1.0},
        "drifts": {"limit_ratio": 0.01},
        "dampers": {"c_max": 12000, "list": places},
        "failures": [{"count": 1}],
    }
    return study | {k: study.get(k, {}) | v if isinstance(v, dict) else v for k, v in changes.items()}


def yielding(**changes: Any) -> dict[str, Any]:
    return steel("build_yielding", model={"yielding": True}, **changes)


def tied() -> dict[str, Any]:
    """Groups, a fixed damper and a bound that leave no feasible design."""
    study = steel(dampers={"c_max": 500, "c_min": 100})
    places = study["dampers"]["list"]
    places[0]["group"] = places[1]["group"] = "ground"
    places[7]["fixed"] = 150
    return study


def validated(folder: Path) -> fsopensees.Result:
    study = steel(dampers={"force_limit": 900}, accelerations={"limit_g": 1.2})
    fsopensees.check(study, GIVEN, validate=False).save(folder, report=False)
    return fsopensees.validate(folder, all_cases=True)


STUDIES: dict[str, Callable[[Path], fsopensees.Result]] = {
    "plain": lambda _: fsopensees.design(steel(failures=[{"count": 1}, {"count": 2, "remaining": 0.5}])),
    "paper": lambda _: fsopensees.design(steel(), method="paper", rivals=False),
    "basic": lambda _: fsopensees.design(steel(levels=LEVELS), basic=True, validate=False),
    "sizes": lambda _: fsopensees.design(
        steel(dampers={"sizes": 2, "devices": 2, "property_factors": [0.8, 1.2], "brace_stiffness": 2e5})
    ),
    "catalogue": lambda _: fsopensees.design(
        steel(dampers=NONLINEAR | {"catalogue": [300, 600, 1200, 2400]}, drifts={"over_records": "mean"})
    ),
    "prices": lambda _: fsopensees.design(steel(dampers=NONLINEAR | {"margin": 1.3}, prices=PRICES)),
    "review": lambda _: fsopensees.design(EXAMPLES / "review.toml", records={"substeps": 1}, rivals=False),
    "infeasible": lambda _: fsopensees.design(tied()),
    "validated": validated,
    "taken-as-elastic": lambda _: fsopensees.check(steel("build_yielding"), GIVEN),
    "yielding": lambda _: fsopensees.design(yielding(failures=[{"dampers": ["1a"]}, {"dampers": ["2b"]}])),
    "yielding-prices": lambda _: fsopensees.design(
        yielding(dampers=NONLINEAR, prices=PRICES, failures=[{"dampers": ["1a"]}], nonlinear={"rounds": 3}),
        rivals=False,
    ),
    "yielding-levels": lambda _: fsopensees.check(
        yielding(levels=LEVELS, drifts={"over_records": "mean"}, failures=[{"dampers": ["2a"]}]), GIVEN
    ),
    "yielding-unproved": lambda _: fsopensees.design(yielding(dampers=NONLINEAR), validate=False),
}


def run(folder: Path, names: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in names or STUDIES:
        result = STUDIES[name](folder / name)
        whole = result.to_dict() | {"text": str(result).splitlines(), "passed": result.passed}
        (folder / f"{name}.json").write_text(json.dumps(whole), encoding="ascii")
        print(f"{name}: {result!r}", flush=True)


def differences(old: Any, new: Any, place: str = "") -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        skipped = {*NOT_COMPARED, "path"} if place.startswith("inputs") else NOT_COMPARED
        for key in (key for key in old | new if key not in skipped):
            yield from differences(old.get(key), new.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(old, list) and isinstance(new, list) and all(isinstance(x, str) for x in old + new):
        yield from (f"{place}: - {line}" for line in old if line not in new)
        yield from (f"{place}: + {line}" for line in new if line not in old)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}.{k}")
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=ROUND_OFF, abs_tol=TINY):
            yield f"{place}: {old:.8g} became {new:.8g}"
    elif old != new:
        yield f"{place}: {str(old)[:100]} became {str(new)[:100]}"


def compare(old: Path, new: Path, most: int) -> int:
    """Shows at `most` so many differences under each key of each result."""
    differing = 0
    for path in sorted(new.glob("*.json")):
        results = (json.loads(each.read_text(encoding="ascii")) for each in (old / path.name, path))
        by_key: dict[str, list[str]] = {}
        for line in differences(*results):
            by_key.setdefault(line.split(":")[0].split(".")[0], []).append(line)
        print(f"{path.stem}: {sum(map(len, by_key.values())) or 'no'} differences")
        print(*(f"  {line}\n" for lines in by_key.values() for line in lines[:most]), sep="", end="")
        differing += bool(by_key)
    return differing


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("action", choices=["run", "compare"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("others", nargs="*")
    parser.add_argument("--most", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.action == "run":
        run(arguments.folder, arguments.others)
    else:
        raise SystemExit(bool(compare(arguments.folder, Path(*arguments.others), arguments.most)))
