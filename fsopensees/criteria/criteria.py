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
from fsopensees.problem import Demand, Equipment, LevelLimits, Response
from fsopensees.problem.design import NO_MODEL
from fsopensees.problem.prices import PriceList
from fsopensees.study.catalogue import Product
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
    equipment: Equipment | None = None  # that of one design, to which the scenarios' devices then belong

    def equipped(self, equipment: Equipment | None) -> "Criteria":
        if equipment is None or equipment == self.equipment:
            return self
        return replace(
            self, equipment=equipment, scenarios=replace(self.scenarios, devices=equipment.devices)
        )

    @cached_property
    def products(self) -> tuple[Product | None, ...]:
        """The maker's model at each location that has one."""
        offered, count = self.study.dampers.products, len(self.study.locations)
        models = self.equipment.models if self.equipment and offered else (NO_MODEL,) * count
        return tuple(None if k == NO_MODEL else offered[k] for k in models)

    @cached_property
    def alpha(self) -> float | Floats:
        """One for each location only where the dampers differ in it. An empty one has the first damper's."""
        own = [product.alpha for product in self.products if product] or self.study.dampers.exponents[:1]
        return own[0] if len(set(own)) == 1 else np.array([p.alpha if p else own[0] for p in self.products])

    @property
    def linear(self) -> bool:
        return bool(np.all(self.alpha == 1))

    @property
    def mixed(self) -> bool:
        """The catalogue has several exponents, so designs compare only by their linear equivalents."""
        return len(self.study.dampers.exponents) > 1

    @property
    def priced(self) -> bool:
        return bool(self.study.prices or self.study.models_priced)

    @cached_property
    def ratings(self) -> Floats:
        """(2, locations): the force and the stroke of one device, which are infinite where there is none."""
        return np.array([((p and p.force) or np.inf, (p and p.stroke) or np.inf) for p in self.products]).T

    def total(self, demand: Demand) -> float:
        """By which a design compares with others."""
        return float((demand.linear_c if self.mixed else demand.c).sum())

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
            table.listed,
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
        classes, device = np.transpose((not study.models_priced and prices.device) or [(np.inf, 0.0)])
        locations = [prices.location if place.price is None else place.price for place in study.locations]
        found = PriceList(np.array(locations), prices.size, classes, device, self.rules.devices, shares)
        if not (self.equipment and study.dampers.maker):
            return found
        own = [(product and product.price) or 0.0 for product in self.products]
        return replace(found, models=np.array(self.equipment.models), own=np.array(own))

    def without_budget(self) -> "Criteria":
        study = self.study
        prices = study.prices and study.prices.model_copy(update={"budget": None})
        return replace(self, study=study.model_copy(update={"prices": prices}))

    def without_failures(self) -> "Criteria":
        return replace(self, scenarios=self.scenarios.intact())

    def without_member_limits(self) -> "Criteria":
        return replace(self, members={})

    def with_linear_dampers(self) -> "Criteria":
        return self._with_dampers(alpha=1.0, catalogue=self.study.dampers.listed or None)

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
