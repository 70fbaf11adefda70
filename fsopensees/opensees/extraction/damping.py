"""The damping matrix: the script's own, or Rayleigh damping in its place."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fsopensees.arrays import Floats, Matrix
from fsopensees.dynamics.modes import Modes
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import EquationLabels
from fsopensees.opensees.extraction.raw import Entries, Raw
from fsopensees.opensees.model import AskedDamping
from fsopensees.study.schema import Rayleigh

_IMPLAUSIBLE = 0.15
_NOT_AS_ASKED = (
    "So the model lacks the damping that the script asks for. Correct the script, or give `damping` under "
    "[model]."
)


@dataclass(frozen=True, eq=False)
class Damping:
    matrix: Matrix  # before constraints
    rayleigh: tuple[float, float] | None
    sentence: str
    warnings: tuple[str, ...] = ()


def misplaced_rayleigh(raw: Raw) -> tuple[float, float] | None:
    """The factors of a `rayleigh` that reached nothing. Other damping that had no effect is refused."""
    asked = raw.recipe.damping if raw.recipe else AskedDamping()
    why = asked.refused or ("" if raw.damping.modal else asked.modal)
    if why or (asked.other and not (raw.damping.own or asked.rayleigh)):
        raise InputError(f"{why or asked.other}. {_NOT_AS_ASKED}")
    return None if raw.damping.own else asked.rayleigh


def base_damping(raw: Raw, equations: EquationLabels) -> Matrix:
    """All of the script's damping if that is kept, or else its dashpots alone."""
    if raw.damping.base is None:
        return sparse.csr_array((len(equations), len(equations)))
    base = equations.matrix(raw.damping.base, "damping")
    if probe := raw.damping.rigid:
        # No dashpot resists a rigid motion, so what C gives beyond Rayleigh's forces is its modal part.
        modal = base @ np.asarray(probe.velocities) - probe.rayleigh
        if not np.linalg.norm(modal - probe.modal) < 0.01 * np.linalg.norm(probe.modal):
            raise InputError(
                "the model's modal damping is missing from OpenSees's damping matrix, as that of "
                "modalDampingQ always is; use modalDamping in the script instead"
            )
    return base


def choose_damping(
    raw: Raw,
    asked: Rayleigh | None,
    equations: EquationLabels,
    base: Matrix,
    mass: Matrix,
    stiffness: Matrix,
    modes: Modes,
    lacking: Matrix | None = None,
) -> Damping:
    """The matrices and the mode shapes are over the rows before constraints. C may be `lacking` terms."""
    stated, base = base, base if lacking is None else base + lacking
    misplaced = misplaced_rayleigh(raw) if asked is None else None
    if raw.damping.own and asked is None:
        return _kept(base, modes, raw.damping.modal)

    def part(entries: Entries | None, otherwise: Matrix) -> Matrix:
        return otherwise if entries is None else equations.matrix(entries, "damping") - stated

    if misplaced and raw.recipe:
        a, b = misplaced
        rayleigh = a * part(raw.damping.with_a, mass) + b * part(raw.damping.with_b, stiffness)
        return _honoured(raw.recipe.damping.other, misplaced, base, rayleigh, modes)

    ratio, numbers = (asked or Rayleigh()).ratio, _mode_numbers(asked or Rayleigh(), len(modes.omega))
    first, second = modes.omega[numbers[0] - 1], modes.omega[numbers[-1] - 1]
    a, b = float(2 * ratio * first * second / (first + second)), float(2 * ratio / (first + second))
    rayleigh = a * part(raw.damping.with_a, mass) + b * part(raw.damping.with_b, stiffness)

    if asked is None:
        reason = "since the model has none of its own"
    else:
        reason = "in place of the model's own" if raw.damping.own else "as the study asks"
    dashpots = "; the model's dashpots are kept" if base.nnz else ""
    sentence = f"Rayleigh damping of {_shares([ratio])} on {_named(numbers)}, {reason}{dashpots}."
    reached = _ratios(rayleigh, modes)[[number - 1 for number in numbers]]
    warnings: tuple[str, ...] = ()
    if np.abs(reached - ratio).max() > 0.1 * ratio:
        sentence += f" In this model it comes to {_shares(reached.tolist())}."
        warnings = (
            f"The Rayleigh damping comes to {_shares(reached.tolist())} on {_named(numbers)}, not "
            f"{_shares([ratio])}: OpenSees leaves it off zeroLength, twoNodeLink and truss elements unless "
            "they have -doRayleigh.",
        )
    return Damping(base + rayleigh, (a, b), sentence, warnings)


def _honoured(
    why: str, factors: tuple[float, float], base: Matrix, rayleigh: Matrix, modes: Modes
) -> Damping:
    if not _ratios(rayleigh, modes).any():
        raise InputError(
            f"{why}, since OpenSees leaves it off zeroLength, twoNodeLink and truss elements unless they "
            f"have -doRayleigh. {_NOT_AS_ASKED}"
        )
    kept = _kept(base + rayleigh, modes, modal=False)
    warning = (
        f"{why}, since it comes before the nodes and elements that it should damp. The design applies its "
        "factors to the finished model. Move it there, for your own analyses to have that damping too."
    )
    sentence = kept.sentence.replace("The model's own", "The script's")  # the model does not have it
    return Damping(kept.matrix, factors, sentence, (warning, *kept.warnings))


def _kept(matrix: Matrix, modes: Modes, modal: bool) -> Damping:
    ratios = _ratios(matrix, modes)
    if ratios.min() < -1e-9:
        raise InputError(
            f"the model's own damping is negative in mode {ratios.argmin() + 1}, so its motion would grow "
            "without end; correct its Rayleigh factors, or give `damping` in the study"
        )
    numbers = [1, 2][: len(ratios)]
    sentence = (
        f"The model's own {'modal' if modal else 'Rayleigh'} damping, which with any dashpots comes to "
        f"{_shares(ratios[:2].tolist())} on {_named(numbers)}."
    )
    warnings: tuple[str, ...] = ()
    if ratios[0] > _IMPLAUSIBLE:
        warnings = (
            f"The model's own damping is {_shares([ratios[0]])} of critical in mode 1, far more than a bare "
            "building has, so the drifts may be much too small. Unless dashpots explain it, check the "
            "script's factors and any `eigen` that they come from, or give `damping` under [model].",
        )
    return Damping(matrix, None, sentence, warnings)


def _mode_numbers(asked: Rayleigh, count: int) -> list[int]:
    if count == 1 and max(asked.modes) <= 2:
        return [1]
    if max(asked.modes) > count:
        raise InputError(
            f"the study's damping names mode {max(asked.modes)}, but the model has only {count} with mass; "
            "choose lower modes"
        )
    return sorted(set(asked.modes))


def _ratios(matrix: Matrix, modes: Modes) -> Floats:
    return np.einsum("im,im->m", modes.shapes, matrix @ modes.shapes) / (2 * modes.omega)


def _shares(ratios: list[float]) -> str:
    return " and ".join(f"{round(100 * ratio, 6) + 0.0:.3g}%" for ratio in ratios)


def _named(numbers: list[int]) -> str:
    return f"mode{'s' * (len(numbers) > 1)} {' and '.join(map(str, numbers))}"
