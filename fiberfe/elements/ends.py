"""What all elements share: two ends on rigid levers, and the way from a few deformations back to 14 unknowns.

Each stage of that way has "rows": the derivatives of its variables with respect to those of the next. An element's
energy is expanded to second order in them, so its tangent is a sum of terms Zᵀ C Z: exact, and symmetric by
construction. A chain of sparse stages costs far less than their product would.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from fiberfe._lanes.control import only_if, where
from fiberfe._lanes.memory import Argument, Records
from fiberfe._lanes.values import Condition, Number, array, sqrt, zeros
from fiberfe.elements.layout import END, PACKED, WIDTH
from fiberfe.elements.rotations import IDENTITY, cross, lever_curvature, normalised, skew, swing

Array = np.ndarray
Chain = Sequence[Array]
SEPARATION, SPINS, TWIST_RATES, MOVEMENTS = slice(0, 3), (slice(3, 6), slice(6, 9)), slice(9, 11), 11
"""The movements of the levers' tips that can deform an element."""


def congruence(matrix: Array, *chain: Array) -> Array:
    """Zᵀ matrix Z, where Z is the product of the chain."""
    for rows in chain:
        found = zeros(rows.shape[1], rows.shape[1])
        for j, column in enumerate(rows.T):
            found[: j + 1, j] = found[j, : j + 1] = (matrix @ column) @ rows[:, : j + 1]
        matrix = found
    return matrix


def add_pair(matrix: Array, first: int | slice, second: int | slice, value: Number) -> None:
    """Add the second derivative of firstᵀ value second."""
    matrix[first, second] += value
    matrix[second, first] += getattr(value, "T", value)


def in_axes(axes: Array) -> Array:
    """The rows that turn the movements from global axes into these."""
    rows = array(np.eye(MOVEMENTS))
    for part in (SEPARATION, *SPINS):
        rows[part, part] = axes
    return rows


def axes_along(direction: Array) -> Array:
    across = normalised(cross(direction, where(abs(direction[0]) < 0.6, IDENTITY[0], IDENTITY[1])))
    return array([direction, across, cross(direction, across)])


class Ends:
    """`moved` is how far the second has moved from the first. Chains end at the MOVEMENTS, in global axes."""

    def __init__(self, record: Records, motion: Argument) -> None:
        self.record, self.motion, self._dofs = record, motion, record.dofs
        self.rotations = [motion.rotations.read(turn, 4) for turn in record.turns]
        levers = record.levers.reshape(2, 3)
        swings = array([swing(*pair) for pair in zip(self.rotations, levers, strict=True)])
        self.displacements = self._gathered(motion.displacements)
        self.moved = (self.displacements[END : END + 3] - self.displacements[:3]) + (swings[1] - swings[0])
        self._arms, self._rows = levers + swings, zeros(MOVEMENTS, 2 * END)
        for end, sign in enumerate((-1.0, 1.0)):
            self._rows[SEPARATION, END * end :][:, :6] = sign * np.hstack([IDENTITY, -skew(self._arms[end])])
            self._rows[SPINS[end], END * end + 3 : END * end + 6] = IDENTITY
            self._rows[TWIST_RATES.start + end, END * end + 6] = 1.0

    def _gathered(self, vector: Argument) -> Array:
        runs = ((END * end + start, count) for end in range(2) for start, count in ((0, 3), (3, 3), (6, 1)))
        return np.concatenate([vector.read(self._dofs[start], count) for start, count in runs])

    def chord(self, moved: Array) -> tuple[Array, Number, Number]:
        """Its direction and length once the ends have moved apart, and its stretch."""
        rest = self.record.chord
        chord = rest + moved
        length = sqrt(chord @ chord)
        return chord / length, length, moved @ (rest + chord) / (length + sqrt(rest @ rest))

    def changes(self, vector: Argument, *chain: Array) -> Array:
        """Of the chain's first variables under a small change of all unknowns, which must be given."""
        return reduce(lambda change, rows: rows @ change, reversed([*chain, self._rows]), self._gathered(vector))

    def on_unknowns(self, row: Array, *chain: Array) -> Array:
        """A row over the chain's first variables, as one over the element's unknowns."""
        return reduce(np.matmul, [*chain, self._rows], row)

    def second_order_strain(self, previous: Records, strain: Number) -> Number:
        """The part of an axial strain that the last linearisation did not predict. The caller then renews its rate."""
        change = self.motion.change
        excess = only_if(change.is_given, lambda: strain - previous.strain - previous.rate @ self._gathered(change), 0)
        previous.strain = strain
        return excess

    def write_forces(self, out: Records, chain: Chain, forces: Array, deformation_rows: Array) -> Array:
        """Both are on the chain's first variables. The end forces are returned too."""
        out.force = found = self.on_unknowns(forces, *chain)
        rows = zeros(len(deformation_rows), WIDTH)
        rows[:, : 2 * END] = [self.on_unknowns(row, *chain) for row in deformation_rows]
        out.deformation_rows = rows * self.record.deformation_scales[:, None]
        return found

    def tangent(self, chain: Chain, forces: Array, tangent: Array, is_geometric: Condition = True) -> Array:
        """On the unknowns, with the geometric stiffness of the levers under these forces."""
        found = congruence(tangent, *chain, self._rows)
        pull = where(is_geometric, reduce(np.matmul, chain, forces)[SEPARATION], 0.0)
        for end, sign in enumerate((-1.0, 1.0)):
            spins = slice(END * end + 3, END * end + 6)
            found[spins, spins] += lever_curvature(sign * pull, self._arms[end])
        return found


def packed(tangent: Array) -> Array:
    return tangent[PACKED]
