"""One case in time. It is made on request, and is no part of result.json."""

from dataclasses import dataclass

from fsopensees.arrays import Floats
from fsopensees.findings.review import Source

KINDS = ("drift", "force", "velocity", "stroke")


@dataclass(frozen=True)
class CaseHistory:
    case: str  # in words
    source: Source
    times: Floats  # from the start of the whole record
    columns: dict[str, Floats]  # by one of the KINDS, a space and a name
    warnings: tuple[str, ...] = ()
