"""Compiling with Numba, once for each installation.

This module imports Numba, which is slow to load. So import a module of kernels only inside the function
that first needs it.
"""

import hashlib
import inspect
import pickle
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core import event

Function = Callable[..., Any]

# Only fused multiplications are allowed: other fast arithmetic would hide a value that is not finite.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_PATIENCE = 120.0  # seconds to wait for another process that is compiling the same kernel
_LOADING = threading.Lock()


def inner(function: Function) -> Any:
    """A function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def kernel(signature: str) -> Callable[[Function], "Kernel"]:
    """A function that Python calls, with these types alone. It releases the interpreter's lock."""
    return lambda function: Kernel(function, signature)


class Kernel:
    """Compiled, or read from the cache, at `load` or else at the first call."""

    def __init__(self, function: Function, signature: str) -> None:
        self._function, self._signature = function, signature
        self._loaded: Function | None = None
        # Numba's cache watches one file, and a kernel takes in code from those beside it.
        sources = {*Path(inspect.getfile(function)).parent.glob("*.py"), Path(__file__)}
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()
        function.__qualname__ += f"_{digest[:12]}"

    def __call__(self, *arguments: Any) -> Any:
        return (self._loaded or self.load())(*arguments)

    def load(self, notice: Callable[[str], None] = lambda text: None) -> Function:
        """`notice` is told beforehand if the kernel has to be compiled."""
        with _LOADING:
            if self._loaded is None:
                self._loaded = self._cached(notice) or self._uncached(notice)
            return self._loaded

    def _cached(self, notice: Callable[[str], None]) -> Function | None:
        try:
            compiled = numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(self._function)
        except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
            return None
        said = _Notice(notice, "Compiling the engine for this computer. Later runs will not need to.")
        with ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # The lock only saves work.
                stack.enter_context(FileLock(Path(compiled.stats.cache_path) / "kernels.lock", _PATIENCE))
            stack.enter_context(event.install_listener("numba:compile", said))
            try:
                compiled.compile(self._signature)
            except (OSError, EOFError, pickle.UnpicklingError):  # a full disk, or a damaged cache
                return None
        compiled.disable_compile()
        return compiled

    def _uncached(self, notice: Callable[[str], None]) -> Function:
        notice(
            "Compiling the engine for this computer. Its cache cannot be used, so each run does this; "
            "to keep the result, set NUMBA_CACHE_DIR to an empty folder that you can write to."
        )
        return numba.njit(self._signature, no_cfunc_wrapper=True, **_OPTIONS)(self._function)


class _Notice(event.Listener):
    """Speaks when Numba first starts to compile, which it does only if the cache has nothing."""

    def __init__(self, notice: Callable[[str], None], text: str) -> None:
        self._notice, self._unsaid = notice, [text]

    def on_start(self, event: event.Event) -> None:
        if self._unsaid:
            self._notice(self._unsaid.pop())

    def on_end(self, event: event.Event) -> None:
        pass
