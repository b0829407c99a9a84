"""Many analyses, of which only those that the journal lacks are run."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from fiberfe.errors import FiberfeError
from fiberfe.studies import workers as study_workers
from fiberfe.studies.journal import Journal
from fiberfe.studies.plan import Job

JOURNAL = "journal.jsonl"
MOST_WORKERS = 61
"""Windows allows no more in one pool."""


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise FiberfeError("give workers or a scheduler, not both: a cluster has its own workers")
    if workers is not None and workers < 1:
        raise FiberfeError(f"workers must be at least 1, not {workers}")
    if scheduler is not None and not scheduler.strip():
        raise FiberfeError("the scheduler's address is empty")


def process_count(workers: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(workers or cores, MOST_WORKERS)


def complete(
    journal: Journal,
    keys: set[str],
    jobs: Iterable[Job],
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
) -> int:
    """`keys` are those of the `jobs`. Returns the number that were run."""
    missing, report = keys - journal.outcomes.keys(), progress or (lambda done, total: None)
    report(len(keys) - len(missing), len(keys))
    if missing:
        with closing(_outcomes(_once_each(jobs, set(missing)), len(missing), workers, scheduler)) as outcomes:
            for count, (job, outcome) in enumerate(outcomes, len(keys) - len(missing) + 1):
                journal.add(job.key, outcome)
                report(count, len(keys))
    return len(missing)


def _once_each(jobs: Iterable[Job], missing: set[str]) -> Iterator[Job]:
    for job in jobs:
        if job.key in missing:
            missing.remove(job.key)
            yield job


def _outcomes(jobs: Iterator[Job], count: int, workers: int | None, scheduler: str | None) -> study_workers.Outcomes:
    if scheduler is not None:
        return study_workers.on_cluster(jobs, scheduler)
    processes = min(process_count(workers), count)
    return study_workers.in_this_process(jobs) if processes == 1 else study_workers.in_processes(jobs, processes)
