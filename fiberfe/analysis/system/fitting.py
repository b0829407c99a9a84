"""Fitting members, unstressed, to a structure that has already deformed."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fiberfe._jit import copied
from fiberfe.analysis.mesh import turning
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.condition import Fit, unreached
from fiberfe.elements.layout import END

_JOINT_WEIGHT = 1e4
"""A joint follows its node so many times more closely than the shortest element does."""


def fit(assembly: Assembly, at: Configuration, new: np.ndarray, linear: bool = False) -> Configuration:
    """Make the `new` elements, a mask, as they were drawn between their nodes as those now lie, and take that as rest.

    They must be in the assembly's condition already. Their own points are moved, and no others."""
    mesh, elements = assembly.mesh, np.flatnonzero(new)
    own = unreached(mesh, new | assembly.condition.lost_elements(mesh))
    own &= np.isin(np.arange(mesh.dof_count), mesh.dofs[new])
    for _ in range(2):  # the levers swing as the points are turned
        at, spins = _placed(assembly, at, elements, own)
    before, bars, connectors = assembly.fit or assembly.as_built, new[: mesh.bar_count], new[mesh.bar_count :]
    made = Fit(copied(before.ends), before.bar_strains.copy(), before.connector_deformations.copy())
    made.bar_strains[bars], made.connector_deformations[connectors] = 0.0, 0.0
    if not linear:
        beams = elements[elements < mesh.beam_count]
        straight = turning.compose(turning.from_vectors(spins[: len(beams), None]), mesh.ends["triads"][beams])
        made.ends["triads"][beams] = turning.compose(turning.inverse(at.rotations[mesh.ends["turns"][beams]]), straight)
    assembly.fit = made
    assembly.forget(new)
    stations = assembly.connectors["joint"]["stations"]
    kept, stations[:] = stations.copy(), 0  # a bolted joint would report its slides, not its deformations
    if linear:
        assembly.respond_linearly(at.displacements, at.imposed)
    else:
        assembly.evaluate(at)
    stations[:] = kept
    strains = assembly.responses["strains"].copy()
    strains[mesh.cables, 0] = assembly.responses["stretch"][mesh.cables]
    made.bar_strains[bars] = strains[: mesh.bar_count][bars]
    made.connector_deformations[connectors] = strains[mesh.bar_count :][connectors, :6]
    assembly.fit = Fit(*made)
    return at


def _placed(
    assembly: Assembly, at: Configuration, elements: np.ndarray, own: np.ndarray
) -> tuple[Configuration, np.ndarray]:
    """With the `own` unknowns on the straight lines between the others; and the spin of each bar's chord."""
    mesh, ends, moved = assembly.mesh, assembly.mesh.ends[elements], at.displacements.copy()
    bars, levers = elements[elements < mesh.bar_count], ends["levers"].reshape(-1, 2, 3)
    swings = np.diff(turning.rotate(at.rotations[ends["turns"]], levers) - levers, axis=1)[:, 0]
    weights = np.full(len(elements), _JOINT_WEIGHT / mesh.bar_lengths[bars].min())
    weights[: len(bars)] = 1 / mesh.bar_lengths[bars]
    rows, apart = np.repeat(np.arange(len(elements)), 2), np.empty((len(elements), 3))
    for axis in range(3):
        dofs = ends["dofs"][:, [axis, END + axis]].ravel()
        difference = sparse.csc_array((np.tile((-1.0, 1.0), len(elements)), (rows, dofs)), (len(elements), len(moved)))
        if len(loose := np.unique(dofs[own[dofs]])):
            weighted = difference[:, loose].T.multiply(weights)
            stiffness = sparse.csc_matrix(weighted @ difference[:, loose])
            stiffness.setdiag((1 + 1e-14) * stiffness.diagonal())  # a member may be held in only some directions
            moved[loose] -= spsolve(stiffness, np.atleast_1d(weighted @ (difference @ moved + swings[:, axis])))
        apart[:, axis] = difference @ moved + swings[:, axis]
    along = ends["chord"][: len(bars)]
    normal, reach = np.cross(along, apart[: len(bars)]), np.sum(along * (along + apart[: len(bars)]), axis=1)
    sine = np.linalg.norm(normal, axis=1)
    spins = normal * (np.arctan2(sine, reach) / (sine + 1e-300))[:, None]
    points = ends["turns"][: len(bars)].ravel()
    dofs, rotations = END * points[:, None] + np.arange(3, 6), at.rotations.copy()
    moved[dofs[own[dofs]]] = np.repeat(spins, 2, axis=0)[own[dofs]]
    turned = own[dofs].any(axis=1)
    rotations[points[turned]] = turning.from_vectors(moved[dofs[turned]])
    return replace(at, displacements=moved, rotations=rotations), spins
