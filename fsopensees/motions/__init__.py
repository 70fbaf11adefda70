"""Ground motions: readers, spectra and the synthetic suite."""

from fsopensees.motions.motion import Motion
from fsopensees.motions.spectra import spectrum

__all__ = ["Motion", "spectrum"]
