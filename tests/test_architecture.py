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
# The middle, in the order of the work. Each part may import those before it.
MIDDLE = [
    "building",
    "criteria",
    "evidence",
    "surrogate",
    "sizing",
    "verification",
    "checks",
    "assembly",
    "workflow",
]
BELOW = {"problem", "study", "findings"}
BESIDES = {
    "building": {"motions", "dynamics", "opensees", "layout"},
    "criteria": {"layout", "opensees.model", "optimize.rules"},
    "evidence": {"opensees.history"},
    "surrogate": {"dynamics", "opensees"},
    "sizing": {"motions", "optimize"},
    "verification": {"opensees", "dynamics.hinges"},
    "checks": {"motions", "dynamics", "optimize", "opensees.history"},
    "assembly": {"layout", "opensees.model"},
    "workflow": {"storage", "dynamics.nonlinear"},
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
    "findings": {"problem", "study"},
    "report": {"findings", "study", "problem.design"},
    "storage": BELOW | {"text", "report", "opensees.export"},
    **{part: BELOW | {*MIDDLE[:k]} | BESIDES[part] for k, part in enumerate(MIDDLE)},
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


def reach(node):
    """How many attributes an expression passes through, not counting a method that it calls or `self`."""
    if not isinstance(node, ast.Attribute):
        return -1 if isinstance(node, ast.Name) and node.id == "self" else 0
    return 1 + reach(node.value)


def test_the_middle_reaches_through_two_objects_at_most_and_compares_no_identities():
    for name, path in MODULES.items():
        if [*name.split("."), ""][1] in MIDDLE:
            every = list(nodes(path))
            methods = {id(node.func) for node in every if isinstance(node, ast.Call)}
            assert not [(name, n.lineno) for n in every if id(n) not in methods and reach(n) > 2]
            compared = [
                n for n in every if isinstance(n, ast.Compare) and type(n.ops[0]) in (ast.Is, ast.IsNot)
            ]
            assert all(isinstance(n.comparators[0], ast.Constant) for n in compared), name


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
    code = f"import sys, fsopensees.cli.commands; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
