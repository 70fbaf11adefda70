"""The command line."""

import gc

__all__ = ["main"]


def main() -> None:
    # Imports leave no garbage, and searching what they made, then and at exit, would slow every command.
    gc.disable()
    from fsopensees.cli import commands

    gc.freeze()
    gc.enable()
    commands.main()
