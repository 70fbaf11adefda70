"""Running a user's script once to learn the commands that build its model.

`recording` has the script run in a child process. There the `watcher` passes each command to OpenSees, and
the `follower` ends the run at the script's earthquake. The `journal` keeps the commands that build each
model, `takes` decides which model counts, and the `witness` holds it against the one that the script shakes.
docs/scripts.md gives the rules.
"""

from fsopensees.opensees.scripts.builders import pickled
from fsopensees.opensees.scripts.recording import record, run_in_child

__all__ = ["pickled", "record", "run_in_child"]
