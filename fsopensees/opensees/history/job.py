"""What a history needs, and what comes of it. Axes count from 0, and all values are in model units."""

from dataclasses import dataclass, field

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.opensees.export import Damper
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.model import Recipe

ForceTerm = tuple[int, str, int, float]
"""An element, one of its responses, a place in that, and a weight."""
Factors = tuple[tuple[str, float], ...]
"""Locations, each with a factor on its c. Any other has 1."""


@dataclass(frozen=True)
class Sensor:
    """A sum of readings, as its change since gravity."""

    forces: tuple[ForceTerm, ...] = ()
    dampers: tuple[tuple[int, float], ...] = ()  # (location, weight) of each damper's force
    accelerations: tuple[tuple[int, int, float], ...] = ()  # (node, freedom, weight), absolute
    other_end: tuple[ForceTerm, ...] = ()  # `forces` at the far end of a member, which only gravity alters
    beside: tuple[int, ...] = ()  # the sensors to read at the instants of its extremes


@dataclass(frozen=True)
class Ground:
    dt: float
    axes: tuple[int, ...]
    acceleration: Floats  # (samples, len(axes))
    model: Recipe | None = None  # what it shakes in place of the job's: the same with its mass moved
    sensors: tuple[Sensor, ...] = ()  # which follow that mass
    start: float = 0.0  # the time of the first sample in the whole record, for messages


@dataclass(frozen=True)
class Job:
    """All that the cases of one design have in common."""

    name: str  # of the model, for messages
    model: Recipe
    conditions: Conditions
    export: str  # the text of dampers.py or dampers.tcl; it is run
    is_tcl: bool
    dampers: tuple[Damper, ...]  # every location, to say what to measure
    drifts: tuple[tuple[int, int, int], ...]  # (node i, node j, axis): j's displacement less i's
    floors: tuple[tuple[int, int], ...]  # (node, axis)
    grounds: tuple[Ground, ...]

    @property
    def is_linear(self) -> bool:
        conditions = self.conditions
        if conditions.yielding or conditions.geometric or conditions.existing or conditions.unseen:
            return False
        if conditions.misstated:
            return False
        return all(damper.alpha == 1 for damper in self.dampers if damper.c)


@dataclass(frozen=True)
class LoadCase:
    ground: int  # an index into the job's grounds
    remaining: Factors = ()
    scale: float = 1.0  # of the ground motion
    traces: bool = False
    basic: bool = False  # whether to keep the basic response of the elements that can yield
    residual: bool = True  # whether a frame that yields is brought to rest after the record
    moment: int = 0  # the sample after which `remaining` holds
    before: Factors = ()  # those until then
    work: bool = False  # whether to read the work of every force, which takes about as long as the steps

    @property
    def at_start(self) -> Factors:
        return self.before if self.moment else self.remaining

    def changing_to(self, factors: Factors) -> Factors:
        """`before` or `remaining`, with a factor of 1 for each damper that only the other names."""
        return tuple(({name: 1.0 for name, _ in (*self.before, *self.remaining)} | dict(factors)).items())

    def stretches(self) -> list[tuple[slice, Factors]]:
        """The samples of a history over which the dampers stay the same, and their factors there."""
        if not self.moment:
            return [(slice(None), self.remaining)]
        return [(slice(self.moment + 1), self.before), (slice(self.moment + 1, None), self.remaining)]


@dataclass(frozen=True)
class Traces:
    """Signed histories, whose first row is the state after gravity. Force and stroke grow together."""

    drifts: Floats  # (samples, drifts)
    force: Floats  # (samples, dampers)
    stroke: Floats  # (samples, dampers)
    velocity: Floats  # (samples, dampers)


@dataclass(frozen=True)
class BasicTraces:
    """The elements that can yield, side by side in the order of their tags, from the state after gravity."""

    force: Floats  # (samples, components), in single precision
    deformation: Floats


@dataclass(frozen=True)
class Work:
    """What the forces on the frame have done since gravity, at some of a history's samples.

    Motion is relative to the ground. The added dampers are not among the elements.
    """

    samples: Ints
    input: Floats  # (samples,) by the inertia forces of the ground's acceleration
    kinetic: Floats
    damping: Floats  # against Rayleigh and modal damping
    tags: Ints  # (elements,)
    resisting: Floats  # (samples, elements) against the change in each one's forces
    strain: Floats  # (samples, elements) half of that change times the motion: the same, for a spring


@dataclass(frozen=True)
class Outcome:
    """Absolute peaks over the record's own steps. After a failure they are all NaN."""

    failure: str | None
    drifts: Floats
    accelerations: Floats  # absolute, of the floors
    force: Floats
    velocity: Floats  # of the dashpot itself; of its ends once the damper is lost; 0 where empty
    stroke: Floats  # likewise
    residual: (
        Floats  # the size of each drift once the building is at rest; 0 unless it can yield and is asked
    )
    seconds: float = 0.0  # the whole case, building the model included
    traces: Traces | None = None
    crashed: bool = False  # the process gave no answer, which may be the machine's fault and not the model's
    basic: BasicTraces | None = None  # after a failure too, as far as the history came
    energy: Floats = field(default_factory=lambda: np.zeros(0))  # that each dashpot absorbs
    extremes: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # each sensor's highest and lowest
    gravity: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # to add to those, for whole forces
    # (sensors, 2, most): the sensors `beside` each, at its highest and at its lowest, in single precision
    beside: Floats = field(default_factory=lambda: np.zeros((0, 2, 0)))
    work: Work | None = None


def failed(job: Job, failure: str, *, crashed: bool = False) -> Outcome:
    """NaN, so that a failure can never pass for a small drift."""
    sizes = len(job.drifts), len(job.floors), *[len(job.dampers)] * 3, len(job.drifts)
    drifts, accelerations, force, velocity, stroke, residual = (np.full(size, np.nan) for size in sizes)
    energy, extremes = force.copy(), np.full((len(job.grounds[0].sensors), 2), np.nan)
    peaks = drifts, accelerations, force, velocity, stroke, residual
    return Outcome(failure, *peaks, crashed=crashed, energy=energy, extremes=extremes, gravity=extremes)
