"""Reading a Tcl command's words, and finding its row in the table."""

from collections.abc import Sequence

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.commands import QUERY
from fsopensees.opensees.scripts.tcl.forms import analysis, loads, sections
from fsopensees.opensees.scripts.tcl.forms.state import TclState
from fsopensees.opensees.scripts.tcl.forms.table import ROWS, SYNONYMS
from fsopensees.opensees.scripts.tcl.words import is_flag, value, values


def translate(name: str, given: Sequence[str], tcl: TclState) -> tuple[list[Command], str]:
    """The commands, and the braced body that must be evaluated after them."""
    words = list(given)
    if words:
        words[0] = SYNONYMS.get(name, {}).get(words[0], words[0])
    body = words.pop() if _has_body(name, words) else ""
    row = ROWS.get((name, words[0] if words else "")) or ROWS.get((name, ""))
    args = values(words, tcl.split) if row is None or row.spreads_lists else list(map(value, words))
    commands = row.rewrite(args, tcl) if row else [(name, tuple(args))]
    if name in ("element", "uniaxialMaterial", "section", "geomTransf", "timeSeries"):
        for _, passed in commands:  # options in one word, which OpenSeesPy passes over as Tcl does
            tcl.skipped(name, [arg for arg in passed if is_flag(arg) and " " in str(arg)])
    harmless = name in analysis.HARMLESS or (QUERY.match(name) and name != "analyze")
    if commands and not harmless:
        tcl.built.modes = []
    return commands, body


def close_body(name: str, tcl: TclState) -> None:
    if name == "section":
        tcl.built.fibres = None


def _has_body(name: str, words: list[str]) -> bool:
    if name == "section":
        has_room = len(words) > 2 and words[0] in sections.FIBRE_SECTIONS
    else:
        has_room = name == "pattern" and len(words) > {"Plain": 3}.get(words[0] if words else "", 2)
    if not has_room or words[-2] in (*loads.SERIES_FLAGS, "-int", "-integrator"):
        return False
    return isinstance(value(words[-1]), str) and not words[-1].startswith("-")
