"""The report's facts and tables of a transient case."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.results.transient import Transient
from fiberfe.model.cases import DOFS
from fiberfe.report.motion_words import imbalance_words, most_changed, pulled_most, wire_words
from fiberfe.report.numbers import figure, percent, short
from fiberfe.report.table import Table, column, from_columns

MOST_PEAKS = 12


def motion_facts(case: CaseResult, motion: Transient) -> dict[str, str]:
    found, unit = {}, case.units.force
    if motion.collapse is not None:
        found["What shows the collapse"] = motion.collapse.cause
    end, node, axis = np.unravel_index(np.abs(motion.translations).argmax(), motion.translations.shape)
    moved = f"{figure(float(motion.translations[end, node, axis]))} {case.units.length}"
    found["Largest displacement"] = f"{moved} ({DOFS[axis]} of {case.nodes[node]})"
    peaks, ratios = motion.peak_forces(), motion.amplifications()
    for member in most_changed(case, motion, 1):
        ratio = "" if ratios is None or np.isnan(ratios[member]) else f", {ratios[member]:.2f} times the static one"
        found["Peak force, where it changes most"] = f"{figure(peaks[member])} {unit} ({case.members[member]}){ratio}"
    for wire in pulled_most(motion)[:1]:
        found[f"Wire {wire.wire} on node {wire.node}"] = wire_words(wire, unit)
    if motion.frequency is not None:
        found["Lowest mode"] = f"{figure(motion.frequency)} Hz, damped by {percent(motion.damping)}"
    return found | {"Energy balances within": imbalance_words(motion)}


def motion_tables(case: CaseResult, motion: Transient) -> dict[str, Table]:
    """By their titles."""
    tables = {
        "Pull of the wires": _wires(case, motion),
        "Peak forces, where they change most": _peaks(case, motion),
        "Gauges, from the unloaded structure as built": _gauges(case, motion),
    }
    return {title: table for title, table in tables.items() if table.rows}


def _peaks(case: CaseResult, motion: Transient) -> Table:
    chosen, unit = most_changed(case, motion, MOST_PEAKS), case.units.force
    forces = {"At the start": case.history.member_force[0], "Least": motion.member_forces[0]}
    forces |= {"Greatest": motion.member_forces[1], "At the end": case.history.member_force[-1]}
    columns: dict[str, Any] = {"Member": [case.members[member] for member in chosen]}
    note = "Axial forces in any time step, tension positive."
    static, ratios = motion.static_peaks(), motion.amplifications()
    size = float(np.abs(motion.member_forces).max(initial=0.0))
    for title, values in (forces if static is None else forces | {"Static": static}).items():
        columns[f">{title} [{unit}]"] = [figure(value, size) for value in values[chosen]]
    if ratios is not None:
        columns[">Peak / static"] = [_ratio(ratio) for ratio in ratios[chosen]]
        note += " The static force is that after the same change made slowly."
    return from_columns(columns, note)


def _ratio(value: float | None) -> str:
    return "–" if value is None or np.isnan(value) else f"{value:.2f}"


def _wires(case: CaseResult, motion: Transient) -> Table:
    pulls, unit = [wire.summary() for wire in pulled_most(motion)], case.units.force
    forces = {"Before": "before", "Peak": "peak", "Static": "static"}
    forces |= {"Peak along the line": "peak_along", "Static along it": "static_along"}
    columns: dict[str, Any] = {
        key.capitalize(): [pull[key] or "–" for pull in pulls] for key in ("wire", "node", "broken")
    }
    columns |= {f"{title} [{unit}]": [pull[key] for pull in pulls] for title, key in forces.items()}
    columns[">Peak / static"] = [_ratio(pull["amplification"]) for pull in pulls]
    columns[">Peak at [s]"] = [short(pull["time"]) for pull in pulls]
    return from_columns(
        columns, "The size of the force on the node. The static one is that after the same break made slowly."
    )


def _gauges(case: CaseResult, motion: Transient) -> Table:
    rows, times = [], motion.trace.times
    for name, unit, readings in zip(case.gauges, case.gauge_units, motion.trace.gauges.T, strict=True):
        low, high = readings.argmin(), readings.argmax()
        start, least, greatest, last = column(readings[[0, low, high, -1]].tolist())
        rows.append([name, unit.replace("*", "·"), start, least, short(times[low]), greatest, short(times[high]), last])
    return Table(["Gauge", "Unit", "Start", "Least", "at [s]", "Greatest", "at [s]", "End"], rows, range(2, 8))
