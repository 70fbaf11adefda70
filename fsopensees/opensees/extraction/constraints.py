"""The motions that obey every constraint: u = Z q, where q is a subset of the degrees of freedom.

OpenSees shows its multi-point constraints G u = 0 only as GᵀG. A null space taken from that product loses
half the digits, and in millimetres whole modes, so G itself is recovered and then eliminated.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fsopensees.arrays import Ints, Matrix
from fsopensees.errors import InputError
from fsopensees.opensees.extraction.equations import EquationLabels
from fsopensees.opensees.extraction.raw import Raw

Terms = dict[int, float]
"""row: its coefficient."""

# A lever arm this small, as a share of the model's extent, is round-off in the coordinates.
_NEGLIGIBLE = 1e-10
_ROUND_OFF = 1e-12


def allowed_motions(raw: Raw, equations: EquationLabels) -> tuple[Matrix, Ints]:
    """Z, and the row that each of its columns stands for."""
    rules: list[Terms] = []
    if raw.constraints is not None:
        product = equations.matrix(raw.constraints, "constraint")
        rules = list(_rules_of_ties(raw, product))
        rules += _remaining_rules(product, _stacked(rules, len(equations)), equations)
    solved = _eliminate(rules, equations)
    kept = np.array([row for row in range(len(equations)) if row not in solved], dtype=int)
    scaled = _stacked([solved.get(row, {row: 1.0}) for row in range(len(equations))], len(equations)).tocoo()
    scaled.data *= equations.unit[scaled.row] / equations.unit[scaled.col]
    return sparse.csr_array(scaled.tocsc()[:, kept]), kept


def _rules_of_ties(raw: Raw, product: Matrix) -> Iterator[Terms]:
    """A constraint reads u_c - T u_r = 0, so the block of GᵀG between its two nodes is -T."""
    pairs = {(tie.retained, tie.constrained) for tie in raw.mesh.ties}
    for tie in raw.mesh.ties:
        if (tie.constrained, tie.retained) in pairs:
            continue  # the block holds the sum of two constraints, as it does for a repeated dof
        retained = raw.rows[tie.retained]
        for dof in tie.dofs:
            if tie.dofs.count(dof) == 1 and dof < len(raw.rows[tie.constrained]):
                row = raw.rows[tie.constrained][dof]
                span = slice(product.indptr[row], product.indptr[row + 1])
                terms = zip(product.indices[span].tolist(), product.data[span].tolist(), strict=True)
                yield {row: 1.0} | {column: value for column, value in terms if column in retained}


def _remaining_rules(product: Matrix, known: Matrix, equations: EquationLabels) -> Iterator[Terms]:
    """Rules for what the known ones leave of GᵀG: mutual or repeated ties, and equation constraints."""
    rest = product - known.T @ known
    rest = sparse.csr_array(rest.multiply(abs(rest) > _ROUND_OFF * (abs(known).T @ abs(known))))
    rest.eliminate_zeros()
    parts = connected_components(rest, directed=False)[1]
    for part in np.unique(parts[np.diff(rest.indptr) > 0]):
        rows = np.flatnonzero(parts == part)
        unit = equations.unit[rows]
        block = rest[rows][:, rows].toarray() * np.outer(unit, unit)
        scale = np.sqrt(np.abs(block).max(axis=1))
        values, vectors = np.linalg.eigh(block / np.outer(scale, scale))
        if values[0] < -1e-6 * abs(values[-1]):
            raise InputError(
                f"the constraints on {equations.place(rows[0])} overlap and cannot be told apart; "
                "tie each pair of nodes with one command"
            )
        for vector in vectors[:, values > _ROUND_OFF * values[-1]].T:
            yield dict(zip(rows.tolist(), (vector * scale / unit).tolist(), strict=True))


def _eliminate(rules: list[Terms], equations: EquationLabels) -> dict[int, Terms]:
    """Each dependent row in terms of independent ones, with motions measured in `equations.unit`."""
    unit = equations.unit.tolist()
    solved: dict[int, Terms] = {row: {} for row in np.flatnonzero(equations.fixed).tolist()}
    users: defaultdict[int, set[int]] = defaultdict(set)
    for rule in rules:
        largest = max(abs(value) * unit[row] for row, value in rule.items())
        terms = _substituted({row: value * unit[row] / largest for row, value in rule.items()}, solved)
        if not terms:
            continue  # it follows from the rules before it
        # The constrained node's own row comes first, which keeps the masters as the coordinates.
        enough = 0.1 * max(map(abs, terms.values()))
        pivot = next(row for row, value in terms.items() if abs(value) >= enough)
        solved[pivot] = {row: -value / terms[pivot] for row, value in terms.items() if row != pivot}
        for user in (pivot, *users.pop(pivot, ())):
            solved[user] = _substituted(solved[user], solved)
            for row in solved[user]:
                users[row].add(user)
    return solved


def _substituted(terms: Terms, solved: dict[int, Terms]) -> Terms:
    total: defaultdict[int, float] = defaultdict(float)
    for row, value in terms.items():
        for other, factor in solved.get(row, {row: 1.0}).items():
            total[other] += value * factor
    return {row: value for row, value in total.items() if abs(value) > _NEGLIGIBLE}


def _stacked(rules: list[Terms], size: int) -> Matrix:
    starts = np.cumsum([0, *map(len, rules)])
    columns = np.array([row for rule in rules for row in rule], dtype=int)
    values = np.array([value for rule in rules for value in rule.values()], dtype=float)
    return sparse.csr_array((values, columns, starts), shape=(len(rules), size))
