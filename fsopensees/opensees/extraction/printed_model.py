"""OpenSees's own list of the model's materials, sections, transformations and elements.

`printModel -JSON` is the one source that a live model has too. Its output is not JSON, since many classes
ignore the flag and print free text, so it is searched and not parsed.
"""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

UNIAXIAL, SOLID, SECTION = "uniaxialMaterials", "ndMaterials", "sections"
TRANSFORMATION, ELEMENT = "crdTransformations", "elements"

_GROUP = re.compile(rf'^\t\t"({UNIAXIAL}|{SOLID}|{SECTION}|{TRANSFORMATION}|nodes|{ELEMENT})": \[', re.M)
_START = re.compile(
    r'\{"name": "?(?P<tag>-?\d+)"?, "type": "(?P<kind>[^"]+)"'
    r"|^\s*(?P<free_kind>\w+),? tag: *(?P<free_tag>-?\d+)",
    re.M,
)


@dataclass(frozen=True)
class Item:
    kind: str
    text: str

    def tags(self, *keys: str) -> set[int]:
        """The tags that the item lists under any of the keys."""
        lists = re.findall(rf'"(?:{"|".join(keys)})": *(\[[^\]]*\]|"?-?\d+)', self.text)
        return {int(tag) for listed in lists for tag in re.findall(r"-?\d+", listed)}

    def number(self, key: str) -> float | None:
        found = re.search(rf'\b{key}"?: *"?(-?[\d.]+(?:e[-+]?\d+)?)', self.text, re.I)
        return float(found[1]) if found else None


Listing = dict[tuple[str, int], Item]
"""(group, tag): item. A class that prints nothing recognisable is missing from it."""


def read_listing(ops: Any) -> Listing:
    with tempfile.TemporaryDirectory(prefix="fsopensees-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "model.json")
        path.touch()
        ops.printModel("-JSON", "-file", str(path))
        parts = _GROUP.split(path.read_text(encoding="utf-8", errors="replace"))
    listing = {}
    for group, text in zip(parts[1::2], parts[2::2], strict=True):
        starts = list(_START.finditer(text))
        ends = [start.start() for start in starts[1:]] + [len(text)]
        for start, end in zip(starts, ends, strict=False):
            tag, kind = start["tag"] or start["free_tag"], start["kind"] or start["free_kind"]
            listing[group, int(tag)] = Item(kind, text[start.end() : end])
    return listing
