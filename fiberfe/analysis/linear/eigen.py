"""The lowest modes of a loaded structure, of buckling or of vibration, and their shapes for drawing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from fiberfe.analysis.ldl.linear_solver import NodeMatrices
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.elements.layout import END

_SMALL_PROBLEM = 300
OPPOSED_CABLES = (
    "Cables with no tension count at half their stiffness: whichever way the structure moves, some of them come taut."
)


class Spectrum(NamedTuple):
    """The lowest positive λ at which K - λ B is singular. An unstable K gives one λ of zero."""

    values: np.ndarray
    modes: np.ndarray
    """(values, unknowns)"""
    counts_slack_cables: bool = False


def spectrum(
    first: FirstOrder,
    state: tuple[np.ndarray, Loads],
    geometric: np.ndarray,
    turning: Loads,
    other: sparse.csr_array,
    count: int,
    rounding: float,
) -> Spectrum:
    """K is the elastic stiffness in a state, with the elements' `geometric` one and that of the `turning` loads.

    A reciprocal of λ that is less than `rounding` times the largest of either sign is left out."""
    assembly, idle = first.assembly, first.idle
    points = np.concatenate([idle.points, turning.pivots])
    blocks = np.concatenate([idle.blocks, turning.stiffness(assembly.rest)])
    ropes = turning.rope_stiffness()

    def with_slack_at(share: np.ndarray | float) -> Spectrum:
        first.stiffen(*state, share)
        assembly.tangents = assembly.tangents + geometric
        assembly.solver.factor(points, blocks, nodal=ropes)
        if assembly.solver.unstable_modes():
            load = np.random.default_rng(0).normal(size=(1, assembly.mesh.dof_count)) * assembly.dof_units
            return Spectrum(np.zeros(1), assembly.solver.solve(load, definite=True) - assembly.solver.solve(load))
        stiffness = assemble(assembly, assembly.tangents, points, blocks, ropes)
        return lowest_modes(assembly, stiffness, other, count, rounding)

    idle_cables, found = first.nearly_taut(*state), with_slack_at(0.0)
    if idle_cables.any() and any(first.is_caught(mode, idle_cables) for mode in found.modes[:1]):
        return with_slack_at(0.5 * idle_cables)._replace(counts_slack_cables=True)
    return found


def lowest_modes(
    assembly: Assembly, stiffness: sparse.csr_array, other: sparse.csr_array, count: int, rounding: float
) -> Spectrum:
    """The assembly has the factors of this stiffness."""
    free = np.flatnonzero(assembly.mesh.free)

    def solve(load: np.ndarray) -> np.ndarray:
        full = np.zeros((1, assembly.mesh.dof_count))
        full[0, free] = load.ravel()
        return assembly.solver.solve(full)[0, free]

    values, vectors, largest = _reciprocals(other[free][:, free], stiffness[free][:, free], solve, count)
    order = np.argsort(-values)[:count]
    order = order[values[order] > rounding * largest]
    modes = np.zeros((len(order), assembly.mesh.dof_count))
    modes[:, free] = vectors[:, order].T
    return Spectrum(1 / values[order], modes)


def _reciprocals(
    other: sparse.csr_array, stiffness: sparse.csr_array, solve: Callable[[np.ndarray], np.ndarray], count: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """At least the `count` greatest, their vectors, and the largest in size."""
    size = stiffness.shape[0]
    if not size or not other.count_nonzero():
        return np.zeros(0), np.zeros((size, 0)), 0.0
    if size <= max(_SMALL_PROBLEM, 4 * count):
        values, vectors = linalg.eigh(other.toarray(), stiffness.toarray())
        return values, vectors, np.abs(values).max()
    inverse, start = LinearOperator(stiffness.shape, solve), np.random.default_rng(0).normal(size=size)
    options = {"M": stiffness, "Minv": inverse, "v0": start, "maxiter": 200}
    largest = abs(eigsh(other, 1, which="LM", tol=1e-2, **options)[0][0])
    try:
        # The shift keeps the convergence test, which is relative, away from the many eigenvalues at zero.
        shifted = other + largest * stiffness
        values, vectors = eigsh(shifted, count, which="LA", ncv=max(40, 3 * count), tol=1e-10, **options)
    except ArpackNoConvergence as partial:
        values, vectors = partial.eigenvalues, partial.eigenvectors
    return values - largest, vectors, largest


def spread(size: int, dofs: np.ndarray, matrices: np.ndarray) -> sparse.csr_array:
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())), (size, size))


def assemble(
    assembly: Assembly, matrices: np.ndarray, points: np.ndarray, blocks: np.ndarray, ropes: NodeMatrices | None
) -> sparse.csr_array:
    """The elements' matrices, blocks on the rotations of some points, and the stiffness of ropes."""
    size = assembly.mesh.dof_count
    total = spread(size, assembly.mesh.dofs, matrices) + spread(size, END * points[:, None] + np.arange(3, 6), blocks)
    return total if ropes is None else total + spread(size, *ropes)


def shapes_of(assembly: Assembly, modes: np.ndarray) -> np.ndarray:
    """(modes, points, 6), each scaled so that its largest translation, or turn times a typical radius, is one unit."""
    mesh, unit = assembly.mesh, assembly.mesh.structure.units.length_in_mm
    shapes = np.array([assembly.small_movements(mode, np.arange(len(mesh.points.positions))) for mode in modes])
    radius = max((profile.polar_radius2**0.5 for profile in mesh.profiles), default=0.0) or 1.0
    sizes = (shapes * np.repeat([1.0, radius], 3)).reshape(len(modes), -1)
    shapes /= sizes[np.arange(len(modes)), np.argmax(np.abs(sizes), axis=1), None, None]
    return shapes * np.repeat([1.0, unit], 3)
