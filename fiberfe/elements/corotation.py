"""The frame that follows a beam: x along its chord, turned about it like the mean of its two end sections.

Twelve variables describe a small change, all in the frame's axes: the stretch of the chord, the frame's own spin ρ,
the spins b₁ and b₂ of the end sections relative to the frame, and the rates of twist.
"""

import numpy as np

from fiberfe._lanes.values import Number, array, zeros
from fiberfe.elements.ends import MOVEMENTS, SPINS, Ends, add_pair, in_axes
from fiberfe.elements.rotations import IDENTITY, Logarithm, compose, inverse, normalised, rotate, skew, triad

Array = np.ndarray
STRETCH, FRAME, SECTIONS, VARIABLES = 0, slice(1, 4), (slice(4, 7), slice(7, 10)), 12


class Frame:
    """`turns` are those of the two end sections relative to it, and `chain` starts at its variables."""

    def __init__(self, ends: Ends) -> None:
        direction, self.length, self.stretch = ends.chord(ends.moved)
        sections = [compose(*pair) for pair in zip(ends.rotations, ends.record.triads, strict=True)]
        self.first_section = sections[0]
        mean = normalised(sections[0] + sections[1])
        x, y, z = rotate(inverse(mean), direction)
        frame = compose(mean, normalised(array([1 + x, 0.0, -z, y])))
        self._relative = [compose(inverse(frame), section) for section in sections]
        self.turns = [Logarithm(q) for q in self._relative]
        # The frame is the one in which the x parts of the two quaternions cancel. These are their rates under a spin.
        self._twist_gradients = [array([q[0], q[3], -q[2]]) / 2 for q in self._relative]
        relative = array(np.eye(VARIABLES))
        for section in SECTIONS:
            relative[section, FRAME] = -IDENTITY
        self.chain = relative, self._spin_rows(), in_axes(triad(frame))

    def _spin_rows(self) -> Array:
        """Of its variables, with the sections' whole spins in place of the relative ones."""
        rows, total = zeros(VARIABLES, MOVEMENTS), self._twist_gradients[0] + self._twist_gradients[1]
        rows[SECTIONS[0].start :, SPINS[0].start :] = np.eye(MOVEMENTS - SPINS[0].start)
        spin = rows[FRAME]
        rows[STRETCH, 0], spin[1, 2], spin[2, 1] = 1.0, -1 / self.length, 1 / self.length
        spin[0] = -(total[1:] / total[0]) @ spin[1:]
        for part, gradient in zip(SPINS, self._twist_gradients, strict=True):
            spin[0, part] = gradient / total[0]
        return rows

    def stiffness(self, axial: Number, moments: Array) -> Array:
        """The geometric stiffness of its turning. `moments` do work on the rotation vectors of the `turns`."""
        on_spins = [moment @ turn.rate for moment, turn in zip(moments, self.turns, strict=True)]
        # The multiplier of the frame's twist condition stands in for the second-order part of that twist.
        multiplier = 2 * (on_spins[0][0] + on_spins[1][0]) / (self._relative[0][0] + self._relative[1][0])
        matrix, total = zeros(VARIABLES, VARIABLES), zeros(3)
        for end, section in enumerate(SECTIONS):
            moment = on_spins[end] - multiplier * self._twist_gradients[end]
            total = total + moment
            matrix[section, section] = self.turns[end].curvature(moments[end])
            matrix[section, section] += multiplier * self._relative[end][1] / 4 * IDENTITY
            add_pair(matrix, FRAME, section, skew(moment / 2))
        add_pair(matrix, FRAME.start, FRAME.start + 1, total[2] / 2)
        add_pair(matrix, FRAME.start, FRAME.start + 2, -total[1] / 2)
        for k in range(1, 3):
            add_pair(matrix, STRETCH, FRAME.start + k, total[k] / self.length)
            matrix[FRAME.start + k, FRAME.start + k] += axial * self.length
        return matrix
