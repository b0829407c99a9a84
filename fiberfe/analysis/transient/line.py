"""The structure of one transient case, with its wires built as spans and strings in place of their forces."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import dist
from typing import Any

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.transient.damping import DEFAULT_DAMPING
from fiberfe.analysis.transient.line_spans import GRAVITY, Run
from fiberfe.errors import ModelError
from fiberfe.loads.wires import Hung, broken_spans
from fiberfe.materials.steel import UNIT_WEIGHT
from fiberfe.model.cases import Case, Monitor, summed_factors
from fiberfe.model.description import Description
from fiberfe.model.loading import LoadSet
from fiberfe.model.weather import Wire
from fiberfe.structure.members import resolve_members
from fiberfe.structure.resolved import ResolvedMember, Structure
from fiberfe.structure.sequence import changes_of

PIECES = 96
"""Of each span that a break leaves. The far ones need as many, since the wave that they send back makes the peak."""
_WHOLE_PIECES = 16


@dataclass(frozen=True, eq=False)
class Line:
    structure: Structure
    """It has the one case."""
    own: Structure
    """As the model has it."""
    runs: list[Run]
    assumptions: list[str]

    @property
    def time_of_fall(self) -> float:
        """The longest of the broken wires on strings."""
        return max((run.time_of_fall for run in self.runs if run.broken and run.hung.string), default=0.0)

    def pieces(self, mesh: Mesh, case: Case) -> dict[int, int]:
        """By span of the mesh. A string is one bar."""
        found = {}
        for run in self.runs:
            for name, piece in run.pieces.items():
                count = 2 if piece.side == run.broken else PIECES if run.broken else _WHOLE_PIECES
                found[mesh.spans.first_of[name]] = count * (1 + case.thorough) if piece.side else 1
        return found


def line_of(structure: Structure, name: str) -> Line | None:
    """None where no wire breaks and the wind is steady, or no wire has stringing."""
    case = structure.cases[name]
    factors = summed_factors(case.constant, case.sets)
    wires = [wire for key, factor in factors.items() if factor for wire in structure.load_sets[key].wires.values()]
    breaks = any(broken_spans(case, wire) for wire in wires)
    if case.analysis != "transient" or not ((breaks or case.has_storm) and any(wire.stringing for wire in wires)):
        return None
    builder = _Builder(structure, name)
    if breaks and case.history is None:
        builder.put_all_at_rest(factors)
    for key, factor in factors.items():
        if factor:
            builder.build(key, factor)
    return builder.line()


class _Builder:
    def __init__(self, structure: Structure, name: str) -> None:
        self._own, self._name, self._case = structure, name, structure.cases[name]
        self._sets, self._runs = dict(structure.load_sets), list[Run]()
        self._built_sets: set[str] = set()

    def put_all_at_rest(self, factors: Mapping[str, float]) -> None:
        case = self._case
        loads = self._add_set(LoadSet(loads=case.loads, ropes=case.ropes).replace(displacements=case.displacements))
        self._case = case.replace(constant={**factors, loads: 1.0}, sets={}, loads={}, ropes={}, displacements={})

    def build(self, key: str, factor: float) -> None:
        """The wires of one load set. They hang in its wind if that is there at rest."""
        own, case, given = self._own, self._case, self._sets[key]
        wires = {name: wire for name, wire in given.wires.items() if wire.stringing}
        if not wires:
            return
        if factor < 0 or (case.sets.get(key) and case.constant.get(key)):
            raise ModelError(
                f"case '{self._name}': the wires of set '{key}' are built as spans, so the set needs one positive "
                "factor, either in constant or in sets"
            )
        is_still = case.has_storm or bool(case.sets.get(key))
        at_rest = given.replace(wind=None) if is_still else given
        left = given.replace(wires={name: wire for name, wire in given.wires.items() if name not in wires})
        for name, wire in wires.items():
            for node in wire.nodes:
                hung, in_wind = (Hung(name, wire, each, own.units, own.points[node][2]) for each in (at_rest, given))
                label, is_blown = self._label(f"{name} at {node}"), is_still and given.wind is not None
                run = Run(hung, node, broken_spans(case, wire).get(node), factor, label, is_blown)
                run.hang(own.points[node])
                self._runs.append(run)
                if is_blown:
                    left = (_with_areas if case.has_storm else _with_steady_wind)(left, run, in_wind)
        self._sets[key] = left
        self._built_sets.add(key)

    def line(self) -> Line:
        own, case, runs = self._own, self._case, self._runs
        points = {node: place for run in runs for node, place in run.points.items()}
        members, line_loads = _cables(runs, own.points | points)
        in_units = own.units.length_in_mm / own.units.force_in_n
        loads, masses = dict[str, np.ndarray](), dict(case.masses)
        for run in runs:
            for node, force in run.insulator_loads():
                loads[node] = loads.get(node, 0.0) + force / own.units.force_in_n
            masses[run.node] = masses.get(run.node, 0.0) + run.weight_on_node / GRAVITY
        at_rest = LoadSet(
            loads={node: force.tolist() for node, force in loads.items()},
            line_loads={name: (in_units * load).tolist() for name, load in line_loads.items()},
        )
        changes, broken = changes_of(own)[self._name], [run for run in runs if run.broken]
        case = case.replace(
            constant=case.constant | {self._add_set(at_rest): 1.0},
            masses=masses,
            mass_sets={self._without_built_wires(key): factor for key, factor in case.mass_sets.items()},
            add=changes.added,
            remove=(*changes.removed, *(run.first_span(run.broken) for run in runs if run.broken)),
            monitor=case.monitor or (Monitor(node=broken[0].node, dof="uy") if broken else None),
        )
        if case.damping is None and any(run.hung.string for run in broken):
            case = case.replace(damping=DEFAULT_DAMPING)  # a clamp flies off at once, but the tower feels it slowly
        supports = {node: (0, 1, 2) for run in runs for node in run.anchors}

        def with_line(structure: Structure) -> Structure:
            return replace(
                structure,
                points=structure.points | points,
                members=structure.members | members,
                supports=structure.supports | supports,
                load_sets=self._sets,
                cases={self._name: case},
                paired=structure.paired and with_line(structure.paired),
                line=frozenset([*points, *members]),
            )

        return Line(with_line(own), own, runs, list(self._assumptions()))

    def _add_set(self, load_set: LoadSet) -> str:
        key = "line"
        while key in self._sets:
            key += "'"
        self._sets[key] = load_set
        return key

    def _label(self, label: str) -> str:
        taken = [*self._own.points, *self._own.members, *(f"{run.label}:" for run in self._runs)]
        while any(name.startswith(f"{label}:") for name in taken):
            label += "'"
        return label

    def _without_built_wires(self, key: str) -> str:
        """A set that counts as mass may list the wires again, and they have their own mass now."""
        if key in self._built_sets:
            return key
        built, wires = {run.node for run in self._runs}, dict[str, Wire]()
        for name, wire in self._sets[key].wires.items():
            if nodes := [node for node in wire.nodes if node not in built]:
                wires[name] = wire.replace(nodes=nodes, broken={})
        return self._add_set(self._sets[key].replace(wires=wires))

    def _assumptions(self) -> Iterator[str]:
        yield (
            "Wires with stringing are built as elastic spans and strings, which nothing breaks and the ground does not "
            "stop. The other towers are rigid, and a whole wire is held fast one or two spans away."
        )
        for run in self._runs:
            if run.broken:
                yield _words_for_break(run)
        if any(self._case.sets.get(key) for key in self._built_sets):
            yield "They hang at rest with their weight and ice from the start; only their wind varies."


def _words_for_break(run: Run) -> str:
    wire, left = run.hung.wire, run.side_left
    words = f"Wire '{run.hung.name}' breaks at node '{run.node}', on the side {run.broken}."
    if wire.insulator_length and not wire.spans_to_dead_end:
        words += (
            f" Its section is taken to end {run.count(left)} spans {left}. The wave that returns from there makes much"
            " of the peak pull, so give spans_to_dead_end."
        )
    return words + " Its residual_tension is for static cases, and is not used." * (wire.residual_tension != 1)


def _cables(runs: list[Run], points: dict[str, np.ndarray]) -> tuple[dict[str, ResolvedMember], dict[str, np.ndarray]]:
    """With their loads, which like strains are reckoned on the chord.

    Spans are given their tension and not their length, since they were strung on a tower that gave under them."""
    materials, sections, members, loads = {}, {}, dict[str, Any](), {}
    for run in runs:
        sections[run.label] = {"shape": "general", "A": (area := run.wires * run.hung.area)}
        for name, piece in run.pieces.items():
            ratio = piece.length / dist(*(points[node] for node in piece.nodes))
            materials[name] = {"E": run.stiffness / area / ratio, "density": ratio * piece.weight / area / UNIT_WEIGHT}
            members[name] = {"nodes": piece.nodes, "type": "cable", "section": run.label, "material": name}
            members[name]["tension"], loads[name] = piece.mean_tension, ratio * piece.load
    return resolve_members(Description(materials=materials, sections=sections, members=members), points), loads


def _with_areas(load_set: LoadSet, run: Run, hung: Hung) -> LoadSet:
    """For a wind that varies in time. The set's factor multiplies its wind already."""
    wind, unit = load_set.wind, hung.units.length_in_mm
    assert wind is not None
    widths = {name: hung.wire.bundle * hung.drag_width / unit for name, piece in run.pieces.items() if piece.side}
    areas = {node: wind.areas.get(node, 0.0) + hung.insulator_drag_area / unit**2 for node in run.clamps}
    return load_set.replace(wind=wind.replace(line_areas=wind.line_areas | widths, areas=wind.areas | areas))


def _with_steady_wind(load_set: LoadSet, run: Run, hung: Hung) -> LoadSet:
    """For one that follows the case's history."""
    force, length, loads = hung.units.force_in_n, hung.units.length_in_mm, dict(load_set.loads)
    for node in run.clamps:
        given = np.array(loads.get(node, (0.0, 0.0, 0.0)))
        given[:3] += hung.insulator_wind() / force
        loads[node] = tuple(given.tolist())
    winds = {name: hung.wire.bundle * hung.wind(piece.side) for name, piece in run.pieces.items() if piece.side}
    line_loads = {name: tuple((wind * length / force).tolist()) for name, wind in winds.items()}
    return load_set.replace(loads=loads, line_loads=load_set.line_loads | line_loads)
