"""Solving with the tangent, which is factored as L D Lᵀ on a fixed pattern of blocks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fiberfe._jit import aligned_zeros
from fiberfe.analysis.ldl import assembly_kernels as kernels
from fiberfe.analysis.ldl import block_kernels
from fiberfe.analysis.ldl.assembly_kernels import Blend
from fiberfe.analysis.ldl.block_kernels import BLOCK, PART, ROWS, SIZE
from fiberfe.analysis.ldl.sparsity import sparsity_of
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.elements.layout import END, ENTRIES, ENTRIES_WITHOUT_WARPING, PACKED

_ACCURACY = 1e-7
_REFINEMENTS = 2
_GROWTH = 1e6
"""Without pivoting, a pivot this much larger than its diagonal entry shows that digits were lost."""
_NUDGE = 1e-13
"""The share of the diagonal that is added to get past a pivot of exactly zero."""
_FEW_SKEW_BLOCKS = 6
"""Up to so many, as at a few pivots, one more substitution for each of their rows costs less than another matrix."""
_UPPER = np.triu_indices(6)


class NodeMatrices(NamedTuple):
    """Symmetric stiffness from outside the elements: (n, 6, 6) `matrices`, each on the six `dofs` of one point."""

    dofs: np.ndarray
    matrices: np.ndarray

    def plus(self, other: "NodeMatrices | None") -> "NodeMatrices":
        return self if other is None else NodeMatrices(*map(np.concatenate, zip(self, other, strict=True)))

    def times(self, change: np.ndarray) -> np.ndarray:
        forces = np.einsum("nij,nj->ni", self.matrices, change[self.dofs])
        return np.bincount(self.dofs.ravel(), forces.ravel(), len(change))


class _SkewPart:
    """Woodbury's formula: it turns solutions for the symmetric part into those for the whole matrix."""

    def __init__(self, equations: np.ndarray, blocks: np.ndarray, size: int, solve: Callable[..., np.ndarray]) -> None:
        block, row, column = np.nonzero(blocks)
        self._equations, at = np.unique(equations[block, [row, column]], return_inverse=True)
        count = len(self._equations)
        skew, units = np.zeros((count, count)), np.zeros((count, size))
        np.add.at(skew, tuple(at.reshape(2, -1)), blocks[block, row, column])
        units[np.arange(count), self._equations] = 1
        self._responses = solve(units)
        coupling = np.eye(count) + skew @ self._responses[:, self._equations].T
        determinant = np.linalg.det(coupling)
        self.flips_determinant = bool(determinant < 0)
        self._forces = np.linalg.solve(coupling, skew) if abs(determinant) > 0 else np.nan * skew

    def correct(self, solutions: np.ndarray) -> None:
        solutions -= solutions[:, self._equations] @ self._forces.T @ self._responses


class LinearSolver:
    """Vectors have an entry for every unknown of the mesh. Solutions are zero where it is not free."""

    def __init__(self, mesh: Mesh, responses: np.ndarray) -> None:
        self._responses, self._dofs, self._is_free = responses, mesh.dofs, mesh.free
        pattern, self._free = sparsity_of(mesh), np.flatnonzero(mesh.free).astype(np.uint32)
        self._equation, self._pattern = pattern.equation, (pattern.starts, pattern.columns)
        self._equations, self._count = pattern.equation[self._free].astype(np.uint32), len(pattern.starts) - 1
        warps = mesh.free[mesh.dofs[:, END - 1 :: END]].any(axis=1)
        self._places = np.where(warps, ENTRIES, ENTRIES_WITHOUT_WARPING), self._slots_of(mesh.dofs, PACKED)
        shares = np.flatnonzero((mesh.dofs[:, :END] == mesh.dofs[:, END:]).any(axis=1))
        rows, columns = (mesh.dofs[shares][:, each] for each in PACKED)
        element, entry = np.nonzero((rows == columns) & np.not_equal(*PACKED))
        self._doubled = shares[element], entry
        """Entries between two ends that share an unknown, which fall on the diagonal with their mirror images."""
        size = ROWS * SIZE * len(pattern.columns)
        self._entries = aligned_zeros(size + ENTRIES, np.dtype(float))
        self._blocks, self._reciprocals = self._entries[:size].view(BLOCK), aligned_zeros(self._count, PART)
        self._diagonal = np.ones((self._count, ROWS))
        self._diagonal_slots = (
            ROWS * SIZE * pattern.starts[:-1, None].astype(int) + (SIZE + 1) * np.arange(ROWS)
        ).ravel()
        self._padding = np.delete(self._diagonal_slots, self._equations - self._equations // SIZE)
        self._spin_points = self._spin_dofs = self._spin_slots = np.zeros(0, int)
        self._matrix: Any = None
        """The matrix itself, kept only where the factors cannot be trusted alone."""
        self._lu: Any = None
        self._skew: _SkewPart | None = None
        self._negative = 0

    def _slots_of(self, dofs: np.ndarray, pairs: tuple[np.ndarray, ...]) -> np.ndarray:
        slots = np.empty((len(dofs), len(pairs[0])), np.uint32)
        kernels.find_slots(self._equation[dofs], np.column_stack(pairs), *self._pattern, slots)
        return slots

    def multiply(self, blend: Blend, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The forces for VECTORS rows of `vectors`; and by element, the work that they do on them all."""
        columns = np.ascontiguousarray(vectors.T)
        forces, works = np.zeros(columns.shape), np.empty(len(self._dofs))
        kernels.multiply_blend(self._dofs, blend, columns, forces, works)
        return forces.T * self._is_free, works

    def factor(
        self, points: np.ndarray, blocks: np.ndarray, blend: Blend | None = None, nodal: NodeMatrices | None = None
    ) -> None:
        """Factor the elements' present tangents or a blend, plus (n, 3, 3) blocks on the rotations of some points."""
        if points is not self._spin_points:
            self._spin_points, self._spin_dofs = points, END * points[:, None] + np.arange(3, 6)
            self._spin_slots = self._slots_of(self._spin_dofs, np.tril_indices(3))
            free = self._equation[self._spin_dofs] >= 0
            self._spin_free = free[:, :, None] & free[:, None, :]
        skewed = self._assemble(blocks, blend, nodal)
        self._matrix = self._lu = self._skew = None
        is_sound = self._factor_blocks() < _GROWTH
        if not is_sound or len(skewed):
            skew = (blocks[skewed] - blocks[skewed].transpose(0, 2, 1)) / 2 * self._spin_free[skewed]
            equations = self._equation[self._spin_dofs[skewed]]
            if is_sound and len(skewed) <= _FEW_SKEW_BLOCKS:
                self._skew = _SkewPart(equations, skew, SIZE * self._count, self._substitute)
            else:
                self._assemble(blocks, blend, nodal)
                self._matrix = self._as_sparse(equations, skew)
                nudge = 0.0 if is_sound else _NUDGE * np.abs(self._diagonal.ravel()) + 1e-100
                self._entries[self._diagonal_slots] += nudge
                self._factor_blocks()
        self._negative = self._diagonal.size - int(np.count_nonzero(self._reciprocals.view(float) > 0))

    def _factor_blocks(self) -> float:
        return block_kernels.factor(*self._pattern, self._blocks, self._reciprocals, self._diagonal)

    def _assemble(self, blocks: np.ndarray, blend: Blend | None, nodal: NodeMatrices | None) -> np.ndarray:
        """The symmetric part. The blocks that have a skew part too are returned."""
        self._entries.view(np.uint8).fill(0)
        (counts, slots), doubled = self._places, self._doubled
        if blend is None:
            kernels.add_elements(counts, slots, self._responses, self._entries)
        else:
            kernels.add_blend(counts, slots, blend, self._entries)
        if len(doubled[0]) and blend is None:
            np.add.at(self._entries, slots[doubled], self._responses["stiffness"][doubled])
        elif len(doubled[0]) and blend is not None:
            blended = np.sum(blend.parts[:, *doubled] * blend.weights[doubled[0]].T, axis=0)
            np.add.at(self._entries, slots[doubled], blended)
        if nodal is not None:
            np.add.at(self._entries, self._slots_of(nodal.dofs, _UPPER), nodal.matrices[:, *_UPPER])
        self._entries[self._padding] = 1.0
        if not len(blocks):
            return np.zeros(0, int)
        skews = np.empty(len(blocks))
        largest = kernels.add_symmetric_parts(self._spin_slots, np.ascontiguousarray(blocks), self._entries, skews)
        return np.flatnonzero(skews > 1e-14 * largest)

    def _as_sparse(self, equations: np.ndarray, skew: np.ndarray) -> Any:
        starts, columns = (each.astype(int) for each in self._pattern)
        slots = np.flatnonzero(self._entries[:-ENTRIES])
        block, within = np.divmod(slots, ROWS * SIZE)
        row = SIZE * (np.searchsorted(starts, block, "right") - 1) + within // SIZE
        column, values = SIZE * columns[block] + within % SIZE, self._entries[slots]
        off = row != column
        spin_row, spin_column = np.broadcast_arrays(equations[:, :, None], equations[:, None, :])
        free = (spin_row >= 0) & (spin_column >= 0)
        rows = np.concatenate([row, column[off], spin_row[free]])
        across = np.concatenate([column, row[off], spin_column[free]])
        shape = (SIZE * self._count,) * 2
        matrix = sparse.csc_matrix((np.concatenate([values, values[off], skew[free]]), (rows, across)), shape)
        return matrix + sparse.diags(np.tile(np.arange(SIZE) >= ROWS, self._count).astype(float), format="csc")

    def solve(self, loads: np.ndarray, definite: bool = False) -> np.ndarray:
        """Solve for each row of `loads`. With `definite`, the matrix is L |D| Lᵀ, which is positive definite."""
        vectors, solutions = np.zeros((len(loads), SIZE * self._count)), np.zeros(loads.shape)
        kernels.move_entries(np.ascontiguousarray(loads, float), self._free, vectors, self._equations)
        if self._matrix is None or definite:
            self._substitute(vectors, definite)
            if self._skew is not None and not definite:
                self._skew.correct(vectors)
        else:
            vectors = np.array([self._solve_checked(vector) for vector in vectors])
        kernels.move_entries(vectors, self._equations, solutions, self._free)
        return solutions

    def _substitute(self, vectors: np.ndarray, definite: bool = False) -> np.ndarray:
        if self._count:
            reciprocals = np.abs(self._reciprocals.view(float)).view(PART) if definite else self._reciprocals
            block_kernels.solve(*self._pattern, self._blocks, reciprocals, vectors.view(PART))
        return vectors

    def _solve_checked(self, load: np.ndarray) -> np.ndarray:
        """L D Lᵀ does not pivot and knows nothing of the skew part, so its answer is checked and refined."""
        if self._lu is None:
            diagonal = np.abs(self._matrix.diagonal())
            weights = 1 / (diagonal + 1e-300)
            solution = self._substitute(load[None].copy())[0]
            allowed = _ACCURACY**2 * (load**2 @ weights) + 1e-26 * (solution**2 @ diagonal)
            for _ in range(_REFINEMENTS + 1):
                residual = load - self._matrix @ solution
                if residual**2 @ weights <= allowed:
                    return solution
                solution = solution + self._substitute(residual[None])[0]
        return self._pivoted().solve(load) if self._pivoted() else np.full_like(load, np.nan)

    def _pivoted(self) -> Any:
        """The LU factors of the whole matrix, or False when it is singular."""
        if self._lu is None:
            try:
                # Only this order bounds the fill whichever rows are swapped; a symmetric one can take gigabytes.
                self._lu = np.isfinite(self._matrix.data).all() and splu(self._matrix, permc_spec="COLAMD")
            except RuntimeError:
                self._lu = False
        return self._lu

    def unstable_modes(self, conservative: bool = True) -> int:
        """The number of negative eigenvalues of the symmetric part.

        Under moments of fixed direction that says too little. Then this is 1 or 0, by the sign of the determinant.
        """
        if self._negative and not conservative and self._skew is not None:
            return (self._negative + self._skew.flips_determinant) % 2
        if self._negative and not conservative and self._matrix is not None and (lu := self._pivoted()):
            return (_parity(lu.perm_r) + _parity(lu.perm_c) + int(np.sum(lu.U.diagonal() < 0))) % 2
        return self._negative


def _parity(permutation: np.ndarray) -> int:
    count = len(permutation)
    graph = sparse.csr_matrix((np.ones(count), permutation, np.arange(count + 1)), (count, count))
    return count - sparse.csgraph.connected_components(graph, directed=False)[0]
