"""The limits that hold at each hazard level."""

from fsopensees.errors import InputError
from fsopensees.layout import filling, nodal
from fsopensees.opensees.model import Geometry
from fsopensees.problem import LevelLimits
from fsopensees.problem.responses import LIFTED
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

    ratios = _residual_ratios(study)
    least = min(filter(None, ratios), default=1.0)
    return tuple(
        LevelLimits(level.failures, tuple(factor(level, *d) for d in drifts), own / least if own else LIFTED)
        for level, own in zip(study.levels or (), ratios, strict=False)
    ) or (LevelLimits(),)


def residual_limits(study: Study, geometry: Geometry) -> tuple[float, ...]:
    """For each drift, that of the strictest level. There are none unless the study asks for them."""
    if not (least := min(filter(None, _residual_ratios(study)), default=None)):
        return ()
    heights = filling.drift_heights(study, geometry)
    for drift, height in zip(study.drift_list, heights, strict=True):
        if height <= nodal.tolerance(geometry):
            raise InputError(
                f'residual_limit_ratio: is a share of the height, and drift "{drift.name}" has none; give '
                "that drift nodes on two floors, or leave the key out"
            )
    return tuple(float(f"{least * height:.12g}") for height in heights)


def _residual_ratios(study: Study) -> list[float | None]:
    """At each level."""
    shared = study.drifts.residual_limit_ratio
    return [level.residual_limit_ratio or shared for level in study.levels or ()] or [shared]
