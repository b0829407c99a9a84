"""The highest point of a path, and the way in which the structure gives way there."""

import numpy as np

from fiberfe._jit import copied
from fiberfe.analysis.solvers.newton import Point
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL


class Peak:
    """`height` is the load factor; or, where moving supports alone drive the structure, the most that they push."""

    def __init__(self, start: Point, step: int, responses: np.ndarray, drive: np.ndarray | None) -> None:
        self._drive = drive
        self._start = self._before = self._top = self._after = start
        self.is_near, self.height, self.step = True, start.factor, step
        self.responses = copied(responses)
        """The elements' at the top."""

    def observe(self, step: int, point: Point, responses: np.ndarray) -> None:
        height = point.factor if self._drive is None else float(self._drive @ point.reactions)
        if height > self.height:
            self._before, self._top, self.height, self.step, self.is_near = self._top, point, height, step, True
            self.responses.view(np.uint8)[:] = responses.view(np.uint8)
        if self.is_near:
            self._after, self.is_near = point, height > (1 - 2 * CLEAR_FALL) * self.height

    @property
    def displacements(self) -> np.ndarray:
        """At the top."""
        return self._top.at.displacements

    @property
    def mechanism(self) -> np.ndarray:
        """The movement across the top, less what is merely in proportion to the change of load."""
        share = (self._after.factor - self._before.factor) / (self._top.factor - self._start.factor or 1.0)
        moved = self._after.at.displacements - self._before.at.displacements
        return moved - share * (self._top.at.displacements - self._start.at.displacements)
