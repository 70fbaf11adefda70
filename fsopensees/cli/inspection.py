"""What a study comes to on its model, before any design."""

from typing import Any

import numpy as np

from fsopensees.building.building import shaken
from fsopensees.building.frame import read_frame
from fsopensees.criteria import read_criteria
from fsopensees.layout import filling
from fsopensees.progress import Reporter
from fsopensees.study.request import Request
from fsopensees.surrogate.surrogate import Surrogate


def inspection(request: Request, reporter: Reporter) -> dict[str, Any]:
    """Plain data, as `inspect --json` prints it."""
    frame = read_frame(request, reporter)
    criteria = read_criteria(request, frame)
    study, none = frame.study, np.zeros(len(frame.study.locations))
    spans = filling.drift_heights(study, frame.extracted.geometry)
    heights = {drift.name: height for drift, height in zip(study.drift_list, spans, strict=True)}
    found = {
        "units": str(study.units),
        "vertical": study.model.vertical,
        "periods": frame.modes.periods.tolist(),
        "participation": [mode.participation for mode in frame.mode_table],
        "mass": frame.mass,
        "damping": frame.extracted.conditions.damping,
        "drifts": [drift.model_dump(mode="json", exclude_none=True) for drift in study.drift_list],
        "heights": heights if all(heights.values()) else None,
        "dampers": [
            _as_written(place.model_dump(mode="json", exclude_defaults=True)) for place in study.locations
        ],
        "scenarios": len(criteria.scenarios),
        "records": [motion.name for motion in request.motions],
        "bare_drifts": None,
        "notes": list(frame.notes),
        "warnings": list(frame.warnings),
    }
    if request.motions:
        building = shaken(frame, request)
        elastic = Surrogate.of(building, criteria).linearised()
        ratios = elastic.assess(none).by_level[0]
        peaks = ratios[0] * elastic.problem.limits[0]
        if study.levels:
            worst = ratios[:, : len(study.drift_list)].max(axis=1).tolist()
            found["levels"] = [
                {"name": v.name, "bare_ratio": r} for v, r in zip(study.levels, worst, strict=True)
            ]
        bare = dict(zip((drift.name for drift in study.drift_list), peaks.tolist(), strict=False))
        found |= {"bare_drifts": bare, "notes": list(building.notes), "warnings": list(building.warnings)}
    return found


def _as_written(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if (key, value) != ("devices", 1)}
