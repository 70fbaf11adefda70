"""Progress and messages on standard error, and results on standard output."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fsopensees.progress import Reporter

_PLAIN = {"·": "*", "×": "x", "²": "2", "±": "+-", "▲": "!"}


def prepare_streams() -> None:
    """A console in a legacy code page must not end a run over a character that it lacks."""

    def plain(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        letter = error.object[error.start]
        return _PLAIN.get(letter) or ascii(letter)[1:-1], error.start + 1

    codecs.register_error("fsopensees.plain", plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fsopensees.plain")


def say(text: str) -> None:
    if text:
        print(text, file=sys.stderr, flush=True)


@contextmanager
def progress() -> Iterator[Reporter]:
    """A line that changes in place on a terminal, and a line every few seconds in a log."""
    if not sys.stderr.isatty():
        yield Reporter.printing(say)
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    with console.status("", spinner="line") as status:
        yield Reporter(lambda text: status.update(Text(text)), lambda text: console.print(Text(text)))
