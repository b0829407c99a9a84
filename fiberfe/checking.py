"""The design check: a code's rules on an elastic analysis of every case, and a nonlinear analysis of each."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fiberfe._blas import one_blas_thread
from fiberfe.analysis.progress import Progress
from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.checked_model import Model, require_model, structure_of
from fiberfe.checks.members import check_members, rules_of
from fiberfe.checks.results import CheckResult
from fiberfe.checks.standing import with_analysis
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case, Until
from fiberfe.model.checks import require
from fiberfe.model.description import without_transients
from fiberfe.runner import require_threads, run
from fiberfe.structure.doubts import doubts


def check(
    model: Model,
    code: str = "asce10",
    cases: Iterable[str] | str | None = None,
    *,
    rules_only: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> CheckResult:
    """Check the members by "asce10", "en1993" or "angelhy", and that the structure stands, at load factor 1.

    All the cases are checked unless some are named. `rules_only` leaves out the nonlinear analysis, which takes
    `threads` and `progress` as `run` does."""
    require_threads(threads)
    rules = _by_the_rules(model, code, cases)
    if rules_only:
        return rules
    paths, errors = dict[str, CaseResult](), dict[str, str]()
    for to_full_load, names in _runs(model, rules.cases):
        try:
            result = run(to_full_load, names, threads=threads, progress=progress)
        except ModelError as error:  # none of them could be analysed
            errors |= dict.fromkeys(names, str(error))
        else:
            paths, errors = paths | result.cases, errors | result.errors
    return with_analysis(rules, structure_of(model), paths, errors)


def check_of_run(result: Result, code: str) -> CheckResult:
    """The check of a result's model, with the result's own paths for the analysis."""
    rules = _by_the_rules(result.model, code, None)
    return with_analysis(rules, structure_of(result.model), result.cases, result.errors)


def _by_the_rules(model: Model, code: str, cases: Iterable[str] | str | None) -> CheckResult:
    require_model(model)
    rules_of(code)
    named = list(model.cases) if cases is None else [cases] if isinstance(cases, str) else list(cases)
    require("the model", "case", named, model.cases)
    static = [name for name, case in model.cases.items() if case.analysis not in ("modal", "transient")]
    if not (chosen := [name for name in static if name in named]):
        in_time = any(model.cases[name].analysis == "transient" for name in named)
        why = "; the rules are for static loads, and `run` shows whether it stands in a transient case"
        raise ModelError(f"there are no cases to check{why * in_time}")
    crooked = structure_of(model).as_written.members
    with np.errstate(all="ignore"), one_blas_thread():  # forces that overflow are refused afterwards
        result = check_members(structure_of(_with_straight_pairs(model)), code, chosen, crooked)
    warnings = [*doubts(model, structure_of(model)), *result.warnings, *without_transients(model, "The check")]
    if left_out := [name for name in static if name not in named]:
        warnings.append(f"Only some cases were checked, and one left out may be worse: {', '.join(left_out)}.")
    if cyclic := [name for name in chosen if model.cases[name].protocol]:
        warnings.append(f"A protocol is not followed, and its case is checked at load factor 1: {', '.join(cyclic)}.")
    return replace(result, warnings=tuple(warnings))


def _with_straight_pairs(model: Model) -> Model:
    """The rules allow for crookedness themselves, and a pair's lies in the places of its plates."""
    written = structure_of(model).as_written.members
    pairs = [name for name, member in written.items() if member.pair and (member.bow or member.bends)]
    straight = {name: model.members[name].replace(bow=0, bends=()) for name in pairs}
    return model.replace(members=model.members | straight) if pairs else model


def _runs(model: Model, names: tuple[str, ...]) -> Iterator[tuple[Model, list[str]]]:
    """Models that take the cases to load factor 1. A case that follows others has those as they were written."""
    alone = [name for name in names if model.cases[name].after is None]
    for group in filter(None, [alone, *([name] for name in names if name not in alone)]):
        yield model.replace(cases=model.cases | {name: pushed(model.cases[name]) for name in group}), group


def pushed(case: Case, load_factor: float = 1.0, drop: float | None = None) -> Case:
    """As a plain collapse analysis, whatever else it asked for."""
    until = Until(load_factor=load_factor, drop=drop, plastic_strain=case.until and case.until.plastic_strain)
    at_rest: dict[str, Any] = {"follow_snap": False, "masses": {}, "mass_sets": {}, "damping": None}
    return case.replace(
        analysis="collapse", until=until, unload=False, hold_points=(), joint_failure=True, protocol=None, **at_rest
    )
