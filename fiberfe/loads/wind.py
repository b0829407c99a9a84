"""Wind on the steel and on what it carries, in N and mm: member by member, or panel by panel as a code has it."""

from dataclasses import dataclass
from math import acos, sqrt
from typing import TYPE_CHECKING

import numpy as np

from fiberfe.loads.codes import Face, code_of
from fiberfe.loads.spans import Spans, spans_of
from fiberfe.loads.weather import blowing, coat_in_wind, cross_flow, pressure_at
from fiberfe.model.loading import LoadSet
from fiberfe.model.weather import Wind
from fiberfe.structure.resolved import CHORDS, Structure

if TYPE_CHECKING:
    from fiberfe.loads.panels import Panel, Panels

FLAT_DRAG, ROUND_DRAG = 2.0, 1.2
ALONG_ARM = 0.4
"""The force of a wind along a cross-arm, over that of one square to it."""
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True, eq=False)
class PanelWind:
    """Its force is pressure × structural factor × drag × incidence × solid area."""

    panel: "Panel"
    solid_area: float
    outline_area: float
    face: Face
    drag: float
    incidence: float
    pressure: float
    structural_factor: float
    drag_areas: np.ndarray
    """Each span's share of drag × incidence × solid area. Zero for those that the wind's `members` leave out."""

    @property
    def forces(self) -> np.ndarray:
        """Downwind, on each of the panel's spans."""
        return self.pressure * self.structural_factor * self.drag_areas


class Exposure:
    """The wind of one load set on a structure. A code sees built-up members whole."""

    def __init__(self, structure: Structure, load_set: LoadSet) -> None:
        assert load_set.wind is not None
        self.wind = wind = load_set.wind
        self.structure = structure.as_written if wind.code else structure
        self.spans = spans = spans_of(self.structure)
        ice, units = load_set.ice, structure.units
        iced = spans.selected(ice.members if ice else ())
        self._widths = spans.width + 2 * np.where(iced, coat_in_wind(wind, ice, units), coat_in_wind(wind, None, units))
        self._selected = spans.selected(wind.members)

    def on_panels(self) -> list[PanelWind]:
        if self.wind.code is None or not self._selected.any():
            return []
        panels = [panel for panel in self._panels.panels if self._selected[panel.rows].any()]
        z = np.array([panel.centre[2] for panel in panels])
        pressures, factors = pressure_at(self.wind, self.structure.units, z), self._structural_factor(z)
        return list(map(self._on_panel, panels, pressures.tolist(), factors.tolist()))

    def on_members_alone(self) -> np.ndarray:
        """(spans, 3) force per length on what no panel includes or shelters."""
        return self._across(self._widths_alone())

    def on_line_areas(self) -> np.ndarray:
        return self._across(self._line_areas())

    def drag_widths(self) -> np.ndarray:
        """(spans, 2) drag times width: in a panel, whose force is downwind; and in cross-flow."""
        in_panels = np.zeros_like(self.spans.length)
        for load in self.on_panels():
            in_panels[load.panel.rows] += load.drag_areas
        return np.column_stack([in_panels / self.spans.length, self._widths_alone() + self._line_areas()])

    def on_areas(self) -> dict[str, np.ndarray]:
        areas, unit = self.wind.areas, self.structure.units.length_in_mm
        pressures = self._pressure(np.array([self.structure.points[node][2] for node in areas]))
        return {node: q * areas[node] * unit**2 * blowing(self.wind) for node, q in zip(areas, pressures, strict=True)}

    @property
    def _panels(self) -> "Panels":
        from fiberfe.loads.panels import panels_of  # its geometry libraries would slow the start of every run

        return panels_of(self.structure)

    def _widths_alone(self) -> np.ndarray:
        wind = self.wind
        drag = wind.drag if wind.drag is not None else np.where(self.spans.is_round, ROUND_DRAG, FLAT_DRAG)
        share = self._panels.alone if wind.code and self._selected.any() else 1.0
        return self._selected * share * drag * self._widths

    def _line_areas(self) -> np.ndarray:
        areas = np.zeros(len(self.spans.member))
        for pattern, area in self.wind.line_areas.items():
            for member, share in self.spans.matching(pattern).items():
                areas[self.spans.rows(member)] += share * area * self.structure.units.length_in_mm
        return areas

    def _across(self, drag_widths: np.ndarray) -> np.ndarray:
        """From the mean pressure over each span."""
        spans = self.spans
        if not drag_widths.any():
            return np.zeros_like(spans.along)
        z = spans.start[:, 2:] + (spans.end - spans.start)[:, 2:] * (1 + _GAUSS_POINTS) / 2
        return (drag_widths * (self._pressure(z) @ _GAUSS_WEIGHTS / 2))[:, None] * cross_flow(self.wind, spans.along)

    def _pressure(self, z: np.ndarray) -> np.ndarray:
        return pressure_at(self.wind, self.structure.units, z) * self._structural_factor(z)

    def _structural_factor(self, z: np.ndarray) -> np.ndarray:
        wind = self.wind
        if wind.code is None or wind.gust_factor is not None or not self.spans.names:
            return np.full(z.shape, wind.gust_factor or 1.0)
        heights = (z - wind.ground * self.structure.units.length_in_mm) / 1000
        breadth = self._breadth() / 1000 if wind.frequency else 0.0
        return np.ones(z.shape) * code_of(wind).structural_factor(heights, height_of(self.structure, wind), breadth)

    def _breadth(self) -> float:
        """The mean width of the faces; nothing where there is no panel, which gives the largest response."""
        shafts = [panel for panel in self._panels.panels if not panel.is_arm]
        return sum(panel.outlines.mean() for panel in shafts) / (sum(p.top - p.bottom for p in shafts) or 1.0)

    def _on_panel(self, panel: "Panel", pressure: float, factor: float) -> PanelWind:
        """Unlike faces count by the square of the cosine of the wind's angle to them."""
        code, downwind, widths = code_of(self.wind), blowing(self.wind), self._widths[panel.rows]
        facing = -panel.normals @ downwind
        weights = np.full(2, 0.5) if panel.is_arm else facing**2 / (facing @ facing)
        areas = weights @ panel.seen * widths
        solid, outline = float(areas.sum()), float(weights @ (panel.outlines + panel.edges @ widths / 2))
        round_share = float(areas @ self.spans.is_round[panel.rows]) / (solid or 1.0)
        square = min(float(facing.max()), 1.0)
        face = Face(3 if len(facing) == 3 else 4, min(solid / outline, 1.0), round_share, acos(square))
        incidence = square + ALONG_ARM * sqrt(1 - square**2) if panel.is_arm else code.incidence(face)
        drag = code.drag(face)
        # Spans share the force by the area that they show. One that points into the wind still shows a little.
        shown = widths * panel.lengths * np.sqrt(np.maximum(1 - (self.spans.along[panel.rows] @ downwind) ** 2, 1e-12))
        drag_areas = drag * incidence * solid * shown / shown.sum() * self._selected[panel.rows]
        return PanelWind(panel, solid, outline, face, drag, incidence, pressure, factor, drag_areas)


def height_of(structure: Structure, wind: Wind) -> float:
    """Of the top of its members above the ground, in m."""
    spans = spans_of(structure)
    top = np.maximum(spans.start, spans.end)[spans.selected(None), 2].max()
    return float(top - wind.ground * structure.units.length_in_mm) / 1000


def wind_on_nodes(structure: Structure, load_set: LoadSet) -> dict[str, np.ndarray]:
    return Exposure(structure, load_set).on_areas() if load_set.wind and load_set.wind.areas else {}


def wind_on_spans(structure: Structure, load_set: LoadSet) -> np.ndarray:
    """(spans, 3) force per length."""
    spans = spans_of(structure)
    if load_set.wind is None:
        return np.zeros_like(spans.along)
    exposure = Exposure(structure, load_set)
    downwind = np.zeros_like(exposure.spans.length)
    for load in exposure.on_panels():
        downwind[load.panel.rows] += load.forces
    line = exposure.on_members_alone() + exposure.on_line_areas()
    line += (downwind / exposure.spans.length)[:, None] * blowing(load_set.wind)
    return _on_chords(exposure.spans, spans, line)


def drag_widths(structure: Structure, load_set: LoadSet) -> np.ndarray:
    """Those of `Exposure`, with built-up members as their chords."""
    exposure = Exposure(structure, load_set)
    return _on_chords(exposure.spans, spans_of(structure), exposure.drag_widths())


def _on_chords(written: Spans, expanded: Spans, line: np.ndarray) -> np.ndarray:
    """Each chord takes half of the load on the span of its built-up member that it lies beside."""
    if written is expanded:
        return line
    loads = np.zeros((len(expanded.length), line.shape[1]))
    for member, name in enumerate(written.names):
        rows = written.rows(member)
        if name in expanded.index:
            loads[expanded.rows(expanded.index[name])] = line[rows]
            continue
        for chord in CHORDS:
            own = expanded.rows(expanded.index[name + chord])
            middle = (expanded.start[own] + expanded.end[own])[:, None] / 2
            reach = sum(np.linalg.norm(middle - ends[rows], axis=2) for ends in (written.start, written.end))
            loads[own] = line[rows][(reach - written.length[rows]).argmin(axis=1)] / 2
    return loads
