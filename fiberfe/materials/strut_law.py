"""Stress from shortening for a pinned bar that has buckled, and folds at a plastic hinge in its middle.

The shortening c beyond that at buckling deflects the hinge by w = L √(c / 2). The hinge carries N w = Mp (1 - n²),
with n = N / Np, which is exact for a rectangle and for a thin angle about its weak axis.
"""

from math import sqrt

import numpy as np

from fiberfe._jit import Record, inlined
from fiberfe.materials.fiber_law import LEAST_MODULUS

STRUT_LAW = np.dtype(
    [
        ("buckling_stress", "f8"),  # zero in a bar that has not buckled
        ("squash_stress", "f8"),
        ("slenderness", "f8"),  # L Np / Mp
    ],
    align=True,
)


@inlined
def buckled_strut(law: Record, E: float, squeeze: float, reached: float) -> tuple[float, float]:
    """The compressive stress and its slope. Below the furthest squeeze so far it follows the secant to the origin."""
    reach, onset = max(squeeze, reached), law.buckling_stress / E
    if reach <= onset:
        return E * squeeze, E
    deflection = law.slenderness * sqrt((reach - onset) / 2)
    root = sqrt(deflection**2 + 4)
    stress = law.squash_stress * (root - deflection) / 2
    slope = -stress * deflection / (2 * root * (reach - onset))
    if stress > law.buckling_stress:
        stress, slope = law.buckling_stress, LEAST_MODULUS * E
    return stress * squeeze / reach, slope if squeeze > reached else stress / reach
