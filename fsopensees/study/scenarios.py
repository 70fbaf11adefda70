"""The failure scenarios that a study asks for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fsopensees.arrays import Bools, Floats
from fsopensees.errors import InputError
from fsopensees.study.schema import Failure, Study

MAX_SCENARIOS = 100_000


@dataclass(frozen=True)
class Scenario:
    failed: tuple[int, ...] = ()  # the location of each device that fails, in order
    remaining: float = 1.0  # what is left of each of them
    scale: float = 1.0  # the property factor on all dampers
    any_moment: bool = False  # they may fail at any time of the record, and not only before it


@dataclass(frozen=True)
class Scenarios:
    """The intact structure first, then each failure; then all of them again for each property factor.

    The list is that of the most devices that each location may have, so it is the same for every design. A
    location with fewer `devices` than a scenario takes from it loses them all.
    """

    list: tuple[Scenario, ...]
    names: tuple[str, ...]
    devices: tuple[int, ...]

    @classmethod
    def of(cls, study: Study) -> "Scenarios":
        """The scenarios of a study whose locations are listed."""
        names, devices = _locations(study)
        if (total := count(study)) > MAX_SCENARIOS:
            raise InputError(too_many(study, total))
        whenever = {Scenario(): False}  # a failure at any moment includes the same one at the start
        for failure in study.failures:
            for failed in _failed(failure, names, devices):
                scenario = Scenario(failed, failure.remaining)
                whenever[scenario] = whenever.get(scenario, False) or failure.when == "any"
        scenarios = (
            Scenario(s.failed, s.remaining, scale, w) for scale in _scales(study) for s, w in whenever.items()
        )
        return cls(tuple(scenarios), names, devices)

    def __len__(self) -> int:
        return len(self.list)

    @property
    def has_failures(self) -> bool:
        return any(scenario.failed for scenario in self.list)

    def intact(self) -> "Scenarios":
        """Those in which nothing fails."""
        return Scenarios(tuple(s for s in self.list if not s.failed), self.names, self.devices)

    def factors(self) -> Floats:
        """The share of each location's coefficient that acts, (scenarios, locations)."""
        return self._of(self._shares())

    def strongest(self) -> Floats:
        """The factor on the coefficient of each location's strongest device, (scenarios, locations)."""
        return self._of(self._shares() == 1)

    def device_shares(self) -> Floats:
        """The part of each location's force that its strongest device takes, (scenarios, locations)."""
        factors, strongest = self.factors(), self.strongest()
        return np.divide(strongest, factors * self.devices, out=np.zeros_like(factors), where=factors > 0)

    def label(self, index: int) -> str:
        scenario = self.list[index]
        places = [
            f'"{self.names[i]}"' if n >= self.devices[i] else f'{n} of {self.devices[i]} at "{self.names[i]}"'
            for i, n in Counter(scenario.failed).items()
        ]
        state = f"at {scenario.remaining * 100:g}%" if scenario.remaining else "lost"
        label = f"{' and '.join(places)} {state}" if places else "intact"
        return label if scenario.scale == 1 else f"{label}, all × {scenario.scale:g}"

    def _shares(self) -> Floats:
        failed = np.zeros((len(self), len(self.names)))
        for row, scenario in zip(failed, self.list, strict=True):
            for location in scenario.failed:
                row[location] += 1
        return np.minimum(failed / self.devices, 1)

    def _of(self, failed: Floats | Bools) -> Floats:
        remaining, scale = np.array([(s.remaining, s.scale) for s in self.list]).T[:, :, None]
        return scale * (1 - failed * (1 - remaining))


def count(study: Study) -> int:
    """How many scenarios the study makes, repeats included, without making them."""
    ways = [1]  # ways[k]: how k devices can fail, as the coefficients of a product of polynomials
    most = max((failure.count or 0 for failure in study.failures), default=0)
    for n in _locations(study)[1]:
        ways = [sum(ways[max(0, k - n) : k + 1]) for k in range(min(len(ways) + n, most + 1))]
    failures = sum(sum(ways[f.count : f.count + 1]) if f.count else 1 for f in study.failures)
    return (1 + failures) * len(_scales(study))


def too_many(study: Study, total: int) -> str:
    return (
        f"the failures make {total:,} scenarios among {sum(_locations(study)[1])} dampers, and the limit is "
        f"{MAX_SCENARIOS:,}; lower the count, or name the dampers that fail together"
    )


def _locations(study: Study) -> tuple[tuple[str, ...], tuple[int, ...]]:
    locations = study.locations
    devices = tuple(int(np.max(p.devices or study.dampers.devices)) for p in locations)
    return tuple(p.name for p in locations), devices


def _scales(study: Study) -> tuple[float, ...]:
    return tuple(dict.fromkeys((1.0, *study.dampers.property_factors)))


def _failed(failure: Failure, names: Sequence[str], devices: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if failure.count is None:  # a location that is named fails whole
        named = sorted({names.index(name) for name in failure.dampers or ()})
        yield tuple(i for i in named for _ in range(devices[i]))
        return
    for places in range(min(failure.count, len(names)), 0, -1):
        if sum(sorted(devices)[-places:]) >= failure.count:
            for chosen in combinations(range(len(names)), places):
                yield from _spread(failure.count, chosen, devices)


def _spread(total: int, chosen: tuple[int, ...], devices: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Every way to fail `total` devices with at least one at each chosen location."""
    if total == len(chosen):
        yield chosen
    elif len(chosen) < total <= sum(devices[i] for i in chosen):
        for n in range(1, devices[chosen[0]] + 1):
            for rest in _spread(total - n, chosen[1:], devices):
                yield (chosen[0],) * n + rest
