"""Where a run tells of its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass

_QUIET = 4.0  # seconds
Progress = Callable[[str], None]


@dataclass(frozen=True)
class Reporter:
    """Each status replaces the last; a notice stays."""

    status: Progress = lambda text: None
    notice: Progress = lambda text: None

    @classmethod
    def printing(cls, write: Progress) -> "Reporter":
        """For a log, which takes a status every few seconds."""
        last = time.monotonic() - _QUIET / 2

        def status(text: str) -> None:
            nonlocal last
            if time.monotonic() - last > _QUIET:
                last = time.monotonic()
                write(text)

        return cls(status, write)
