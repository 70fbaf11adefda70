"""The code of a Jupyter notebook, as plain Python."""

import json
import re
import shlex
from collections.abc import Iterator
from pathlib import Path

from fsopensees.errors import InputError

_MAGIC = re.compile(r"(\s*)(?:%(\w+)|!|\?|[\w.]+\?\??$)\s*(.*)")
_RUN_THEIR_CODE = ("time", "timeit", "capture", "prun")


def cells(path: Path) -> Iterator[tuple[str, str]]:
    """Each code cell's place, which stands for its file's name in messages, and its code."""
    try:
        notebook = json.loads(path.read_bytes())
        found = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language", "python")
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path}: this is not a notebook of format 4 ({error!r}). Save it again from Jupyter."
        ) from None
    if not str(language).lower().startswith("python"):
        raise InputError(f"{path}: the notebook's language is {language}. Give a Python or Tcl script.")
    for number, (kind, text) in enumerate(found, start=1):
        if kind == "code":
            yield f"{path}, cell {number}", _python(text)


def _python(cell: str) -> str:
    """With every line in its place."""
    if magic := re.match(r"\s*%%(\w+)(.*)\n?", cell):
        body = cell[magic.end() :]
        if magic[1] in ("writefile", "file"):
            *flags, name = shlex.split(magic[2])
            return f"with open({name!r}, {'a' if flags else 'w'!r}, encoding='utf-8') as _: _.write({body!r})"
        return "\n" * magic[0].count("\n") + _python(body) if magic[1] in _RUN_THEIR_CODE else ""
    lines = cell.split("\n")
    for _ in lines:  # a line that starts with % is a magic only where it is not Python
        try:
            compile("\n".join(lines), "", "exec", dont_inherit=True)
        except SyntaxError as error:
            at = min(error.lineno or 1, len(lines)) - 1
            if magic := _MAGIC.match(lines[at]):
                lines[at] = magic[1] + _statement(magic[2], magic[3])
                continue
        break
    return "\n".join(lines)


def _statement(magic: str | None, rest: str) -> str:
    """Shell commands, such as those that install packages, are not run."""
    if magic in _RUN_THEIR_CODE:
        return re.sub(r"^(-\w\s*\d*\s+)+", "", rest) or "pass"
    if magic == "cd":
        return f"__import__('os').chdir({rest.strip().strip(chr(34) + chr(39))!r})"
    if magic == "run":
        name = next((word for word in shlex.split(rest) if not word.startswith("-")), "")
        return f"__fsopensees_run__({name if Path(name).suffix else name + '.py'!r})"
    return "pass"
