"""The drag of a storm on a moving mesh, in N, mm and s."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import WHOLE
from fiberfe.analysis.transient.excitation import Bodies, Series
from fiberfe.loads.spans import spans_of
from fiberfe.loads.storm import Storm, duration_of
from fiberfe.loads.weather import DOWN, blowing
from fiberfe.loads.wind import drag_widths
from fiberfe.loads.wires import Hung
from fiberfe.model.cases import Case
from fiberfe.model.loading import LoadSet

_CELLS = 25
"""In the structure's height, unless they would be under a metre. All the steel in one cell feels the same gust:
interpolating between stations would lose variance."""
_STRETCHES = 8
"""Of a long cable, or of a wire's span. Each feels the mean of the gusts along it."""


class Air:
    """The winds of a case's load sets, on what is left of an assembly."""

    def __init__(self, assembly: Assembly, case: Case) -> None:
        self._assembly, mesh = assembly, assembly.mesh
        load_sets, history = mesh.structure.load_sets, Series(case.history) if case.history else None
        self._winds = [
            (_Wind(mesh, load_sets[name], case), factor, series)
            for sets, series in ((case.constant, None), (case.sets, history))
            for name, factor in sets.items()
            if factor and load_sets[name].wind
        ]
        self.knots = np.array([duration_of(case)])
        self._condition, self._lost = WHOLE, np.zeros(0, int)

    def forces(self, time: float, bodies: Bodies) -> tuple[np.ndarray, np.ndarray]:
        on_bars, on_nodes = np.zeros_like(bodies.chords), np.zeros_like(bodies.node_velocities)
        for wind, factor, history in self._winds:
            wind.add_forces(time, factor * history.at(time) if history else factor, bodies, on_bars, on_nodes)
        if (condition := self._assembly.condition) is not self._condition:
            lost = condition.lost_elements(self._assembly.mesh)[: len(on_bars)]
            self._condition, self._lost = condition, np.flatnonzero(lost)
        on_bars[self._lost] = 0
        return on_bars, on_nodes


class _Parts(NamedTuple):
    """What the wind blows on."""

    owners: np.ndarray
    """The bar or node that takes the force."""
    ends: np.ndarray
    """(parts, 2, 3) as drawn."""
    areas: np.ndarray
    """(parts, 2) drag times area: against the level wind, as of a panel or a dish; and in cross-flow."""
    stations: np.ndarray
    """(parts, 2, 3) the ends of the line whose mean gust it feels."""


class _Wind:
    """That of one load set. Its parts are bars; then areas, which move with their nodes; then wires that are loads."""

    def __init__(self, mesh: Mesh, load_set: LoadSet, case: Case) -> None:
        structure, wind = mesh.structure, load_set.wind
        assert wind is not None
        self.storm = Storm(wind, case, structure.units)
        own = np.array([point for node, point in structure.points.items() if node not in structure.line])
        ground = wind.ground * structure.units.length_in_mm
        foot, height = np.append((own.min(axis=0) + own.max(axis=0))[:2] / 2, ground), own[:, 2].max() - ground
        bars, areas = _bars(mesh, load_set, foot, max(height / _CELLS, 1000.0)), list(_areas(mesh, load_set))
        parts = _Parts(*map(np.concatenate, zip(bars, *areas, *_wires(mesh, load_set), strict=True)))
        self._bars, self._nodes, self._moving = bars.owners, parts.owners[len(bars.owners) :], len(areas)
        self._chords = np.diff(parts.ends, axis=1)[:, 0].T.copy()
        self._areas = 0.5e-12 * self.storm.density * parts.areas.T
        mean = self.storm.mean_wind((parts.ends[..., 2].mean(axis=1) - ground) / 1000)
        self._axes = np.array([blowing(wind), np.cross(blowing(wind), DOWN), -DOWN])
        self._means, self._deviations = 1000 * np.outer(blowing(wind), mean.speed), 1000 * mean.speed * mean.intensity
        self._turbulence = None
        if self.storm.gusts and len(parts.owners):
            stations, self._station = np.unique(parts.stations.reshape(-1, 6), axis=0, return_inverse=True)
            ends = (stations.reshape(-1, 2, 3) - foot) @ self._axes.T / 1000
            self._turbulence = self.storm.turbulence(ends, height / 1000)

    def add_forces(self, time: float, factor: float, bodies: Bodies, on_bars: np.ndarray, on_nodes: np.ndarray) -> None:
        """A negative factor turns the wind round, and not its damping."""
        flow, count, chords = self._means.copy(), len(self._bars), self._chords
        if self._turbulence is not None:
            flow += (self._turbulence.at(time) @ self._axes).T.take(self._station, axis=1) * self._deviations
        flow *= np.sign(factor) * self.storm.strength(time)
        flow[:, :count] -= bodies.bar_velocities.take(self._bars, axis=0).T
        flow[:, count : count + self._moving] -= bodies.node_velocities[self._nodes[: self._moving]].T
        chords[:, :count] = bodies.chords.take(self._bars, axis=0).T
        across = flow - chords * (_dot(flow, chords) / np.maximum(_dot(chords, chords), 1e-12))
        forces = across * (self._areas[1] * np.sqrt(_dot(across, across)))
        forces[:2] += flow[:2] * (self._areas[0] * np.sqrt(_dot(flow[:2], flow[:2])))
        forces *= abs(factor)
        on_bars[self._bars] += forces[:, :count].T
        np.add.at(on_nodes, self._nodes, forces[:, count:].T)


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", first, second)


def _bars(mesh: Mesh, load_set: LoadSet, foot: np.ndarray, cell: float) -> _Parts:
    spans, cut = spans_of(mesh.structure), mesh.spans
    rows = (np.searchsorted(spans.member, cut.member) + cut.position)[cut.span]
    shares = np.diff(cut.stations) * (spans.length * spans.unstressed)[rows, None]
    areas = drag_widths(mesh.structure, load_set)[rows] * shares
    ends = spans.start[rows, None] + cut.stations[..., None] * (spans.end - spans.start)[rows, None]
    cells = foot + cell * np.round((ends.mean(axis=1, keepdims=True) - foot) / cell)
    stations = np.repeat(cells, 2, axis=1)
    is_long = np.bincount(spans.member, spans.length * spans.is_cable) > _STRETCHES * cell
    for member in np.flatnonzero(is_long):
        own = np.flatnonzero(mesh.bar_member == member)
        for stretch in np.array_split(own, min(len(own), _STRETCHES)):
            stations[stretch] = ends[stretch[0], 0], ends[stretch[-1], 1]
    loaded = np.flatnonzero(areas.any(axis=1))
    return _Parts(loaded, ends[loaded], areas[loaded], stations[loaded])


def _areas(mesh: Mesh, load_set: LoadSet) -> Iterator[_Parts]:
    assert load_set.wind is not None
    for node, area in load_set.wind.areas.items():
        yield _at_node(mesh, node, np.zeros((1, 2, 3)), np.array([[area * mesh.structure.units.length_in_mm**2, 0]]))


def _wires(mesh: Mesh, load_set: LoadSet) -> Iterator[_Parts]:
    """They and their insulators swing by themselves, so they do not damp the node. It takes a beam's reaction."""
    structure, edges = mesh.structure, np.linspace(0, 1, _STRETCHES + 1)
    stretches = np.column_stack([edges[:-1], edges[1:]])
    shares = (1 - stretches.mean(axis=1)) / _STRETCHES
    for name, wire in load_set.wires.items():
        for node in wire.nodes:
            hung = Hung(name, wire, load_set, structure.units, structure.points[node][2])
            yield _at_node(mesh, node, np.zeros((1, 2, 3)), np.array([[hung.insulator_drag_area, 0]]))
            for side, span in hung.spans.items():
                areas = np.outer(shares, (0, wire.bundle * hung.drag_width * span))
                yield _at_node(mesh, node, stretches[..., None] * span * hung.along(side), areas)


def _at_node(mesh: Mesh, node: str, offsets: np.ndarray, areas: np.ndarray) -> _Parts:
    ends = mesh.structure.points[node] + offsets
    return _Parts(np.full(len(ends), mesh.topology.node_index[node]), ends, areas, ends)
