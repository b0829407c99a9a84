"""Each case's loads at load factor 1, as a table and as a loading tree."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fiberfe.loads.loading import Loading, as_drawn, combine
from fiberfe.loads.ropes import pull_of
from fiberfe.loads.tables import load_tables
from fiberfe.model.cases import Case
from fiberfe.report.loading_tree import Tree, loading_tree
from fiberfe.report.motion_words import given_words
from fiberfe.report.numbers import figure, short
from fiberfe.report.table import Table, some
from fiberfe.structure.resolved import Structure

MOST_NODE_ROWS = 60


@dataclass(frozen=True)
class CaseLoads:
    name: str
    words: str
    table: Table
    tree: Tree | None


def case_loads(structure: Structure, names: list[str]) -> list[CaseLoads]:
    @cache
    def constant(factors: tuple[tuple[str, float], ...]) -> Loading:
        return combine(structure, dict(factors), {})

    found = []
    for name in names:
        case = structure.cases[name]
        growing = combine(structure, case.sets, case.loads, case.ropes)
        parts = {"growing": growing, "constant": constant((*case.constant.items(),))}
        forces: dict[str, np.ndarray] = {}
        for loading in parts.values():
            for node, load in as_drawn(structure, loading).nodal.items():
                forces[node] = forces.get(node, 0) + load[:3] / structure.units.force_in_n
        found.append(
            CaseLoads(name, case_words(structure, case), _table(structure, parts), loading_tree(structure, forces))
        )
    return found


def working_tables(structure: Structure, names: list[str]) -> dict[str, Table]:
    """By their titles, the figures behind the wind and the wires of these cases."""
    found = {}
    for working in (table for name in names for table in load_tables(structure, name)):
        numeric = {i for row in working.rows for i, cell in enumerate(row) if not isinstance(cell, str)}
        rows = [[cell if isinstance(cell, str) else figure(cell) for cell in row] for row in working.rows]
        found[working.title] = Table(list(working.header), rows, numeric, working.note)
    return found


def spread_resultant(structure: Structure, loading: Loading) -> np.ndarray:
    """The sum of the loads along members, in N."""
    return sum((structure.members[name].lengths @ load for name, load in loading.line.items()), np.zeros(3))


def case_words(structure: Structure, case: Case) -> str:
    def sets(factors: dict[str, Any]) -> list[str]:
        return [f"{short(factor)} × {name}" for name, factor in factors.items()]

    growing = sets(case.sets) + ["the case's own loads"] * bool(case.loads)
    growing += ["the case's own ropes"] * bool(case.ropes)
    growing += [
        f"{dof} of {node} by {short(amount)} {structure.units.length if dof.startswith('u') else 'rad'}"
        for node, moves in case.displacements.items()
        for dof, amount in moves.items()
    ]
    parts = {"Growing": growing, "Constant": sets(case.constant), "After case": [case.after] if case.after else []}
    parts |= {"Then added": [some(case.add)] * bool(case.add), "Removed": [some(case.remove)] * bool(case.remove)}
    if (protocol := case.protocol) is not None:
        what = "load factor" if protocol.node is None else f"{protocol.dof} of {protocol.node}"
        parts["Protocol"] = [f"{what} to {some([short(turn) for turn in protocol.turns], 24)}"]
    parts |= given_words(case, structure.units) if case.analysis == "transient" else {}
    return " ".join(f"{title}: {' + '.join(items)}." for title, items in parts.items() if items)


def _table(structure: Structure, parts: dict[str, Loading]) -> Table:
    units = structure.units
    nodal = [
        (node, part, load) for part, loading in parts.items() for node, load in loading.nodal.items() if load.any()
    ]
    rest = []
    if len(nodal) > MOST_NODE_ROWS + len(parts):
        nodal.sort(key=lambda row: -np.linalg.norm(row[2][:3]))
        nodal, rest = nodal[:MOST_NODE_ROWS], nodal[MOST_NODE_ROWS:]
    entries = list(nodal)
    for part, loading in parts.items():
        for name, tension in loading.ropes.items():
            if tension:
                size = f"{figure(tension / units.force_in_n)} {units.force}"
                entries.append(
                    (f"{structure.ropes[name].node}, by rope {name} at {size}", part, pull_of(structure, name, tension))
                )
        if lesser := [load[:3] for _, own, load in rest if own == part]:
            entries.append((f"{len(lesser)} other nodes", part, np.sum(lesser, axis=0)))
        if loading.line:
            entries.append(("along members", part, spread_resultant(structure, loading)))
    entries.append(("Sum", "", sum((load[:3] for *_, load in entries), np.zeros(3))))
    force = max(np.abs(load[:3]).max() for *_, load in entries) / units.force_in_n
    moment_unit = units.force_in_n * units.length_in_mm
    moment = max((np.abs(load[3:]).max() for *_, load in nodal), default=0.0) / moment_unit
    rows = []
    for where, part, load in entries:
        moments = [figure(value, moment) for value in load[3:] / moment_unit] or [""] * 3
        forces = [figure(value, force) for value in load[:3] / units.force_in_n]
        rows.append([where, part, *forces, *(moments if moment else [])])
    header = ["At", "Kind", *(f"F{axis} [{units.force}]" for axis in "xyz")]
    header += [f"M{axis} [{units.force}·{units.length}]" for axis in "xyz" if moment]
    has_ropes = any(any(loading.ropes.values()) for loading in parts.values())
    return Table(
        header, rows, range(2, 8), "The ropes' forces are as drawn. They turn as their nodes move." * has_ropes
    )
