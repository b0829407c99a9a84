"""Loads on the mesh's unknowns. All but ropes keep their direction; a force on a rigid lever moves with its tip."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.element_kernels import add_lever_moments, fill_lever_stiffness
from fiberfe.analysis.system.imposed import Imposed
from fiberfe.analysis.system.ropes import Ropes
from fiberfe.elements.layout import END
from fiberfe.errors import MechanismError, ModelError
from fiberfe.loads.loading import Loading, as_drawn, combine
from fiberfe.model.cases import DOFS, Case, Dof

_TOPPLING = 0.05
"""Of GJ. The weight's height then changes the stiffness in twist by half a percent."""


@dataclass(frozen=True)
class Loads:
    """`direct` and `movement` (of supports) have an entry for every unknown. The rest describe forces on levers."""

    direct: np.ndarray
    movement: np.ndarray
    line: np.ndarray
    """(spans, 3) force per length. It is part of the other fields, and kept for the forces inside members."""
    couples: np.ndarray
    """(spans, 3) the same for the moment per length of weight that acts off the line of nodes."""
    weights: np.ndarray
    """(2, spans, 3) that weight: where its moment is fixed, and where it swings."""
    imposed: Imposed | None = None
    """None where the structure has no cables and no temperature changes."""
    pivots: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    forces: np.ndarray = field(default_factory=lambda: np.zeros((0, 3, 3)))
    """By pivot, on levers of unit length along x, y and z. They stand for all that turn with it."""
    released: np.ndarray | float = 0.0
    """By unknown, what stands for a part that is gone. Its moments pass, so the tangent is kept symmetric."""
    ropes: Ropes | None = None
    """None where none is pulled. They are no part of the other fields."""

    @classmethod
    def none(cls, mesh: Mesh) -> "Loads":
        line, imposed = np.zeros((len(mesh.spans.member), 3)), _imposed(mesh, {}, None)
        return cls(np.zeros(mesh.dof_count), np.zeros(mesh.dof_count), line, line, np.stack([line, line]), imposed)

    @classmethod
    def pretension(cls, mesh: Mesh) -> "Loads":
        """It is part of every case's constant loads."""
        loads = cls.none(mesh)
        if loads.imposed is not None:
            tensions = np.array([member.pretension for member in mesh.structure.members.values()])[mesh.bar_member]
            loads.imposed.strains[:] = -tensions / mesh.axial_stiffness
        return loads

    def imposed_with(self, factor: float, other: "Loads") -> Imposed | None:
        if other.imposed is None:
            return self.imposed
        if self.imposed is None:
            return other.imposed.plus(factor - 1, other.imposed)
        return self.imposed.plus(factor, other.imposed)

    def plus(self, factor: float, other: "Loads") -> "Loads":
        return Loads(
            self.direct + factor * other.direct,
            self.movement + factor * other.movement,
            self.line + factor * other.line,
            self.couples + factor * other.couples,
            self.weights + factor * other.weights,
            self.imposed_with(factor, other),
            np.concatenate([self.pivots, other.pivots]),
            np.concatenate([self.forces, factor * other.forces]),
            self.released + factor * other.released,
            other.ropes.times(factor).plus(self.ropes) if other.ropes else self.ropes,
        )

    def times(self, factor: float) -> "Loads":
        arrays = ("direct", "movement", "line", "couples", "weights", "forces", "released")
        imposed = None if self.imposed is None else self.imposed.plus(factor - 1, self.imposed)
        ropes = self.ropes and self.ropes.times(factor)
        return replace(self, imposed=imposed, ropes=ropes, **{name: factor * getattr(self, name) for name in arrays})

    def without(self, mesh: Mesh, spans: Collection[int]) -> "Loads":
        """Less what acts `along` some spans."""
        if not spans:
            return self
        left = self.plus(-1.0, self.along(mesh, spans))
        is_rounding = np.abs(left.direct) < 1e-12 * np.abs(self.direct).max()
        return replace(left, direct=np.where(is_rounding, 0.0, left.direct))

    def along(self, mesh: Mesh, spans: Collection[int]) -> "Loads":
        """What acts along some spans, with the pretension of those that are cables."""
        own = np.isin(np.arange(len(self.line)), list(spans))[:, None]
        found = _along_spans(mesh, self.line * own, self.weights * own, [])
        if self.imposed is None:
            return found
        strains, cables = np.zeros(mesh.bar_count), own[mesh.spans.span[mesh.cables]]
        strains[mesh.cables] = self.imposed.strains[mesh.cables] * cables[:, 0]
        return replace(found, imposed=Imposed(strains, self.imposed.cable_loads * cables))

    def __bool__(self) -> bool:
        return bool(self.direct.any() or np.any(self._pull_at_rest()) or self.movement.any() or self.imposed)

    def act(self, mesh: Mesh) -> bool:
        forces = self.direct + self.released + self._pull_at_rest()
        return bool((forces * mesh.free).any() or self.movement.any() or self.imposed)

    def push(self, assembly: Assembly) -> bool:
        """Whether any force among them does more than go straight into a support."""
        on_cables = self.imposed is not None and self.imposed.cable_loads.any()
        return bool(on_cables or (self.vector(assembly.rest) * assembly.mesh.free).any())

    def _pull_at_rest(self) -> np.ndarray | float:
        return self.ropes.vector() if self.ropes else 0.0

    def vector(self, at: Configuration) -> np.ndarray:
        total = self.direct + self.released
        if self.ropes:
            total += self.ropes.vector(at)
        if len(self.pivots):
            add_lever_moments(at.rotations, self.pivots, self.forces, np.empty((len(self.pivots), 3)), total)
        return total

    def driving(self, assembly: Assembly, at: Configuration) -> np.ndarray:
        """With the forces that moving supports and imposed strains exert through the assembly's present tangent."""
        total = self.vector(at) - assembly.times_tangent(self.movement) if self.movement.any() else self.vector(at)
        return total + assembly.imposed_forces(at, self.imposed) if self.imposed else total

    def stiffness(self, at: Configuration) -> np.ndarray:
        """(pivots, 3, 3) the geometric stiffness of the loaded levers."""
        blocks = np.zeros((len(self.pivots), 3, 3))
        if len(blocks):
            fill_lever_stiffness(at.rotations, self.pivots, self.forces, blocks)
        return blocks

    def rope_stiffness(self, at: Configuration | None = None, factor: float = 1.0) -> NodeMatrices | None:
        """At rest unless told, and with the tensions times a factor."""
        return self.ropes.times(factor).stiffness(at) if self.ropes else None


def case_loads(assembly: Assembly, case: Case) -> tuple[Loads, Loads]:
    """The constant and the growing loads of a case. A storm is no part of them."""
    mesh, combined = assembly.mesh, partial(combine, assembly.mesh.structure, in_still_air=case.has_storm)
    constant = _on_mesh(mesh, combined(case.constant, {}), {}, grows=False)
    if mesh.cable_count:
        constant = constant.plus(1.0, Loads.pretension(mesh)).plus(1.0, _tensioning(mesh, case))
    growing = _on_mesh(mesh, combined(case.sets, case.loads, case.ropes), case.displacements, grows=True)
    if case.analysis in ("collapse", "buckling") and not (
        growing.push(assembly) or growing.movement.any() or growing.imposed
    ):
        raise ModelError(
            "no growing load acts on the structure" + "; they all go straight into supports" * bool(growing)
        )
    return constant, growing


def _tensioning(mesh: Mesh, case: Case) -> Loads:
    """What would give cables their `tension` between fixed ends, by the parabola. The first of a sequence sets them."""
    loads, members = Loads.none(mesh), list(mesh.structure.members.values())
    tensions = np.array([member.tension or 0.0 for member in members])[mesh.bar_member[mesh.cables]]
    while case.after is not None:
        case = mesh.structure.cases[case.after]
    if tensions.any() and loads.imposed is not None:
        loading = combine(mesh.structure, case.constant, {}, in_still_air=case.has_storm)
        had, spans = _imposed(mesh, loading.temperature, by_span(mesh, loading.line)), mesh.spans.span[mesh.cables]
        assert had is not None
        across = np.linalg.norm(np.cross(had.cable_loads, mesh.spans.axes[spans, :, 0]), axis=1)
        sag = (across * mesh.spans.lengths[spans] / np.where(tensions, tensions, np.inf)) ** 2 / 24
        strains = sag - tensions / mesh.axial_stiffness[mesh.cables] - had.strains[mesh.cables]
        loads.imposed.strains[mesh.cables] = np.where(tensions, strains, 0.0)
    return loads


def _on_mesh(mesh: Mesh, loading: Loading, displacements: Mapping[str, Mapping[Dof, float]], grows: bool) -> Loads:
    nodes = np.array([mesh.topology.node_index[node] for node in loading.nodal], int)
    nodal = np.array(list(loading.nodal.values())).reshape(-1, 6)
    _refuse_unresisted(mesh, as_drawn(mesh.structure, loading).nodal)
    line, weight = by_span(mesh, loading.line), by_span(mesh, loading.weight)
    offsets = mesh.spans.to_centroid
    weight *= offsets.any(axis=1, keepdims=True)
    swings = (_can_topple(mesh, weight, offsets) | grows)[:, None]
    on_nodes = nodes, nodal, np.zeros((len(nodes), 3))
    loads = _along_spans(mesh, line, np.stack([weight * ~swings, weight * swings]), [on_nodes])
    movement, imposed = _movement(mesh, loading, displacements), _imposed(mesh, loading.temperature, line)
    return replace(loads, movement=movement, imposed=imposed, ropes=Ropes.of(mesh, loading.ropes))


def _along_spans(mesh: Mesh, line: np.ndarray, weights: np.ndarray, others: list[tuple[np.ndarray, ...]]) -> Loads:
    """`others` are points with their loads and levers."""
    weight = weights.sum(axis=0)
    offsets = mesh.spans.to_centroid
    parts = [
        *others,
        _line_loads(mesh, line - weight, 0 * offsets, False),
        _line_loads(mesh, weights[0], offsets, False),
        _line_loads(mesh, weights[1], offsets, True),
    ]
    points, loads, levers = map(np.concatenate, zip(*parts, strict=True))
    levers += mesh.points.levers[points]
    direct = np.bincount(mesh.points.dofs(points).ravel(), loads.ravel(), mesh.dof_count).astype(float)
    levered = levers.any(axis=1) & loads[:, :3].any(axis=1)
    pivots, at = np.unique(mesh.points.turns_with[points[levered]], return_inverse=True)
    forces = np.zeros((len(pivots), 3, 3))
    np.add.at(forces, at, levers[levered, :, None] * loads[levered, None, :3])
    return Loads(direct, 0 * direct, line, np.cross(offsets, weight), weights, None, pivots, forces)


def _movement(mesh: Mesh, loading: Loading, displacements: Mapping[str, Mapping[Dof, float]]) -> np.ndarray:
    movement, supports = np.zeros(mesh.dof_count), mesh.topology.support_points
    for node, moved in loading.displacements.items():
        movement[END * supports[node] + np.arange(6)] = moved
    for node, moves in displacements.items():
        for dof, amount in moves.items():
            unit = mesh.structure.units.length_in_mm if dof.startswith("u") else 1.0
            movement[END * supports[node] + DOFS.index(dof)] += amount * unit
    return movement


def _imposed(mesh: Mesh, temperature: Mapping[str, float], line: np.ndarray | None) -> Imposed | None:
    if not temperature and not mesh.cable_count:
        return None
    strains = [temperature.get(name, 0.0) * member.steel.expansion for name, member in mesh.structure.members.items()]
    loads = np.zeros((mesh.cable_count, 3)) if line is None else line[mesh.spans.span[mesh.cables]]
    return Imposed(np.array(strains)[mesh.bar_member], loads)


def _can_topple(mesh: Mesh, weight: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """By span, whether the height of its weight bears on its twist. Elsewhere a fixed moment serves, and is cheaper."""
    spans = mesh.spans
    length = np.bincount(spans.member, spans.lengths)[spans.member]
    torsion = mesh.profile_records["GJ"][spans.profile[spans.starts[:-1]]]
    return np.linalg.norm(weight, axis=1) * np.linalg.norm(offsets, axis=1) * length**2 > _TOPPLING * torsion


def _refuse_unresisted(mesh: Mesh, nodal: Mapping[str, np.ndarray]) -> None:
    names, loads = list(nodal), np.array(list(nodal.values())).reshape(-1, 6)
    nodes = np.array([mesh.topology.node_index[node] for node in names], int)
    resisted = (mesh.free | mesh.held)[mesh.points.dofs(nodes)]
    loads = np.hstack([loads[:, :3], loads[:, 3:] + np.cross(mesh.points.levers[nodes], loads[:, :3])])
    for row, component in np.argwhere((loads != 0) & ~resisted)[:1]:
        if names[row] not in mesh.structure.connected_nodes():
            raise ModelError(f"node '{names[row]}' is loaded, but no member, link or spring reaches it")
        raise MechanismError(f"node '{names[row]}' is loaded in {DOFS[component]}, and nothing resists that")


def by_span(mesh: Mesh, line: Mapping[str, np.ndarray]) -> np.ndarray:
    spans, per_span = mesh.spans, np.zeros((len(mesh.spans.member), 3))
    if line:
        counts = np.array([len(load) for load in line.values()])
        firsts = np.array([spans.first_of[name] for name in line]) - (np.cumsum(counts) - counts)
        per_span[np.repeat(firsts, counts) + np.arange(counts.sum())] = np.concatenate(list(line.values()))
    # Loads are given on the length between nodes, which a brace on a flange does not quite have.
    return per_span * (spans.drawn_lengths / spans.lengths)[:, None]


def _line_loads(
    mesh: Mesh, line: np.ndarray, off_line: np.ndarray, swings: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Half of each element's load at each of its ends, acting a sixth of the element inward for its fixed-end moment.

    Inside a span those moments all but cancel, so they are applied as they are at rest and need no lever. So is the
    moment of a load that acts `off_line`, unless it `swings`.
    """
    spans = mesh.spans
    loaded = np.flatnonzero(np.count_nonzero(line, axis=1)[spans.span])
    span, lengths = spans.span[loaded], mesh.bar_lengths[loaded, None]
    forces = np.repeat(line[span] * lengths / 2, 2, axis=0)
    inward = (1, -1) * (loaded < mesh.beam_count)[:, None] * lengths / 6
    along, aside = inward[:, :, None] * spans.axes[span, None, :, 0], off_line[span, None]
    at_node = (spans.stations[loaded] == (0, 1))[:, :, None]
    levers = along * at_node + aside * (at_node | swings)
    moments = turning.cross((along + aside - levers).reshape(-1, 3), forces)
    return mesh.element_points[loaded].ravel(), np.hstack([forces, moments]), levers.reshape(-1, 3)
