"""Numbers so far out of proportion to the building that round-off would decide the answer."""

from collections.abc import Iterator

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.frame import Frame
from fsopensees.errors import InputError

_LOCKED = 1e12  # times critical damping. Drifts are 0.03% off there, and 2% off at a hundred times that.
_VANISHING = 1e-14  # times critical damping, below which a nonlinear damper overflows in OpenSees
_LEAST_STIFFNESS = 1e-9  # of the building's
_LEAST_FORCE = 1e-7  # of its weight. The search fails on a limit that is missed a billion times over.


def most_damping(frame: Frame) -> Floats:
    """The largest linear coefficient that can be analysed at each location."""
    braces = np.array([place.brace_stiffness or np.inf for place in frame.study.locations])
    return _LOCKED * 2 * np.minimum(_stiffness(frame), braces) / frame.modes.omega[0]


def check_study(frame: Frame) -> None:
    if problems := dict.fromkeys([*_too_small(frame)] or _in_sizes(frame)):
        raise InputError("\n".join(problems))


def check_design(frame: Frame, c: Floats) -> None:
    given = zip(frame.study.locations, c.tolist(), most_damping(frame), strict=True)
    if problems := [
        f'the design: damper "{place.name}": c {fault}'
        for place, size, most in given
        if (fault := _fault(frame, size, most, installed=True))
    ]:
        raise InputError("\n".join(problems))


def _too_small(frame: Frame) -> Iterator[str]:
    study, units = frame.study, frame.study.units
    weight = max(frame.mass.values()) * units.gravity
    floors = {
        "brace_stiffness": (_LEAST_STIFFNESS * _stiffness(frame), f"{units.force}/{units.length}"),
        "force_limit": (_LEAST_FORCE * weight, units.force),
    }
    for key, (least, unit) in floors.items():
        for place in study.locations:
            if (value := getattr(place, key)) and value < least:
                table = "dampers" if value == getattr(study.dampers, key) else f'dampers.list["{place.name}"]'
                yield (
                    f"{table}.{key}: is {value:g}, which is next to nothing in this building; give the real "
                    f"value, in {unit}"
                )
    for response, (element, _) in frame.instruments.limited.items():
        if response.limit < _LEAST_FORCE * weight / (units.metres if response.kind == "moment" else 1):
            yield (
                f"members.list: element {element}: its limit on {response.kind} leaves {response.limit:.3g} "
                "for the earthquake, which is next to nothing in this building; raise it, or leave it out"
            )


def _in_sizes(frame: Frame) -> Iterator[str]:
    table = frame.study.dampers
    for place, most in zip(frame.study.locations, most_damping(frame), strict=True):
        sizes = {f'dampers.list["{place.name}"].fixed': place.fixed}
        if place.fixed is None:
            sizes = {"dampers.c_min": table.c_min, "dampers.catalogue": max(table.coefficients or [0])}
        for key, size in sizes.items():
            if fault := _fault(frame, size or 0, most, installed=place.fixed is not None):
                yield f"{key}: {fault}"


def _fault(frame: Frame, c: float, most: float, installed: bool) -> str | None:
    """A nonlinear damper is taken at a metre a second."""
    study = frame.study
    alpha, units = study.dampers.exponents[0], study.units
    linear = c * units.metres ** (1 - alpha)
    if (small := installed and alpha != 1 and 0 < linear < _VANISHING * most / _LOCKED) or linear > most:
        return (
            f"is {c:g}, which is too {'small' if small else 'large'} to compute with in this building; give "
            f"a real damper's coefficient, in {units.coefficient(alpha)}"
        )
    return None


def _stiffness(frame: Frame) -> float:
    return max(frame.mass.values()) * float(frame.modes.omega[0]) ** 2
