"""Sweep or sample a model's parameters, and find the distribution of its capacity."""

import json
import os
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.model_file import read_tables
from fiberfe.io.output import check_writable
from fiberfe.io.text import blaming
from fiberfe.model.base import Entity
from fiberfe.model.study import Study
from fiberfe.structure.doubts import doubts
from fiberfe.studies.batch import JOURNAL, check_workers, complete
from fiberfe.studies.journal import Journal
from fiberfe.studies.output import FILES, write_study
from fiberfe.studies.plan import Plan
from fiberfe.studies.results import Group, Sample, StudyResult, sample_of

MOST_MESSAGES = 5


class _File(Entity):
    """Gives errors the place that they have in a model file."""

    study: Study


def study(
    model: Model | str | os.PathLike[str],
    spec: Study | dict[str, Any] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> StudyResult:
    """Run the study of a model or a model file. `spec` takes the place of the file's `[study]` table.

    With `out`, results are saved there as they arrive, and what is there already is not analysed again. The analyses
    run in `workers` local processes, one a core unless given, or on the Dask cluster at the address `scheduler`.
    `progress` is called with the number of analyses that are done and the number in all.
    """
    check_workers(workers, scheduler)
    plan = _plan(model, spec)
    folder = None if out is None else Path(out)
    if folder is not None:
        check_writable(folder / name for name in FILES)
    journal = Journal(folder and folder / JOURNAL)
    keys = [[job.key for job in plan.jobs(sample)] for sample in range(len(plan))]
    jobs = (job for sample in range(len(plan)) for job in plan.jobs(sample))
    analysed = complete(journal, {key for sample in keys for key in sample}, jobs, workers, scheduler, progress)
    result = _collect(plan, keys, journal, analysed)
    if folder is not None:
        write_study(result, folder)
    return result


def _plan(model: Model | str | os.PathLike[str], spec: Study | dict[str, Any] | None) -> Plan:
    path = None if isinstance(model, Model) else Path(model)
    with nullcontext() if path is None else blaming(path):
        tables = model.to_dict() if isinstance(model, Model) else read_tables(model)
        given = tables.get("study") if spec is None else spec
        if given is None:
            raise ModelError("there is no [study] table to say what varies; `fiberfe example study` shows one")
        return Plan(tables, path.parent if path else Path(), _File(study=given).study)


def _collect(plan: Plan, keys: list[list[str]], journal: Journal, analysed: int) -> StudyResult:
    samples = []
    for index, sample_keys in enumerate(keys):
        outcomes = {case: journal.outcomes[key] for case, key in zip(plan.cases, sample_keys, strict=True)}
        samples.append(sample_of(index + 1, plan.values(index), outcomes, plan.spec.joint_failure))
    if plan.is_random:
        draws = [samples[i : i + plan.draws] for i in range(0, len(samples), plan.draws)]
        groups = [Group({name: own[0].values[name] for name in plan.swept}, own, True, plan.records) for own in draws]
    else:
        groups = [Group({}, samples, random=False)]
    warnings = doubts(plan.model, structure_of(plan.model)) + plan.doubts + _warnings(samples, plan.spec)
    return StudyResult(plan.model.title, groups, warnings, analysed, plan.model.basis, plan.intensity)


def _warnings(samples: list[Sample], spec: Study) -> list[str]:
    outcomes = [outcome for sample in samples for outcome in sample.outcomes.values()]
    among, warnings = f"of {len(outcomes)} analyses", []
    if stalled := sum(outcome.status == "stalled" for outcome in outcomes):
        warnings.append(f"{stalled} {among} stalled; their capacity may be above or below the load they reached")
    if joints := sum(outcome.joint_load_factor is not None for outcome in outcomes):
        effect = "is taken as the capacity" if spec.joint_failure else "is ignored, so the capacity is too high"
        warnings.append(f"in {joints} {among} a joint fails first, which {effect}")
    for failed, verb in ((True, "failed"), (False, "warned")):
        said = Counter(text for each in outcomes if (each.status == "failed") == failed for text in each.messages)
        warnings += [f"{count} {among} {verb}: {text}" for text, count in said.most_common(MOST_MESSAGES)]
        if len(said) > MOST_MESSAGES:
            warnings.append(f"analyses {verb} with {len(said) - MOST_MESSAGES} other messages, listed with the samples")
    capacities = {sample.capacity for sample in samples}
    if len(capacities) == 1 and None not in capacities and len({json.dumps(s.values) for s in samples}) > 1:
        warnings.append("every sample has the same capacity; do the parameters reach what the cases load?")
    return warnings
