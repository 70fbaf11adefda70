"""The frame's hinges: where they can be, their laws from OpenSees's histories, and how far they yield."""

from fsopensees.building.hinges.ductility import YieldedPlace, yielded
from fsopensees.building.hinges.fitted import hinged
from fsopensees.building.hinges.members import Members, read_members

__all__ = ["Members", "YieldedPlace", "hinged", "read_members", "yielded"]
