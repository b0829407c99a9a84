"""Six springs between two points at one place, in axes that turn with the first: springs, pins and bolted joints.

Nine variables describe a small change in those axes: the separation Δ, the first point's spin ρ, and the second point's
spin b relative to it. To second order the gap d becomes d + Δ - ρ × d - ρ × Δ + ρ × (ρ × d) / 2.
"""

from functools import partial

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe._lanes.control import only_if, where
from fiberfe._lanes.memory import Argument, Records
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe._lanes.values import array, zeros
from fiberfe.elements.dashpot import viscous
from fiberfe.elements.ends import MOVEMENTS, SEPARATION, SPINS, Chain, Ends, add_pair, congruence, in_axes, packed
from fiberfe.elements.mixed_joint import mixed_joint
from fiberfe.elements.rotations import IDENTITY, Logarithm, compose, inverse, lever_curvature, skew, triad
from fiberfe.materials.spring_law import spring_response

Array = np.ndarray
_FIRST, _RELATIVE = SPINS
_SPRINGS = np.dtype([("deformations", "f8", 6), ("forces", "f8", 6), ("slopes", "f8", 6)], align=True)


@inlined
def _fill_springs(springs: Record, connector: Record, curves: Array) -> None:
    for k in range(6):
        springs.forces[k], springs.slopes[k] = spring_response(connector.laws[k], curves, springs.deformations[k])


def _springs(group: Group, connector: Records, curves: Argument, deformations: Array) -> tuple[Array, Array]:
    """Their forces and slopes."""

    def tabulated() -> tuple[Array, Array]:
        springs = group.scratch(_SPRINGS)
        springs.deformations = deformations
        group.for_each(_fill_springs, springs, connector, curves)
        return springs.forces, springs.slopes

    slopes = array([law.stiffness for law in connector.laws])
    return only_if(curves.is_given, tabulated, (slopes * deformations, slopes))


def _second_order_forces(ends: Ends, chain: Chain, previous: Records, at: Array, forces: Array, slopes: Array) -> Array:
    """What springs carry only from moving along a tangent, which is kept out of the geometric stiffness.

    In a rigid one that may be nearly all, and the rest cannot be told; its last force then stands in."""

    def unpredicted() -> Array:
        excess = slopes * (ends.changes(ends.motion.change, *chain) - at + previous.spring_deformations)
        gained = forces - previous.spring_forces
        found = (where(abs(excess[k]) > abs(forces[k] - excess[k]), gained[k], excess[k]) for k in range(6))
        return array([where(slope > 0, each, 0.0) for slope, each in zip(slopes, found, strict=True)])

    excess = only_if(ends.motion.change.is_given, unpredicted, 0.0)
    previous.spring_deformations, previous.spring_forces = at, forces - excess
    return excess


def _responses(
    has_bolts: bool,
    group: Group,
    all_ends: Argument,
    connectors: Argument,
    responses: Argument,
    curves: Argument,
    motion: Argument,
    elastic: Argument,
    linearisations: Argument,
    dashpots: Argument,
) -> None:
    """End forces and the consistent tangent. An `elastic` joint sticks, and does not yield."""
    ends, connector = Ends(all_ends[group], motion), connectors[group]
    out, previous, is_probed = responses[group], linearisations[group], motion.probe.is_given
    first, second = (compose(*pair) for pair in zip(ends.rotations, ends.record.triads, strict=True))
    axes, turn = triad(first), Logarithm(compose(inverse(first), second))
    gap, rows, relative = axes @ ends.moved, zeros(6, 9), array(np.eye(9, MOVEMENTS))
    rows[:3, SEPARATION], rows[:3, _FIRST], rows[3:, _RELATIVE] = IDENTITY, skew(gap), turn.rate
    relative[_RELATIVE, _FIRST] = -IDENTITY
    chain, rest = (relative, in_axes(axes)), connector.rest_deformations

    strains = np.concatenate([gap, turn.theta]) - where(is_probed, zeros(6), rest)
    forces, slopes = _springs(group, connector, curves, strains)
    strains = only_if(is_probed, lambda: ends.changes(motion.probe, rows, *chain) - rest, strains)
    forces, tangent = where(is_probed, slopes * strains, forces), np.diag(slopes)
    second_order = _second_order_forces(ends, (rows, *chain), previous, strains, forces, slopes)
    damping, gain = viscous(group, dashpots, strains, forces, 0.0)
    tangent, second_order = (1 + gain) * tangent, (1 + gain) * second_order
    if has_bolts:
        own, own_tangent, strains = mixed_joint(connector, elastic.is_given, motion, previous, strains)
        forces, tangent = forces + own, tangent + own_tangent
    out.strains, out.resultants, forces = strains, forces, forces + damping
    ends.write_forces(out, chain, forces @ rows, rows)

    forces, tangent = forces - second_order, congruence(tangent, rows)
    add_pair(tangent, _FIRST, SEPARATION, skew(forces[:3]))
    add_pair(tangent, _FIRST, _RELATIVE, skew(forces[3:] @ turn.rate / 2))
    tangent[_FIRST, _FIRST] += lever_curvature(forces[:3], gap)
    tangent[_RELATIVE, _RELATIVE] += turn.curvature(forces[3:])
    out.stiffness = packed(ends.tangent(chain, forces @ rows, tangent))


spring_responses, joint_responses = (in_lanes(partial(_responses, has_bolts)) for has_bolts in (False, True))
