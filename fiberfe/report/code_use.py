"""The design check as the pages use it, and the code's capacity beside the analysis's force."""

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.checked_model import Model, structure_of
from fiberfe.checks.results import CheckResult, MemberCheck
from fiberfe.checks.verdict import verdict
from fiberfe.errors import FiberfeError
from fiberfe.io.code_check import CaseUse, CodeCheck, Utilisation
from fiberfe.io.path_points import chief_load, chief_point
from fiberfe.report.numbers import LARGEST_PERCENTAGE, figure, usage
from fiberfe.report.table import Table, some
from fiberfe.report.verdict import Remark

_TELLING_EXCESS = 1.005


def code_check(result: Result, code: str) -> CodeCheck:
    """The design check that goes with a run, or the reason that there is none."""
    from fiberfe.checking import check_of_run
    from fiberfe.checks.members import rules_of

    rules_of(code)
    try:
        return kept_check(result.model, check_of_run(result, code))
    except FiberfeError as error:
        return CodeCheck(notes=(f"The reason: {error}.",))


def kept_check(model: Model, checked: CheckResult) -> CodeCheck:
    written = structure_of(model).as_written.members
    members = {
        part: _utilisation(row, model.units.force_in_n) for row in checked.rows for part in written[row.member].parts
    }
    return CodeCheck(
        title=checked.code_title,
        members=members,
        notes=checked.notes,
        verdict=verdict(checked),
        passes=checked.status != "fail",
        factors=checked.factors,
        unit_cases=checked.unit_load_cases,
        reactions=checked.reactions,
    )


def _utilisation(row: MemberCheck, newtons: float) -> Utilisation:
    by_case = {
        case: CaseUse(limit.force / newtons, (limit.capacity or 0.0) / newtons, limit.utilisation, limit.rule)
        for case, limit in row.by_case.items()
        if row.capacity is not None
    }
    rule, fails = "; ".join(filter(None, (row.rule, *row.notes))), row.status == "fail"
    return Utilisation(
        row.utilisation, rule, row.case, fails, row.force, row.capacity, row.slenderness, row.role, by_case
    )


def unit_cases(result: Result, check: CodeCheck) -> list[str]:
    """The cases whose loads are too small to be design loads, with those that have the same loads."""

    def loads(name: str) -> object:
        case = result.model.cases.get(name)
        return (
            (case.loads, case.ropes, case.sets, case.displacements) if case and case.analysis != "transient" else name
        )

    def strength(case: CaseResult) -> float:
        return max(chief_load(case), min(case.buckling_factors, default=0.0))

    # A buckling factor can be high under design loads, so it decides only where no case went to collapse.
    collapses = {name: case for name, case in result.cases.items() if case.analysis == "collapse"}
    nominal = [loads(name) for name, case in (collapses or result.cases).items() if strength(case) > LARGEST_PERCENTAGE]
    names = dict.fromkeys([*result.model.cases, *result.cases])
    return [name for name in names if loads(name) in nominal or name in check.unit_cases]


def check_remarks(result: Result, check: CodeCheck) -> list[Remark]:
    """A failed check, and critical members that the code takes for stronger than the analysis finds them."""
    remarks, every = [], [*result.cases, *result.errors]
    if failed := failing_members(check):
        worst = failed[0]
        use = check.members[worst]
        text = (
            f"{len(failed)} of {len(check.members)} members fail{'s' * (len(failed) == 1)} the check to {check.title}. "
            f"The worst is {worst}, at {usage(use.ratio)} in case {use.case}: {use.rule}."
        )
        remarks.append(Remark(text, every, grave=True))
    elif not check.passes:
        remarks.append(Remark(f"The check to {check.title} fails. {check.verdict}", every, grave=True))
    if higher := [name for name, (force, use) in _critical_forces(result, check).items() if _overrates(force, use)]:
        text = "The code's capacity of the critical member is higher than the force at which the analysis fails it."
        remarks.append(Remark(text, higher))
    return remarks


def failing_members(check: CodeCheck) -> list[str]:
    """Worst first."""
    return sorted(
        (name for name, use in check.members.items() if use.fails), key=lambda n: -(check.members[n].ratio or 0)
    )


def critical_table(result: Result, check: CodeCheck) -> Table | None:
    found, unit = _critical_forces(result, check), result.model.units.force
    if not any(use for _, use in found.values()):
        return None
    rows = []
    for name, (force, use) in found.items():
        row = [name, result.cases[name].critical_member or "", figure(force)]
        if use is None:
            rows.append([*row, "–", "–", "The code does not check it for this force"])
        else:
            remark = "; the code's is higher" * _overrates(force, use)
            rows.append([*row, figure(use.capacity), f"{use.capacity / abs(force):.2f}", use.rule + remark])
    header = ["Case", "Critical member", f"Analysis [{unit}]", f"Code [{unit}]", "Code / analysis", "Rule"]
    note = (
        "The member's greatest axial force up to failure, tension positive, beside its "
        f"capacity in that case, to {check.title}. Where the code's is higher, do not rely on it: the member may also "
        "bend, or be held less well than the rules assume."
    )
    bad = {row for row, (force, use) in enumerate(found.values()) if _overrates(force, use)}
    return Table(header, rows, (2, 3, 4), note, bad=bad)


def _overrates(force: float, use: CaseUse | None) -> bool:
    return use is not None and bool(use.capacity > _TELLING_EXCESS * abs(force))


def _critical_forces(result: Result, check: CodeCheck) -> dict[str, tuple[float, CaseUse | None]]:
    """By case that failed: the critical member's greatest force, a pair's whole, and the code's rule for it."""
    found, structure = {}, structure_of(result.model)
    for name, case in result.cases.items():
        member = case.critical_member
        if case.capacity is None or member is None or member not in check.members:
            continue
        chords = structure.whole_member(member).parts
        history, point = np.sum([case.axial_force(chord) for chord in chords], axis=0), chief_point(case)
        forces = np.r_[history[: point.step], point.of(history)]
        force, use = float(forces[np.argmax(np.abs(forces))]), check.members[member].by_case.get(name)
        if force:
            found[name] = force, use if use is not None and use.force * force > 0 else None
    return found


def check_note(check: CodeCheck, nominal: list[str]) -> str:
    """What the usages mean."""
    if check.title is None:
        return " ".join(["The members were not checked against a code.", *check.notes])
    factors = ", ".join(f"{name} = {value:g}" for name, value in check.factors.items())
    words = (
        f"Utilisation is to {check.title}{f' with {factors}' * bool(factors)}, from linear analyses at load factor 1."
    )
    if nominal:
        words += f" None is given for unit loads, which are those of {some(nominal)}."
    return words
