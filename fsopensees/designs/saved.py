"""A saved result, set up again so that OpenSees can validate it."""

import os
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fsopensees.building.building import Building
from fsopensees.designs.given import analysed
from fsopensees.designs.proposal import Proposal
from fsopensees.errors import InputError
from fsopensees.problem import Case, Problem
from fsopensees.results import folder as results
from fsopensees.results.findings import Findings
from fsopensees.study.inputs import Input, difference, hashed
from fsopensees.study.reading import path_keys
from fsopensees.study.request import Request, request
from fsopensees.text import expand_glob


@dataclass(frozen=True)
class Saved:
    folder: Path
    findings: Findings

    @classmethod
    def open(cls, folder: Path) -> "Saved":
        findings = _moved(results.load(folder), folder)
        if "script" not in findings.study["model"]:
            raise InputError(
                f"{folder}: its model has no script to build it again; design with model.script set"
            )
        for item in _analysed(findings.inputs):
            if item.path is None:
                raise InputError(
                    f'{folder}: record "{item.name}" was an array; design from record files to validate later'
                )
            if not Path(item.path).is_file():
                raise InputError(
                    f"{folder}: it was made from {item.path}, which is gone; put it back, or use `check`"
                )
            if item.kind == "model" and hashed("model", Path(item.path)).sha256 != item.sha256:
                raise _changed(folder, f"{item.path} has changed since this result was made")
        return cls(folder, findings)

    @property
    def ran_every_case(self) -> bool:
        """Then fewer cases must not replace the verdict of them all."""
        done = self.findings.validation
        return done is not None and done.cases == done.total_cases

    def request(self) -> Request:
        return request(self.findings.study, {})

    def analysed(self, building: Building) -> Proposal:
        old, search, basic = self.findings, self.findings.search, None
        inputs, periods = _analysed(building.inputs), building.frame.modes.periods
        if len(periods) == len(old.modes) and np.allclose(periods, [m.period for m in old.modes], 1e-6, 0):
            # A script may read more files than it did for an earlier release, which ran less of it.
            known = {item.path for item in old.inputs}
            inputs = [item for item in inputs if item.kind != "model" or item.path in known]
        if cause := difference(_analysed(old.inputs), inputs):
            raise _changed(self.folder, cause)
        if old.estimate and not building.opensees_decides:
            # The first release's linear estimates would now pass for exact.
            basic = building.assess(np.array(old.basic.c), dampers=False) if old.basic else None
            search = search and search.model_copy(update={"alternatives": ()})
        proposal = analysed(building, np.array([damper.c for damper in old.dampers]))
        seconds = old.seconds["optimize"]
        return replace(proposal, search=search, subproblems=old.subproblems, seconds=seconds, basic=basic)

    def governing_cases(self, problem: Problem) -> list[Case]:
        """The case that governed when OpenSees last ran, which a new verdict must cover too."""
        if not (last := self.findings.validation and self.findings.validation.governing):
            return []
        labels = [suite.label(problem.responses[last.response].averaged) for suite in problem.suites]
        return [Case(last.scenario, k) for k, label in enumerate(labels) if label == last.record]

    def updated(self, new: Findings) -> Findings:
        old = self.findings
        return new.model_copy(
            update={"basic": new.basic or old.basic, "inputs": old.inputs, "rivals": old.rivals}
        )


def _moved(findings: Findings, folder: Path) -> Findings:
    """A project that was moved or copied whole uses its own files, and not those at the old place."""

    def now(path: str) -> str:
        try:
            beside = os.path.abspath(folder / os.path.relpath(path, findings.saved_in or folder))
        except ValueError:  # another drive, on Windows
            return path
        return beside if expand_glob(Path(beside)) else path

    study = deepcopy(findings.study)
    for table, key in path_keys(study):
        table[key] = now(table[key]) if isinstance(table[key], str) else [now(path) for path in table[key]]
    inputs = tuple(item.model_copy(update={"path": item.path and now(item.path)}) for item in findings.inputs)
    return findings.model_copy(update={"study": study, "inputs": inputs})


def _analysed(inputs: tuple[Input, ...]) -> list[Input]:
    return [item for item in inputs if item.kind in ("model", "record", "target")]


def _changed(folder: Path, cause: str) -> InputError:
    return InputError(
        f"{folder}: {cause}; design again, or run `fsopensees check` on {folder / results.SCHEDULE}"
    )
