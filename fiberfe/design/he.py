"""The residual strength of an equal angle with a corroded patch, by He et al. (2024), in N and mm.

The paper does not say which of equations 5 and 6 is for which place; 5 is taken for mid-height. It fitted R to the same
study that has the tests. Its own DOV, over the whole member, gives a loss of 5 % where the test lost 20 %.
"""

from dataclasses import dataclass
from typing import Literal

from fiberfe.design._inputs import outside, require_not_negative, require_one_of, require_positive
from fiberfe.errors import ModelError

__all__ = ["ResidualCapacity", "residual_capacity"]

_R_LINES = {"middle": (-0.03071, 4.65523), "end": (-0.00916, 1.52063)}


@dataclass(frozen=True)
class ResidualCapacity:
    DOV: float
    """The share of the volume that is lost."""
    x_z: float
    eta_s: float
    R: float
    ratio: float
    """Damaged over intact."""
    capacity: float
    out_of_range: tuple[str, ...]


def residual_capacity(
    intact: float,
    *,
    b: float,
    t: float,
    depth: float,
    slenderness: float,
    location: Literal["middle", "end"] = "middle",
    damaged_share: float = 1.0,
) -> ResidualCapacity:
    """(1 - R ηs) times the intact capacity, where `depth` is lost from the outer faces of both legs.

    DOV is taken over the damaged length alone, the reading that meets the paper's tests at mid-height. To take it
    over the whole member, as the paper defines it, give the damaged length over the member's as `damaged_share`."""
    require_positive(intact=intact, b=b, t=t, slenderness=slenderness, damaged_share=damaged_share)
    require_not_negative(depth=depth)
    require_one_of("location", location, _R_LINES)
    if not depth < t < b or damaged_share > 1:
        raise ModelError("depth must be less than t, t less than b, and damaged_share at most 1")
    area = 2 * b * t - t**2
    DOV = damaged_share * (2 * b * depth - depth**2) / area
    x_z = ((1 - DOV) * area + t**2 - 2 * b * t) / (2 * t - 4 * b)
    slope, intercept = _R_LINES[location]
    R = slope * slenderness + intercept
    # Far outside its range the line would have corrosion add strength, or take away more than there is.
    ratio = min(max(1 - R * x_z / t, 0.0), 1.0)
    warnings = outside("L/r", slenderness, 50, 100) + outside("depth / t", depth / t, high=0.25)
    if depth and (location == "end" or damaged_share < 1):
        warnings += ("at an end, or with DOV over the whole member, the formula overestimates the paper's own tests",)
    return ResidualCapacity(DOV, x_z, x_z / t, R, ratio, ratio * intact, warnings)
