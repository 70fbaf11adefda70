"""The peaks that a checker and a maker ask for. They cover all cases, and are never negative.

A `level` is an index into `levels`, and is 0 in a study without them.
"""

from typing import Literal

from fsopensees.findings.parts import Added, Part

Point = tuple[float, ...]
Action = Literal["compression", "tension", "shear", "moment"]
Source = Literal["engine", "opensees"]  # OpenSees's peaks cover only the cases that it ran


class Cause(Part):
    """The history in which a peak is reached."""

    scenario: int  # an index into `scenarios`
    record: int  # into `records`


class Peak(Cause):
    value: float


class Together(Part):
    """What a member carries at one instant, each at the end where it is larger."""

    compression: float
    tension: float
    moments: tuple[float, ...]  # one in a plane; in space, about the section's y and z


class MemberForces(Part):
    """With gravity, as `localForce` gives them. Shear and moment are the largest of any axis and end."""

    element: int
    compression: float
    tension: float
    shear: float
    moment: float
    ends: tuple[Point, Point]
    causes: dict[Action, Cause]
    gravity: dict[Action, float]  # under gravity alone
    bare: dict[Action, float] | None  # without dampers; None where no such history finished
    limits: dict[Action, float]
    couple: bool  # the couple of a horizontal damper's braces is added to its axial force
    checked: bool  # False where such a couple loads it and is not known, since the damper shows no bay
    together: Added[dict[Action, Together]] = None  # at the instants of its peak axial forces and moment


class Footing(Part):
    """The foot of a column line. Uplift is its tension, with the pull of the dampers anchored there."""

    node: int
    point: Point
    uplift: Peak
    bare: float | None
    checked: bool


class StoryPeak(Part):
    """A story's shear, the inertia force of all above it, or a floor's absolute acceleration in g."""

    kind: Literal["story shear", "acceleration"]
    name: str
    direction: str
    story: int  # counted from 1; the shear of story 1 is the base shear
    level: int
    peak: Peak
    bare: float | None


class Duty(Part):
    """What one device must stand at one level, without any margin. Each peak has its own cause."""

    damper: int  # an index into `dampers`
    level: int
    force: Peak
    velocity: Peak
    stroke: Peak
    energy: Peak  # absorbed in one record
    power: Peak


class RecordDemands(Part):
    """The peaks of the intact building under each record or pair of one level, to estimate losses."""

    level: int
    columns: tuple[
        tuple[str, int, int], ...
    ]  # "PID", a drift ratio, or "PFA", in g; the story; the direction
    rows: dict[str, tuple[float, ...]]
    missing: int = 0  # records without a row, where OpenSees decides and has not finished them


class Review(Part):
    source: Source  # of these peaks and of `members`
    bare_source: Source
    bare_cases: int | None  # how many histories those without dampers cover, where that is not all
    footings: tuple[Footing, ...]
    stories: tuple[StoryPeak, ...]
    duties: tuple[Duty, ...]
    demands: tuple[RecordDemands, ...]
    screened: bool = False  # but for listed members, the engine ran only the cases that could govern
    errors: dict[str, float] | None = None  # by kind, the engine's against OpenSees, where they were compared
    couples: Added[tuple[float | None, ...]] = None  # h / L of the braces of each location, if it is known
