"""What the parts that the first release did not store must agree on with the rest of a result."""

import math
from collections.abc import Iterator
from typing import Any

from fsopensees.results.findings import Findings

_ADDED = {"levels", "scaling", "members", "review", "price", "bill", "rivals"}


def in_added_parts(findings: Findings) -> Iterator[str]:
    f, levels = findings, findings.levels or ()
    counts = {"scenario": len(f.scenarios), "record": len(f.records), "response": len(f.responses)}
    counts |= dict.fromkeys(("damper", "binding", "over"), len(f.dampers)) | {"level": len(levels) or 1}
    lengths = dict.fromkeys(("limits", "worst", "bare"), len(f.responses))
    lengths |= dict.fromkeys(("c", "classes"), len(f.dampers)) | {"point": len(f.dampers[0].ends[0])}
    for place, key, value in _values(f.model_dump(mode="json", include={*_ADDED, "records"}), "", ""):
        if isinstance(value, list) and len(value) != lengths.get(key, len(value)):
            yield f"{place} has {len(value)} entries, and not {lengths[key]}"
        elif isinstance(value, int) and key in counts and value not in range(counts[key]):
            yield f"{place} is {value}, but there are {counts[key]} of those"
        elif isinstance(value, float) and value < 0 and key not in ("point", "ends"):
            yield f"{place} is {value}"
    if len(levels) != len(f.study.get("levels", ())):
        yield f"levels has {len(levels)} entries, and study.levels has {len(f.study.get('levels', ()))}"
    elif levels and not math.isclose(top := max(level.max_ratio for level in levels), f.max_ratio):
        yield f"max_ratio is {f.max_ratio}, but levels gives {top}"
    if (f.members is None) != (f.review is None):
        yield "it has only one of members and review"
    for table in f.review.demands if f.review else ():
        if any(len(row) != len(table.columns) for row in table.rows.values()):
            yield "review.demands has a row that does not fit its columns"
    for scaling in filter(None, (f.scaling, *(level.scaling for level in levels))):
        if {len(scaling.periods)} != set(map(len, (scaling.target, scaling.mean, *scaling.spectra.values()))):
            yield "scaling has a spectrum that does not fit its periods"


def _values(data: Any, place: str, key: str) -> Iterator[tuple[str, str, Any]]:
    """Each value with its place, and the key that it or its list stands under."""
    yield place.lstrip("."), key, data
    if isinstance(data, dict):
        named = key in (
            "rows",
            "spectra",
            "factors",
        )  # by the user's records, whose names are no keys of ours
        for name, part in data.items():
            yield from _values(part, f"{place}.{name}", "" if named else name)
    elif isinstance(data, list):
        for k, part in enumerate(data):
            yield from _values(part, f"{place}.{k}", key)
