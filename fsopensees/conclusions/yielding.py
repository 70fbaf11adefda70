"""Where a frame yields, with and without the dampers, and how well the engine follows that."""

from collections.abc import Iterator

import numpy as np

from fsopensees.building.hinges import Members, yielded
from fsopensees.designs.proposal import Proposal
from fsopensees.results.findings import Hinge, Yielded, Yielding
from fsopensees.validation.calibration import POOR_FIT
from fsopensees.validation.selection import highest_not_run
from fsopensees.validation.trials import Trials


def yielding(proposal: Proposal, runs: int) -> Yielding | None:
    """`runs` counts the histories of the design's own validation."""
    trials, calibration = proposal.trials, proposal.calibration
    if not (trials and calibration and calibration.members):
        return None
    fit_error, scaled_error = calibration.errors(trials) or (None, None)
    return Yielding(
        design=_yielded(trials, calibration.members),
        bare=_yielded(calibration.bare, calibration.members),
        histories=runs + sum(len(other.outcomes) for other in calibration.seen if other is not trials),
        fit_error=fit_error,
        scaled_error=scaled_error,
        highest_not_run=highest_not_run(trials),
    )


def doubts(proposal: Proposal, found: Yielding | None) -> Iterator[str]:
    if not (found and proposal.calibration and (members := proposal.calibration.members)):
        return
    if (found.fit_error or 0) > POOR_FIT:
        yield (
            "The engine's hinges follow this frame poorly: before they are scaled, its peak drifts are off "
            f"by up to {found.fit_error:.0%}. OpenSees's verdict stands in the cases that it ran, but a "
            "cheaper design may exist."
        )
    if left := members.left_elastic:
        named = ", ".join(f"{tag} ({kind})" for tag, kind in left[:4]) + f" and {len(left) - 4} more" * (
            len(left) > 4
        )
        yield (
            f"OpenSees gives no basic forces for the elements {named}. They yield in its histories, but the "
            "engine takes them as elastic and the report does not mark them."
        )


def _yielded(trials: Trials, members: Members) -> Yielded:
    """Of the histories whose hinges were followed, the one with the largest drift."""
    limits = trials.building.drift_limits
    ratios = {
        t: float((o.drifts / limits[t.record]).max())
        for t, o in trials.outcomes.items()
        if o.basic or t == trials.traced
    }
    trial = max(ratios, key=lambda trial: np.nan_to_num(ratios[trial], nan=np.inf))
    outcome = trials.outcomes[trial]
    return Yielded(
        scenario=trial.scenario,
        record=trials.building.loading.shakings[trial.record].name,
        ratio=None if outcome.failure else ratios[trial],
        residual_ratio=None if outcome.failure else (outcome.residual / limits[trial.record]).max(),
        hinges=tuple(
            Hinge(element=place.element, action=place.action, point=place.point, ductility=place.ductility)
            for place in yielded(members, outcome.basic)
        ),
    )
