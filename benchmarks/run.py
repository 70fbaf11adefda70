"""Every measured figure in docs/performance.md, from one run.

    python benchmarks/run.py FOLDER_OF_SAC_RECORDS [PART ...]

Times are given against T, one plain OpenSees history that is timed first. Keep the machine idle.
"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

import breaking
import breaking_nonlinear
import catalogue
import hazard
import histories
import nonlinear
import office
import prices
import scale
import speed
import yielding_frames
from measuring import Bench, plain_history

PARTS = {
    "speed": speed.designs,
    "check": speed.full_check,
    "starts": speed.starts,
    "sizes": speed.sizes,
    "paper": speed.paper_method,
    "baseline": speed.baseline,
    "breaking": breaking.designs,
    "office": office.designs,
    "members": office.members,
    "hazard": hazard.designs,
    "prices": prices.against_exhaustive,
    "priced-office": prices.office,
    "catalogue": catalogue.against_exhaustive,
    "nonlinear": nonlinear.designs,
    "step": nonlinear.step,
    "branches": breaking_nonlinear.search,
    "breaking-nonlinear": breaking_nonlinear.designs,
    "histories": histories.against_plain,
    "hinges": yielding_frames.errors,
    "known": yielding_frames.known,
    "yielding": yielding_frames.designs,
    "tall": scale.tall,
    "locations": scale.locations,
    "large": scale.large_model,
    "long": scale.long_record,
    "folder": scale.large_folder,
    "workers": scale.workers,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path, help="LA01 to LA20, with their records.csv")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {min(unknown)}")

    with tempfile.TemporaryDirectory() as scratch:
        records = arguments.records.resolve()
        bench = Bench(records, Path(scratch), plain_history(records / "la16.dat"))
        machine = f"{platform.machine()}, {os.cpu_count()} cores"
        print(f"Python {platform.python_version()}, {machine}. T = {bench.T:.2f} s")
        for name in arguments.parts or PARTS:
            print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
            PARTS[name](bench)


if __name__ == "__main__":
    main()
