"""Linear programmes, solved by HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import AnalysisError

_DUAL, _PRIMAL = 1, 4  # HiGHS's numbers for its simplex methods


@dataclass(frozen=True)
class Vertex:
    x: Floats
    prices: Floats  # what a unit more of each row's bound would save


class Solver:
    """One HiGHS instance for many small problems: making it costs as much as solving one."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "presolve": "off"}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def minimise(self, cost: Floats, rows: Floats, bounds: Floats, lower: Floats, upper: Floats) -> Vertex:
        """Minimise cost · x with rows x <= bounds and lower <= x <= upper. A feasible x must exist."""
        m, n = rows.shape
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(m)).astype(np.int32)
        for method in (_DUAL, _PRIMAL):  # the first can fail on rows that are all but equal
            self._highs.setOptionValue("simplex_strategy", method)
            self._highs.passModel(
                n, m, len(row), 2, 1, 0.0, cost, lower, upper, np.full(m, -np.inf), bounds,
                starts, column.astype(np.int32), rows[row, column], np.zeros(n, np.int32),
            )  # fmt: skip
            if (solution := self._solution()).value_valid:
                break
        else:
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise AnalysisError(
                f"HiGHS could not solve a step of the search (its status is {status}). The fault lies in "
                "fsopensees or in highspy; please report it, with your study"
            )
        return Vertex(np.clip(solution.col_value, lower, upper), -np.array(solution.row_dual))

    def _solution(self) -> highspy.HighsSolution:
        # The first solve in a thread fixes HiGHS's number of threads, and a later one that asks for another
        # number fails. So ours neither inherits the user's number nor leaves its own behind.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        return self._highs.getSolution()
