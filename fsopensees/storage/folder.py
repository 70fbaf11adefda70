"""A result's folder: what is in it, which files there are ours to replace, and loading it again."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings
from fsopensees.storage.files import explained, locked
from fsopensees.storage.replacement import INCOMING, digest, finish, replace_files
from fsopensees.storage.result_json import json_bytes, read_findings
from fsopensees.storage.review_tables import REVIEW_FILES

RESULT, SCHEDULE, PYTHON, TCL, REPORT = (
    "result.json",
    "dampers.csv",
    "dampers.py",
    "dampers.tcl",
    "report.html",
)
OUTPUTS = (SCHEDULE, PYTHON, TCL, REPORT)
_OURS = (*OUTPUTS, *REVIEW_FILES)
_IN_EVERY_REPORT = b"<h1>Viscous dampers: "


def as_path(place: object) -> Path:
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"give the path of a result's folder, not {type(place).__name__}")
    return Path(place)


def folder_of(place: Path) -> Path:
    """Of a result that is named by its folder or by its result.json."""
    return place if place.is_dir() else place.parent


def load(place: Path) -> Findings:
    """From a folder or its result.json. It needs no lock, so the folder may be busy or read-only."""
    path = place / RESULT if place.is_dir() else place
    waiting = path.parent / INCOMING / path.name
    if waiting.parent.is_dir() and path.name == RESULT:
        with suppress(InputError), claimed(path.parent):
            pass  # claiming completes a save that was interrupted
    for source in (waiting, path) * 2:  # a writer may move it from one to the other meanwhile
        if source.exists():
            try:
                return read_findings(source)
            except InputError:
                if source.exists():
                    raise
    raise InputError(f"{path} does not exist; name a folder that `design` or `check` wrote")


@contextmanager
def claimed(path: Path) -> Iterator["ResultFolder"]:
    """The folder, whole, and closed to every other run until the block ends."""
    with locked(path):
        finish(path)
        yield ResultFolder(path)


@dataclass(frozen=True)
class ResultFolder:
    """A folder that this run has `claimed`."""

    path: Path

    def users_files(self) -> list[str]:
        """Files with a result's names that were not written by us, or were edited since."""
        try:
            hashes = read_findings(self.path / RESULT).outputs
            names: tuple[str, ...] = _OURS
        except InputError:
            hashes, names = {}, (*_OURS, RESULT)
        return [n for n in names if os.path.lexists(self.path / n) and hashes.get(n) not in self.digests(n)]

    def check_free(self, names: Collection[str]) -> None:
        """Refuse where writing `names` would replace a user's file, or leave a report of another result."""
        for name in self.users_files():
            if name in (*names, RESULT):
                raise InputError(
                    f"{self.path / name} was not written by fsopensees, or has been edited, and would be "
                    "replaced; move it, or choose another folder"
                )
            if name == REPORT and _IN_EVERY_REPORT in self._content(name):
                raise InputError(
                    f"{self.path / name} has been edited, or is the report of another result, and would show "
                    "its verdict beside a new one; move it out of the folder"
                )

    def save(self, findings: Findings, files: Mapping[str, bytes]) -> Findings:
        """Write `files` and result.json in place of all that we wrote before."""
        self.check_free(files)
        hashes = {name: digest(content) for name, content in files.items()}
        findings = findings.model_copy(update={"saved_in": os.path.abspath(self.path), "outputs": hashes})
        kept = (*files, *self.users_files())
        replace_files(self.path, {**files, RESULT: json_bytes(findings)}, [n for n in _OURS if n not in kept])
        return findings

    def digests(self, name: str) -> set[str]:
        """Git and file transfers change line ends, which is no edit."""
        content = self._content(name)
        plain = content.replace(b"\r\n", b"\n")
        return {digest(form) for form in (content, plain, plain.replace(b"\n", b"\r\n"))}

    def _content(self, name: str) -> bytes:
        with explained(self.path):
            return (self.path / name).read_bytes() if (self.path / name).is_file() else b""
