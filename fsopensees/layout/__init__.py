"""Where things are in a model: its axes, floors, drifts and damper locations. Private."""

from fsopensees.layout.axes import unchecked_axes
from fsopensees.layout.resolution import Resolved, resolve

__all__ = ["Resolved", "resolve", "unchecked_axes"]
