"""What OpenSees's own histories show, read back from the evidence."""

import numpy as np
import pytest
from small import evidence_of, prepared

from fsopensees.evidence import Evidence, case_ratio, observed, ratio_of
from fsopensees.opensees.history.job import failed
from fsopensees.problem import NOT_RUN, Case, Trial
from fsopensees.surrogate.calibration import fitted
from fsopensees.verification.runner import job_for


def test_more_histories_make_other_evidence(evidence):
    nothing, trial = Evidence(evidence.design), Trial(1, 0)
    one = nothing.adding(trial, evidence.outcomes[trial], reused=True)
    assert (len(nothing.outcomes), nothing.reused, len(one.outcomes), one.reused) == (0, 0, 1, 1)
    with pytest.raises(TypeError):
        one.outcomes[Trial(0, 0)] = one.outcomes[trial]


def test_the_demand_has_the_peaks_of_the_histories_and_nothing_else(surrogate, evidence):
    found = observed(surrogate.problem, evidence.only([Trial(0, 0), Trial(2, 1)]))
    assert found.histories == 2
    assert found.ratio(Case(2, 1)) == abs(evidence.outcomes[Trial(2, 1)].traces.drifts).max() / 0.015
    assert found.ratio(Case(4, 0)) == found.ratio(Case(0, 0))  # an empty location cannot fail
    assert found.ratio(Case(2, 0)) == NOT_RUN


def test_a_mean_counts_only_with_all_its_records(study, evidence):
    problem = prepared(study, drifts={"over_records": "mean"}).problem
    trials = [Trial(1, 0), Trial(1, 1)]
    mean = np.mean([evidence.outcomes[trial].drifts for trial in trials], axis=0).max() / 0.015
    assert observed(problem, evidence.only(trials[:1])).worst == NOT_RUN
    assert observed(problem, evidence.only(trials)).worst == pytest.approx(mean)
    assert case_ratio(problem, evidence, Case(1, 0)) == pytest.approx(mean)


def test_a_history_that_did_not_finish_never_passes(surrogate, evidence):
    problem, trial = surrogate.problem, Trial(0, 0)
    outcome = failed(job_for(surrogate.building, surrogate.criteria, evidence.design), "it collapsed")
    broken = evidence.adding(trial, outcome)
    assert ratio_of(problem, trial, outcome) == case_ratio(problem, broken, Case(0, 0)) == np.inf
    assert broken.unfinished == [trial]
    assert observed(problem, broken).histories == 7


def test_thinning_keeps_every_peak(surrogate, evidence):
    thinned = evidence.thinned({Trial(1, 1)})
    assert list(thinned.followed) == [Trial(1, 1)]
    assert (
        observed(surrogate.problem, thinned).dampers == observed(surrogate.problem, evidence).dampers
    ).all()


def test_a_history_that_ran_at_several_moments_shows_no_less_than_any_of_them(study, engine, parts, bare):
    anytime = prepared(study, failures=[{"count": 1, "when": "any"}], drifts={"limit": 0.005})
    surrogate, trial = fitted(anytime, parts, [bare]), Trial(1, 0)
    evidence = evidence_of(surrogate, engine.c, trial)
    forces = [outcome.force for _, outcome in evidence.every_run]
    assert (
        min(force[0] for force in forces) == 0 < max(force[0] for force in forces)
    )  # at the start, and later
    assert (observed(surrogate.problem, evidence).force[1] == np.max(forces, axis=0)).all()
    assert evidence_of(surrogate, engine.c, trial).reused == len(forces)
