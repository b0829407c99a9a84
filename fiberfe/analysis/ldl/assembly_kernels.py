"""From the elements' tangents to the entries of the blocks, and their products with vectors."""

from typing import NamedTuple

import numpy as np

from fiberfe._jit import add_row, inlined, kernel, scratch
from fiberfe.analysis.ldl.block_kernels import ROWS, SIZE
from fiberfe.elements.layout import END, ENTRIES, PACKED, WIDTH

Array = np.ndarray
VECTORS = 4
"""That a Blend multiplies at once."""
_ROW, _COLUMN = PACKED


class Blend(NamedTuple):
    """Tangents that are sums of three (elements, ENTRIES) `parts`, with three `weights` an element."""

    parts: Array
    weights: Array


@kernel
def find_slots(equations: Array, pairs: Array, starts: Array, columns: Array, slots: Array) -> None:
    """Where some `pairs` of each row of `equations` lie among the entries of the upper triangle.

    Those that have no place get one each beyond the last block."""
    for e in range(len(equations)):
        at, found = np.int64(0), (-1, -1)
        for k in range(len(pairs)):
            one, other = equations[e, pairs[k, 0]], equations[e, pairs[k, 1]]
            row, column = min(one, other), max(one, other)
            slots[e, k] = len(columns) * ROWS * SIZE + k
            if row >= 0:
                if found != (row // SIZE, column // SIZE):
                    at, found = np.int64(starts[row // SIZE]), (row // SIZE, column // SIZE)
                    while columns[at] != column // SIZE:
                        at += 1
                slots[e, k] = (at * ROWS + row % SIZE) * SIZE + column % SIZE


@kernel
def add_elements(counts: Array, slots: Array, out: Array, entries: Array) -> None:
    """Each has so many entries that may have a place."""
    for e in range(len(counts)):
        for k in range(counts[e]):
            entries[slots[e, k]] += out[e].stiffness[k]


@inlined
def _blended(blend: Blend, e: int, k: int) -> float:
    parts, weights = blend
    return weights[e, 0] * parts[0, e, k] + weights[e, 1] * parts[1, e, k] + weights[e, 2] * parts[2, e, k]


@kernel
def add_blend(counts: Array, slots: Array, blend: Blend, entries: Array) -> None:
    for e in range(len(counts)):
        for k in range(counts[e]):
            entries[slots[e, k]] += _blended(blend, e, k)


@kernel
def multiply_blend(dofs: Array, blend: Blend, vectors: Array, totals: Array, works: Array) -> None:
    """Add the tangents times each column of `vectors`. `works` gets each element's share of vectors · totals."""
    for e in range(len(dofs)):
        own, forces = scratch((WIDTH, VECTORS)), scratch((WIDTH, VECTORS))
        for i in range(2 * END):
            for v in range(VECTORS):
                own[i, v] = vectors[dofs[e, i], v]
        for k in range(ENTRIES):
            i, j = _ROW[k], _COLUMN[k]
            value = _blended(blend, e, k) * (0.5 if i == j else 1.0)
            add_row(forces, i, value, own, j)
            add_row(forces, j, value, own, i)
        works[e] = 0.0
        for i in range(2 * END):
            for v in range(VECTORS):
                totals[dofs[e, i], v] += forces[i, v]
                works[e] += forces[i, v] * own[i, v]


@kernel
def multiply(dofs: Array, out: Array, vector: Array, total: Array) -> None:
    """Add the elements' tangents times a vector."""
    for e in range(len(dofs)):
        for k in range(ENTRIES):
            row, column = np.uint32(dofs[e, _ROW[k]]), np.uint32(dofs[e, _COLUMN[k]])
            value = out[e].stiffness[k] * (0.5 if _ROW[k] == _COLUMN[k] else 1.0)
            total[row] += value * vector[column]
            total[column] += value * vector[row]


@kernel
def add_symmetric_parts(slots: Array, blocks: Array, entries: Array, skews: Array) -> float:
    """Of 3 × 3 blocks, whose `slots` are those of their upper triangles by columns.

    `skews` gets the largest term of each one's skew part that has a place. The largest of all terms is returned."""
    largest = 0.0
    for n in range(len(blocks)):
        skew = own = 0.0
        for j in range(3):
            for i in range(j + 1):
                slot, upper, lower = slots[n, j * (j + 1) // 2 + i], blocks[n, i, j], blocks[n, j, i]
                entries[slot] += (upper + lower) / 2
                own = max(own, abs(upper), abs(lower))
                skew = max(skew, abs(upper - lower) / 2 if slot < len(entries) - ENTRIES else 0.0)
        skews[n], largest = skew, max(largest, own)
    return largest


@kernel
def move_entries(source: Array, taken: Array, target: Array, put: Array) -> None:
    """target[:, put] = source[:, taken]"""
    for v in range(len(source)):
        for k in range(len(taken)):
            target[v, put[k]] = source[v, taken[k]]
