"""The child's life: take the order, call its function, leave the outcome."""

import gc
import pickle
from pathlib import Path
from typing import NoReturn

from fsopensees.errors import AnalysisError, FsopenseesError
from fsopensees.opensees.process import lifeline
from fsopensees.opensees.process.exchange import WORKING, Order
from fsopensees.opensees.process.failures import quoted
from fsopensees.opensees.process.running import become_child, opensees_said


def main(folder: str) -> NoReturn:
    lifeline.hold()
    child = become_child(Path(folder))
    order: Order = pickle.loads(child.scratch.order.read_bytes())
    gc.freeze()  # the order has brought in its modules, which stay to the end
    gc.enable()
    child.progress.enter(WORKING)
    child.allow(order.timeout)
    child.leave(_carry_out(order))


def _carry_out(order: Order) -> object:
    try:
        return order.function(*order.arguments)
    except FsopenseesError as error:
        return error
    except BaseException as error:
        import traceback

        what = "OpenSees refused a command" if type(error).__name__ == "OpenSeesError" else repr(error)
        failure = AnalysisError(f"{order.name}: the analysis failed: {what}.{quoted(opensees_said())}")
        failure.add_note("".join(traceback.format_exception(error)))
        return failure
