"""L D Lᵀ of a sparse matrix of 7 × 7 blocks, whose rows are padded to whole machine vectors.

The upper triangle is kept by rows of blocks. Row k has the blocks `starts[k]` to `starts[k + 1]`, the first on the
diagonal, and `columns` says where each lies. Factoring turns them into 1 - Lᵀ, with 1 / D kept apart.
"""

import numpy as np

from fiberfe._jit import add_row, copy_row, inlined, kernel, multiply_rows, scratch, sum_row
from fiberfe.elements.layout import END

Array = np.ndarray
ROWS, SIZE = END, 8
BLOCK = np.dtype([("rows", "f8", (ROWS, SIZE))], align=True)
PART = np.dtype([("row", "f8", (1, SIZE))], align=True)
"""The entries of a vector that belong to one row of blocks."""
_HALF = 4
"""So many rows of a block fit in the processor's registers."""


@inlined
def _factor_diagonal(block: Array, above: Array, reciprocals: Array) -> None:
    rows, multipliers = scratch((ROWS, SIZE)), scratch((ROWS, SIZE))
    for p in range(ROWS):
        copy_row(rows, p, block, p)
    for p in range(ROWS):
        reciprocal, masked = 1 / rows[p, p], scratch((1, SIZE))
        multiply_rows(masked, 0, rows, p, above, p)
        add_row(multipliers, p, -reciprocal, masked, 0)
        for q in range(ROWS):
            if q > p:
                add_row(rows, q, rows[p, q], multipliers, p)
        reciprocals[p] = reciprocal
        copy_row(block, p, multipliers, p)


@inlined
def _eliminate(block: Array, multipliers: Array) -> None:
    rows = scratch((ROWS, SIZE))
    for q in range(ROWS):
        copy_row(rows, q, block, q)
        for p in range(ROWS):
            if p < q:
                add_row(rows, q, multipliers[p, q], rows, p)
        copy_row(block, q, rows, q)


@inlined
def _add_product(target: Array, weights: Array, rows: Array, first: int, count: int) -> None:
    """target += weightsᵀ rows, in some of its rows."""
    total = scratch((_HALF, SIZE))
    for a in range(count):
        copy_row(total, a, target, first + a)
    for p in range(ROWS):
        for a in range(count):
            add_row(total, a, weights[p, first + a], rows, p)
    for a in range(count):
        copy_row(target, first + a, total, a)


@kernel
def factor(starts: Array, columns: Array, blocks: Array, reciprocals: Array, given: Array, spare: Array) -> float:
    """`given` gets the matrix's own diagonal. The greatest pivot over its entry there is returned, or infinity.

    `spare` has one block, and after it a block with ones above its diagonal."""
    for k in range(len(starts) - 1):
        for p in range(ROWS):
            given[k, p] = blocks[starts[k]].rows[p, p]
    least, weights, above = np.inf, spare[0].rows, spare[1].rows
    for k in range(len(starts) - 1):
        first, stop, scale = starts[k], starts[k + 1], reciprocals[k]
        _factor_diagonal(blocks[first].rows, above, scale)
        for p in range(ROWS):
            least = min(least, abs(scale[p] * given[k, p])) if 0 < abs(scale[p]) < np.inf else 0.0
        for at in range(first + np.uint32(1), stop):
            _eliminate(blocks[at].rows, blocks[first].rows)
        for at in range(first + np.uint32(1), stop):
            for p in range(ROWS):
                scaled = scratch((1, SIZE))
                add_row(scaled, 0, -scale[p], blocks[at].rows, p)
                copy_row(weights, p, scaled, 0)
            target = np.uint64(starts[columns[at]])
            for other in range(at, stop):
                while columns[target] != columns[other]:
                    target += np.uint64(1)
                _add_product(blocks[target].rows, weights, blocks[other].rows, 0, _HALF)
                _add_product(blocks[target].rows, weights, blocks[other].rows, _HALF, ROWS - _HALF)
            for p in range(ROWS):
                copy_row(blocks[at].rows, p, weights, p)
    return 1 / least


@kernel
def solve(starts: Array, columns: Array, blocks: Array, reciprocals: Array, parts: Array, definite: bool) -> None:
    """In place, for each row of `parts`. `definite` takes every pivot as positive."""
    for k in range(len(starts) - 1):
        first, stop = starts[k], starts[k + 1]
        for v in range(len(parts)):
            own, stored = scratch(ROWS), parts[v, k].row
            for q in range(ROWS):
                value = stored[0, q]
                for p in range(ROWS):
                    if p < q:
                        value += blocks[first].rows[p, q] * own[p]
                own[q] = value
                stored[0, q] = value * (abs(reciprocals[k, q]) if definite else reciprocals[k, q])
            for at in range(first + np.uint32(1), stop):
                total = scratch((1, SIZE))
                for p in range(ROWS):
                    add_row(total, 0, own[p], blocks[at].rows, p)
                add_row(parts[v, columns[at]].row, 0, 1.0, total, 0)
    for k in range(len(starts) - 2, -1, -1):
        first, stop = starts[k], starts[k + 1]
        for v in range(len(parts)):
            own, products, stored = scratch(ROWS), scratch((ROWS, SIZE)), parts[v, k].row
            for at in range(first + np.uint32(1), stop):
                for p in range(ROWS):
                    multiply_rows(products, p, blocks[at].rows, p, parts[v, columns[at]].row, 0)
            found = scratch((1, SIZE))
            for back in range(ROWS):
                p = ROWS - 1 - back
                value = stored[0, p] + sum_row(products, p)
                for ahead in range(ROWS):
                    if ahead < back:
                        value += blocks[first].rows[p, ROWS - 1 - ahead] * own[ROWS - 1 - ahead]
                own[p] = found[0, p] = value
            copy_row(stored, 0, found, 0)
