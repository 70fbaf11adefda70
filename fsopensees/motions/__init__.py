"""Ground motions: readers, spectra and the synthetic suite."""

from fsopensees.motions.collect import read_records
from fsopensees.motions.motion import Motion
from fsopensees.motions.record_set import RecordSet
from fsopensees.motions.spectra import spectrum

__all__ = ["Motion", "RecordSet", "read_records", "spectrum"]
