"""Quaternion algebra on whole arrays, with the scalar part first."""

import numpy as np


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """As np.cross, whose overhead is most of a small model's time for recording a step."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    x = ay * bz - az * by
    found = np.empty((*x.shape, 3))
    found[..., 0], found[..., 1], found[..., 2] = x, az * bx - ax * bz, ax * by - ay * bx
    return found


def crossed_with(vectors: np.ndarray) -> np.ndarray:
    """(..., 3, 3) the matrices that take a spin θ to θ × v."""
    return np.cross(np.eye(3), vectors[..., None, :]).swapaxes(-1, -2)


def from_vectors(vectors: np.ndarray) -> np.ndarray:
    angle = _sizes(vectors)
    found = np.empty((*angle.shape, 4))
    found[..., 0], found[..., 1:] = np.cos(angle / 2), vectors * (np.sin(angle / 2) / angle)[..., None]
    return found


def to_vectors(quaternions: np.ndarray) -> np.ndarray:
    """Rotation vectors of at most half a turn."""
    scalar, vector = quaternions[..., 0], quaternions[..., 1:]
    sine = _sizes(vector)
    return vector * np.copysign(2 * np.arctan2(sine, np.abs(scalar)) / sine, scalar)[..., None]


def _sizes(vectors: np.ndarray) -> np.ndarray:
    """Never quite zero, so that they can divide."""
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2 + vectors[..., 2] ** 2 + 1e-300)


def from_axes(axes: np.ndarray) -> np.ndarray:
    """From (n, 3, 3) rotation matrices, by the best conditioned row of 4 q qᵀ."""
    trace = np.trace(axes, axis1=1, axis2=2)
    outer = np.empty((len(axes), 4, 4))
    outer[:, 0, 0] = 1 + trace
    outer[:, 0, 1:] = outer[:, 1:, 0] = axes[:, [2, 0, 1], [1, 2, 0]] - axes[:, [1, 2, 0], [2, 0, 1]]
    outer[:, 1:, 1:] = axes + axes.transpose(0, 2, 1) + (1 - trace)[:, None, None] * np.eye(3)
    rows = outer[np.arange(len(axes)), np.argmax(np.diagonal(outer, axis1=1, axis2=2), axis=1)]
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def compose(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    """The rotations q followed by p. A quaternion is two complex numbers, a + b j, which takes few passes."""
    p, q = np.ascontiguousarray(p, float).view(complex), np.ascontiguousarray(q, float).view(complex)
    a, b, c, d = p[..., 0], p[..., 1], q[..., 0], q[..., 1]
    first = a * c - b * d.conj()
    found = np.empty((*first.shape, 2), complex)
    found[..., 0], found[..., 1] = first, a * d + b * c.conj()
    return found.view(float)


def inverse(q: np.ndarray) -> np.ndarray:
    return q * (1, -1, -1, -1)


def rotate(q: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    twice = 2 * cross(q[..., 1:], vectors)
    return vectors + q[..., :1] * twice + cross(q[..., 1:], twice)
