"""Tags for what a history adds to a model."""

from collections.abc import Iterable
from itertools import count
from typing import Any

from fsopensees.errors import AnalysisError

FIRST = 1_900_000_001  # far from a user's tags and from the export's


def unused(taken: Iterable[int]) -> int:
    known = set(taken)
    return next(tag for tag in count(FIRST) if tag not in known)


def define(ops: Any, command: str, kind: str, *values: object) -> int:
    """Materials and time series cannot be listed, but OpenSees refuses a tag that is in use."""
    for _ in range(100):
        tag = next(_tags)
        try:
            getattr(ops, command)(kind, tag, *values)
        except ops.OpenSeesError:
            continue
        return tag
    raise AnalysisError(f"OpenSees refused {command} {kind}; keep the model's tags below {FIRST}")


_tags = count(FIRST)
