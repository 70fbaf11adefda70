"""What a checker asks for besides drifts: the forces in members, story shears and floor accelerations."""

from fsopensees.building.members.gravity import gravity_error
from fsopensees.building.members.rows import engine_sensors, plastic_shares
from fsopensees.building.members.watch import Watch, watch

__all__ = ["Watch", "engine_sensors", "gravity_error", "plastic_shares", "watch"]
