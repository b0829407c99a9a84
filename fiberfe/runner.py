"""All the cases of a model, side by side."""

import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from fiberfe._blas import one_blas_thread
from fiberfe.analysis.discretised import Job
from fiberfe.analysis.precedent import Precedent
from fiberfe.analysis.progress import Progress
from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.analysis.solve import analyse_sequence, job_of, precedent_of
from fiberfe.analysis.system.breaks import JointStrengths
from fiberfe.checked_model import Model, require_model, structure_of
from fiberfe.checks.connections import connection_failure, joint_strengths
from fiberfe.errors import ModelError
from fiberfe.evidence.line import evidence
from fiberfe.model.cases import NONLINEAR
from fiberfe.model.checks import require
from fiberfe.model.sweep import cases_named
from fiberfe.structure.design_basis import described
from fiberfe.structure.sequence import ancestry


def run(
    model: Model,
    cases: str | Sequence[str] | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Analyse the named cases, or all of them, on `threads` threads (by default one for each core).

    A case that cannot be analysed is listed in `Result.errors`; if none can, the first error is raised. Ctrl-C ends
    the running cases as stalled, with their paths so far. `progress` is told the case, step and load factor.
    """
    require_model(model)
    names = cases_named(model.cases, model.cases if cases is None else [cases] if isinstance(cases, str) else cases)
    require("the model", "case", names, model.cases)
    if not names:
        raise ModelError("the model has no cases; add a table such as [cases.wind] with loads")
    require_threads(threads)
    threads = threads or os.cpu_count() or 1
    sequences = _sequences(model, names)
    stop, under_way = threading.Event(), threading.Event()
    outcomes: dict[str, CaseResult | ModelError] = {}

    def on_step(case: str, step: int, load_factor: float) -> None:
        under_way.set()
        if progress is not None:
            progress(case, step, load_factor)

    def run_sequence(sequence: list[str]) -> None:
        if not stop.is_set():
            share, strengths = max(1, threads // len(sequences)), partial(_joint_strengths, model)
            outcomes.update(analyse_sequence(job_of(model, sequence, share, on_step, stop.is_set, strengths)))

    with _interrupt_sets(stop, under_way), one_blas_thread():
        if threads == 1 or len(sequences) == 1:
            for sequence in sequences:
                run_sequence(sequence)
        else:
            with ThreadPoolExecutor(threads) as pool:
                _wait_for([pool.submit(run_sequence, sequence) for sequence in sequences], stop)
    return _gathered(model, {name: outcomes.get(name, ModelError(f"case '{name}': interrupted")) for name in names})


def require_threads(threads: int | None) -> None:
    if threads is not None and threads < 1:
        raise ModelError(f"threads must be at least 1, not {threads}")


def _job_alone(model: Model, name: str) -> Job:
    return job_of(model, ancestry(model.cases, name), joint_strengths=partial(_joint_strengths, model))


def precedent_for(model: Model, name: str) -> Precedent | None:
    """What shortens the search of the same case in a model that differs a little."""
    with one_blas_thread():
        return precedent_of(_job_alone(model, name))


def run_alone(model: Model, name: str, precedent: Precedent | None = None) -> CaseResult:
    """One case on one thread; without a precedent, as `run` gives it. Ctrl-C acts as usual."""
    with one_blas_thread():
        case = analyse_sequence(_job_alone(model, name), precedent)[name]
    if isinstance(case, ModelError):
        raise case
    return _concluded(model, case)


def _wait_for(futures: list, stop: threading.Event) -> None:
    try:
        while wait(futures, timeout=0.2).not_done:  # a wait without end cannot be interrupted on Windows
            pass
        for future in futures:
            future.result()
    except BaseException:
        stop.set()
        raise


def _sequences(model: Model, names: list[str]) -> list[list[str]]:
    """The cases to run, with those that they follow, in groups that share one structure."""
    needed = {earlier for name in names for earlier in ancestry(model.cases, name)}
    groups: dict[str, list[str]] = {}
    for name in model.cases:
        if name in needed:
            groups.setdefault(ancestry(model.cases, name)[0], []).append(name)
    return list(groups.values())


@contextmanager
def _interrupt_sets(stop: threading.Event, under_way: threading.Event) -> Iterator[None]:
    """Once there is a path to keep, the first Ctrl-C sets `stop`. Any other acts as usual."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or not is_ours:
        yield
        return

    def on_interrupt(*_: object) -> None:
        if stop.is_set() or not under_way.is_set():
            raise KeyboardInterrupt
        stop.set()

    signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _gathered(model: Model, outcomes: dict[str, CaseResult | ModelError]) -> Result:
    errors = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, ModelError)}
    if len(errors) == len(outcomes):
        raise next(iter(errors.values()))
    cases = {name: _concluded(model, case) for name, case in outcomes.items() if isinstance(case, CaseResult)}
    return Result(model, cases, {name: str(error) for name, error in errors.items()})


def _concluded(model: Model, case: CaseResult) -> CaseResult:
    """With what its capacity rests on."""
    if case.analysis not in NONLINEAR:
        return case
    done = described(model.design) * (model.basis == "design")
    case = replace(case, basis=model.basis, assumptions=done + case.assumptions)
    if not model.cases[case.name].joint_failure and case.transient is None:
        case = _with_joints_checked(model, case)
    return case if case.transient else replace(case, evidence=evidence(structure_of(model), case, model.basis))


def _with_joints_checked(model: Model, case: CaseResult) -> CaseResult:
    """Of a path on which they were taken as unbreakable."""
    failure = connection_failure(structure_of(model), case, _joint_factor(model))
    if failure is None or not (failure.before_peak or case.turns):
        return replace(case, connection_failure=failure)
    warning = (
        f"A connection fails first, at load factor {failure.load_factor:.4g}: {failure.mode} in member "
        f"'{failure.member}' at node '{failure.node}'. With joint_failure = false it is taken to hold."
    )
    return replace(case, connection_failure=failure, warnings=[warning, *case.warnings])


def _joint_factor(model: Model) -> float | None:
    return model.design.gamma_M2 if model.basis == "design" else None


def _joint_strengths(model: Model, joints: tuple[tuple[str, str], ...]) -> JointStrengths:
    return joint_strengths(structure_of(model), joints, _joint_factor(model))
