"""Force from slide for one bolt in the plane of its joint: friction beside bearing in a round hole.

x is along the member, positive when the joint is pulled. Each law has an energy, so its tangent is symmetric.
"""

from math import sqrt

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe.materials.plate_law import rounded

SLIDING_STIFFNESS = 1e-3
"""As a fraction of the bearing stiffness. Without it a node that is held by sliding bolts alone has no position."""
CONTACT_ROUNDING = 0.1
"""Bearing takes up over this fraction of the clearance on each side of it, as bolts never touch all at once."""
_SLIP_ROUNDING = 0.5
_INITIAL_SLOPE = 1.74
_FAR_SIDE = -0.5
"""A cosine. A bolt that bears further than this from where it last did meets the other side of its hole."""
_NO_DISTANCE = 1e-9

BEARING = np.dtype([("stiffness", "f8"), ("strength", "f8")], align=True)
BOLT_LAW = np.dtype(
    [
        ("sticking", "f8"),
        ("slip_load", "f8"),
        ("clearance", "f8"),
        ("pulled", BEARING),
        ("pushed", BEARING),
        ("seat", "f8"),  # the slide at which the bolt is in the middle of its hole
    ],
    align=True,
)

# A bolt's state. Its hole is a slot between two centres, and has been indented for good on two sides.
_SLIP, _FIRST_CENTRE, _SECOND_CENTRE, _LAST_DIRECTION, _NEAR_DEPTH, _FAR_DEPTH = 0, 2, 4, 6, 8, 9
BOLT_STATE = 10

Plane = tuple[float, float, float, float, float]
"""The forces x and y, and the tangent's xx, xy and yy."""


@inlined
def _radial(force: float, slope: float, turning: float, nx: float, ny: float) -> Plane:
    """A force along n, with one stiffness along n and another across it."""
    extra = slope - turning
    return force * nx, force * ny, turning + extra * nx * nx, extra * nx * ny, turning + extra * ny * ny


@inlined
def friction(law: Record, x: float, y: float, old: np.ndarray, new: np.ndarray) -> tuple[Plane, float]:
    """Coulomb friction, and how near it is to sliding: one where it starts to."""
    stiffness = law.sticking
    x, y = x - old[_SLIP], y - old[_SLIP + 1]
    distance, limit = sqrt(x * x + y * y), law.slip_load / stiffness
    held, slope, slid = rounded(distance, limit, _SLIP_ROUNDING)
    nx, ny, secant = (x / distance, y / distance, held / distance) if distance > 0 else (0.0, 0.0, slope)
    new[_SLIP], new[_SLIP + 1] = old[_SLIP] + slid * nx, old[_SLIP + 1] + slid * ny
    usage = (held + slid) / limit if limit > 0 else 0.0
    return _radial(stiffness * held, stiffness * slope, stiffness * secant, nx, ny), usage


@inlined
def _indented(bearing: Record, clearance: float, slide: float, depth: float) -> tuple[float, float, float]:
    """Force, tangent and lasting depth at one side of a hole. The slide is from the hole's first centre.

    R / Rn = 1.74 D / (1 + √D)² - 0.009 D, with D = δ Ki / Rn (Rex and Easterling); it unloads at its first slope.
    """
    rounding, past = CONTACT_ROUNDING * clearance, slide - clearance
    indentation, rate = past, 1.0
    if -rounding < past < rounding:
        indentation, rate = (past + rounding) ** 2 / (4 * rounding), (past + rounding) / (2 * rounding)
    if indentation <= depth:
        return 0.0, 0.0, depth
    unloading, D = _INITIAL_SLOPE * bearing.stiffness, indentation * bearing.stiffness / bearing.strength
    root = 1 / (1 + sqrt(D))
    force = bearing.stiffness * indentation * (_INITIAL_SLOPE * root * root - 0.009)
    if force <= 0:
        return 0.0, 0.0, indentation
    if unloading * (indentation - depth) < force:
        return unloading * (indentation - depth), unloading * rate, depth
    return force, bearing.stiffness * (_INITIAL_SLOPE * root**3 - 0.009) * rate, indentation - force / unloading


@inlined
def bearing(law: Record, x: float, y: float, old: np.ndarray, new: np.ndarray) -> Plane:
    """Normal to the edge of the hole, as strong in every direction as toward the member's end."""
    for k in range(_FIRST_CENTRE, BOLT_STATE):
        new[k] = old[k]
    x, y = x - old[_FIRST_CENTRE], y - old[_FIRST_CENTRE + 1]
    slot_x, slot_y = old[_SECOND_CENTRE] - old[_FIRST_CENTRE], old[_SECOND_CENTRE + 1] - old[_FIRST_CENTRE + 1]
    slot2, along = slot_x * slot_x + slot_y * slot_y, x * slot_x + y * slot_y
    at_first = along <= 0
    at_second = not at_first and along >= slot2
    if not at_first:
        share = 1.0 if at_second else along / slot2
        x, y = x - share * slot_x, y - share * slot_y
    distance = sqrt(x * x + y * y)
    if distance < _NO_DISTANCE:
        fitted = _INITIAL_SLOPE * law.pulled.stiffness if law.clearance == 0 and slot2 == 0 else 0.0
        return fitted * x, fitted * y, fitted, 0.0, fitted
    nx, ny = x / distance, y / distance
    has_crossed = nx * old[_LAST_DIRECTION] + ny * old[_LAST_DIRECTION + 1] < _FAR_SIDE
    depth, other = (old[_FAR_DEPTH], old[_NEAR_DEPTH]) if has_crossed else (old[_NEAR_DEPTH], old[_FAR_DEPTH])
    force, slope, deeper = _indented(law.pulled, law.clearance, distance + depth, depth)
    if force > 0 or deeper > depth:
        new[_LAST_DIRECTION], new[_LAST_DIRECTION + 1], new[_NEAR_DEPTH], new[_FAR_DEPTH] = nx, ny, deeper, other
        for centre, stays in ((_FIRST_CENTRE, at_second), (_SECOND_CENTRE, at_first)):
            if not stays:
                new[centre] += (deeper - depth) * nx
                new[centre + 1] += (deeper - depth) * ny
    return _radial(force, slope, force / distance if at_first or at_second else 0.0, nx, ny)


@inlined
def pushed_bearing(law: Record, x: float, old: np.ndarray, new: np.ndarray) -> tuple[float, float]:
    """What a bolt that bears away from the member's end carries beyond `bearing`, and its tangent."""
    strong, strong_slope, new[0] = _indented(law.pushed, law.clearance, -x, old[0])
    weak, weak_slope, new[1] = _indented(law.pulled, law.clearance, -x, old[1])
    return weak - strong, strong_slope - weak_slope
