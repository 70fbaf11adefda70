"""Replacing attributes for as long as the user's code runs."""

from typing import Any


class Patches:
    def __init__(self) -> None:
        self.active = True  # replacements that others have imported by name outlive `undo`, and check this
        self._originals: list[tuple[object, str, object]] = []

    def set(self, owner: object, name: str, value: Any) -> None:
        self._originals.append((owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def undo(self) -> None:
        self.active = False
        while self._originals:
            setattr(*self._originals.pop())
