"""Records that `trim` has cut may give other peaks than the whole ones.

OpenSees runs the same cut records as the engine, so validation would not show it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.structure import Shaking
from fsopensees.problem import Case, Demand, NotConverged, each, peaks_of
from fsopensees.problem.responses import Kind
from fsopensees.surrogate.surrogate import Surrogate

_CHANGED = 0.01
_NEAR = 0.85  # of the largest ratio, above which a response may govern
_OWN: tuple[Kind, ...] = ("force", "velocity", "stroke")


def changed_by_trim(surrogate: Surrogate, engine: Demand) -> Iterator[str]:
    """The cases that govern are run again under the whole records."""
    loading, criteria = surrogate.building.loading, surrogate.criteria
    if not any(map(loading.kept, engine.problem.records)):
        return
    cases, cure = _governing(engine), "Raise trim under [records], or leave it out."
    ratios, own = _peaks(surrogate, engine, loading.shakings, cases)
    try:
        whole_ratios, whole_own = _peaks(surrogate, engine, loading.wholes, cases)
    except NotConverged as error:
        yield (
            f"What trim changes is not known, since the engine did not converge at {error.time:g} s of the "
            f"whole of {loading.wholes[error.record].name}. {cure}"
        )
        return
    found = []
    near = np.flatnonzero((ratios >= _NEAR * ratios.max()) | (whole_ratios >= _NEAR * whole_ratios.max()))
    if (k := _most_changed(ratios[near], whole_ratios[near])) is not None:
        response, before, after = engine.problem.responses[near[k]], ratios[near[k]], whole_ratios[near[k]]
        found.append(
            f'the ratio of {response.kind} "{criteria.name(response)}" is {after:.3f} and not {before:.3f}'
        )
    if (k := _most_changed(own.ravel(), whole_own.ravel())) is not None:
        kind, damper = divmod(k, own.shape[1])
        name = criteria.scenarios.names[np.flatnonzero(engine.c)[damper]]
        change = whole_own[kind, damper] / own[kind, damper] - 1
        found.append(
            f'the {_OWN[kind]} of damper "{name}" is {abs(change):.1%} {"higher" if change > 0 else "lower"}'
        )
    if found:
        yield (
            "Cutting the records changes a governing peak. In the engine, under the whole records, "
            f"{', and '.join(found)}. {cure}"
        )


def _governing(engine: Demand) -> set[Case]:
    """Those of each limit that is near, and of each damper's schedule.

    A record that loses much by its cut may lead in nothing afterwards, so each one's worst case is there too.
    """
    tops, suite_of = engine.by_response.max(axis=0), engine.problem.suite_of
    cases = {engine.worst_case(k) for k in np.flatnonzero(tops >= _NEAR * tops.max()).tolist()}
    cases |= {engine.merged.case(analysis, k) for k, analysis in enumerate(engine.by_suite.argmax(axis=0))}
    for place in np.flatnonzero(engine.c):
        for peaks, records in zip(engine.dampers[..., place], engine.records[..., place], strict=True):
            analysis, level = divmod(int(peaks.argmax()), peaks.shape[1])
            cases.add(engine.merged.case(analysis, suite_of[records[analysis, level]]))
    return cases


def _peaks(
    surrogate: Surrogate, engine: Demand, shakings: Sequence[Shaking], cases: set[Case]
) -> tuple[Floats, Floats]:
    """Over these cases: each response's largest ratio, and the dampers' own peaks (3, installed)."""
    problem, analyser, used = engine.problem, surrogate.analyser(shakings), np.flatnonzero(engine.c)
    responses = [*problem.responses, *(response for kind in _OWN for response in each(kind, used))]
    ratios, own = np.zeros(len(problem.responses)), np.zeros(len(_OWN) * len(used))
    for k in sorted({case.suite for case in cases}):
        suite, acting = problem.suites[k], engine.acting(sorted(c.scenario for c in cases if c.suite == k))
        limited, others = np.split(peaks_of(analyser, acting, responses, suite.records), [len(ratios)], 2)
        ratios = np.maximum(ratios, problem.combined(limited / problem.limits_at(suite.level)).max(axis=0))
        own = np.maximum(own, others.max(axis=(0, 1)))
    return ratios, own.reshape(len(_OWN), len(used))


def _most_changed(cut: Floats, whole: Floats) -> int | None:
    """The peak to name, if any changes by enough. One that the cut understates comes first."""
    # A damper across the shaking moves by round-off alone.
    real = cut > 1e-9 * cut.max(initial=0)
    change = np.divide(whole - cut, cut, out=np.zeros_like(cut), where=real)
    if change.max(initial=0) > _CHANGED:
        return int(change.argmax())
    return int(change.argmin()) if change.min(initial=0) < -_CHANGED else None
