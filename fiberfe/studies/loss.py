"""Take out one member at a time, and find what is left of the capacity."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from fiberfe._version import __version__
from fiberfe.analysis.stages.plan import DEFAULT_DROP
from fiberfe.checked_model import Model, require_model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.model_file import read_model
from fiberfe.io.output import check_writable
from fiberfe.model.cases import Case, Until
from fiberfe.model.checks import require
from fiberfe.model.sweep import cases_named
from fiberfe.structure.doubts import doubts
from fiberfe.structure.sequence import ancestry, changes_of, members_meant
from fiberfe.studies.batch import JOURNAL, check_workers, complete
from fiberfe.studies.journal import Journal
from fiberfe.studies.loss_output import FILES, write_loss
from fiberfe.studies.loss_results import LossResult, ranked, ranked_in_time
from fiberfe.studies.paths import Changes
from fiberfe.studies.plan import Job, hash_of
from fiberfe.studies.sudden import fit_for_sudden_loss, with_cases_in_time


def loss(
    model: Model | str | os.PathLike[str],
    members: str | Sequence[str] | None = None,
    cases: str | Sequence[str] | None = None,
    *,
    sudden: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> LossResult:
    """Remove each of the `members`, names or patterns, in turn under the constant loads, and load the rest to failure.
    If `sudden`, remove it at once under the full loads, and follow the motion.

    All members and all collapse cases are taken unless some are named. The other arguments are those of `study`."""
    check_workers(workers, scheduler)
    require_model(model := read_model(model) if isinstance(model, str | os.PathLike) else model)
    names, lost = _cases(model, cases, sudden), _members(model, members)
    names, left_out = fit_for_sudden_loss(model, names, cases is not None) if sudden else (names, [])
    folder = None if out is None else Path(out)
    if folder is not None:
        check_writable(folder / name for name in FILES)
    whole, in_time, assumptions = with_cases_in_time(model, names) if sudden else (model, {}, [])
    journal, tables = Journal(folder and folder / JOURNAL), json.dumps(whole.to_dict())
    digest = hash_of(__version__, tables)

    def job(case: str, parts: tuple[str, ...]) -> Job:
        if sudden and (parts or model.cases[case].analysis == "transient"):
            case, changes = in_time[case], _lost_at_once(whole, in_time[case], parts)
        else:
            changes = _without(model, case, parts)
        return Job(tables, changes, case, hash_of(digest, changes, case))

    jobs = {member: {case: job(case, parts) for case in names} for member, parts in ({None: ()} | lost).items()}
    every = [each for own in jobs.values() for each in own.values()]
    analysed = complete(journal, {each.key for each in every}, every, workers, scheduler, progress)

    found = {member: {case: journal.outcomes[each.key] for case, each in own.items()} for member, own in jobs.items()}
    warnings = doubts(model, structure_of(model)) + left_out
    result = ranked_in_time(model, found, warnings, assumptions) if sudden else ranked(model, found, warnings)
    result = replace(result, analysed=analysed)
    if folder is not None:
        write_loss(result, model, folder)
    return result


def _listed(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _cases(model: Model, given: str | Sequence[str] | None, sudden: bool) -> list[str]:
    """Supports that move give no capacity."""
    collapses = {name: case for name, case in model.cases.items() if case.analysis == "collapse"}
    loaded = [name for name, case in collapses.items() if case.loads or case.ropes or case.sets]
    transient = [name for name, case in model.cases.items() if sudden and case.analysis == "transient"]
    named = loaded or transient if given is None else list(dict.fromkeys(cases_named(model.cases, _listed(given))))
    if {*named} & {*transient}:
        require("with a transient case, only such may be named", "transient case", named, transient)
        return named
    require("the model", "collapse case with growing loads", named, loaded)
    if not named:
        raise ModelError("there is no collapse case with growing loads, so there is no capacity to lose")
    return named


def _members(model: Model, given: str | Sequence[str] | None) -> dict[str, tuple[str, ...]]:
    """Each with its parts. A pair is lost whole, unless only one of its angles is named."""
    structure = structure_of(model)
    parts = dict.fromkeys(structure.members if given is None else members_meant(structure, "members", _listed(given)))
    found: dict[str, tuple[str, ...]] = {}
    for name, member in structure.as_written.members.items():
        if own := tuple(part for part in member.parts if part in parts):
            found[own[0] if len(own) == 1 else name] = own
    if not found:
        raise ModelError("there are no members to lose")
    return found


def _lost_at_once(model: Model, name: str, parts: tuple[str, ...]) -> Changes:
    removed = changes_of(structure_of(model))[name].removed
    if not (parts or model.cases[name].ground):  # a still ground lets a case run in which nothing else happens
        return ((("cases", name, "ground"), {"z": [[0, 0], [1e-3, 0]]}),)
    return ((("cases", name, "remove"), [*dict.fromkeys((*removed, *parts))]),)


def _without(model: Model, name: str, parts: tuple[str, ...]) -> Changes:
    """Those by which a case loses the parts and then runs to collapse."""
    changes, case, cases = changes_of(structure_of(model)), model.cases[name], dict(model.cases)
    lost = [part for part in parts if part not in changes[name].absent_at_the_end]
    never_added, given = tuple(part for part in lost if part in changes[name].added), case.until or Until()
    cases[name] = case.replace(
        add=tuple(part for part in changes[name].added if part not in lost),
        remove=(*changes[name].removed, *(part for part in lost if part not in never_added)),
        until=Until(drop=given.drop or DEFAULT_DROP, plastic_strain=given.plastic_strain),
        protocol=None,
        unload=False,
        hold_points=(),
    )
    for later in (later for later in model.cases if name in ancestry(model.cases, later)[:-1]):
        cases[later] = cases[later].replace(remove=tuple(part for part in changes[later].removed if part not in lost))
    if never_added:  # what a later case adds is absent until then
        later_on = Case(after=name, add=never_added, loads=case.loads, ropes=case.ropes, sets=case.sets)
        cases[max(cases, key=len) + "+"] = later_on
    return tuple(
        (("cases", key), each.model_dump(mode="json", exclude_unset=True, exclude_none=True))
        for key, each in cases.items()
        if each is not model.cases.get(key)
    )
