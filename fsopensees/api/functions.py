"""The public functions.

Each takes a study as the path of a study file, as a dict of its tables, or as keywords named after its
tables. Keywords beside a file or a dict replace its keys.
"""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any

from fsopensees import workflow
from fsopensees.api.engine import Engine
from fsopensees.api.result import Result
from fsopensees.findings.schema import Findings
from fsopensees.opensees.process.running import stop_if_building
from fsopensees.progress import Reporter
from fsopensees.report.sweep import rows
from fsopensees.storage import folder as results
from fsopensees.storage.given import Schedule
from fsopensees.storage.sweep_folder import SweepFolder
from fsopensees.study.request import StudyLike, request
from fsopensees.study.varying import Variants
from fsopensees.verification.runner import Runner

if TYPE_CHECKING:
    from pandas import DataFrame

_Progress = bool | Callable[[str], None]


def design(
    study: StudyLike = None,
    *,
    basic: bool = False,
    method: str = "exact",
    validate: bool = True,
    rivals: bool = True,
    near: Result | str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: _Progress = False,
    **tables: Any,
) -> Result:
    """Find the least damping, or price, that meets the limits in every scenario, and validate it in OpenSees.

    `basic` ignores the failures, and `rivals` sizes the hand methods too, to compare. With `near`, a result
    or its folder, up to 2% more is spent to keep its layout. A design that misses its limits is returned
    too: see `Result.passed`.
    """
    runner = _runner(jobs, scheduler, progress)
    options = workflow.DesignOptions(basic, method, validate, rivals, _earlier(near))
    asked = request(study, tables)
    return Result(workflow.design(asked, runner, options), asked)


def sweep(
    study: StudyLike = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    basic: bool = False,
    method: str = "exact",
    validate: bool = True,
    rivals: bool = True,
    near: Result | str | os.PathLike[str] | None = None,
    report: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: _Progress = False,
    **tables: Any,
) -> "DataFrame":
    """Design for each value of one or two keys, such as `{"drifts.limit_ratio": [0.015, 0.02]}`.

    The table has the columns of sweep.csv, and each point's `result`. With `out`, the files are written
    there, and a sweep that was stopped resumes.
    """
    from pandas import DataFrame

    runner = _runner(jobs, scheduler, progress)
    options = workflow.DesignOptions(basic, method, validate, rivals, _earlier(near))
    variants = Variants.of(study, tables, vary)
    with nullcontext() if out is None else SweepFolder.at(results.as_path(out), variants, report) as folder:
        points = workflow.sweep(variants, runner, options, folder)
    whole = (
        p.findings and Result(p.findings, asked)
        for p, asked in zip(points, variants.requests.values(), strict=True)
    )
    return DataFrame([row | {"result": result} for row, result in zip(rows(points), whole, strict=True)])


def check(
    study: StudyLike = None,
    design: str | os.PathLike[str] | Mapping[str, float] | None = None,
    *,
    validate: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: _Progress = False,
    **tables: Any,
) -> Result:
    """The same result for a given design: a CSV file with the columns name and c, or coefficients by name."""
    runner = _runner(jobs, scheduler, progress)
    asked = request(study, tables)
    return Result(workflow.check(asked, Schedule.of(design), runner, validate=validate), asked)


def inspect(study: StudyLike = None, **tables: Any) -> Engine:
    """The model's matrices, histories, peaks and gradients, to drive an optimiser of your own."""
    stop_if_building()
    return Engine(request(study, tables))


def load(folder: str | os.PathLike[str]) -> Result:
    """Open a saved result. It needs neither the model nor the records."""
    place = results.as_path(folder)
    return Result(results.load(place), results.folder_of(place).absolute())


def validate(
    folder: str | os.PathLike[str],
    *,
    all_cases: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: _Progress = False,
) -> Result:
    """Run OpenSees on a saved result, and store the outcome in its folder. An interrupted run resumes."""
    runner = _runner(jobs, scheduler, progress)
    place = results.as_path(folder)
    return Result(workflow.revalidate(place, runner, every_case=all_cases), place.absolute())


def _earlier(near: Result | str | os.PathLike[str] | None) -> Findings | None:
    if isinstance(near, Result):
        return near._findings
    return None if near is None else results.load(results.as_path(near))


def _runner(jobs: int | None, scheduler: str | None, progress: _Progress) -> Runner:
    stop_if_building()
    if callable(progress):
        return Runner(jobs, scheduler, Reporter(progress, progress))
    return Runner(
        jobs, scheduler, Reporter.printing(partial(print, file=sys.stderr)) if progress else Reporter()
    )
