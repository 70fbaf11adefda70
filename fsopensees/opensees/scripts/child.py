"""The child's life: build the model, run the task, leave the outcome."""

import faulthandler
import os
import pickle
import sys
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import AnalysisError, FsopenseesError, InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Loaded
from fsopensees.opensees.scripts import lifeline
from fsopensees.opensees.scripts.exchange import BUILDING, WORKING, Reporter, Request, Scratch
from fsopensees.opensees.scripts.running import this


def main(folder: str) -> NoReturn:
    import runpy

    lifeline.hold()
    scratch = this.scratch = Scratch(Path(folder))
    request: Request = pickle.loads(scratch.request.read_bytes())
    stack = scratch.stack.open("wb")
    faulthandler.enable(stack)
    reporter = Reporter(scratch)
    library.load()
    reporter.enter(BUILDING)
    faulthandler.dump_traceback_later(request.source.timeout, file=stack, exit=True)
    sys.dont_write_bytecode = True
    outcome: object
    try:
        source = request.source
        names = runpy.run_path(str(source.script), run_name="model" if source.function else "__main__")
        if source.function:
            names[source.function]()
    except Exception as error:
        outcome = InputError(f"{source.script}: {error!r}")
    else:
        faulthandler.cancel_dump_traceback_later()
        reporter.enter(WORKING)
        try:
            task, args = pickle.loads(request.work)
            outcome = (task(Loaded((), (), ()), *args),)
        except FsopenseesError as error:
            outcome = error
        except Exception as error:
            import traceback

            outcome = AnalysisError("".join(traceback.format_exception(error)))
    scratch.outcome.write_bytes(pickle.dumps(outcome))
    os._exit(0)
