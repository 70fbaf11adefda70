"""Carrying a user's function that builds the model to another process."""

import io
import marshal
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from types import BuiltinFunctionType, CodeType, ModuleType
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees.process.places import is_users

_registry = threading.Lock()  # cloudpickle's list of modules to send whole is global


@dataclass(frozen=True)
class PackedBuilder:
    """A pickled function, and the surroundings in which it was meant to run."""

    payload: bytes
    folder: str
    path: tuple[str, ...]  # the user's own part of sys.path

    @staticmethod
    def of(builder: bytes) -> "PackedBuilder":
        envelope: PackedBuilder = pickle.loads(builder)
        return envelope

    def function(self) -> Callable[[], object]:
        function: Callable[[], object] = pickle.loads(self.payload)
        return function


def pickled(function: Callable[[], object]) -> bytes:
    """The value for `Source.builder`."""
    if not callable(function):
        raise InputError(
            f"{function!r} cannot build the model. Give the function itself, without calling it."
        )
    own = [module for name, module in list(sys.modules.items()) if _is_own(name, module)]
    try:
        payload = _dumps(function, whole=own)
    except Exception as error:
        name = getattr(function, "__name__", repr(function))
        raise InputError(
            f"The function {name} cannot be sent to another process: {error}. Let it open its files itself "
            "and use only plain data from outside, or give the path of a script that builds the model."
        ) from error
    folders = (os.path.realpath(entry) for entry in sys.path if isinstance(entry, str))
    path = tuple(folder for folder in folders if os.path.isdir(folder) and is_users(folder + os.sep))
    return pickle.dumps(PackedBuilder(payload, os.path.realpath(os.getcwd()), path))


def _is_own(name: str, module: object) -> bool:
    names = vars(module) if isinstance(module, ModuleType) else {}
    file = names.get("__file__")
    regular = names.get("__name__") == name != "__main__"
    return regular and isinstance(file, str) and file.endswith(".py") and is_users(file)


def _dumps(function: Callable[[], object], whole: list[ModuleType]) -> bytes:
    """Send the user's modules as they are now: imported afresh, they would lose values set since."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: object) -> Any:
            if isinstance(value, CodeType):  # cloudpickle would drop the file's name, which errors need
                return marshal.loads, (marshal.dumps(value),)
            if isinstance(value, type | BuiltinFunctionType):
                # Under their own names these would be unimportable, or would escape the child's watch.
                name = value.__name__
                for module in (sys.modules.get("openseespy.opensees"), os, io):
                    if getattr(module, name, None) is value:
                        return getattr, (module, name)
            return super().reducer_override(value)

    file = io.BytesIO()
    with _registry:
        registered = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in whole if module.__name__ not in registered]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            Pickler(file).dump(function)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()
