"""Putting into words why a script or a child ended early."""

import re
import signal

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees.process.exchange import STARTING, WORKING, Order, Scratch
from fsopensees.opensees.process.places import first_of_users

CURE = "Correct the script so that it runs on its own."
NO_INPUT = "the script waits for typed input. Put the answer into the script."


def command_text(name: str, args: tuple[object, ...]) -> str:
    return f"{name}({', '.join(map(str, args[:14]))}{', ...' if len(args) > 14 else ''})"


def quoted(said: str) -> str:
    return "\nOpenSees said:\n  " + said.replace("\n", "\n  ") if said else ""


def death(order: Order, scratch: Scratch, code: int) -> FsopenseesError:
    """The error for a child that ended without an outcome."""
    progress = scratch.last_progress()
    script, said = order.name, scratch.said(progress.log_start)
    if progress.phase == STARTING:
        return FsopenseesError(
            f"The process for OpenSees did not start ({_ending(code)}). Check the installation.\n{said}"
        )
    stack = scratch.stack.read_text(encoding="utf-8", errors="replace")
    timed_out = re.match(r"Timeout \((\d+):(\d+):([\d.]+)\)", stack)
    seconds = sum(float(timed_out[3 - k]) * 60**k for k in range(3)) if timed_out else 0.0
    if progress.phase == WORKING:
        what = f"took over {seconds:g} s" if timed_out else f"crashed ({_ending(code)})"
        return AnalysisError(f"{script}: OpenSees {what} while analysing the model.{quoted(said)}")

    place = (progress.place if progress.command else _innermost(stack)) or (
        f"after {progress.place}" if progress.place else script
    )
    during = f" in {progress.command}" if progress.command else ""
    if timed_out:
        return InputError(
            f"{place}: the script was still running{during} after {seconds:g} s. If it needs longer, "
            f"raise `timeout` under [model].{quoted(said)}"
        )
    who = "OpenSees" if progress.command else "the script"
    return InputError(
        f"{place}: {who} crashed or ended the process ({_ending(code)}){during}. {CURE}{quoted(said)}"
    )


def _innermost(stack: str) -> str:
    """The user's line in a dump of faulthandler, which escapes all but ASCII."""
    found = re.findall(r'File "(.*)", line (\d+)', stack)
    escape = re.compile(r"\\x([89a-f][0-9a-f])|\\u([0-9a-f]{4})")
    return first_of_users(
        (escape.sub(lambda code: chr(int(code[1] or code[2], 16)), file), int(line)) for file, line in found
    )


def _ending(code: int) -> str:
    return f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
