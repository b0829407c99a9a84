"""Rotations in lanes. A quaternion is (scalar, x, y, z); a spin is a small rotation applied on top."""

from math import atan2, cos, sin

import numpy as np

from fiberfe._lanes.control import only_if
from fiberfe._lanes.values import Number, array, lane_by_lane, sqrt

Array = np.ndarray
IDENTITY = array(np.eye(3))


def skew(a: Array) -> Array:
    """The matrix that takes b to a × b."""
    return array([[0.0, -a[2], a[1]], [a[2], 0.0, -a[0]], [-a[1], a[0], 0.0]])


def cross(a: Array, b: Array) -> Array:
    return skew(a) @ b


def normalised(a: Array) -> Array:
    return a / sqrt(a @ a)


def compose(p: Array, q: Array) -> Array:
    """The rotation q followed by p."""
    return array([p[0] * q[0] - p[1:] @ q[1:], *(p[0] * q[1:] + q[0] * p[1:] + cross(p[1:], q[1:]))])


def inverse(q: Array) -> Array:
    return array([q[0], *-q[1:]])


def swing(q: Array, a: Array) -> Array:
    """R a - a, without the cancellation of that subtraction."""
    twice = 2 * cross(q[1:], a)
    return cross(q[1:], twice) + q[0] * twice


def rotate(q: Array, a: Array) -> Array:
    return a + swing(q, a)


def triad(q: Array) -> Array:
    """The rotated x, y and z axes, as rows."""
    return array([rotate(q, unit) for unit in IDENTITY])


def exponential(theta: Array) -> Array:
    a2 = theta @ theta / 4

    def exactly() -> tuple[Number, Number]:
        half = sqrt(a2)
        return lane_by_lane(cos, half), lane_by_lane(sin, half) / half

    series = 1 - a2 * (1 / 2 - a2 * (1 / 24 - a2 / 720)), 1 - a2 * (1 / 6 - a2 * (1 / 120 - a2 / 5040))
    cosine, sinc = only_if(a2 > 1e-4, exactly, series)
    return array([cosine, *(theta * (sinc / 2))])


class Logarithm:
    """`theta` is a quaternion's rotation vector, up to a full turn, and `rate` its change under a spin.

    With the angle a, η = (1 - (a/2) cot(a/2)) / a² and μ = η'(a) / a."""

    def __init__(self, q: Array) -> None:
        c, s2 = q[0], q[1:] @ q[1:]
        is_large = (s2 >= 1e-4) | (c <= 0)
        series = 2 + s2 * (1 / 3 + s2 * (3 / 20 + s2 * 5 / 56))
        ratio = only_if(is_large, lambda: 2 * lane_by_lane(atan2, sqrt(s2), c) / sqrt(s2), series)
        self.theta, a2 = ratio * q[1:], ratio * ratio * s2

        def exactly() -> tuple[Number, Number]:
            return (1 - ratio * c / 2) / a2, (a2 + 2 * ratio * s2 * c - 8 * s2) / (4 * a2 * a2 * s2)

        eta, mu = 1 / 12 + a2 * (1 / 720 + a2 * (1 / 30240 + a2 / 1209600)), 1 / 360 + a2 * (1 / 7560 + a2 / 201600)
        self._eta, self._mu = only_if(a2 >= 0.01, exactly, (eta, mu))
        turn = skew(self.theta)
        self.rate = IDENTITY - turn / 2 + self._eta * (turn @ turn)

    def curvature(self, moment: Array) -> Array:
        """The second derivative of moment · theta with respect to the spin."""
        theta, turned = self.theta, cross(self.theta, moment)
        by_theta = np.outer(self._mu * cross(theta, turned), theta) - skew(moment / 2 + self._eta * turned)
        found = (by_theta - skew(self._eta * theta) @ skew(moment)) @ self.rate
        return (found + found.T) / 2


def lever_curvature(force: Array, arm: Array) -> Array:
    """The second derivative of force · (exp(spin) arm): the geometric stiffness of a rigid lever."""
    half = np.outer(force / 2, arm)
    return half + half.T - (force @ arm) * IDENTITY
