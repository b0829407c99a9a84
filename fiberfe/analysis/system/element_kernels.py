"""Passes over all elements. Bars come first, beams before trusses, and connectors after them."""

import numpy as np

from fiberfe._jit import add_row, greater, kernel, scratch
from fiberfe._lanes.rows import Matrix, on_rows, sums
from fiberfe.elements.beam import beam_responses
from fiberfe.elements.cable import cable_responses
from fiberfe.elements.connector import joint_responses, spring_responses
from fiberfe.elements.fiber_section import extreme_strains
from fiberfe.elements.layout import DEFORMATIONS, END, STATIONS, WIDTH, FiberArrays, Motion
from fiberfe.elements.levers import lever_moments, lever_stiffness, turn_points
from fiberfe.elements.truss import truss_responses

Array = np.ndarray


@kernel
def evaluate_beams(
    ends: Array,
    bars: Array,
    out: Array,
    profiles: Array,
    motion: Motion,
    fibers: FiberArrays,
    work: Array,
    previous: Array,
    dashpots: Array,
) -> None:
    beam_responses(len(bars), (ends, bars, out, profiles, motion, fibers, work, previous, dashpots))


@kernel
def evaluate_trusses(
    ends: Array,
    bars: Array,
    out: Array,
    profiles: Array,
    motion: Motion,
    fibers: FiberArrays,
    work: Array,
    previous: Array,
    dashpots: Array,
) -> None:
    truss_responses(len(bars), (ends, bars, out, profiles, motion, fibers, work, previous, dashpots))


@kernel
def evaluate_cables(
    ends: Array,
    bars: Array,
    cables: Array,
    out: Array,
    profiles: Array,
    motion: Motion,
    fibers: FiberArrays,
    elastic: bool,
    previous: Array,
    dashpots: Array,
) -> None:
    cable_responses(len(bars), (ends, bars, cables, out, profiles, motion, fibers, elastic, previous, dashpots))


@kernel
def evaluate_springs(
    ends: Array,
    connectors: Array,
    out: Array,
    curves: Array,
    motion: Motion,
    elastic: bool,
    previous: Array,
    dashpots: Array,
) -> None:
    """Connectors of which none is bolted."""
    spring_responses(len(connectors), (ends, connectors, out, curves, motion, elastic, previous, dashpots))


@kernel
def evaluate_joints(
    ends: Array,
    connectors: Array,
    out: Array,
    curves: Array,
    motion: Motion,
    elastic: bool,
    previous: Array,
    dashpots: Array,
) -> None:
    joint_responses(len(connectors), (ends, connectors, out, curves, motion, elastic, previous, dashpots))


@kernel
def commit_fibers(bars: Array, out: Array, profiles: Array, fibers: FiberArrays) -> None:
    for e in range(len(bars)):
        size = profiles[bars[e].profile].law.rows * profiles[bars[e].profile].fibers
        for station in range(STATIONS):
            if out[e].inelastic[station]:
                bars[e].inelastic[station] = True
                for k in range(bars[e].state + size * station, bars[e].state + size * (station + 1)):
                    fibers.committed[k] = fibers.trial[k]


@kernel
def commit_joints(connectors: Array) -> None:
    for connector in connectors:
        for i in range(connector.trial.shape[0] if connector.joint.stations else 0):
            for j in range(connector.trial.shape[1]):
                connector.committed[i, j] = connector.trial[i, j]


@kernel
def sum_forces(dofs: Array, out: Array, weights: Array, total: Array) -> float:
    """Add up the elements' end forces, and return the largest of them times its weight."""
    largest = 0.0
    for e in range(len(dofs)):
        own = 0.0
        for k in range(2 * END):
            total[np.uint32(dofs[e, k])] += out[e].force[0, k]
            own = max(own, abs(out[e].force[0, k]) * weights[k])
        largest = max(largest, own)
    return largest


@on_rows
def _times_rows(found: Matrix, rows: Matrix, change: Matrix) -> None:
    found[0] = sums([rows[g] * change[0] for g in range(DEFORMATIONS)])


@kernel
def scale_deformations(dofs: Array, out: Array, change: Array, deformations: Array) -> None:
    for e in range(len(dofs)):
        own, found = scratch((1, WIDTH)), scratch((1, 8))
        for k in range(2 * END):
            own[0, k] = change[np.uint32(dofs[e, k])]
        _times_rows((found, out[e].deformation_rows, own))
        for g in range(DEFORMATIONS):
            deformations[e, g] = found[0, g]


@kernel
def largest_entry(values: Array, weights: Array) -> float:
    """In size, times its weight if there are any. It is NaN if any value is."""
    largest = total = 0.0
    for k in range(len(values)):
        size = abs(values[k] * weights[k] if len(weights) else values[k])
        largest, total = greater(largest, size), total + size
    return largest if total == total else np.nan


@kernel
def fill_works(dofs: Array, forces: Array, change: Array, works: Array) -> None:
    """Of each element's end forces."""
    for e in range(len(dofs)):
        work = 0.0
        for k in range(2 * END):
            work += forces[e, k] * change[np.uint32(dofs[e, k])]
        works[e] = work


@kernel
def spread_deformations(dofs: Array, out: Array, weights: Array, total: Array) -> None:
    """The transpose of `scale_deformations`."""
    for e in range(len(dofs)):
        row = scratch((1, WIDTH))
        for g in range(DEFORMATIONS):
            add_row(row, 0, weights[e, g], out[e].deformation_rows, g)
        for k in range(2 * END):
            total[np.uint32(dofs[e, k])] += row[0, k]


@kernel
def fill_strains_at_corners(out: Array, bars: Array, corners: Array, found: Array) -> None:
    """The largest in size of each beam. `corners` has the shapes of some points for each profile."""
    for e in range(len(bars)):
        least, greatest = extreme_strains(out[e].strains, corners[bars[e].profile], np.int64(0), corners.shape[2])
        found[e] = max(-least, greatest)


@kernel
def turn(rotations: Array, change: Array, turned: Array) -> None:
    """Apply the spins in the rows of `change` to the rotations of all points."""
    turn_points(len(rotations), (rotations, change, turned))


@kernel
def add_lever_moments(rotations: Array, pivots: Array, forces: Array, moments: Array, total: Array) -> None:
    lever_moments(len(pivots), (rotations, pivots, forces, moments))
    for n in range(len(pivots)):
        for k in range(3):
            total[END * pivots[n] + 3 + k] += moments[n, k]


@kernel
def fill_lever_stiffness(rotations: Array, pivots: Array, forces: Array, blocks: Array) -> None:
    lever_stiffness(len(pivots), (rotations, pivots, forces, blocks))
