"""Springs as a first-order analysis sees them: linear on each side, beyond any gap, and with no yield."""

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.elements.layout import END, PACKED
from fiberfe.materials.spring_law import TABULATED

LEAST_STIFFNESS = 1e-9
"""As in the law of tabulated springs."""
_GAP = 1e-3
"""A first stretch of a curve is a gap when it is this much flatter than the steepest on its side."""


class OneWaySprings:
    """The components of springs whose two sides differ, or that have a gap. The kernels know only one slope."""

    def __init__(self, mesh: Mesh) -> None:
        laws, found = mesh.connector_records["laws"][: len(mesh.structure.springs)], []
        for spring, component in np.argwhere(laws["kind"] == TABULATED):
            law = laws[spring, component]
            curve = mesh.curves[law["first_point"] : law["last_point"] + 1]
            pulled, pushed = _side(curve[curve[:, 0] >= 0]), _side(-curve[curve[:, 0] <= 0][::-1])
            if pulled[0] or pushed[0] or not np.isclose(pulled[1], pushed[1], rtol=1e-9, atol=0):
                found.append((mesh.bar_count + spring, component, *pulled, *pushed, _kernel_slope(curve, law)))
        table = np.array(found, float).reshape(-1, 7)
        self.elements, self._components = table[:, :2].T.astype(int)
        self._gaps, self._slopes = table[:, 2:6:2], table[:, 3:6:2]
        self.least = LEAST_STIFFNESS * self._slopes.max(axis=1)
        self._scales = mesh.ends["deformation_scales"][self.elements, self._components]
        self._dofs = mesh.dofs[self.elements]
        self._at_rest = table[:, 6]

    def __bool__(self) -> bool:
        return bool(len(self.elements))

    def openings(self, responses: np.ndarray, displacements: np.ndarray) -> np.ndarray:
        return np.sum(self._rows(responses)[:, : 2 * END] * displacements[self._dofs], axis=1)

    def _rows(self, responses: np.ndarray) -> np.ndarray:
        return responses["deformation_rows"][self.elements, self._components] / self._scales[:, None]

    def _law(self, openings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Force and slope. One that has not moved counts as closed."""
        beyond = openings[:, None] * (1, -1) - self._gaps
        forces = (self._slopes * np.maximum(beyond, 0)) @ (1, -1)
        slopes = (self._slopes * ((beyond > 0) | (openings == 0)[:, None])).max(axis=1)
        return forces + self.least * openings, slopes + self.least

    def correct(self, responses: np.ndarray, displacements: np.ndarray, total: np.ndarray | None) -> None:
        """Put their own slopes into responses that are linear; and, given the `total` of the forces, their forces."""
        rows, at = self._rows(responses), (self.elements, self._components)
        openings = self.openings(responses, displacements)
        forces, slopes = self._law(openings)
        stiffer = (slopes - self._at_rest)[:, None] * rows[:, PACKED[0]] * rows[:, PACKED[1]]
        np.add.at(responses["stiffness"], self.elements, stiffer)
        if total is not None:
            more = (forces - responses["resultants"][at])[:, None] * rows
            np.add.at(responses["force"][:, 0], self.elements, more)
            np.add.at(total, self._dofs, more[:, : 2 * END])
            responses["resultants"][at] = forces


def _kernel_slope(curve: np.ndarray, law: np.void) -> float:
    """At rest: that of the stretch which starts at the origin, or else ends there."""
    start = min(int(np.argmax(curve[:, 0] == 0)), len(curve) - 2)
    run, rise = curve[start + 1] - curve[start]
    return float(rise / run + LEAST_STIFFNESS * law["stiffness"])


def _side(points: np.ndarray) -> tuple[float, float]:
    """The gap and the slope after it, from points that run outward from the origin."""
    slopes = np.diff(points[:, 1]) / np.diff(points[:, 0])
    if not slopes.max(initial=0) > 0:
        return 0.0, 0.0
    first = int(np.argmax(slopes > _GAP * slopes.max()))
    return float(points[first, 0]), float(slopes[first])
