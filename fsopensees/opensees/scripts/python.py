"""Running a Python script, or a pickled function, as Python itself would."""

import builtins
import functools
import os
import random
import sys
from collections.abc import Callable
from pathlib import Path
from types import BuiltinFunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts import plotting, python_files
from fsopensees.opensees.scripts.builders import Envelope
from fsopensees.opensees.scripts.failures import CURE, NO_INPUT
from fsopensees.opensees.scripts.patches import Patches
from fsopensees.opensees.scripts.places import first_of_users, is_users, name_of, user_is_calling
from fsopensees.opensees.scripts.running import this
from fsopensees.opensees.scripts.watcher import Watcher


def real_commands(module: ModuleType) -> SimpleNamespace:
    found = {name: value for name, value in vars(module).items() if isinstance(value, BuiltinFunctionType)}
    return SimpleNamespace(**found)


def run(source: Source, watcher: Watcher, patches: Patches) -> NoReturn:
    _intercept(watcher, patches)
    _isolate(watcher, patches)
    random.seed(1)  # every build must draw the same model
    _to_the_end(lambda: _build(source, watcher, patches), source, watcher)


def _to_the_end(build: Callable[[], None], source: Source, watcher: Watcher) -> NoReturn:
    try:
        build()
    except BaseException as error:
        watcher.fail(_explain(error, source, watcher))
    watcher.end()


def _intercept(watcher: Watcher, patches: Patches) -> None:
    """Replace the commands under each name by which a script may import them."""
    compiled = watcher.ops.node.__self__
    modules = [
        compiled,
        sys.modules["openseespy.opensees"],
        sys.modules.get(compiled.__name__.partition(".")[0]),
    ]
    parent = os.getpid()

    def command(name: str, real: Callable[..., Any]) -> Callable[..., Any]:
        def watched(*args: Any) -> Any:
            return watcher.call(name, *args) if patches.active and os.getpid() == parent else real(*args)

        watched.__qualname__ = name
        return functools.update_wrapper(functools.partial(watched), real)

    for name, real in vars(watcher.ops).items():
        watched = command(name, real)
        for module in modules:
            if getattr(module, name, None) is real:
                patches.set(module, name, watched)
    sys.modules.setdefault("opensees", compiled)  # the name of a library that its user has compiled


def _isolate(watcher: Watcher, patches: Patches) -> None:
    def ask(*_: object) -> NoReturn:
        watcher.fail(f"{watcher.place()}: {NO_INPUT}")

    def program_started() -> None:
        if user_is_calling(through=("subprocess", "os", "multiprocessing")):
            watcher.program_started()

    patches.set(builtins, "input", ask)
    patches.set(sys, "dont_write_bytecode", True)
    for name in ("stdout", "stderr"):
        patches.set(sys, name, getattr(sys, name))  # to be put back, should the script replace them
    python_files.redirect(watcher.overlay, patches)
    python_files.guard(watcher.overlay, patches, program_started)
    plotting.silence(patches, watcher.note)


def _build(source: Source, watcher: Watcher, patches: Patches) -> None:
    script, function = source.script, source.function
    if script is None:
        assert source.builder is not None
        envelope = Envelope.of(source.builder)
        patches.set(sys, "path", [*envelope.path, *sys.path])
        envelope.function()()
        return

    name = "__main__" if function is None else script.stem if script.stem not in sys.modules else "__model__"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(script)
    patches.set(sys, "argv", [str(script)])
    patches.set(sys, "path", [str(script.parent), *sys.path])

    def call_function() -> None:
        if function is not None:
            _call(module, function, watcher)

    def stop(why: str) -> NoReturn:
        """The script has loaded as far as it ever will, and its function may still be due."""
        if watcher.loading:
            _to_the_end(call_function, source, watcher)
        watcher.stop(why)

    this.stop = stop
    code = script.read_bytes()
    try:
        exec(compile(code, str(script), "exec", dont_inherit=True), vars(module))
    except SystemExit as error:
        if error.code not in (None, 0) or not _exits_at_its_end(error, code, script):
            raise
    call_function()


def _call(module: ModuleType, function: str, watcher: Watcher) -> None:
    build = getattr(module, function, None)
    if not callable(build):
        own = [
            key for key, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
        ]
        watcher.fail(
            f'{module.__file__}: there is no function "{function}"; the script defines '
            f"{', '.join(own) or 'none'}. Correct `function` in the study, or leave it out."
        )
    watcher.loaded()
    build()


def _exits_at_its_end(error: SystemExit, code: bytes, script: Path) -> bool:
    """Whether the exit is the last statement, as in sys.exit(main()). Any other may leave half a model."""
    import ast

    last = ast.parse(code).body[-1]
    while isinstance(last, ast.If) and not last.orelse and "__name__" in ast.unparse(last.test):
        last = last.body[-1]
    own = [(file, line) for file, line in _stack(error) if is_users(file)]
    return isinstance(last, ast.Expr | ast.Raise) and own == [(str(script), last.lineno)]


def _explain(error: BaseException, source: Source, watcher: Watcher) -> str:
    place = first_of_users(_stack(error)) or name_of(source)
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}: {type(error).__name__}: {error.msg}. {CURE}"
    if isinstance(error, SystemExit):
        return (
            f"{place}: the script exits, with {error.code!r}, before its end. Remove the exit, or its cause."
        )
    if isinstance(error, ModuleNotFoundError):
        return f"{place}: {error}. Install it for {sys.executable}, or put it beside the script."
    if type(error).__name__ == "OpenSeesError" and watcher.last_failure:
        return f"{place}: {watcher.last_failure}"
    return f"{place}: {type(error).__name__}: {str(error).rstrip('.')}. {CURE}"


def _stack(error: BaseException) -> list[tuple[str, int]]:
    """Innermost first."""
    stack, entry = [], error.__traceback__
    while entry is not None:
        stack.append((entry.tb_frame.f_code.co_filename, entry.tb_lineno))
        entry = entry.tb_next
    return stack[::-1]
