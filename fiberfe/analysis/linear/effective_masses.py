"""How much of the mass each mode moves when all the supports are shaken along an axis."""

import numpy as np
from scipy import sparse

from fiberfe.analysis.linear.eigen import Spectrum
from fiberfe.analysis.mesh.mesh import Mesh

SPARE_MODES = 2
"""Found beyond those that are wanted, so that the last of these can be told apart from its equals."""
_EQUAL = 1e-6
_NOTHING = 1e-6


def by_axis(found: Spectrum, mesh: Mesh, mass: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The modes, of unit mass, and their (modes, 3) effective masses.

    Any mixture of modes of one frequency is a mode. So the first of them takes all that they move along x, the
    next what is left along y, and so on."""
    shaken = np.zeros((mesh.dof_count, 3))
    # The supports move too: a consistent mass passes their acceleration on to their neighbours.
    shaken[mesh.points.dofs(np.arange(len(mesh.points.positions)))[:, :3], np.arange(3)] = 1.0
    modes = found.modes / np.sqrt(np.sum(found.modes.T * (mass @ found.modes.T), axis=0))[:, None]
    inertia = mass @ shaken
    least = _NOTHING * np.sqrt(np.sum(shaken * inertia, axis=0))
    for equal in np.split(modes, np.flatnonzero(np.diff(found.values) > _EQUAL * found.values[1:]) + 1):
        for axis in range(3):
            if len(equal) > 1 and np.linalg.norm(factors := equal @ inertia[:, axis]) > least[axis]:
                equal[:] = np.linalg.qr(factors[:, None], "complete")[0].T @ equal
                equal = equal[1:]
    return modes, (modes @ inertia) ** 2
