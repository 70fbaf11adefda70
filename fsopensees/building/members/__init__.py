"""What a checker asks for besides drifts: the forces in members, story shears and floor accelerations."""

from fsopensees.building.members.gravity import gravity_error
from fsopensees.building.members.instruments import Instruments, instrument
from fsopensees.building.members.rows import engine_sensors, plastic_shares

__all__ = ["Instruments", "engine_sensors", "gravity_error", "instrument", "plastic_shares"]
