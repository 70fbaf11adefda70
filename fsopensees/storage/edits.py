"""Files edited since their result was saved. A verdict may stand only over the design that is run."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.opensees.export import adds_the_same
from fsopensees.storage.folder import RESULT, SCHEDULE, ResultFolder
from fsopensees.storage.given import Schedule
from fsopensees.study.inputs import hashed
from fsopensees.text import read_text

_SPREADSHEET = 1e-6  # one keeps at least seven digits of a coefficient


def harmless_edits(folder: ResultFolder, findings: Findings, exports: Mapping[str, str]) -> tuple[str, ...]:
    """A warning for each edited file that still holds the result's design. Any other is refused."""
    folder.check_free(())
    warnings = [
        f"{name} has been edited, but holds the same dampers. It was left as it is, so it does not "
        "show this verdict or its forces; delete it and validate again to have it written anew."
        for name in edited_designs(folder, findings, exports)
    ]
    return (
        *warnings,
        *(
            f"{path} has been edited, and this verdict does NOT cover the edits. Use `check` for that."
            for path in edited_studies(findings)
        ),
    )


def edited_designs(folder: ResultFolder, findings: Findings, exports: Mapping[str, str]) -> list[str]:
    """The edited files that still hold the result's design. One that does not is refused."""
    names = [name for name in folder.users_files() if name in (*exports, SCHEDULE)]
    for name in names:
        path = folder.path / name
        if name in exports and not adds_the_same(read_text(path), exports[name]):
            raise _refusal(path, "may no longer add the dampers")
        if name == SCHEDULE and not _same_dampers(path, findings):
            raise _refusal(path, "no longer lists the dampers")
    return names


def edited_studies(findings: Findings) -> list[Path]:
    """Of the study's file, and of the design that was given to `check`."""
    return [
        path
        for item in findings.inputs
        if item.kind in ("study", "schedule") and (path := Path(item.path or "")).is_file()
        if hashed(item.kind, path) != item
    ]


def _same_dampers(path: Path, findings: Findings) -> bool:
    try:
        schedule = Schedule.of(path)
        c, equipment = schedule.coefficients(findings.study)[0], schedule.equipment(findings.study)
    except InputError:
        return False
    ours = findings.equipment
    alike = equipment.models == ours.models and not (c * np.subtract(equipment.devices, ours.devices)).any()
    return alike and np.allclose(c, findings.design.c, rtol=_SPREADSHEET, atol=0)


def _refusal(path: Path, fault: str) -> InputError:
    return InputError(
        f"{path} has been edited, and {fault} of {RESULT}, so no verdict could cover both. For a verdict on "
        "other dampers, list them in a schedule and run `fsopensees check` into another folder. To validate "
        "the saved design, move this file out of the folder; it will be written again"
    )
