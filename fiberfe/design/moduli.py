"""Bending stresses and section moduli from a section's outline."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fiberfe.sections.cross_section import CrossSection


@lru_cache(maxsize=256)
def stress_per_moment(section: CrossSection) -> np.ndarray:
    """(2, points) the stress around the outline under a unit My and a unit Mz; no points without an outline."""
    if not section.outline:
        return np.zeros((2, 0))
    inertia = np.array([[section.Iz, section.Iyz], [section.Iyz, section.Iy]])
    per_first_moment = np.linalg.solve(inertia, (np.vstack(section.outline) - section.centroid).T)
    return np.array([per_first_moment[1], -per_first_moment[0]])


@lru_cache(maxsize=256)
def principal_directions(section: CrossSection) -> np.ndarray:
    """Those in which it deflects when it bends about u, the strong axis, and about v."""
    y, z = section.weak_direction
    return np.array([(-z, y), (y, z)])


def first_moment(forces: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """∫ σ s dA, with s measured along `direction`, from (..., 6) section forces: positive when that side pulls."""
    return forces[..., 4] * direction[1] - forces[..., 5] * direction[0]


def elastic_modulus(section: CrossSection, inertia: float, direction: np.ndarray) -> float:
    """For bending about the principal axis that is square to `direction`."""
    return inertia / float(np.abs((np.vstack(section.outline) - section.centroid) @ direction).max())


@lru_cache(maxsize=256)
def monosymmetry(section: CrossSection) -> float:
    """The size of Wagner's β for bending about the strong axis. Zero without fibers."""
    if (fibers := section.fibers) is None:
        return 0.0
    arms, direction = np.column_stack([fibers.y, fibers.z]) - section.centroid, principal_directions(section)[0]
    third_moment = fibers.area @ (arms @ direction * np.sum(arms**2, axis=1))
    return abs(
        float(third_moment / section.I_strong - 2 * np.subtract(section.shear_centre, section.centroid) @ direction)
    )


def plastic_modulus(polygons: Sequence[np.ndarray], direction: np.ndarray) -> float:
    """The least ∫ |s - s0| dA over s0, with s along `direction`, of polygons that do not overlap."""
    turned = [polygon @ np.array([direction, (-direction[1], direction[0])]).T for polygon in polygons]
    low, high = min(p[:, 0].min() for p in turned), max(p[:, 0].max() for p in turned)
    half = sum(_beyond(polygon, low)[0] for polygon in turned) / 2
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(_beyond(polygon, middle)[0] for polygon in turned) > half else (low, middle)
    return sum(_beyond(polygon, low)[1] + _beyond(-polygon, -low)[1] for polygon in turned)


def plastic_moduli(section: CrossSection) -> list[float]:
    """About u and v, of a section with fibers that is symmetric about both."""
    assert section.fibers is not None
    arms = np.column_stack([section.fibers.y, section.fibers.z]) - section.centroid
    return (section.fibers.area @ np.abs(arms @ principal_directions(section).T)).tolist()


def _beyond(polygon: np.ndarray, cut: float) -> tuple[float, float]:
    """The area where the first coordinate exceeds `cut`, and its first moment about the cut, by Green's theorem."""
    s, n = polygon[:, 0] - cut, polygon[:, 1]
    s_next, rise = np.roll(s, -1), np.roll(n, -1) - n
    a, b = np.maximum(s, 0), np.maximum(s_next, 0)
    crosses = s * s_next < 0
    rise = rise * np.divide(a + b, np.abs(s - s_next), out=np.ones_like(s), where=crosses)
    return abs(float(rise @ (a + b))) / 2, abs(float(rise @ (a * a + a * b + b * b))) / 6
