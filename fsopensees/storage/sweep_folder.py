"""A sweep's folder: a result for each point, and a table and a page that cover them all."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.findings.points import Point
from fsopensees.findings.schema import Findings
from fsopensees.report.sweep import rows
from fsopensees.storage import deliverables
from fsopensees.storage import folder as results
from fsopensees.storage.replacement import digest, replace_files
from fsopensees.storage.spreadsheet import csv_bytes
from fsopensees.study.varying import Variants, shown

TABLE, PAGE, _HASHES = "sweep.csv", "sweep.html", "sweep.json"
_MARK = "written by fsopensees sweep"


@dataclass(frozen=True)
class SweepFolder:
    """A folder that this run has claimed."""

    claimed: results.ResultFolder
    report: bool  # each point has one

    @classmethod
    @contextmanager
    def at(cls, path: Path, variants: Variants, report: bool) -> Iterator["SweepFolder"]:
        """A user's file that is in the way is refused now, unless it lies in a point that may be finished."""
        with results.claimed(path) as claimed:
            folder = cls(claimed, report)
            folder._check_free()
            for name in map(variants.folder, variants.requests):
                if not folder._stamp(name)[0]:
                    folder._check_point(name)
            yield folder

    def finished(self, name: str, stamp: str) -> Findings | None:
        """The point's result, if it was made from these very inputs and has all its files."""
        own, found = self._stamp(name)
        if found and own == stamp and (results.REPORT in found.outputs or not self.report):
            return (
                found if all((self.claimed.path / name / file).is_file() for file in found.outputs) else None
            )
        return None

    def begin(self, name: str) -> None:
        """Before a point is designed. An earlier table would no longer be true of the folder."""
        self._check_point(name)
        self._check_free()
        replace_files(self.claimed.path, {}, [TABLE, PAGE, _HASHES])

    def save(self, name: str, findings: Findings) -> Findings:
        with results.claimed(self.claimed.path / name) as folder:
            return deliverables.save(folder, findings, report=self.report)

    def finish(self, points: Sequence[Point]) -> None:
        from fsopensees.report.sweep_page import sweep_page  # matplotlib is slow to import

        cells = [{key: _cell(value) for key, value in row.items()} for row in rows(points)]
        files = {TABLE: csv_bytes(cells), PAGE: sweep_page(points).encode()}
        hashes = json.dumps({_MARK: {name: digest(content) for name, content in files.items()}}, indent=1)
        self._check_free()
        replace_files(self.claimed.path, files | {_HASHES: hashes.encode()}, [])

    def _stamp(self, name: str) -> tuple[str | None, Findings | None]:
        try:
            found = results.load(self.claimed.path / name)
        except InputError:
            return None, None
        return found.search.stamp if found.search else None, found

    def _check_point(self, name: str) -> None:
        with results.claimed(self.claimed.path / name) as folder:
            folder.check_free([file for file in results.OUTPUTS if self.report or file != results.REPORT])

    def _check_free(self) -> None:
        path, hashes = self.claimed.path, {}
        with suppress(OSError, ValueError, LookupError, TypeError):
            hashes = dict(json.loads((path / _HASHES).read_bytes())[_MARK])
        ours = {name: hashes.get(name) in self.claimed.digests(name) for name in (TABLE, PAGE)}
        for name, is_ours in (ours | {_HASHES: bool(hashes)}).items():
            if os.path.lexists(path / name) and not is_ours:
                raise InputError(
                    f"{path / name} was not written by fsopensees, or has been edited, and would be "
                    "replaced; move it, or choose another folder"
                )


def _cell(value: object) -> str | float:
    return "" if value is None else value if isinstance(value, int | float) else shown(value)
