"""Who gives the verdict. `choose_verifier` asks that once, and each verifier hands back the same value."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.building.building import Building
from fsopensees.building.frame import against_real_materials
from fsopensees.criteria import Criteria
from fsopensees.dynamics.hinges.engine import load_hinged_kernels
from fsopensees.errors import AnalysisError, InputError
from fsopensees.evidence import Evidence
from fsopensees.findings.schema import FEASIBLE, Validation, Yielding
from fsopensees.opensees.batch import store_folder
from fsopensees.opensees.history import Traces
from fsopensees.problem import Case, Design, Trial
from fsopensees.problem.acting import START
from fsopensees.sizing.pricing import cases_at_their_ratings, of_ratings, price_of
from fsopensees.sizing.proposal import Proposal, on_fine_basis
from fsopensees.sizing.searches import LeastDamping
from fsopensees.study.schema import Nonlinear
from fsopensees.surrogate.calibration import fitted, refitted, scaled, taught
from fsopensees.surrogate.surrogate import Surrogate
from fsopensees.surrogate.yielding_parts import YieldingParts, read_yielding_parts
from fsopensees.verification import selection, yielding
from fsopensees.verification.agreement import failures, validation
from fsopensees.verification.attempts import Attempt, Prover
from fsopensees.verification.moments import worst_moments
from fsopensees.verification.peaks import BarePeaks, EnginePeaks, Peaks
from fsopensees.verification.rounds import Rounds
from fsopensees.verification.runner import Runner
from fsopensees.wording import duration

_RATED = 3  # cases that are spot-checked for the devices' ratings
_WITH_DAMPERS = 1.5  # how much longer a history takes


@dataclass(frozen=True)
class Verdict:
    proposal: Proposal  # the design, with the engine that last analysed it
    damped: Peaks
    bare: Peaks  # of the building without dampers, whose forces are unknown where a history did not finish
    bare_ratios: Peaks  # then the engine's estimate, and otherwise the same
    traced: Trial  # the governing history
    moment: int  # the sample after which its dampers fail
    estimated: bool  # the engine's peaks are only estimates
    kept: Evidence  # OpenSees's histories that the checks may follow in time
    warnings: tuple[str, ...] = ()
    validation: Validation | None = None
    yielding: Yielding | None = None
    parts: YieldingParts | None = None  # of a frame that can yield, where OpenSees ran it
    whole: bool = True  # False where the peaks lack histories that did not finish
    seconds: float = 0.0

    @property
    def passed(self) -> bool:
        demand, surrogate, done = self.damped.demand, self.proposal.surrogate, self.validation
        within = demand.worst <= FEASIBLE and price_of(surrogate.criteria, demand) < np.inf
        within &= bool(of_ratings(surrogate.criteria, demand).max() <= 1)
        return within and self.whole and (done is None or done.passed)

    def besides(self, other: "Verdict") -> "Verdict":
        """With the time and the histories that went into another, which was set aside."""
        done, more = self.validation, other.validation
        if done and more:
            counts = {key: getattr(done, key) + getattr(more, key) for key in ("histories", "reused")}
            done = done.model_copy(update=counts)
        proposal = replace(self.proposal, seconds=self.proposal.seconds + other.proposal.seconds)
        return replace(self, proposal=proposal, validation=done, seconds=self.seconds + other.seconds)

    def after(self, other: "Verdict") -> "Verdict":
        """In the place of another, whose search led to this one."""
        ours, theirs = self.proposal, other.proposal
        proposal = replace(
            ours,
            solution=ours.solution.after([theirs.solution]),
            least=theirs.least,
            rounds=(*theirs.rounds, *ours.rounds),
            settled=theirs.settled,
        )
        return replace(self, proposal=proposal).besides(other)

    def traces(self, trial: Trial) -> Traces | None:
        outcome = self.kept.outcomes.get(trial)
        return outcome.traces if outcome else None


class Verifier(Protocol):
    def surrogate(self, building: Building, criteria: Criteria) -> Surrogate:
        """The engine to start from."""

    def settle(self, surrogate: Surrogate, search: LeastDamping, known: Sequence[Design] = ()) -> Verdict:
        """On the design that the search finds, with whatever help OpenSees's histories give it.

        The `known` designs were proved on this very building, so the store has their histories.
        """

    def verify(self, proposal: Proposal, extra: Sequence[Case] = (), every_case: bool = False) -> Verdict:
        """On this very design. The `extra` cases run besides those that the verifier would choose."""


def choose_verifier(building: Building, criteria: Criteria, runner: Runner | None) -> Verifier:
    """Without a runner, or a way to build the model again, OpenSees does not run."""
    yields = against_real_materials(criteria.study, building.conditions)
    if runner is None or building.frame.source is None:
        return EngineAlone(yields)
    return ProofInOpenSees(runner) if yields else SpotChecks(runner)


@dataclass(frozen=True)
class EngineAlone:
    estimated: bool

    def surrogate(self, building: Building, criteria: Criteria) -> Surrogate:
        return Surrogate.of(building, criteria, fine=not self.estimated)

    def settle(self, surrogate: Surrogate, search: LeastDamping, known: Sequence[Design] = ()) -> Verdict:
        return self.verify(replace(on_fine_basis(surrogate, search.design), settled=not self.estimated))

    def verify(self, proposal: Proposal, extra: Sequence[Case] = (), every_case: bool = False) -> Verdict:
        surrogate, engine = proposal.surrogate, proposal.demand
        damped, warnings = EnginePeaks.alone(surrogate, engine), tuple(self._warnings(surrogate.building))
        bare = _bare_in_engine(proposal)
        traced = engine.worst_trial
        moment = worst_moments(surrogate.problem, engine.c, [traced])[traced]
        return Verdict(
            proposal, damped, bare, bare, traced, moment, self.estimated, damped.evidence, warnings
        )

    def _warnings(self, building: Building) -> Iterator[str]:
        if building.frame.source is None:
            yield (
                "OpenSees did not validate the design, since the live model cannot be built again. "
                "Name the function or the script that builds it."
            )
        if self.estimated:
            yield "OpenSees did not run, so every ratio and force is only an estimate, on an elastic frame."


@dataclass(frozen=True)
class SpotChecks:
    """The engine runs every case and gives the verdict, if OpenSees agrees in those that govern."""

    runner: Runner

    def surrogate(self, building: Building, criteria: Criteria) -> Surrogate:
        return Surrogate.of(building, criteria, fine=True)

    def settle(self, surrogate: Surrogate, search: LeastDamping, known: Sequence[Design] = ()) -> Verdict:
        return self.verify(on_fine_basis(surrogate, search.design))

    def verify(self, proposal: Proposal, extra: Sequence[Case] = (), every_case: bool = False) -> Verdict:
        started, surrogate, engine = time.perf_counter(), proposal.surrogate, proposal.demand
        rated = cases_at_their_ratings(surrogate.criteria, engine, _RATED)
        cases = selection.ranked(engine) if every_case else [*selection.spot_checks(engine), *rated, *extra]
        nothing, traced = Evidence(engine.design), engine.worst_trial
        building, trials = surrogate.building, selection.pending(engine, nothing, cases)
        parts = read_yielding_parts(building.frame) if building.conditions.yielding else None
        evidence = self.runner.run(
            surrogate, nothing, trials, traced=traced, balanced=traced if parts else None
        )
        done = validation(surrogate, engine, evidence, self.runner)
        done, seconds = done.model_copy(update={"engine_ratio": engine.worst}), time.perf_counter() - started
        sticking = (
            "A nonlinear damper that sticks and slides within one time step makes the engine and OpenSees "
            f"differ, above all on a stiff brace. Try substeps = {4 * _substeps(surrogate)} under "
            "[records], and give braces their real stiffness."
        )
        return Verdict(
            proposal,
            EnginePeaks(surrogate, engine, evidence),
            bare := _bare_in_engine(proposal),
            bare,
            traced,
            evidence.moments.get(traced, START),
            estimated=False,
            kept=evidence.only([traced]),
            parts=parts,
            warnings=() if done.agrees or surrogate.is_linear else (sticking,),
            validation=done,
            seconds=seconds,
        )


@dataclass(frozen=True)
class ProofInOpenSees:
    """OpenSees gives the verdict. The engine learns from it, proposes designs and ranks the cases."""

    runner: Runner

    def surrogate(self, building: Building, criteria: Criteria) -> Surrogate:
        return Surrogate.of(building, criteria)

    def settle(self, surrogate: Surrogate, search: LeastDamping, known: Sequence[Design] = ()) -> Verdict:
        started, prover = time.perf_counter(), self._prover(surrogate, surrogate.study.nonlinear)
        bare = prover.bare(surrogate)
        self._foretell(surrogate, surrogate.problem.upper, prover.bound, bare)
        recalled = [prover.recalled(surrogate.equipped(old.equipment), old.c) for old in known if old.c.any()]
        first = on_fine_basis(taught(surrogate, prover.parts, bare, recalled), search.design)
        best, proof, others = Rounds(search, prover, bare, recalled).run(first)
        best = replace(best, seconds=time.perf_counter() - started)
        return self._verdict(best, proof, prover.parts, bare, [*recalled, *others], time.perf_counter())

    def verify(self, proposal: Proposal, extra: Sequence[Case] = (), every_case: bool = False) -> Verdict:
        started, surrogate, engine = time.perf_counter(), proposal.surrogate, proposal.demand
        prover = self._prover(surrogate, Nonlinear() if every_case else surrogate.study.nonlinear)
        bare = prover.bare(surrogate)
        self._foretell(surrogate, engine.c, prover.bound, bare)
        attempt = Attempt.of(surrogate, engine).ranked_by(fitted(surrogate, prover.parts, [bare]))
        attempt = prover.tried(attempt, [*selection.first_cases(attempt.engine), *extra])
        surrogate = refitted(attempt.surrogate, prover.parts, bare, [attempt.evidence])
        proof = prover.proved(attempt.ranked_by(scaled(surrogate, [attempt.evidence])))
        proposal = replace(proposal, surrogate=proof.surrogate, demand=proof.engine)
        return self._verdict(proposal, proof, prover.parts, bare, [], started)

    def _prover(self, surrogate: Surrogate, bound: Nonlinear) -> Prover:
        if bound.histories and bound.histories < (fewest := selection.fewest_histories(surrogate.problem)):
            raise InputError(
                f"nonlinear.histories is {bound.histories}, but a verdict needs at least {fewest}: one case "
                "at each level, with all its records where their mean is limited; raise it"
            )
        building, reporter = surrogate.building, self.runner.reporter
        if not building.conditions.yielding:
            return Prover(self.runner, bound, None)
        parts = read_yielding_parts(building.frame)
        load_hinged_kernels(reporter.notice)
        return Prover(self.runner, bound, parts)

    def _foretell(self, surrogate: Surrogate, c: Floats, bound: Nonlinear, bare: Evidence) -> None:
        """How long a proof of dampers at the locations of `c` should take, from the histories without any."""
        every, reporter = selection.distinct_histories(surrogate.problem, c), self.runner.reporter
        count = min(every, bound.histories or every)
        seconds = min(_WITH_DAMPERS * self.runner.seconds(bare, count), 60 * (bound.minutes or np.inf))
        how_long = f", which should take about {duration(seconds)} here" if bare.outcomes else ""
        cure = (
            "The study bounds that"
            if bound.histories or bound.minutes
            else "To bound that, set histories or minutes"
        )
        reporter.notice(
            f"The proof runs up to {count:,} of {every:,} histories in OpenSees{how_long}. {cure} under "
            f"[nonlinear]. Finished histories are kept in {store_folder()}, and are never run again."
        )

    def _verdict(
        self,
        proposal: Proposal,
        proof: Attempt,
        parts: YieldingParts | None,
        bare: Evidence,
        others: Sequence[Evidence],
        started: float,
    ) -> Verdict:
        surrogate, evidence = proof.surrogate, proof.evidence
        _need_every_level(proof)
        traced, hardest = proof.found.worst_trial, proof.found.most_loaded.values()
        wanted, balanced = list(dict.fromkeys([traced, *hardest])), traced if parts else None
        # Only the energy balance needs a new history. Those that were thinned are in the store.
        moments = {
            trial: evidence.moments.get(trial, START)
            for trial in wanted
            if trial == balanced or evidence.outcomes[trial].traces is None
        }
        again = self.runner.run(
            surrogate,
            Evidence(evidence.design),
            [*moments],
            followed=True,
            balanced=balanced,
            moments=moments,
        )
        kept = replace(evidence, outcomes={**evidence.only(wanted).outcomes, **again.finished})
        done = validation(surrogate, proof.engine, evidence, self.runner, [bare, *others, again])
        done = done.model_copy(update={"decides": True, "fitted": yielding.fitted(proof)})
        found = yielding.summary(proof, parts, bare, done) if parts else None
        without = BarePeaks(surrogate.problem, bare) if parts else _bare_in_engine(proposal)
        return Verdict(
            proposal,
            proof.peaks,
            without,
            _bare_in_engine(proposal) if bare.unfinished else without,
            traced,
            evidence.moments.get(traced, START),
            estimated=True,
            kept=kept,
            parts=parts,
            warnings=tuple(yielding.doubts(done, found, parts)),
            validation=done,
            yielding=found,
            whole=not done.failures,
            seconds=time.perf_counter() - started,
        )


def _bare_in_engine(proposal: Proposal) -> EnginePeaks:
    surrogate = proposal.surrogate.unscaled()
    return EnginePeaks.alone(surrogate, surrogate.assess(0 * proposal.demand.c))


def _substeps(surrogate: Surrogate) -> int:
    records = surrogate.study.records
    return records.substeps


def _need_every_level(proof: Attempt) -> None:
    found, study = proof.found, proof.surrogate.study
    if found.worst < 0:
        first = failures(proof.surrogate, proof.evidence)[0]
        raise AnalysisError(f"no history finished in OpenSees, so nothing is known of the design. {first}")
    for k, level in enumerate(study.levels or ()):
        if found.by_level[:, k].max() < 0:
            raise AnalysisError(
                f'no case of the level "{level.name}" finished in OpenSees, so nothing is known of the '
                "design there. The model may collapse at that level: lower its scale, or strengthen the "
                "building"
            )
