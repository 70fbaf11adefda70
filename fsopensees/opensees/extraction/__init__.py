"""Mass, damping, stiffness and ground load of an OpenSees model. docs/extraction.md gives the method.

`reading` and what it imports run beside the model and need the standard library alone. `equations_of_motion`
and what it imports run in the caller's process.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fsopensees.opensees.extraction.conditions import Conditions

if TYPE_CHECKING:
    from fsopensees.opensees.extraction.equations_of_motion import extract
    from fsopensees.opensees.extraction.extracted import Extracted

__all__ = ["Conditions", "Extracted", "extract"]

_HOMES = {"extract": "equations_of_motion", "Extracted": "extracted"}


def __getattr__(name: str) -> Any:
    # Every child process imports this package, and SciPy would double its start-up time.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
