"""The peaks that a checker and a maker ask for: from the engine, or from OpenSees where that decides."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, get_args

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.members.forces import GaugedMember
from fsopensees.checks.losses import record_demands
from fsopensees.checks.together import together
from fsopensees.criteria import Criteria
from fsopensees.findings.review import Action, Cause, Duty, Footing, MemberForces, Peak, Review, StoryPeak
from fsopensees.problem import Demand, Response, each
from fsopensees.problem.envelope import Envelope
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.verification.peaks import Peaks


class Reviewed(NamedTuple):
    members: tuple[MemberForces, ...]
    review: Review


def reviewed(surrogate: Surrogate, damped: Peaks, without: Peaks) -> Reviewed:
    building, demand, listed = (
        surrogate.building,
        damped.demand,
        {m.element for m in surrogate.study.member_list},
    )
    instruments, used = building.instruments, np.flatnonzero(demand.c).tolist()
    members = [m for m in instruments.members if m.tag in listed or m.loaded_by(used)]
    footings = [footing for footing in instruments.footings if footing.loaded_by(used)]
    frame = [
        *(r for watched in (*members, *footings) for r in watched.responses),
        *instruments.story_responses,
    ]
    shares = _shares(surrogate.criteria, demand)
    weights = np.hstack([np.ones((len(shares), len(frame))), shares[:, used]])
    thorough = [response for member in members if member.tag in listed for response in member.responses]
    ours = damped.envelope([*frame, *each("energy", used)], weights, thorough)
    bare = without.envelope(frame, np.ones((1, len(frame))), ())
    review = Review(
        source=damped.source,
        bare_source=without.source,
        bare_cases=None,
        screened=ours.screened,
        footings=tuple(_footing(building, footing, used, ours, bare) for footing in footings),
        stories=tuple(_stories(surrogate, ours, bare)),
        duties=tuple(_duties(demand, shares, ours)),
        demands=tuple(record_demands(surrogate, damped)),
        errors=damped.errors(frame),
        couples=tuple(_couple(instruments.members, k) for k in range(len(demand.c))),
    )
    pairs = together(members, damped, ours, building.geometry.ndm)
    forces = (_member(surrogate, member, used, ours, bare) for member in members)
    return Reviewed(tuple(m.model_copy(update={"together": pairs.get(m.element)}) for m in forces), review)


def _shares(criteria: Criteria, demand: Demand) -> Floats:
    """(analyses, locations): the part of a location's force that its strongest device takes."""
    shares = np.zeros((len(demand.merged.first), len(demand.c)))
    np.maximum.at(shares, demand.merged.analysis, criteria.device_shares)
    return shares


def _couple(members: Sequence[GaugedMember], location: int) -> float | None:
    """The vertical force of the braces that the model lacks, for a unit force of the damper."""
    return max(
        (abs(load.couple) for m in members for load in m.loads if load.location == location and load.couple),
        default=None,
    )


def _peak(found: Envelope, responses: Sequence[Response], level: int | None = None, unit: float = 1) -> Peak:
    value, scenario, record = found.largest(responses, level)
    return Peak(value=value / unit, scenario=scenario, record=record)


def _bare(found: Envelope, responses: Sequence[Response], level: int | None = None) -> float | None:
    """It is unknown unless every level that it covers is known."""
    levels = range(len(found.values)) if level is None else [level]
    values = [found.largest(responses, k)[0] for k in levels]
    return max(values) if min(values) >= 0 else None


def _member(
    surrogate: Surrogate, member: GaugedMember, used: list[int], ours: Envelope, bare: Envelope
) -> MemberForces:
    geometry, study = surrogate.building.geometry, surrogate.study
    actions: tuple[Action, ...] = get_args(Action)
    kinds = {kind: own for kind in actions if (own := member.of_kind(kind))}
    peaks, none = {kind: _peak(ours, own) for kind, own in kinds.items()}, dict.fromkeys(actions, 0.0)
    entries = [e for e in study.member_list if e.element == member.tag]
    without = {kind: _bare(bare, own) for kind, own in kinds.items()}
    return MemberForces.model_validate(
        none
        | {kind: peak.value for kind, peak in peaks.items()}
        | {
            "element": member.tag,
            "ends": [geometry.nodes[node] for node in geometry.elements[member.tag].nodes],
            "causes": {k: Cause(scenario=peak.scenario, record=peak.record) for k, peak in peaks.items()},
            "gravity": none | {kind: max(r.peak(0, 0) for r in own) for kind, own in kinds.items()},
            "bare": None if None in without.values() else none | without,
            "limits": entries[0].model_dump(exclude={"element"}, exclude_none=True) if entries else {},
            "couple": any(location in used for location in member.coupled),
            "checked": not member.unknown(used),
        }
    )


def _footing(
    building: Building, footing: GaugedMember, used: list[int], ours: Envelope, bare: Envelope
) -> Footing:
    return Footing(
        node=footing.tag,
        point=building.geometry.nodes[footing.tag],
        uplift=_peak(ours, footing.responses),
        bare=_bare(bare, footing.responses),
        checked=not footing.unknown(used),
    )


def _stories(surrogate: Surrogate, ours: Envelope, bare: Envelope) -> Iterator[StoryPeak]:
    instruments, units = surrogate.building.instruments, surrogate.study.units
    for level in np.flatnonzero(ours.values.max(axis=1) >= 0).tolist():
        for reading, response in zip(instruments.stories, instruments.story_responses, strict=True):
            shear, without = reading.kind == "story shear", _bare(bare, [response], level)
            unit = 1.0 if shear else units.gravity
            yield StoryPeak(
                kind="story shear" if shear else "acceleration",
                name=reading.name,
                direction=reading.direction,
                story=reading.story,
                level=level,
                peak=_peak(ours, [response], level, unit),
                bare=without and without / unit,
            )


def _duties(demand: Demand, shares: Floats, ours: Envelope) -> Iterator[Duty]:
    """A dashpot's force and velocity peak together, so their product is its peak power."""
    lasting = demand.lasting_force
    for level in np.flatnonzero(demand.by_level.max(axis=(0, 2)) >= 0).tolist():
        for p in np.flatnonzero(demand.c).tolist():
            (whole, velocity, stroke), force = demand.dampers[:, :, level, p], lasting[:, level, p]
            records = demand.records[:, :, level, p].copy()
            records[0] = np.where(force == whole, records[0], records[1])
            force = np.where(force < 0, force, force * shares[:, p])
            columns = force, velocity, stroke, np.where(force < 0, force, force * velocity)
            peaks = [
                Peak(value=values[a], scenario=demand.merged.first[a], record=under[a])
                for values, under in zip(columns, (*records, records[0]), strict=True)
                for a in [int(values.argmax())]
            ]
            named = dict(zip(("force", "velocity", "stroke", "power"), peaks, strict=True))
            yield Duty(damper=p, level=level, energy=_peak(ours, each("energy", [p]), level), **named)
