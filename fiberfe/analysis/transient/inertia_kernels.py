"""Between the unknowns and the placements of points, in which the mass matrix is constant. See inertia.py."""

import numpy as np

from fiberfe._jit import kernel, scratch
from fiberfe._lanes.memory import Argument
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe._lanes.values import array, zeros
from fiberfe.elements.ends import add_pair, packed
from fiberfe.elements.layout import END, ENTRIES_WITHOUT_WARPING
from fiberfe.elements.rotations import IDENTITY, skew, swing, triad

Array = np.ndarray
BAR_MASS = np.dtype([("turns", "i4", 2), ("matrix", "f8", (2, 4, 2, 4))], align=True)
"""On the four rows of the placement of each end."""


@in_lanes
def _placements(group: Group, by_point: Argument, rotations: Argument, found: Argument) -> None:
    rotation = rotations.read(group, 4)
    found.write(group, array([by_point.read(group, 3), *(swing(rotation, axis) for axis in IDENTITY)]))


@kernel
def fill_placements(by_point: Array, rotations: Array, found: Array) -> None:
    _placements(len(rotations), (by_point, rotations, found))


@kernel
def add_forces(placements: Array, forces: Array, total: Array) -> None:
    """Forces on the (points, 4, 3) placements, as forces and moments on the unknowns."""
    for p in range(len(placements)):
        for k in range(3):
            i, j = (k + 1) % 3, (k + 2) % 3
            moment = forces[p, 1 + i, j] - forces[p, 1 + j, i]
            for axis in range(1, 4):
                moment += placements[p, axis, i] * forces[p, axis, j] - placements[p, axis, j] * forces[p, axis, i]
            total[END * p + k] += forces[p, 0, k]
            total[END * p + 3 + k] += moment


@kernel
def multiply(starts: Array, columns: Array, entries: Array, vectors: Array, found: Array) -> None:
    """A matrix in compressed rows, times three columns."""
    for row in range(len(found)):
        total = scratch((1, 3))
        for k in range(starts[row], starts[row + 1]):
            for axis in range(3):
                total[0, axis] += entries[k] * vectors[columns[k], axis]
        for axis in range(3):
            found[row, axis] = total[0, axis]


@in_lanes
def _mass_tangents(group: Group, bars: Argument, rotations: Argument, factors: Argument, responses: Argument) -> None:
    bar, out, found = bars[group], responses[group], zeros(2 * END, 2 * END)
    axes, matrix = [triad(rotations.read(turn, 4)) for turn in bar.turns], bar.matrix
    for a, b in np.ndindex(2, 2):
        moves, spins = (slice(END * a, END * a + 3), slice(END * b, END * b + 3)), slice(END * b + 3, END * b + 6)
        add_pair(found, moves[0], spins, -skew(matrix[a, 0, b, 1:] @ axes[b]))
        if a <= b:
            second = axes[a].T @ matrix[a, 1:, b, 1:] @ axes[b]
            found[moves] = matrix[a, 0, b, 0] * IDENTITY
            found[END * a + 3 : END * a + 6, spins] = np.trace(second) * IDENTITY - second.T
    entries = slice(ENTRIES_WITHOUT_WARPING)
    out.stiffness = out.stiffness[entries] + factors.read(group, 1)[0] * packed(found)[entries]


@kernel
def add_mass_tangents(bars: Array, rotations: Array, factors: Array, responses: Array) -> None:
    """Add each bar's mass on its unknowns, times its factor, to its stiffness."""
    _mass_tangents(len(bars), (bars, rotations, factors, responses))
