"""St Venant torsion of a section of patches, by a few quartic finite elements.

The warping function ψ minimises J = ∫ (∂ψ/∂y − z)² + (∂ψ/∂z + y)² dA for twist about the origin. Solving for it
takes in the junctions, fillets and toes that the thin-walled sum of b t³ / 3 leaves out.

Against `sectionproperties`, J and Iw agree within 1 % (Iw within 2 % where r_toe = t), the shear centre within 0.05 mm.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fiberfe.sections.patches import DEGREE, STATIONS, Patch, gauss_rule, lagrange, lagrange_slope

WarpingField = Callable[[int, np.ndarray, np.ndarray], np.ndarray]
"""ψ for twist about the origin, from the index of a patch and a grid of `along` and `across`."""

# The disturbance at a toe or junction dies out within about this many thicknesses.
_END_ZONE = 1.5

_ABSCISSAE, _WEIGHTS = gauss_rule(1, DEGREE + 1)
_SHAPE = np.kron(lagrange(_ABSCISSAE), lagrange(_ABSCISSAE))
_SLOPE_ALONG = np.kron(lagrange_slope(_ABSCISSAE), lagrange(_ABSCISSAE))
_SLOPE_ACROSS = np.kron(lagrange(_ABSCISSAE), lagrange_slope(_ABSCISSAE))


def solve_torsion(patches: Sequence[Patch]) -> tuple[float, WarpingField]:
    """Return J and ψ. Patches must meet along whole edges."""
    breaks = [_element_breaks(patch) for patch in patches]
    nodes = np.concatenate([_element_nodes(patch, at) for patch, at in zip(patches, breaks, strict=True)])
    numbers = _number_nodes(nodes, tolerance=1e-7 * min(patch.thickness for patch in patches))
    J, psi = _minimise(nodes, numbers)
    by_patch = np.split(psi.reshape(-1, DEGREE + 1, DEGREE + 1), np.cumsum([len(at) - 1 for at in breaks]))

    def field(index: int, along: np.ndarray, across: np.ndarray) -> np.ndarray:
        at = breaks[index]
        element = np.searchsorted(at[1:-1], along)
        local = (along - at[element]) / np.diff(at)[element]
        return np.einsum("pi,pij->pj", lagrange(local), by_patch[index][element]) @ lagrange(across).T

    return J, field


def _element_breaks(patch: Patch) -> np.ndarray:
    end = _END_ZONE * patch.thickness / patch.length
    return np.array([0, end, 1 - end, 1] if end < 1 / 3 else [0, 0.5, 1] if end < 1 else [0.0, 1.0])


def _element_nodes(patch: Patch, breaks: np.ndarray) -> np.ndarray:
    along = breaks[:-1, None] + np.diff(breaks)[:, None] * STATIONS
    return patch.points(along.ravel(), STATIONS).reshape(len(breaks) - 1, -1)


def _number_nodes(nodes: np.ndarray, tolerance: float) -> np.ndarray:
    """Give nodes at one place one number."""
    y, z = nodes.real.ravel(), nodes.imag.ravel()
    together = (np.abs(y[:, None] - y) < tolerance) & (np.abs(z[:, None] - z) < tolerance)
    return np.unique(together.argmax(axis=1), return_inverse=True)[1].reshape(nodes.shape)


def _minimise(nodes: np.ndarray, numbers: np.ndarray) -> tuple[float, np.ndarray]:
    """Vectors are complex here, so the shear strain is ∇ψ + i p at the point p."""
    along, across = nodes @ _SLOPE_ALONG.T, nodes @ _SLOPE_ACROSS.T
    jacobian = (along.conj() * across).imag
    gradient = 1j * (along[..., None] * _SLOPE_ACROSS - across[..., None] * _SLOPE_ALONG) / jacobian[..., None]
    area = np.abs(jacobian) * np.kron(_WEIGHTS, _WEIGHTS)
    rotation = 1j * (nodes @ _SHAPE.T)[..., None]
    weighted = (gradient.conj() * area[..., None]).transpose(0, 2, 1)

    count = numbers.max() + 1
    entries = numbers[:, :, None] * count + numbers[:, None, :]
    stiffness = np.bincount(entries.ravel(), (weighted @ gradient).real.ravel()).reshape(count, count)
    load = -np.bincount(numbers.ravel(), (weighted @ rotation).real.ravel())
    psi = np.append(0.0, np.linalg.solve(stiffness[1:, 1:], load[1:]))[numbers]
    shear = (gradient @ psi[..., None] + rotation)[..., 0]
    return float((area * np.abs(shear) ** 2).sum()), psi
