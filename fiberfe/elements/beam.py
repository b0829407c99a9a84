"""The corotational fiber beam: a thin-walled beam inside a frame that follows it, on rigid levers."""

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe._lanes.control import only_if, where
from fiberfe._lanes.memory import Argument, Records
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe._lanes.values import Condition, Number, array, zeros
from fiberfe.elements.corotation import FRAME, SECTIONS, VARIABLES, Frame
from fiberfe.elements.dashpot import viscous
from fiberfe.elements.ends import Ends, congruence, packed
from fiberfe.elements.fiber_section import POSITIONS, SLOPED, WEIGHTS, fill_sections
from fiberfe.elements.fiber_section import SECTIONS as SECTION_RESPONSES
from fiberfe.elements.layout import END, STATIONS, STRAINS, FiberArrays
from fiberfe.elements.rotations import inverse, rotate
from fiberfe.elements.thin_walled import AXIAL, AY, AZ, KY_SLOPE, MODES, SY, SZ, TWIST, P, Q, T, ThinWalled, U

Array = np.ndarray
_TWIST_WEIGHTS = (1.0, 1 / 3, 1 / 5)
_UPPER = np.triu_indices(5)


@inlined
def _fill_sections(
    sections: Record, bar: Record, profile: Record, fibers: FiberArrays, work: Array, out: Record
) -> None:
    fill_sections(sections, STATIONS, bar, profile, fibers, work, out)


def _mode_rows(length: Number, warps: Condition) -> Array:
    """On the stretch, the rotation vectors of the two end sections, and their rates of twist."""
    rows, warping = zeros(MODES, 9), where(warps, 1.0, 0.0)
    rows[U, 0] = 1 / length
    for end, sign in enumerate((-1.0, 1.0)):
        x, y, z = range(1 + 3 * end, 4 + 3 * end)
        rows[T, x], rows[AY, y], rows[AZ, z], rows[SY, y], rows[SZ, z] = sign, sign / 2, sign / 2, 0.5, 0.5
        rows[Q, x], rows[Q, 7 + end] = -sign * warping, warping * length / 2
        rows[P, 7 + end] = sign * rows[Q, 7 + end]
    return rows


def _turn_rows(frame: Frame) -> Array:
    """Of those nine, on the frame's variables."""
    rows = array(np.delete(np.eye(VARIABLES), FRAME, axis=0))
    for end, (section, turn) in enumerate(zip(SECTIONS, frame.turns, strict=True)):
        rows[1 + 3 * end : 4 + 3 * end, section] = turn.rate
    return rows


def _integrated(
    strains: Array, length: Number, sections: Records, profile: Records, out: Records, yields: Condition
) -> tuple[Array, Array]:
    """The derivatives of the beam's energy with respect to its strains. St Venant torsion stays elastic."""
    stresses, moduli, elastic, tangent = zeros(STRAINS), zeros(STRAINS, STRAINS), profile.elastic[_UPPER], zeros(5, 5)
    for station, (xi, weight, is_inelastic) in enumerate(zip(POSITIONS, WEIGHTS, out.inelastic, strict=False)):
        rows = array(np.eye(5, STRAINS))
        rows[SLOPED, KY_SLOPE + np.arange(3)] = xi
        tangent[_UPPER] = tangent.T[_UPPER] = elastic

        def of_fibers(station: int = station) -> tuple[Array, Array]:
            return sections.forces[station, :5], sections.moduli[station, :15]

        forces, upper = only_if(is_inelastic, of_fibers, (tangent @ (rows @ strains), elastic))
        tangent[_UPPER] = tangent.T[_UPPER] = upper * (weight * length)
        stresses += (forces * (weight * length)) @ rows
        moduli += congruence(tangent, rows)
    # The Wagner force of residual stresses acts as torsional stiffness, so that an initial twist stays at rest.
    torsional = (profile.GJ + where(yields, profile.residual_wagner, 0.0)) * length
    for k, weight in enumerate(_TWIST_WEIGHTS, TWIST):
        moduli[k, k], stresses[k] = torsional * weight, torsional * weight * strains[k]
    return stresses, moduli


@in_lanes
def beam_responses(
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
    frame, profile = Frame(ends), profiles[bar.profile]
    length = frame.length - frame.stretch
    to_modes, to_turns = _mode_rows(length, profile.warps), _turn_rows(frame)
    twist_rates = ends.displacements[6::END] + bar.rest_twist_rates
    modes = to_modes @ array([frame.stretch, *frame.turns[0].theta, *frame.turns[1].theta, *twist_rates])
    beam, chain = ThinWalled(modes, profile, length), (to_modes, to_turns, *frame.chain)

    strains = beam.strains - bar.rest_strains
    strains = only_if(motion.probe.is_given, lambda: strains + ends.changes(motion.probe, beam.rates, *chain), strains)
    second_order = ends.second_order_strain(previous, beam.strains[AXIAL])
    strains[AXIAL] -= second_order
    out.strains, out.stretch, sections = strains, modes[U], group.scratch(SECTION_RESPONSES)
    group.for_each(_fill_sections, sections, bar, profile, fibers, work, out)
    stresses, moduli = _integrated(strains, length, sections, profile, out, work.is_given)

    elastic = stresses + second_order * moduli[AXIAL]
    damping, gain = viscous(group, dashpots, beam.strains, elastic, moduli[AXIAL, AXIAL])
    extrapolated, stresses = elastic + damping, stresses + damping - gain * second_order * moduli[AXIAL]
    previous.rate = ends.on_unknowns(beam.rates[AXIAL], *chain)
    steering = np.vstack([to_modes[[U, T, AY, AZ]] @ to_turns, np.eye(VARIABLES)[FRAME][1:]])
    forces = ends.write_forces(out, frame.chain, extrapolated @ beam.rates @ to_modes @ to_turns, steering)
    out.resultants = [elastic[AXIAL] / length, *rotate(inverse(frame.first_section), forces[:3])[1:]]

    on_turns = stresses @ beam.rates @ to_modes
    on_modes = congruence((1 + gain) * moduli, beam.rates) + beam.geometric_stiffness(stresses)
    tangent = congruence(on_modes, to_modes, to_turns)
    tangent += frame.stiffness(on_turns[0], on_turns[1:7].reshape(2, 3))
    tangent = ends.tangent(frame.chain, on_turns @ to_turns, tangent)
    for unused in (6, END + 6):  # keeps the unknown out of the way
        tangent[unused, unused] = where(profile.warps, tangent[unused, unused], 1.0)
    out.stiffness = packed(tangent)
