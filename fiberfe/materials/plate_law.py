"""Hinges out of a joint's plane: the plate under force and moment, and the bolted leg between bolts and contact."""

import numpy as np

from fiberfe._jit import Record
from fiberfe._lanes.control import maximum, where
from fiberfe._lanes.values import Condition, Number, array, sqrt

LAYERS = 6
_LAYER_ROUNDING = 0.25
_LEG_ROUNDING = 0.6
"""Yield lines around a bolt form one after another."""
_CONTACT_TURN = 0.001
"""The turn over which contact passes from one end of the lap to the other."""

PLATE_HINGE = np.dtype(
    [
        ("place", "f8"),  # out of the member, from the middle of the bolts
        ("stiffness", "f8"),  # of one layer
        ("limit", "f8"),  # a layer's stretch at yield
        ("spacing", "f8"),
        ("hardening", "f8"),  # the share of its stiffness that it keeps when it has yielded
        ("spread", "f8"),  # its length over that along which its plastic strain is judged
    ],
    align=True,
)
LEG_HINGE = np.dtype(
    [
        ("height", "f8"),  # of its axis over the plate's mid-plane
        ("stiffness", "f8"),  # while the member's tip presses on the plate
        ("lifted", "f8"),  # the share of that while the tip lifts off
        ("limit", "f8"),  # the turn at yield
        ("hardening", "f8"),
    ],
    align=True,
)


def rounded(stretch: Number, limit: Number, rounding: float) -> tuple[Number, Number, Number]:
    """A spring and a slider in series, for a stretch that is not negative: force over stiffness, its slope, and slide.

    The spring levels off along a parabola before the slider moves, so the slope has no jump, even at a reversal.
    """
    span, past = 2 * rounding * limit, maximum(stretch - (1 - rounding) * limit, 0.0)
    lost = past / maximum(span, 1e-300)
    held, slope = where(past < span, (stretch - past * lost / 2, 1 - lost), (limit, 0.0))
    return held, slope, maximum(past - span, 0.0)


def _yielding(
    hinge: Record, stretch: Number, lasting: Number, rounding: float, elastic: Condition
) -> tuple[Number, Number, Number]:
    """Force and tangent over the stiffness, and the lasting stretch."""
    sign, kept = where(stretch >= lasting, 1.0, -1.0), where(elastic, 1.0, hinge.hardening)
    held, slope, slid = rounded(abs(stretch - lasting), hinge.limit, rounding)
    return (1 - kept) * sign * held + kept * stretch, (1 - kept) * slope + kept, lasting + sign * slid


def plate_hinge(
    hinge: Record, stretch: Number, turn: Number, elastic: Condition, old: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Force and moment, their tangent, and the lasting stretch of each layer."""
    z = array(np.arange(LAYERS) - (LAYERS - 1) / 2) * hinge.spacing
    layers = (_yielding(hinge, stretch + z[k] * turn, old[k], _LAYER_ROUNDING, elastic) for k in range(LAYERS))
    held, slopes, lasting = array(list(layers)).T
    tangent = array([[slopes.sum(), slopes @ z], [slopes @ z, slopes @ (z * z)]])
    return hinge.stiffness * array([held.sum(), held @ z]), hinge.stiffness * tangent, lasting


def face_strain(hinge: Record, stretch: Number, turn: Number) -> Number:
    """In yield strains."""
    strain = (abs(stretch) + LAYERS / 2 * hinge.spacing * abs(turn)) / hinge.limit
    return where(strain > 1, 1 + (strain - 1) * hinge.spread, strain)


def leg_hinge(hinge: Record, turn: Number, elastic: Condition, lasting: Number) -> tuple[Number, Number, Number]:
    """Moment, tangent and lasting turn. A positive turn lifts the tip."""
    mean, half_difference = (1 + hinge.lifted) / 2, where(elastic, 0.0, (1 - hinge.lifted) / 2)
    size = sqrt(turn * turn + _CONTACT_TURN**2)
    pressed = mean * turn - half_difference * turn * turn / (size + _CONTACT_TURN)
    held, slope, lasting = _yielding(hinge, pressed, lasting, _LEG_ROUNDING, elastic)
    return hinge.stiffness * held, hinge.stiffness * slope * (mean - half_difference * turn / size), lasting
