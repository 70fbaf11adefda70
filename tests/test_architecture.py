"""Imports run one way. docs/architecture.md draws it."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

from small import ROOT

import fsopensees

PACKAGE = ROOT / "fsopensees"
EVERYWHERE = {"errors", "arrays", "progress", "threads", "versions", "wording"}
BUILDING = {"problem", "study", "building"} | {
    f"results.{part}"
    for part in ("findings", "parts", "hazard", "review", "pricing", "quantities", "tension")
}
MAY_IMPORT = {
    "text": set(),
    "problem": set(),
    "motions": {"text"},
    "dynamics": {"problem"},
    "study": {"text", "motions"},
    "optimize": {"problem", "study.schema"},
    "opensees": {"dynamics", "study", "text"},
    "layout": {"study", "opensees.model"},
    "results": {"problem", "study", "text"},
    "report": {"results", "study"},
    "deliverables": {"results", "report", "opensees.export"},
    "building": BUILDING | {"motions", "dynamics", "opensees", "layout"},
    "validation": BUILDING | {"opensees", "dynamics.hinges"},
    "designs": BUILDING | {"text", "motions", "opensees.export", "optimize", "results", "validation"},
    "conclusions": BUILDING | {"motions", "dynamics", "opensees", "layout", "validation", "designs"},
    "workflow": BUILDING | {"results", "validation", "designs", "conclusions", "deliverables"},
}
FACES = {"api", "cli", "__init__", "__main__"}  # these may import anything, and nothing imports them


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py") if "_bundled" not in path.parts}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_part_imports_only_what_it_may():
    parts = {path.relative_to(PACKAGE).with_suffix("").parts[0] for path in MODULES.values()}
    assert parts == {*MAY_IMPORT, *EVERYWHERE, *FACES}
    for path in MODULES.values():
        part = path.relative_to(PACKAGE).with_suffix("").parts[0]
        prefixes = tuple(f"fsopensees.{name}." for name in {part, *MAY_IMPORT.get(part, ()), *EVERYWHERE})
        for name in imports(path):
            ours = name.startswith("fsopensees.") and part not in FACES
            assert not ours or f"{name}.".startswith(prefixes), (path, name)
            assert part == "opensees" or not name.startswith("openseespy"), (path, name)


def test_no_modules_import_each_other_in_a_circle():
    def imported(path):
        return {name if name in MODULES else name.rpartition(".")[0] for name in imports(path)} & set(MODULES)

    order = list(TopologicalSorter({name: imported(path) for name, path in MODULES.items()}).static_order())
    assert sorted(order) == sorted(MODULES)


def test_no_two_public_classes_share_a_name():
    classes = [node.name for path in MODULES.values() for node in nodes(path) if type(node) is ast.ClassDef]
    assert not [name for name, count in Counter(classes).items() if count > 1 and not name.startswith("_")]


def test_no_module_hides_a_public_name():
    """Importing a module called `design` would replace the function `fsopensees.design`."""
    assert not {f"fsopensees.{name}" for name in fsopensees.__all__} & set(MODULES)


def test_histories_share_no_code_with_the_engine():
    for path in (ROOT / "fsopensees/opensees/history").rglob("*.py"):
        assert not [name for name in imports(path) if name.startswith("fsopensees.dynamics")], path


def test_the_commands_start_without_the_heavy_libraries():
    heavy = "{'pandas', 'matplotlib', 'openseespy', 'distributed', 'numba'}"
    code = f"import sys, fsopensees.cli; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
