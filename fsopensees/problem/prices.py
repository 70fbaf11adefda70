"""What an owner pays for a design."""

from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats, Ints

_ROUND_OFF = 1e-12


def different_sizes(size: Floats) -> Floats:
    """Zero and the sizes, ascending. Two that differ by round-off, as after a division, are one."""
    sizes = np.unique(np.append(size, 0))
    return sizes[np.diff(sizes, prepend=-np.inf) > _ROUND_OFF * sizes]


@dataclass(frozen=True)
class PriceList:
    """`forces` are those that each location's devices are ordered for."""

    locations: Floats  # the price of fitting each
    size: float  # and of testing one
    classes: Floats  # (classes,) the force that each covers, ascending; infinite where none is listed
    device: Floats  # (classes,) the price of one in each
    devices: Floats  # (locations,)
    shares: Floats  # (scenarios, locations) the force to order, for a unit of a location's force
    models: Ints | None = None  # (locations,) of a maker's catalogue, each of which counts as a size
    own: Floats | None = None  # (locations,) the price of one of that model, on top of its class's

    def class_of(self, forces: Floats) -> Ints:
        """The least that covers each force. One that none covers gets the number of classes."""
        return np.searchsorted(self.classes, forces)

    def parts(self, c: Floats, forces: Floats) -> tuple[float, float, float]:
        """The prices of the locations, the sizes and the devices. A device of no class costs infinity."""
        used, each = c > 0, np.append(self.device, np.inf)[self.class_of(forces)]
        each = each if self.own is None else each + self.own
        sizes = (
            len(different_sizes(c / self.devices if self.models is None else used * (1.0 + self.models))) - 1
        )
        return float(self.locations[used].sum()), self.size * sizes, float((self.devices * each)[used].sum())

    def price(self, c: Floats, forces: Floats) -> float:
        return sum(self.parts(c, forces))

    def reach(self, forces: Floats) -> float:
        """The largest force over the largest class."""
        return float(forces.max() / self.classes[-1])
