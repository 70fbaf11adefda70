"""A record takes its step and its factor from the tables beside it, and the user is told what was applied."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.motions.folders.records_csv import ListedRecord
from fsopensees.motions.folders.side_facts import SideFacts, TableValue
from fsopensees.motions.reading import Options
from fsopensees.wording import listing

_FACTOR_IN_NAME = re.compile(r"(?i)(?<![a-z])(sf|scale|factor)[ _=-]?\d")
_IF_UNSCALED = "if the records are not scaled already, give the factors in a records.csv, as scale"
_LIST_STEPS = "give each file's step in a records.csv, with the columns file and dt"


@dataclass
class Applier:
    """For one folder. It gathers the records of which the same is said, so that it is said once."""

    facts: SideFacts
    _notes: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    _warnings: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def options(self, name: str, entry: ListedRecord | None, options: Options) -> Options:
        """`options` are the user's, with those of the record's line in records.csv, which comes first."""
        own_step = self.facts.readings[name].dt or (entry and entry.options.dt)
        if own_step:
            self._compare_steps(name, own_step, "its steps differ from those of {}, which were kept")
        dt = options.dt if own_step else self._step(name, options.dt)
        return replace(options, dt=dt, scale=options.scale * self._factor(name, entry, options))

    def notes(self, names: Mapping[str, str]) -> list[str]:
        """`names` gives each record's name by its file's."""
        offered = []
        for table, rows in self.facts.pairs.items():
            pairs = [
                [names[file] for file in row] for row in rows if len(row) == 2 and set(row) <= set(names)
            ]
            if pairs := [pair for pair in pairs if pair[0] != pair[1]]:
                offered.append(
                    f"{self._path(table)}: to shake a model in two directions with its pairs, put "
                    f"under [records]: pairs = {json.dumps(pairs, ensure_ascii=False)}"
                )
        return self._sentences(self._notes) + offered

    def warnings(self) -> list[str]:
        return self._sentences(self._warnings) + [
            f"{self._path(table)}: it may hold scale factors, which were not applied; {_IF_UNSCALED}"
            for table in dict.fromkeys(self.facts.unmatched_factors)
        ]

    def _step(self, name: str, given: float | None) -> float | None:
        listed = self.facts.steps.get(name, [])
        if not listed:
            return self._against_unmatched(name, given)
        if not any(step.binding for step in listed):
            if given:
                self._compare_steps(name, given, f"its steps differ from the dt given to {{}}; {_LIST_STEPS}")
            return given
        step = self._agreed(name, [step for step in listed if step.binding], "steps")
        if given and not math.isclose(given, step.value, rel_tol=1e-3):
            raise InputError(
                f"{self._path(step.table)}: it gives other time steps than dt = {given:g}; "
                f"drop dt to use them, or {_LIST_STEPS}"
            )
        if not given:
            self._say(
                self._warnings,
                step.table,
                "its numbers were taken for the time steps of {}; check them",
                name,
            )
        return given or step.value

    def _against_unmatched(self, name: str, given: float | None) -> float | None:
        for step in self.facts.unmatched_steps:
            if given and not math.isclose(given, step.value, rel_tol=1e-3):
                said = f"it seems to list other time steps than dt = {given:g}, and does not say whose"
                if step.binding:
                    raise InputError(f"{self._path(step.table)}: {said}; {_LIST_STEPS}")
                self._say(self._warnings, step.table, f"{said}; check {{}}", name)
        return given

    def _compare_steps(self, name: str, dt: float, said: str) -> None:
        for step in self.facts.steps.get(name, []):
            if not math.isclose(dt, step.value, rel_tol=1e-3):
                self._say(self._warnings, step.table, said, name)

    def _factor(self, name: str, entry: ListedRecord | None, options: Options) -> float:
        searches, listed = self.facts.folder.searches, self.facts.factors.get(name, [])
        if entry and entry.scaled:
            for factor in listed:
                if not math.isclose(factor.value, entry.options.scale, rel_tol=1e-3):
                    said = "its factors were not applied to {}, for which records.csv gives others"
                    self._say(self._notes, factor.table, said, name)
            return 1.0
        binding = [factor for factor in listed if factor.binding and factor.table in searches]
        binding = binding or [factor for factor in listed if factor.binding and not entry]
        for factor in listed:
            if factor.value != 1 and not any(factor.value == other.value for other in binding):
                said = f"it may hold scale factors, which were not applied to {{}}; {_IF_UNSCALED}"
                self._say(self._warnings, factor.table, said, name)
        if not binding:
            self._lacks_factor(name)
            return 1.0
        factor = self._agreed(name, binding, "scale factors")
        if factor.value != 1:
            self._say_applied(name, factor, options.scale)
        return factor.value

    def _say_applied(self, name: str, factor: TableValue, scale: float) -> None:
        if factor.table in self.facts.folder.searches:
            self._say(self._notes, factor.table, "its scale factors were applied to {}", name)
        else:
            said = "its numbers were applied as scale factors to {}; if they are not to be, move it away"
            self._say(self._warnings, factor.table, said, name)
        if scale != 1:
            said = f"both its factors and the scale of {scale:g} multiply {{}}; check that you mean both"
            self._say(self._warnings, factor.table, said, name)

    def _lacks_factor(self, name: str) -> None:
        """A record that no table scales may have been missed by one that scales its neighbours."""
        for rows in self.facts.folder.searches.values():
            if isinstance(rows, InputError):
                raise InputError(str(rows))
        for table in sorted(
            self.facts.scaling - {factor.table for factor in self.facts.factors.get(name, [])}
        ):
            self._say(self._warnings, table, "it gives no factor for {}, so none was applied", name)
        if _FACTOR_IN_NAME.search(name):
            self._say(
                self._warnings, "", f"the factors in the names of {{}} were not applied; {_IF_UNSCALED}", name
            )

    def _agreed(self, name: str, listed: list[TableValue], what: str) -> TableValue:
        first = listed[0]
        for other in listed:
            if not math.isclose(first.value, other.value, rel_tol=1e-3):
                raise InputError(
                    f"{self._path(name)}: it has two {what}, {first.value:g} in {first.table} and "
                    f"{other.value:g} in {other.table}; give the right one in a records.csv"
                )
        return first

    def _path(self, name: str) -> Path:
        return self.facts.folder.path / name

    def _say(self, remarks: dict[tuple[str, str], list[str]], table: str, said: str, name: str) -> None:
        remarks.setdefault((table, said), []).append(name)

    def _sentences(self, remarks: dict[tuple[str, str], list[str]]) -> list[str]:
        return [
            f"{self._path(table)}: {said.format(listing(names, 4))}"
            for (table, said), names in remarks.items()
        ]
