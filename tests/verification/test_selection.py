"""Which cases run, from an engine's ranking and the histories that OpenSees has given."""

from hypothesis import given
from hypothesis import strategies as st
from small import prepared

from fsopensees.evidence import Evidence, observed
from fsopensees.problem import Case, Trial
from fsopensees.verification import selection

EVERY = [Case(scenario, suite) for scenario in range(4) for suite in range(2)]


def test_every_order_holds_each_distinct_case(engine):
    ranked = selection.ranked(engine)
    assert (
        sorted(ranked)
        == sorted(selection.at_random(engine))
        == sorted({*selection.most_needed(engine)})
        == EVERY
    )
    assert list(map(engine.ratio, ranked)) == sorted(map(engine.ratio, EVERY), reverse=True)
    assert ranked[0] == selection.first_cases(engine)[0] == engine.worst_case()
    assert selection.distinct_histories(engine.problem, engine.c) == 8


def test_the_random_order_owes_nothing_to_the_ranking(surrogate, engine):
    other = surrogate.assess(engine.c * [0.1, 1, 3, 0])
    assert selection.ranked(other) != selection.ranked(engine)
    assert selection.at_random(other) == selection.at_random(engine) != EVERY


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 1))),
    st.sets(st.sampled_from(EVERY)),
    st.integers(0, 9),
)
def test_no_history_is_asked_for_twice_or_beyond_the_bound(engine, evidence, cases, done, most):
    before = evidence.only([Trial(*case) for case in done])
    trials = selection.pending(engine, before, [Case(*case) for case in cases], most)
    wanted = {Trial(scenario % 4, record) for scenario, record in cases} - set(before.outcomes)
    assert len(set(trials)) == len(trials) == min(len(wanted), max(0, most - len(done)))
    assert set(trials) <= wanted


def test_a_mean_runs_whole_or_not_at_all(study, engine):
    mean = prepared(study, drifts={"over_records": "mean"}).assess(engine.c)
    cases = [Case(1, 0), Case(2, 0)]
    assert selection.pending(mean, Evidence(mean.design), cases, 3) == [Trial(1, 0), Trial(1, 1)]
    assert selection.fewest_histories(mean.problem) == 2


def test_a_level_without_failures_runs_none(study, engine):
    levels = [{"name": "design"}, {"name": "rare", "scale": 1.5, "failures": False}]
    both = prepared(study, levels=levels).assess(engine.c)
    trials = selection.pending(both, Evidence(both.design), selection.ranked(both))
    assert len(trials) == selection.distinct_histories(both.problem, both.c) == 8 + 2
    assert {trial.scenario for trial in trials if trial.record > 1} == {0}


def test_what_governed_in_opensees_is_run_again(surrogate, engine, evidence):
    worst = max(evidence.outcomes, key=lambda trial: evidence.outcomes[trial].drifts.max())
    assert selection.troubles(observed(surrogate.problem, evidence), evidence)[0] == Case(*worst)
    rest = evidence.only([trial for trial in evidence.outcomes if trial != worst])
    assert selection.highest_not_run(engine, rest) == engine.ratio(Case(*worst))
    assert selection.highest_not_run(engine, evidence) is None
