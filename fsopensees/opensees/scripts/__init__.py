"""Building a user's model in a child process, and running a task on it there."""

from fsopensees.opensees.scripts.builders import pickled
from fsopensees.opensees.scripts.bundle import Bundle, pack
from fsopensees.opensees.scripts.parent import Interrupted, run_in_child, stop_children
from fsopensees.opensees.scripts.running import opensees_said, run_tcl, stop_if_building

__all__ = [
    "Bundle",
    "Interrupted",
    "opensees_said",
    "pack",
    "pickled",
    "run_in_child",
    "run_tcl",
    "stop_children",
    "stop_if_building",
]
