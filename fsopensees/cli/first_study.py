"""A first study: a copy of an example, or one found from the user's model."""

import math
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fsopensees import layout
from fsopensees.building.frame import laid_out, read_model
from fsopensees.errors import InputError
from fsopensees.progress import Reporter
from fsopensees.storage.files import check_writable, write_all
from fsopensees.study.request import request
from fsopensees.study.schema import Study

EXAMPLES = ("asymmetric", "setback", "two-story", "tall")
STUDY = "study.toml"
_RECORDS = "synthetic-records"
_MOST_DAMPING = 4.0  # c_max at every location would add this damping ratio: room for a few large dampers
_YIELDING = (
    "The model can yield or is otherwise nonlinear ({}), so the study sets yielding = true. OpenSees then "
    "runs every case, so a design takes as long as that many of your own histories and some 20 more, shared "
    "among the cores. Without that key the frame is taken as elastic, which takes seconds."
)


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


@dataclass(frozen=True)
class FirstStudy:
    """What was written, for the engineer to be told."""

    study: Study
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    blanks: dict[str, str] = field(default_factory=dict)  # key: what is still to be given


def study_from_model(folder: Path, tables: dict[str, Any], reporter: Reporter) -> FirstStudy:
    """Write the study that the model's own geometry suggests. `tables` hold what the engineer gave."""
    _refuse_existing(folder, [STUDY])
    asked = replace(request(tables | {"dampers": {"c_max": 1}}, {}), where=str(tables["model"]["script"]))
    extracted = read_model(asked, reporter)
    notes = extracted.conditions.yielding and (_YIELDING.format(", ".join(extracted.conditions.yielding)),)
    if notes:
        model = asked.study.model.model_copy(update={"yielding": True})
        asked = replace(asked, study=asked.study.model_copy(update={"model": model}))
    script = _seen_from(folder, Path(asked.study.model.script or ""))
    periods = f"Periods: {', '.join(f'{period:.4g}' for period in extracted.periods[:3])} s."
    about = [periods, extracted.conditions.damping]
    with asked.blamed():
        draft = layout.draft(asked.study, extracted.geometry)
    if draft is None:
        frame = laid_out(asked, extracted)
        study = _bounded(frame.study, frame.uniform_damping(_MOST_DAMPING))
        first = FirstStudy(study, (*notes, *frame.notes), frame.warnings)
        text = layout.study_text(study, script, [*about, *first.notes, *first.warnings])
    else:
        # With no locations to go by, the building is taken as one mass on one damper.
        critical = 4 * math.pi * extracted.total_mass.max() / extracted.periods[0]
        study = _bounded(draft.study, _MOST_DAMPING * critical)
        first = FirstStudy(study, (*notes, *extracted.notes), extracted.warnings, draft.blanks)
        text = layout.draft_text(replace(draft, study=study), script, [*about, *first.notes, *first.warnings])
    _create(folder, {STUDY: text.encode()})
    return first


def _bounded(study: Study, c_max: float) -> Study:
    c_max = float(f"{c_max:.2g}")
    places = tuple(place.model_copy(update={"c_max": c_max}) for place in study.locations)
    return study.model_copy(
        update={"dampers": study.dampers.model_copy(update={"c_max": c_max, "list": places or None})}
    )


def _seen_from(folder: Path, script: Path) -> str:
    try:
        return Path(os.path.relpath(script.resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive, on Windows
        return script.as_posix()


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
