"""The yardstick T, and the time and memory of a command."""

import json
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

import fsopensees
from fsopensees.building.building import read_building
from fsopensees.criteria import read_criteria
from fsopensees.opensees import library
from fsopensees.opensees.batch.store import VARIABLE
from fsopensees.progress import Reporter
from fsopensees.study.request import request
from fsopensees.surrogate.surrogate import Surrogate

MODELS = Path(__file__).resolve().parents[1] / "models"
CASES = MODELS.parents[1] / "shared" / "cases"  # studies that the project does not carry


@dataclass(frozen=True)
class Measured:
    seconds: float
    gigabytes: float  # the most that the process and its children held at once, sampled
    out: Path

    @property
    def result(self) -> dict[str, Any]:
        return json.loads((self.out / "result.json").read_text(encoding="ascii"))


@dataclass(frozen=True)
class Bench:
    records: Path
    scratch: Path
    T: float

    def __post_init__(self) -> None:
        """A history that an earlier benchmark had stored would take no time."""
        os.environ[VARIABLE] = str(self.folder())

    @property
    def la16(self) -> Path:
        return self.records / "la16.dat"

    def time(self, seconds: float) -> str:
        return f"{seconds:.2f} s = {seconds / self.T:.2f} T"

    def show(self, label: str, *figures: str) -> None:
        print(f"  {label:<44}{'; '.join(figures)}", flush=True)

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def design(self, study: Path, records: Path, *flags: str) -> Measured:
        out = self.folder()
        return command(out, "design", study, "--records", records, "--out", out, *flags)

    def quick_design(self, study: Path, records: Path) -> Measured:
        return self.design(study, records, "--no-validate", "--no-report")


def prepared(study: Path, **tables: Any) -> Surrogate:
    """The engine that a run starts from."""
    asked = request(study, tables)
    building = read_building(asked, Reporter())
    return Surrogate.of(building, read_criteria(asked, building.frame, len(building.shakings)))


def setup(frame: str, records: Any, **tables: Any) -> Surrogate:
    return prepared(MODELS / f"{frame}.toml", records=records, **tables)


def command(out: Path, *arguments: object, store: Path | None = None) -> Measured:
    """It starts with no stored history, unless it is given a store."""
    started, most = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log, tempfile.TemporaryDirectory() as empty:
        process = psutil.Popen(
            [sys.executable, "-m", "fsopensees", *map(str, arguments)],
            stdout=log,
            stderr=log,
            env=os.environ | {VARIABLE: str(store or empty)},
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                most = max(
                    most, sum(p.memory_info().rss for p in (process, *process.children(recursive=True)))
                )
            with suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        if process.returncode:
            log.seek(0)
            raise subprocess.SubprocessError(log.read().decode(errors="replace"))
    return Measured(time.perf_counter() - started, most / 1e9, out)


def plain_history(record: Path) -> float:
    """T: the asymmetric frame with 16 dampers, reading 16 drifts each step. The median of three."""
    ops, motion = library.load(), fsopensees.read_records(record).motions[0]
    places = [(100 * story + frame, 100 * story + 100 + frame) for frame in (12, 42) for story in range(8)]
    times = []
    for _ in range(3):
        runpy.run_path(str(MODELS / "frames.py"))["asymmetric"]()
        ops.logFile(os.devnull, "-noEcho")
        ops.rayleigh(0.265, 0.0094, 0.0, 0.0)
        ops.uniaxialMaterial("Viscous", 1, 30000.0, 1.0)
        for tag, (i, j) in enumerate(places, start=9000):
            ops.element("twoNodeLink", tag, i, j + 1, "-mat", 1, "-dir", 1, "-orient", 0, 1, 0, 1, 0, 0)
        ops.timeSeries("Path", 1, "-dt", motion.dt, "-values", *motion.acceleration.tolist(), 0.0)
        ops.pattern("UniformExcitation", 1, 2, "-accel", 1)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        started, drifts = time.perf_counter(), []
        for _ in range(motion.samples - 1):
            ops.analyze(1, motion.dt)
            drifts.append([ops.nodeDisp(j, 2) - ops.nodeDisp(i, 2) for i, j in places])
        times.append(time.perf_counter() - started)
    ops.wipe()
    return statistics.median(times)
