"""The building, its limits and its records as they are stored, so that a result stands alone."""

import numpy as np

from fsopensees.building.building import Building
from fsopensees.building.frame import Frame
from fsopensees.motions import Motion, spectrum
from fsopensees.opensees.model import Geometry
from fsopensees.problem import Response
from fsopensees.results.findings import Limit, ModelSummary, Record, ScenarioRow, Spectrum
from fsopensees.study.schema import Floor
from fsopensees.study.units import GRAVITY

_SPECTRUM_POINTS = 40


def limits(frame: Frame) -> tuple[Limit, ...]:
    def of(response: Response) -> Limit:
        geometry = frame.extracted.geometry
        if response in frame.watch.limited:
            tag, origin = frame.watch.limited[response]
            ends = [geometry.nodes[node] for node in geometry.elements[tag].nodes]
            limit = next(getattr(m, response.kind) for m in frame.study.member_list if m.element == tag)
            named = {"name": frame.name(response), "kind": response.kind, "direction": None}
            return Limit.model_validate(named | {"limit": limit, "points": ends, "origin": origin})
        entry = frame.entry(response)
        tags, limit = (
            ([entry.node], entry.limit_g) if isinstance(entry, Floor) else (entry.nodes, response.limit)
        )
        points = [geometry.nodes[tag] for tag in tags]
        stored = {"name": entry.name, "kind": response.kind, "direction": entry.direction}
        return Limit.model_validate(stored | {"limit": limit, "points": points})

    return tuple(map(of, frame.responses))


def scenarios(frame: Frame) -> tuple[ScenarioRow, ...]:
    return tuple(
        ScenarioRow(label=frame.scenarios.label(k), failed=s.failed, remaining=s.remaining, scale=s.scale)
        for k, s in enumerate(frame.scenarios.list)
    )


def records(building: Building) -> tuple[Record, ...]:
    loading, problem = building.loading, building.problem
    return tuple(
        Record(
            name=shaking.name,
            directions=tuple(parts),
            dt=shaking.dt,
            samples=len(shaking),
            level=problem.level_of(k) if building.study.levels else None,
            mass=shaking.mass or None,
            window=loading.kept(k),
        )
        for k, (shaking, parts) in enumerate(zip(loading.shakings, loading.components, strict=True))
    )


def spectrum_periods(frame: Frame) -> tuple[float, ...]:
    first = frame.modes.periods[0]
    return tuple(np.geomspace(min(0.05, first / 4), max(4.0, 1.5 * first), _SPECTRUM_POINTS).tolist())


def spectra(building: Building) -> tuple[Spectrum, ...]:
    periods = np.array(spectrum_periods(building.frame))

    def of(motion: Motion) -> Spectrum:
        in_g = spectrum(motion, periods) * (2 * np.pi / periods) ** 2 / GRAVITY
        return Spectrum(
            name=motion.name, pga=motion.pga, accelerations=tuple(in_g.round(6).tolist()), scale=motion.scale
        )

    return tuple(map(of, dict.fromkeys(m for parts in building.loading.components for m in parts.values())))


def model(building: Building) -> ModelSummary:
    extracted = building.frame.extracted
    return ModelSummary(
        vertical=building.study.model.vertical,
        members=_members(extracted.geometry),
        nodes=len(extracted.geometry.nodes),
        unknowns=extracted.stiffness.shape[0],
        mass=building.frame.mass,
        damping=extracted.conditions.damping,
        rayleigh=extracted.conditions.rayleigh,
        yielding=extracted.conditions.yielding,
        basis=building.reduced.structure.size,
        basis_error=building.basis_error,
        engine="linear" if building.is_linear else "nonlinear",
    )


def _members(geometry: Geometry) -> tuple[tuple[tuple[float, ...], tuple[float, ...]], ...]:
    """Each element as a line, or as its outline if it has more than two nodes."""
    lines: set[tuple[tuple[float, ...], tuple[float, ...]]] = set()
    for element in geometry.elements.values():
        points = [geometry.nodes[node] for node in element.nodes[:4] if node in geometry.nodes]
        lines |= {
            (min(a, b), max(a, b)) for a, b in zip(points, points[1:] + points[:1], strict=True) if a != b
        }
    return tuple(sorted(lines))
