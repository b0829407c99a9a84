"""A case's results as CSV tables, in the model's units. Each row says at which step and load factor it stands."""

from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, MemberState
from fiberfe.io.output import csv_text, numbers_csv
from fiberfe.io.path_points import key_points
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
    displacement, load_factor = case.curve()
    header = ["step", f"displacement {node} {dof} [{dof_unit(dof, units)}]", "load_factor", "events"]
    steps = range(case.steps + 1)
    return csv_text(header, ([i, displacement[i], load_factor[i], "; ".join(events.get(i, []))] for i in steps))


def members_csv(case: CaseResult) -> str:
    """Each member's axial forces, tension positive, its elongation and its state at the key points."""
    history, units = case.history, case.units
    header = ["member", "at", "load_factor", *(f"{name} [{units.force}]" for name in ("N", "N_max", "N_min"))]
    columns = (history.member_force, history.member_tension, history.member_compression, history.member_elongation)
    rows = (
        [name, at, point.load_factor, *numbers, NOT_IN_PLACE if name in lost else STATE_NAMES[state]]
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
    header = ["member", "span", f"distance [{units.length}]", "load_factor"]
    header += _force_columns(("N", "Vy", "Vz", "T", "My", "Mz"), units)
    mesh = case.mesh
    lengths = np.linalg.norm(mesh.points[mesh.lines[:, 1]] - mesh.points[mesh.lines[:, 0]], axis=1)
    before = np.cumsum(lengths) - lengths
    starts = before - before[np.maximum.accumulate(np.arange(len(before)) * (np.diff(mesh.member, prepend=-1) != 0))]
    distances = np.column_stack([starts, starts + lengths]).ravel()
    numbers = np.column_stack(
        [distances, np.full(len(distances), case.load_factor), case.section_forces.reshape(-1, 6)]
    )
    places = zip(np.repeat(mesh.member, 2).tolist(), np.repeat(mesh.span, 2).tolist(), strict=True)
    return numbers_csv(header, ((case.members[member], span + 1) for member, span in places), numbers)


def displacements_csv(case: CaseResult) -> str:
    """The nodes' displacements at the hold points and the key points, and the permanent set."""
    history, units = case.history, case.units
    blocks = [("hold point", factor, values) for factor, values in case.hold_points.items()]
    blocks += [(at, point.load_factor, point.of(history.displacements)) for at, point in key_points(case).items()]
    if case.permanent_set is not None:
        blocks.append(("permanent set", 0.0, case.permanent_set))
    header = ["node", "at", "load_factor", *(f"{dof} [{dof_unit(dof, units)}]" for dof in DOFS)]
    return _nodes_csv(header, case.nodes, blocks)


def reactions_csv(case: CaseResult) -> str:
    """What the supports exert on the structure at the key points."""
    history, units = case.history, case.units
    blocks = [(at, point.load_factor, point.of(history.reactions)) for at, point in key_points(case).items()]
    header = ["node", "at", "load_factor", *_force_columns(("Fx", "Fy", "Fz", "Mx", "My", "Mz"), units)]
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
    numbers = np.column_stack([factors, readings, readings - readings[0]])
    return numbers_csv(["step", "at", "load_factor", *header], labels, numbers)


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


def _nodes_csv(header: list[str], nodes: list[str], blocks: list[tuple[str, Any, np.ndarray]]) -> str:
    numbers = np.vstack([np.column_stack([np.full(len(nodes), factor), values]) for _, factor, values in blocks])
    return numbers_csv(header, ((node, at) for at, *_ in blocks for node in nodes), numbers)


def _force_columns(names: tuple[str, ...], units: Units) -> list[str]:
    moment = f"{units.force}*{units.length}"
    return [f"{name} [{units.force if i < 3 else moment}]" for i, name in enumerate(names)]
