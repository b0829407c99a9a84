"""A bolted joint as the constants of its element. x points out of the member, and z from the plate to the leg."""

from dataclasses import dataclass
from functools import lru_cache
from math import inf
from statistics import harmonic_mean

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


@dataclass(frozen=True)
class JointParts:
    """`springs` are the connector's own linear ones, beside the joint; they are infinite where it is rigid."""

    record: np.ndarray
    springs: tuple[float, ...]
    depth: float = 0.0
    """Of the plate's mid-plane below the member's attach point."""


@lru_cache(maxsize=4096)
def joint_parts(bolts: Bolting, steel: Steel, is_truss: bool, at_end: bool, crossing: float) -> JointParts:
    """`crossing` is the squared sine of the angle between the member and the heel of a flange that it is bolted to."""
    record = np.zeros((), JOINT)
    _fill_bolts(record, bolts, steel)
    if is_truss or bolts.leg == "both":
        return JointParts(record, (0, inf, inf, inf, inf, inf))
    record["across"] = 1
    lap, is_lapped = _lap(bolts, steel), bolts.gauge is not None and bolts.shear_planes == 1
    if bolts.prying_stiffness is not None or not (is_lapped or (at_end and bolts.has_plate_size)):
        prying = inf if bolts.prying_stiffness is None else bolts.prying_stiffness
        return JointParts(record, (0, 0, inf, inf, prying, 0))
    if not at_end or bolts.is_concentric:
        flexibility = lap.leg_flexibility + lap.plate_flexibility(bolts.plate_width)
        return JointParts(record, (0, 0, inf, lap.twisting_stiffness, 1 / flexibility, 0))
    is_flange = bolts.plate == "member"
    strip = lap.flange(bolts.plate_gap, crossing) if is_flange else lap.gusset(bolts.plate_width, bolts.plate_gap)
    _fill_plate(record, lap.plate, strip, bolts.shear_planes)
    if not is_lapped:
        record["leg"] = (
            0.0,
            _STIFF_LEG * record["tip"]["stiffness"] * bolts.plate_thickness**2,
            1.0,
            _ELASTIC_LIMIT,
            0.0,
        )
        _fill_bowing(record)
        return JointParts(record, (0, 0, 0, inf, 0, 0))
    depth = max(bolts.height + bolts.plate_thickness / 2, 0.0)
    _fill_leg(record, lap, strip, is_flange, depth - bolts.height)
    _fill_bowing(record)
    return JointParts(record, (0, 0, 0, lap.twisting_stiffness, 0, 0), depth)


def _fill_bolts(record: np.ndarray, bolts: Bolting, steel: Steel) -> None:
    """More bolts than stations are shared among them, and keep their second moment."""
    stations = min(bolts.bolts, BOLT_STATIONS)
    spacing = bolts.pitch * np.sqrt((bolts.bolts**2 - 1) / (stations**2 - 1)) if stations > 1 else 0.0
    record["stations"], record["share"] = stations, bolts.bolts / stations
    record["places"][:stations] = spacing * (np.arange(stations) - (stations - 1) / 2)
    pulled, pushed = (_bearing(bolts, steel, end) for end in (bolts.end_distance, inf))
    laws = ((law.stiffness, law.strength) for law in (pulled, pushed))
    plies = steel.G * bolts.thickness, (bolts.plate_steel or steel).G * bolts.plate_thickness * bolts.shear_planes
    sticking = bolts.bearing_stiffness or 1 / sum(1 / ply for ply in plies)
    record["bolt"] = sticking, bolts.slip_load / bolts.bolts, bolts.clearance, *laws, bolts.seat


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


def _fill_plate(record: np.ndarray, plate: Ply, strip: Strip, plates: int) -> None:
    """A hinge's layers lie so as to give the plate's rigidity and plastic moment.

    While elastic it stands for its share of the strip in Simpson's rule. Its yield spreads over half of the strip."""
    spacing, length = _PLANE_STRAIN * plate.thickness / LAYERS, _END_SHARE * strip.length
    lever2 = spacing**2 * LAYERS * (LAYERS**2 - 1) / 12
    stiffness = plate.rigidity / length / lever2
    limit = min((plate.steel.fy or inf) * plate.thickness / LAYERS / stiffness, _ELASTIC_LIMIT)
    spread = length / max(strip.length / 2, _HINGE_THICKNESSES * plate.thickness)
    record["has_plate"] = True
    for name, place, width in zip(("held", "tip"), strip.places, strip.widths, strict=True):
        record[name] = place, stiffness * plates * width, limit, spacing, 2 * _END_SHARE * _hardening(plate), spread
    middle = stiffness * plates * harmonic_mean(strip.widths) * _END_SHARE / (1 - 2 * _END_SHARE)
    record["middle"] = LAYERS * middle, lever2 * middle


def _fill_bowing(record: np.ndarray) -> None:
    """The plate bends as a cubic, by the part of Φ that the leg's hinge leaves to it."""
    plate = record["middle"][1] * (1 - 2 * _END_SHARE)
    leg = record["leg"]["stiffness"] * (1 + record["leg"]["lifted"]) / 2
    turns = np.array([[1, 0], np.array([2 * plate, leg]) / (4 * plate + leg)])
    record["bowing"] = (record["held"]["place"] - record["tip"]["place"]) / 30 * turns.T @ [[4, 1], [1, 4]] @ turns


def _fill_leg(record: np.ndarray, lap: Lap, strip: Strip, is_flange: bool, back: float) -> None:
    """The hinge also holds the plate under the leg, which turns about its own mid-plane, `back` below the leg's back.

    On a long gusset the lap turns the other way and hangs on its bolts, which bear in the leg's mid-plane."""
    own = lap.leg_flexibility
    pressed, lifted = (own + lap.plate_flexibility(strip.widths[1], lifts) for lifts in (False, not is_flange))
    hanging = 0.0 if is_flange else lap.hanging(strip)
    record["leg"] = (
        (1 - hanging) * (back + lap.pivot) * own / pressed + hanging * (back + lap.leg.thickness / 2),
        1 / pressed,
        pressed / lifted,
        min(lap.strength * pressed, _ELASTIC_LIMIT),
        _hardening(lap.leg),
    )


def _hardening(ply: Ply) -> float:
    return max(ply.steel.Et / ply.steel.E, _LEAST_HARDENING)
