"""Vectors as tuples, for code that takes one element at a time."""

import numpy as np

from fiberfe._jit import inlined

Vec = tuple[float, float, float]


@inlined
def vec(values: np.ndarray, start: int) -> Vec:
    return values[start], values[start + 1], values[start + 2]


@inlined
def plus(a: Vec, factor: float, b: Vec) -> Vec:
    """a + factor b"""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def scaled(factor: float, a: Vec) -> Vec:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
