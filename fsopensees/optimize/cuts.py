"""The peaks of a few cases at one design, and their linearisation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.run import Run
from fsopensees.optimize.problem import Problem

Case = tuple[int, int]  # a scenario and a suite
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


class Histories:
    """The ratios in time of some scenarios under one record."""

    def __init__(
        self, problem: Problem, c: Floats, scenarios: list[int], record: int, samples: int | None = None
    ) -> None:
        self.responses, self.factors = problem.responses, problem.factors[scenarios]
        self.run = Run(problem.structure, self.factors * c, problem.shakings[record].cut(0, samples))
        self.gains = self.responses.gains(self.factors * c)
        self.y = self.run.responses(self.responses.rows)
        self.size = np.abs(self.y)
        self.peaks = self.size.max(axis=2) * self.gains

    def last_peak(self, each_response: bool) -> int:
        tops = self.peaks if each_response else self.peaks.max(axis=1, keepdims=True)
        high = self.size * self.gains[:, :, None] >= 0.8 * tops[:, :, None]
        return int(np.flatnonzero(high.any(axis=(0, 1)))[-1])

    def crests(self, floors: Floats) -> tuple[Ints, Ints, Ints]:
        """Scenario, response and sample of the local maxima in time that reach `floors`, highest first."""
        scenario, response = np.nonzero((self.peaks >= floors) & (self.peaks > 0))
        size = self.size[scenario, response]
        pair, sample = np.nonzero(
            size >= (floors[scenario, response] / self.gains[scenario, response])[:, None] * (1 - 1e-12)
        )
        height = size[pair, sample]
        crest = (height > size[pair, sample - 1] * (sample > 0)) & (
            height >= size[pair, np.minimum(sample + 1, size.shape[1] - 1)]
        )
        order = np.flatnonzero(crest)[np.lexsort((-height[crest], pair[crest]))]
        rank = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
        order = order[rank < _MOST_PEAKS]
        return scenario[pair[order]], response[pair[order]], sample[order]

    def cuts(self, scenario: Ints, response: Ints, sample: Ints) -> Cuts:
        y, gains = self.y[scenario, response, sample], self.gains[scenario, response]
        slopes = (
            self.run.slopes(self.responses.rows, scenario, response, sample) * (np.sign(y) * gains)[:, None]
        )
        force = np.flatnonzero(self.responses.force_of[response] >= 0)
        slopes[force, self.responses.force_of[response[force]]] += (
            np.abs(y[force]) / self.responses.limits[response[force]]
        )
        return Cuts(np.abs(y) * gains, slopes * self.factors[scenario])


class Analysis:
    """The working set's cases at the design `c`, with records cut at their `horizons`, in samples.

    Peaks are linearised above the share `near` of the largest ratio, or of 1 if that is less.
    """

    def __init__(
        self, problem: Problem, c: Floats, cases: list[Case], horizons: dict[int, int], near: float
    ) -> None:
        self.problem, self.c, self.near = problem, c, near
        self.ratios: dict[Case, float] = {}
        self.adjoints = 0
        self._suites: list[tuple[dict[int, Histories], Floats]] = []
        for suite in sorted({suite for _, suite in cases}):
            scenarios = [scenario for scenario, of in cases if of == suite]
            records = {k: Histories(problem, c, scenarios, k, horizons.get(k)) for k in problem.suites[suite]}
            combined = problem.responses.combined(np.stack([h.peaks for h in records.values()], axis=1))
            self._suites.append((records, combined))
            self.ratios |= {
                (s, suite): float(r) for s, r in zip(scenarios, combined.max(axis=1), strict=True)
            }
        self.worst = max(self.ratios.values())
        self.histories = sum(len(records) * len(combined) for records, combined in self._suites)

    def last_peaks(self) -> dict[int, int]:
        """For each record, the last sample at which a response is near the largest in its history."""
        return {k: h.last_peak(len(records) > 1) for records, _ in self._suites for k, h in records.items()}

    @cached_property
    def cuts(self) -> Cuts:
        """Every local peak near its limit. With the highest alone, a step is blind to the next one."""
        return Cuts.joined([cuts for suite in self._suites for cuts in self._linearised(*suite)])

    def _linearised(self, records: dict[int, Histories], combined: Floats) -> list[Cuts]:
        """A mean gives a cut with every record's highest peak, and one with each lower peak swapped in."""
        near = self.near * min(1.0, self.worst)
        mean = self.problem.responses.averaged & (len(records) > 1)
        total = np.zeros((*combined.shape, len(self.c)))
        parts, swaps = [], []
        for histories in records.values():
            floors = np.where(mean, np.where(combined >= near, self.near * histories.peaks, np.inf), near)
            scenario, response, sample = histories.crests(floors)
            cuts = histories.cuts(scenario, response, sample)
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
