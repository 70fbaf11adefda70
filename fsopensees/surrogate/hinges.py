"""An engine that yields as the model did in some of OpenSees's histories."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.building.building import Building
from fsopensees.building.members import plastic_shares
from fsopensees.dynamics.hinges.fitting import fit_law
from fsopensees.dynamics.hinges.growth import fit_growth
from fsopensees.dynamics.hinges.law import Hinges, Law
from fsopensees.dynamics.hinges.loops import Loops
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import PARTNERS
from fsopensees.opensees.history import BasicTraces
from fsopensees.surrogate.surrogate import FittedHinges, Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts

# A place needs a hinge once its plastic deformation is this share of its elastic one. Less will do for one
# that matters beside the others.
_CLEARLY, _SLIGHTLY = 0.2, 0.05
_IDLE = 1e-3  # a force, as a share of the largest of any component, that is not worth a hinge
_GROWS = 0.2  # a member's plastic lengthening, as a share of its plastic bending, that is worth following
_AXIAL_MISFIT = 0.2  # as a share of the force
_TURNED, _RUNAWAY = 0.98, 3.0  # shares of the farthest swing so far


def fit_laws(
    parts: YieldingParts, histories: Iterable[BasicTraces | None], among: Bools | bool = True
) -> dict[int, Law]:
    """The law of each component that yielded in some history. Partners are numbered as components."""
    seen = [_before_collapse(*parts.loops(basic)) for basic in histories if basic is not None]
    seen = [(q, p) for q, p in seen if q.shape[1] > 1]
    if not seen or not parts.components:
        return {}
    forces = np.max([np.abs(q - q[:, :1]).max(axis=1) for q, _ in seen], axis=0)
    plastic = np.max([np.abs(p).max(axis=1) for _, p in seen], axis=0)
    yields = (plastic > _CLEARLY * forces) | (plastic > _SLIGHTLY * np.maximum(forces, plastic.max()))
    laws = {}
    for k in np.flatnonzero(among & yields & (forces > _IDLE * forces.max())).tolist():
        component = parts.components[k]
        if component.is_beam and component.action != "moment":
            law = _axial_law(seen, k, component.partners, plastic)
        else:
            law = fit_law(Loops.of(seen, k, component.partners), component.partners)
        if len(law.plays) or len(law.bends) or len(law.growth):
            laws[k] = law
    return laws


def _axial_law(seen: list[tuple[Floats, Floats]], own: int, moments: tuple[int, ...], plastic: Floats) -> Law:
    """Most of a beam's plastic change of length comes of bending, and not of its axial force."""
    ends = tuple(sorted(moments, key=lambda k: -plastic[k])[:PARTNERS])
    if ends and plastic[own] < _GROWS * plastic[ends[0]]:
        return Law()
    if ends and (law := fit_growth(seen, own, ends)):
        return law
    loops = Loops.of(seen, own, ())
    law = fit_law(loops, (), steady=True)
    return law if np.linalg.norm(loops.misfit(law)) < _AXIAL_MISFIT * loops.size else Law()


def _before_collapse(q: Floats, p: Floats) -> tuple[Floats, Floats]:
    """A last swing that never turns back is followed only so far, or it would outweigh all the others."""
    size = np.abs(q - q[:, :1] + p).sum(axis=0)
    farthest = np.maximum.accumulate(size)
    turned = farthest[size < _TURNED * farthest].max(initial=0) or np.inf
    kept = farthest <= _RUNAWAY * turned
    return q[:, kept], p[:, kept]


def hinged(surrogate: Surrogate, parts: YieldingParts, histories: Iterable[BasicTraces | None]) -> Surrogate:
    """Earlier hinges are replaced. Where nothing yielded, the engine that comes back is elastic."""
    laws = fit_laws(parts, histories)
    # A partner must be followed too, though it may stay elastic.
    used = sorted({*laws, *(partner for law in laws.values() for partner in law.partners)})
    if not used:
        return surrogate.with_hinges(None)
    ordered = (laws.get(k, Law()) for k in used)
    hinges = Hinges(
        laws=tuple(replace(law, partners=tuple(map(used.index, law.partners))) for law in ordered),
        stiffness=parts.stiffness[used][:, used],
        tangent_damping=parts.tangent_damping[used],
    )
    relief = _relief(surrogate.building, parts, used)
    return surrogate.with_hinges(FittedHinges(hinges, parts.rows[used], relief))


def _relief(building: Building, parts: YieldingParts, used: list[int]) -> Floats:
    """(sensors, hinges): a member's basic forces are k (v - p), of which its sensors read only k v."""
    first: dict[int, int] = {}
    basic = [
        (component.element, column - first.setdefault(component.element, column))
        for component, column in zip(parts.components, parts.columns.tolist(), strict=True)
    ]
    shares = plastic_shares(building.instruments, building.geometry, basic)
    return -(shares * parts.roots) @ parts.stiffness[:, used]
