"""A model for each position of the mass, read from OpenSees and checked against what was intended."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.building.loading import positions
from fsopensees.building.torsion.floors import Deck, decks, in_plan, plan_axes, plan_mass
from fsopensees.building.torsion.shifts import Shifter
from fsopensees.dynamics.modes import lowest_modes
from fsopensees.errors import InputError
from fsopensees.layout.parts import NoLayout
from fsopensees.opensees.extraction import Extracted
from fsopensees.opensees.extraction.equations_of_motion import extract_again
from fsopensees.opensees.extraction.node_masses import NodeMass, read_node_masses
from fsopensees.opensees.model import AXES, Recipe
from fsopensees.opensees.moved_mass import Move, with_move, with_same_modal_damping
from fsopensees.opensees.replay import run_on_model
from fsopensees.study.schema import Study
from fsopensees.wording import listing

_NOTICEABLE, _MOST_STRAY = 0.02, 0.5  # shares of the mass that are on no floor
_ALIKE = 1e-6


def moved_masses(extracted: Extracted, study: Study, name: str) -> dict[str, Extracted]:
    """By position, on the original's coordinates. The notes and warnings are those of the move alone."""
    if not study.model.eccentricity:
        return {}
    try:
        return _moved(extracted, study, study.model.eccentricity, name)
    except NoLayout as error:
        raise InputError(
            f"model.eccentricity: cannot find the floors, since {error}; move the mass in the script instead"
        ) from None
    except InputError as error:
        raise InputError(f"model.eccentricity: {error}") from None


def _moved(extracted: Extracted, study: Study, share: float, name: str) -> dict[str, Extracted]:
    geometry, recipe = extracted.geometry, extracted.recipe
    if geometry.ndm < 3:
        raise InputError(f"a {geometry.ndm}-D model cannot twist; leave the key out, or use a 3-D model")
    if recipe is None:
        raise InputError(
            "the live model cannot be built again with its mass moved; pass the function that builds it"
        )
    if study.model.vertical is None:
        raise NoLayout("the model has no height")
    up = AXES.index(study.model.vertical)
    floors = decks(extracted, up)
    warnings = _strays(extracted, floors, up)
    shifter = Shifter(geometry, run_on_model(name, _damped(recipe, extracted), read_node_masses), up)

    def at(position: str) -> Extracted:
        moves = [shifter.move(f, AXES.index(position[1]), float(position[0] + "1") * share) for f in floors]
        added = {place: mass for move in moves for place, mass in move.added.items()}
        move = Move(added, tuple(carrier for move in moves for carrier in move.carriers))
        edited = with_move(recipe, move, shifter.masses, up)
        if extracted.conditions.modal_damping and move.carriers:
            edited = with_same_modal_damping(name, recipe, edited)
        new = extract_again(f"{name}, with its mass at {position}", _damped(edited, extracted))
        _verify(extracted, new, move, shifter.masses, up)
        return replace(
            extracted,
            mass=new.mass,
            damping=new.damping,
            load=new.load,
            periods=new.periods,
            recipe=edited,
            notes=(_note(floors, shifter, position[1], share),),
            warnings=(*warnings, *_idle(extracted, new, position[1])),
        )

    names = positions(study, study.records.direction)
    with ThreadPoolExecutor(2) as pool:  # each waits for a child process
        return dict(zip(names, pool.map(at, names), strict=True))


def _damped(recipe: Recipe, extracted: Extracted) -> Recipe:
    """With the Rayleigh factors that the design gave the original."""
    if extracted.conditions.rayleigh is None:
        return recipe
    return replace(
        recipe, commands=(*recipe.commands, ("rayleigh", (*extracted.conditions.rayleigh, 0.0, 0.0)))
    )


def _strays(extracted: Extracted, floors: Sequence[Deck], up: int) -> tuple[str, ...]:
    geometry = extracted.geometry
    off = sorted(geometry.masses.keys() - {node for floor in floors for node in floor.nodes})
    share = plan_mass(geometry, off, up) / plan_mass(geometry, [*geometry.masses], up)
    if share <= _NOTICEABLE:
        return ()
    heaviest = max(off, key=lambda node: plan_mass(geometry, [node], up))
    fact = f"{share:.0%} of the mass is on no floor, such as that of node {heaviest}"
    if share > _MOST_STRAY:
        raise NoLayout(fact)
    return (f"model.eccentricity: {fact}, and it is not moved.",)


def _note(floors: Sequence[Deck], shifter: Shifter, axis: str, share: float) -> str:
    shifts = listing(float(f"{share * floor.widths[AXES.index(axis)]:.4g}") for floor in floors)
    rigid = sum(map(shifter.is_rigid, floors))
    return (
        f"For accidental torsion, each floor's mass is moved to either side along {axis}, by {share:.1%} of "
        f"its width, which is {shifts} in the model's units. "
        f"Floors that move as rigid bodies: {rigid} of {len(floors)}."
    )


def _idle(old: Extracted, new: Extracted, axis: str) -> tuple[str, ...]:
    if not _alike(new.mass, old.mass, old.mass):
        return ()
    return (
        f"model.eccentricity: moving the mass along {axis} changes nothing, since the model's supports or "
        "ties keep its floors from twisting. So accidental torsion is not covered.",
    )


def _verify(old: Extracted, new: Extracted, move: Move, masses: Mapping[int, NodeMass], up: int) -> None:
    """OpenSees's matrices must differ from the original's by the move, and by nothing else."""
    rows = [old.freedoms[[old.rows[node][dof] for node, dof in move.added]]]
    gains, factors = list(move.added.values()), [masses[node].factor for node, _ in move.added]
    for carrier in move.carriers:
        rows.append(in_plan(old, carrier.master, np.array([carrier.point]), up))
        gains += [carrier.masses[dof] for dof in (*plan_axes(up), 3 + up)]
        factors += 3 * [carrier.factor]
    stacked = sparse.csr_array(sparse.vstack(rows))

    def change(weights: Sequence[float]) -> Matrix:
        return stacked.T @ sparse.csr_array(stacked.multiply(np.array(weights).reshape(-1, 1)))

    expected = {"stiffness": [0.0] * len(gains), "mass": gains}
    if old.conditions.modal_damping:
        _verify_ratios(old, new)
    else:
        expected["damping"] = np.multiply(gains, factors).tolist()
    for what, weights in expected.items():
        before, after = getattr(old, what), getattr(new, what)
        size = before + change(np.abs(weights).tolist())
        if after.shape != before.shape or not _alike(after, before + change(weights), size):
            raise InputError(
                f"with the mass moved, OpenSees does not give the {what} that was intended. Set all masses "
                "and ties before any `eigen`, or move the mass in the script instead"
            )


def _verify_ratios(old: Extracted, new: Extracted) -> None:
    """Close modes may change places, so the first three are compared as a set."""

    def ratios(model: Extracted) -> Floats:
        modes = lowest_modes(model.mass, model.stiffness, 3)
        return np.sort(np.einsum("im,im->m", modes.shapes, model.damping @ modes.shapes) / (2 * modes.omega))

    if not np.allclose(ratios(new), ratios(old), rtol=0.1, atol=1e-3):
        raise InputError(
            "with the mass moved, the script's modalDamping gives other ratios; use Rayleigh damping instead"
        )


def _alike(first: Matrix, second: Matrix, size: Matrix) -> bool:
    """Each term is judged by the diagonal of `size`, so that units do not matter."""
    off, scale = sparse.coo_array(first - second), np.sqrt(np.abs(size.diagonal()))
    return bool((np.abs(off.data) <= _ALIKE * scale[off.row] * scale[off.col]).all())
