"""Mass and damping that stand in a script's text, but had not run when its model was taken.

The rest of the script is never run, since it may analyse for hours. So its text is searched instead.
"""

import os
import re
from collections.abc import Collection, Iterator, Mapping

from fsopensees.opensees.model import Unreached
from fsopensees.opensees.scripts.overlay import Overlay

COMMANDS = {"mass": "mass", "rayleigh": "damping", "modalDamping": "damping", "region": "damping"}

_NAMES = r"(mass|rayleigh|modalDamping|region(?=.*-rayleigh))"
_CALL = {
    ".py": re.compile(rf"(?:^|[:;])\s*(?:\w+\.)*{_NAMES}\("),
    ".tcl": re.compile(rf"(?:^|[{{;])\s*(?:eval\s+\"?)?{_NAMES}\s+[-$\[\d.{{]"),
}
_OTHER_FILE = re.compile(r"([\w./-]+\.(?:tcl|py))\b|^\s*(?:import|from)\s+(\w+)")


def find(overlay: Overlay, stop: str, ran: Mapping[str, Collection[str]]) -> tuple[Unreached, ...]:
    """The first such line of each kind. `ran` holds, by kind, the places of the commands that did run."""
    stop_file, _, stop_line = stop.rpartition(", line ")
    read, found = list(overlay.read), dict[str, Unreached]()
    for file, number, kind in _calls(overlay, read):
        place = f"{file}, line {number}"
        # A line that was passed over is an alternative to those of its kind that ran.
        passed = number < int(stop_line) if file == stop_file else file in read[1:]
        if place not in ran.get(kind, ()) and not (passed and ran.get(kind)):
            found.setdefault(kind, Unreached(kind, place))
    return tuple(found.values())


def _calls(overlay: Overlay, read: list[str]) -> Iterator[tuple[str, int, str]]:
    """In the files that were read, and in those beside them that they name."""
    files = list(read)
    for file in files:
        call = _CALL.get(os.path.splitext(file)[1].lower())
        if call is None or not os.path.isfile(real := overlay.find(file)):
            continue
        with open(real, encoding="utf-8", errors="replace") as text:
            lines = [line.partition("#")[0] for line in text]
        for number, line in enumerate(lines, start=1):
            if command := call.search(line):
                yield file, number, COMMANDS[command[1]]
            if re.search(r"\b(source|import|exec)\b", line) and (named := _OTHER_FILE.search(line)):
                other = os.path.normpath(os.path.join(os.path.dirname(file), named[1] or f"{named[2]}.py"))
                files += [other] * (other not in files)
