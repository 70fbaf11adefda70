"""All the further analyses of a finished design, in one stage. Nothing after it analyses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.checks.breaking import ratio_if_breaking
from fsopensees.checks.energy import energy_balance, not_closing
from fsopensees.checks.late_peaks import late_peaks
from fsopensees.checks.loop import loop
from fsopensees.checks.near_miss import near_miss
from fsopensees.checks.other_designs import Comparisons
from fsopensees.checks.review import Reviewed, reviewed
from fsopensees.checks.time_step import step_too_long
from fsopensees.checks.trimming import changed_by_trim
from fsopensees.dynamics.basis import STILL_GOOD
from fsopensees.dynamics.damped_modes import damped_modes
from fsopensees.findings.energy import Energy
from fsopensees.findings.pricing import OtherDesign
from fsopensees.findings.schema import FEASIBLE, Loop, Mode, Spectrum, Trace
from fsopensees.motions import Motion, spectrum
from fsopensees.problem import Acting, each
from fsopensees.sizing.proposal import Proposal
from fsopensees.study.units import GRAVITY
from fsopensees.verification.verifiers import Verdict

_TRACE_SAMPLES = 4000
_SPECTRUM_POINTS = 40


@dataclass(frozen=True)
class Checks:
    comparisons: Comparisons
    near_miss: OtherDesign | None
    reviewed: Reviewed
    trace: Trace
    modes: tuple[Mode, ...]
    periods: tuple[float, ...]  # of the spectra
    spectra: tuple[Spectrum, ...]
    ratio_if_breaking: float | None
    loop: Loop | None
    energy: Energy | None
    warnings: tuple[str, ...]


def run_checks(verdict: Verdict, compare: Callable[[Proposal], Comparisons]) -> Checks:
    """`compare` makes the designs to set beside this one."""
    verdict = replace(verdict, proposal=verdict.proposal.without_guesses())
    surrogate = verdict.proposal.surrogate
    building, demand = surrogate.building, verdict.damped.demand
    first = building.modes.periods[0]
    periods = np.geomspace(min(0.05, first / 4), max(4.0, 1.5 * first), _SPECTRUM_POINTS)
    return Checks(
        compare(verdict.proposal),
        near_miss(verdict),
        reviewed(surrogate, verdict.damped, verdict.bare),
        _trace(verdict),
        tuple(_modes(building, demand.linear_c)),
        tuple(periods.tolist()),
        _spectra(building, periods),
        ratio_if_breaking(surrogate, verdict.proposal.demand),
        loop(verdict),
        energy := energy_balance(verdict),
        (*_warnings(verdict.proposal), *not_closing(energy)),
    )


def _warnings(proposal: Proposal) -> Iterator[str]:
    surrogate, engine = proposal.surrogate, proposal.demand
    if (surrogate.basis_error or 0) > STILL_GOOD:
        yield f"The reduced model differs from the full one by up to {surrogate.basis_error:.1%}."
    for check in (step_too_long, late_peaks, changed_by_trim):
        yield from check(surrogate, engine)


def _modes(building: Building, c: Floats) -> Iterator[Mode]:
    """With these linear dampers."""
    frame = building.frame
    periods, ratios = damped_modes(frame.full, building.bases[""].modes, frame.modes, c)
    for mode, period, ratio in zip(frame.mode_table, periods.tolist(), ratios.tolist(), strict=True):
        added = ratio - mode.inherent if c.any() and not np.isnan(ratio) else 0.0
        yield mode.model_copy(update={"added": added, "damped_period": period if period < np.inf else None})


def _spectra(building: Building, periods: Floats) -> tuple[Spectrum, ...]:
    def of(motion: Motion) -> Spectrum:
        in_g = spectrum(motion, periods) * (2 * np.pi / periods) ** 2 / GRAVITY
        return Spectrum(
            name=motion.name, pga=motion.pga, accelerations=tuple(in_g.round(6).tolist()), scale=motion.scale
        )

    return tuple(map(of, dict.fromkeys(m for parts in building.loading.components for m in parts.values())))


def _trace(verdict: Verdict) -> Trace:
    """The governing history, in the engine and as OpenSees found it."""
    (scenario, record), opensees, surrogate = (
        verdict.traced,
        verdict.traces(verdict.traced),
        verdict.proposal.surrogate,
    )
    problem, engine = surrogate.problem, verdict.proposal.demand
    shaking, acting = surrogate.building.shakings[record], engine.acting([scenario]).at(verdict.moment)
    limited = [response for response in problem.responses if response.kind == "drift"]
    used = np.flatnonzero(acting.before[0] if verdict.moment else acting.c[0])
    responses = [*limited, *each("force", used), *each("stroke", used)]
    values = problem.analyser.histories(acting, responses, record).values[0]
    drifts, forces, strokes = np.split(values, [len(limited), len(limited) + len(used)])
    limits = problem.limits[record, : len(limited)]
    drift = int((np.abs(drifts).max(axis=1) / limits).argmax())
    if opensees:
        found = np.abs(opensees.drifts).max(axis=0) / limits
        drift = int(found.argmax()) if found.max() > FEASIBLE * found[drift] else drift
        forces, strokes = opensees.force.T[used], opensees.stroke.T[used]
    loaded = int(np.abs(forces).max(axis=1).argmax()) if len(used) else None  # in this history
    stride = -(-len(shaking) // _TRACE_SAMPLES)

    def intact() -> Floats:
        return problem.analyser.histories(Acting.of(acting.before), [limited[drift]], record).values[0, 0]

    def thinned(series: Floats) -> tuple[float, ...]:
        return tuple(float(f"{value:.6g}") for value in series[::stride].tolist())

    return Trace(
        scenario=scenario,
        record=shaking.name,
        response=drift,
        dt=shaking.dt * stride,
        engine=thinned(drifts[drift]),
        opensees=thinned(opensees.drifts[:, drift]) if opensees else None,
        damper=None if loaded is None else used[loaded],
        force=() if loaded is None else thinned(forces[loaded]),
        stroke=() if loaded is None else thinned(strokes[loaded]),
        start=shaking.start or None,
        moment=shaking.start + verdict.moment * shaking.dt if verdict.moment else None,
        intact=thinned(intact()) if verdict.moment else None,
    )
