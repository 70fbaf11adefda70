"""Where a frame yields, with and without the dampers, and how well the engine follows that."""

from collections.abc import Iterator

from fsopensees.evidence import Evidence
from fsopensees.findings.schema import Hinge, Sample, Validation, Yielded, Yielding
from fsopensees.surrogate.ductility import yielded
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts
from fsopensees.verification.attempts import Attempt
from fsopensees.verification.selection import case_of, highest_not_run
from fsopensees.wording import listing

_POOR_FIT = 0.15  # an error in a peak drift, before scaling


def fitted(proof: Attempt) -> bool | None:
    """Whether the engine's hinges followed the histories that it had not seen, if there were any."""
    errors = [miss.plain for miss in proof.misses.values()]
    return bool(max(errors) <= _POOR_FIT) if errors and proof.surrogate.hinges else None


def summary(proof: Attempt, parts: YieldingParts, bare: Evidence, done: Validation) -> Yielding:
    errors, not_run = proof.misses.values(), highest_not_run(proof.engine, proof.evidence)
    return Yielding(
        design=_yielded(proof.surrogate, proof.evidence, parts),
        bare=_yielded(proof.surrogate, bare, parts),
        histories=(done.histories or 0) + (done.reused or 0),
        fit_error=max((miss.plain for miss in errors), default=None),
        scaled_error=max((miss.scaled for miss in errors), default=None),
        highest_not_run=not_run,
        sample=_sample(proof) if proof.sample and not_run is not None else None,
    )


def doubts(done: Validation, found: Yielding | None, parts: YieldingParts | None) -> Iterator[str]:
    if done.trusted and not done.described:
        yield (
            "The engine does not describe this model, even at small amplitude. The verdict stands, "
            "since OpenSees ran every case, but a cheaper design may exist."
        )
    elif done.described and not done.agrees:
        yield (
            "At small amplitude OpenSees differs from the elastic engine by more than is allowed, as where "
            "braces go slack or concrete cracks. The verdict stands, since the engine's hinges followed the "
            "histories at full size, but the periods and the modes' damping are only rough."
        )
    if found and (found.fit_error or 0) > _POOR_FIT:
        yield (
            "The engine's hinges follow this frame poorly: before they are scaled, its peak drifts are off "
            f"by up to {found.fit_error:.0%}. OpenSees's verdict stands in the cases that it ran, but a "
            "cheaper design may exist."
        )
    if found and found.sample and (found.highest_not_run or 0) * (1 + (found.sample.error or 0)) > 1:
        yield (
            "A case that OpenSees did not run may be over its limit, since the engine puts one within its "
            "own error of it. Run `fsopensees validate --all` on the result."
        )
    if parts and parts.left_elastic:
        named = listing((f"{tag} ({kind})" for tag, kind in parts.left_elastic), 4)
        yield (
            f"OpenSees gives no basic forces for the elements {named}. They yield in its histories, but the "
            "engine takes them as elastic and the report does not mark them."
        )


def _sample(proof: Attempt) -> Sample:
    cases = [case_of(proof.engine.problem, trial) for trial in proof.sample]
    highest = max(map(proof.found.ratio, cases))
    return Sample(
        cases=len(proof.sample),
        max_ratio=highest if highest >= 0 else None,
        error=max(
            (proof.misses[trial].scaled for trial in proof.sample if trial in proof.misses), default=None
        ),
    )


def _yielded(surrogate: Surrogate, evidence: Evidence, parts: YieldingParts) -> Yielded:
    """Each figure is the largest in any history, and is unknown if one of them did not finish."""
    building, finished, shakings = surrogate.building, evidence.finished, surrogate.building.shakings
    limits = surrogate.problem.limits[:, : len(surrogate.study.drift_list)]
    ratios = {trial: (outcome.drifts / limits[trial.record]).max() for trial, outcome in finished.items()}
    residuals = [(outcome.residual / limits[trial.record]).max() for trial, outcome in evidence.every_run]
    whole = not evidence.unfinished
    worst = max(ratios, key=ratios.__getitem__) if whole else evidence.unfinished[0]
    return Yielded(
        scenario=worst.scenario,
        record=shakings[worst.record].name,
        ratio=ratios[worst] if whole else None,
        residual_ratio=max(residuals) if whole else None,
        hinges=tuple(
            Hinge(
                element=place.element,
                action=place.action,
                point=place.point,
                ductility=place.ductility,
                scenario=place.trial.scenario,
                record=shakings[place.trial.record].name,
            )
            for place in yielded(parts, evidence.followed)
        ),
        drift_share=building.largest_share([o.drifts for _, o in evidence.every_run if whole]),
        residual_share=building.largest_share([o.residual for _, o in evidence.every_run if whole]),
        cases=len(evidence.outcomes),
    )
