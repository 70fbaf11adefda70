"""The building, its limits and its records as they are stored, so that a result stands alone."""

from fsopensees.building.building import Building
from fsopensees.criteria import Criteria
from fsopensees.findings.schema import Limit, ModelSummary, Record, ScenarioRow
from fsopensees.opensees.model import Geometry
from fsopensees.problem import Response
from fsopensees.study.schema import Floor, Location
from fsopensees.surrogate.surrogate import Surrogate


def limits(building: Building, criteria: Criteria) -> tuple[Limit, ...]:
    def of(response: Response) -> Limit:
        geometry = building.geometry
        if response in criteria.members:
            tag, origin = criteria.members[response]
            ends = [geometry.nodes[node] for node in geometry.elements[tag].nodes]
            limit = next(getattr(m, response.kind) for m in criteria.study.member_list if m.element == tag)
            named = {"name": criteria.name(response), "kind": response.kind, "direction": None}
            return Limit.model_validate(named | {"limit": limit, "points": ends, "origin": origin})
        entry = criteria.entry(response)
        tags, limit = (
            ([entry.node], entry.limit_g) if isinstance(entry, Floor) else (entry.nodes, response.limit)
        )
        if isinstance(entry, Location) and response.kind == "stroke":
            limit = entry.stroke_limit
        points = [geometry.nodes[tag] for tag in tags]
        stored = {"name": entry.name, "kind": response.kind, "direction": entry.direction}
        return Limit.model_validate(stored | {"limit": limit, "points": points})

    return tuple(map(of, criteria.responses))


def scenarios(criteria: Criteria) -> tuple[ScenarioRow, ...]:
    return tuple(
        ScenarioRow(
            label=criteria.scenarios.label(k),
            failed=s.failed,
            remaining=s.remaining,
            scale=s.scale,
            any_moment=s.any_moment or None,
        )
        for k, s in enumerate(criteria.scenarios.list)
    )


def records(surrogate: Surrogate) -> tuple[Record, ...]:
    loading, problem = surrogate.building.loading, surrogate.problem
    return tuple(
        Record(
            name=shaking.name,
            directions=tuple(parts),
            dt=shaking.dt,
            samples=len(shaking),
            level=problem.level_of(k) if surrogate.study.levels else None,
            mass=shaking.mass or None,
            window=loading.kept(k),
        )
        for k, (shaking, parts) in enumerate(zip(loading.shakings, loading.components, strict=True))
    )


def model(surrogate: Surrogate) -> ModelSummary:
    building, study = surrogate.building, surrogate.study
    extracted = building.extracted
    return ModelSummary(
        vertical=study.model.vertical,
        members=_members(extracted.geometry),
        nodes=len(extracted.geometry.nodes),
        unknowns=extracted.stiffness.shape[0],
        mass=building.frame.mass,
        damping=extracted.conditions.damping,
        rayleigh=extracted.conditions.rayleigh,
        yielding=extracted.conditions.yielding,
        basis=surrogate.bases[""].structure.size,
        basis_error=surrogate.basis_error,
        engine="linear" if surrogate.is_linear else "nonlinear",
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
