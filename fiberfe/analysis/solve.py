"""From a model and the names of its cases to their results."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

import numpy as np

from fiberfe.analysis.attempts import nothing_to_follow
from fiberfe.analysis.discretised import DiscretisedModel, Job
from fiberfe.analysis.imperfections.words import described
from fiberfe.analysis.linear.cases import linear_result
from fiberfe.analysis.mesh.mesh import within_memory
from fiberfe.analysis.mesh.spans import FINE, USUAL
from fiberfe.analysis.precedent import Precedent
from fiberfe.analysis.progress import Progress
from fiberfe.analysis.refinement import least_fineness
from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.search import Search, coarse_model
from fiberfe.analysis.stages.stage import MOST_STEPS
from fiberfe.analysis.system.breaks import JointStrengths
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.model.cases import NONLINEAR
from fiberfe.model.checks import require
from fiberfe.structure.resolve import resolve, resolve_for_design
from fiberfe.structure.sequence import ancestry

Outcomes = dict[str, CaseResult | ModelError]
_PAIR_BOW = "Built-up members have a bow of L/1000 over each span unless given, and their chords one between plates."
_MOST_HOLD_POINTS = MOST_STEPS // 3
"""It is not a rule of the model file, so that results which were saved with more still open."""


def analyse(model: Model, case: str, *, threads: int = 1, progress: Progress | None = None) -> CaseResult:
    """Analyse one case, after those that it follows."""
    require("the model", "case", [case], model.cases)
    result = analyse_sequence(job_of(model, ancestry(model.cases, case), threads, progress))[case]
    if isinstance(result, ModelError):
        raise result
    return result


def job_of(
    model: Model,
    names: list[str],
    threads: int = 1,
    progress: Progress | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    joint_strengths: Callable[[tuple[tuple[str, str], ...]], JointStrengths | None] = lambda _: None,
) -> Job:
    for name in names:
        if (count := len(model.cases[name].hold_points or ())) > _MOST_HOLD_POINTS:
            raise ModelError(
                f"case '{name}': has {count} hold_points, and the limit is {_MOST_HOLD_POINTS}, since each takes a step"
            )
    job = Job(structure_of(model), names, model.basis == "design", threads, progress, should_stop, joint_strengths)
    if model.cases[names[0]].analysis not in NONLINEAR:
        return job
    if job.is_design:
        return replace(job, structure=resolve_for_design(model))
    if job.structure.paired is None:
        return job
    # A search bows a pair as it leans any other structure.
    return replace(job, structure=resolve(model, pair_bow=None if job.searches else True))


@within_memory()
def analyse_sequence(job: Job, precedent: Precedent | None = None) -> Outcomes:
    """Analyse a case, and those that follow from it. A fault of the structure itself is raised."""
    outcomes: Outcomes = {}
    standing: dict[str, Search] = {}
    started, kind = perf_counter(), job.structure.cases[job.names[0]].analysis
    with np.errstate(all="ignore"):  # a diverging iteration is noticed by its result
        models = [] if kind == "transient" else [coarse_model(job) if kind == "collapse" else _linear_model(job)]
        for name in job.names:
            try:
                if kind == "transient":
                    result = _transient(job, name)
                elif kind == "collapse":  # the search alone keeps the coarse model, and soon lets it go
                    after = job.structure.cases[name].after
                    search = Search(job, name, models.pop() if after is None else _left_by(after, standing), precedent)
                    result = _collapse(job, name, search, standing)
                else:
                    result = _linear(job, name, models[0])
                outcomes[name] = replace(result, solve_seconds=perf_counter() - started)
            except ModelError as error:
                outcomes[name] = type(error)(f"case '{name}': {error}")
            started = perf_counter()
    return outcomes


@within_memory()
def precedent_of(job: Job) -> Precedent | None:
    """Of a case that follows no other. None where nothing fails, or nothing is left to search for."""
    case = job.structure.cases[job.names[0]]
    if len(job.names) > 1 or case.analysis != "collapse" or not job.searches or case.protocol or case.thorough:
        return None
    with np.errstate(all="ignore"):
        search = Search(job, job.names[0], coarse_model(job))
        kept = search.run()
    return Precedent.of(kept) if search.has_searched and kept.run.has_failed and not search.warnings else None


def _linear_model(job: Job) -> DiscretisedModel:
    level = FINE if job.structure.cases[job.names[0]].thorough else USUAL
    return DiscretisedModel(job, np.maximum(least_fineness(job.structure), level))


def _linear(job: Job, name: str, model: DiscretisedModel) -> CaseResult:
    model.build(shape := model.guess(name))
    result = linear_result(model.assembly, model.idle, model.remains, name, model.loads(name))
    assumed = described(model.assembly.mesh, model.imperfections, shape, False, result.critical_member)
    return replace(result, assumptions=assumed + result.assumptions)


def _transient(job: Job, name: str) -> CaseResult:
    from fiberfe.analysis.transient.case import TransientCase  # static runs start sooner without it

    return TransientCase(job, name).result()


def _left_by(name: str, standing: dict[str, Search]) -> Search:
    if name not in standing:
        raise nothing_to_follow(name)
    return standing[name]


def _collapse(job: Job, name: str, search: Search, standing: dict[str, Search]) -> CaseResult:
    """`standing` has the cases so far that left the structure standing and unloaded."""
    kept, after = search.run(), job.structure.cases[name].after
    if kept.run.unloaded is not None:
        standing[name] = search
    result, mesh = kept.run.result(), kept.model.assembly.mesh
    assumed = described(mesh, kept.model.imperfections, kept.shape, search.has_searched, result.critical_member)
    assumed += [_PAIR_BOW] * (job.structure.paired is not None and not job.is_design)
    if after is not None and kept.shape is not standing[after].kept.shape:
        assumed.append(f"The weakest imperfections differ from those of case '{after}', so it was repeated with them.")
    result = replace(
        result,
        assumptions=assumed + result.assumptions,
        warnings=result.warnings + list(dict.fromkeys(search.warnings)),
        iterations=search.attempts.iterations,
        first_snap=search.first_snap,
    )
    if not job.structure.cases[name].follow_snap:
        return result
    from fiberfe.analysis.transient.snap import with_snap_followed

    return with_snap_followed(job, name, kept, result)
