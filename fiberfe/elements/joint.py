"""What a bolted joint adds to a connector: its bolts in the plane, and its plate and leg out of it.

x points out of the member, and z from the plate to the leg. From the node, the load passes a hinge where the plate is
held, a hinge at the member's tip, the leg's hinge beside that, and the bolts. With the connector's gap g and turn θ
about y, taken at the bolts in the plate's mid-plane, and hinges at x₁ and x₂:

    φ₁ = (g_z - θ x₂) / (x₁ - x₂)       Φ = θ - φ₁ = φ₂ + φ_leg
    g_x + ((x₁ - x₂) Φ² - x₁ θ²) / 2 + bowing(φ₁, Φ) = e₁ + e₂ + e_m + slide - height φ_leg

The middle of the plate is elastic. It stretches by e_m and turns by ψ, which leaves φ₁ - ψ / 2 and φ₂ - ψ / 2 to the
hinges: Simpson's rule for a beam. Those two, e₁, e₂ and φ_leg are found here and condensed. They enter linearly, so the
energy is convex in them, and whatever can buckle is left to the structure's own equations.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fiberfe._lanes.control import maximum, minimum, only_if, repeat, where
from fiberfe._lanes.memory import Records
from fiberfe._lanes.values import Condition, Number, array, zeros
from fiberfe.elements.ends import congruence
from fiberfe.elements.layout import BEARS, BOLT_STATIONS, LEG_TURN, PLATE_STRAIN, SLIP_USAGE
from fiberfe.materials.bolt_law import SLIDING_STIFFNESS, bolt, pushed_bearing
from fiberfe.materials.plate_law import LAYERS, face_strain, leg_hinge, plate_hinge

Array = np.ndarray
# Rows of the state after the bolts': the plate's two hinges, and one for the rest.
_HELD, _TIP, _REST = BOLT_STATIONS, BOLT_STATIONS + 1, BOLT_STATIONS + 2
_PUSHED, _LASTING_TURN, _INNER_STATE = slice(0, 2), 2, slice(3, 8)
# The inner unknowns come before the outer ones: stretch, slide across, turn in the plane, φ₁ and Φ.
_E1, _E2, _EM, _LEG, _PSI, _STRETCH, _ACROSS, _TURN, _HELD_TURN, _WHOLE_TURN = range(10)
_INNER = 5
_SETTLED = 1e-9
"""In mm."""
_MOST_TRIALS = 100
_IN_PLANE = [0, 1, 5]


class JointResponse(NamedTuple):
    """`strains` are the connector's six deformations with the slides in their places, and then SLIP_USAGE and so on."""

    forces: Array
    tangent: Array
    strains: Array
    state: Array


def inner_unknowns(state: Array) -> Array:
    return state[_REST, _INNER_STATE]


class _Descent(NamedTuple):
    """Newton's method for the inner unknowns, at `reach` times a step, with the bounds of a search along that."""

    start: Array
    step: Array
    reach: Number
    descent: Number
    low: tuple[Number, Number]
    high: tuple[Number, Number]
    """Each a reach, and the energy's slope there."""


def _eliminated(forces: Array, tangent: Array) -> tuple[Array, Array, Array]:
    """Newton's step of the inner unknowns, and the forces and the tangent of the outer ones after it."""
    forces, tangent, step = forces.copy(), tangent.copy(), zeros(_INNER)
    for p in range(_INNER):
        for q in range(p + 1, len(forces)):
            multiplier = tangent[p, q] / tangent[p, p]
            forces[q] -= multiplier * forces[p]
            tangent[q, q:] = tangent[q:, q] = tangent[q, q:] - multiplier * tangent[p, q:]
    for p in reversed(range(_INNER)):
        step[p] = -(forces[p] + tangent[p, :_INNER] @ step) / tangent[p, p]
    return step, forces[_INNER:], tangent[_INNER:, _INNER:]


class Joint:
    """In its committed state. In a `first_order` analysis its plate does not shorten as it bends."""

    def __init__(self, connector: Records, elastic: Condition, first_order: Condition) -> None:
        self._joint, self._old = connector.joint.read(), connector.committed
        self._elastic, self._first_order = elastic, first_order

    def response(self, deformations: Array, guess: Array) -> JointResponse:
        """`guess` is of the inner unknowns."""
        joint, theta = self._joint, deformations[4]
        held, tip, rows = joint.held.place, joint.tip.place, zeros(5, 6)
        rows[range(3), _IN_PLANE] = 1.0
        rows[3, [2, 4]] = where(joint.has_plate > 0, array([1.0, -tip]) / (held - tip), 0.0)
        rows[4, [2, 4]] = -rows[3, 2], 1 - rows[3, 4]
        outer = rows @ deformations
        bowing = joint.bowing + np.diag(array([0.0, held - tip]))
        turns, sway = where(self._first_order, (zeros(2), 0.0), (outer[3:], theta))
        outer[0] += (turns @ bowing @ turns - held * sway * sway) / 2
        rows[0] += turns @ bowing @ rows[3:]
        rows[0, 4] -= held * sway
        found = self._condensed(outer, guess)
        found.tangent[3:, 3:] += found.forces[0] * bowing
        tangent, strains = congruence(found.tangent, rows), found.strains
        tangent[4, 4] -= found.forces[0] * held
        strains[2:5] = deformations[2:5]
        return JointResponse(found.forces @ rows, tangent, strains, found.state)

    def _condensed(self, outer: Array, guess: Array) -> JointResponse:
        """On the outer unknowns."""
        has_plate = self._joint.has_plate > 0

        def trial(at: _Descent) -> tuple[tuple[JointResponse, Condition], _Descent, Condition]:
            inner = at.start + at.reach * at.step
            found = self._at(np.concatenate([inner, outer]))
            slope = found.forces[:_INNER] @ at.step
            low, high = where(slope > 0, (at.low, (at.reach, slope)), ((at.reach, slope), at.high))
            # A step that passes the least energy by far is cut back to it.
            is_cut = (abs(slope) > -0.3 * at.descent) & ((slope > 0) | (at.high[0] > 0))
            reach = low[0] + (high[0] - low[0]) * minimum(maximum(low[1] / (low[1] - high[1]), 0.1), 0.9)
            step = _eliminated(found.forces, found.tangent)[0]
            size = abs(step[:_LEG]).sum() + abs(step[_LEG:]).sum() * self._joint.tip.place
            descent = found.forces[:_INNER] @ step
            afresh = _Descent(inner, step, 1.0, descent, (0.0, descent), (0.0, 0.0))
            is_settled = ~(has_plate & (is_cut | (size > _SETTLED)))
            return (found, is_settled), where(is_cut, at._replace(reach=reach, low=low, high=high), afresh), is_settled

        start = where(has_plate & ~self._elastic, guess, 0.0)
        found, is_settled = repeat(
            trial, _Descent(start, zeros(_INNER), 0.0, 0.0, (0.0, 0.0), (0.0, 0.0)), _MOST_TRIALS
        )
        bolts, bolts_tangent = zeros(_INNER), zeros(_INNER, _INNER)
        in_plane = slice(_STRETCH, _HELD_TURN)
        bolts[:3], bolts_tangent[:3, :3] = found.forces[in_plane], found.tangent[in_plane, in_plane]
        forces, tangent = where(has_plate, _eliminated(found.forces, found.tangent)[1:], (bolts, bolts_tangent))
        forces[3] = where(is_settled, forces[3], np.nan)
        return found._replace(forces=forces, tangent=tangent)

    def _at(self, unknowns: Array) -> JointResponse:
        """On the inner and the outer unknowns."""
        joint, old, unit = self._joint, self._old, array(np.eye(len(unknowns)))
        to_slides = unit[_STRETCH:_HELD_TURN].copy()
        to_slides[0, [_E1, _E2, _EM, _LEG]] = -1.0, -1.0, -1.0, joint.leg.height
        forces, tangent, strains, state = self._bolts(to_slides @ unknowns)
        forces, tangent = forces @ to_slides, congruence(tangent, to_slides)
        hinges = (
            (joint.held, _HELD, array([unit[_E1], unit[_HELD_TURN] - unit[_PSI] / 2])),
            (joint.tip, _TIP, array([unit[_E2], unit[_WHOLE_TURN] - unit[_LEG] - unit[_PSI] / 2])),
        )
        for hinge, row, rows in hinges:
            stretch, turn = rows @ unknowns
            own, own_tangent, state[row, :LAYERS] = plate_hinge(hinge, stretch, turn, self._elastic, old[row])
            forces, tangent = forces + own @ rows, tangent + congruence(own_tangent, rows)
            strains[PLATE_STRAIN] = maximum(strains[PLATE_STRAIN], face_strain(hinge, stretch, turn))
        moment, stiffness, state[_REST, _LASTING_TURN] = leg_hinge(
            joint.leg, unknowns[_LEG], self._elastic, old[_REST, _LASTING_TURN]
        )
        forces[[_EM, _PSI, _LEG]] += [*(joint.middle * unknowns[[_EM, _PSI]]), moment]
        tangent[[_EM, _PSI, _LEG], [_EM, _PSI, _LEG]] += [*joint.middle, stiffness]
        state[_REST, _INNER_STATE], strains[LEG_TURN] = unknowns[:_INNER], unknowns[_LEG]
        return JointResponse(forces, tangent, strains, state)

    def _bolts(self, slides: Array) -> JointResponse:
        """On the slides along and across, and the turn between them."""
        joint, law, state, strains = self._joint, self._joint.bolt, self._old.copy(), zeros(LEG_TURN + 1)
        linear = where(self._elastic, law.sticking, SLIDING_STIFFNESS * law.pushed.stiffness)
        pushing = partial(pushed_bearing, law, slides[0] - law.seat, state[_REST, _PUSHED])
        pushed, slope, state[_REST, _PUSHED] = only_if(~self._elastic, pushing, (0.0, 0.0, state[_REST, _PUSHED]))
        forces, tangent, strains[_IN_PLANE] = zeros(3), zeros(3, 3), slides
        for station, place in enumerate(joint.places):
            rows, is_there = array([[1, 0, 0], [0, joint.across, joint.across * place]]), joint.stations > station
            x, y = rows @ slides
            sliding = partial(bolt, law, x, y, state[station])
            own, usage, bears, state[station] = only_if(is_there & ~self._elastic, sliding, (0, 0, 0, state[station]))
            own = own + array([linear * x + pushed, linear * y, linear + slope, 0.0, linear])
            fx, fy, xx, xy, yy = where(is_there, joint.share, 0.0) * own
            forces, tangent = forces + array([fx, fy]) @ rows, tangent + congruence(array([[xx, xy], [xy, yy]]), rows)
            strains[SLIP_USAGE], strains[BEARS] = maximum(strains[SLIP_USAGE], usage), maximum(strains[BEARS], bears)
        return JointResponse(forces, tangent, strains, state)
