"""Keeping a script's plots from opening windows, taking time or needing packages."""

import functools
import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from fsopensees.opensees.process.places import user_is_calling

ALWAYS_REPLACED = ("vfo", "openseespy.postprocessing")
REPLACED_IF_MISSING = (
    "opsvis",
    "opstool",
    "plotly",
    "pyvista",
    "seaborn",
    "scienceplots",
    "IPython",
    "mayavi",
    "eSEESminiPy",
)
STAR_NAMES = [
    "plot_model",
    "plot_modeshape",
    "plot_deformedshape",
    "plot_defo",
    "createODB",
    "saveFiberData2D",
]
MUTED = {
    "matplotlib": ("use",),
    "matplotlib.pyplot": ("show", "pause", "savefig", "ion", "draw", "waitforbuttonpress", "tight_layout"),
    "matplotlib.figure": ("Figure.show", "Figure.savefig", "Figure.tight_layout"),
    "matplotlib.animation": ("Animation.save",),
    "plotly.basedatatypes": ("BaseFigure.show", "BaseFigure.write_image"),
    "pyvista": ("Plotter.show",),
    "webbrowser": ("open",),
}


def silence(note: Callable[[str], None]) -> None:
    sys.meta_path.insert(0, _Finder(note))


def _builds_models(name: str) -> bool:
    """Parts of plotting packages that must not be skipped."""
    package, _, rest = name.partition(".")
    if package == "opstool":
        return rest.partition(".")[0] not in ("", "vis", "post")
    return name.endswith("fib_sec_list_to_cmds")


class Nothing(ModuleType):
    """Stands in for a plotting package, and for all that comes out of it. It is no number, so it cannot
    find its way into the model."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if _builds_models(f"{self.__name__}.{name}"):
            package = self.__name__.partition(".")[0]
            raise ModuleNotFoundError(
                f"{self.__name__}.{name} shapes the model, and is missing", name=package
            )
        return Nothing(f"{self.__name__}.{name}")

    def __call__(self, *args: object, **kwargs: object) -> "Nothing":
        return self

    def __getitem__(self, key: object) -> "Nothing":
        return self

    def __setitem__(self, key: object, value: object) -> None:
        return None

    def __format__(self, spec: str) -> str:
        return "?"

    def __iter__(self) -> Iterator["Nothing"]:
        return iter((self, self))  # a figure and its axes


class _Finder:
    def __init__(self, note: Callable[[str], None]) -> None:
        self._note = note

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if self._replaces(name):
            return None if _builds_models(name) else ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path) if name in (*MUTED, "tkinter") else None
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_mute(module: ModuleType) -> None:
                execute(module)
                self._mute(module)

            spec.loader.exec_module = execute_and_mute  # type: ignore[method-assign]
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return Nothing(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__all__"] = STAR_NAMES
        if module.__name__ in ALWAYS_REPLACED + REPLACED_IF_MISSING:
            self._note(f"The script's use of the plotting package {module.__name__} was ignored.")

    def _replaces(self, name: str) -> bool:
        if name in ALWAYS_REPLACED or isinstance(sys.modules.get(name.rpartition(".")[0]), Nothing):
            return True
        # A library that merely tries a package must learn that it is missing.
        if name not in REPLACED_IF_MISSING or not user_is_calling(through=("importlib",)):
            return False
        return not any(finder.find_spec(name, None) for finder in sys.meta_path if finder is not self)

    def _mute(self, module: ModuleType) -> None:
        if module.__name__ == "tkinter":
            module.Tk.__init__ = _without_window(module.Tk.__init__)
        elif module.__name__ == "matplotlib.pyplot":
            self._note("The script's plots were neither shown nor saved.")
        for dotted in MUTED.get(module.__name__, ()):
            within, _, name = dotted.rpartition(".")
            owner = getattr(module, within, None) if within else module
            if hasattr(owner, name):
                setattr(owner, name, _muted(getattr(owner, name)))


def _muted(original: Callable[..., object]) -> Callable[..., None]:
    @functools.wraps(original)  # pyplot inspects the methods of Figure
    def muted(*args: object, **kwargs: object) -> None:
        """Do nothing."""

    return muted


def _without_window(start: Callable[..., None]) -> Callable[..., None]:
    def start_tcl_only(*args: object, **kwargs: object) -> None:
        if kwargs.get("useTk", args[4] if len(args) > 4 else True):
            raise RuntimeError("no window can be opened while the model is being read")
        start(*args, **kwargs)

    return start_tcl_only
