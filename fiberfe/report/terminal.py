"""The short summary that `fiberfe run` prints."""

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Event, Result
from fiberfe.analysis.results.transient import Transient
from fiberfe.io.path_points import at_step, chief_point, motion_of
from fiberfe.io.result_tables import dof_unit
from fiberfe.model.cases import DOFS
from fiberfe.report.motion_words import energy_words, most_changed, pulled_most, range_words, snap_words, wire_words
from fiberfe.report.numbers import figure, percent, seconds
from fiberfe.report.table import some
from fiberfe.report.verdict import (
    cautions,
    earlier_maximum,
    headline,
    left_out,
    mode_remarks,
    outcome_in_full,
    real_events,
    real_hold_points,
    what_is_left,
)
from fiberfe.structure.doubts import DOUBT

_FIRSTS = ("slip", "yield", "local_buckling", "member_peak", "failure")
_MOST_GAUGES, _MOST_FORCES, _MOST_WIRES = 6, 4, 2


def summary_text(result: Result) -> str:
    lines = [text for text in (result.model.title, *result.model.notes) if text and not text.startswith(DOUBT)]
    for case in result.cases.values():
        lines += ["", f"Case {case.name}: {outcome_in_full(result, case)}.", *(f"  {line}" for line in _details(case))]
    if len(result.cases) > 1 and result.governing_case is not None:
        lines += ["", f"Governing: {headline(result)}."]
    elif skipped := left_out(result):
        lines += ["", f"Not run: {_listed(skipped)}."]
    remarks = cautions(result)
    count = len(result.cases) + len(result.errors)
    lines += [""] * bool(remarks)
    for remark in remarks:
        cases = f" ({_listed(remark.cases)})" if len(remark.cases) < count else ""
        lines.append(f"Warning{cases}: {remark.text}")
    return "\n".join(lines).strip() + "\n"


def _listed(names: list[str]) -> str:
    return ", ".join(names)


def _effective_masses(case: CaseResult) -> list[str]:
    return [
        f"Effective masses along {axis}, in % of {figure(whole)} kg: "
        f"{some([f'{100 * share:.1f}' for share in shares])}; together {100 * shares.sum():.1f}"
        for axis, whole, shares in zip("xyz", case.moving_mass, case.mass_shares.T, strict=True)
        if whole
    ]


def _motion_details(case: CaseResult, motion: Transient) -> list[str]:
    (node, dof), trace, unit = case.monitor, motion.trace, case.units.force
    lines = [f"At {seconds(motion.times[event.step])}: {event.text}" for event in _first_events(case)]
    if (collapse := motion.collapse) is not None and collapse.cause != collapse.mode:
        lines.append(f"At {seconds(collapse.time)}: {collapse.cause}")
    if len(case.failures) > 1:
        parts = [f"{each.member} at {seconds(motion.times[each.step])}" for each in case.failures]
        lines.append(f"Giving way in turn: {some(parts, 5)}")
    lines += [
        f"Wire {wire.wire} on {wire.node}: {wire_words(wire, unit)}" for wire in pulled_most(motion)[:_MOST_WIRES]
    ]
    lines.append(f"{dof} of {node}, in {dof_unit(dof, case.units)}: {range_words(trace.times, trace.monitored)}")
    gauges = list(zip(case.gauges, trace.gauges.T, case.gauge_units, strict=True))
    for name, readings, its_unit in gauges[:_MOST_GAUGES]:
        lines.append(f"Gauge {name}, in {its_unit}: {range_words(trace.times, readings)}")
    if len(gauges) > _MOST_GAUGES:
        lines.append(f"Other gauges, in the report: {some(case.gauges[_MOST_GAUGES:])}")
    peaks, ratios, forces = motion.peak_forces(), motion.amplifications(), []
    for member in most_changed(case, motion, _MOST_FORCES):
        ratio = "" if ratios is None or np.isnan(ratios[member]) else f" ({ratios[member]:.2f} × static)"
        forces.append(f"{case.members[member]} {figure(peaks[member])}{ratio}")
    lines += [f"Peak forces where they change most, in {unit}: {_listed(forces)}"] * bool(forces)
    if motion.frequency is not None:
        lines.append(f"Lowest mode: {figure(motion.frequency)} Hz, damped by {percent(motion.damping)}")
    size = f"{len(case.mesh.lines)} elements, {motion.time_steps} time steps"
    return [*lines, energy_words(case, motion), f"{size}, {case.solve_seconds:.2f} s"]


def _first_events(case: CaseResult) -> list[Event]:
    events = real_events(case)
    firsts = {event.kind: event for event in reversed(events) if event.kind in _FIRSTS}
    return [event for event in events if event in firsts.values()]


def _details(case: CaseResult) -> list[str]:
    if motion := motion_of(case):
        return _motion_details(case, motion)
    node, dof = case.monitor
    at, unit = (case.nodes.index(node), DOFS.index(dof)), dof_unit(dof, case.units)
    where, point = (
        ("at the end", at_step(case, case.steps)) if case.capacity is None else ("at failure", chief_point(case))
    )
    lines = []
    if case.failure_mode:
        lines.append(f"Critical: {f'member {case.critical_member}, ' * bool(case.critical_member)}{case.failure_mode}")
    if case.evidence:
        lines.append(case.evidence)
    if (first := earlier_maximum(case)) is not None:
        lines.append(f"At {figure(first)}: the first limit point, from which the load falls before it rises again")
    if snap := snap_words(case):
        lines.append(snap)
    lines += [f"At {figure(event.load_factor)}: {event.text}" for event in _first_events(case)]
    if len(case.failures) > 1:
        lines.append(
            f"Giving way in turn: {some([f'{each.member} at {figure(each.load_factor)}' for each in case.failures])}"
        )
    if (left := what_is_left(case)) is not None:
        lines.append(f"Carried after the first part gives way: {left}")
    if case.cycles:
        energies = some([figure(cycle.energy) for cycle in case.cycles], 12)
        lines.append(f"Energy of each cycle, in {case.units.force}·{case.units.length}: {energies}")
    if case.buckling_factors:
        lines.append(f"Buckling factors: {_listed([figure(factor) for factor in case.buckling_factors])}")
    elif case.frequencies:
        lines += [f"Frequencies in Hz: {some([figure(hertz) for hertz in case.frequencies])}", *mode_remarks(case)]
        lines += _effective_masses(case)
    elif case.analysis != "buckling":
        lines.append(f"{dof} of {node} {where}: {figure(float(point.of(case.displacement(node, dof))))} {unit}")
    # With a nominal reference load, such as 1 kN, the hold points say nothing.
    if (held := real_hold_points(case)) and chief_point(case).load_factor < 10 * max(held):
        readings = [f"{factor:.0%} {figure(moved[at])}" for factor, moved in held.items()]
        lines.append(f"{dof} of {node} at the hold points, in {unit}: {_listed(readings)}")
    if case.permanent_set is not None:
        largest = np.linalg.norm(case.permanent_set[:, :3], axis=1).max()
        there = f"{figure(case.permanent_set[at])} {unit}"
        lines.append(f"Permanent set: {there} there, at most {figure(largest)} {case.units.length}")
    if case.gauges:
        found = zip(case.gauges, point.of(case.history.gauges).tolist(), case.gauge_units, strict=True)
        readings = [f"{name} {figure(reading)} {unit}" for name, reading, unit in found]
        lines.append(f"Gauges {where}: {some(readings, 6)}")
    steps = f", {case.steps} steps" if case.analysis == "collapse" else ""
    lines.append(f"{len(case.mesh.lines)} elements{steps}, {case.solve_seconds:.2f} s")
    return lines
