"""What the gauges read at one step, in the model's units."""

from collections.abc import Callable

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.elements.thin_walled import AXIAL, KY, KY_SLOPE, KZ, WAGNER, WARP
from fiberfe.structure.gauges import ResolvedGauge, gauges_of

_NEAREST_FIBERS = 6
"""The warping at a point is that of a plane through so many fibers."""


class Gauges:
    """Each reading is a weighted sum of one kind of value. Where two elements meet, it is the mean of both."""

    def __init__(self, mesh: Mesh, lines: np.ndarray) -> None:
        self._mesh, self._line_of = mesh, np.argsort(lines)
        gauges = gauges_of(mesh.structure)
        self.names, self.units = list(gauges), [gauge.unit for gauge in gauges.values()]
        self.read_rotations = any(each.kind == "displacement" and each.component > 2 for each in gauges.values())
        self._sums = [self._sum(gauge) for gauge in gauges.values()]

    def read(self, values: dict[str, Callable[[], np.ndarray]]) -> np.ndarray:
        """`values` gives the arrays of displacements, reactions, axial forces, section forces and strains."""
        found = {kind: values[kind]() for kind in {kind for kind, _, _ in self._sums}}
        return np.array([np.sum(found[kind][index] * weights) for kind, index, weights in self._sums])

    def elements(self) -> list[np.ndarray]:
        """By gauge, the bars whose answers it reads. Where that is a member's axial force, the first stands for all."""
        firsts, found = np.unique(self._mesh.bar_member, return_index=True)[1], []
        by_kind = {"axial force": firsts, "section force": np.argsort(self._line_of)}
        for kind, (index, *_), _ in self._sums:
            found.append(by_kind[kind][index] if kind in by_kind else index if kind == "strain" else np.zeros(0, int))
        return found

    def _sum(self, gauge: ResolvedGauge) -> tuple[str, tuple, np.ndarray | float]:
        structure = self._mesh.structure
        if gauge.kind in ("displacement", "reaction"):
            names = structure.points if gauge.kind == "displacement" else structure.supports
            return gauge.kind, (list(names).index(gauge.names[0]), gauge.component), 1.0
        members = [list(structure.members).index(name) for name in gauge.names]
        if gauge.at is None:
            return "axial force", (members,), 1.0
        elements, places = self._elements_at(members[0], *structure.members[gauge.names[0]].span_at(gauge.at))
        if gauge.point is None:
            weights = np.column_stack([1 - places, places])
            return "section force", (self._line_of[elements], slice(None), gauge.component), weights / len(places)
        weights = np.array([self._strain_weights(*each, gauge.point) for each in zip(elements, places, strict=True)])
        return "strain", (elements, slice(weights.shape[1])), 1e6 * weights / len(places)

    def _elements_at(self, member: int, position: int, within: float) -> tuple[np.ndarray, np.ndarray]:
        """With the fraction of each one's length."""
        spans = self._mesh.spans
        own = np.flatnonzero(((spans.member == member) & (spans.position == position))[spans.span])
        places = (within - spans.stations[own, 0]) / np.diff(spans.stations[own])[:, 0]
        is_there = np.abs(places - 0.5) < 0.5 + 1e-9
        return own[is_there], places[is_there]

    def _strain_weights(self, element: int, place: float, point: tuple[float, float]) -> np.ndarray:
        weights, profile = np.zeros(KY_SLOPE + 3), self._mesh.profiles[self._mesh.spans.profile[element]]
        weights[AXIAL] = 1.0
        if element < self._mesh.beam_count:
            y, z = np.subtract(point, profile.section.centroid)
            weights[KY], weights[KZ] = z, -y
            if profile.polar_radius2:
                weights[WAGNER] = np.sum(np.subtract(point, profile.axis) ** 2) - profile.polar_radius2
            if profile.warps and (fibers := profile.section.fibers) is not None:
                apart = np.column_stack([np.ones(len(fibers.y)), fibers.y - point[0], fibers.z - point[1]])
                near = np.argsort(np.hypot(apart[:, 1], apart[:, 2]))[:_NEAREST_FIBERS]
                weights[WARP] = np.linalg.lstsq(apart[near], fibers.warping[near], rcond=1e-6)[0][0]
            weights[KY_SLOPE:] = (2 * place - 1) * weights[[KY, KZ, WARP]]
        return weights
