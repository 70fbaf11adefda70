"""A result's figures. None of them touches pyplot."""

from collections.abc import Callable

from matplotlib.figure import Figure

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.report.captions import absence
from fsopensees.report.figures import (
    building,
    convergence,
    energy,
    frame_forces,
    hinges,
    histories,
    profiles,
    rankings,
    scenarios,
    spectra,
)
from fsopensees.report.figures.style import sheet, styled

_FIGURES: dict[str, Callable[[Findings], Figure]] = {
    "building": building.building,
    "drifts": profiles.drifts,
    "accelerations": profiles.accelerations,
    "scenarios": scenarios.scenarios,
    "losses": rankings.losses,
    "records": rankings.records,
    "history": histories.history,
    "hysteresis": histories.hysteresis,
    "spectra": spectra.spectra,
    "convergence": convergence.convergence,
    "yielding": hinges.hinges,
    "elevations": lambda findings: building.drawn(findings, building.elevations(findings), rated=True),
    "plans": lambda findings: building.drawn(findings, building.plans(findings)),
    "levels": profiles.levels,
    "target": spectra.target,
    "members": frame_forces.members,
    "stories": frame_forces.stories,
    "energy": energy.balance,
}
_IN_ROWS = {"elevations": building.elevations, "plans": building.plans}


def sheets(findings: Findings, name: str) -> list[Figure]:
    """A figure in parts, of which each fits on a printed page."""
    if name not in _IN_ROWS:
        return [figure(findings, name)]
    with styled():
        return [
            building.drawn(findings, [row], rated=name == "elevations") for row in _IN_ROWS[name](findings)
        ]


def figure(findings: Findings, name: str) -> Figure:
    """A figure that has nothing to show holds a sentence that says why."""
    if name not in _FIGURES:
        raise InputError(f'no figure is called "{name}"; the names are {", ".join(_FIGURES)}')
    with styled():
        if reason := absence(findings, name):
            empty = sheet(0.6)
            empty.text(0.5, 0.5, reason, ha="center", va="center")
            return empty
        return _FIGURES[name](findings)
