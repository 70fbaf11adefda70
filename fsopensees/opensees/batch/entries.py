"""An outcome as bytes, to the last bit. Not a pickle, since reading a stored file must run no code."""

import hashlib
import io
import json
import sys
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from fsopensees.opensees.history import Outcome

_HEADING = b"fsopensees history 1\n"


def packed(name: str, outcome: Outcome) -> bytes:
    """A heading, a checksum, a line of JSON, and the arrays in NumPy's own format."""
    arrays = io.BytesIO()
    body = json.dumps(_described(outcome, arrays)).encode("ascii") + b"\n" + arrays.getvalue()
    return _seal(name, body) + body


def unpacked(name: str, content: bytes) -> Outcome | None:
    """None unless it is whole, and was packed under this name."""
    start = len(_seal(name, b""))
    if content[:start] != _seal(name, content[start:]):
        return None
    body = io.BytesIO(content[start:])
    try:
        outcome = _rebuilt(json.loads(body.readline()), body)
    except (ValueError, TypeError, LookupError, AttributeError, EOFError):
        return None
    return outcome if isinstance(outcome, Outcome) else None


def _seal(name: str, body: bytes) -> bytes:
    return _HEADING + hashlib.sha256(name.encode("ascii") + body).digest()


def _described(value: Any, arrays: io.BytesIO) -> object:
    """A plain value as it is, and any other as its kind and its parts. Arrays are written on the way."""
    if isinstance(value, np.ndarray | np.generic):
        np.save(arrays, value, allow_pickle=False)
        return ["array" if isinstance(value, np.ndarray) else "scalar"]
    if is_dataclass(value):
        parts = {field.name: _described(getattr(value, field.name), arrays) for field in fields(value)}
        return ["dataclass", type(value).__module__, type(value).__name__, parts]
    if type(value) in (tuple, list, dict):
        items = value.items() if isinstance(value, dict) else value
        return [type(value).__name__, *(_described(item, arrays) for item in items)]
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"a stored outcome cannot hold a {type(value).__name__}")


def _rebuilt(described: Any, arrays: io.BytesIO) -> Any:
    if not isinstance(described, list):
        return described
    kind, *parts = described
    if kind in ("array", "scalar"):
        array = np.load(arrays, allow_pickle=False)
        return array if kind == "array" else array[()]
    if kind == "dataclass":
        module, name, values = parts
        made: Any = getattr(sys.modules[module], name)
        if not (is_dataclass(made) and isinstance(made, type) and module.startswith("fsopensees.opensees.")):
            raise TypeError(name)
        return made(**{field: _rebuilt(value, arrays) for field, value in values.items()})
    return {"tuple": tuple, "list": list, "dict": dict}[kind]([_rebuilt(part, arrays) for part in parts])
