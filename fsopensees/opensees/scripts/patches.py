"""Changes that last for as long as the user's code runs."""

from collections.abc import Callable
from typing import Any


class Patches:
    def __init__(self) -> None:
        self.active = True  # replacements that others have imported by name outlive `undo`, and check this
        self._undoing: list[Callable[[], object]] = []

    def set(self, owner: object, name: str, value: Any) -> None:
        original = getattr(owner, name)
        self.on_undo(lambda: setattr(owner, name, original))
        setattr(owner, name, value)

    def on_undo(self, action: Callable[[], object]) -> None:
        self._undoing.append(action)

    def undo(self) -> None:
        self.active = False
        while self._undoing:
            self._undoing.pop()()
