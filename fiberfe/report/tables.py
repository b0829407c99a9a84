"""The report's small tables and lists of facts, as text."""

from collections import Counter
from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.checked_model import Model, structure_of
from fiberfe.io.comparison import STIFFNESS_RANGE
from fiberfe.io.path_points import PathPoint, chief_point, key_points, motion_of
from fiberfe.loads.loading import as_drawn, combine
from fiberfe.report.case_loads import spread_resultant
from fiberfe.report.curve import Overlay, compared, error_words
from fiberfe.report.framing import size_of
from fiberfe.report.history_tables import history_tables
from fiberfe.report.motion_tables import motion_facts
from fiberfe.report.motion_words import snap_words
from fiberfe.report.numbers import LARGEST_PERCENTAGE, figure, hold_titles, load, percent, short
from fiberfe.report.table import Table, from_columns
from fiberfe.report.verdict import (
    earlier_maximum,
    ending,
    left_out,
    outcome,
    real_events,
    real_hold_points,
    what_is_left,
)

EVENTS_OF_A_KIND = 3
STEP_WORDS = {"failure": "at failure", "highest": "at the highest load", "last": "at the last step"}


def shown_point(case: CaseResult) -> tuple[PathPoint, str]:
    """Where forces and reactions are tabulated, and its words."""
    at, point = next(iter(key_points(case).items()))
    if case.constant_share is not None:
        return point, f"at failure, under {percent(case.constant_share)} of the constant loads"
    words = f"load factor {figure(point.load_factor)}"
    return point, f"{STEP_WORDS[at]}, {words}" if case.analysis == "collapse" else f"at {words}"


def facts(case: CaseResult, model: Model) -> dict[str, str]:
    """What stands under a case's outcome."""
    failed, units = case.capacity is not None, model.units
    found, so_far = {}, " so far" if case.analysis == "collapse" and not failed else ""
    if case.capacity and (force := _resultant(case, model)):
        found["Failure load (resultant of the growing loads)"] = f"{figure(case.capacity * force)} {units.force}"
    if (first := earlier_maximum(case)) is not None:
        found["First limit point"] = load(first)
    if snap := snap_words(case):
        found["The snap"] = snap
    if case.critical_member is not None:
        member = structure_of(model).members.get(case.critical_member)
        section = f" ({member.section_name})" if member else ""
        found[f"Critical member{so_far}"] = f"{case.critical_member}{section}"
    if case.failure_mode:
        found[f"Mode{so_far}"] = case.failure_mode
    if (left := what_is_left(case)) is not None:
        found["Carried after the first part gives way"] = left
    if motion := motion_of(case):
        return found | motion_facts(case, motion)
    moved = shown_point(case)[0].of(case.history.displacements)
    found[f"Largest node displacement{' at failure' if failed else ''}"] = _largest(case, moved, f" {units.length}")
    return found


def _resultant(case: CaseResult, model: Model) -> float:
    """The size of the sum of the growing forces at load factor 1; 0 where they balance each other."""
    structure = structure_of(model)
    if (given := structure.cases.get(case.name)) is None or given.displacements:
        return 0.0
    loading = as_drawn(structure, combine(structure, given.sets, given.loads, given.ropes))
    forces = [*(load[:3] for load in loading.nodal.values()), spread_resultant(structure, loading)]
    size = float(np.linalg.norm(np.sum(forces, axis=0)))
    return size / model.units.force_in_n if size > 1e-6 * np.abs(forces).max() else 0.0


def _largest(case: CaseResult, displacements: np.ndarray, unit: str = "") -> str:
    sizes = np.linalg.norm(displacements[:, :3], axis=1)
    if sizes.max() < 1e-9 * size_of(case.mesh.points):
        return f"0{unit}"
    return f"{figure(sizes.max())}{unit} ({case.nodes[int(np.argmax(sizes))]})"


def case_table(result: Result) -> Table:
    """How each case ended, with the governing one marked."""
    rows = [_case_row(name, case, name == result.governing_case) for name, case in result.cases.items()]
    rows += [[name, "–", "–", "–", "Could not be analysed"] for name in result.errors]
    rows += [[name, "–", "–", "–", "Not run"] for name in left_out(result)]
    marked = None if result.governing_case is None else list(result.cases).index(result.governing_case)
    header = ["Case", "Failure load factor", "Of design load", "Critical member", "Outcome"]
    note = "These are design values, with equivalent imperfections and partial factors, and not predictions."
    return Table(header, rows, (1, 2), note * (result.model.basis == "design"), marked)


def _case_row(name: str, case: CaseResult, governs: bool) -> list[str]:
    member = case.critical_member or "–"
    if case.capacity is None:
        return [f"{name} (governs)" if governs and case.transient else name, "–", "–", member, outcome(case)]
    numbers = [figure(case.capacity), percent(case.capacity) if case.capacity <= LARGEST_PERCENTAGE else "–"]
    mode = case.failure_mode or "–"
    if (words := ending(case)) != f"Fails at {load(case.capacity)}":
        mode = f"{words}: {mode}"
    if (first := earlier_maximum(case)) is not None:
        mode += f", after a first limit point at {figure(first)}"
    return [f"{name} (governs)" if governs else name, *numbers, member, mode]


def hold_table(result: Result) -> Table | None:
    """Each case's largest deflection at the hold points of a tower test, and its permanent set."""
    asked = {name: case.hold_points or () for name, case in result.model.cases.items()}
    cases = {name: case for name, case in result.cases.items() if _is_load_test(case, asked.get(name, ()))}
    if not cases:
        return None
    factors = sorted({factor for name, case in cases.items() for factor in (*case.hold_points, *asked.get(name, ()))})
    unloaded = any(case.permanent_set is not None for case in cases.values())
    header = ["Case", *hold_titles(factors)]
    rows = []
    for name, case in cases.items():
        held, highest = real_hold_points(case), chief_point(case).load_factor
        row = [
            name,
            *(_largest(case, held[f]) if f in held else "not reached" if f > highest else "–" for f in factors),
        ]
        rows.append(row + ["–" if case.permanent_set is None else _largest(case, case.permanent_set)] * unloaded)
    note = f"The largest displacement, in {result.model.units.length}, and its node. The CSV files hold every node's."
    return Table(header + ["Permanent set"] * unloaded, rows, range(1, len(header) + 1), note)


def _is_load_test(case: CaseResult, asked: tuple[float, ...]) -> bool:
    """The default hold points mean nothing under a unit load."""
    by_default = bool(case.hold_points) and chief_point(case).load_factor <= LARGEST_PERCENTAGE
    return bool(asked) or by_default or case.permanent_set is not None


def case_tables(case: CaseResult, overlay: Overlay | None) -> dict[str, Table]:
    """One case's tables by their titles."""
    tables = {}
    if overlay is not None:
        tables["Against the measured curve"] = _comparison_table(case, overlay)
    if case.buckling_factors:
        header = ["Mode", *(str(mode) for mode in range(1, len(case.buckling_factors) + 1))]
        row = ["Factor", *map(figure, case.buckling_factors)]
        tables["Elastic buckling"] = Table(header, [row], range(1, len(header)))
    if case.frequencies:
        rows = [[str(i), figure(hertz), figure(1 / hertz)] for i, hertz in enumerate(case.frequencies, start=1)]
        header = ["Mode", "Frequency [Hz]", "Period [s]"]
        tables["Natural frequencies about the loaded state"] = Table(header, rows, (1, 2))
    if len(case.effective_masses):
        tables["Effective masses"] = _mass_table(case)
    tables |= history_tables(case)
    if real_events(case):
        tables["Events along the path"] = _event_table(case)
    if case.transient:
        ends = zip(("Least", "Greatest"), case.transient.reactions, strict=True)
        return tables | {f"{end} reactions in any time step": _reaction_table(case, values) for end, values in ends}
    point, words = shown_point(case)
    return tables | {f"Reactions {words}": _reaction_table(case, point.of(case.history.reactions))}


def _mass_table(case: CaseResult) -> Table:
    columns: dict[str, Any] = {">Mode": [str(mode) for mode in range(1, len(case.frequencies) + 1)]}
    for axis, whole, masses, shares in zip(
        "xyz", case.moving_mass, case.effective_masses.T, case.mass_shares.T, strict=True
    ):
        columns[f">Along {axis} [kg]"] = [figure(mass, whole) for mass in masses]
        columns[f">Share {axis} [%]"] = [f"{100 * share:.1f}" for share in shares]
        columns[f">Sum {axis} [%]"] = [f"{100 * share:.1f}" for share in shares.cumsum()]
    moving = ", ".join(f"{figure(whole)} kg along {axis}" for axis, whole in zip("xyz", case.moving_mass, strict=True))
    return from_columns(columns, f"The shares are of the mass that can move: {moving}.")


def _comparison_table(case: CaseResult, overlay: Overlay) -> Table:
    found, units = overlay.comparison, case.units
    parts = compared(case, found)
    parts |= {f"energy of cycle {k}": (each, parts["energy"][1]) for k, each in enumerate(found.energies, start=1)}
    rows = [
        [f"{name.capitalize()} [{unit}]", figure(part.measured), figure(part.computed), error_words(part)]
        for name, (part, unit) in parts.items()
    ]
    low, high = (round(100 * share) for share in STIFFNESS_RANGE)
    method = (
        f"The stiffness is the secant from {low} to {high} % of the lower peak. The area lies under the curve from "
        f"{figure(found.common_range[0])} to {figure(found.common_range[1])} {units.length}, which both cover."
    )
    if found.has_an_envelope:
        method += " Of a hysteresis they are those of its envelope, on the side to which the analysis first goes."
    return Table(["", "Measured", "Computed", "Error"], rows, (1, 2, 3), " ".join([method, *overlay.notes]))


def _event_table(case: CaseResult) -> Table:
    seen: Counter[str] = Counter()
    rows = []
    for event in real_events(case):
        seen[event.kind] += 1
        if seen[event.kind] <= EVENTS_OF_A_KIND:
            on_the_path = [str(event.step), figure(event.load_factor)]
            rows.append([event.text, *([short(case.transient.times[event.step])] if case.transient else on_the_path)])
    note = f"The first {EVENTS_OF_A_KIND} of each kind. The curve's CSV file lists all {len(case.events)}."
    header = ["Event", "Time [s]"] if case.transient else ["Event", "Step", "Load factor"]
    return Table(header, rows, (1, 2), note if len(rows) < seen.total() else "")


def _reaction_table(case: CaseResult, reactions: np.ndarray) -> Table:
    units = case.units
    force, moment = (float(np.abs(part).max(initial=0.0)) for part in (reactions[:, :3], reactions[:, 3:]))
    moment = max(moment, 1e-6 * force * size_of(case.mesh.points))
    rows = [
        [node, *(figure(value, force if i < 3 else moment) for i, value in enumerate(row))]
        for node, row in zip(case.supports, reactions.tolist(), strict=True)
    ]
    if not case.transient:  # whose extremes do not come at one time
        rows.append(["Sum", *(figure(value, force) for value in reactions[:, :3].sum(axis=0)), "", "", ""])
    header = [f"F{axis} [{units.force}]" for axis in "xyz"] + [f"M{a} [{units.force}·{units.length}]" for a in "xyz"]
    return Table(["Support", *header], rows, range(1, 7), "What the supports exert on the structure, in global axes.")
