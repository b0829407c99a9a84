"""The highest point of a path, and the way in which the structure gives way there."""

from typing import NamedTuple

import numpy as np

from fiberfe.analysis.solvers.newton import Point
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.elements.layout import ENTRIES


class _Place(NamedTuple):
    factor: float
    displacements: np.ndarray


class Peak:
    """`height` is the load factor; or, where moving supports alone drive the structure, the most that they push."""

    def __init__(
        self, start: Point, step: int, assembly: Assembly, drive: np.ndarray | None, keeps_tangents: bool
    ) -> None:
        self._assembly, self._drive = assembly, drive
        self._start = self._before = self._top = self._after = _Place(start.factor, start.at.displacements)
        self.is_near, self.height, self.step = True, start.factor, step
        self.tangents = np.empty((len(assembly.responses) * keeps_tangents, ENTRIES))
        """The elements' at the top, as are `responses`."""
        self._keep()

    def _keep(self) -> None:
        self.responses = self._assembly.strained()
        self.tangents[:] = self._assembly.responses["stiffness"][: len(self.tangents)]

    def observe(self, step: int, point: Point) -> None:
        height = point.factor if self._drive is None else float(self._drive @ point.reactions)
        place = _Place(point.factor, point.at.displacements)
        if height > self.height:
            self._before, self._top, self.height, self.step, self.is_near = self._top, place, height, step, True
            self._keep()
        if self.is_near:
            self._after, self.is_near = place, height > (1 - 2 * CLEAR_FALL) * self.height

    @property
    def displacements(self) -> np.ndarray:
        """At the top."""
        return self._top.displacements

    @property
    def mechanism(self) -> np.ndarray:
        """The movement across the top, less what is merely in proportion to the change of load."""
        share = (self._after.factor - self._before.factor) / (self._top.factor - self._start.factor or 1.0)
        moved = self._after.displacements - self._before.displacements
        return moved - share * (self._top.displacements - self._start.displacements)
