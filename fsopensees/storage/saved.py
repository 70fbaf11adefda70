"""A saved result, set up again so that OpenSees can validate it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.problem import Case, Problem
from fsopensees.storage import folder as results
from fsopensees.study.inputs import Input, difference, hashed
from fsopensees.study.reading import path_keys
from fsopensees.study.request import Request, request
from fsopensees.study.scenarios import Scenarios
from fsopensees.study.schema import Study
from fsopensees.text import expand_glob

# How the warnings begin that are about the making of a design, which validation cannot find again.
_OF_ITS_MAKING = ("The design does not list ", 'The design "')


@dataclass(frozen=True)
class Saved:
    folder: Path
    findings: Findings

    @classmethod
    def open(cls, folder: Path) -> "Saved":
        return cls.of(results.load(folder), folder)

    @classmethod
    def of(cls, findings: Findings, folder: Path) -> "Saved":
        findings = _moved(findings, folder)
        if findings.study.model.script is None:
            raise InputError(
                f"{folder}: its model has no script to build it again; design with model.script set"
            )
        for item in _analysed(findings.inputs):
            if item.path is None:
                raise InputError(
                    f'{folder}: record "{item.name}" was an array; design from files to run it again'
                )
            if not Path(item.path).is_file():
                raise InputError(
                    f"{folder}: it was made from {item.path}, which is gone; put it back, or use `check`"
                )
            if (
                item.kind in ("model", "catalogue")
                and hashed(item.kind, Path(item.path)).sha256 != item.sha256
            ):
                raise _changed(folder, f"{item.path} has changed since this result was made")
        return cls(folder, findings)

    @property
    def ran_every_case(self) -> bool:
        """Then fewer cases must not replace the verdict of them all."""
        done = self.findings.validation
        return done is not None and done.cases == done.total_cases

    def request(self) -> Request:
        return request(_tables(self.findings.study), {})

    def check_inputs(self, inputs: Sequence[Input], periods: Floats) -> None:
        """Refuse the model and the records of today, unless they are those of the result."""
        if cause := _changes(self.findings, inputs, periods):
            raise _changed(self.folder, cause)

    @property
    def lasting_warnings(self) -> tuple[str, ...]:
        return tuple(text for text in self.findings.warnings if text.startswith(_OF_ITS_MAKING))

    def governing_cases(self, problem: Problem, scenarios: Scenarios) -> list[Case]:
        """The case that governed when OpenSees last ran, which a new verdict must cover too."""
        old = self.findings
        if not (last := old.validation and old.validation.governing):
            return []
        kind, label = old.responses[last.response].kind, old.scenarios[last.scenario].label
        averaged = any(response.averaged for response in problem.responses if response.kind == kind)
        suites = [k for k, suite in enumerate(problem.suites) if suite.label(averaged) == last.record]
        return [Case(s, k) for s in problem.scenarios if scenarios.label(s) == label for k in suites]

    def updated(self, new: Findings) -> Findings:
        """With the designs that were made for comparison, which a validation does not make again."""
        old = self.findings
        basic = new.basic or (old.basic if len(new.scenarios) == len(old.scenarios) else None)
        others = {"basic": basic, "rivals": old.rivals, "near_miss": old.near_miss}
        return new.model_copy(update={**others, "inputs": old.inputs})


def check_unchanged(old: Findings, inputs: Sequence[Input], periods: Floats) -> None:
    """For what makes no new verdict, so that even a change which no file shows is refused."""
    if cause := _changes(old, inputs, periods):
        raise InputError(f"{cause}; design again, or run `check` on the same dampers")
    if not _same_periods(old, periods, 1e-4):
        raise InputError(
            "the model no longer has the periods of this result; design again, or `check` the same dampers"
        )


def _changes(old: Findings, inputs: Sequence[Input], periods: Floats) -> str | None:
    now = _analysed(inputs)
    if _same_periods(old, periods, 1e-6):
        # A script may read more files than it did for an earlier release, which ran less of it.
        known = {item.path for item in old.inputs}
        now = [item for item in now if item.kind != "model" or item.path in known]
    return difference(_analysed(old.inputs), now)


def _same_periods(old: Findings, periods: Floats, tolerance: float) -> bool:
    return len(periods) == len(old.modes) and np.allclose(
        periods, [m.period for m in old.modes], tolerance, 0
    )


def _tables(study: Study) -> dict[str, Any]:
    return study.model_dump(mode="json", exclude_unset=True)


def _moved(findings: Findings, folder: Path) -> Findings:
    """A project that was moved or copied whole uses its own files, and not those at the old place."""

    def now(path: str) -> str:
        try:
            beside = os.path.abspath(folder / os.path.relpath(path, findings.saved_in or folder))
        except ValueError:  # another drive, on Windows
            return path
        return beside if expand_glob(Path(beside)) else path

    study = _tables(findings.study)
    for table, key in path_keys(study):
        table[key] = now(table[key]) if isinstance(table[key], str) else [now(path) for path in table[key]]
    inputs = tuple(item.model_copy(update={"path": item.path and now(item.path)}) for item in findings.inputs)
    moved = Study.model_validate(study).with_catalogue(findings.catalogue)
    return findings.model_copy(update={"study": moved, "inputs": inputs})


def _analysed(inputs: Sequence[Input]) -> list[Input]:
    return [item for item in inputs if item.kind in ("model", "record", "target", "catalogue")]


def _changed(folder: Path, cause: str) -> InputError:
    return InputError(
        f"{folder}: {cause}; design again, or run `fsopensees check` on {folder / results.SCHEDULE}"
    )
