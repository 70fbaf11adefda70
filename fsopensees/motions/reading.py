"""What goes into a format's reader and what comes out."""

from dataclasses import dataclass

from fsopensees.arrays import Floats
from fsopensees.errors import InputError


class NotARecord(InputError):
    """The file is certainly something else, so a folder may hold it beside its records."""


class NoNumbers(NotARecord):
    """The file is prose."""


class UnreadFormat(InputError):
    """The file may hold ground motion, in a format that is known and is not read."""


def not_acceleration(quantity: str, line: int) -> NotARecord:
    return NotARecord(f"line {line}: it holds {quantity}, not acceleration; give the acceleration history")


@dataclass(frozen=True)
class Options:
    """What the user says about a file."""

    dt: float | None = None
    units: str | None = None
    column: int | None = None
    scale: float = 1.0


@dataclass(frozen=True)
class Reading:
    """What a file says about itself. `values` and `peak` are in `units`; None is "not stated"."""

    format: str
    values: Floats
    dt: float | None
    units: str | None
    vertical: bool | None = None
    peak: float | None = None
    channels: int = 1
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
