"""A cable: one elastic catenary between its ends, which yields by its mean tension and carries no compression.

Its end forces leave out half of its own load at each end, which is among the structure's loads as for any bar.
"""

from math import sqrt

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe._lanes.control import maximum, only_if, where
from fiberfe._lanes.memory import Argument
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe._lanes.values import array
from fiberfe.elements.catenary import hang, times
from fiberfe.elements.dashpot import viscous
from fiberfe.elements.ends import SEPARATION, Ends, axes_along, in_axes, packed
from fiberfe.elements.layout import FiberArrays
from fiberfe.elements.rotations import IDENTITY
from fiberfe.elements.truss import steering_rows
from fiberfe.elements.vectors import Vec, dot, plus, vec
from fiberfe.materials.fiber_law import LEAST_MODULUS, hardened

MEAN_TENSION, FIRST_TENSION, LAST_TENSION, TAUTNESS = range(4)
"""Its resultants. The last is the share of a stretch of its chord that strains it, and is not slack or sag."""
LEAST_STIFFNESS = 1e-9
"""Times EA / L: a spring between its ends in every direction, so that what only slack cables hold has a place."""
JUST_TAUT = 1e-13
"""A strain within this of zero is rounding."""
_WEIGHTLESS = 1e-13
"""Of EA."""
_MOST_RETURNS = 30

CABLE = np.dtype(
    [
        ("load", "f8", 3),  # per length, in global axes
        ("slack_share", "f8"),  # of EA, that a cable with no load on it keeps while it is slack
        ("sideways", "f8"),  # the tension that holds it sideways while it is a bar
        ("is_bar", "?"),  # linear, and as stiff in compression as in tension
        ("geometric", "?"),  # whether its tangent has the stiffness that its tension gives
    ],
    align=True,
)
_CHORD = np.dtype(
    [
        ("strain", "f8"),
        ("second_order", "f8"),
        ("load", "f8", 3),  # all of it, in the chord's axes
        ("force", "f8", 3),
        ("tangent", "f8", (3, 3)),
        ("is_mixed", "?"),
    ],
    align=True,
)
_ALONG = (1.0, 0.0, 0.0)


@inlined
def _elastic(
    strain: float, free: float, load: Vec, EA: float, slack_share: float, tangent: np.ndarray
) -> tuple[Vec, Vec, float]:
    """As `hang`, from the chord's strain and the strain at which the cable is unstressed."""
    if dot(load, load) > (_WEIGHTLESS * EA) ** 2:
        return hang(1 + strain, 1 + free, load, EA, tangent)
    tension = EA * (max(strain - free, 0.0) - slack_share * max(free - strain, 0.0))
    tangent[0, 0] = EA if strain - free > JUST_TAUT else slack_share * EA
    tangent[1, 1] = tangent[2, 2] = tension / (1 + strain)
    return (tension, 0.0, 0.0), _ALONG, tension


@inlined
def _yielding(
    strain: float, free: float, plastic: float, load: Vec, profile: Record, slack_share: float, tangent: np.ndarray
) -> tuple[Vec, float, float]:
    """F, the mean tension and the plastic strain."""
    EA, law = profile.elastic[0, 0], profile.law
    area, grown, hardening = EA / law.E, plastic, 0.0
    force, direction, mean = _ALONG, _ALONG, 0.0
    for _ in range(_MOST_RETURNS):
        force, direction, mean = _elastic(strain, free + grown, load, EA, slack_share, tangent)
        strength, slope = hardened(law, grown)
        excess, hardening = mean - area * strength, area * slope
        if not (abs(excess) if grown > plastic else excess) > 1e-11 * mean:
            break
        grown = max(grown + excess / (dot(direction, times(tangent, direction)) + hardening), plastic)
    if grown > plastic:
        coupling = times(tangent, direction)
        flow = dot(direction, coupling) + max(hardening, LEAST_MODULUS * EA)
        for i in range(3):
            for j in range(3):
                tangent[i, j] -= coupling[i] * coupling[j] / flow
    return force, mean, grown


@inlined
def _fill_chord(
    chord: Record,
    bar: Record,
    cable: Record,
    profile: Record,
    fibers: FiberArrays,
    elastic: bool,
    previous: Record,
    out: Record,
) -> None:
    """Its force and tangent, from its strain and load."""
    strain, load, tangent, EA = chord.strain, vec(chord.load, 0), chord.tangent, profile.elastic[0, 0]
    plastic, free, out.inelastic[0] = 0.0, bar.rest_strains[0], False
    if cable.is_bar:
        mean, tangent[0, 0] = EA * strain, EA
        tangent[1, 1] = tangent[2, 2] = cable.sideways + max(mean, 0.0)
        force = (mean, 0.0, 0.0)
    elif elastic or not profile.fibers:
        force, _, mean = _elastic(max(strain, -0.999), free, load, EA, cable.slack_share, tangent)
    elif chord.is_mixed and previous.is_slack:
        # Having had no stiffness it is carried far past taut, and on its yield plateau it would have none to come back.
        plastic = fibers.committed[bar.state]
        force, _, mean = _elastic(strain, free + plastic, load, EA, cable.slack_share, tangent)
    else:
        before = fibers.committed[bar.state]
        force, mean, plastic = _yielding(strain, free, before, load, profile, cable.slack_share, tangent)
        out.inelastic[0], fibers.trial[bar.state] = plastic > 0, plastic
    flows = out.inelastic[0] and plastic > fibers.committed[bar.state]
    out.resultants[TAUTNESS] = 1.0 if flows else tangent[0, 0] / EA
    previous.is_slack = mean <= 0
    if chord.second_order != 0:
        # The tension that comes only of moving along a tangent would hold the cable back from swinging.
        along = tangent[0, 0]
        _elastic(max(strain - chord.second_order, -0.999), free + plastic, load, EA, cable.slack_share, tangent)
        tangent[0, 0] = along if flows else max(along, tangent[0, 0])
    for k in range(2):
        end = plus(force, 0.5 - k, load)
        out.resultants[FIRST_TENSION + k] = mean if cable.is_bar else sqrt(dot(end, end))
    out.resultants[MEAN_TENSION], out.stretch = mean, strain
    out.strains[0] = mean / EA + plastic
    out.least_strain, out.greatest_strain = 0.0, max(out.strains[0], 0.0)
    chord.force[0], chord.force[1], chord.force[2] = force


@in_lanes
def cable_responses(
    group: Group,
    all_ends: Argument,
    bars: Argument,
    cables: Argument,
    responses: Argument,
    profiles: Argument,
    motion: Argument,
    fibers: Argument,
    elastic: Argument,
    linearisations: Argument,
    dashpots: Argument,
) -> None:
    """End forces and the consistent tangent. A probe stretches the chord, but does not turn it."""
    ends, bar, out, previous = Ends(all_ends[group], motion), bars[group], responses[group], linearisations[group]
    cable, profile, chord = cables[group], profiles[bar.profile], group.scratch(_CHORD)
    moved = only_if(motion.probe.is_given, lambda: ends.changes(motion.probe)[SEPARATION], ends.moved)
    turns = ~(cable.is_bar | motion.probe.is_given)
    direction, length, stretch = ends.chord(where(turns, moved, 0.0))
    rest_length, axes = length - stretch, axes_along(direction)
    chord.strain = strain = where(turns, stretch, moved @ direction) / rest_length
    chord.second_order, chord.is_mixed = ends.second_order_strain(previous, strain), motion.change.is_given
    chord.load, chord.tangent = axes @ (rest_length * cable.load), 0 * IDENTITY
    group.for_each(_fill_chord, chord, bar, cable, profile, fibers, elastic, previous, out)

    least = where(cable.is_bar, 0.0, LEAST_STIFFNESS * profile.elastic[0, 0] / rest_length)
    force, tangent, along = chord.force, chord.tangent, IDENTITY[0]
    (damping,), gain = viscous(group, dashpots, array([stretch]), force[:1], tangent[0, 0] * rest_length)
    pull = where(gain > 0, maximum(damping, -force[0]), 0.0)  # it cannot push
    sideways = maximum(pull - gain * tangent[0, 0] * chord.second_order, -tangent[1, 1] * (1 + strain)) / (1 + strain)
    stiffening = array([where(pull > damping, -1.0, gain) * tangent[0, 0], sideways, sideways])
    force, tangent = force + pull * along, tangent + np.diag(where(gain > 0, stiffening, 0.0))
    forces = where(turns, force, force * along) + least * (axes @ moved)
    tangent = where(cable.geometric, tangent, tangent * np.outer(along, along)) / rest_length + least * IDENTITY
    rows, steering = in_axes(axes)[SEPARATION], steering_rows(rest_length, rest_length)
    previous.rate = ends.on_unknowns(steering[0], rows)
    ends.write_forces(out, [rows], forces, steering)
    out.stiffness = packed(ends.tangent([rows], forces, tangent, cable.geometric))
