"""The peaks of a few cases at one design, and their linearisation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.problem import Case, Problem

_MOST_PEAKS = 6  # for each response, in each history


@dataclass(frozen=True)
class Cuts:
    """Each ratio near its limit, to first order: values + slopes (c' - c)."""

    values: Floats  # (m,)
    slopes: Floats  # (m, locations)

    @classmethod
    def joined(cls, parts: "list[Cuts]") -> "Cuts":
        return cls(np.concatenate([p.values for p in parts]), np.concatenate([p.slopes for p in parts]))

    def moved(self, step: Floats) -> "Cuts":
        """The same planes, seen from c + step."""
        return Cuts(self.values + self.slopes @ step, self.slopes)

    def where(self, chosen: Ints) -> "Cuts":
        return Cuts(self.values[chosen], self.slopes[chosen])


class Ratios:
    """The responses over their limits, in time, of some scenarios under one record."""

    def __init__(
        self, problem: Problem, c: Floats, scenarios: list[int], record: int, samples: int | None = None
    ) -> None:
        self.limits, acting = problem.limits[record], problem.acting(c, scenarios)
        self.histories = problem.analyser.histories(acting, problem.responses, record, samples)
        self.size = np.abs(self.histories.values)
        self.size /= self.limits[:, None]
        self.peaks = self.size.max(axis=2)

    def last_peak(self, each_response: bool) -> int:
        tops = self.peaks if each_response else self.peaks.max(axis=1, keepdims=True)
        high = self.size >= 0.8 * tops[:, :, None]
        return int(np.flatnonzero(high.any(axis=(0, 1)))[-1])

    def crests(self, floors: Floats) -> tuple[Ints, Ints, Ints]:
        """Scenario, response and sample of the local maxima in time that reach `floors`, highest first."""
        scenario, response = np.nonzero((self.peaks >= floors) & (self.peaks > 0))
        size = self.size[scenario, response]
        pair, sample = np.nonzero(size >= floors[scenario, response, None] * (1 - 1e-12))
        height = size[pair, sample]
        crest = (height > size[pair, sample - 1] * (sample > 0)) & (
            height >= size[pair, np.minimum(sample + 1, size.shape[1] - 1)]
        )
        order = np.flatnonzero(crest)[np.lexsort((-height[crest], pair[crest]))]
        rank = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
        order = order[rank < _MOST_PEAKS]
        return scenario[pair[order]], response[pair[order]], sample[order]

    def cuts(self, scenario: Ints, response: Ints, sample: Ints) -> Cuts:
        gains = np.sign(self.histories.values[scenario, response, sample]) / self.limits[response]
        slopes = self.histories.slopes(scenario, response, sample) * gains[:, None]
        return Cuts(self.size[scenario, response, sample], slopes)


class Analysis:
    """The working set's cases at the design `c`, with records cut at their `horizons`, in samples.

    Peaks are linearised above the share `near` of the largest ratio, or of 1 if that is less.
    """

    def __init__(
        self, problem: Problem, c: Floats, cases: list[Case], horizons: dict[int, int], near: float
    ) -> None:
        self.problem, self.c, self.near = problem, c, near
        self.ratios: dict[Case, float] = {}
        self.cost, self.adjoints = float(problem.objective.cost(c)), 0
        self._suites: list[tuple[dict[int, Ratios], Floats]] = []
        for suite in sorted({suite for _, suite in cases}):
            scenarios = [scenario for scenario, of in cases if of == suite]
            records = {
                k: Ratios(problem, c, scenarios, k, horizons.get(k)) for k in problem.suites[suite].records
            }
            combined = problem.combined(np.stack([h.peaks for h in records.values()], axis=1))
            self._suites.append((records, combined))
            self.ratios |= {
                Case(s, suite): float(r) for s, r in zip(scenarios, combined.max(axis=1), strict=True)
            }
        self.worst = max(self.ratios.values())
        tops = np.max([combined.max(axis=0) for _, combined in self._suites], axis=0)
        self.strokes = problem.at_locations("stroke", tops, 0.0)  # their ratios
        self.histories = sum(len(records) * len(combined) for records, combined in self._suites)

    def last_peaks(self) -> dict[int, int]:
        """For each record, the last sample at which a response is near the largest. Ask before `cuts`."""
        return {k: h.last_peak(len(records) > 1) for records, _ in self._suites for k, h in records.items()}

    @cached_property
    def cuts(self) -> Cuts:
        """Every local peak near its limit. With the highest alone, a step is blind to the next one.

        The histories are let go as they are used, since a descent keeps several analyses.
        """
        parts: list[Cuts] = []
        while self._suites:
            parts += self._linearised(*self._suites.pop(0))
        return Cuts.joined(parts)

    def _linearised(self, records: dict[int, Ratios], combined: Floats) -> list[Cuts]:
        """A mean gives a cut with every record's highest peak, and one with each lower peak swapped in."""
        near = self.near * min(1.0, self.worst)
        mean = self.problem.averaged & (len(records) > 1)
        total = np.zeros((*combined.shape, len(self.c)))
        parts, swaps = [], []
        for ratios in records.values():
            floors = np.where(mean, np.where(combined >= near, self.near * ratios.peaks, np.inf), near)
            scenario, response, sample = ratios.crests(floors)
            cuts = ratios.cuts(scenario, response, sample)
            self.adjoints += len(set(zip(scenario.tolist(), response.tolist(), strict=True)))
            parts.append(cuts.where(np.flatnonzero(~mean[response])))
            if mean.any():
                _, top, group = np.unique(
                    scenario * len(mean) + response, return_index=True, return_inverse=True
                )
                total[scenario[top], response[top]] += cuts.slopes[top] / len(records)
                lower = np.flatnonzero(mean[response] & (top[group] != np.arange(len(group))))
                swaps.append(
                    (scenario[lower], response[lower], cuts.where(lower), cuts.where(top[group[lower]]))
                )
        for s, r, lower_cuts, top_cuts in swaps:
            values = combined[s, r] + (lower_cuts.values - top_cuts.values) / len(records)
            parts.append(Cuts(values, total[s, r] + (lower_cuts.slopes - top_cuts.slopes) / len(records)))
        return [*parts, Cuts(combined[mean & (combined >= near)], total[mean & (combined >= near)])]
