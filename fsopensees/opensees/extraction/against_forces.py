"""Holding M, C and K against the model's own resisting forces, and finding which elements are not linear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from fsopensees.arrays import Bools, Floats, Matrix
from fsopensees.dynamics.modes import Modes
from fsopensees.errors import InputError
from fsopensees.opensees.extraction import probes
from fsopensees.opensees.extraction.equations import EquationLabels
from fsopensees.opensees.extraction.nonlinear_parts import PLAIN_BEAMS
from fsopensees.opensees.extraction.raw import Raw
from fsopensees.opensees.extraction.resisting import Answer, Kind, TrialMotion, try_built, try_live
from fsopensees.opensees.replay import salvage_on_model
from fsopensees.wording import listing

_MODES = 3
_SLIGHT, _REAL = 1e-7, 3e-3  # the largest displacement in a mode, in sizes of the model
_SLOW = 1e-9  # of the first trial's velocities, which are vast
_WRONG_STIFFNESS, _NOTICED_STIFFNESS, _UNEVEN_STIFFNESS = 0.02, 1e-3, 0.05  # shares of a mode's
_WRONG_DAMPING, _NOTICED_DAMPING = 0.05, 1e-4  # of critical
_UNCHECKED = (
    "OpenSees failed under the trial motions that check the matrices against the model's own forces, so an "
    "element that misreports its mass, damping or stiffness would go unnoticed until validation."
)


@dataclass(frozen=True, eq=False)
class Stated:
    """What OpenSees says of the model, over the rows before constraints."""

    raw: Raw
    equations: EquationLabels
    mass: Matrix
    damping: Matrix
    stiffness: Matrix
    rayleigh: tuple[float, float] | None  # to be given to the model, for it to have that damping
    modes: Modes
    round_off: float


@dataclass(frozen=True, eq=False)
class Checked:
    nonlinear: frozenset[int]  # elements
    lacking: dict[Kind, Matrix] = field(default_factory=dict)  # what M and C need, to give the forces
    misstated: tuple[str, ...] = ()  # elements whose forces are not those of OpenSees's own matrices
    unseen: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


Ask = Callable[[Sequence[TrialMotion]], Answer]


def check(model: Stated, name: str, timeout: float | None) -> Checked:
    """Linear mass and damping are corrected. Anything else that differs is warned of, or refused."""
    raw, suspects = model.raw, frozenset(model.raw.inventory.suspects)
    checked = Checked(suspects)
    if all(element.kind in PLAIN_BEAMS for element in raw.mesh.elements.values()):
        return checked
    if raw.recipe and raw.recipe.truthful:  # it is read again, with its mass moved
        return Checked(frozenset(raw.recipe.yielding))
    if raw.recipe is None and raw.damping.own and model.rayleigh:  # C is not that of its own factors
        return checked
    motion = np.array(probes.scattered(raw.mesh.size)) * model.equations.unit
    rates = [_trial("acceleration", motion), *(_trial("velocity", k * motion) for k in (1.0, -0.3, _SLOW))]

    def ask(trials: Sequence[TrialMotion], suspects: frozenset[int] | None = None) -> Answer:
        if raw.undamped is None:
            return try_live(raw.rows, trials, dashpots=True)
        task = raw.rows, model.rayleigh, trials, suspects
        return salvage_on_model(name, raw.undamped, try_built, *task, timeout=timeout) or Answer()

    if raw.undamped is None:
        # A live model's elements are left alone, unless C has terms that only a dashpot can explain.
        answer = try_live(raw.rows, rates, dashpots=False)
        if _differs(model, rates[1], answer.forces[1], answer.noise).any():
            answer = ask(rates)
        sways = []
    else:
        sways = [_trial("displacement", k * _SLIGHT * shape) for shape in _shapes(model) for k in (1, -1)]
        answer = ask([*rates, *sways], suspects)
    if answer.nonlinear is not None:  # the model's own dampers were out, with whatever wraps them
        checked = Checked(answer.nonlinear | suspects & {own.element for own in raw.inventory.existing})
    if not answer.forces:
        return replace(checked, warnings=(_UNCHECKED,))
    checked = _check_rates(model, checked, rates[:1], answer.forces[:1], answer.noise, ask)
    checked = _check_rates(model, checked, rates[1:], answer.forces[1 : len(rates)], answer.noise, ask)
    return _check_stiffness(model, checked, sways, answer.forces[len(rates) :])


def _check_rates(
    model: Stated,
    checked: Checked,
    trials: Sequence[TrialMotion],
    forces: Sequence[Sequence[float]],
    noise: float,
    ask: Ask,
) -> Checked:
    """The trials are multiples of the first."""
    pairs, kind = list(zip(trials, forces, strict=True)), trials[0].kind
    wrong = np.any([_differs(model, trial, force, noise) for trial, force in pairs], axis=0)
    if not (wrong & ~model.equations.fixed).any():
        return checked
    nodes = set(model.equations.node[wrong].tolist())
    culprits = _named(model, checked, _joining(model, checked, nodes)) or f"an element at node {min(nodes)}"
    lacking = _lacking(model, kind, nodes, ask)
    if lacking is None or any(_differs(model, trial, f, noise, lacking).any() for trial, f in pairs):
        if kind == "acceleration":
            raise InputError(
                f"the inertia of {culprits} is that of no mass matrix; put its mass on its nodes"
            )
        return _check_nonlinear_damping(model, checked, culprits, ask)
    note = (
        f"OpenSees misreports the {'mass' if kind == 'acceleration' else 'damping'} of {culprits}, so it was "
        "measured from the forces. Your own analyses get it right only with an algorithm that iterates."
    )
    return replace(
        checked,
        lacking=checked.lacking | {kind: lacking},
        misstated=(*checked.misstated, culprits),
        notes=(*checked.notes, note),
    )


def _lacking(model: Stated, kind: Kind, nodes: set[int], ask: Ask) -> Matrix | None:
    """The matrix of the residual forces among these nodes. Those that share no neighbour move together."""
    raw, size = model.raw, float(probes.LARGE)
    near = {node: {node} for node in nodes}
    for element in raw.mesh.elements.values():
        for node in nodes.intersection(element.nodes):
            near[node] |= nodes.intersection(element.nodes)
    colours = probes.colours([sorted(near[node]) for node in sorted(nodes)])
    groups: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for node in sorted(nodes):
        for dof, row in enumerate(raw.rows[node]):
            groups.setdefault((colours[node], dof), []).append((node, row))
    trials = [
        _trial(kind, size * np.isin(np.arange(raw.mesh.size), [row for _, row in group]))
        for group in groups.values()
    ]
    answer = ask(trials)
    if not answer.forces:
        return None
    lacking = sparse.lil_array((raw.mesh.size, raw.mesh.size))
    for group, trial, forces in zip(groups.values(), trials, answer.forces, strict=True):
        residual = _residual(model, trial, forces) * _differs(model, trial, forces, answer.noise, share=1e-12)
        for node, column in group:
            rows = [row for other in near[node] for row in raw.rows[other]]
            lacking[rows, [column] * len(rows)] = residual[rows] / size
    return lacking.tocsr()


def _check_nonlinear_damping(model: Stated, checked: Checked, culprits: str, ask: Ask) -> Checked:
    """By how much C overstates each of the first modes' damping, at the velocities of an earthquake."""
    shapes, omega = _shapes(model), model.modes.omega
    trials = [
        _trial("velocity", k * _REAL * w * u) for u, w in zip(shapes, omega, strict=False) for k in (1, -1)
    ]
    excess = [0.0]
    for index, (trial, forces) in enumerate(zip(trials, ask(trials).forces, strict=False)):
        velocity = np.asarray(trial.values)
        critical = 2 * omega[index // 2] * velocity @ (model.mass @ velocity)
        excess.append(float(-velocity @ _residual(model, trial, forces) / critical))
    if max(excess) > _WRONG_DAMPING:
        raise InputError(
            f"the force of {culprits} is not in proportion to its velocity, and its tangent at rest would be "
            f"taken for {100 * max(excess):.3g}% more damping than it gives; model friction with an "
            "elastic-plastic material such as Steel01, and a fluid damper with ViscousDamper"
        )
    checked = replace(checked, misstated=(*checked.misstated, culprits))
    if max(excess) <= _NOTICED_DAMPING:
        return replace(checked, unseen=(f"the nonlinear part of the damping force of {culprits}",))
    warning = (
        f"The force of {culprits} is not in proportion to its velocity. The design takes its tangent at "
        f"rest, which in an earthquake is {100 * max(excess):.2g}% of critical damping too much."
    )
    return replace(checked, warnings=(*checked.warnings, warning))


def _check_stiffness(
    model: Stated, checked: Checked, trials: Sequence[TrialMotion], forces: Sequence[Sequence[float]]
) -> Checked:
    found = []
    for index, (trial, force) in enumerate(zip(trials, forces, strict=False)):
        u, residual = np.asarray(trial.values), _residual(model, trial, force)
        found.append((float(u @ residual / (u @ (model.stiffness @ u))), index // 2 + 1, residual))
    if not found:
        return checked
    share, mode, residual = max(found, key=lambda each: abs(each[0]))
    # The tangent of a member under P-delta leaves out how its axial force changes.
    slight = _WRONG_STIFFNESS if model.raw.inventory.geometric else _NOTICED_STIFFNESS
    if abs(share) <= (_UNEVEN_STIFFNESS if checked.nonlinear else slight) + 10 * model.round_off:
        return checked
    sizes = np.abs(residual) * model.equations.unit
    nodes = set(model.equations.node[sizes > 0.05 * sizes.max()].tolist())
    culprits = _named(model, checked, _joining(model, checked, nodes)) or f"an element at node {min(nodes)}"
    differs = (
        f"stiffness in mode {mode} is {abs(share):.1%} {'above' if share > 0 else 'below'} the tangent that "
        f"OpenSees reports, under even the slightest sway, because of {culprits}"
    )
    if not checked.nonlinear and abs(share) > _WRONG_STIFFNESS:
        raise InputError(f"the model's {differs}; use another element or material there")
    warning = f"The model's {differs}. Any drift that takes the frame as elastic will differ from OpenSees's."
    return replace(checked, misstated=(*checked.misstated, culprits), warnings=(*checked.warnings, warning))


def _trial(kind: Kind, motion: Floats) -> TrialMotion:
    return TrialMotion(kind, motion.tolist())  # the child has no NumPy


def _shapes(model: Stated) -> list[Floats]:
    """The first modes, each with a largest motion of the model's own size."""
    shapes = model.modes.shapes[:, :_MODES].T
    return [u * model.equations.extent / np.abs(u / model.equations.unit).max() for u in shapes]


def _matrix(model: Stated, kind: Kind) -> Matrix:
    return {"acceleration": model.mass, "velocity": model.damping, "displacement": model.stiffness}[kind]


def _residual(model: Stated, trial: TrialMotion, forces: Sequence[float]) -> Floats:
    """Some materials divide by the step, which has no length here. They say nothing."""
    residual: Floats = np.asarray(forces) - _matrix(model, trial.kind) @ np.asarray(trial.values)
    return np.where(np.isfinite(residual), residual, 0.0)


def _differs(
    model: Stated,
    trial: TrialMotion,
    forces: Sequence[float],
    noise: float,
    lacking: Matrix | None = None,
    share: float = 1e-7,
) -> Bools:
    motion, unit = np.asarray(trial.values), model.equations.unit
    residual, gross = _residual(model, trial, forces), abs(_matrix(model, trial.kind)) @ np.abs(motion)
    if lacking is not None:
        residual, gross = residual - lacking @ motion, gross + abs(lacking) @ np.abs(motion)
    return np.abs(residual) > share * gross + noise + 1e-14 * (gross * unit).max() / unit


def _joining(model: Stated, checked: Checked, nodes: set[int]) -> list[int]:
    """The likeliest kind of element among those that join these nodes to each other or to a support."""
    mesh = model.raw.mesh
    inside = [tag for tag, element in mesh.elements.items() if nodes.issuperset(element.nodes)]
    ends = nodes | set(mesh.fixed)
    beside = [
        t for t, e in mesh.elements.items() if ends.issuperset(e.nodes) and not nodes.isdisjoint(e.nodes)
    ]
    for tags in (inside, beside):
        tags = [tag for tag in tags if mesh.elements[tag].kind not in PLAIN_BEAMS]
        if tags:
            return [tag for tag in tags if tag in checked.nonlinear] or tags
    return []


def _named(model: Stated, checked: Checked, tags: Sequence[int]) -> str:
    """Such as "element 9 (Truss of Steel01)"."""

    def described(tag: int) -> str:
        kind, parts = model.raw.mesh.elements[tag].kind, model.raw.inventory.suspects.get(tag, ())
        held = [part for part in parts if part != kind and tag in checked.nonlinear]
        return f"{kind}{' of ' * bool(held)}{' and '.join(held)}"

    kinds = listing(map(described, tags), 3)
    return f"element{'s' * (len(tags) > 1)} {listing(tags, 6)} ({kinds})" if tags else ""
