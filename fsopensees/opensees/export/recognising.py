"""Whether a file is still an export of the same dampers, as this release or an earlier one wrote it."""

import hashlib
import re

# The lines that differ from design to design, in Python and in Tcl.
_TABLE = {
    "dampers": r"""(^    (['"].*['"]: \(.*\),|dict set dampers .*)\n)+""",
    "mark": r"^(MARK = |    variable mark ).*\n",
    "rayleigh": r"^(RAYLEIGH = |    variable rayleigh ).*\n",
}
# Digests of all the other lines. Add today's whenever the code of an export changes.
_RELEASED = {
    "6539053b81161aad0b93411a186dcb5b",  # dampers.py of release 8e8d17d, which had no Rayleigh factors
    "203bb899ab9401c5168638838d0d01e9",  # its dampers.tcl
    "6c687071c8fd77de43a4ff26bd594ff5",  # dampers.py of release 19ffd8f
    "4814d6028b3e131e3d7f3fef19b48610",  # its dampers.tcl
}


def adds_the_same(text: str, export: str) -> bool:
    """Whether `text` differs from today's `export` only in comments, or by being an earlier release's."""
    (table, digest), (todays_table, todays_digest) = _parts(text), _parts(export)
    return digest in {todays_digest, *_RELEASED} and table.items() <= todays_table.items()


def _parts(export: str) -> tuple[dict[str, str], str]:
    """Comments are left out. In Tcl, one that ends in a backslash swallows the next line, so it counts."""
    lines = (line.rstrip() for line in export.splitlines())
    code = "".join(f"{x}\n" for x in lines if x and (not x.lstrip().startswith("#") or x.endswith("\\")))
    table = {}
    for name, pattern in _TABLE.items():
        if found := re.search(pattern, code, re.MULTILINE):
            table[name] = found[0]
            code = f"{code[: found.start()]}# {name}\n{code[found.end() :]}"
    return table, hashlib.sha256(code.encode("utf-8", "replace")).hexdigest()[:32]
