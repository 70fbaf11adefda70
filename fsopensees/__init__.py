"""Fail-safe design of fluid viscous dampers for OpenSees models.

The names in `__all__` are the whole public interface; docs/python.md describes them. Every module
inside the package is private, and may change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees.library import preload as _preload

if TYPE_CHECKING:
    from fsopensees.api.engine import Engine
    from fsopensees.api.functions import check, design, inspect, load, sweep, validate
    from fsopensees.api.result import Result
    from fsopensees.motions import Motion, read_records

__all__ = [
    "AnalysisError", "Engine", "FsopenseesError", "InputError", "Motion", "Result",
    "check", "design", "inspect", "load", "read_records", "sweep", "validate",
]  # fmt: skip

_HOMES = {"Engine": "api.engine", "Result": "api.result", "Motion": "motions", "read_records": "motions"}

_preload()


def __getattr__(name: str) -> Any:
    # Every OpenSees child process imports this package, and must not wait for SciPy and the rest.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_HOMES.get(name, 'api.functions')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
