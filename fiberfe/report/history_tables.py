"""A case's tables of what gave way, of its cycles and of its gauges."""

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.io.path_points import key_points
from fiberfe.io.result_tables import dof_unit
from fiberfe.report.motion_tables import motion_tables
from fiberfe.report.numbers import hold_titles
from fiberfe.report.table import Table, column, from_columns
from fiberfe.report.verdict import real_hold_points

_KEY_POINTS = {"failure": "At failure", "highest": "Highest load", "last": "Last step"}


def history_tables(case: CaseResult) -> dict[str, Table]:
    """By their titles."""
    tables = {}
    if case.failures:
        tables["Parts that give way, in order"] = _failures(case)
    if case.transient:
        return tables | motion_tables(case, case.transient)
    if case.cycles:
        tables["Cycles"] = _cycles(case)
    if case.gauges:
        readings = _readings(case)
        tables["Gauges, from the unloaded structure as built"] = _gauges(case, readings)
        if (start := readings.pop("Start")).any() and readings:
            zeroed = {title: values - start for title, values in readings.items()}
            tables["Gauges, zeroed at the start of the case"] = _gauges(case, zeroed)
    return tables


def _failures(case: CaseResult) -> Table:
    parts = {"Member": [each.member for each in case.failures], "How": [each.mode for each in case.failures]}
    if case.transient:
        return from_columns({**parts, "Time [s]": [case.transient.times[each.step] for each in case.failures]})
    return from_columns(
        {
            **parts,
            ">Step": [str(each.step) for each in case.failures],
            "Load factor": [each.load_factor for each in case.failures],
        },
        "Each hands its force over slowly, with the loaded points held still. The jolt is not analysed.",
    )


def _cycles(case: CaseResult) -> Table:
    (node, dof), units = case.monitor, case.units
    loads, moved = (
        np.array([getattr(each, key) for each in case.cycles]).T for key in ("load_factors", "displacements")
    )
    columns = {
        f"Least {dof} of {node} [{dof_unit(dof, units)}]": moved[0].tolist(),
        "Greatest": moved[1].tolist(),
        "Least load factor": loads[0].tolist(),
        "Greatest load factor": loads[1].tolist(),
        f"Energy [{units.force}·{units.length}]": [each.energy for each in case.cycles],
    }
    numbers = {">Cycle": [str(number) for number in range(1, len(case.cycles) + 1)]}
    return from_columns(numbers | columns, "The energy is the work of the growing loads around the loop.")


def _readings(case: CaseResult) -> dict[str, np.ndarray]:
    """By the title of a column."""
    history, held, points = case.history.gauges, real_hold_points(case), key_points(case)
    steps = {at: step for at, step in case.hold_steps.items() if at in held}
    found = {"Start": history[0]}
    found |= {title: history[step] for title, step in zip(hold_titles(steps), steps.values(), strict=True)}
    shown = {0, *steps.values()}
    found |= {_KEY_POINTS[at]: point.of(history) for at, point in points.items() if point.position not in shown}
    return found | ({} if case.unloaded_gauges is None else {"Unloaded": case.unloaded_gauges})


def _gauges(case: CaseResult, readings: dict[str, np.ndarray]) -> Table:
    values = np.transpose(list(readings.values())).tolist()
    rows = [
        [name, unit.replace("*", "·"), *column(own)]
        for name, unit, own in zip(case.gauges, case.gauge_units, values, strict=True)
    ]
    return Table(["Gauge", "Unit", *readings], rows, range(2, 2 + len(readings)))
