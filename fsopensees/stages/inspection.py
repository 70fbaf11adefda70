"""What a study comes to on its model, before any design."""

import time
from typing import Any

import numpy as np

from fsopensees.stages.demand import Design, assess
from fsopensees.stages.request import Reporter, Request
from fsopensees.stages.setup import loaded, survey_site


def inspection(request: Request, reporter: Reporter) -> dict[str, Any]:
    """Plain data, as `inspect --json` prints it."""
    site = survey_site(request.study, request.where, reporter)
    study, none = site.study, np.zeros(len(site.study.locations))
    found = {
        "units": str(study.units),
        "vertical": study.model.vertical,
        "periods": site.modes.periods.tolist(),
        "participation": [mode.participation for mode in site.mode_table(none)],
        "mass": site.mass,
        "damping": site.extracted.conditions.damping,
        "drifts": [drift.model_dump(mode="json", exclude_none=True) for drift in study.drift_list],
        "dampers": [
            _as_written(place.model_dump(mode="json", exclude_defaults=True)) for place in study.locations
        ],
        "scenarios": len(site.scenarios),
        "records": [motion.name for motion in request.suite.motions],
        "bare_drifts": None,
        "notes": list(site.notes),
        "warnings": list(site.warnings),
    }
    if request.suite.motions:
        setup = loaded(site, request, time.perf_counter())
        peaks = assess(setup, Design.of(none)).by_response[0] * setup.problem.responses.limits
        bare = dict(zip((drift.name for drift in study.drift_list), peaks.tolist(), strict=False))
        found |= {"bare_drifts": bare, "notes": list(setup.notes), "warnings": list(setup.warnings)}
    return found


def _as_written(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if (key, value) != ("devices", 1)}
