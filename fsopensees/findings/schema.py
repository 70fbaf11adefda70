"""The content of result.json. Values are in the model's units, unless a comment says otherwise.

Released files must open in every later version: add fields with defaults, or raise FORMAT_VERSION and
migrate in `storage/result_json.py`.
"""

import math
from typing import Any, Literal, get_args

from pydantic import ValidationInfo, field_serializer, field_validator

from fsopensees.errors import InputError
from fsopensees.findings.energy import Energy
from fsopensees.findings.hazard import LevelResult, Scaling
from fsopensees.findings.parts import Added, Governing, Part
from fsopensees.findings.pricing import Bill, OtherDesign, Rated
from fsopensees.findings.review import Action, Cause, MemberForces, Review, Source
from fsopensees.problem import Equipment, Subproblem
from fsopensees.problem.design import NO_MODEL
from fsopensees.study.catalogue import Catalogue, Product
from fsopensees.study.inputs import Input
from fsopensees.study.schema import Rayleigh, Study
from fsopensees.study.units import Units

FORMAT_VERSION = 1
FEASIBLE = 1.001  # allows for rounded and published designs
CONFIRMED = 1.01  # the ratio that OpenSees may find for a design that the engine passed
Method = Literal["exact", "paper"]


class ScheduleRow(Part):
    """A location. Its peaks cover all scenarios and records, have no margin, and are 0 if it is empty."""

    name: str
    c: float  # to install, of all its devices together
    alpha: float
    force: float
    velocity: float
    stroke: float  # to either side of the position at rest
    nodes: tuple[int, int]
    axis: tuple[float, ...]
    ends: tuple[tuple[float, ...], tuple[float, ...]]  # the nodes' coordinates
    devices: int
    device_force: float
    brace_stiffness: float | None
    linear_c: float  # c itself, or the linear damper that dissipates as much at that velocity
    model: Added[str] = None  # its name in the maker's catalogue, which is empty for an empty location


class Limit(Part):
    """A ratio is (peak - origin) / (limit - origin)."""

    name: str
    kind: Literal["drift", "acceleration", "force", "stroke", "residual", Action]
    limit: float  # an acceleration's is in g, and a stroke's is on the peak with its margin
    direction: str | None
    points: tuple[tuple[float, ...], ...]  # the coordinates of its nodes
    origin: Added[float] = None  # 0 unless gravity acts against an axial limit; then its negative force

    @property
    def subject(self) -> str:
        if self.kind in get_args(Action):
            return f"{self.kind} in element {self.name}"
        return f'{self.kind}{" drift" * (self.kind == "residual")} "{self.name}"'

    def peak(self, limit: float, ratio: float) -> float:
        """At a level that has this `limit`. A member that never goes into tension has a peak tension of 0."""
        origin = self.origin or 0.0
        return max(0.0, origin + ratio * (limit - origin))


class Record(Part):
    """One time history's ground motion: a record along one axis, or a pair along two."""

    name: str
    directions: tuple[str, ...]
    dt: float
    samples: int
    level: Added[int] = None  # an index into `levels`
    mass: Added[str] = None  # where the floors' mass is moved to, such as "+y"
    window: Added[tuple[float, float]] = None  # the times between which `trim` kept it; None if it is whole


class Spectrum(Part):
    name: str
    pga: float  # m/s²
    accelerations: tuple[float, ...]  # pseudo-acceleration in g at 5% damping, at `spectrum_periods`
    scale: Added[float] = None  # the whole factor on the record's values


class ScenarioRow(Part):
    label: str
    failed: tuple[int, ...]  # an index into `dampers` for each device that fails
    remaining: float
    scale: float
    any_moment: Added[bool] = None  # they fail whenever that is worst, and not only from the start


class Performance(Part):
    """One design's demands over their limits. None stands where OpenSees decides and ran no case."""

    c: tuple[float, ...]
    total: float  # of the linear equivalents where the catalogue has several exponents, as is any `total`
    source: Literal["engine", "opensees"]
    governing: Governing
    scenarios: tuple[float | None, ...]  # the largest ratio in each
    records: tuple[float | None, ...]  # the largest under each alone, even where a mean is limited
    intact: tuple[float | None, ...]  # for each response
    worst: tuple[float | None, ...]  # the same over all scenarios. The engine knows no residual drift.
    price: Added[float] = None  # of the basic design, in the cases that it was made for


class Mode(Part):
    period: float
    participation: dict[str, float]  # the share of the mass, along each direction of shaking
    inherent: float  # the damping ratio without dampers
    added: float  # by the dampers, in the complex mode that is most like it. 1 in all means overdamped
    damped_period: Added[float] = None  # of that mode. Without any, `added` is an estimate on undamped shapes


class ModelSummary(Part):
    vertical: str | None
    members: tuple[tuple[tuple[float, ...], tuple[float, ...]], ...]  # the ends of each line to draw
    nodes: int
    unknowns: int
    mass: dict[str, float]  # that moves along each direction of shaking
    damping: str  # a sentence on the inherent damping
    yielding: tuple[str, ...]  # what can yield
    basis: int  # shapes that the engine used
    basis_error: float | None  # measured against the full model; None for an exact basis
    rayleigh: Added[tuple[float, float]] = None  # see `Findings.assumed_rayleigh`
    engine: Added[Literal["linear", "nonlinear"]] = None


class Trace(Part):
    """The governing case in time: its largest drift, and its most loaded damper if it has one."""

    scenario: int
    record: str
    response: int
    dt: float
    engine: tuple[float, ...]
    opensees: tuple[float, ...] | None
    damper: int | None
    force: tuple[float, ...]  # from OpenSees where it ran
    stroke: tuple[float, ...]
    start: Added[float] = None  # the time of the first sample, where `trim` cut off the record's start
    moment: Added[float] = None  # the time at which the dampers fail, unless that is the start
    intact: Added[tuple[float, ...]] = None  # then the same drift in the engine, had they not failed


class Loop(Cause):
    """The damper with the largest force in the schedule, in the history that gives it that force."""

    damper: int
    moment: Added[float] = None  # the time at which dampers fail, unless that is the start
    source: Source
    force: tuple[float, ...]
    stroke: tuple[float, ...]


class Validation(Part):
    runs: int
    max_relative_error: float | None  # None only if every run failed
    max_ratio: float | None
    tolerance: float
    force_error: float | None  # the same measure for damper forces and floor accelerations
    agrees: bool
    small_amplitude: bool  # the errors come from records scaled far down, since the model can yield
    cases: int  # distinct cases run at full size, a case being one scenario under one record
    total_cases: int
    governing: Governing | None
    failures: tuple[str, ...]  # histories that did not finish
    decides: bool  # the study leaves the verdict to OpenSees
    residual_ratio: float | None  # the largest residual drift over the PEAK's limit, if the model can yield
    fitted: Added[bool] = None  # the engine's hinges followed histories at full size that it had not seen
    histories: Added[int] = None  # that the command ran in OpenSees, for all the designs that it tried
    reused: Added[int] = None  # and those that it took from the store
    residual_share: Added[float] = None  # the largest residual drift over its story's height
    engine_ratio: Added[float] = None  # the engine's own largest ratio, where the engine gives the verdict

    def raised(self, ratio: float) -> bool:
        """Whether a result's largest ratio is OpenSees's, since that is above the engine's."""
        return self.engine_ratio is not None and ratio > FEASIBLE * self.engine_ratio

    @property
    def described(self) -> bool:
        """The engine that ranked the cases was seen to match OpenSees. Cracked concrete needs its hinges."""
        return self.agrees or bool(self.fitted)

    @property
    def trusted(self) -> bool:
        """Where OpenSees decides and ran every case, the verdict owes nothing to the engine."""
        return self.described or (self.decides and self.cases == self.total_cases)

    @property
    def passed(self) -> bool:
        within = self.max_ratio is not None and self.max_ratio <= CONFIRMED
        return within and self.trusted and not self.failures


class Hinge(Part):
    """A place that yielded in one of OpenSees's histories."""

    element: int
    action: str  # "moment", "axial force", "torque" or "spring"
    point: tuple[float, ...]
    ductility: float  # the peak deformation over that at yield
    scenario: Added[int] = None  # the history that gives it
    record: Added[str] = None


class Yielded(Part):
    """A design's histories in OpenSees, with the model's own materials. The one named drifts most."""

    scenario: int
    record: str
    ratio: float | None  # its largest drift over the limit; None where one did not finish
    residual_ratio: float | None
    hinges: tuple[Hinge, ...]  # the most ductile first
    drift_share: Added[float] = None  # the largest drift, and residual drift, over its story's height
    residual_share: Added[float] = None
    cases: Added[int] = None  # that these figures cover; without it, only the one that is named


class Sample(Part):
    """Cases drawn at random from those that a bound on the work would have left out."""

    cases: int
    max_ratio: float | None  # in OpenSees
    error: float | None  # the engine's largest in a peak drift; None if none of them finished


class Yielding(Part):
    """What OpenSees showed of a frame that was designed against its real materials."""

    design: Yielded
    bare: Yielded
    histories: int  # that OpenSees ran for all the designs together
    fit_error: float | None  # the engine's largest in a peak drift, on histories that it had not seen
    scaled_error: float | None  # the same once its peaks are scaled to OpenSees's
    highest_not_run: float | None  # the engine's largest ratio among the cases that OpenSees did not run
    sample: Added[Sample] = None


class Alternative(Part):
    sizes: int | None  # None for the continuous design
    total: float
    max_ratio: float
    cost: Added[float] = None  # the total with the locations' cost weights


class Round(Part):
    """One design that OpenSees ran, on a frame that yields."""

    total: float
    max_ratio: float | None  # None where a history failed
    cases: int


class Near(Part):
    """What a design kept of the earlier one that it was to stay near. Locations are given by name."""

    kept: tuple[str, ...]  # both use these
    resized: tuple[str, ...]  # those of them whose coefficient differs
    opened: tuple[str, ...]
    emptied: tuple[str, ...]
    gone: tuple[str, ...]  # the earlier one used these, and the study no longer has them
    cost: float | None  # its price, or else its total with the cost weights; None if it does not pass
    least_cost: float | None
    least_changes: int  # the locations that a design without regard to the earlier one opens or empties


class Search(Part):
    """How a design was found."""

    method: Method
    path: tuple[tuple[float, float], ...]  # the total and the working set's ratio at each iteration
    alternatives: tuple[Alternative, ...]  # what fewer or more sizes would cost
    rounds: tuple[Round, ...]
    settled: bool  # False where the rounds ran out while a better design was in sight
    near: Added[Near] = None
    stamp: Added[str] = None  # of a sweep's point: a digest of all that it was made from


class Findings(Part):
    format_version: int = FORMAT_VERSION
    feasible: bool
    total_damping: float  # the sum of `linear_c` where the dampers differ in their exponents
    max_ratio: float
    dampers: tuple[ScheduleRow, ...]
    subproblems: tuple[Subproblem, ...]
    validation: Validation | None
    seconds: dict[str, float]
    search: Search | None  # None for a design that was given
    design: Performance
    basic: Performance | None  # the design made without failures, under them
    bare: Performance  # without dampers
    responses: tuple[Limit, ...]
    scenarios: tuple[ScenarioRow, ...]
    records: tuple[Record, ...]
    spectrum_periods: tuple[float, ...]
    spectra: tuple[Spectrum, ...]
    modes: tuple[Mode, ...]
    building: ModelSummary
    trace: Trace
    unchecked_directions: tuple[str, ...]
    advice: tuple[str, ...]  # what might help where the limits are missed
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    catalogue: Added[Catalogue] = None  # the maker's table, as it was read
    study: Study
    inputs: tuple[Input, ...]
    versions: dict[str, str]
    yielding: Added[Yielding] = None
    levels: Added[tuple[LevelResult, ...]] = None
    scaling: Added[Scaling] = None
    members: Added[tuple[MemberForces, ...]] = None
    review: Added[Review] = None
    price: Added[float] = None
    bill: Added[Bill] = None
    rivals: Added[tuple[OtherDesign, ...]] = None
    near_miss: Added[OtherDesign] = None  # at most a hair over the limits, and clearly cheaper
    moment: Added[float] = (
        None  # seconds into the governing record at which the governing failure comes, or 0
    )
    ratio_if_breaking: Added[float] = None  # in the engine, had the leading failures not come at the start
    estimated: Added[bool] = (
        None  # the engine's peaks are estimates, since the frame is designed as it yields
    )
    loop: Added[Loop] = None
    energy: Added[Energy] = None
    saved_in: str | None = None  # to find the inputs again once their whole project has been moved
    outputs: dict[str, str] = {}  # the hash of each file written beside it, to know them from a user's

    @field_validator("study")
    @classmethod
    def _with_its_catalogue(cls, study: Study, info: ValidationInfo) -> Study:
        if isinstance(study.dampers.catalogue, str) != bool(read := info.data.get("catalogue")):
            raise ValueError("dampers.catalogue does not go with the catalogue that is stored")
        return study.with_catalogue(read)

    @field_serializer("study")
    def _as_stored(self, study: Study) -> dict[str, Any]:
        """A key that a later release added must not appear in an earlier one's result."""
        return study.model_dump(mode="json", exclude_unset=True)

    @property
    def passed(self) -> bool:
        return self.feasible and (self.validation is None or self.validation.passed)

    @property
    def units(self) -> Units:
        return self.study.units

    @property
    def exponent(self) -> float | None:
        """That of all the dampers, or None where they differ in it."""
        return self.dampers[0].alpha if len({damper.alpha for damper in self.dampers}) == 1 else None

    @property
    def products(self) -> list[Product | None]:
        """The maker's model at each location that has one."""
        named = {product.model: product for product in self.study.dampers.products}
        return [named.get(damper.model or "") for damper in self.dampers]

    @property
    def equipment(self) -> Equipment:
        offered = self.study.dampers.products
        models = tuple(offered.index(product) if product else NO_MODEL for product in self.products)
        return Equipment(models, tuple(damper.devices for damper in self.dampers))

    @property
    def rated(self) -> list[Rated]:
        """Each force and stroke that has a rating, the nearest to it first."""
        peaks = [
            Rated(damper.name, product.model, kind, self.margin * peak, rating)
            for damper, product in zip(self.dampers, self.products, strict=True)
            if product
            for kind, peak, rating in (
                ("force", damper.device_force, product.force),
                ("stroke", damper.stroke, product.stroke),
            )
            if rating
        ]
        return sorted(peaks, key=lambda each: -each.share)

    @property
    def overloaded(self) -> list[Rated]:
        return [peak for peak in self.rated if peak.share > 1]

    @property
    def assumed_rayleigh(self) -> tuple[float, float] | None:
        """The factors on mass and stiffness, where the inherent damping is not the model's own."""
        if self.building.rayleigh or not self.building.damping.startswith("Rayleigh damping of"):
            return self.building.rayleigh
        # The first release stored only that sentence.
        asked = self.study.model.damping or Rayleigh()
        numbers = asked.modes if len(self.modes) > 1 else (1, 1)
        if max(numbers) > len(self.modes):
            raise InputError("this result does not store the factors of its damping; design again")
        first, second = (2 * math.pi / self.modes[number - 1].period for number in numbers)
        return 2 * asked.ratio * first * second / (first + second), 2 * asked.ratio / (first + second)

    @property
    def margin(self) -> float:
        """The factor on the schedule's force, velocity and stroke."""
        return self.study.dampers.margin

    @property
    def limits_residuals(self) -> bool:
        return any(response.kind == "residual" for response in self.responses)

    @property
    def scenarios_run(self) -> list[ScenarioRow]:
        """Those in which the design has a ratio. A failure needs a level that holds it to the limits."""
        held = any(level.failures for level in self.levels) if self.levels else True
        pairs = zip(self.scenarios, self.design.scenarios, strict=True)
        return [scenario for scenario, ratio in pairs if ratio is not None and (held or not scenario.failed)]

    @property
    def has_failures(self) -> bool:
        """An installed damper failed in some case that was run. A design without any has none to lose."""
        used = {k for k, damper in enumerate(self.dampers) if damper.c}
        return any(used.intersection(s.failed) if used else s.failed for s in self.scenarios_run)

    @property
    def estimate(self) -> str:
        """What the engine's ratios are called where they are estimates, and otherwise nothing."""
        if self.estimated is not None:
            return "estimate" * self.estimated
        # Earlier releases did not store it. The first had a linear engine alone, whatever the exponent.
        engine, nonlinear = self.building.engine, self.study.dampers.alpha != 1
        if not (self.study.model.yielding or (nonlinear and (self.building.yielding or not engine))):
            return ""
        return "estimate" if engine else "linear estimate"
