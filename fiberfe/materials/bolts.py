"""The constants of a bolt's bearing, in N and mm.

The formulas are Rex and Easterling's (2003), recalled and not checked against the paper.
"""

from math import inf, sqrt
from typing import NamedTuple

from fiberfe.materials.steel import Steel

_WORKING_LOAD = 0.6


class Bearing(NamedTuple):
    """Rex and Easterling's initial stiffness Ki and nominal strength Rn."""

    stiffness: float
    strength: float


def plate_bearing(steel: Steel, diameter: float, thickness: float, end_distance: float) -> Bearing:
    """One bolt in one plate. A plate without fy bears elastically, as stiffly as one whose fy is E / 600."""
    reach = end_distance / diameter - 0.5
    bearing = 120 * thickness * (steel.fy or steel.E / 600) * (diameter / 25.4) ** 0.8
    bending = 32 * steel.E * thickness * reach**3
    shear = 6.67 * steel.G * thickness * reach
    strength = min(end_distance, 2.4 * diameter) * thickness * (steel.tensile_strength or inf)
    return Bearing(1 / (1 / bearing + 1 / bending + 1 / shear), strength)


def in_series(first: Bearing, second: Bearing) -> Bearing:
    """One bolt through two plates, as one curve that meets the sum of their indentations at a working load."""
    strength = min(first.strength, second.strength)
    flexibility = 0.0
    for plate in (first, second):
        share = 1.0 if plate.strength == strength else strength / plate.strength
        flexibility += _softening(_WORKING_LOAD * share) / plate.stiffness
    return Bearing(_softening(_WORKING_LOAD) / flexibility, strength)


def _softening(load: float) -> float:
    """The first stiffness over the secant, at a share of Rn. The curve's small falling term is left out."""
    return 1 / (1 - sqrt(load / 1.74)) ** 2
