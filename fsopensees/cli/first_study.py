"""A first study: a copy of an example, or one found from the user's model."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from fsopensees import layout
from fsopensees.building.frame import Frame, read_frame
from fsopensees.errors import InputError
from fsopensees.progress import Reporter
from fsopensees.results.files import check_writable, write_all
from fsopensees.study.request import request

EXAMPLES = ("asymmetric", "setback", "two-story", "tall")
STUDY = "study.toml"
_RECORDS = "synthetic-records"
_MOST_DAMPING = 4.0  # c_max at every location would add this damping ratio: room for a few large dampers


def bundled() -> Path:
    """The folder that holds models/ and records/: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_bundled" if (package / "_bundled").is_dir() else package.parent


def example_path(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(f'there is no example "{name}"; choose {", ".join(EXAMPLES)}')
    return bundled() / "models" / f"{name}.toml"


def copy_example(folder: Path, name: str) -> None:
    path = example_path(name)
    script = Path(request(path, {}).study.model.script or "")
    files = {
        f"{_RECORDS}/{record.name}": record.read_bytes()
        for record in (bundled() / "records/synthetic").iterdir()
    }
    study = path.read_text(encoding="utf-8").replace("../records/synthetic", _RECORDS)
    _create(folder, files | {script.name: script.read_bytes(), STUDY: study.encode()})


def study_from_model(
    folder: Path, model: dict[str, Any], limit_ratio: float, directions: list[str], reporter: Reporter
) -> Frame:
    """Write the study that the model's own geometry suggests."""
    _refuse_existing(folder, [STUDY])
    tables = {
        "model": model,
        "records": {"direction": directions},
        "drifts": {"limit_ratio": limit_ratio},
        "dampers": {"c_max": 1},
    }
    frame = read_frame(replace(request(tables, {}), where=str(model["script"])), reporter)
    c_max = float(f"{frame.uniform_damping(_MOST_DAMPING):.2g}")
    places = tuple(place.model_copy(update={"c_max": c_max}) for place in frame.study.locations)
    study = frame.study.model_copy(
        update={"dampers": frame.study.dampers.model_copy(update={"c_max": c_max, "list": places})}
    )
    script = Path(study.model.script or "")
    try:
        written = Path(os.path.relpath(script.resolve(), folder.resolve()))
    except ValueError:  # another drive, on Windows
        written = script
    periods = f"Periods: {', '.join(f'{period:.4g}' for period in frame.modes.periods[:3])} s."
    notes = [periods, frame.extracted.conditions.damping, *frame.notes, *frame.warnings]
    _create(folder, {STUDY: layout.study_text(study, written.as_posix(), notes).encode()})
    return frame


def _create(folder: Path, files: dict[str, bytes]) -> None:
    """A file that is there already, byte for byte, is left alone."""
    new = {
        name: data
        for name, data in files.items()
        if not ((folder / name).is_file() and (folder / name).read_bytes() == data)
    }
    _refuse_existing(folder, list(new))
    write_all(folder, new)


def _refuse_existing(folder: Path, names: list[str]) -> None:
    check_writable(folder)
    for name in reversed(names):
        if os.path.lexists(folder / name):
            raise InputError(f"{folder / name} exists already; move it, or choose another folder")
