"""The energy balance of the governing history. No term is taken as the remainder of the others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.findings.energy import CLOSES, Energy
from fsopensees.opensees.history import Outcome
from fsopensees.opensees.history.work_gauges import KEPT
from fsopensees.problem import Acting, each
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts
from fsopensees.verification.runner import installed
from fsopensees.verification.verifiers import Verdict

Terms = dict[str, Floats]


def energy_balance(verdict: Verdict) -> Energy | None:
    """None for a frame that can yield unless OpenSees finished that history, since the engine cannot tell."""
    surrogate, demand, (scenario, record) = verdict.proposal.surrogate, verdict.damped.demand, verdict.traced
    building, outcome = surrogate.building, verdict.kept.outcomes.get(verdict.traced)
    if not building.conditions.yielding:
        samples, terms = in_engine(surrogate, demand.acting([scenario]).at(verdict.moment), record)
    elif outcome and outcome.work and verdict.parts:
        braces = [damper.brace_stiffness for damper in installed(building, surrogate.criteria, demand.design)]
        samples, terms = in_opensees(surrogate, verdict.parts, outcome, braces)
    else:
        return None
    put_in, shaking = terms.pop("input"), building.shakings[record]
    if not (put_in.max() > 0 and all(np.isfinite(term).all() for term in terms.values())):
        return None
    return Energy.model_validate(
        {
            name: [float(f"{x:.6g}") for x in term.tolist()]
            for name, term in (terms | {"input": put_in}).items()
        }
        | {
            "source": "opensees" if building.conditions.yielding else "engine",
            "times": (shaking.start + shaking.dt * samples).round(9).tolist(),
            "gap": np.abs(put_in - sum(terms.values())).max() / put_in.max(),
        }
    )


def not_closing(energy: Energy | None) -> Iterator[str]:
    if energy and energy.gap > CLOSES:
        yield (
            f"The energy balance of the governing case is off by {energy.gap:.1%} of the input, where "
            f"{CLOSES:.0%} is allowed, so that history may be wrong. Steps that converge badly cause that: "
            "raise substeps under [records], and see whether the drifts change."
        )


def in_engine(surrogate: Surrogate, acting: Acting, record: int) -> tuple[Ints, Terms]:
    """From the whole motion, which an engine gives as drifts if there is one for each coordinate."""
    shaking = surrogate.building.shakings[record]
    basis = surrogate.bases[shaking.mass]
    frame, used = basis.structure, np.flatnonzero(acting.before[0])
    whole = {"": replace(basis, structure=replace(frame, drifts=np.eye(frame.size)))}
    analyser = replace(surrogate.unscaled(), bases=whole).analyser(surrogate.building.shakings)
    own = frame.existing.strokes if frame.existing else np.zeros((0, frame.size))
    responses = each("drift", range(frame.size)) + each(
        "force", [*used, *len(acting.c[0]) + np.arange(len(own))]
    )
    values = analyser.histories(acting, responses, record).values[0].T
    motion, forces, own_forces = np.split(values, [frame.size, frame.size + len(used)], axis=1)
    steps, samples = np.diff(motion, axis=0), _kept(len(shaking))
    # Newmark's rule makes the mean of two neighbouring velocities that of their step.
    signs = (-1.0) ** np.arange(len(shaking))[:, None]
    velocity = (signs * _summed(signs[1:] * 2 * steps / shaking.dt))[samples]
    terms = {
        "input": _work(shaking.acceleration, motion @ frame.load)[samples],
        "dampers": _work(forces, motion @ frame.dampers[used].T)[samples],
        "inherent": _summed(_squared(steps, frame.damping) / shaking.dt)[samples],
        "kinetic": _squared(velocity, frame.mass) / 2,
        "elastic": _squared(motion[samples], frame.stiffness) / 2,
    }
    return samples, terms | ({"own_dampers": _work(own_forces, motion @ own.T)[samples]} if len(own) else {})


def in_opensees(
    surrogate: Surrogate, parts: YieldingParts, outcome: Outcome, braces: list[float | None]
) -> tuple[Ints, Terms]:
    """The elements' work is shared out: what they did not dissipate is elastic, less what gravity gave."""
    work, traces, building = outcome.work, outcome.traces, surrogate.building
    assert work and traces and outcome.basic
    samples, elements = work.samples, building.geometry.elements
    followed = np.isin(work.tags, [component.element for component in parts.components])
    own = np.isin(work.tags, [damper.element for damper in building.conditions.existing]) & ~followed
    unfollowed = np.isin(work.tags, [tag for tag, _ in parts.left_elastic]) & ~own
    # A linear element may hold a dashpot, unless it is a beam, whose P-delta would pass for one.
    links = np.array([tag in elements and "Beam" not in elements[tag].kind for tag in work.tags.tolist()])
    lost = work.resisting - work.strain
    force, plastic = parts.loops(outcome.basic)
    dissipated = {
        "yielding": _work(force.T, plastic.T)[samples] + lost[:, unfollowed].sum(axis=1),
        "inherent": lost[:, links & ~(followed | own | unfollowed)].sum(axis=1),
    } | ({"own_dampers": work.resisting[:, own].sum(axis=1)} if own.any() else {})
    in_braces = traces.force[samples] ** 2 @ [0.5 / brace if brace else 0.0 for brace in braces]
    return samples, dissipated | {
        "input": work.input,
        "dampers": _work(traces.force, traces.stroke)[samples],
        "inherent": dissipated["inherent"] + work.damping,
        "kinetic": work.kinetic,
        "elastic": work.resisting.sum(axis=1) - sum(dissipated.values()) + in_braces,
    }


def _kept(count: int) -> Ints:
    return np.unique([*range(0, count, -(-(count - 1) // KEPT)), count - 1])


def _work(forces: Floats, motions: Floats) -> Floats:
    """Of all the columns of (samples, forces), up to each sample."""
    return _summed(((forces[1:] + forces[:-1]) / 2 * np.diff(motions, axis=0)).sum(axis=1))


def _summed(steps: Floats) -> Floats:
    return np.concatenate([0 * steps[:1], np.cumsum(steps, axis=0)])


def _squared(rows: Floats, matrix: Floats) -> Floats:
    return np.asarray((rows @ matrix * rows).sum(axis=1))
