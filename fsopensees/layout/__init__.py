"""Where things are in a model: its axes, floors, drifts and damper locations. Private."""

from fsopensees.layout.axes import unchecked_axes
from fsopensees.layout.blanks import Draft, draft
from fsopensees.layout.resolution import Resolved, resolve
from fsopensees.layout.study_file import FILL_IN, draft_text, study_text

__all__ = ["FILL_IN", "Draft", "Resolved", "draft", "draft_text", "resolve", "study_text", "unchecked_axes"]
