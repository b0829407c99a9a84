"""The HTML report of a result."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.checked_model import Model
from fiberfe.io.code_check import CodeCheck
from fiberfe.io.result_file import Record
from fiberfe.io.result_tables import NOT_IN_PLACE, STATE_NAMES
from fiberfe.model.description import without_transients
from fiberfe.report.case_data import case_data, code_columns, member_list
from fiberfe.report.code_use import check_remarks, critical_table, unit_cases
from fiberfe.report.curve import Curve, curve_of
from fiberfe.report.foundations import at_design_load
from fiberfe.report.framing import frame
from fiberfe.report.page import render
from fiberfe.report.sheet import sheet
from fiberfe.report.tables import case_table, case_tables, facts, hold_table
from fiberfe.report.verdict import Remark, cautions, headline, mode_remarks, outcome_in_full, shared
from fiberfe.report.wind_rose import wind_roses

FRAME_BUDGET = 4_000_000
"""Characters for the 3D frames of all static cases, and again of all transient ones. Plotly takes another 5 MB."""
SCRIPTS = ["charts.js", "shape.js", "members.js", "motion.js", "report.js", "sheet.js"]


def report_page(record: Record) -> str:
    """The whole page. Nothing is analysed: all that it shows is in the record."""
    # The cases name a built-up member by its chords.
    result, model = record.result, record.result.model
    curves = {name: curve_of(case, record.measured.get(name)) for name, case in result.cases.items()}
    opening = result.governing_case or next(iter(result.cases), None)
    chief = _chief_case(result)
    check = record.check or CodeCheck(notes=("The result file holds no check.",))
    nominal = unit_cases(result, check)
    remarks = check_remarks(result, check) + cautions(result)
    remarks += [Remark(curve.no_overlay, [name]) for name, curve in curves.items() if curve.no_overlay]
    reactions = {name: found for name, case in result.cases.items() if (found := at_design_load(case))}
    cases = [
        {
            "name": name,
            "opens": name == opening,
            "outcome": outcome_in_full(result, case),
            "facts": facts(case, model),
            "evidence": _evidence(case),
            "tables": case_tables(case, curves[name].overlay),
        }
        for name, case in result.cases.items()
    ]
    return render(
        "report.html",
        SCRIPTS,
        _data(result, curves, check, nominal),
        model=model,
        record=record,
        headline=headline(result),
        falls=any(case.transient and case.status == "collapsed" for case in result.cases.values()),
        facts=facts(chief, model) if chief else {},
        evidence=chief and _evidence(chief),
        grave=[remark for remark in remarks if remark.grave],
        warnings=[remark for remark in remarks if not remark.grave],
        case_count=len(result.cases) + len(result.errors),
        case_table=case_table(result),
        roses=wind_roses(result),
        hold_table=hold_table(result),
        cases=cases,
        code_verdict=_code_verdict(model, check, nominal),
        critical_table=critical_table(result, check),
        sheet=sheet(model, check, list(model.cases), nominal, reactions),
        assumptions=shared({name: case.assumptions for name, case in result.cases.items()}),
    )


def _evidence(case: CaseResult) -> str:
    return case.evidence or " ".join(mode_remarks(case))


def _chief_case(result: Result) -> CaseResult | None:
    """The one that the headline is about."""
    if len(result.cases) == 1:
        return next(iter(result.cases.values()))
    return None if result.governing_case is None else result.cases[result.governing_case]


def _data(result: Result, curves: dict[str, Curve], check: CodeCheck, nominal: list[str]) -> dict[str, Any]:
    model = result.model
    lists: dict[tuple[str, ...], int] = {}
    members: list[dict[str, Any]] = []
    cases = []
    for name, case in result.cases.items():
        if tuple(case.members) not in lists:
            lists[tuple(case.members)] = len(members)
            members.append(member_list(case, model))
        alike = sum(bool(other.transient) == bool(case.transient) for other in result.cases.values())
        data = case_data(case, model, curves[name], FRAME_BUDGET // alike)
        cases.append(data | {"members": lists[tuple(case.members)], "code": code_columns(case, check, name in nominal)})
    return {
        "frame": frame(np.array(list(model.nodes.values()) or [(0.0, 0.0, 0.0)])),
        "units": model.units.model_dump(),
        "states": [*STATE_NAMES.values(), NOT_IN_PLACE],
        "memberLists": members,
        "cases": cases,
    }


def _code_verdict(model: Model, check: CodeCheck, nominal: list[str]) -> str:
    """Under unit loads a pass means nothing."""
    if not check.verdict or (check.passes and set(nominal) >= set(check.reactions)):
        return ""
    return " ".join([f"{check.title} at load factor 1: {check.verdict}", *without_transients(model, "The check")])
