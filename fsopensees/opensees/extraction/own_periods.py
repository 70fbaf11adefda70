"""Warn where the script's own `eigen`, or its constraint handler, gives other periods than the model has."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from scipy import sparse

from fsopensees.dynamics.modes import lowest_modes
from fsopensees.errors import AnalysisError, InputError
from fsopensees.opensees.extraction.extracted import Extracted
from fsopensees.opensees.extraction.raw import Mesh
from fsopensees.opensees.extraction.under_handler import read_under
from fsopensees.opensees.model import Arguments, OwnEigen, Recipe, Source
from fsopensees.opensees.replay import run_on_model

MODES = 3
WRONG = 0.01  # of a period
# Scripts often call `eigen` before gravity, which then lengthens the periods a little.
WRONG_IF_OUTDATED = 0.1
_FAILURES = (InputError, AnalysisError, RuntimeError)  # the last is that of a singular matrix


def period_warnings(source: Source, mesh: Mesh, model: Extracted) -> Iterator[str]:
    if (recipe := model.recipe) is None:
        return
    if recipe.eigen:
        yield from _eigen(source, recipe, recipe.eigen, mesh, model)
    if recipe.handler and _is_doubtful(recipe.handler, recipe, mesh):
        yield from _handler(source, recipe, mesh, model)


def _eigen(source: Source, recipe: Recipe, eigen: OwnEigen, mesh: Mesh, model: Extracted) -> Iterator[str]:
    keeps_damping = model.conditions.rayleigh is None
    if eigen.outdated and not keeps_damping:
        return
    difference = _difference(_periods(eigen.values), model, WRONG_IF_OUTDATED if eigen.outdated else WRONG)
    cause = _cause(eigen.handler, mesh)
    if difference and eigen.outdated:
        cause += " The model or its gravity changes after that line, so call `eigen` last."
    elif eigen.outdated and _is_doubtful(eigen.handler, recipe, mesh):
        # The wider allowance may hide a wrong handler, so that is tried on the finished model.
        with suppress(*_FAILURES):
            difference = _difference(_periods_under(eigen.handler, source, recipe, model), model, WRONG)
    if not difference:
        return
    effect = (
        "Damping that the script takes from it is not what was meant, and the design uses that damping. "
        "Correct the script, or give `damping` under [model]."
        if keeps_damping
        else "The design does not depend on it."
    )
    yield f"The script's own `eigen`, at {eigen.place}, gives {difference}.{cause} {effect}"


def _handler(source: Source, recipe: Recipe, mesh: Mesh, model: Extracted) -> Iterator[str]:
    name = recipe.handler[0]
    try:
        periods = _periods_under(recipe.handler, source, recipe, model)
    except _FAILURES:
        yield (
            f"OpenSees finds no periods under the script's {name} constraint handler, so the drifts of the "
            f"script's own analyses may be wrong.{_cause(recipe.handler, mesh)} The design does not use it."
        )
        return
    if difference := _difference(periods, model, WRONG):
        yield (
            f"The script's {name} constraint handler gives {difference}, so the drifts of the script's own "
            f"analyses will be wrong.{_cause(recipe.handler, mesh)} The design and its validation hold every "
            "tie and support exactly."
        )


def _periods_under(handler: Arguments, source: Source, recipe: Recipe, model: Extracted) -> list[float]:
    count = max(1, min(MODES, len(model.periods) // 2))  # `eigen` needs twice as many modes as it finds
    arguments = handler, model.conditions.loose, count
    found = run_on_model(source.name, recipe, read_under, *arguments, timeout=source.timeout)
    if isinstance(found, list):
        return _periods(found)
    size, *terms = found
    mass, stiffness = (sparse.csr_array((t.values, (t.rows, t.columns)), shape=(size, size)) for t in terms)
    if not mass.count_nonzero():
        return [0.0]
    periods = lowest_modes(mass, stiffness, MODES).periods.tolist()
    return periods + [0.0] * (MODES - len(periods))  # a handler may lose a mass, and its mode with it


def _periods(eigenvalues: Sequence[float]) -> list[float]:
    return [2 * math.pi / math.sqrt(value) if value > 0 else math.inf for value in eigenvalues]


def _difference(periods: Sequence[float], model: Extracted, allowed: float) -> str:
    """The first mode whose period is off, in words."""
    for number, (own, true) in enumerate(zip(periods[:MODES], model.periods, strict=False), start=1):
        if not abs(own / true - 1) <= allowed + model.round_off:
            what = f"a period of {own:.4g} s" if 0 < own < math.inf else "no period"
            return f"{what} for mode {number}, where the model has {true:.4g} s"
    return ""


def _is_doubtful(handler: Arguments, recipe: Recipe, mesh: Mesh) -> bool:
    """Whether the handler could be wrong, and so is worth building the model once more."""
    if handler[0] == "Lagrange":  # which is exact
        return False
    if handler[0] == "Penalty" or any(name == "equationConstraint" for name, _ in recipe.commands):
        return True
    return any(_awkward_ties(mesh)) if handler[0] == "Transformation" else bool(mesh.ties)


def _cause(handler: Arguments, mesh: Mesh) -> str:
    if handler[0] == "Penalty":
        return " Its penalties may be too soft for the model, or so stiff that round-off takes over."
    if handler[0] != "Lagrange" and (tie := next(_awkward_ties(mesh), None)):
        return f" {handler[0]} mishandles some ties, and here {tie}."
    if handler[0] == "Plain" and mesh.ties:
        return " Plain ignores rigid diaphragms and rigid links: use Transformation."
    return ""


def _awkward_ties(mesh: Mesh) -> Iterator[str]:
    """What the Transformation handler may get wrong, the likeliest first, each with its cure."""
    masters, slaves = {tie.retained for tie in mesh.ties}, Counter(tie.constrained for tie in mesh.ties)
    for tie in mesh.ties:
        if tie.retained == tie.constrained:
            yield f"node {tie.retained} is tied to itself; remove that tie"
    for tie in mesh.ties:
        if slaves[tie.constrained] > 1 or len(set(tie.dofs)) < len(tie.dofs):
            yield f"node {tie.constrained} is tied twice; tie it once, or use Penalty"
    for node in sorted(masters & slaves.keys()):
        yield f"node {node} is in a chain of ties; tie each node straight to one master, or use Penalty"
    for tie in mesh.ties:
        for node in (tie.constrained, tie.retained):
            if not set(tie.dofs).isdisjoint(mesh.fixed.get(node, ())):
                yield f"node {node} is both fixed and tied; replace the tie by `fix`, or use Penalty"
