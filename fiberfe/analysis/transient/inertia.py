"""Inertia that is exact at any rotation.

A point's placement is four vectors: its translation, and how far the tips of its three axes have swung. Every particle
of a bar moves as a fixed linear mix of the placements of its ends: a cubic for its axis, and a line for its section. So
the mass matrix on placements is constant and the same along x, y and z, and gyroscopic forces need no terms.
"""

import numpy as np
from scipy import sparse

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.linear.eigen import spread
from fiberfe.analysis.linear.masses import Masses, on_levers
from fiberfe.analysis.mesh import turning
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.transient import inertia_kernels as kernels
from fiberfe.elements.layout import END

_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Inertia:
    """Of what is in place in an assembly, in tonnes. Placements and forces on them are (4 × points, 3)."""

    def __init__(self, assembly: Assembly, masses: Masses) -> None:
        mesh, self._assembly = assembly.mesh, assembly
        count, size, ends = mesh.bar_count, 4 * len(mesh.points.positions), assembly.ends[: mesh.bar_count]
        present = mesh.bar_lengths * ~assembly.condition.lost_elements(mesh)[:count]
        moves = ends["dofs"][:, ::END] // END
        slots = _slots(moves, ends["turns"]).reshape(count, 8)
        axis, section = _interpolation(assembly)
        matrices = np.einsum("g,e,gea,geb->eab", _WEIGHTS / 2, masses.per_length * present, axis, axis)
        matrices += np.einsum("g,e,geka,gekb->eab", _WEIGHTS / 2, masses.polar * present / 2, section, section)
        self._bars = np.zeros(count, kernels.BAR_MASS)
        self._bars["turns"], self._bars["matrix"] = ends["turns"], matrices.reshape(count, 2, 4, 2, 4)

        points, nodes = mesh.points, np.arange(len(masses.at_nodes))
        tips = np.column_stack([np.ones(len(nodes)), points.levers[nodes]])
        self.nodes = _rows(size, _slots(points.moves_with[nodes], points.turns_with[nodes]), tips)
        """From placements to the movement of each node."""
        self.middles = _rows(size, slots, np.einsum("g,gea->ea", _WEIGHTS / 2, axis))
        """To the mean movement of each bar."""
        reach = np.concatenate([np.ones((count, 2, 1)), ends["levers"].reshape(count, 2, 3)], axis=2)
        self.chords = _rows(size, slots, (reach * [[-1.0], [1.0]]).reshape(count, 8))
        """To the change of each bar's chord."""
        self._spreading = sparse.vstack([self.middles * np.sign(present)[:, None], self.nodes]).T.tocsr()
        lumps = self.nodes.T @ sparse.diags_array(masses.at_nodes) @ self.nodes
        matrix = sparse.csr_array(spread(size, slots, matrices) + lumps)
        matrix.eliminate_zeros()
        self._matrix = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
        self.translating = matrix @ np.tile((1.0, 0, 0, 0), size // 4)
        """The forces on placements for a unit acceleration of the whole."""
        heavy = np.flatnonzero(masses.at_nodes)
        self._lumps, self._levers, self._turns = masses.at_nodes[heavy], points.levers[heavy], points.turns_with[heavy]
        self._at_rest = NodeMatrices(points.dofs(heavy), on_levers(self._lumps, self._levers))

    def placements(self, at: Configuration) -> np.ndarray:
        found = np.empty((len(at.rotations), 12))
        kernels.fill_placements(at.displacements[: END * len(found)].reshape(-1, END), at.rotations, found)
        return found.reshape(-1, 3)

    def times(self, rates: np.ndarray) -> np.ndarray:
        found = np.empty_like(rates)
        kernels.multiply(*self._matrix, rates, found)
        return found

    def spread(self, on_bars: np.ndarray, on_nodes: np.ndarray) -> np.ndarray:
        """Forces on the bars that are in place, evenly along each, and on nodes, as forces on placements."""
        return self._spreading @ np.concatenate([on_bars, on_nodes])

    def add_to_tangents(self, at: Configuration, factor: float) -> NodeMatrices | None:
        """Add the bars' mass, times a factor, to the elements' tangents. The same of the nodes is returned."""
        bars, (dofs, matrices) = self._bars, self._at_rest
        kernels.add_mass_tangents(bars, at.rotations, np.full(len(bars), factor), self._assembly.responses)
        if self._levers.any():
            matrices = on_levers(self._lumps, turning.rotate(at.rotations[self._turns], self._levers))
        return NodeMatrices(dofs, factor * matrices) if len(dofs) else None


def add_forces(placements: np.ndarray, forces: np.ndarray, total: np.ndarray) -> None:
    """Add forces on placements to a `total` on the unknowns."""
    kernels.add_forces(placements.reshape(-1, 4, 3), forces.reshape(-1, 4, 3), total)


def _slots(moves_with: np.ndarray, turns_with: np.ndarray) -> np.ndarray:
    """(..., 4) the rows of the placement of a point that moves with one and turns with another."""
    return 4 * np.stack([moves_with, *[turns_with] * 3], axis=-1) + np.arange(4)


def _rows(size: int, slots: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    rows = np.arange(len(slots)).repeat(slots.shape[1])
    return sparse.csr_array((weights.ravel(), (rows, slots.ravel())), (len(slots), size))


def _interpolation(assembly: Assembly) -> tuple[np.ndarray, np.ndarray]:
    """At each Gauss point, the weights of the ends' placements: (points, bars, 8) in the movement of the centroid, and
    (points, bars, 2, 8) in that of the section's two axes."""
    mesh, count = assembly.mesh, assembly.mesh.bar_count
    ends, is_beam = assembly.ends[:count], (np.arange(count) < mesh.beam_count)[:, None, None]
    axes = turning.rotate(ends["triads"][:, :, None], np.eye(3)) * is_beam[..., None]
    centroids = np.einsum("ek,enkj->enj", mesh.profile_records["centroid"][mesh.spans.profile], axes[:, :, 1:])
    # A cable's mass is lumped. Spread evenly, short waves would outrun a kink, and ring where it meets the end.
    places = np.where(np.arange(count) < mesh.cables.start, _PLACES[:, None], np.sign(_PLACES)[:, None])
    near = np.stack([1 - places, 1 + places], axis=2)[..., None] / 2
    cubic = np.where(is_beam, near**2 * (3 - 2 * near), near)
    slopes = near**2 * (1 - near) * [[1.0], [-1.0]] * mesh.bar_lengths[:, None, None]
    arms = cubic * ends["levers"].reshape(count, 2, 3) + slopes * axes[:, :, 0] + near * centroids
    section = np.pad(near[:, :, None] * axes[:, :, 1:].swapaxes(1, 2), [(0, 0)] * 4 + [(1, 0)])
    return np.concatenate([cubic, arms], axis=3).reshape(len(near), count, 8), section.reshape(len(near), count, 2, 8)
