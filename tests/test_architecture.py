"""Imports run one way. docs/architecture.md draws it."""

import ast
import subprocess
import sys

from small import ROOT

EVERYWHERE = {"errors", "arrays"}
MAY_IMPORT = {
    "text": set(),
    "problem": set(),
    "dynamics": {"problem"},
    "study": {"text"},
    "motions": {"text"},
    "optimize": {"dynamics"},
    "opensees": {"dynamics", "study", "text"},
    "layout": {"study", "opensees.model"},
    "results": {"study", "text"},
    "report": {"results", "study"},
    "stages": {"text", "study", "motions", "dynamics", "optimize", "opensees", "layout", "results", "report"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_part_imports_only_what_it_may():
    folders = {path.parent.name for path in (ROOT / "fsopensees").glob("*/__init__.py")}
    assert folders == set(MAY_IMPORT)
    for part, allowed in MAY_IMPORT.items():
        prefixes = tuple(f"fsopensees.{name}." for name in {part, *allowed, *EVERYWHERE})
        for path in (ROOT / "fsopensees" / part).rglob("*.py"):
            for name in imports(path):
                assert not name.startswith("fsopensees.") or f"{name}.".startswith(prefixes), (path, name)
                assert part == "opensees" or not name.startswith("openseespy"), (path, name)


def test_histories_share_no_code_with_the_engine():
    for path in (ROOT / "fsopensees/opensees/history").rglob("*.py"):
        assert not [name for name in imports(path) if name.startswith("fsopensees.dynamics")], path


def test_the_commands_start_without_the_heavy_libraries():
    heavy = "{'pandas', 'matplotlib', 'openseespy', 'distributed'}"
    code = f"import sys, fsopensees.cli; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
