"""Running a Python script, a notebook or a pickled function, as Python itself would."""

import builtins
import functools
import os
import random
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from types import BuiltinFunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

from fsopensees.errors import InputError
from fsopensees.opensees.model import Source
from fsopensees.opensees.process.failures import CURE, NO_INPUT
from fsopensees.opensees.process.places import first_of_users, is_users, user_is_calling
from fsopensees.opensees.process.running import this_child
from fsopensees.opensees.scripts import caught, notebook, plotting, python_files
from fsopensees.opensees.scripts.builders import PackedBuilder
from fsopensees.opensees.scripts.watcher import Watcher

_NO_MODEL_OBJECT = (
    "the script uses the class Model of xara, which OpenSeesPy lacks. Write `import opensees.openseespy as "
    "ops`, and call ops.model, ops.node and the rest with plain arguments, or give the model as a Tcl script."
)


def real_commands(module: ModuleType) -> SimpleNamespace:
    found = {name: value for name, value in vars(module).items() if isinstance(value, BuiltinFunctionType)}
    return SimpleNamespace(**found)


def run(source: Source, watcher: Watcher) -> NoReturn:
    _intercept(watcher)
    _isolate(watcher)
    caught.watch(watcher.follower.caught)
    random.seed(1)  # every run must draw the same model
    _to_the_end(lambda: _build(source, watcher), source, watcher)


def _to_the_end(build: Callable[[], None], source: Source, watcher: Watcher) -> NoReturn:
    try:
        build()
    except BaseException as error:
        watcher.fail(_explain(error, source, watcher))
    watcher.end()


def _intercept(watcher: Watcher) -> None:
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
            return watcher.call(name, *args) if os.getpid() == parent else real(*args)

        watched.__qualname__ = name
        return functools.update_wrapper(functools.partial(watched), real)

    for name, real in vars(watcher.ops).items():
        watched = command(name, real)
        for module in modules:
            if getattr(module, name, None) is real:
                setattr(module, name, watched)
    # "opensees" is the name of a library that its user has compiled, and like "xara" of another package.
    for package in ("opensees", "xara"):
        sys.modules[package] = sys.modules[f"{package}.openseespy"] = compiled
    compiled.openseespy = compiled
    compiled.Model = lambda *_, **__: watcher.fail(f"{watcher.place()}: {_NO_MODEL_OBJECT}")


def _isolate(watcher: Watcher) -> None:
    from multiprocessing.process import BaseProcess  # slow to import, and no history needs it

    def ask(*_: object) -> NoReturn:
        watcher.fail(f"{watcher.place()}: {NO_INPUT}")

    def program_started() -> None:
        if user_is_calling(through=("subprocess", "os", "multiprocessing")):
            watcher.program_started()

    def start_worker(process: Any) -> None:
        if watcher.follower.seeks_witness:
            watcher.fail(f"{watcher.place()}: the script hands its work to other processes, out of sight.")
        really_start(process)

    really_start, BaseProcess.start = BaseProcess.start, start_worker  # type: ignore[method-assign, assignment]
    builtins.input = ask
    sys.dont_write_bytecode = True
    python_files.redirect(watcher.overlay)
    python_files.guard(watcher.overlay, program_started)
    plotting.silence(watcher.note)


def _build(source: Source, watcher: Watcher) -> None:
    script, function, follower = source.script, source.function, watcher.follower
    module = ModuleType("__main__")

    def call_function() -> None:
        if function is not None:
            _call(module, function, watcher)

    def stop() -> NoReturn:
        """The script has loaded as far as it ever will, and its function may still be due."""
        if follower.loading:
            _to_the_end(call_function, source, watcher)
        follower.end(watcher.place(), "where it calls fsopensees")

    this_child().stop = stop
    if script is None:
        assert source.builder is not None
        envelope = PackedBuilder.of(source.builder)
        sys.path[:0] = envelope.path
        envelope.function()()
        return

    if function is not None:
        module.__name__ = script.stem if script.stem not in sys.modules else "__model__"
    module.__file__, sys.modules[module.__name__] = str(script), module
    sys.argv, sys.path = [str(script)], [str(script.parent), *sys.path]
    try:
        _execute(script, module, watcher)
    except BaseException as error:
        at_its_end = isinstance(error, SystemExit) and _exits_at_its_end(error, script)
        # What follows an earthquake that was skipped may well fail for want of its results.
        if not (at_its_end or (follower.skipped and hasattr(module, function or ""))):
            raise
    call_function()


def _execute(script: Path, module: ModuleType, watcher: Watcher) -> None:
    parts: Iterable[tuple[str, str | bytes]]
    if script.suffix.lower() == ".ipynb":
        parts = notebook.cells(script)
        vars(builtins).update(
            display=print,
            get_ipython=lambda: plotting.Nothing("IPython"),
            __fsopensees_run__=lambda name: _execute(Path(name).absolute(), module, watcher),
        )
    else:
        parts = [(str(script), script.read_bytes())]
    for place, text in parts:
        if isinstance(text, str):
            caught.remember(place, text)
        code = compile(text, place, "exec", dont_inherit=True)
        if "__name__" in code.co_names:  # then it does more when it is run than when it is loaded
            watcher.follower.seen = replace(watcher.follower.seen, shakes_as_script=watcher.follower.loading)
        exec(code, vars(module))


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
    watcher.follower.loaded()
    build()


def _exits_at_its_end(error: SystemExit, script: Path) -> bool:
    """Whether the exit is the last statement, as in sys.exit(main()). Any other may leave half a model."""
    import ast

    if error.code not in (None, 0) or script.suffix.lower() != ".py":
        return False
    last = ast.parse(script.read_bytes()).body[-1]
    while isinstance(last, ast.If) and not last.orelse and "__name__" in ast.unparse(last.test):
        last = last.body[-1]
    own = [(file, line) for file, line in _stack(error) if is_users(file)]
    return isinstance(last, ast.Expr | ast.Raise) and own == [(str(script), last.lineno)]


def _explain(error: BaseException, source: Source, watcher: Watcher) -> str:
    place = first_of_users(_stack(error)) or source.name
    if isinstance(error, InputError):
        return str(error)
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
