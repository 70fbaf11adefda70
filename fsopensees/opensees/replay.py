"""Building a model again from the commands that were kept of its script.

Every history starts this way, so it imports nothing that runs a script.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from fsopensees.errors import InputError
from fsopensees.opensees import library
from fsopensees.opensees.model import Command, Recipe
from fsopensees.opensees.process.exchange import WORKING, Order
from fsopensees.opensees.process.failures import command_text, quoted
from fsopensees.opensees.process.parent import in_child
from fsopensees.opensees.process.running import opensees_said, this_child

T = TypeVar("T")
EIGENVALUES: list[
    float
] = []  # the last that `build` found in this process; OpenSees will not tell them again


def run_on_model(
    name: str, recipe: Recipe, task: Callable[..., T], *args: Any, timeout: float | None = None
) -> T:
    """Build the model in a fresh process, and return `task(recipe, *args)` from there."""
    value, error = in_child(Order(name, _build_and_run, (name, recipe, task, args), timeout))
    if error:
        raise error
    return cast(T, value)


def salvage_on_model(
    name: str, recipe: Recipe, task: Callable[..., T], *args: Any, timeout: float | None = None
) -> T | None:
    """The same for a task that may well crash OpenSees. It gives what the task last kept, if anything."""
    value, _ = in_child(Order(name, _build_and_try, (name, recipe, task, args), timeout))
    return cast(T | None, value)


def _build_and_try(*order: Any) -> object:
    try:
        return _build_and_run(*order)
    except Exception:
        return this_child().scratch.last_outcome()[1]


def _build_and_run(name: str, recipe: Recipe, task: Callable[..., T], args: tuple[object, ...]) -> T:
    build(library.load(), recipe.commands, name)
    this_child().progress.enter(WORKING)  # what OpenSees has said so far is not the task's
    return task(recipe, *args)


def build(ops: Any, commands: Iterable[Command], place: str) -> None:
    """An analysis may fail on the way, as it did for a script that tried again. The last one may not."""
    status = 0
    for name, args in commands:
        try:
            result = getattr(ops, name)(*args)
        except Exception:
            raise InputError(
                f"{place}: OpenSees refused {command_text(name, args)} when the model was built again "
                "without its lateral loads. Take that command out, if it does not shape the "
                f"building.{quoted(opensees_said())}"
            ) from None
        if name == "eigen":
            EIGENVALUES[:] = result if isinstance(result, list) else [result]
        status = result if name == "analyze" else status
    if status != 0:
        raise InputError(
            f"{place}: a static analysis finds no equilibrium under the model's gravity alone. Apply gravity "
            f"in a static analysis of its own, and hold it with loadConst.{quoted(opensees_said())}"
        )
