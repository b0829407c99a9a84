"""What the report and the check's page have in common: all that a checker signs for."""

from typing import Any

from fiberfe.checked_model import Model, structure_of
from fiberfe.io.code_check import CodeCheck
from fiberfe.model.description import without_transients
from fiberfe.report.case_loads import case_loads, working_tables
from fiberfe.report.code_use import check_note
from fiberfe.report.damage import damage_tables
from fiberfe.report.elevations import drawings
from fiberfe.report.foundations import Reactions, foundation_tables
from fiberfe.report.inputs import input_tables
from fiberfe.report.loading_tree import outline
from fiberfe.report.schedule import group_table, schedule_items, schedule_table, weight_words
from fiberfe.report.table import some


def sheet(
    model: Model, check: CodeCheck, cases: list[str], nominal: list[str], analysed: dict[str, Reactions]
) -> dict[str, Any]:
    """For sheet.html. `nominal` are the cases of unit loads; `analysed` reactions take the place of the check's."""
    structure = structure_of(model)
    items = schedule_items(structure, check, nominal)
    known = {name: Reactions(values, "linear") for name, values in check.reactions.items()} | analysed
    design_cases = [name for name, case in model.cases.items() if name not in nominal and case.analysis != "modal"]
    missing = [name for name in design_cases if name not in known]
    return {
        "check": check,
        "members": items,
        "check_note": " ".join([check_note(check, nominal), *without_transients(model, "The check")]),
        "has_usage": any(item.rank >= 0 for item in items),
        "foundations": foundation_tables(structure, {name: known[name] for name in design_cases if name in known}),
        "foundation_note": f"Not included, since no analysis gave them: {some(missing)}." * bool(missing),
        "groups": group_table(items, model.units),
        "weight": weight_words(items, model.units),
        "drawings": drawings(structure, items),
        "inputs": damage_tables(model) | input_tables(structure, model.load_sets),
        "loads": case_loads(structure, cases),
        "working": working_tables(structure, cases),
        "outline": outline(structure),
        "schedule": schedule_table(items, model.units),
    }
