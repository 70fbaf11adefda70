"""Ending the child when its parent has gone, however that came about."""

import ctypes
import os
import signal
import sys
import threading


def hold() -> None:
    """Exit once standard input, whose other end only the parent holds, is closed."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def watch() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform != "win32":
        import fcntl
        import resource

        # OpenSees holds the GIL for a whole analysis, and the thread would wait for it. A signal whose
        # handler is C's own _exit does not.
        libc = ctypes.CDLL(None)
        libc.signal(signal.SIGIO, ctypes.cast(libc["_exit"], ctypes.c_void_p))
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, fcntl.fcntl(pipe, fcntl.F_GETFL) | os.O_ASYNC)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
