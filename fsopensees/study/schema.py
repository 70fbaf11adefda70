"""The tables of a study file. docs/study.md describes every key."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PrivateAttr,
    Tag,
    model_validator,
)

from fsopensees.study.catalogue import LEAST_ALPHA, MOST_ALPHA, Catalogue, Product
from fsopensees.study.units import Units

MAX_LOCATIONS = 500
MAX_DRIFTS = 2000
MAX_LEVELS = 10
ONE, SEVERAL = "(one)", "(several)"  # the two forms of a key that takes a value or a list


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _no_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


def _as_list(value: Any) -> Any:
    """One value where several may stand."""
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    """Dampers are often numbered, and `name = 3` means "3"."""
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _as_path(value: Any) -> Any:
    return value.__fspath__() if hasattr(value, "__fspath__") else value


def _printable(name: str) -> str:
    if not name.strip() or any(ord(letter) < 32 for letter in name):
        raise ValueError("a name needs visible text, without tabs or line breaks")
    return name.strip()


def _two_nodes(nodes: tuple[int, int]) -> tuple[int, int]:
    if nodes[0] == nodes[1]:
        raise ValueError(f"both ends are node {nodes[0]}; give two different nodes")
    return nodes


def _form(value: Any) -> str:
    return SEVERAL if isinstance(value, list | tuple) else ONE


def _distinct(counts: tuple[int, ...]) -> int | tuple[int, ...]:
    return tuple(sorted(set(counts))) if len(set(counts)) > 1 else counts[0]


def _share_of_intensity(share: float) -> float:
    if not 0 < share <= 1:
        raise ValueError(
            f"is {share:g}; give the share of the Arias intensity to keep, above 0 and up to 1, such as 0.99"
        )
    return share


Axis = Annotated[Literal["x", "y", "z"], BeforeValidator(_lower)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_no_truth)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Whole = Annotated[int, BeforeValidator(_no_truth)]
Count = Annotated[Whole, Field(ge=1)]
Name = Annotated[str, BeforeValidator(_as_text), AfterValidator(_printable)]
Nodes = Annotated[tuple[Whole, Whole], AfterValidator(_two_nodes)]
File = Annotated[str, BeforeValidator(_as_path), Field(min_length=1)]
LimitRatio = Annotated[Positive, Field(le=0.2)]
DeviceCount = Annotated[Count, Field(le=20)]
Devices = Annotated[
    Annotated[DeviceCount, Tag(ONE)] | Annotated[tuple[DeviceCount, ...], Field(min_length=1), Tag(SEVERAL)],
    Discriminator(_form),
    AfterValidator(lambda value: _distinct(tuple(_as_list(value)))),
]
Offered = Annotated[
    Annotated[File, Tag(ONE)]
    | Annotated[tuple[Positive, ...], Field(min_length=1, max_length=100), Tag(SEVERAL)],
    Discriminator(_form),
]
Files = Annotated[tuple[File, ...], BeforeValidator(_as_list)]
OverRecords = Annotated[Literal["max", "mean"], BeforeValidator(_lower)]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Rayleigh(Table):
    ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 0.05
    modes: tuple[Count, Count] = (1, 2)


class Model(Table):
    """With neither `script` nor a callable `function`, the model is the one alive in this process."""

    script: File | None = None
    function: str | Callable[[], object] | None = None
    units: Annotated[str, AfterValidator(lambda text: str(Units.parse(text)))]
    vertical: Axis | None = None
    damping: Rayleigh | None = None
    yielding: bool = False
    timeout: Positive = 60.0
    eccentricity: Annotated[NotNegative, Field(lt=0.5)] | None = None


class Target(Table):
    """The site's spectrum, to which the records are scaled or against which they are checked."""

    file: File
    periods: tuple[Positive, Positive] | None = None
    share: Annotated[Positive, Field(le=5)] = 1.0
    fit: bool = True
    components: Annotated[Literal["rotd100", "srss", "geomean"], BeforeValidator(_lower)] = "rotd100"

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.periods and self.periods[0] > self.periods[1]:
            raise ValueError("give the shorter of the periods first")
        return self


class Records(Table):
    files: Files = ()
    direction: Annotated[tuple[Axis, ...], BeforeValidator(_as_list), Field(max_length=2)] = ()
    pairs: tuple[tuple[Name, Name], ...] = ()
    scale: Positive = 1.0
    dt: Positive | None = None
    units: str | None = None
    column: Count | None = None
    substeps: Annotated[Count, Field(le=100)] = 1
    trim: Annotated[Number, AfterValidator(_share_of_intensity)] | None = None
    target: Target | None = None

    @model_validator(mode="after")
    def _directions(self) -> Self:
        if len(set(self.direction)) < len(self.direction):
            raise ValueError("direction names the same axis twice")
        if self.pairs and len(self.direction) != 2:
            raise ValueError('pairs need two directions, such as direction = ["x", "y"]')
        return self


class Limited(Table):
    limit: Positive | None = None
    limit_ratio: LimitRatio | None = None

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.limit and self.limit_ratio:
            raise ValueError("give limit or limit_ratio, not both")
        return self


class Drift(Limited):
    """The second node's displacement less the first's, along `direction`."""

    name: Name
    nodes: Nodes
    direction: Axis | None = None


class Drifts(Limited):
    residual_limit_ratio: LimitRatio | None = None
    over_records: OverRecords = "max"
    list: Annotated[tuple[Drift, ...], Field(min_length=1, max_length=MAX_DRIFTS)] | None = None


class Level(Limited):
    """A hazard level. What it leaves out is the study's."""

    name: Name
    scale: Positive = 1.0
    residual_limit_ratio: LimitRatio | None = None
    failures: bool = True
    files: Annotated[Files, Field(min_length=1)] | None = None
    pairs: tuple[tuple[Name, Name], ...] | None = None
    target: Target | None = None
    over_records: OverRecords | None = None


class Member(Table):
    """An element whose forces are reported, and limited where a limit is given."""

    element: Whole
    compression: NotNegative | None = None
    tension: NotNegative | None = None
    shear: Positive | None = None
    moment: Positive | None = None


class MemberList(Table):
    list: Annotated[tuple[Member, ...], Field(min_length=1, max_length=MAX_DRIFTS)] | None = None


class Floor(Table):
    """A place whose absolute acceleration is limited."""

    name: Name
    node: Whole
    direction: Axis | None = None
    limit_g: Positive | None = None


class Accelerations(Table):
    limit_g: Positive | None = None
    list: Annotated[tuple[Floor, ...], Field(min_length=1, max_length=MAX_DRIFTS)] | None = None


class Location(Table):
    """A place for a damper. It acts along `direction`, or else along the line between its nodes."""

    name: Name
    nodes: Nodes
    direction: Axis | None = None
    c_max: Positive | None = None
    brace_stiffness: Positive | None = None
    devices: Devices | None = None
    force_limit: Positive | None = None
    stroke_limit: Positive | None = None
    cost: Positive = 1.0
    fixed: NotNegative | None = None
    group: Name | None = None
    price: NotNegative | None = None

    @property
    def device_counts(self) -> tuple[int, ...]:
        """The numbers of devices that it may have, ascending, once it is filled from its table."""
        return tuple(_as_list(self.devices or 1))

    def may_have(self, c: float) -> bool:
        """As far as `fixed` goes, which may be a model's coefficient rounded."""
        return self.fixed is None or abs(c - self.fixed) <= 5e-4 * self.fixed


class Dampers(Table):
    c_max: Positive | None = None
    c_min: Positive | None = None
    brace_stiffness: Positive | None = None
    devices: Devices = 1
    force_limit: Positive | None = None
    stroke_limit: Positive | None = None
    sizes: Annotated[Count, Field(le=10)] | None = None
    catalogue: Offered | None = None
    property_factors: Annotated[tuple[Annotated[Positive, Field(le=5)], ...], BeforeValidator(_as_list)] = ()
    alpha: Annotated[Number, Field(ge=LEAST_ALPHA, le=MOST_ALPHA)] = 1.0
    margin: Annotated[Number, Field(ge=1, le=5)] = 1.0
    exclude: Annotated[tuple[Name, ...], BeforeValidator(_as_list)] | None = None
    list: Annotated[tuple[Location, ...], Field(min_length=1, max_length=MAX_LOCATIONS)] | None = None
    _read: Catalogue | None = PrivateAttr(None)

    @property
    def maker(self) -> Catalogue | None:
        """None unless the catalogue is a table."""
        if not isinstance(self.catalogue, str):
            return None
        if self._read is None:
            raise RuntimeError(f"the catalogue {self.catalogue} has not been read")
        return self._read

    @property
    def products(self) -> tuple[Product, ...]:
        return self.maker.products if self.maker else ()

    @property
    def listed(self) -> tuple[float, ...]:
        """The catalogue, if it is a list of coefficients."""
        return self.catalogue if isinstance(self.catalogue, tuple) else ()

    @property
    def coefficients(self) -> tuple[float, ...]:
        """Those of either kind of catalogue."""
        return self.listed or tuple(product.c for product in self.products)

    @property
    def exponents(self) -> tuple[float, ...]:
        """Those that a damper may have. The first is 1 only if all are."""
        own = {product.alpha for product in self.products} or {self.alpha}
        return tuple(sorted(own, key=lambda alpha: (alpha == 1, alpha)))

    @property
    def linear(self) -> bool:
        return self.exponents == (1,)


class Prices(Table):
    """To fit a location, to test a size, and for a device in each force class."""

    location: NotNegative = 0.0
    size: NotNegative = 0.0
    device: Annotated[tuple[tuple[Positive, NotNegative], ...], Field(max_length=100)] = ()
    budget: NotNegative | None = None


class Failure(Table):
    count: Count | None = None
    dampers: Annotated[tuple[Name, ...], BeforeValidator(_as_list), Field(min_length=1)] | None = None
    remaining: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    when: Annotated[Literal["start", "any"], BeforeValidator(_lower)] | None = None

    @model_validator(mode="after")
    def _count_or_names(self) -> Self:
        if (self.count is None) == (self.dampers is None):
            raise ValueError("give either count or dampers")
        return self


class Paper(Table):
    """Settings of the paper's method, at the paper's values."""

    p_start: Annotated[Number, Field(ge=2)] = 100.0
    p_step: Annotated[Number, Field(ge=0)] = 500.0
    p_max: Annotated[Number, Field(ge=2)] = 1e6
    move_limit: Annotated[Positive, Field(le=1)] = 0.02
    epsilon: Annotated[Number, Field(ge=0, le=1)] = 0.05
    min_iterations: Count = 50
    max_iterations: Count = 400
    step_tolerance: Positive | None = None
    drop_cuts: bool = True
    full_set: bool = False


class Nonlinear(Table):
    """Bounds on OpenSees's work where the frame yields. With no `histories` or `minutes`, all cases run."""

    rounds: Annotated[Count, Field(le=100)] = 12
    histories: Annotated[Count, Field(le=10**15)] | None = None
    minutes: Positive | None = None


class Study(Table):
    model: Model
    records: Records = Records()
    drifts: Drifts
    accelerations: Accelerations | None = None
    dampers: Dampers
    failures: tuple[Failure, ...] = ()
    levels: Annotated[tuple[Level, ...], Field(min_length=1, max_length=MAX_LEVELS)] | None = None
    members: MemberList | None = None
    prices: Prices | None = None
    paper: Paper = Paper()
    nonlinear: Nonlinear = Nonlinear()

    @property
    def units(self) -> Units:
        return Units.parse(self.model.units)

    @property
    def locations(self) -> tuple[Location, ...]:
        return self.dampers.list or ()

    @property
    def drift_list(self) -> tuple[Drift, ...]:
        return self.drifts.list or ()

    @property
    def floors(self) -> tuple[Floor, ...]:
        return (self.accelerations and self.accelerations.list) or ()

    @property
    def member_list(self) -> tuple[Member, ...]:
        return (self.members and self.members.list) or ()

    @property
    def budget(self) -> float | None:
        return self.prices.budget if self.prices else None

    @property
    def models_priced(self) -> bool:
        """The catalogue has a price for each model, which replaces the force classes."""
        return any(product.price is not None for product in self.dampers.products)

    @property
    def chooses_devices(self) -> bool:
        return any(isinstance(table.devices, tuple) for table in self.locations or (self.dampers,))

    def with_catalogue(self, read: Catalogue | None) -> Self:
        """With the content of the file that `dampers.catalogue` names, which is no key of its own."""
        dampers = self.dampers.model_copy()
        dampers._read = read
        return self.model_copy(update={"dampers": dampers})

    def written(self) -> dict[str, Any]:
        """The study as plain data. A callable cannot be stored, so it is left out."""
        live = {"model": {"function"}} if callable(self.model.function) else None
        return self.model_dump(mode="json", exclude_none=True, exclude=live)
