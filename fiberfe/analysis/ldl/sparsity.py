"""Which unknowns share a block of the tangent, the order in which blocks are eliminated, and the fill that makes."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fiberfe.analysis.ldl.block_kernels import ROWS, SIZE
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.elements.layout import END


@dataclass(frozen=True)
class Sparsity:
    """`starts` and `columns` are as in block_kernels."""

    equation: np.ndarray
    """By unknown, its block's place in the order times eight, plus its row there; -1 where it is not free."""
    starts: np.ndarray
    columns: np.ndarray


def sparsity_of(mesh: Mesh) -> Sparsity:
    """Meshes that are connected alike share it, as those of a structure's cases and samples are."""
    return _sparsity(mesh.dofs.tobytes(), mesh.free.tobytes(), mesh.bar_member.tobytes(), len(mesh.points.positions))


@lru_cache(maxsize=16)
def _sparsity(packed_dofs: bytes, packed_free: bytes, packed_members: bytes, points: int) -> Sparsity:
    dofs, free = np.frombuffer(packed_dofs, np.int32).reshape(-1, 2 * END), np.frombuffer(packed_free, bool)
    block, row = _blocks(dofs, free, np.frombuffer(packed_members, int), points)
    used, block[free] = np.unique(block[free], return_inverse=True)
    if not len(used):
        return Sparsity(np.full(len(free), -1), np.zeros(1, np.uint32), np.zeros(0, np.uint32))
    element, local = np.nonzero(free[dofs])
    touches = sparse.csr_array((np.ones(len(element)), (element, block[dofs[element, local]])), (len(dofs), len(used)))
    graph = (touches.T @ touches).tocoo()
    place = _minimum_degree(graph)
    first, second = place[graph.row], place[graph.col]
    upper = first < second
    starts, columns = _filled(sparse.csr_array((graph.data[upper], (first[upper], second[upper])), graph.shape))
    equation = np.full(len(free), -1)
    equation[free] = SIZE * place[block[free]] + row[free]
    return Sparsity(equation, starts, columns)


def _blocks(dofs: np.ndarray, free: np.ndarray, bar_member: np.ndarray, points: int) -> tuple[np.ndarray, np.ndarray]:
    """By unknown, its block and its row there. A point's unknowns are one block.

    The rate of twist at the end of a span joins the block of the point there if nothing else twists with that point,
    and otherwise a block of its own member, which is eliminated long before the nodes are."""
    block, row = np.divmod(np.arange(len(free)), END)
    ends = dofs[: len(bar_member)].reshape(-1, END)
    rates, first = np.unique(ends[:, 6], return_index=True)
    wanted = (rates >= END * points) & free[rates]
    rates, first = rates[wanted], first[wanted]
    hosts, members = ends[first, 3] // END, bar_member[first // 2]
    alone = np.bincount(hosts, minlength=points)[hosts] == 1
    block[rates[alone]], row[rates[alone]] = hosts[alone], 6
    rates, members = rates[~alone], members[~alone]
    opens = np.diff(members, prepend=-1) != 0
    row[rates] = (np.arange(len(rates)) - np.flatnonzero(opens)[np.cumsum(opens) - 1]) % ROWS
    block[rates] = points + np.cumsum(row[rates] == 0)
    return block, row


def _minimum_degree(graph: sparse.coo_array) -> np.ndarray:
    """Each block's place in the order. SuperLU finds it while factoring a harmless matrix of the same pattern."""
    values = np.where(graph.row == graph.col, np.bincount(graph.row)[graph.row], -1.0)
    matrix = sparse.csc_matrix((values, (graph.row, graph.col)), graph.shape)
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).perm_c.astype(int)


def _filled(upper: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Eliminating a block joins all that it reaches, so it hands them on to the first of them."""
    indices, pointers = upper.indices.tolist(), upper.indptr.tolist()
    inherited: dict[int, set[int]] = {}
    rows = []
    for k in range(upper.shape[0]):
        reached = sorted(inherited.pop(k, set()).union(indices[pointers[k] : pointers[k + 1]]))
        if reached:
            inherited.setdefault(reached[0], set()).update(reached[1:])
        rows.append((k, *reached))
    return np.cumsum([0, *map(len, rows)], dtype=np.uint32), np.fromiter(chain.from_iterable(rows), np.uint32)
