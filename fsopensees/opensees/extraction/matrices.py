"""Have OpenSees assemble a matrix without constraints, and take its terms."""

from array import array
from itertools import compress
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees.extraction.raw import Entries

# A dense matrix costs 56 bytes a term on its way out of OpenSees: 2.4 GB at this size.
MAX_DENSE = 6_500
MAX_SPARSE = 50_000


def has_sparse(ops: Any) -> bool:
    major, minor = ops.version().split(".")[:2]
    return (int(major), int(minor)) >= (3, 8)


def check_size(size: int, sparse: bool, dense_for: str = "") -> None:
    """`dense_for` names a feature of the model that only a dense matrix can serve."""
    limit = MAX_SPARSE if sparse and not dense_for else MAX_DENSE
    if size <= limit:
        return
    if dense_for:
        cure = f"{dense_for} needs a dense matrix, and without it the limit is {MAX_SPARSE:,}"
    elif size <= MAX_SPARSE:
        cure = f"openseespy 3.8, on Python 3.12 or later, raises the limit to {MAX_SPARSE:,}"
    else:
        cure = "use a coarser mesh, or leave out members that carry only gravity"
    raise InputError(
        f"the model has {size:,} degrees of freedom, fixed ones included, and the limit is {limit:,}; {cure}"
    )


def prepare(ops: Any, *system: object, tie_penalty: float = 0.0) -> None:
    """An analysis with one equation for every degree of freedom, whose matrix is zero for now."""
    ops.wipeAnalysis()  # the handler of an existing analysis cannot be changed
    ops.constraints("Penalty", 0.0, tie_penalty)
    ops.numberer("Plain")
    ops.system(*system)
    ops.algorithm("Linear")
    ops.integrator("GimmeMCK", 0.0, 0.0, 0.0)
    ops.analysis("Transient")
    ops.initialize()


def prepare_probes(ops: Any) -> None:
    """An analysis for reading forces alone, which allocates no matrix to speak of."""
    prepare(ops, "Diagonal")


def read_matrix(
    ops: Any, sparse: bool, m: float = 0.0, c: float = 0.0, k: float = 0.0, ties: float = 0.0
) -> Entries:
    """m M + c C + k K + ties GᵀG, where G u = 0 are the multi-point constraints."""
    if sparse:
        receiver = _Receiver()
        prepare(ops, "PythonSparse", {"solver": receiver, "scheme": "COO"}, tie_penalty=ties)
        ops.integrator("GimmeMCK", m, c, k)
        ops.analyze(1, 0.0)  # a step of no length, which is the only way to have the solver called
        if receiver.entries is None:
            raise InputError(
                "OpenSees cannot take a step from the state that the model is in; check that its last "
                "analysis converged"
            )
        return receiver.entries
    prepare(ops, "FullGeneral", tie_penalty=ties)
    ops.integrator("GimmeMCK", m, c, k)
    return nonzero(ops.printA("-ret"), ops.systemSize())


def nonzero(terms: list[float], size: int) -> Entries:
    """The nonzero terms of a matrix that is listed column by column."""
    rows, columns, values = array("i"), array("i"), array("d")
    numbers = list(range(size))
    for number in numbers:
        column = terms[number * size : (number + 1) * size]
        found = list(compress(numbers, column))
        rows.extend(found)
        columns.extend([number] * len(found))
        values.extend(map(column.__getitem__, found))
    return Entries(rows, columns, values)


class _Receiver:
    """Poses as a linear solver, to be handed the matrix."""

    entries: Entries | None = None

    def solve(self, *, row: memoryview, col: memoryview, values: memoryview, **_: object) -> int:
        self.entries = Entries(array("i", bytes(row)), array("i", bytes(col)), array("d", bytes(values)))
        return 0
