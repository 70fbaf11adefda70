"""The hazard levels of a result, and how its records stand to a target spectrum."""

from fsopensees.findings.parts import Added, Governing, Part


class Scaling(Part):
    """Spectra are pseudo-accelerations in g at 5% damping, at `periods`.

    They and `least_share` count a level's scale only where `level_scale` gives it.
    """

    least_share: float  # of the target that the suite's mean reaches, within `range`
    factors: dict[str, float]  # by record, the whole factor on its file's values, before any level's scale
    file: str
    fit: bool  # False where the records were only checked
    share: float  # that the study asks for
    components: str | None  # how the two spectra of a pair are combined; None without pairs
    range: tuple[float, float]
    periods: tuple[float, ...]
    target: tuple[float, ...]
    mean: tuple[float, ...]
    spectra: dict[str, tuple[float, ...]]  # of each record or pair
    level_scale: Added[float] = None  # at which records that are not fitted were checked, unless it is 1


class LevelResult(Part):
    name: str
    max_ratio: float
    governing: Governing
    scale: float
    failures: bool  # False where only the intact building is held to this level
    averaged: bool  # its drift limits apply to the mean of its records
    limits: tuple[float | None, ...]  # for each of `responses`, in its units; None where this level has none
    worst: tuple[float | None, ...]  # the ratio of each, over this level's cases
    bare: tuple[float | None, ...]  # the same without dampers
    scaling: Added[Scaling] = (
        None  # where its records or its target are its own, or it is checked at its scale
    )
