"""Rebuild the three tables and the plots of Pollini (2020) with its own method.

    python examples/paper.py FOLDER_OF_RECORDS [--record la16] [--out paper-results]

The paper's records are the SAC ensemble LA01 to LA20. Its first designs use LA16 alone.
"""

import argparse
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import fsopensees

MODELS = Path(__file__).resolve().parents[1] / "models"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--record", default="la16", help="the record of the single-record designs")
parser.add_argument("--out", type=Path, default=Path("paper-results"))
parser.add_argument("--quick", action="store_true", help="longer moves and fewer iterations than the paper's")
arguments = parser.parse_args()

suite = fsopensees.read_records(arguments.folder)
single = [motion for motion in suite.motions if motion.name.lower() == arguments.record.lower()]
if not single:
    parser.error(f"no record is called {arguments.record}; name one with --record")
arguments.out.mkdir(parents=True)
settings = {"move_limit": 0.1, "min_iterations": 8} if arguments.quick else {}


def design(frame, records, basic=False, full_set=False):
    paper = settings | {"full_set": full_set}
    study = MODELS / f"{frame}.toml"
    return fsopensees.design(study, records=records, method="paper", basic=basic, paper=paper, validate=False)


def show(title, table):
    print(f"\n{title}\n{table.to_string()}")
    table.to_csv(arguments.out / f"{title.split(':')[0].lower().replace(' ', '-')}.csv")


def coefficients(results):
    table = pd.DataFrame({name: result.coefficients for name, result in results.items()})
    table.loc["total"] = table.sum()
    table = table.round().astype(int).astype(object)
    table.loc["true ratio"] = [round(result.max_ratio, 4) for result in results.values()]
    return table


def effort(result):
    found = result.to_dict()
    work = {
        key: [problem[key] for problem in found["subproblems"]] for key in ("iterations", "cases", "analyses")
    }
    return work | {"analyses": sum(work["analyses"]), "seconds": round(found["seconds"]["optimize"], 1)}


def plot(frame, result):
    """Every scenario's ratio, and every drift in time in every scenario."""
    result.plot("scenarios").savefig(arguments.out / f"{frame}-scenarios.png", dpi=150)
    engine, c = (
        fsopensees.inspect(MODELS / f"{frame}.toml", records=single),
        list(result.coefficients.values()),
    )
    figure = Figure(figsize=(7, 3.5), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "Time, s", "ylabel": "Drift, m"})
    histories = pd.concat([engine.history(c, scenario=k) for k in range(len(engine.scenarios))], axis=1)
    axes.fill_between(
        histories.index, histories.min(axis=1), histories.max(axis=1), label="All drifts and scenarios"
    )
    axes.hlines([-0.035, 0.035], 0, histories.index[-1], "firebrick", "dashed", label="Limit")
    figure.legend(loc="outside upper center", ncols=2)
    figure.savefig(arguments.out / f"{frame}-histories.png", dpi=150)


asymmetric = {
    "basic": design("asymmetric", single, basic=True),
    "working set": design("asymmetric", single),
    "full set": design("asymmetric", single, full_set=True),
}
show("Table 1: the asymmetric frame, kN s/m", coefficients(asymmetric))
show(
    "Table 2: the effort",
    pd.DataFrame({name: effort(asymmetric[name]) for name in ("working set", "full set")}).T,
)
setback = {
    "basic": design("setback", single, basic=True),
    "fail-safe": design("setback", single),
    "all records": design("setback", suite),
}
show("Table 3: the setback frame, kN s/m", coefficients(setback))
plot("asymmetric", asymmetric["working set"])
plot("setback", setback["fail-safe"])
