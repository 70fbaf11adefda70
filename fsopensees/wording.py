"""Turns of phrase that messages share."""

from collections.abc import Iterable


def listing(names: Iterable[str | float], most: int = 12) -> str:
    """Such as "a, b and 3 more": the first `most` names, without repeats, and a count of the rest."""
    words = list(dict.fromkeys(f"{name:g}" if isinstance(name, float) else str(name) for name in names))
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
