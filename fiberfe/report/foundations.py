"""The loads on the foundations at load factor 1, by case and enveloped."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.io.path_points import first_reaching
from fiberfe.report.framing import FLAT, size_of, up_axis
from fiberfe.report.numbers import figure
from fiberfe.report.table import Table
from fiberfe.structure.resolved import Structure

_IN_TIME = "transient"


@dataclass(frozen=True)
class Reactions:
    """What the supports exert in one case, by node, and which analysis gave it. Each is (6,), or (2, 6) extremes."""

    values: dict[str, Any]
    source: str


def at_design_load(case: CaseResult) -> Reactions | None:
    """Where the path first reaches load factor 1. None when the structure fails or stops before that.

    A transient case that stands gives its extremes."""
    if case.transient:
        extremes = dict(zip(case.supports, case.transient.reactions.swapaxes(0, 1), strict=True))
        return Reactions(extremes, _IN_TIME) if case.status == "reached" else None
    point = first_reaching(case, 1.0)
    if point is None or (case.capacity is not None and case.capacity < 1):
        return None
    values = point.of(case.history.reactions)
    return Reactions(
        dict(zip(case.supports, values, strict=True)), "nonlinear" if case.analysis == "collapse" else "linear"
    )


def foundation_tables(structure: Structure, cases: dict[str, Reactions]) -> dict[str, Table]:
    """Nothing for a structure with no height, such as a level strut."""
    points, nodes = np.array(list(structure.points.values())), list(structure.supports)
    if not cases or not nodes or np.ptp(points[:, (up := up_axis(points))]) < FLAT * size_of(points):
        return {}
    units, names, level = structure.units, list(cases), [axis for axis in range(3) if axis != up]
    ends = -np.array([[np.broadcast_to(case.values[node], (2, 6)) for node in nodes] for case in cases.values()])
    least, most = ends.min(axis=2), ends.max(axis=2)
    loads = np.where(most > -least, most, least)
    uplift, compression, shear = most[:, :, up], -least[:, :, up], np.linalg.norm(loads[:, :, level], axis=2)
    moment = np.linalg.norm(loads[:, :, 3:], axis=2)
    scale = float(max(np.abs(loads[:, :, up]).max(), shear.max()))
    has_moments = bool(moment.max() > 1e-6 * scale * size_of(points) / units.length_in_mm)

    def force(value: float) -> str:
        return figure(value, scale)

    def positive(value: float) -> str:
        return force(value) if value > 0 and force(value) != "0" else "–"

    header = ["Case", "Support", *(f"{name} [{units.force}]" for name in ("Uplift", "Compression", "Shear"))]
    header += [f"along {'xyz'[axis]}" for axis in level] + [f"Moment [{units.force}·{units.length}]"] * has_moments
    rows = [
        [name, node, positive(uplift[i, j]), positive(compression[i, j]), force(shear[i, j])]
        + [*map(force, loads[i, j, level]), *[figure(moment[i, j], moment.max())] * has_moments, cases[name].source]
        for i, name in enumerate(names)
        for j, node in enumerate(nodes)
    ]
    note = "What the structure exerts on each foundation, vertically and level, with the constant loads."
    if any(case.source == _IN_TIME for case in cases.values()):
        note += " A transient case gives each component at its own extreme, so its shear and moment are upper bounds."
    by_case = {"By case": Table([*header, "Analysis"], rows, range(2, len(header)), note)}
    if len(cases) == 1:
        return by_case

    def greatest(values: np.ndarray, legs: list[int]) -> tuple[int, int]:
        case, leg = np.unravel_index(np.argmax(values[:, legs]), (len(names), len(legs)))
        return int(case), legs[leg]

    rows = []
    for title, legs in [*((node, [j]) for j, node in enumerate(nodes)), ("Any leg", [*range(len(nodes))])]:
        row = [title]
        for values in (uplift, compression):
            at = greatest(values, legs)
            row += ["–"] * 3 if positive(values[at]) == "–" else [force(values[at]), force(shear[at]), names[at[0]]]
        at = greatest(shear, legs)
        rows.append([*row, force(shear[at]), names[at[0]]])
    header = ["Support", f"Uplift [{units.force}]", "with shear", "Case", f"Compression [{units.force}]", "with shear"]
    header += ["Case", f"Shear [{units.force}]", "Case"]
    return {
        "Envelope": Table(
            header,
            rows,
            (1, 2, 4, 5, 7),
            "The greatest of each over the cases below, with the shear that goes with it.",
        )
    } | by_case
