"""Which cases are left to run, and who runs them."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from fsopensees.opensees.batch.cluster import on_cluster
from fsopensees.opensees.batch.fingerprint import fingerprint
from fsopensees.opensees.batch.local import on_this_machine
from fsopensees.opensees.batch.store import Store
from fsopensees.opensees.history import Job, LoadCase, Outcome


def run_cases(
    job: Job,
    cases: Sequence[LoadCase],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    store: Path | None = None,
    on_done: Callable[[int, int], None] | None = None,
) -> list[Outcome]:
    """The outcome of each case, in the order given.

    `jobs` is the most cases that run at once: by default one a core, or all that the cluster can take.
    `store` is a file in which outcomes outlive this call. `on_done(done, total)` is called once before
    anything runs, with the stored cases counted as done, and then after each case, always in this thread.
    """
    report = on_done or (lambda done, total: None)
    repeats = Counter(cases)
    with ExitStack() as stack:
        kept = stack.enter_context(closing(Store(store, fingerprint(job)))) if store else None
        outcomes = {case: outcome for case in repeats if kept and (outcome := kept.get(case))}
        done = sum(repeats[case] for case in outcomes)
        report(done, len(cases))
        if left := [case for case in repeats if case not in outcomes]:
            running = (
                on_cluster(job, left, jobs, scheduler) if scheduler else on_this_machine(job, left, jobs)
            )
            for case, outcome in stack.enter_context(closing(running)):
                if kept and not outcome.crashed:  # a lack of memory, say, may be gone next time
                    kept.put(case, outcome)
                outcomes[case] = outcome
                done += repeats[case]
                report(done, len(cases))
    return [outcomes[case] for case in cases]
