"""Many histories, on this machine or on a cluster. None is run twice, since each is stored as it finishes."""

from fsopensees.opensees.batch.keys import Keys
from fsopensees.opensees.batch.run import run_cases, stored_count
from fsopensees.opensees.batch.store import store_folder

__all__ = ["Keys", "run_cases", "store_folder", "stored_count"]
