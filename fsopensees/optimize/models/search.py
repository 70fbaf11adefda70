"""The cheapest choice that meets the limits, or the one with the least ratio that a budget buys.

Random walks on the forecast propose a choice. Its true peaks accept it, or add the planes that rule it out.
At the end those that might still gain are run in bulk. If they are few, all are, whatever the planes say.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.optimize.models.forecast import NEAR, Tangents, Velocities
from fsopensees.optimize.models.glance import FORCE, STROKE, VELOCITY, Glance, Rig, glance
from fsopensees.optimize.models.landscape import Landscape
from fsopensees.optimize.models.offers import Offers
from fsopensees.problem import Case, Subproblem
from fsopensees.progress import Progress

_FEW_HISTORIES = 64  # with no more than these, every choice runs them all
_SCENARIOS, _SUITES = 12, 3  # that governed last, which a choice runs first
_HOPE, _LAST_HOPE = 0.03, 0.2  # how far the planes may be too high, in the walks and at the end
_DOUBTS = 1.0, 0.3, 0.0  # shares of the error that the planes have shown, in turn
_FROM_A_WALK = 5
_MOST_TRIED = 400
_LISTED, _IN_BULK, _BULK_HISTORIES = 400_000, 3000, 20_000
_CONFIRMED = 1.008  # over a rating at the records' own step, as OpenSees will find it
_FORCE_ERROR, _VELOCITY_ERROR = 0.04, 0.12  # of that step, against the schedule's finer one


class Standing(NamedTuple):
    """The less, the better."""

    reach: float  # over the ratings, c_max and the budget, or 1 within them
    ratio: float  # without a budget, 1 for all that meet the limits
    cost: float


class ModelSearch:
    """`effort` scales the work, for an engine that is slow or a start that is good."""

    def __init__(
        self, rig: Rig, offers: Offers, budget: float | None, progress: Progress, effort: float = 1.0
    ) -> None:
        self._rig, self._offers, self._budget, self._progress, self._effort = (
            rig,
            offers,
            budget,
            progress,
            effort,
        )
        self._tangents, self._velocities = Tangents(rig, offers), Velocities(offers)
        self._leaders = np.unique(offers.place, return_index=True)[1]
        self._random, self._tried = np.random.default_rng(0), set[bytes]()
        self._errors = [0.05]  # of the planes, for a unit of distance from the best choice
        self.best: Ints = offers.open.argmax(axis=1)[offers.place]
        self.standing, self.ratio = Standing(np.inf, np.inf, np.inf), np.inf
        self._problem = rig.problem(offers.kind[self.best])
        self._governing, self._histories = [Case(0, 0)], 0
        self.path: list[tuple[float, float]] = []

    @property
    def work(self) -> Subproblem:
        return Subproblem(len(self._governing), len(self.path), self._histories)

    def search(self, starts: Iterable[Ints] = ()) -> Ints:
        offers, least = self._offers, self.best
        self._examine(least)
        if self._budget is None and self.standing[:2] == (1, 1) and not least.any():
            return least
        count, open_ = len(offers.c), offers.open[offers.place]
        even = [np.where(open_[:, offer] & ~offers.fixed, offer, least) for offer in (count // 2, count - 1)]
        for choice in (*starts, *even):
            allowed = (
                open_[np.arange(len(choice)), choice].all()
                and offers.models(choice * ~offers.fixed) <= offers.most_models
            )
            if allowed and choice.tobytes() not in self._tried:
                self._examine(choice)
        for _ in range(3):
            self._walk()
            before = self.standing
            self._in_bulk()
            if self.standing == before:
                break
        return self.best

    @property
    def _target(self) -> float:
        """The ratio that a choice must get under."""
        return max(self.standing.ratio, 1e-9) if self.standing.ratio < np.inf else 1.0

    def _walk(self) -> None:
        places = len(self._leaders)
        patience, steps = self._effort * min(20 + 4 * places, 120), min(25 * places, 1000)
        idle = barren = 0
        while idle < patience and barren < len(_DOUBTS) + 1 and len(self.path) < self._effort * _MOST_TRIED:
            doubt = _DOUBTS[min(barren + idle // _FROM_A_WALK % 2, len(_DOUBTS) - 1)]
            land = self._landscape(doubt)
            if (pool := land.every(20 * steps)) is None:
                pool = land.annealed(self.best[self._leaders], steps, _HOPE, self._random)
            barren += 1
            for _ in range(_FROM_A_WALK):
                if not len(pool := self._untried(land.ranked(pool, _HOPE), 500)):
                    break
                before = self.standing
                self._examine(pool[0][self._offers.place])
                idle, barren = (0 if self.standing < before else idle + 1), 0
                land = self._landscape(doubt)

    def _in_bulk(self) -> None:
        land, (scenarios, suites) = self._landscape(0.0, sure=False), self._stages()[0]
        distinct = self._problem.merged(self._offers.c[self.best], scenarios).first
        each = (1 + len(distinct)) * len(self._problem.records_of(suites[:1]))
        most = int(self._effort * min(_IN_BULK, _BULK_HISTORIES / each))
        if (pool := land.every(_LISTED)) is None:
            steps = min(50 * len(self._leaders), 1000)
            met = land.annealed(self.best[self._leaders], steps, _LAST_HOPE, self._random)
            pool, most = land.ranked(met, _LAST_HOPE), most // 10
        elif len(pool := land.ranked(pool, np.inf)) > most:
            pool = land.ranked(pool, _LAST_HOPE)
        choices = self._untried(pool, most)[:, self._offers.place]
        floors: list[Standing] = []
        for some in (suites[:1], suites)[len(suites) == 1 :]:
            if len(choices):
                self._tell(f"running {len(choices):,} more designs")
                floors = self._floors(choices, self._glance(choices, scenarios, some), whole=False)
                hopeful = [floor < self.standing for floor in floors]
                self._tried.update(choice.tobytes() for choice in choices[~np.array(hopeful)])
                choices, floors = choices[hopeful], [floor for floor in floors if floor < self.standing]
        for k in sorted(range(len(choices)), key=floors.__getitem__):
            if floors[k] < self.standing:
                self._examine(choices[k], learn=False)

    def _untried(self, pool: Ints, most: int) -> Ints:
        place, first = self._offers.place, pool[: most + len(self._tried)]
        return first[[choice[place].tobytes() not in self._tried for choice in first]][:most]

    def _examine(self, choice: Ints, learn: bool = True) -> None:
        """Ever more cases are run, for as long as the choice may be the best."""
        offers, stages = self._offers, self._stages()
        self._tried.add(choice.tobytes())
        self._tell(f"design {len(self.path) + 1}")
        for stage in stages:
            seen, whole = self._glance(choice[None], *stage), stage is stages[-1]
            if not (hopeful := self._floors(choice[None], seen, whole)[0] < self.standing):
                break
        ratio, reach = float(seen.ratios.max()), float(self._reach(choice[None], seen)[0])
        linear = offers.linear(choice, seen.own[0, VELOCITY])
        self.path.append((float((linear if np.ptp(offers.alpha) else offers.c[choice]).sum()), ratio))
        self._note_governing(choice, seen)
        if learn and len(self._tangents.base) and self.best.any():
            expected = self._tangents.at(choice)[~self._tangents.rated].max(initial=-np.inf)
            distance = self._distances()[np.arange(len(choice)), choice].sum()
            self._errors.append(float(np.clip(np.log(max(ratio, 1e-9)) - expected, 0, 1)) / (distance + 0.1))
        if hopeful:
            self._judge(choice)
        if whole and ratio < 1.05 * self._target:
            self._tangents.know(choice, max(ratio, NEAR * self._target), reach)
        if learn or hopeful:
            self._velocities.note(choice, seen)
            self._tangents.add(choice, seen, self._target, self.best)

    def _judge(self, choice: Ints) -> None:
        offers, found = self._offers, self._rig.judge(choice)
        cost = float(offers.cost(choice, found.force, found.linear))
        shares = (
            found.force / offers.force[choice],
            found.stroke / offers.stroke[choice],
            found.linear / offers.c_max - 1e-9,
        )
        standing = self._standing(float(np.max(shares)), found.ratio, cost)
        if standing < self.standing:
            self.best, self.standing, self.ratio = choice, standing, found.ratio

    def _standing(self, reach: float, ratio: float, cost: float) -> Standing:
        """Differences of round-off, as between two engines, decide nothing."""
        if self._budget is not None and cost > self._budget:
            reach = max(reach, 1 + cost / (self._budget + cost))
        ratio = 1.0 if self._budget is None and ratio <= 1 else float(np.ceil(ratio * 1e5) / 1e5)
        return Standing(max(reach, 1.0), ratio, float(f"{cost:.11g}"))

    def _floors(self, choices: Ints, seen: Glance, whole: bool) -> list[Standing]:
        """The best that each choice may prove to be. Unless the glance is `whole`, it left out some cases."""
        offers, velocity = self._offers, seen.own[:, VELOCITY]
        ends = (1 - _VELOCITY_ERROR, 1 + _VELOCITY_ERROR if whole else 2)
        linear = np.min([offers.linear(choices, end * velocity) for end in ends], axis=0)
        costs = offers.cost(choices, (1 - _FORCE_ERROR) * seen.own[:, FORCE], linear)
        reach = np.maximum(self._reach(choices, seen) / _CONFIRMED, (linear / offers.c_max).max(axis=1))
        return list(map(self._standing, reach.tolist(), seen.ratios.max(axis=1).tolist(), costs.tolist()))

    def _reach(self, choices: Ints, seen: Glance) -> Floats:
        shares = (
            seen.own[:, FORCE] / self._offers.force[choices],
            seen.own[:, STROKE] / self._offers.stroke[choices],
        )
        return np.max(shares, axis=(0, 2))

    def _glance(self, choices: Ints, scenarios: Sequence[int], suites: Sequence[int]) -> Glance:
        floor = NEAR * self._target if self._budget is None else 0.0
        seen = glance(self._rig, self._offers, choices, scenarios, suites, floor)
        self._histories += seen.histories
        return seen

    def _stages(self) -> list[tuple[list[int], list[int]]]:
        """The scenarios and the suites to run, from those that governed last to all."""
        problem = self._problem
        scenarios = list(problem.scenarios)
        suites = list(dict.fromkeys([*(case.suite for case in self._governing), *range(len(problem.suites))]))
        if len(scenarios) * len(problem.records) <= _FEW_HISTORIES:
            return [(scenarios, suites)]
        last = sorted({0, *list(dict.fromkeys(case.scenario for case in self._governing))[:_SCENARIOS]})
        stages = [(last, suites[:_SUITES]), (scenarios, suites[:_SUITES]), (scenarios, suites)]
        return [stage for k, stage in enumerate(stages) if stage not in stages[k + 1 :]]

    def _note_governing(self, choice: Ints, seen: Glance) -> None:
        cases = seen.leading(3, 0.97)
        shares = seen.own[0, :VELOCITY] / [self._offers.force[choice], self._offers.stroke[choice]]
        if shares.max() > 1:
            scenario, record = seen.trials[:, 0].reshape(2, -1)[:, shares.argmax()].tolist()
            cases.append(Case(scenario, self._problem.suite_of[record]))
        self._governing = list(dict.fromkeys([*cases, *self._governing]))[:50]

    def _distances(self) -> Floats:
        """(locations, offers) the change from the best choice, as a share of its damping."""
        linear = self._velocities.expected(self._target)[1].T
        own = linear[np.arange(len(linear)), self.best][:, None]
        return np.abs(linear - own) / own.sum() if own.any() else 0 * linear

    def _landscape(self, doubt: float, sure: bool = True) -> Landscape:
        """Unless it is `sure`, it hopes for the lower of the costs that are in reach."""
        offers, tangents, standing = self._offers, self._tangents, self.standing
        force, linear = self._velocities.expected(self._target)
        force, linear = (0.97 * force, 0.97 * linear) if sure else (0.6 * force, 0.6 * linear)
        every = np.arange(len(offers.c))[:, None]
        open_ = offers.open & (offers.by_place((0.9 * linear > offers.c_max).T & ~offers.fixed[:, None]) == 0)
        open_[offers.place, self.best] = True
        thrifty = self._budget is None and standing[:2] == (1, 1)
        ceiling = (1 - 1e-9) * standing.cost if thrifty else np.inf if self._budget is None else self._budget
        order = np.argsort(tangents.rated, kind="stable")
        bars = np.where(tangents.rated, 0, np.log(self._target) + (standing.reach > 1))
        return Landscape(
            offers,
            base=(tangents.base - bars)[order],
            entries=offers.by_place(tangents.entries[:, :, order]),
            limits=int((~tangents.rated).sum()),
            doubt=offers.by_place(doubt * float(np.median(self._errors[-9:])) * self._distances()),
            costs=offers.by_place(offers.costs(every, force, linear).T),
            open=open_,
            free=~offers.fixed[self._leaders],
            ceiling=ceiling,
            thrifty=thrifty,
        )

    def _tell(self, text: str) -> None:
        reach, ratio, cost = self.standing
        best = f"ratio {ratio:.4f}" if self._budget is not None or ratio > 1 else f"cost {cost:,.6g}"
        self._progress(f"choosing from the catalogue: {text}" + f", best {best}" * (reach == 1))
