"""A bolted joint as the constants of its element. x points out of the member, and z from the plate to the leg.

A bolt sticks with the shear stiffness G t of its plies in series. That is an estimate, which was preferred to the
bearing stiffness on the solid panel. Each bolt has its own friction, so a group that slides along the member loses
its hold against turning, and regains it when the bolts bear.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from fiberfe.elements.layout import BOLT_STATIONS, JOINT
from fiberfe.materials.bolts import Bearing, in_series, plate_bearing
from fiberfe.materials.laps import Lap, Ply, Strip
from fiberfe.materials.plate_law import LAYERS
from fiberfe.materials.steel import Steel
from fiberfe.structure.bolting import Bolting

_ELASTIC_BEARING = 1e15
_ELASTIC_LIMIT = 1e15
_HINGE_THICKNESSES = 3.0
"""Plastic strain is judged over at least this length, so that a short hinge is not overrated."""
_END_SHARE = 1 / 6
_LEAST_HARDENING = 0.002
_PLANE_STRAIN = 2 / 3**0.5
"""A yield line cannot contract along itself, which raises its moment by this."""
_STIFF_LEG = 100
"""Where the member is not lapped on one side of its plate, it is this much stiffer than a layer of the plate."""


class _Hinge(NamedTuple):
    """A PLATE_HINGE."""

    place: float = 0.0
    stiffness: float = 0.0
    limit: float = 0.0
    spacing: float = 0.0
    hardening: float = 0.0
    spread: float = 0.0


class _Leg(NamedTuple):
    """A LEG_HINGE."""

    height: float = 0.0
    stiffness: float = 0.0
    lifted: float = 0.0
    limit: float = 0.0
    hardening: float = 0.0


class _Constants(NamedTuple):
    """A JOINT. Filling a record field by field takes longer than finding them."""

    stations: int
    share: float
    places: list[float]
    across: float
    bolt: tuple
    has_plate: bool = False
    held: _Hinge = _Hinge()
    tip: _Hinge = _Hinge()
    middle: tuple[float, float] = (0.0, 0.0)
    bowing: tuple[tuple[float, float], ...] = ((0.0, 0.0), (0.0, 0.0))
    leg: _Leg = _Leg()


class JointParts(NamedTuple):
    """`springs` are the connector's own linear ones, beside the joint; they are infinite where it is rigid."""

    constants: _Constants
    springs: tuple[float, ...]
    depth: float = 0.0
    """Of the plate's mid-plane below the member's attach point."""

    @property
    def record(self) -> np.ndarray:
        return np.array(self.constants, JOINT)


def joint_parts(bolts: Bolting, steel: Steel, is_truss: bool, at_end: bool, crossing: float) -> JointParts:
    """`crossing` is the squared sine of the angle between the member and the heel of a flange that it is bolted to."""
    slides_along = is_truss or bolts.leg == "both"
    line = (*_stations(bolts), 0.0 if slides_along else 1.0, _bolt(bolts, steel))
    if slides_along:
        return JointParts(_Constants(*line), (0, inf, inf, inf, inf, inf))
    lap, is_lapped = _lap(bolts, steel), bolts.gauge is not None and bolts.shear_planes == 1
    if bolts.prying_stiffness is not None or not (is_lapped or (at_end and bolts.has_plate_size)):
        prying = inf if bolts.prying_stiffness is None else bolts.prying_stiffness
        return JointParts(_Constants(*line), (0, 0, inf, inf, prying, 0))
    if not at_end or bolts.is_concentric:
        flexibility = lap.leg_flexibility + lap.plate_flexibility(bolts.plate_width)
        return JointParts(_Constants(*line), (0, 0, inf, lap.twisting_stiffness, 1 / flexibility, 0))
    is_flange = bolts.plate == "member"
    strip = lap.flange(bolts.plate_gap, crossing) if is_flange else lap.gusset(bolts.plate_width, bolts.plate_gap)
    held, tip, middle = _plate(lap.plate, strip, bolts.shear_planes)
    if is_lapped:
        depth, twisting = max(bolts.height + bolts.plate_thickness / 2, 0.0), lap.twisting_stiffness
        leg = _leg(lap, strip, is_flange, depth - bolts.height)
    else:
        depth, twisting = 0.0, inf
        leg = _Leg(0.0, _STIFF_LEG * tip.stiffness * bolts.plate_thickness**2, 1.0, _ELASTIC_LIMIT, 0.0)
    constants = _Constants(*line, True, held, tip, middle, _bowing(held.place - tip.place, middle[1], leg), leg)
    return JointParts(constants, (0, 0, 0, twisting, 0, 0), depth)


def _stations(bolts: Bolting) -> tuple[int, float, list[float]]:
    """Their number, bolts and places. More bolts than stations are shared among them, and keep their second moment."""
    count = min(bolts.bolts, BOLT_STATIONS)
    spacing = bolts.pitch * sqrt((bolts.bolts**2 - 1) / (count**2 - 1)) if count > 1 else 0.0
    places = [spacing * (station - (count - 1) / 2) for station in range(count)]
    return count, bolts.bolts / count, places + [0.0] * (BOLT_STATIONS - count)


def _bolt(bolts: Bolting, steel: Steel) -> tuple:
    """A BOLT_LAW."""
    laws = _bearing(bolts, steel, bolts.end_distance), _bearing(bolts, steel, inf)
    own, plate = steel.G * bolts.thickness, (bolts.plate_steel or steel).G * bolts.plate_thickness * bolts.shear_planes
    sticking = bolts.bearing_stiffness or 1 / (1 / own + 1 / plate)
    return sticking, bolts.slip_load / bolts.bolts, bolts.clearance, *laws, bolts.seat


def _bearing(bolts: Bolting, steel: Steel, end_distance: float) -> Bearing:
    own = plate_bearing(steel, bolts.diameter, bolts.thickness, end_distance)
    plate = bolts.plate_thickness * bolts.shear_planes
    both = in_series(own, plate_bearing(bolts.plate_steel or steel, bolts.diameter, plate, end_distance))
    return Bearing(
        bolts.bearing_stiffness or both.stiffness, bolts.bearing_strength or min(both.strength, _ELASTIC_BEARING)
    )


def _lap(bolts: Bolting, steel: Steel) -> Lap:
    leg, plate = Ply(steel, bolts.thickness), Ply(bolts.plate_steel or steel, bolts.plate_thickness)
    sizes = *bolts.legs, bolts.gauge or bolts.legs[0] / 2
    return Lap(leg, plate, *sizes, bolts.bolts, bolts.diameter, bolts.pitch, bolts.end_distance)


def _plate(plate: Ply, strip: Strip, plates: int) -> tuple[_Hinge, _Hinge, tuple[float, float]]:
    """A hinge's layers lie so as to give the plate's rigidity and plastic moment.

    While elastic it stands for its share of the strip in Simpson's rule. Its yield spreads over half of the strip."""
    spacing, length = _PLANE_STRAIN * plate.thickness / LAYERS, _END_SHARE * strip.length
    lever2 = spacing**2 * LAYERS * (LAYERS**2 - 1) / 12
    stiffness = plate.rigidity / length / lever2
    limit = min((plate.steel.fy or inf) * plate.thickness / LAYERS / stiffness, _ELASTIC_LIMIT)
    spread = length / max(strip.length / 2, _HINGE_THICKNESSES * plate.thickness)
    shared = limit, spacing, 2 * _END_SHARE * _hardening(plate), spread
    held = _Hinge(strip.places[0], stiffness * plates * strip.widths[0], *shared)
    tip = _Hinge(strip.places[1], stiffness * plates * strip.widths[1], *shared)
    middle = 2 / (1 / held.stiffness + 1 / tip.stiffness) * _END_SHARE / (1 - 2 * _END_SHARE)
    return held, tip, (LAYERS * middle, lever2 * middle)


def _bowing(length: float, bending: float, hinge: _Leg) -> tuple[tuple[float, float], ...]:
    """The plate bends as a cubic, by the part of Φ that the leg's hinge leaves to it."""
    plate, leg = bending * (1 - 2 * _END_SHARE), hinge.stiffness * (1 + hinge.lifted) / 2
    a, b, scale = 2 * plate / (4 * plate + leg), leg / (4 * plate + leg), length / 30
    # Tᵀ [[4, 1], [1, 4]] T, where T = [[1, 0], [a, b]] gives the turns of its ends.
    mixed = scale * b * (1 + 4 * a)
    return (scale * (4 + 2 * a + 4 * a * a), mixed), (mixed, scale * 4 * b * b)


def _leg(lap: Lap, strip: Strip, is_flange: bool, back: float) -> _Leg:
    """The hinge also holds the plate under the leg, which turns about its own mid-plane, `back` below the leg's back.

    On a long gusset the lap turns the other way and hangs on its bolts, which bear in the leg's mid-plane."""
    own = lap.leg_flexibility
    pressed, lifted = (own + lap.plate_flexibility(strip.widths[1], lifts) for lifts in (False, not is_flange))
    hanging = 0.0 if is_flange else lap.hanging(strip)
    return _Leg(
        (1 - hanging) * (back + lap.pivot) * own / pressed + hanging * (back + lap.leg.thickness / 2),
        1 / pressed,
        pressed / lifted,
        min(lap.strength * pressed, _ELASTIC_LIMIT),
        _hardening(lap.leg),
    )


def _hardening(ply: Ply) -> float:
    return max(ply.steel.Et / ply.steel.E, _LEAST_HARDENING)
