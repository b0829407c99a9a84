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

import numpy as np

from fiberfe._jit import Record, inlined, scratch
from fiberfe.elements.layout import BEARS, BOLT_STATIONS, LEG_TURN, PLATE_STRAIN, SLIP_USAGE
from fiberfe.elements.rotations import Vec
from fiberfe.materials.bolt_law import SLIDING_STIFFNESS, bearing, friction, pushed_bearing
from fiberfe.materials.plate_law import Hinge, face_strain, leg_hinge, plate_hinge

# Rows of the state after the bolts': the plate's two hinges, and one for the rest, which starts with pushed bearing.
_HELD, _TIP, _REST = BOLT_STATIONS, BOLT_STATIONS + 1, BOLT_STATIONS + 2
_LASTING_TURN, _INNER = 2, 3
_E1, _E2, _EM, _LEG, _PSI = range(5)
_UNKNOWNS = 5
_SETTLED = 1e-9
"""In mm."""
_MOST_TRIALS = 100
_IN_PLANE = (0, 1, 5)


@inlined
def _bolts(connector: Record, slide: Vec, elastic: bool, found: np.ndarray, report: np.ndarray) -> None:
    """Row 0 of `found` gets the force along, the force across and the moment; rows 1 to 3 get their tangent."""
    joint, old, new = connector.joint, connector.committed, connector.trial
    law, x = joint.bolt, slide[0]
    linear = law.sticking if elastic else SLIDING_STIFFNESS * law.pushed.stiffness
    pushed, pushed_slope = (0.0, 0.0) if elastic else pushed_bearing(law, x - law.seat, old[_REST], new[_REST])
    for i in range(4):
        for j in range(3):
            found[i, j] = 0.0
    report[SLIP_USAGE] = report[BEARS] = 0.0
    for station in range(joint.stations):
        place = joint.places[station]
        y = joint.across * (slide[1] + place * slide[2])
        fx, fy, xx, xy, yy = linear * x + pushed, linear * y, linear + pushed_slope, 0.0, linear
        if not elastic:
            rubbing, usage = friction(law, x, y, old[station], new[station])
            pressing = bearing(law, x - law.seat, y, old[station], new[station])
            fx, fy = fx + rubbing[0] + pressing[0], fy + rubbing[1] + pressing[1]
            xx, xy, yy = xx + rubbing[2] + pressing[2], rubbing[3] + pressing[3], yy + rubbing[4] + pressing[4]
            report[SLIP_USAGE] = max(report[SLIP_USAGE], usage)
            report[BEARS] = max(report[BEARS], abs(pressing[0]) + abs(pressing[1]))
        along, across = joint.share, joint.share * joint.across
        for j, lever in ((1, 1.0), (2, place)):
            found[0, j] += across * lever * fy
            found[1, j] += across * lever * xy
            found[2, j] += across * lever * yy
        found[0, 0] += along * fx
        found[1, 0] += along * xx
        found[3, 2] += across * place * place * yy
    found[2, 0], found[3, 0], found[3, 1] = found[1, 1], found[1, 2], found[2, 2]
    for k in range(3):
        report[_IN_PLANE[k]] = slide[k]


@inlined
def _factor(matrix: np.ndarray) -> None:
    """L D Lᵀ of the lower triangle, in place, with the reciprocals of D on the diagonal."""
    for j in range(_UNKNOWNS):
        matrix[j, j] = 1 / matrix[j, j]
        for i in range(j + 1, _UNKNOWNS):
            multiplier = matrix[i, j] * matrix[j, j]
            for k in range(i, _UNKNOWNS):
                matrix[k, i] -= multiplier * matrix[k, j]
            matrix[i, j] = multiplier


@inlined
def _forward(factors: np.ndarray, right: np.ndarray) -> None:
    for i in range(1, _UNKNOWNS):
        for j in range(i):
            right[i] -= factors[i, j] * right[j]


@inlined
def _solve(factors: np.ndarray, right: np.ndarray) -> None:
    _forward(factors, right)
    for i in range(_UNKNOWNS - 1, -1, -1):
        right[i] *= factors[i, i]
        for j in range(i + 1, _UNKNOWNS):
            right[i] -= factors[j, i] * right[j]


@inlined
def _inner(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for k in range(_UNKNOWNS):
        total += first[k] * second[k]
    return total


@inlined
def _fill_inner_tangent(
    matrix: np.ndarray, joint: Record, sliding: float, to_slide: np.ndarray, held: Hinge, tip: Hinge, leg: float
) -> None:
    for i in range(_UNKNOWNS):
        for j in range(i + 1):
            matrix[i, j] = sliding * to_slide[i] * to_slide[j]
    matrix[_E1, _E1] += held[2]
    matrix[_E2, _E2] += tip[2]
    matrix[_EM, _EM] += joint.middle[0]
    matrix[_LEG, _E2] -= tip[3]
    matrix[_LEG, _LEG] += tip[4] + leg
    matrix[_PSI, _E1] -= held[3] / 2
    matrix[_PSI, _E2] -= tip[3] / 2
    matrix[_PSI, _LEG] += tip[4] / 2
    matrix[_PSI, _PSI] += joint.middle[1] + (held[4] + tip[4]) / 4


@inlined
def _condense(connector: Record, outer: np.ndarray, elastic: bool, found: np.ndarray, report: np.ndarray) -> None:
    """For `outer` = (stretch, slide across, turn in the plane, φ₁, Φ): forces in row 5 of `found`, tangent above."""
    joint, old, new = connector.joint, connector.committed, connector.trial
    bolts, factors = scratch((4, 3)), scratch((_UNKNOWNS, _UNKNOWNS))
    start, step, inner = scratch(_UNKNOWNS), scratch(_UNKNOWNS), scratch(_UNKNOWNS)
    to_slide, gradient = scratch(_UNKNOWNS), scratch(_UNKNOWNS)
    to_slide[_E1] = to_slide[_E2] = to_slide[_EM] = -1.0
    to_slide[_LEG] = joint.leg.height
    for k in range(_UNKNOWNS):
        start[k] = old[_REST, _INNER + k] if joint.has_plate and not elastic else 0.0
    held = tip = (0.0, 0.0, 0.0, 0.0, 0.0)
    reach = descent = low = low_slope = high = high_slope = held_turn = tip_turn = 0.0
    is_settled = False
    for _ in range(_MOST_TRIALS):
        for k in range(_UNKNOWNS):
            inner[k] = start[k] + reach * step[k]
        _bolts(connector, (outer[0] + _inner(to_slide, inner), outer[1], outer[2]), elastic, bolts, report)
        if not joint.has_plate:
            break
        held_turn, tip_turn = outer[3] - inner[_PSI] / 2, outer[4] - inner[_LEG] - inner[_PSI] / 2
        held = plate_hinge(joint.held, inner[_E1], held_turn, elastic, old[_HELD], new[_HELD])
        tip = plate_hinge(joint.tip, inner[_E2], tip_turn, elastic, old[_TIP], new[_TIP])
        moment, stiffness, new[_REST, _LASTING_TURN] = leg_hinge(
            joint.leg, inner[_LEG], elastic, old[_REST, _LASTING_TURN]
        )
        gradient[_E1], gradient[_E2], gradient[_EM] = held[0], tip[0], joint.middle[0] * inner[_EM]
        gradient[_LEG], gradient[_PSI] = moment - tip[1], joint.middle[1] * inner[_PSI] - (held[1] + tip[1]) / 2
        for k in range(_UNKNOWNS):
            gradient[k] += bolts[0, 0] * to_slide[k]
        slope = _inner(gradient, step)
        # A step that passes the least energy by far is cut back to it.
        if abs(slope) > -0.3 * descent and (slope > 0 or high > 0):
            if slope > 0:
                high, high_slope = reach, slope
            else:
                low, low_slope = reach, slope
            reach = low + (high - low) * min(max(low_slope / (low_slope - high_slope), 0.1), 0.9)
            continue
        _fill_inner_tangent(factors, joint, bolts[1, 0], to_slide, held, tip, stiffness)
        _factor(factors)
        for k in range(_UNKNOWNS):
            start[k], step[k] = inner[k], -gradient[k]
        _solve(factors, step)
        turns = (abs(step[_LEG]) + abs(step[_PSI])) * joint.tip.place
        is_settled = not abs(step[_E1]) + abs(step[_E2]) + abs(step[_EM]) + turns > _SETTLED
        if is_settled:
            break
        descent = _inner(gradient, step)
        reach, low, low_slope, high = 1.0, 0.0, descent, 0.0

    for i in range(3):
        found[5, i] = bolts[0, i]
        for j in range(3):
            found[i, j] = bolts[1 + i, j]
    if not joint.has_plate:
        return
    found[5, 3], found[5, 4], found[3, 3], found[4, 4] = held[1] if is_settled else np.nan, tip[1], held[4], tip[4]
    coupling = scratch((5, _UNKNOWNS))
    for k in range(_UNKNOWNS):
        new[_REST, _INNER + k] = inner[k]
        for i in range(3):
            coupling[i, k] = bolts[1, i] * to_slide[k]
    coupling[3, _E1], coupling[3, _PSI] = held[3], -held[4] / 2
    coupling[4, _E2], coupling[4, _LEG], coupling[4, _PSI] = tip[3], -tip[4], -tip[4] / 2
    for i in range(5):
        found[5, i] += _inner(coupling[i], step)
        _forward(factors, coupling[i])
    for i in range(5):
        for j in range(5):
            for k in range(_UNKNOWNS):
                found[i, j] -= coupling[i, k] * factors[k, k] * coupling[j, k]
    report[PLATE_STRAIN] = max(
        face_strain(joint.held, inner[_E1], held_turn), face_strain(joint.tip, inner[_E2], tip_turn)
    )
    report[LEG_TURN] = inner[_LEG]


@inlined
def add_joint(
    connector: Record, elastic: bool, first_order: bool, forces: np.ndarray, tangent: np.ndarray, report: np.ndarray
) -> None:
    """Add its forces and tangent. `report` comes with the connector's six deformations, and leaves with the slides."""
    joint, outer, rates, found = connector.joint, scratch(5), scratch((5, 6)), scratch((6, 5))
    for k in range(3):
        outer[k], rates[k, _IN_PLANE[k]] = report[_IN_PLANE[k]], 1.0
    held, tip, theta = joint.held.place, joint.tip.place, report[4]
    if joint.has_plate:
        rates[3, 2], rates[3, 4] = 1 / (held - tip), -tip / (held - tip)
        rates[4, 2], rates[4, 4] = -rates[3, 2], 1 - rates[3, 4]
        outer[3] = rates[3, 2] * report[2] + rates[3, 4] * theta
        outer[4] = theta - outer[3]
        if not first_order:
            outer[0] += ((held - tip) * outer[4] ** 2 - held * theta**2) / 2
            rates[0, 2], rates[0, 4] = -outer[4], held * (outer[4] - theta)
            for a in range(2):
                rate = joint.bowing[a, 0] * outer[3] + joint.bowing[a, 1] * outer[4]
                outer[0] += rate * outer[3 + a] / 2
                rates[0, 2] += rate * rates[3 + a, 2]
                rates[0, 4] += rate * rates[3 + a, 4]
    _condense(connector, outer, elastic, found, report)
    found[4, 4] += found[5, 0] * (held - tip)
    for a in range(2):
        for b in range(2):
            found[3 + a, 3 + b] += found[5, 0] * joint.bowing[a, b]
    tangent[4, 4] -= found[5, 0] * held
    for a in range(5):
        for j in range(6):
            forces[j] += found[5, a] * rates[a, j]
            product = 0.0
            for b in range(5):
                product += found[a, b] * rates[b, j]
            for i in range(6):
                tangent[i, j] += rates[a, i] * product
