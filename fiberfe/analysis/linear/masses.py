"""The mass matrix, in tonnes: the members' own mass, and what a case adds."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fiberfe.analysis.linear.eigen import spread
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.mesh.turning import crossed_with
from fiberfe.analysis.system.condition import unreached
from fiberfe.analysis.system.loads import by_span
from fiberfe.elements.layout import END
from fiberfe.errors import ModelError
from fiberfe.loads.loading import combine
from fiberfe.materials.steel import UNIT_WEIGHT
from fiberfe.model.cases import Case

_TONNES_PER_MM3 = 1e-12
"""In a kg/m³."""
_GRAVITY = UNIT_WEIGHT / _TONNES_PER_MM3
_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Masses(NamedTuple):
    per_length: np.ndarray
    """By bar."""
    polar: np.ndarray
    """By bar, the moment of inertia per length about its centroid."""
    at_nodes: np.ndarray


def masses_of(mesh: Mesh, case: Case) -> Masses:
    added, at_nodes = _added(mesh, case)
    sections = [(profile.section, profile.steel.density * _TONNES_PER_MM3) for profile in mesh.profiles]
    own = np.array([(section.A * density, (section.Iy + section.Iz) * density) for section, density in sections])
    mass, polar = own.reshape(-1, 2)[mesh.spans.profile].T
    mass = mass * (1 + np.array([member.slack for member in mesh.structure.members.values()]))[mesh.bar_member]
    return Masses(mass + added[mesh.spans.span], polar, at_nodes)


def mass_matrices(mesh: Mesh, masses: Masses, lost: np.ndarray) -> tuple[sparse.csr_array, sparse.csr_array]:
    """All the mass but that of the `lost` elements, a mask; and the part of it that is the cables'."""
    per_length, polar, at_nodes = masses
    bars = _bar_masses(mesh, per_length, polar) * ~lost[: mesh.bar_count, None, None]
    nodes = np.flatnonzero(at_nodes)
    for node in nodes[unreached(mesh, lost)[mesh.points.dofs(nodes)[:, :3]].any(axis=1) & lost.any()]:
        raise ModelError(f"node '{list(mesh.structure.points)[node]}' has a mass, but its members are removed")
    lumps = spread(mesh.dof_count, mesh.points.dofs(nodes), on_levers(at_nodes[nodes], mesh.points.levers[nodes]))
    cables = spread(mesh.dof_count, mesh.dofs[mesh.cables], bars[mesh.cables])
    return spread(mesh.dof_count, mesh.dofs[: mesh.bar_count], bars) + lumps, cables


def moving_masses(mesh: Mesh, masses: Masses, lost: np.ndarray) -> np.ndarray:
    """Along each axis, all the mass but that of nodes and elements which the supports keep from moving that way."""
    per_length, _, at_nodes = masses
    bars = per_length * mesh.bar_lengths * ~lost[: mesh.bar_count]
    ends = mesh.free[mesh.dofs[: mesh.bar_count].reshape(-1, 2, END)[..., :3]]
    bends = np.arange(mesh.bar_count) < mesh.beam_count
    nodes = np.arange(len(at_nodes))
    moves = (_tip_rows(mesh.points.levers[nodes]) * mesh.free[mesh.points.dofs(nodes)][:, None]).any(axis=2)
    return bars @ (ends.any(axis=1) | bends[:, None]) + at_nodes @ moves


def _added(mesh: Mesh, case: Case) -> tuple[np.ndarray, np.ndarray]:
    """By span and length, and by node."""
    structure, index = mesh.structure, mesh.topology.node_index
    loading, at_nodes = combine(structure, case.mass_sets, {}, in_still_air=True), np.zeros(len(index))
    for node, load in loading.nodal.items():
        at_nodes[index[node]] = max(-load[2], 0.0) / _GRAVITY
    connected = structure.connected_nodes() if case.masses else set()
    for node, kilograms in case.masses.items():
        if node not in connected:
            raise ModelError(f"node '{node}' has a mass, but no member, link or spring reaches it")
        at_nodes[index[node]] += kilograms / 1000
    own = np.array([m.section.A * m.steel.density * (1 + m.slack) for m in structure.members.values()])
    counted = min(1.0, sum(factor * structure.load_sets[name].self_weight for name, factor in case.mass_sets.items()))
    weight = -by_span(mesh, loading.line)[:, 2] - counted * UNIT_WEIGHT * own[mesh.spans.member]
    return np.maximum(weight, 0.0) / _GRAVITY, at_nodes


def on_levers(masses: np.ndarray, levers: np.ndarray) -> np.ndarray:
    """(n, 6, 6) of point masses at their tips."""
    rows = _tip_rows(levers)
    return np.einsum("n,nki,nkj->nij", masses, rows, rows)


def _tip_rows(levers: np.ndarray) -> np.ndarray:
    """(..., 3, 6) the movement of a lever's tip."""
    spins = crossed_with(levers)
    return np.concatenate([np.broadcast_to(np.eye(3), spins.shape), spins], axis=-1)


def _bar_masses(mesh: Mesh, mass: np.ndarray, inertia: np.ndarray) -> np.ndarray:
    """(bars, 14, 14) consistent, with the mass at the centroid and `inertia` about the member's axis alone."""
    spans, count = mesh.spans, mesh.bar_count
    axes, lengths = spans.axes[spans.span], mesh.bar_lengths[:, None, None]
    along, is_beam = axes[:, :, 0], (np.arange(count) < mesh.beam_count)[:, None, None]
    centroid = np.einsum("eij,ej->ei", axes[:, :, 1:], mesh.profile_records["centroid"][spans.profile])
    tips = _tip_rows(mesh.ends["levers"][:count].reshape(-1, 2, 3))
    axial = along[:, :, None] * along[:, None]
    radius = np.sqrt(inertia / np.where(mass > 0, mass, 1))[:, None] * is_beam[:, 0]
    matrices = np.zeros((count, 2 * END, 2 * END))
    for place, weight in zip((_PLACES + 1) / 2, _WEIGHTS / 2, strict=True):
        rows = np.zeros((count, 4, 2, END))
        for end, near in enumerate((1 - place, place)):
            cubic = np.where(is_beam, near**2 * (3 - 2 * near), near)
            slope = (1 - 2 * end) * near**2 * (1 - near) * lengths * is_beam
            rows[:, :3, end, :6] = (cubic * np.eye(3) + (near - cubic) * axial) @ tips[:, end]
            off_axis = crossed_with(centroid) @ axial + axial @ crossed_with(centroid)
            rows[:, :3, end, 3:6] += slope * crossed_with(along) + near * off_axis
            rows[:, 3, end, 3:6] = near * radius * along
        flat = rows.reshape(count, 4, 2 * END)
        matrices += weight * flat.swapaxes(1, 2) @ flat
    return matrices * mass[:, None, None] * lengths
