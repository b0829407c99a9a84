"""Residual stresses across the legs of a section."""

from functools import lru_cache

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.sections.cross_section import ALL_ANGLES, ROLLED_ANGLES, CrossSection, Fibers

# Balancing may trim a pattern, but past this share of it the result is no longer what the user described.
_LARGEST_CORRECTION = 0.5
ROLLED_RESIDUAL_STRESS = 0.3
_MILD_STEEL = 235.0


def usual_residual_stress(section: CrossSection, fy: float | None) -> float | None:
    """Of a rolled shape, over fy. That of an I is ECCS's, recalled, which does not grow with fy."""
    if section.shape == "i" and fy:
        is_wide = section.dimensions["h"] <= 1.2 * section.dimensions["b"]
        return round((0.5 if is_wide else 0.3) * min(1.0, _MILD_STEEL / fy), 3)
    return ROLLED_RESIDUAL_STRESS if section.shape in ROLLED_ANGLES else None


def residual_pattern(section: CrossSection, pattern: float | tuple[float, ...]) -> np.ndarray:
    """The stress in each fiber as a fraction of fy, tension positive, with no force, moment or bimoment.

    A number is the peak of the three-point pattern of rolled angles: compression at heel and toes, tension at
    mid-leg. For an I it is that of tension where web and flange meet, and compression at the tips and mid-web.
    A sequence holds values evenly spaced from heel to toe, the same on every leg.
    """
    if section.fibers is None:
        raise ModelError("residual_stress needs a section with a shape, not a general one")
    size, form = (pattern, 1.0) if isinstance(pattern, int | float) else (float(any(pattern)), tuple(pattern))
    if not size:
        return np.zeros(len(section.fibers.area))
    stresses, peak = _balanced(section, form)
    if abs(size) * peak >= 1:
        raise ModelError("residual_stress reaches the yield stress; give it as fractions of fy, between -1 and 1")
    return size * stresses


@lru_cache(maxsize=1024)
def _balanced(section: CrossSection, pattern: float | tuple[float, ...]) -> tuple[np.ndarray, float]:
    """With the largest stress, as given or as balanced."""
    fibers = section.fibers
    assert fibers is not None
    values = _values_from_heel_to_toe(section.shape, pattern)
    given = np.interp(fibers.position, np.linspace(0, 1, len(values)), values)
    correction = _unbalanced_part(fibers, given)
    if fibers.area @ correction**2 > _LARGEST_CORRECTION**2 * (fibers.area @ given**2):
        raise ModelError("residual_stress is far from self-equilibrated: it is mostly a force or a bending moment")
    return given - correction, max(np.abs(values).max(), np.abs(given - correction).max())


def _values_from_heel_to_toe(shape: str, pattern: float | tuple[float, ...]) -> np.ndarray:
    if shape not in (*ALL_ANGLES, "channel", "tee", "i"):
        raise ModelError(f"residual_stress runs from heel to toe, which shape '{shape}' lacks; set it to 0 here")
    if np.ndim(pattern) == 0:
        if shape == "i":
            return np.array([1.0, -1.0]) * pattern
        if shape not in ALL_ANGLES:
            raise ModelError(f"the three-point residual_stress is for angles; give a {shape} a list of values, or 0")
        return np.array([-1.0, 1.0, -1.0]) * pattern
    if np.size(pattern) < 3:
        raise ModelError("residual_stress needs one number, or at least three values from heel to toe")
    return np.array(pattern, dtype=float)


def _unbalanced_part(fibers: Fibers, stress: np.ndarray) -> np.ndarray:
    """The projection on the stresses of a force, two moments and a bimoment."""
    weight = np.sqrt(fibers.area)
    basis = np.linalg.qr(np.column_stack([weight, weight * fibers.y, weight * fibers.z, weight * fibers.warping]))[0]
    return basis @ (basis.T @ (weight * stress)) / weight
