"""L D Lᵀ of a sparse matrix of 7 × 7 blocks, whose rows are padded to whole machine vectors.

The upper triangle is kept by rows of blocks. Row k has the blocks `starts[k]` to `starts[k + 1]`, the first on the
diagonal, and `columns` says where each lies. Factoring turns them into 1 - Lᵀ, with 1 / D kept apart.
"""

import numpy as np

from fiberfe._jit import kernel, scratch
from fiberfe._lanes.rows import Matrix, beyond, entry, joined, on_rows, sums
from fiberfe.elements.layout import END

Array = np.ndarray
ROWS, SIZE = END, 8
BLOCK = np.dtype([("rows", "f8", (ROWS, SIZE))], align=True)
PART = np.dtype([("row", "f8", (1, SIZE))], align=True)
"""The entries of a vector that belong to one row of blocks."""
_NEXT = np.uint32(1)


@on_rows
def _factor_diagonal(block: Matrix, reciprocals: Matrix) -> None:
    rows, found = [beyond(block[p], p - 1) for p in range(ROWS)], []
    for p in range(ROWS):
        found.append(1 / entry(rows[p], p))
        block[p] = multipliers = beyond(rows[p], p) * -found[p]
        for q in range(p + 1, ROWS):
            rows[q] += entry(rows[p], q) * multipliers
    reciprocals[0] = joined(found)


@on_rows
def _eliminate(block: Matrix, diagonal: Matrix) -> None:
    rows: list[Array] = []
    for q in range(ROWS):
        rows.append(sum((diagonal.entry(p, q) * rows[p] for p in range(q)), block[q]))
        block[q] = rows[q]


@on_rows
def _divide(target: Matrix, block: Matrix, reciprocals: Matrix) -> None:
    for p in range(ROWS):
        target[p] = block[p] * -reciprocals.entry(0, p)


@on_rows
def _add_product(target: Matrix, weights: Matrix, block: Matrix) -> None:
    """target += weightsᵀ block, in as many rows at a time as the processor has registers for."""
    for part in (range(4), range(4, ROWS)):
        totals = {a: target[a] for a in part}
        for p in range(ROWS):
            row = block[p]
            for a in part:
                totals[a] += weights.entry(p, a) * row
        for a in part:
            target[a] = totals[a]


@kernel
def factor(starts: Array, columns: Array, blocks: Array, reciprocals: Array, given: Array) -> float:
    """`given` gets the matrix's own diagonal. The greatest pivot over its entry there is returned, or infinity."""
    for k in range(len(starts) - 1):
        for p in range(ROWS):
            given[k, p] = blocks[starts[k]].rows[p, p]
    weights, least = scratch((ROWS, SIZE)), np.inf
    for k in range(len(starts) - 1):
        first, stop, scale = starts[k], starts[k + 1], reciprocals[k].row
        _factor_diagonal((blocks[first].rows, scale))
        for at in range(first + _NEXT, stop):
            _eliminate((blocks[at].rows, blocks[first].rows))
        for at in range(first + _NEXT, stop):
            _divide((weights, blocks[at].rows, scale))
            target = np.uint64(starts[columns[at]])
            for other in range(at, stop):
                while columns[target] != columns[other]:
                    target += _NEXT
                _add_product((blocks[target].rows, weights, blocks[other].rows))
            _divide((blocks[at].rows, blocks[at].rows, scale))
    for k in range(len(starts) - 1):
        own = np.inf
        for p in range(ROWS):
            size = abs(reciprocals[k].row[0, p])
            own = min(own, size * abs(given[k, p])) if 0 < size < np.inf else 0.0
        least = min(least, own)
    return 1 / least


@on_rows
def _forward(part: Matrix, diagonal: Matrix) -> None:
    row = part[0]
    for p in range(ROWS - 1):
        row += entry(row, p) * diagonal[p]
    part[0] = row


@on_rows
def _pass_on(target: Matrix, part: Matrix, block: Matrix) -> None:
    halves = [sum(part.entry(0, p) * block[p] for p in range(start, ROWS, 2)) for start in range(2)]
    target[0] += halves[0] + halves[1]


@on_rows
def _gather(products: Matrix, block: Matrix, part: Matrix) -> None:
    row = part[0]
    for p in range(ROWS):
        products[p] = sum(np.split(block[p] * row, len(row)), products[p])


@on_rows
def _backward(part: Matrix, products: Matrix, diagonal: Matrix, reciprocals: Matrix) -> None:
    row = part[0] * reciprocals[0] + sums([products[p] for p in range(ROWS)])
    found = [entry(row, p) for p in range(ROWS)]
    for q in reversed(range(ROWS)):
        for p in range(q):
            found[p] += diagonal.entry(p, q) * found[q]
    part[0] = joined(found)


@kernel
def solve(starts: Array, columns: Array, blocks: Array, reciprocals: Array, parts: Array) -> None:
    """In place, for each row of `parts`."""
    for k in range(len(starts) - 1):
        for v in range(len(parts)):
            _forward((parts[v, k].row, blocks[starts[k]].rows))
        for at in range(starts[k] + _NEXT, starts[k + 1]):
            for v in range(len(parts)):
                _pass_on((parts[v, columns[at]].row, parts[v, k].row, blocks[at].rows))
    for k in range(len(starts) - 2, -1, -1):
        for v in range(len(parts)):
            products = scratch((ROWS, 4))
            for at in range(starts[k] + _NEXT, starts[k + 1]):
                _gather((products, blocks[at].rows, parts[v, columns[at]].row))
            _backward((parts[v, k].row, products, blocks[starts[k]].rows, reciprocals[k].row))
