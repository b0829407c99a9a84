"""Stresses summed over the fibers of a section, one element at a time and several fibers at once."""

import numpy as np

from fiberfe._jit import Record, add_row, greater, inlined, scratch
from fiberfe.elements.layout import STATIONS, FiberArrays
from fiberfe.elements.thin_walled import KY, KY_SLOPE, KZ, WAGNER, WARP
from fiberfe.materials.fiber_law import respond

# Lobatto's rule has sections at the element's ends, where the largest moments are.
POSITIONS = (-1.0, 0.0, 1.0)
WEIGHTS = (1 / 6, 2 / 3, 1 / 6)
SLOPED = (KY, KZ, WARP)
SECTIONS = np.dtype([("forces", "f8", (STATIONS, 8)), ("moduli", "f8", (STATIONS, 16))], align=True)
"""Of the sections that are inelastic: five forces, and the upper triangle of their tangent."""


@inlined
def extreme_strains(strains: np.ndarray, shapes: np.ndarray, first: int, count: int) -> tuple[float, float]:
    """Of all fibers, at the beam's ends: between them their strains are linear."""
    z, y, wagner, warping = shapes[0, first:], shapes[1, first:], shapes[2, first:], shapes[3, first:]
    residual, squeeze, stretch = shapes[4, first:], 0.0, 0.0
    for f in range(count):
        mean = strains[0] + strains[1] * z[f] + strains[2] * y[f] + strains[3] * wagner[f] + strains[4] * warping[f]
        swing = abs(strains[5] * z[f] + strains[6] * y[f] + strains[7] * warping[f])
        squeeze, stretch = greater(squeeze, swing - mean - residual[f]), greater(stretch, swing + mean + residual[f])
    return -squeeze, stretch


@inlined
def _is_beyond(strain: np.ndarray, law: Record) -> bool:
    beyond = 0
    for f in range(len(strain)):
        beyond += (-strain[f] > law.elastic_compression) | (strain[f] > law.elastic_tension)
    return beyond > 0


@inlined
def _fill_fiber_strains(strain: np.ndarray, strains: np.ndarray, xi: float, shapes: np.ndarray, first: int) -> None:
    z, y, wagner, warping = shapes[0, first:], shapes[1, first:], shapes[2, first:], shapes[3, first:]
    residual, axial, chi = shapes[4, first:], strains[0], strains[WAGNER]
    ky, kz = strains[KY] + xi * strains[KY_SLOPE], strains[KZ] + xi * strains[KY_SLOPE + 1]
    warp = strains[WARP] + xi * strains[KY_SLOPE + 2]
    for f in range(len(strain)):
        strain[f] = axial + ky * z[f] + kz * y[f] + chi * wagner[f] + warp * warping[f] + residual[f]


@inlined
def _sum_fibers(sections: Record, station: int, records: np.ndarray, work: np.ndarray) -> None:
    forces, moduli = scratch((1, 8)), scratch((1, 16))
    for f in range(len(records)):
        add_row(forces, 0, work[1, f], records[f].weights, 0)
        add_row(moduli, 0, work[2, f], records[f].products, 0)
    for k in range(8):
        sections.forces[station, k] = forces[0, k]
    for k in range(16):
        sections.moduli[station, k] = moduli[0, k]


@inlined
def fill_sections(
    sections: Record, stations: int, bar: Record, profile: Record, fibers: FiberArrays, work: np.ndarray, out: Record
) -> None:
    """For `out.strains`. `work` holds a strain, a stress and a modulus for each fiber.

    It is empty when the response is to be elastic. A section that has never left the elastic range needs no law."""
    first, count, law = profile.first_fiber, min(profile.fibers, work.shape[1]), profile.law
    out.least_strain, out.greatest_strain = extreme_strains(out.strains, fibers.shapes, first, count)
    is_beyond = -out.least_strain > law.elastic_compression or out.greatest_strain > law.elastic_tension
    for station in range(stations):
        out.inelastic[station] = False
        if count and (is_beyond or bar.inelastic[station]):
            _fill_fiber_strains(work[0, :count], out.strains, POSITIONS[station], fibers.shapes, first)
            out.inelastic[station] = bar.inelastic[station] or _is_beyond(work[0, :count], law)
        if out.inelastic[station]:
            size = law.rows * count
            start = bar.state + size * station
            old, new = fibers.committed[start : start + size], fibers.trial[start : start + size]
            respond(law, bar.softening_scale, old, new, work)
            _sum_fibers(sections, station, fibers.records[first : first + count], work)
            sections.forces[station, WAGNER] -= profile.residual_wagner
