"""Proofs of one design in OpenSees, whole and under a bound."""

import pytest
from small import prepared

from fsopensees.evidence import observed
from fsopensees.study.schema import Nonlinear
from fsopensees.surrogate.ductility import yielded
from fsopensees.verification import runner, selection
from fsopensees.verification.attempts import Attempt, Prover
from fsopensees.verification.runner import Runner


def proof(surrogate, c, parts, until_miss=False, jobs=None, **bound):
    prover = Prover(Runner(jobs), Nonlinear(**bound), parts)
    return prover.proved(Attempt.of(surrogate, surrogate.assess(c)), until_miss)


def test_a_proof_runs_every_case_the_most_doubtful_first(surrogate, engine, parts, evidence):
    done = proof(surrogate, engine.c, parts)
    assert done.proved
    assert list(done.evidence.outcomes) == selection.ranked(engine)
    assert done.ratio == observed(surrogate.problem, evidence).worst
    assert done.evidence.reused == 8


def test_a_proof_can_end_at_its_first_miss(study, engine, parts, evidence):
    peaks = sorted(outcome.drifts.max() for outcome in evidence.outcomes.values())
    missed, met = (
        proof(prepared(study, drifts={"limit": share * peaks[-1]}), engine.c, parts, until_miss=True)
        for share in (0.999, 1.0)
    )
    assert not missed.proved
    assert list(missed.evidence.outcomes.values())[-1].drifts.max() == peaks[-1]
    assert met.proved
    assert len(missed.evidence.outcomes) < len(met.evidence.outcomes) == 8


def test_a_bound_on_the_histories_runs_the_same_cases_anywhere(surrogate, engine, parts, empty_store):
    fresh, stored = (proof(surrogate, engine.c, parts, jobs=jobs, histories=5) for jobs in (2, 1))
    assert (fresh.evidence.reused, stored.evidence.reused) == (0, 5)
    assert list(fresh.evidence.outcomes) == list(stored.evidence.outcomes)
    assert fresh.sample == tuple(fresh.evidence.outcomes)[4:]
    assert next(iter(fresh.evidence.outcomes)) == engine.worst_trial


def test_a_long_proof_keeps_few_histories_in_time_and_loses_no_ductility(
    surrogate, engine, parts, evidence, monkeypatch
):
    monkeypatch.setattr(runner, "_MANY", 2)
    kept = proof(surrogate, engine.c, parts).evidence.followed
    assert len(kept) < 8
    assert yielded(parts, kept) == yielded(parts, evidence.followed) != []


def test_the_surprise_is_the_largest_error_in_a_ratio(surrogate, engine, evidence):
    errors = [
        abs(o.drifts.max() / 0.015 - engine.ratio(selection.case_of(engine.problem, t)))
        for t, o in evidence.outcomes.items()
    ]
    assert Attempt(surrogate, engine, evidence).surprise == pytest.approx(max(errors))
