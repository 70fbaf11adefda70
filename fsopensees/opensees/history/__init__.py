"""Response histories that OpenSees integrates on the user's own model, with the exported dampers.

Nothing here shares a matrix or a stepping rule with the engine, which is what makes it a check.
"""

from fsopensees.opensees.history.job import BasicTraces, Ground, Job, LoadCase, Outcome, Sensor, Traces, Work
from fsopensees.opensees.history.run import run_case

__all__ = ["BasicTraces", "LoadCase", "Ground", "Job", "Outcome", "Sensor", "Traces", "Work", "run_case"]
