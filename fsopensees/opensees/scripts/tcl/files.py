"""Tcl's file commands, carried out in the overlay."""

import fnmatch
import os
import re
from collections.abc import Callable

from fsopensees.opensees.scripts.overlay import Overlay


def handlers(overlay: Overlay) -> dict[str, Callable[..., object]]:
    def mkdir(*paths: str) -> None:
        for path in paths:
            if not overlay.is_dir(path):
                mkdir(os.path.dirname(overlay.absolute(path)))
                overlay.mkdir(path)

    def delete(*words: str) -> None:
        for path in filter(overlay.exists, _paths(words)):
            overlay.delete(path)

    def transfer(action: Callable[[str, str], None], *words: str) -> None:
        *paths, target = _paths(words)
        for path in paths:
            action(path, os.path.join(target, os.path.basename(path)) if overlay.is_dir(target) else target)

    def cd(path: str) -> str:
        overlay.chdir(os.path.expanduser(path))
        return os.getcwd()

    return {
        "read": lambda path: overlay.for_reading(os.path.expanduser(path)),
        "source": lambda path: overlay.for_reading(_in_any_case(overlay, os.path.expanduser(path))),
        "write": lambda path: overlay.for_writing(os.path.expanduser(path)),
        "append": lambda path: overlay.for_writing(os.path.expanduser(path), keep=True),
        "find": lambda path: overlay.find(os.path.expanduser(path)),
        "absolute": lambda path: overlay.absolute(os.path.expanduser(path)).replace(os.sep, "/"),
        "mkdir": mkdir,
        "delete": delete,
        "copy": lambda *words: transfer(overlay.copy, *words),
        "rename": lambda *words: transfer(overlay.move, *words),
        "link": lambda *words: overlay.copy(*reversed(_paths(words))),
        "cd": cd,
        "glob": lambda *words: _glob(overlay, list(words)),
    }


def _paths(words: tuple[str, ...]) -> list[str]:
    return [os.path.expanduser(word) for word in words if word not in ("-force", "--", "-symbolic", "-hard")]


def _in_any_case(overlay: Overlay, path: str) -> str:
    """Scripts written on Windows often spell a file's name with other capitals than it has."""
    folder, name = os.path.split(overlay.absolute(path))
    if overlay.exists(path) or not overlay.is_dir(folder):
        return path
    alike = [other for other in overlay.listing(folder) if other.lower() == name.lower()]
    return os.path.join(folder, alike[0]) if len(alike) == 1 else path


def _glob(overlay: Overlay, words: list[str]) -> tuple[str, ...]:
    options: dict[str, str] = {}
    while words and words[0].startswith("-"):
        flag = words.pop(0)[:3]
        if flag not in ("-di", "-ty", "-no", "-ta", "-jo", "--"):
            raise ValueError(f"glob's option {flag}... is not supported")
        options[flag] = words.pop(0) if flag in ("-di", "-ty") else ""
    folder, found = options.get("-di", ""), []
    for pattern in ["/".join(words)] if "-jo" in options else words:
        for choice in _choices(pattern):
            anchor = re.match(r"([A-Za-z]:)?/*", choice)[0]  # type: ignore[index]
            paths = [anchor or folder]
            for part in filter(None, choice[len(anchor) :].split("/")):
                paths = [match for path in paths for match in _matches(overlay, path, part)]
            found += paths
    kinds = {"d", "f"} & set(options.get("-ty", "").split()) or {"d", "f"}
    found = [path for path in found if ("d" if overlay.is_dir(path) else "f") in kinds]
    if not found and "-no" not in options:
        raise ValueError(f'no files matched glob pattern "{" ".join(words)}"')
    return tuple(
        (os.path.relpath(path, folder) if "-ta" in options else path).replace(os.sep, "/") for path in found
    )


def _choices(pattern: str) -> list[str]:
    if not (braces := re.search(r"\{([^{}]*)\}", pattern)):
        return [pattern]
    before, after = pattern[: braces.start()], pattern[braces.end() :]
    return [choice for part in braces[1].split(",") for choice in _choices(before + part + after)]


def _matches(overlay: Overlay, folder: str, pattern: str) -> list[str]:
    if not overlay.is_dir(folder or "."):
        return []
    names = [pattern] if pattern in (".", "..") else fnmatch.filter(overlay.listing(folder or "."), pattern)
    return [
        os.path.join(folder, name) for name in names if pattern.startswith(".") or not name.startswith(".")
    ]
