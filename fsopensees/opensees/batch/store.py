"""Finished cases on disk. SQLite keeps the file whole through a kill or a full disk."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fsopensees.errors import AnalysisError
from fsopensees.opensees.history import BasicTraces, LoadCase, Outcome, Traces


class Store:
    """The outcomes of one job, in a file that may hold those of others."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self._path, self._fingerprint = path, fingerprint
        with self._explained():
            path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, isolation_level=None, timeout=30)
            try:
                # The job is part of the key, so that two designs cannot mix their outcomes.
                columns = "job TEXT, name TEXT, outcome TEXT, PRIMARY KEY (job, name)"
                self._database.execute(f"CREATE TABLE IF NOT EXISTS cases ({columns})")
            except sqlite3.Error:
                self.close()
                raise

    def get(self, case: LoadCase) -> Outcome | None:
        with self._explained():
            query = "SELECT outcome FROM cases WHERE job = ? AND name = ?"
            row = self._database.execute(query, (self._fingerprint, _name(case))).fetchone()
        return _outcome(row[0]) if row else None

    def put(self, case: LoadCase, outcome: Outcome) -> None:
        # JSON and not pickle: a results folder gets passed around, and reading it must run no code.
        row = self._fingerprint, _name(case), json.dumps(asdict(outcome), default=np.ndarray.tolist)
        with self._explained():
            self._database.execute("INSERT OR REPLACE INTO cases VALUES (?, ?, ?)", row)

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            raise AnalysisError(
                f"{self._path}: finished cases cannot be stored ({error}). Free some disk space, or check "
                "that the folder can be written to. The same command then goes on from where it stopped."
            ) from error
        except sqlite3.DatabaseError as error:
            raise AnalysisError(f"{self._path} is damaged ({error}). Delete it to start afresh.") from error


def _name(case: LoadCase) -> str:
    remaining = sorted((name, float(factor)) for name, factor in dict(case.remaining).items())
    return json.dumps([int(case.ground), remaining, float(case.scale), bool(case.traces), bool(case.basic)])


def _outcome(text: str) -> Outcome | None:
    """None for a damaged row, whose case is then run again."""
    try:
        fields = _with_arrays(json.loads(text))
        fields["extremes"] = fields["extremes"].reshape(-1, 2)  # JSON gives an empty table no columns
        if fields["traces"]:
            fields["traces"] = Traces(**_with_arrays(fields["traces"]))
        if fields["basic"]:
            fields["basic"] = BasicTraces(**_with_arrays(fields["basic"]))
        return Outcome(**fields)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def _with_arrays(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(x, dtype=float) if isinstance(x, list) else x for name, x in fields.items()}
