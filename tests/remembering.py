"""What OpenSees answered about a model, kept for the tests that read the same model again.

Most tests write one of a few small frames into a folder of their own. Reading it takes four processes,
which cost more than the design. No error is kept, and histories have their own store. The tests of
`opensees/` itself always start the processes.
"""

import io
import os
import pickle
from pathlib import Path

from fsopensees.opensees.process.parent import in_child
from fsopensees.opensees.scripts.recording import record

_answers = {}


def recorded(source):
    """In place of `record`, for a script that reads no other file."""
    if not (source.script and source.script.is_file()):
        return record(source)
    script = source.script.resolve()
    question = source, script.read_bytes()
    return _answer(script.parent, question, lambda: record(source), lambda found: found.files == (script,))


def built_again(order):
    """In place of `in_child`, for a model that is built from its commands."""
    _, _, task, _ = order.arguments
    if not task.__module__.startswith("fsopensees.opensees.extraction"):
        return in_child(order)
    return _answer(Path(order.name).parent, order, lambda: in_child(order), lambda found: not found[1])


def _answer(folder, question, ask, may_keep):
    if not folder.is_absolute() or os.environ.get("PYTEST_CURRENT_TEST", "").startswith("tests/opensees/"):
        return ask()
    key = _without(str(folder), question)
    if key in _answers:
        return _within(str(folder), _answers[key])
    if may_keep(found := ask()):
        _answers[key] = _without(str(folder), found)
    return found


def _without(folder, value):
    """A pickle in which the folder's name is left blank."""

    class Writer(pickle.Pickler):
        def persistent_id(self, part):
            if isinstance(part, str | Path) and folder in str(part):
                return isinstance(part, Path), str(part).split(folder)
            return None

    writer = Writer(file := io.BytesIO())
    writer.fast = True  # so that equal values give equal bytes
    writer.dump(value)
    return file.getvalue()


def _within(folder, data):
    class Reader(pickle.Unpickler):
        def persistent_load(self, blanked):
            is_path, pieces = blanked
            return (Path if is_path else str)(folder.join(pieces))

    return Reader(io.BytesIO(data)).load()
