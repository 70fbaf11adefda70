"""Finding and loading the OpenSees library."""

import contextlib
import ctypes
import importlib
import importlib.util
import os
import sys
from typing import Any

from fsopensees.errors import FsopenseesError
from fsopensees.versions import version

WINDOWS_PYTHON = (3, 12)  # the Windows wheels install on any Python, but are linked to this one
_BINARIES = {"linux": "openseespylinux", "darwin": "openseespymac", "win32": "openseespywin"}


def preload() -> None:
    """Let `import openseespy.opensees` work on a Linux machine without a BLAS of its own.

    The 3.7 wheel ships libblas.so.3, but its liblapack.so.3 does not look for it there. The symbols stay
    local, so that NumPy and SciPy keep their own, much faster, BLAS.
    """
    if sys.platform != "linux" or "openseespylinux" in sys.modules:
        return
    spec = importlib.util.find_spec("openseespylinux")
    if spec is None or spec.origin is None:
        return
    with contextlib.suppress(OSError):  # load() reports it, if OpenSees is ever needed
        ctypes.CDLL(os.path.join(os.path.dirname(spec.origin), "lib", "libblas.so.3"), mode=ctypes.RTLD_LOCAL)


def load() -> Any:
    """The module `openseespy.opensees`."""
    preload()
    try:
        return importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as error:
        cause: BaseException = error
        while cause.__context__ is not None:  # openseespy hides the reason behind errors of its own
            cause = cause.__context__
        raise FsopenseesError(
            f"OpenSeesPy cannot be loaded by {sys.executable}: {str(cause).rstrip('.')}. "
            + cure(sys.platform, sys.version_info[:2])
        ) from error


def identity() -> dict[str, str]:
    """What tells one OpenSees from another, found without loading it.

    The package `openseespy` is only a wrapper, and takes a binary of any later version. Sizes show a binary
    that the user has built and put in its place.
    """
    binary = _BINARIES.get(sys.platform, "openseespy")
    sizes = []
    for spec in filter(None, map(importlib.util.find_spec, ("openseespy", binary))):
        for place in spec.submodule_search_locations or ():
            for folder, _, names in os.walk(place):
                built = (name for name in names if name.endswith((".so", ".pyd")) and "opensees" in name)
                sizes += [os.path.getsize(os.path.join(folder, name)) for name in built]
    return {
        "version of OpenSeesPy": version(binary).replace("not installed", "") or version("openseespy"),
        f"build of {binary}": f"{sum(sizes)} bytes",
    }


def cure(platform: str, python: tuple[int, int]) -> str:
    """What to do about an OpenSeesPy that does not load."""
    if platform == "win32" and python != WINDOWS_PYTHON:
        needed, here = ("{}.{}".format(*each) for each in (WINDOWS_PYTHON, python))
        return (
            f"On Windows, OpenSeesPy loads only in Python {needed}, and this is Python {here}. Install "
            f"Python {needed}, make an environment with `py -{needed} -m venv .venv`, and install "
            "fsopensees there."
        )
    return 'Install it again with `python -m pip install --force-reinstall "openseespy>=3.7.1.2,<3.9"`.'
