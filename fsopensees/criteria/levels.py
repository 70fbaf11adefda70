"""The limits that hold at each hazard level."""

from fsopensees.errors import InputError
from fsopensees.layout import filling, nodal
from fsopensees.opensees.model import Geometry
from fsopensees.problem import LevelLimits
from fsopensees.study.schema import Drift, Level, Study


def hazard_levels(study: Study, geometry: Geometry) -> tuple[LevelLimits, ...]:
    """A study without levels has one."""
    drifts = list(zip(study.drift_list, filling.drift_heights(study, geometry), strict=True))

    def factor(level: Level, drift: Drift, height: float) -> float:
        if level.limit_ratio and height <= nodal.tolerance(geometry):
            raise InputError(
                f'levels["{level.name}"].limit_ratio: drift "{drift.name}" has no height; give the level a '
                "limit instead"
            )
        limit = level.limit_ratio * height if level.limit_ratio else level.limit or drift.limit
        return (limit or 0.0) / (drift.limit or 1.0)

    return tuple(
        LevelLimits(level.failures, tuple(factor(level, *drift) for drift in drifts))
        for level in study.levels or ()
    ) or (LevelLimits(),)
