"""A bar that carries axial force alone, in engineering strain."""

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe._lanes.control import only_if
from fiberfe._lanes.memory import Argument
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe._lanes.values import Number, array, zeros
from fiberfe.elements.dashpot import viscous
from fiberfe.elements.ends import SEPARATION, Ends, axes_along, in_axes, packed
from fiberfe.elements.fiber_section import SECTIONS, fill_sections
from fiberfe.elements.layout import DEFORMATIONS, FiberArrays
from fiberfe.materials.strut_law import buckled_strut

_BUCKLED = 1
"""The section, of the three that a bar has room for, whose state is the furthest squeeze since it buckled."""


@inlined
def _fill_section(
    section: Record, bar: Record, profile: Record, fibers: FiberArrays, work: np.ndarray, out: Record
) -> None:
    """Its profile has a single fiber."""
    EA, has_buckled = profile.elastic[0, 0], bar.strut.buckling_stress > 0 and work.shape[1] > 0
    section.forces[0, 0], section.moduli[0, 0] = EA * out.strains[0], EA
    squeeze = fibers.committed[bar.state] - out.strains[0] if has_buckled else 0.0
    out.inelastic[_BUCKLED] = has_buckled
    slot = bar.state + profile.law.rows * _BUCKLED
    if has_buckled:
        fibers.trial[slot], fibers.trial[slot + 1] = max(fibers.committed[slot], squeeze), 0.0
    if squeeze > 0:
        area = EA / profile.law.E
        stress, slope = buckled_strut(bar.strut, profile.law.E, squeeze, fibers.committed[slot])
        section.forces[0, 0], section.moduli[0, 0], out.inelastic[0] = -area * stress, area * slope, False
        out.least_strain = out.greatest_strain = 0.0
    else:
        fill_sections(section, np.int64(1), bar, profile, fibers, work, out)


def steering_rows(rest_length: Number, length: Number) -> np.ndarray:
    """A bar's deformations, on the separation of its ends in its own axes."""
    rows = zeros(DEFORMATIONS, 3)
    rows[0, 0], rows[4, 1], rows[5, 2] = 1 / rest_length, 1 / length, 1 / length
    return rows


@in_lanes
def truss_responses(
    group: Group,
    all_ends: Argument,
    bars: Argument,
    responses: Argument,
    profiles: Argument,
    motion: Argument,
    fibers: Argument,
    work: Argument,
    linearisations: Argument,
    dashpots: Argument,
) -> None:
    """End forces and the consistent tangent."""
    ends, bar, out, previous = Ends(all_ends[group], motion), bars[group], responses[group], linearisations[group]
    direction, length, stretch = ends.chord(ends.moved)
    rest_length, rows = length - stretch, in_axes(axes_along(direction))[SEPARATION]
    strain = only_if(motion.probe.is_given, lambda: ends.changes(motion.probe, rows)[0], stretch) / rest_length
    second_order, section = ends.second_order_strain(previous, strain), group.scratch(SECTIONS)
    out.stretch, out.strains = strain, strain - second_order - bar.rest_strains[0]
    group.for_each(_fill_section, section, bar, profiles[bar.profile], fibers, work, out)

    force, modulus, steering = section.forces[0, 0], section.moduli[0, 0], steering_rows(rest_length, length)
    out.resultants = elastic = force + modulus * second_order
    (damping,), gain = viscous(group, dashpots, array([strain * rest_length]), array([elastic]), modulus * rest_length)
    forces, previous.rate = array([elastic + damping, 0.0, 0.0]), ends.on_unknowns(steering[0], rows)
    ends.write_forces(out, [rows], forces, steering)
    force += damping - gain * modulus * second_order
    tangent = np.diag(array([(1 + gain) * modulus / rest_length, force / length, force / length]))
    out.stiffness = packed(ends.tangent([rows], forces, tangent))
