"""The limits, the failures, the exponent, the bounds and the prices. Changing them costs no analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.frame import Frame
from fsopensees.building.proportions import most_damping
from fsopensees.criteria.bounds import Bounds
from fsopensees.criteria.levels import hazard_levels, residual_limits
from fsopensees.errors import InputError
from fsopensees.optimize.rules import Rules
from fsopensees.problem import LevelLimits, Response
from fsopensees.problem.prices import PriceList
from fsopensees.study.request import Request
from fsopensees.study.scenarios import Scenarios
from fsopensees.study.schema import Drift, Floor, Location, Prices, Study

MAX_CASES = 20_000_000


@dataclass(frozen=True)
class Criteria:
    study: Study  # with nothing left open
    scenarios: Scenarios
    levels: tuple[LevelLimits, ...]
    members: Mapping[Response, tuple[int, float]]  # each limit on a member, with its element and origin
    most_damping: Floats  # that can be analysed at each location
    residual_limits: tuple[float, ...] = ()  # for each drift

    @property
    def alpha(self) -> float:
        return self.study.dampers.alpha

    @cached_property
    def responses(self) -> tuple[Response, ...]:
        """What is limited: drifts, then floor accelerations, dampers' and members' peaks, and residuals."""
        study = self.study
        # A level that limits the largest has suites of one record, whose mean is their largest.
        mean = "mean" in {study.drifts.over_records, *(level.over_records for level in study.levels or ())}
        gravity, margin = study.units.gravity, study.dampers.margin
        strokes = [(k, p.stroke_limit) for k, p in enumerate(study.locations) if p.stroke_limit]
        return (
            *(Response("drift", k, d.limit or 0, mean) for k, d in enumerate(study.drift_list)),
            *(Response("acceleration", k, (f.limit_g or 0) * gravity) for k, f in enumerate(study.floors)),
            *(Response("force", k, p.force_limit) for k, p in enumerate(study.locations) if p.force_limit),
            *(Response("stroke", k, limit / margin) for k, limit in strokes),
            *self.members,
            *(Response("residual", k, limit, mean) for k, limit in enumerate(self.residual_limits)),
        )

    def name(self, response: Response) -> str:
        member = self.members.get(response)
        return str(member[0]) if member else self.entry(response).name

    def entry(self, response: Response) -> Drift | Floor | Location:
        """The study's entry for the place of a response that is not a member's."""
        study = self.study
        if response.kind == "acceleration":
            return study.floors[response.place]
        return (study.locations if response.kind in ("force", "stroke") else study.drift_list)[response.place]

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds.of(self.study, self.most_damping)

    @property
    def weights(self) -> Floats:
        return np.array([place.cost for place in self.study.locations])

    @cached_property
    def rules(self) -> Rules:
        table, groups = self.study.dampers, [place.group for place in self.study.locations]
        return Rules(
            np.array(self.scenarios.devices, dtype=float),
            np.array([groups.index(group) if group else k for k, group in enumerate(groups)]),
            table.c_min or 0.0,
            table.sizes,
            table.catalogue or (),
        )

    @cached_property
    def device_shares(self) -> Floats:
        """The part of each location's force that its strongest device takes, (scenarios, locations)."""
        return self.scenarios.device_shares()

    @cached_property
    def price_list(self) -> PriceList:
        """Without prices, everything is free."""
        study = self.study
        prices, shares = study.prices or Prices(), study.dampers.margin * self.device_shares
        classes, device = np.transpose(prices.device or [(np.inf, 0.0)])
        locations = [prices.location if place.price is None else place.price for place in study.locations]
        return PriceList(np.array(locations), prices.size, classes, device, self.rules.devices, shares)

    def without_failures(self) -> "Criteria":
        return replace(self, scenarios=self.scenarios.intact())

    def without_member_limits(self) -> "Criteria":
        return replace(self, members={})

    def with_linear_dampers(self) -> "Criteria":
        return self._with_dampers(alpha=1.0)

    def with_locations(self, changes: Sequence[Mapping[str, float]]) -> "Criteria":
        """With these keys of each location changed. They must not be keys that the building is made of."""
        pairs = zip(self.study.locations, changes, strict=True)
        return self._with_dampers(list=tuple(place.model_copy(update=change) for place, change in pairs))

    def _with_dampers(self, **keys: object) -> "Criteria":
        study = self.study
        dampers = study.dampers.model_copy(update=keys)
        return replace(self, study=study.model_copy(update={"dampers": dampers}))


def read_criteria(request: Request, frame: Frame, records: int = 1) -> Criteria:
    """`records` is the number of ground motions that each scenario runs under."""
    study = frame.study
    with request.blamed():
        scenarios, levels = Scenarios.of(study), hazard_levels(study, frame.extracted.geometry)
        residuals = residual_limits(study, frame.extracted.geometry)
        if (cases := len(scenarios) * records) > MAX_CASES:
            raise InputError(
                f"its scenarios and records make {cases:,} cases, over the limit of {MAX_CASES:,}; use fewer"
            )
    return Criteria(study, scenarios, levels, frame.instruments.limited, most_damping(frame), residuals)
