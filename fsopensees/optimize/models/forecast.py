"""What the choices that were analysed say of the others: their ratios, their ratings and their costs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsopensees.arrays import Bools, Floats, Ints
from fsopensees.optimize.cuts import Analysis, Cuts, Ratios
from fsopensees.optimize.models.glance import FORCE, STROKE, VELOCITY, Glance, Rig
from fsopensees.optimize.models.offers import EMPTY, Offers
from fsopensees.problem import Problem, Response

NEAR = 0.85  # of a limit or a rating, from which a peak gives a plane
_CASES, _PLANES, _RATINGS = 4, 12, 4  # from one choice, at most
_MOST_PLANES = 400
_FREE = -10.0  # the logarithm of a ratio that cannot matter
_SLOWING = 0.25  # a damper's velocity falls as its linear equivalent to this power


class Tangents:
    """The logarithm of a ratio is estimated as the largest of base + the sum of one entry for each location.

    A logarithm is nearly straight in the coefficients, where the ratio itself levels off.
    """

    def __init__(self, rig: Rig, offers: Offers) -> None:
        self._rig, self._offers = rig, offers
        self.base: Floats = np.zeros(0)
        self.entries: Floats = np.zeros((*offers.allowed.shape, 0), dtype=np.float32)  # (L, O, planes)
        self.rated: Bools = np.zeros(0, dtype=bool)  # the planes of ratings, and not of the study's limits
        self._known: list[tuple[Ints, float, float]] = []

    def at(self, choice: Ints) -> Floats:
        return self.base + self.entries[np.arange(len(choice)), choice].sum(axis=0)

    def know(self, choice: Ints, ratio: float, reach: float) -> None:
        """A good choice's ratios in all cases. The problem is not convex, so a plane may stand above them."""
        self._known.append((choice, np.log(max(ratio, 1e-9)), np.log(max(reach, 1.0))))

    def add(self, choice: Ints, seen: Glance, target: float, best: Ints) -> None:
        offers, locations = self._offers, np.arange(len(choice))
        kinds = len(offers.samples)
        problem = self._rig.widened((offers.kind[choice] + np.arange(kinds)[:, None]) % kinds)
        c = np.pad(offers.c[choice], (0, (kinds - 1) * len(choice)))
        columns = (offers.kind - offers.kind[choice][:, None]) % kinds * len(choice) + locations[:, None]

        def planes(cuts: Cuts) -> tuple[Floats, Floats]:
            entries = (cuts.slopes / cuts.values[:, None]).T[columns] * offers.c[:, None]
            return np.log(cuts.values) - entries[locations, choice].sum(axis=0), entries

        # A limit on a stroke lapses at an empty location, so it is taken as a rating.
        strokes = self._rig.margin * target * problem.at_locations("stroke", problem.limits[0], np.inf)
        strokes = np.where(offers.c > 0, np.minimum(offers.stroke, strokes[:, None]), np.inf)
        ratings = np.stack([np.broadcast_to(offers.force, strokes.shape), strokes])
        limited = problem.without("stroke").tightened(target)
        cuts = Analysis(limited, c, seen.leading(_CASES, NEAR), {}, NEAR).cuts
        base, entries = planes(cuts.where(np.argsort(-cuts.values, kind="stable")[:_PLANES]))
        self._append(base + np.log(target), entries, rated=False)
        for peak, place, scenario, cut in _hardest(problem, c, seen, ratings[:, locations, choice]):
            base, entries = planes(cut)
            # A rated force is a limit on the velocity, which unlike the force falls as dampers are added.
            powers = offers.alpha if peak == FORCE else np.ones(len(offers.c))
            sizes = offers.size * (problem.factors[scenario, columns[place]] > 0) if peak == FORCE else powers
            power, value = powers[choice[place]], cut.values[0]
            gains = seen.own[0, peak, place] / value**power * sizes / sizes[choice[place]]
            shares = np.log(np.maximum(gains / ratings[peak, place], 1e-300)) / powers
            entries[place, :, 0] += np.maximum(shares, _FREE / power - np.log(value))
            self._append(power * base, power * entries, rated=True)
        self._tidy(best)

    def _append(self, base: Floats, entries: Floats, rated: bool) -> None:
        self.base, self.rated = np.append(self.base, base), np.append(self.rated, np.full(len(base), rated))
        self.entries = np.concatenate([self.entries, entries.astype(np.float32)], axis=2)

    def _tidy(self, best: Ints) -> None:
        """Lower the planes that are too high. Of too many, keep the newest, and the highest at the best."""
        for choice, ratio, reach in self._known[-30:]:
            self.base = self.base - np.maximum(self.at(choice) - np.where(self.rated, reach, ratio), 0)
        if len(self.base) > _MOST_PLANES:
            heights = self.at(best)
            heights[-_MOST_PLANES // 2 :] = np.inf
            kept = np.sort(np.argsort(-heights, kind="stable")[: 9 * _MOST_PLANES // 10])
            self.base, self.entries, self.rated = self.base[kept], self.entries[:, :, kept], self.rated[kept]


def _hardest(
    problem: Problem, c: Floats, seen: Glance, ratings: Floats
) -> Iterator[tuple[int, int, int, Cuts]]:
    """For the nearest ratings: the peak, its location and scenario, and its velocity or stroke."""
    shares = seen.own[0, :VELOCITY] / ratings
    by_record: dict[int, list[tuple[int, int, int]]] = {}
    for flat in np.argsort(-shares, axis=None, kind="stable")[:_RATINGS].tolist():
        peak, place = divmod(flat, ratings.shape[1])
        scenario, record = seen.trials[:, 0, peak, place].tolist()
        if shares[peak, place] > NEAR:
            by_record.setdefault(record, []).append((peak, place, scenario))
    for record, peaks in by_record.items():
        asked = tuple(Response("stroke" if peak == STROKE else "velocity", place) for peak, place, _ in peaks)
        scenarios, rows = np.unique([scenario for *_, scenario in peaks], return_inverse=True)
        ratios, own = (
            Ratios(replace(problem, responses=asked), c, scenarios.tolist(), record),
            np.arange(len(peaks)),
        )
        cuts = ratios.cuts(rows, own, ratios.size[rows, own].argmax(axis=1))
        yield from ((*peak, cuts.where(own[[k]])) for k, peak in enumerate(peaks))


class Velocities:
    """A damper moves nearly as fast in all designs of the same ratio, though a larger one is slower."""

    def __init__(self, offers: Offers) -> None:
        self._offers, self._seen = offers, list[tuple[Floats, Floats, Floats, float]]()

    def note(self, choice: Ints, seen: Glance) -> None:
        offers, (force, _, velocity) = self._offers, seen.own[0]
        if (moving := (choice != EMPTY) & (force > 0)).any():
            # The velocity at which a device with no factor on it would have that force.
            forcing = (force / np.where(moving, offers.size[choice], 1)) ** (1 / offers.alpha[choice])
            both = np.log(np.where(moving, [forcing, velocity], 1))
            self._seen.append((moving, both, offers.linear(choice, velocity), float(seen.ratios.max())))

    def expected(self, target: float) -> tuple[Floats, Floats]:
        """The force of a device and the linear equivalent of them all, each (offers, locations)."""
        offers = self._offers
        every = np.repeat(np.arange(len(offers.c))[:, None], len(offers.leader), axis=1)
        if not self._seen:
            return 0.0 * every, 0.0 * every
        moving, logs, linear, ratios = (np.array(column) for column in zip(*self._seen[-60:], strict=True))
        usual = np.quantile(logs.swapaxes(0, 1)[:, moving], 0.25, axis=1)[:, None, None]
        wanted = offers.linear(every, np.full(every.shape, np.exp(usual[1, 0, 0])))
        growth = np.log(np.maximum(wanted, 1e-300) / np.where(moving, linear, 1)[:, None]).clip(-3, 3)
        away = 2 * np.abs(np.log(np.maximum(ratios / target, 1e-9)))[:, None, None] + 0.1
        weights = moving[:, None] / (np.abs(growth) + away) ** 4
        guesses = logs.swapaxes(0, 1)[:, :, None] - _SLOWING * growth
        forcing, velocity = np.exp(
            ((weights * guesses).sum(axis=1) + 1e-9 * usual) / (weights.sum(axis=0) + 1e-9)
        )
        return offers.size[every] * forcing ** offers.alpha[every], offers.linear(every, velocity)
