"""A case's results as CSV tables, in the model's units. Each row says at which step and load factor it stands."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, MemberState
from fiberfe.analysis.results.transient import ENERGIES
from fiberfe.io.output import csv_text, numbers_csv
from fiberfe.io.path_points import PathPoint, at_step, key_points
from fiberfe.model.cases import DOFS
from fiberfe.model.units import Units

STATE_NAMES = {state.value: state.name.lower().replace("_", " ") for state in MemberState}
NOT_IN_PLACE = "not in place"


def curve_csv(case: CaseResult) -> str:
    """The load factor and the monitored displacement at every step."""
    (node, dof), units = case.monitor, case.units
    events: dict[int, list[str]] = {}
    for event in case.events:
        events.setdefault(event.step, []).append(event.text)
    header = ["step", f"displacement {node} {dof} [{dof_unit(dof, units)}]", *_when_titles(case), "events"]
    rows = (
        [i, moved, *_when(case, at_step(case, i)), "; ".join(events.get(i, []))]
        for i, moved in enumerate(case.curve()[0])
    )
    return csv_text(header, rows)


def members_csv(case: CaseResult) -> str:
    """Each member's axial forces, tension positive, its elongation and its state at the key points."""
    history, units = case.history, case.units
    header = ["member", "at", *_when_titles(case), *(f"{name} [{units.force}]" for name in ("N", "N_max", "N_min"))]
    columns = (history.member_force, history.member_tension, history.member_compression, history.member_elongation)
    rows = (
        [name, at, *_when(case, point), *numbers, NOT_IN_PLACE if name in lost else STATE_NAMES[state]]
        for at, point in key_points(case).items()
        for lost in [lost_members(case, point.step)]
        for name, state, *numbers in zip(
            case.members,
            history.member_state[point.step].tolist(),
            *(point.of(column).tolist() for column in columns),
            strict=True,
        )
    )
    return csv_text([*header, f"elongation [{units.length}]", "state"], rows)


def section_forces_csv(case: CaseResult) -> str:
    """The six section forces at both ends of every element, at the last step."""
    units = case.units
    header = ["member", "span", f"distance [{units.length}]", *_when_titles(case)]
    header += _force_columns(("N", "Vy", "Vz", "T", "My", "Mz"), units)
    mesh = case.mesh
    lengths = np.linalg.norm(mesh.points[mesh.lines[:, 1]] - mesh.points[mesh.lines[:, 0]], axis=1)
    before = np.cumsum(lengths) - lengths
    starts = before - before[np.maximum.accumulate(np.arange(len(before)) * (np.diff(mesh.member, prepend=-1) != 0))]
    distances = np.column_stack([starts, starts + lengths]).ravel()
    when = np.tile(_when(case, at_step(case, case.steps)), (len(distances), 1))
    numbers = np.column_stack([distances, when, case.section_forces.reshape(-1, 6)])
    places = zip(np.repeat(mesh.member, 2).tolist(), np.repeat(mesh.span, 2).tolist(), strict=True)
    return numbers_csv(header, ((case.members[member], span + 1) for member, span in places), numbers)


def displacements_csv(case: CaseResult) -> str:
    """The nodes' displacements at the hold points and the key points, and the permanent set."""
    history, units = case.history, case.units
    blocks = [("hold point", [factor], values) for factor, values in case.hold_points.items()]
    blocks += [(at, _when(case, point), point.of(history.displacements)) for at, point in key_points(case).items()]
    if case.permanent_set is not None:
        blocks.append(("permanent set", [0.0], case.permanent_set))
    if case.transient:
        blocks += _extremes(np.pad(case.transient.translations, ((0, 0), (0, 0), (0, 3)), constant_values=np.nan))
    header = ["node", "at", *_when_titles(case), *(f"{dof} [{dof_unit(dof, units)}]" for dof in DOFS)]
    return _nodes_csv(header, case.nodes, blocks)


def reactions_csv(case: CaseResult) -> str:
    """What the supports exert on the structure at the key points."""
    history, units = case.history, case.units
    blocks = [(at, _when(case, point), point.of(history.reactions)) for at, point in key_points(case).items()]
    blocks += _extremes(case.transient.reactions) if case.transient else []
    header = ["node", "at", *_when_titles(case), *_force_columns(("Fx", "Fy", "Fz", "Mx", "My", "Mz"), units)]
    return _nodes_csv(header, case.supports, blocks)


def gauges_csv(case: CaseResult) -> str:
    """Each gauge at every step and once unloaded: from the structure as built, and zeroed at the start of the case."""
    readings, factors = case.history.gauges, case.history.load_factor
    holds = set(case.hold_steps.values())
    labels: list[tuple[Any, ...]] = [
        (step, "hold point" if step in holds else "step") for step in range(case.steps + 1)
    ]
    if case.unloaded_gauges is not None:
        readings, factors = np.vstack([readings, case.unloaded_gauges]), np.append(factors, 0.0)
        labels.append((case.steps + 1, "permanent set"))
    named = list(zip(case.gauges, case.gauge_units, strict=True))
    header = [f"{name}{kind} [{unit}]" for kind in ("", " zeroed") for name, unit in named]
    times = [case.transient.times] if case.transient else []
    numbers = np.column_stack([*times, factors, readings, readings - readings[0]])
    return numbers_csv(["step", "at", *_when_titles(case), *header], labels, numbers)


def cycles_csv(case: CaseResult) -> str:
    """Each loop of a protocol, with its ranges and its energy."""
    units, moved = case.units, dof_unit(case.monitor[1], case.units)
    header = ["cycle", "first_step", "last_step", "least_load_factor", "greatest_load_factor"]
    header += [f"{end}_displacement [{moved}]" for end in ("least", "greatest")]
    rows = (
        [number, each.first_step, each.last_step, *each.load_factors, *each.displacements, each.energy]
        for number, each in enumerate(case.cycles, start=1)
    )
    return csv_text([*header, f"energy [{units.force}*{units.length}]"], rows)


def trace_csv(case: CaseResult) -> str:
    """The monitored displacement, the gauges and the energies at every time step, of which there may be none."""
    (node, dof), units = case.monitor, case.units
    header = ["time [s]", f"displacement {node} {dof} [{dof_unit(dof, units)}]"]
    header += [f"{name} [{unit}]" for name, unit in zip(case.gauges, case.gauge_units, strict=True)]
    header += [f"{name} energy [{units.force}*{units.length}]".replace("work energy", "work") for name in ENERGIES]
    trace = case.transient and case.transient.trace
    rows = np.column_stack([trace.times, trace.monitored, trace.gauges, trace.energies]).tolist() if trace else []
    return csv_text(header, rows)


def peaks_csv(case: CaseResult) -> str:
    """Each member's extreme axial forces in any time step, and after a sudden loss or load its static force."""
    header = ["member", *(f"N_{name} [{case.units.force}]" for name in ("min", "max", "static")), "amplification"]
    forces = case.transient.summary(case.members)["member_forces"] if case.transient else {}
    return csv_text(header, ([name, *row.values()] for name, row in forces.items()))


def wires_csv(case: CaseResult) -> str:
    """The force of each broken wire on its node, in time."""
    header = ["wire", "node", "time [s]", *(f"F{axis} [{case.units.force}]" for axis in "xyz")]
    rows = (
        [wire.wire, wire.node, *row]
        for wire in (case.transient.wires if case.transient else [])
        for row in np.column_stack([wire.times, wire.pulls]).tolist()
    )
    return csv_text(header, rows)


def modes_csv(case: CaseResult) -> str:
    """Each natural frequency with its effective masses: in kg, as shares of what can move, and summed so far."""
    header = ["mode", "frequency [Hz]", *(f"mass_{axis} [kg]" for axis in "xyz")]
    header += [f"{kind}_{axis}" for kind in ("share", "cumulative") for axis in "xyz"]
    rows = zip(case.frequencies, case.effective_masses, case.mass_shares, case.mass_shares.cumsum(axis=0), strict=False)
    return csv_text(header, ([mode, *np.hstack(row).tolist()] for mode, row in enumerate(rows, start=1)))


def lost_members(case: CaseResult, step: int) -> set[str]:
    """Those of which no span is in place."""
    in_place = set(case.mesh.member[lost_from(case) > step].tolist())
    return {name for index, name in enumerate(case.members) if index not in in_place}


def lost_from(case: CaseResult) -> np.ndarray:
    """By line of the mesh, the step from which it carries nothing; one beyond the last if it stays."""
    steps = np.full(len(case.mesh.lines), case.steps + 1)
    for lost in case.lost_spans:
        steps[(case.mesh.member == case.members.index(lost.member)) & (case.mesh.span == lost.span)] = lost.step
    return steps


def mode_shapes(case: CaseResult) -> np.ndarray:
    """(modes, points, 6) of vibration or of buckling, whichever the case has."""
    return case.vibration_modes if len(case.vibration_modes) else case.buckling_modes


def dof_unit(dof: str, units: Units) -> str:
    return units.length if dof.startswith("u") else "rad"


def _when_titles(case: CaseResult) -> list[str]:
    return ["time [s]"] * bool(case.transient) + ["load_factor"]


def _when(case: CaseResult, point: PathPoint) -> list[float]:
    return [float(case.transient.times[point.step]), point.load_factor] if case.transient else [point.load_factor]


def _extremes(values: np.ndarray) -> list[tuple[str, list[float], np.ndarray]]:
    """Of a transient case. They come at no one time."""
    return [(at, [np.nan, np.nan], each) for at, each in zip(("least", "greatest"), values, strict=True)]


def _nodes_csv(header: list[str], nodes: list[str], blocks: list[tuple[str, list[float], np.ndarray]]) -> str:
    numbers = np.vstack([np.column_stack([np.tile(when, (len(nodes), 1)), values]) for _, when, values in blocks])
    return numbers_csv(header, ((node, at) for at, *_ in blocks for node in nodes), numbers)


def _force_columns(names: tuple[str, ...], units: Units) -> list[str]:
    moment = f"{units.force}*{units.length}"
    return [f"{name} [{units.force if i < 3 else moment}]" for i, name in enumerate(names)]
