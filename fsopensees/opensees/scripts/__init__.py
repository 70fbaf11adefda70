"""Running a user's script once to learn its model, and building that model again for each task.

`recording` has the script run in a child process. There the `watcher` passes each command to OpenSees, the
`journal` keeps those that build the model, `takes` decides which model counts, and the `witness` holds it
against the one that the script shakes. `replay` builds it again. docs/scripts.md gives the rules.
"""

from fsopensees.opensees.process.parent import Interrupted, stop_children
from fsopensees.opensees.process.running import opensees_said, stop_if_building
from fsopensees.opensees.scripts.builders import pickled
from fsopensees.opensees.scripts.recording import record, run_in_child
from fsopensees.opensees.scripts.replay import run_on_model
from fsopensees.opensees.scripts.tcl.interpreter import run_tcl

__all__ = [
    "Interrupted",
    "opensees_said",
    "pickled",
    "record",
    "run_in_child",
    "run_on_model",
    "run_tcl",
    "stop_children",
    "stop_if_building",
]
