"""Saves the result NEW over a copy of the folder OLD, in a process that is killed at one of its steps.

    python dying_writer.py OLD NEW FOLDER STEP

A step is any call that changes the disk. Where the system can fork, FOLDER/1, FOLDER/2 and so on are each
left by a writer that was killed at that step, until one finishes. Elsewhere only STEP is tried.
"""

import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

import filelock  # noqa: F401 (so that each writer need not import it)

import fsopensees

CHANGES = ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir")


def save_until(step, result, folder):
    steps = count(1)

    def die(event, arguments):
        reading = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if event in CHANGES and not reading and next(steps) == step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    sys.addaudithook(die)
    result.save(folder, report=False)
    os._exit(0)


if __name__ == "__main__":
    old, result, top = Path(sys.argv[1]), fsopensees.load(sys.argv[2]), Path(sys.argv[3])
    for step in count(int(sys.argv[4])):
        folder = shutil.copytree(old, top / str(step))
        if not hasattr(os, "fork") or (writer := os.fork()) == 0:
            save_until(step, result, folder)
        if (status := os.waitpid(writer, 0)[1]) == 0:
            break
        assert os.WIFSIGNALED(status)
