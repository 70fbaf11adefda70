"""The building, its limits and its records as they are stored, so that a result stands alone."""

import platform
from importlib import metadata
from typing import Any

import numpy as np

from fsopensees.motions import Motion, spectrum
from fsopensees.opensees.model import Geometry
from fsopensees.results.findings import Building, Record, Response, Scenario, Spectrum
from fsopensees.stages.setup import Setup, Site
from fsopensees.study.schema import Drift, Floor, Location
from fsopensees.study.units import GRAVITY

_SPECTRUM_POINTS = 40


def responses(site: Site) -> tuple[Response, ...]:
    study, nodes = site.study, site.extracted.geometry.nodes

    def of(kind: Any, entry: Drift | Floor | Location, limit: float | None, *tags: int) -> Response:
        points = tuple(nodes[tag] for tag in tags)
        return Response(
            name=entry.name, kind=kind, limit=limit or 0, direction=entry.direction, points=points
        )

    return (
        *(of("drift", drift, drift.limit, *drift.nodes) for drift in study.drift_list),
        *(of("acceleration", floor, floor.limit_g, floor.node) for floor in study.floors),
        *(
            of("force", place, place.force_limit, *place.nodes)
            for place in study.locations
            if place.force_limit
        ),
    )


def scenarios(site: Site) -> tuple[Scenario, ...]:
    return tuple(
        Scenario(label=site.scenarios.label(k), failed=s.failed, remaining=s.remaining, scale=s.scale)
        for k, s in enumerate(site.scenarios.list)
    )


def records(setup: Setup) -> tuple[Record, ...]:
    pairs = zip(setup.loading.shakings, setup.loading.components, strict=True)
    return tuple(Record(name=s.name, directions=tuple(parts), dt=s.dt, samples=len(s)) for s, parts in pairs)


def spectrum_periods(site: Site) -> tuple[float, ...]:
    first = site.modes.periods[0]
    return tuple(np.geomspace(min(0.05, first / 4), max(4.0, 1.5 * first), _SPECTRUM_POINTS).tolist())


def spectra(setup: Setup) -> tuple[Spectrum, ...]:
    periods = np.array(spectrum_periods(setup.site))

    def of(motion: Motion) -> Spectrum:
        in_g = spectrum(motion, periods) * (2 * np.pi / periods) ** 2 / GRAVITY
        return Spectrum(name=motion.name, pga=motion.pga, accelerations=tuple(in_g.round(6).tolist()))

    return tuple(map(of, dict.fromkeys(m for parts in setup.loading.components for m in parts.values())))


def building(setup: Setup) -> Building:
    extracted = setup.site.extracted
    return Building(
        vertical=setup.study.model.vertical,
        members=_members(extracted.geometry),
        nodes=len(extracted.geometry.nodes),
        unknowns=extracted.stiffness.shape[0],
        mass=setup.site.mass,
        damping=extracted.conditions.damping,
        yielding=extracted.conditions.yielding,
        basis=setup.reduced.structure.size,
        basis_error=setup.reduced.error,
    )


def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in ("fsopensees", "openseespy", "numpy", "scipy", "highspy"):
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "not installed"
    return found


def _members(geometry: Geometry) -> tuple[tuple[tuple[float, ...], tuple[float, ...]], ...]:
    """Each element as a line, or as its outline if it has more than two nodes."""
    lines: set[tuple[tuple[float, ...], tuple[float, ...]]] = set()
    for element in geometry.elements.values():
        points = [geometry.nodes[node] for node in element.nodes[:4] if node in geometry.nodes]
        lines |= {
            (min(a, b), max(a, b)) for a, b in zip(points, points[1:] + points[:1], strict=True) if a != b
        }
    return tuple(sorted(lines))
