"""Where things are in a model: its axes, floors, drifts and damper locations. Private."""

from fsopensees.layout.axes import unchecked_axes
from fsopensees.layout.resolution import Resolved, resolve
from fsopensees.layout.study_file import study_text

__all__ = ["Resolved", "resolve", "study_text", "unchecked_axes"]
