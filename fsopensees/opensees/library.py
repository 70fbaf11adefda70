"""Finding and loading the OpenSees library."""

import contextlib
import ctypes
import importlib
import importlib.util
import os
import sys
import threading
from typing import Any, NamedTuple

from fsopensees.errors import FsopenseesError
from fsopensees.versions import version

WINDOWS_PYTHON = (3, 12)  # the Windows wheels install on any later Python, but are linked to this one
MACOS = (13,)
GLIBC_OF_3_7, GLIBC_OF_3_8 = (2, 27), (2, 29)  # on Linux, only Python 3.11 gets OpenSeesPy 3.7
NEEDED = ("printX", "getPatterns")  # commands that the old binary lacks which pip gives to some Macs
_BINARIES = {"linux": "openseespylinux", "darwin": "openseespymac", "win32": "openseespywin"}
_CONTAINER = "in a Linux container, as `docker run -it --platform linux/amd64 python:3.12 bash` starts"

LIVE_MODEL = threading.RLock()
"""Held while the live model is read or changed, since OpenSees has one model for all threads."""


class Platform(NamedTuple):
    system: str  # as in `sys.platform`
    processor: str  # that this Python was built for
    python: tuple[int, int]
    release: tuple[int, ...] = ()  # of macOS, or on Linux of glibc; empty for another C library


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
        ops = importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError, OSError) as error:
        cause: BaseException = error
        while cause.__context__ is not None:  # openseespy hides the reason behind errors of its own
            cause = cause.__context__
        raise FsopenseesError(
            f"OpenSeesPy cannot be loaded by {sys.executable}: {str(cause).rstrip('.')}. "
            + cure(this_platform())
        ) from error
    if lacking := [name for name in NEEDED if not hasattr(ops, name)]:
        raise FsopenseesError(
            f"The OpenSeesPy of {sys.executable} is too old: it lacks {' and '.join(lacking)}. "
            + cure(this_platform())
        )
    return ops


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


def this_platform() -> Platform:
    import platform
    import sysconfig

    release = platform.mac_ver()[0] if sys.platform == "darwin" else platform.libc_ver()[1]
    # On Windows, `machine` names the computer's processor even where Python is emulated.
    processor = (
        sysconfig.get_platform().removeprefix("win-") if sys.platform == "win32" else platform.machine()
    )
    numbers = tuple(int(part) for part in release.split(".") if part.isdigit())
    return Platform(sys.platform, processor.lower(), sys.version_info[:2], numbers)


def cure(here: Platform) -> str:
    """Why OpenSeesPy does not work on a platform, and a way out."""
    x86, python, release = here.processor in ("x86_64", "amd64"), _dotted(here.python), _dotted(here.release)
    if here.system not in _BINARIES:
        return f"OpenSeesPy is built only for Linux, macOS and Windows. Run fsopensees {_CONTAINER}."
    if here.system == "win32" and not (x86 and here.python == WINDOWS_PYTHON):
        needed = _dotted(WINDOWS_PYTHON)
        return (
            f"On Windows, OpenSeesPy works only in Python {needed} for x86-64, and this is Python {python} "
            f"for {here.processor}. Install Python {needed} for x86-64, make an environment with "
            f"`py -{needed} -m venv .venv`, and install fsopensees there."
        )
    if here.system == "darwin" and x86:
        return (
            "On a Mac, OpenSeesPy needs Apple silicon, and this Python is built for Intel. If the Mac has "
            f"Apple silicon, install a Python for arm64. If not, run fsopensees {_CONTAINER}."
        )
    if here.system == "darwin" and () < here.release < MACOS:
        return (
            f"OpenSeesPy needs macOS {_dotted(MACOS)} or later, and this is {release}. Upgrade macOS and "
            f"install fsopensees in a new environment, or run it {_CONTAINER}."
        )
    if here.system == "linux" and not x86:
        return (
            f"On Linux, OpenSeesPy holds code for x86-64 alone, and this processor is {here.processor}. Use "
            f"an x86-64 computer, or emulate one {_CONTAINER}."
        )
    glibc = GLIBC_OF_3_7 if here.python == (3, 11) else GLIBC_OF_3_8
    if here.system == "linux" and here.release < glibc:
        older = f"Install fsopensees in Python 3.11, whose OpenSeesPy needs only {_dotted(GLIBC_OF_3_7)}."
        newer = f"Use a Linux that has it, or run fsopensees {_CONTAINER}."
        return (
            f"In Python {python}, OpenSeesPy needs glibc {_dotted(glibc)} or later, and this Linux has "
            f"{release or 'another C library'}. {older if here.release >= GLIBC_OF_3_7 else newer}"
        )
    return 'Install it again with `python -m pip install --force-reinstall "openseespy>=3.7.1.2,<3.9"`.'


def _dotted(numbers: tuple[int, ...]) -> str:
    return ".".join(map(str, numbers))
