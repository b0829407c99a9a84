"""The forces of wires on their nodes, in N and mm, with their tension in the weather of their load set."""

from dataclasses import dataclass
from math import cos, hypot, pi, radians, sin

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.loads.catenary import Catenary, ruling_span
from fiberfe.loads.codes import code_of
from fiberfe.loads.weather import DOWN, blowing, coat_in_wind, cross_flow, ice_weight, pressure_at
from fiberfe.model.cases import Case
from fiberfe.model.loading import LoadSet
from fiberfe.model.units import Units
from fiberfe.model.weather import MOST_SPANS, SIDES, Side, Wire, on_side
from fiberfe.structure.resolved import Structure

INSULATOR_DRAG = 1.2
_STRAINS = (1e-5, 0.02)
"""The strains at stringing that are believed. A slip in the units falls outside them."""


@dataclass(frozen=True, eq=False)
class WireLoad:
    """A wire or bundle at one node. A broken span has no entry."""

    wire: str
    node: str
    pressure: float
    """With a code's span factor."""
    tensions: dict[Side, float]
    """Of one wire."""
    sags: dict[Side, float]
    """Where the tension comes from stringing, and no span is broken."""
    force: np.ndarray


def wire_loads(structure: Structure, load_set: LoadSet) -> list[WireLoad]:
    return [
        Hung(name, wire, load_set, structure.units, structure.points[node][2]).load_on(node)
        for name, wire in load_set.wires.items()
        for node in wire.nodes
    ]


def broken_spans(case: Case, wire: Wire) -> dict[str, Side]:
    """By node, the span that breaks at the start of a transient case."""
    return wire.broken | {node: side for node, side in case.broken.items() if node in wire.nodes}


class Hung:
    """A wire at one height, in one weather."""

    def __init__(self, name: str, wire: Wire, load_set: LoadSet, units: Units, z: float) -> None:
        self.name, self.wire, self.load_set, self.units, self.z = name, wire, load_set, units, z
        self.spans = {side: on_side(wire.span, side) * units.length_in_mm for side in SIDES}
        self.diameter = (wire.diameter or 0.0) * units.section_in_mm
        self.bare_weight = wire.weight * units.force_in_n / units.length_in_mm
        ice = load_set.ice
        self.weight = self.bare_weight + (float(ice_weight(ice, units, pi * self.diameter)) if ice else 0.0)
        self.wind_span = sum(self.spans.values()) / 2
        coat = coat_in_wind(load_set.wind, ice, units) if load_set.wind else 0.0
        self.drag_width = wire.drag * (self.diameter + 2 * coat)
        self.area = wire.stringing.area * units.section_in_mm**2 if wire.stringing else 0.0
        self.stiffness = self.area * wire.stringing.E * units.stress_in_mpa if wire.stringing else 0.0
        self.string = wire.insulator_length * units.length_in_mm
        self.insulator_weight = wire.insulator_weight * units.force_in_n
        self.insulator_drag_area = INSULATOR_DRAG * wire.insulator_area * units.length_in_mm**2

    def load_on(self, node: str) -> WireLoad:
        wire, tensions, sags, force = self.wire, {}, {}, np.zeros(3)
        for side, span in self.spans.items():
            if wire.broken.get(node) == side:
                continue
            tensions[side] = self.tension(side)
            if node in wire.broken:
                tensions[side] = wire.residual_tension * self.tension_left(side, wire.spans_to_dead_end or MOST_SPANS)
            elif wire.stringing:
                sags[side] = self._catenary(side).sag(span, tensions[side])
            force += self.pull(side, tensions[side])
        force = wire.bundle * force + self.insulator_weight * DOWN + self.insulator_wind()
        return WireLoad(self.name, node, self._pressure(self.wind_span), tensions, sags, force)

    def pull(self, side: Side, tension: float) -> np.ndarray:
        """Of one wire. A span gives its tension, and the weight and wind of its nearer half."""
        given = self.wire.weight_span
        weighed = 1.0 if given is None else given * self.units.length_in_mm / self.wind_span
        return tension * self.along(side) + (self.weight * weighed * DOWN + self.wind(side)) * self.spans[side] / 2

    def insulator_wind(self) -> np.ndarray:
        if (wind := self.load_set.wind) is None:
            return np.zeros(3)
        return self.insulator_drag_area * pressure_at(wind, self.units, np.array(self.z)) * blowing(wind)

    def along(self, side: Side) -> np.ndarray:
        half_angle = radians(self.wire.line_angle) / 2
        return np.array([sin(half_angle), cos(half_angle) if side == "ahead" else -cos(half_angle), 0.0])

    def _pressure(self, span: float) -> float:
        if (wind := self.load_set.wind) is None:
            return 0.0
        height = self.z - wind.ground * self.units.length_in_mm
        factor = code_of(wind).span_factor(height / 1000, span / 1000) if wind.code else 1.0
        return factor * float(pressure_at(wind, self.units, np.array(self.z)))

    def wind(self, side: Side, span: float | None = None) -> np.ndarray:
        """Force per length, with a code's factor for the wind span unless another is given."""
        if (wind := self.load_set.wind) is None:
            return np.zeros(3)
        return self.drag_width * self._pressure(span or self.wind_span) * cross_flow(wind, self.along(side))

    def ruling_span(self, side: Side) -> float:
        given = self.wire.stringing and self.wire.stringing.ruling_span
        return on_side(given, side) * self.units.length_in_mm if given else ruling_span([*self.spans.values()])

    def tension(self, side: Side) -> float:
        """Of one wire, while both spans are there."""
        if (stringing := self.wire.stringing) is None:
            return on_side(self.wire.tension, side) * self.units.force_in_n
        strung, ruling = stringing.tension * self.units.force_in_n, self.ruling_span(side)
        self._check_stringing(strung, self.stiffness, ruling)
        length = Catenary(self.stiffness, self.bare_weight).length(ruling, strung)
        return self._catenary(side).tension(ruling, length * (1 + stringing.expansion * self._temperature_change()))

    def tension_left(self, side: Side, count: int) -> float:
        """Once the other span is gone, with so many up to a dead end on this side."""
        if not self.string:
            return self.tension(side)
        spans, weight = (self.spans[side], self.ruling_span(side)), self.insulator_weight / self.wire.bundle
        return self._catenary(side).after_break(self.tension(side), spans, self.string, weight, count)

    def _catenary(self, side: Side) -> Catenary:
        """One section through the tower has one tension, from the side with more wind."""
        sides = [side] if self.wire.stringing and isinstance(self.wire.stringing.ruling_span, dict) else SIDES
        wind = max(float(np.linalg.norm(self.wind(each, self.ruling_span(side)))) for each in sides)
        return Catenary(self.stiffness, hypot(self.weight, wind))

    def _temperature_change(self) -> float:
        own, shared = self.wire.temperature_change, self.load_set.temperature_change
        return own if own is not None else 0.0 if isinstance(shared, dict) else shared

    def _check_stringing(self, tension: float, stiffness: float, span: float) -> None:
        units = self.units
        if not _STRAINS[0] <= tension / stiffness <= _STRAINS[1]:
            raise ModelError(
                f"wire '{self.name}': stringing stretches it by {100 * tension / stiffness:.2g} %; "
                f"are its tension in {units.force}, its area in {units.section}² and its E in {units.stress}?"
            )
        if self.bare_weight * span > 4 * tension:
            raise ModelError(
                f"wire '{self.name}': as strung it sags by more than half its span; "
                f"is its weight in {units.force}/{units.length}?"
            )
