"""Running a study's analyses: in this process, in local processes or on a Dask cluster."""

import json
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from math import inf
from typing import TYPE_CHECKING, Any

from fiberfe._version import __version__
from fiberfe.errors import FiberfeError
from fiberfe.studies.journal import Outcome
from fiberfe.studies.plan import Job

if TYPE_CHECKING:
    from fiberfe.analysis.precedent import Precedent

Outcomes = Generator[tuple[Job, Outcome], None, None]
CONNECT_SECONDS = 10
one_at_a_time = threading.Lock()
"""A Dask worker may have several threads, and not all of Numba's threading layers can be entered twice."""


def analyse_job(job: Job) -> Outcome:
    """Whatever goes wrong is an outcome, so that one sample cannot end the study."""
    if job.version != __version__:
        return _accident(f"a worker has fiberfe {__version__}, and the study was started with {job.version}")
    from fiberfe.runner import run_alone
    from fiberfe.studies.scaling import scaled_to_collapse
    from fiberfe.studies.sudden import after_sudden_loss

    try:
        with one_at_a_time:
            model = job.model()
            if job.intensity:
                return scaled_to_collapse(model, job.case, job.intensity)
            if model.cases[job.case].analysis == "transient":
                return after_sudden_loss(model, job.case)
            result = run_alone(model, job.case, _precedent(job))
        joint, capacity = result.connection_failure, result.capacity
        if joint is not None and not job.heeds_joints:
            capacity = float(result.history.load_factor[: joint.step].max(initial=joint.load_factor))
            joint = joint if joint.before_peak and capacity <= (result.capacity or inf) else None
        elif result.failure_cause != "connection":
            joint = None
        return Outcome(
            status=result.status,
            peak_load_factor=result.peak_load_factor,
            critical_member=result.critical_member,
            failure_mode=result.failure_mode,
            joint_load_factor=capacity if joint else None,
            joint_member=joint.member if joint else None,
            joint_mode=joint.mode if joint else None,
            failure_load=result.failure_load,
            evidence=result.evidence,
            messages=tuple(result.warnings),
        )
    except FiberfeError as error:
        return Outcome(status="failed", messages=(str(error),))
    except Exception as error:
        return _accident(f"{type(error).__name__}: {error}")


def _precedent(job: Job) -> "Precedent | None":
    """Each worker finds it for itself, so an outcome does not depend on what was analysed before it."""
    return None if job.typical is None else _found(job.tables, json.dumps(job.typical), job.case, job.heeds_joints)


@lru_cache(maxsize=256)
def _found(tables: str, typical: str, case: str, heeds_joints: bool) -> "Precedent | None":
    from fiberfe.runner import precedent_for

    try:
        return precedent_for(Job(tables, json.loads(typical), case, "", heeds_joints).model(), case)
    except FiberfeError:  # the sample itself may be sound
        return None


def in_this_process(jobs: Iterator[Job]) -> Outcomes:
    for job in jobs:
        yield job, analyse_job(job)


def in_processes(jobs: Iterator[Job], workers: int) -> Outcomes:
    """A process that dies takes its pool with it. What was running is then tried alone, to find the job to blame."""
    while suspects := (yield from _until_broken(jobs, workers)):
        for job in suspects:
            if (yield from _until_broken(iter([job]), 1)):
                yield job, _accident("its process died twice; the machine may have run out of memory")


def on_cluster(jobs: Iterator[Job], address: str) -> Outcomes:
    """The scheduler runs again what a lost worker was doing."""
    with cluster_client(address) as client:
        from distributed import as_completed

        running: dict[str, Job] = {}
        finished = as_completed(loop=client.loop)
        while True:
            window = max(32, 4 * sum(client.nthreads().values()))
            for job in islice(jobs, max(0, window - len(running))):
                future = client.submit(analyse_job, job, pure=False)
                running[future.key] = job
                finished.add(future)
            if not running:
                return
            for future in finished.next_batch():
                yield running.pop(future.key), _outcome_of(future)
                future.release()


def _outcome_of(future: Any) -> Outcome:
    if future.status == "cancelled":
        raise CancelledError
    try:
        return future.result()
    except (CancelledError, OSError):
        raise
    except Exception as error:
        return _accident(f"{type(error).__name__} on the cluster: {error}")


@contextmanager
def cluster_client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise FiberfeError('a scheduler needs Dask: pip install "fiberfe[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FiberfeError(f"cannot reach a Dask scheduler at '{address}': {error}") from None
    try:
        yield client
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise FiberfeError(f"lost the Dask scheduler at '{address}'; run it again to resume") from None
    finally:
        client.close()


def _until_broken(jobs: Iterator[Job], workers: int) -> Generator[tuple[Job, Outcome], None, list[Job]]:
    """Run jobs in one pool. Return those that were under way if it broke."""
    running: dict[Future[Outcome], Job] = {}
    with process_pool(workers) as pool:
        while True:
            for job in islice(jobs, workers + 1 - len(running)):
                try:
                    running[pool.submit(analyse_job, job)] = job
                except BrokenProcessPool:
                    return [*running.values(), job]
            if not running:
                return []
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                if future.exception() is None:
                    yield running.pop(future), future.result()
            if done & running.keys():
                return list(running.values())


@contextmanager
def process_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(lifeline,))
    try:
        try:
            pool.submit(os.getpid).result()
        except BrokenProcessPool:
            raise FiberfeError(
                'worker processes could not start; in a script, make the call under `if __name__ == "__main__":`, '
                "or pass workers=1"
            ) from None
        yield pool
    except BaseException:
        held.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        held.close()
        lifeline.close()


def _start_worker(lifeline: Any) -> None:
    """End this process when the study lets go of the lifeline, as it does when it is interrupted or killed."""

    def watch() -> None:
        try:
            lifeline.recv_bytes()
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _accident(message: str) -> Outcome:
    return Outcome(status="failed", messages=(message,), lasting=False)
