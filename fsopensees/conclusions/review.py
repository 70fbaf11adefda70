"""The peaks that a checker and a maker ask for: from the engine, or from OpenSees where that decides."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, get_args

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.members.forces import WatchedMember
from fsopensees.conclusions.losses import record_demands
from fsopensees.designs.proposal import Proposal
from fsopensees.problem import Demand, Response, each, peaks_of
from fsopensees.problem.envelope import Envelope
from fsopensees.problem.extremes import extremes
from fsopensees.results.review import Action, Cause, Duty, Footing, MemberForces, Peak, Review, StoryPeak
from fsopensees.validation.trials import Trials, measured

_MOST_COMPARED = 8  # histories


class Reviewed(NamedTuple):
    members: tuple[MemberForces, ...]
    review: Review


def reviewed(proposal: Proposal, demand: Demand) -> Reviewed:
    """`demand` is the one that the result gives."""
    building, c = proposal.building, demand.design.c
    watch, used = building.frame.watch, np.flatnonzero(c).tolist()
    listed = {entry.element for entry in building.study.member_list}
    members = [m for m in watch.members if m.tag in listed or m.loaded_by(used)]
    footings = [footing for footing in watch.footings if footing.loaded_by(used)]
    frame = [*(r for watched in (*members, *footings) for r in watched.responses), *watch.story_responses]
    responses, shares = [*frame, *each("energy", used)], _shares(building, demand)
    weights = np.hstack([np.ones((len(shares), len(frame))), shares[:, used]])

    trials = proposal.trials if demand is not proposal.demand else None
    if trials:
        ours = _measured(trials, responses, weights)
    else:
        thorough = [response for member in members if member.tag in listed for response in member.responses]
        ours = extremes(building.problem, c, responses, weights, thorough)
    yields = proposal.calibration if proposal.calibration and proposal.calibration.members else None
    if yields:
        bare = _measured(yields.bare, frame, np.ones((1, len(frame))))
    else:
        plain = replace(building, scales=None) if building.scales else building
        bare = extremes(plain.problem, 0 * c, frame, np.ones((1, len(frame))))
    review = Review(
        source="opensees" if trials else "engine",
        bare_source="opensees" if yields else "engine",
        bare_cases=sum(map(len, yields.bare.finished().values())) if yields else None,
        screened=ours.screened,
        footings=tuple(_footing(building, footing, used, ours, bare) for footing in footings),
        stories=tuple(_stories(building, ours, bare)),
        duties=tuple(_duties(demand, shares, ours)),
        demands=tuple(record_demands(building, c, trials)),
        errors=None if trials else _errors(proposal, frame),
    )
    return Reviewed(tuple(_member(building, member, used, ours, bare) for member in members), review)


def _shares(building: Building, demand: Demand) -> Floats:
    """(analyses, locations): the part of a location's force that its strongest device takes."""
    shares = np.zeros(demand.merged.acting.shape)
    np.maximum.at(shares, demand.merged.analysis, building.frame.scenarios.device_shares())
    return shares


def _measured(trials: Trials, responses: Sequence[Response], weights: Floats) -> Envelope:
    problem, merged = trials.building.problem, trials.engine.merged
    found = Envelope(len(problem.levels), responses)
    for (scenario, record), outcome in trials.outcomes.items():
        if not outcome.failure:
            peaks = measured(outcome, responses) * weights[merged.analysis[scenario]]
            found.put(
                problem.level_of(record),
                np.array([scenario]),
                [record],
                np.arange(len(peaks)),
                peaks[None, None],
            )
    return found


def _errors(proposal: Proposal, responses: Sequence[Response]) -> dict[str, float] | None:
    """By kind, how far the engine is from OpenSees in its first histories, over the largest of that kind."""
    trials, problem = proposal.trials, proposal.building.problem
    if trials is None or proposal.building.frame.extracted.conditions.yielding:
        return None
    finished = [(trial, o) for trial, o in trials.outcomes.items() if not o.failure][:_MOST_COMPARED]
    if not finished:
        return None
    true = np.array([measured(outcome, responses) for _, outcome in finished])
    acting = proposal.demand.acting
    ours = np.vstack([peaks_of(problem.analyser, acting([s]), responses, [k])[0] for (s, k), _ in finished])
    axial = dict.fromkeys(("compression", "tension", "uplift"), "axial force")
    kinds = np.array([axial.get(response.kind, response.kind) for response in responses])
    sizes = {kind: true[:, kinds == kind].max() for kind in dict.fromkeys(kinds.tolist())}
    noise = 1e-9 * max(sizes.values())
    return {k: np.abs(ours - true)[:, kinds == k].max() / size for k, size in sizes.items() if size > noise}


def _peak(found: Envelope, responses: Sequence[Response], level: int | None = None, unit: float = 1) -> Peak:
    value, scenario, record = found.largest(responses, level)
    return Peak(value=value / unit, scenario=scenario, record=record)


def _bare(found: Envelope, responses: Sequence[Response], level: int | None = None) -> float | None:
    return value if (value := found.largest(responses, level)[0]) >= 0 else None


def _member(
    building: Building, member: WatchedMember, used: list[int], ours: Envelope, bare: Envelope
) -> MemberForces:
    geometry, study = building.frame.extracted.geometry, building.study
    actions: tuple[Action, ...] = get_args(Action)
    kinds = {kind: own for kind in actions if (own := [r for r in member.responses if r.kind == kind])}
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
    building: Building, footing: WatchedMember, used: list[int], ours: Envelope, bare: Envelope
) -> Footing:
    return Footing(
        node=footing.tag,
        point=building.frame.extracted.geometry.nodes[footing.tag],
        uplift=_peak(ours, footing.responses),
        bare=_bare(bare, footing.responses),
        checked=not footing.unknown(used),
    )


def _stories(building: Building, ours: Envelope, bare: Envelope) -> Iterator[StoryPeak]:
    watch = building.frame.watch
    for level in np.flatnonzero(ours.values.max(axis=1) >= 0).tolist():
        for reading, response in zip(watch.stories, watch.story_responses, strict=True):
            shear, without = reading.kind == "story shear", _bare(bare, [response], level)
            unit = 1.0 if shear else building.study.units.gravity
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
    for level in np.flatnonzero(demand.by_level.max(axis=(0, 2)) >= 0).tolist():
        for p in np.flatnonzero(demand.design.c).tolist():
            (force, velocity, stroke), records = (
                demand.dampers[:, :, level, p],
                demand.records[:, :, level, p],
            )
            force = np.where(force < 0, force, force * shares[:, p])
            columns = force, velocity, stroke, np.where(force < 0, force, force * velocity)
            peaks = [
                Peak(value=values[a], scenario=demand.merged.first[a], record=under[a])
                for values, under in zip(columns, (*records, records[0]), strict=True)
                for a in [int(values.argmax())]
            ]
            named = dict(zip(("force", "velocity", "stroke", "power"), peaks, strict=True))
            yield Duty(damper=p, level=level, energy=_peak(ours, each("energy", [p]), level), **named)
