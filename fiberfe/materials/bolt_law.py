"""Force from slide for one bolt in the plane of its joint: friction beside bearing in a round hole.

x is along the member, positive when the joint is pulled. Each law has an energy, so its tangent is symmetric.
"""

import numpy as np

from fiberfe._jit import Record
from fiberfe._lanes.control import maximum, only_if, where
from fiberfe._lanes.values import Number, array, sqrt
from fiberfe.materials.plate_law import rounded

SLIDING_STIFFNESS = 1e-3
"""As a fraction of the bearing stiffness. Without it a node that is held by sliding bolts alone has no position."""
CONTACT_ROUNDING = 0.1
"""Bearing takes up over this fraction of the clearance on each side of it, as bolts never touch all at once."""
_SLIP_ROUNDING = 0.5
_INITIAL_SLOPE = 1.74
_FAR_SIDE = -0.5
"""A cosine. A bolt that bears further than this from where it last did meets the other side of its hole."""
_NO_DISTANCE, _TINY = 1e-9, 1e-300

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
_SLIP, _FIRST_CENTRE, _SECOND_CENTRE, _LAST_DIRECTION, _DEPTHS = (slice(k, k + 2) for k in range(0, 10, 2))
BOLT_STATE = 10

Array = np.ndarray


def bolt(law: Record, x: Number, y: Number, old: Array) -> tuple[Array, Number, Number, Array]:
    """The forces x and y with the tangent's xx, xy and yy; how near it is to sliding; how it bears; and its state."""
    rubbing, usage, slip = _friction(law, array([x, y]) - old[_SLIP])
    pressing, new = _bearing(law, array([x - law.seat, y]), old)
    new[_SLIP] += slip
    return rubbing + pressing, usage, abs(pressing[0]) + abs(pressing[1]), new


def _radial(force: Number, slope: Number, turning: Number, n: Array) -> Array:
    """A force along n, with one stiffness along n and another across it."""
    extra = (slope - turning) * n
    return array([*(force * n), turning + extra[0] * n[0], extra[0] * n[1], turning + extra[1] * n[1]])


def _friction(law: Record, stretch: Array) -> tuple[Array, Number, Array]:
    """Coulomb friction; how near it is to sliding, which is one where it starts to; and the slip."""
    distance, limit = sqrt(stretch @ stretch), law.slip_load / law.sticking
    held, slope, slid = rounded(distance, limit, _SLIP_ROUNDING)
    reciprocal = 1 / maximum(distance, _TINY)
    n, secant = stretch * reciprocal, where(distance > 0, held * reciprocal, slope)
    usage = (held + slid) * where(limit > 0, 1 / maximum(limit, _TINY), 0.0)
    return _radial(law.sticking * held, law.sticking * slope, law.sticking * secant, n), usage, slid * n


def _indented(bearing: Record, clearance: Number, slide: Number, depth: Number) -> tuple[Number, Number, Number]:
    """Force, tangent and lasting depth at one side of a hole. The slide is from the hole's first centre.

    R / Rn = 1.74 D / (1 + √D)² - 0.009 D, with D = δ Ki / Rn (Rex and Easterling); it unloads at its first slope.
    """
    rounding, past = CONTACT_ROUNDING * clearance, slide - clearance
    share = (past + rounding) / maximum(2 * rounding, _NO_DISTANCE)
    indentation, rate = where(abs(past) < rounding, ((past + rounding) * share / 2, share), (past, 1.0))

    def bearing_on_it() -> tuple[Number, Number, Number]:
        unloading, D = _INITIAL_SLOPE * bearing.stiffness, indentation * (bearing.stiffness / bearing.strength)
        root = 1 / (1 + sqrt(D))
        force = bearing.stiffness * indentation * (_INITIAL_SLOPE * root * root - 0.009)
        slope = bearing.stiffness * (_INITIAL_SLOPE * root * root * root - 0.009)
        reloaded, deepened = unloading * (indentation - depth), (force, slope * rate, indentation - force / unloading)
        found = where(reloaded < force, (reloaded, unloading * rate, depth), deepened)
        return where(force <= 0, (0.0, 0.0, indentation), found)

    return only_if(indentation > depth, bearing_on_it, (0.0, 0.0, depth))


def _bearing(law: Record, slide: Array, old: Array) -> tuple[Array, Array]:
    """Normal to the edge of the hole, as strong in every direction as toward the member's end."""
    slide, slot = slide - old[_FIRST_CENTRE], old[_SECOND_CENTRE] - old[_FIRST_CENTRE]
    slot2, along = slot @ slot, slide @ slot
    at_first, at_second = along <= 0, (along > 0) & (along >= slot2)
    slide = slide - where(at_first, 0.0, where(at_second, 1.0, along / maximum(slot2, _TINY))) * slot
    distance = sqrt(slide @ slide)
    reciprocal = 1 / maximum(distance, _NO_DISTANCE)
    n = slide * reciprocal
    depth, other = where(n @ old[_LAST_DIRECTION] < _FAR_SIDE, old[_DEPTHS][::-1], old[_DEPTHS])
    force, slope, deeper = _indented(law.pulled, law.clearance, distance + depth, depth)
    new = array(old)
    new[_LAST_DIRECTION], new[_DEPTHS] = n, (deeper, other)
    for centre, stays in ((_FIRST_CENTRE, at_second), (_SECOND_CENTRE, at_first)):
        new[centre] += where(stays, 0.0, deeper - depth) * n
    new = where((distance >= _NO_DISTANCE) & ((force > 0) | (deeper > depth)), new, old)
    fitted = where((law.clearance <= 0) & (slot2 <= 0), _INITIAL_SLOPE * law.pulled.stiffness, 0.0)
    found = _radial(force, slope, where(at_first | at_second, force * reciprocal, 0.0), n)
    return where(distance < _NO_DISTANCE, fitted * array([*slide, 1.0, 0.0, 1.0]), found), new


def pushed_bearing(law: Record, x: Number, old: Array) -> tuple[Number, Number, Array]:
    """What a bolt that bears away from the member's end carries beyond the rest; its tangent; and its two depths."""
    strong, weak = _indented(law.pushed, law.clearance, -x, old[0]), _indented(law.pulled, law.clearance, -x, old[1])
    return weak[0] - strong[0], strong[1] - weak[1], array([strong[2], weak[2]])
