"""The command line."""

from fsopensees.cli.commands import main

__all__ = ["main"]
