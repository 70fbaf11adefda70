"""The public face of a design or a check."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fsopensees import workflow
from fsopensees.checks.chosen_case import CaseChoice
from fsopensees.errors import InputError
from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.opensees.live import add_to_live_model, call_export
from fsopensees.opensees.process.running import stop_if_building
from fsopensees.report import verdict
from fsopensees.report.summary import remarks, summary
from fsopensees.storage import deliverables
from fsopensees.storage.folder import as_path, claimed
from fsopensees.study.request import Request
from fsopensees.verification.runner import Runner

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Result:
    """What `design`, `check`, `validate` and `load` return. Values are in the model's units."""

    def __init__(self, findings: Findings, origin: Path | Request | None = None) -> None:
        """Its `origin`, a folder or what it was asked for, tells `history` where its inputs are."""
        self._findings, self._origin = findings, origin

    def __reduce__(self) -> tuple[Any, ...]:
        """A request may hold a function that cannot be pickled."""
        return Result, (self._findings, self._origin if isinstance(self._origin, Path) else None)

    @property
    def passed(self) -> bool:
        """The limits are met, and OpenSees, if it ran, agrees. The commands then exit with 0."""
        return self._findings.passed

    @property
    def feasible(self) -> bool:
        """`max_ratio` is at most 1.001."""
        return self._findings.feasible

    @property
    def total_damping(self) -> float:
        return self._findings.total_damping

    @property
    def price(self) -> float | None:
        """At the study's prices, or None where it has none."""
        return self._findings.price

    @property
    def max_ratio(self) -> float:
        """The largest demand over its limit, in all scenarios and records."""
        return self._findings.max_ratio

    @property
    def coefficients(self) -> dict[str, float]:
        """Each location's coefficient, as `check` takes a design."""
        return {damper.name: damper.c for damper in self._findings.dampers}

    @property
    def validation(self) -> dict[str, Any] | None:
        """What OpenSees found, as in result.json, or None where it did not run."""
        done = self._findings.validation
        return done.model_dump(mode="json") if done else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._findings.warnings

    @property
    def dampers(self) -> "DataFrame":
        """The schedule."""
        return self.table("dampers")

    def table(self, name: str) -> "DataFrame":
        """One of the tables that docs/report.md lists, such as "drifts" or "scenarios"."""
        from fsopensees.report.tables import table

        return table(self._findings, str(name))

    def plot(self, name: str = "drifts") -> "Figure":
        """One of the report's figures, which docs/report.md lists."""
        from fsopensees.report.figures import figure

        return figure(self._findings, str(name))

    def history(
        self,
        record: str | None = None,
        lost: str | Sequence[str] | None = None,
        at: float | None = None,
        *,
        remaining: float | None = None,
        factor: float | None = None,
        level: str | None = None,
        engine: bool = False,
    ) -> "DataFrame":
        """One case in time, from OpenSees or from the `engine`. By default it is the one that governs.

        Its index is the time. `attrs` names the case and its source, and holds any warnings.
        """
        from pandas import DataFrame, Index

        stop_if_building()
        names = () if lost is None else [lost] if isinstance(lost, str | int) else lost
        if isinstance(names, Mapping):
            raise InputError("lost: give a list of names, and the share that they keep as remaining")
        choice = CaseChoice(record and str(record), level, tuple(map(str, names)), remaining, factor, at)
        origin = self._origin or Path(self._findings.saved_in or "")
        found = workflow.history(self._findings, origin, choice, None if engine else Runner(1))
        table = DataFrame(found.columns, Index(found.times, name="time"))
        table.attrs = {"case": found.case, "source": found.source, "warnings": found.warnings}
        return table

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write result.json, the tables, dampers.py, dampers.tcl and report.html."""
        with claimed(as_path(folder)) as place:
            deliverables.save(place, self._findings, report=report)

    def add_dampers(
        self, remaining: Mapping[str, float] | None = None, tangent: bool = False
    ) -> dict[str, int]:
        """Add the dampers to the live OpenSeesPy model, by running dampers.py. Returns their element tags.

        The design holds only with its inherent damping, so call `add_damping` too. With `tangent`, plain
        Newton converges on nonlinear dampers; call `eigen` before, not after.
        """
        dampers = [damper for damper in self._findings.dampers if damper.c]
        ends = {
            node: point for damper in dampers for node, point in zip(damper.nodes, damper.ends, strict=True)
        }
        return add_to_live_model(deliverables.exports(self._findings)["dampers.py"], ends, remaining, tangent)

    def add_damping(self) -> None:
        """Give the live model the inherent damping that the design assumed, unless that is its own."""
        call_export(deliverables.exports(self._findings)["dampers.py"], "add_damping")

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return self._findings.model_dump(mode="json")

    def __str__(self) -> str:
        return f"{summary(self._findings)}\n\n{remarks(self._findings.notes, self.warnings)}".strip()

    def __repr__(self) -> str:
        total = quantities(self._findings).damping(self.total_damping)
        return f"<Result: {verdict.headline(self._findings)} Total {total}.>"

    def _repr_html_(self) -> str:
        from fsopensees.report.page import notebook

        return notebook(self._findings)
