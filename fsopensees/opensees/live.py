"""Adding a design to the model that is alive in this process."""

import math
from collections.abc import Mapping
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees import library


def add_to_live_model(
    export: str,
    ends: Mapping[int, tuple[float, ...]],
    remaining: Mapping[str, float] | None,
    tangent: bool = False,
) -> dict[str, int]:
    """Run the text of dampers.py, once the nodes are seen to stand at the `ends` that it was designed for."""
    ops = library.load()
    present = set(ops.getNodeTags())
    size = max((math.hypot(*point) for point in ends.values()), default=0.0)
    for node, point in ends.items():
        if node not in present:
            raise InputError(
                f"node {node} is not in the live model; build the model before adding its dampers"
            )
        if len(now := tuple(ops.nodeCoord(node))) != len(point) or math.dist(now, point) > 1e-9 * size:
            raise InputError(
                f"node {node} stands at {now}, but the design has it at {point}; "
                "build the model that it was made for"
            )
    tags: dict[str, int] = call_export(export, "add_dampers", remaining, tangent)
    return tags


def call_export(export: str, function: str, *args: object) -> Any:
    """Call a function of dampers.py on the live model."""
    library.load()
    module: dict[str, Any] = {"__name__": "dampers"}
    exec(compile(export, "dampers.py", "exec"), module)
    try:
        with library.LIVE_MODEL:
            return module[function](*args)
    except (ValueError, RuntimeError) as error:
        raise InputError(str(error)) from None
