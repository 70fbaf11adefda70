"""Many histories, on this machine or on a cluster, with each one stored as it finishes."""

from fsopensees.opensees.batch.run import run_cases

__all__ = ["run_cases"]
