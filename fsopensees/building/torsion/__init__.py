"""Accidental torsion: the model again, with every floor's mass moved to one side. See docs/hazard.md."""

from fsopensees.building.torsion.models import moved_masses

__all__ = ["moved_masses"]
