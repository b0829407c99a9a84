"""Cold-formed lipped angles in compression, by Han, Zhao, Tang, Ma and Li (2017), in N, mm and MPa.

End conditions B1 to B3 have 0, 1 and 2 eccentric ends; B4 to B6 have 0, 1 and 2 ends restrained by several bolts.

Table 4 is met with A fy = 267 kN and fy / E = 400 / 206000, inferred from it, and not with the measured 442 MPa and 210
GPa. Its first block is B1, though headed B2. Equation 13 is kept as printed, with its jump from 0.482 to 0.544 at λ0 =
1.2.
"""

from dataclasses import dataclass
from math import pi, sqrt
from typing import Literal

from fiberfe.design._inputs import outside, require_one_of, require_positive

__all__ = ["Compression", "LengthFactor", "StabilityFactor", "compression", "length_factor", "stability_factor"]

_Ends = Literal["B1", "B2", "B3", "B4", "B5", "B6"]
_Method = Literal["gdst", "trtps", "proposed"]

# (a, b) of K = a + b / λ
_SHARED = {"B1": (1.0, 0.0), "B2": (0.75, 30.0), "B3": (0.5, 60.0), "B4": (1.0, 0.0)}
_K: dict[str, dict[str, tuple[float, float]]] = {
    "gdst": _SHARED | {"B5": (0.762, 28.6), "B6": (0.615, 46.2)},
    "trtps": _SHARED | {"B5": (0.9, 11.89), "B6": (0.82, 21.64)},
    "proposed": {"B1": (1, 0), "B2": (0.62, 50), "B3": (0.7, 57), "B4": (0.67, 50), "B5": (0.78, 18), "B6": (0.69, 28)},
}
_TESTED = {"B1": (50, 110), "B2": (60, 120), "B3": (60, 120), "B4": (120, 190), "B5": (120, 180), "B6": (120, 200)}


@dataclass(frozen=True)
class LengthFactor:
    K: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class StabilityFactor:
    phi: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Compression:
    K: float
    lambda_0: float
    phi: float
    capacity: float
    out_of_range: tuple[str, ...]


def length_factor(slenderness: float, ends: _Ends, method: _Method = "proposed") -> LengthFactor:
    """K at a slenderness L/r, by the ASCE guide (gdst), by DL/T 5154 (trtps), or as the paper proposes."""
    require_positive(slenderness=slenderness)
    require_one_of("method", method, _K)
    require_one_of("ends", ends, _TESTED)
    a, b = _K[method][ends]
    of_the_guides = (0.0, 120.0) if ends in ("B1", "B2", "B3") else (120.0, float("inf"))
    low, high = _TESTED[ends] if method == "proposed" else of_the_guides
    return LengthFactor(a + b / slenderness, outside("L/r", slenderness, low, high))


def stability_factor(lambda_0: float, curve: Literal["gb50018", "proposed"] = "proposed") -> StabilityFactor:
    """φ at λ0 = (K L/r / π) √(fy / E), by the cold-formed code (equations 2 and 3) or the paper's fit (13)."""
    require_positive(lambda_0=lambda_0)
    require_one_of("curve", curve, ("gb50018", "proposed"))
    x = lambda_0
    if curve == "gb50018":
        phi = 1 - 0.071 * x - 0.209 * x**2 if x <= 1.2 else 0.046 + 0.506 / x + 0.211 / x**2
        return StabilityFactor(phi, outside("λ0", x, high=2.5))
    if x <= 1.2:
        return StabilityFactor(1 - 0.36 * x**2, ())
    return StabilityFactor(-0.1 + 0.49 / x + 0.34 / x**2 if x <= 2.5 else 0.03 / x + 0.83 / x**2, ())


def compression(
    slenderness: float, ends: _Ends, *, area: float, fy: float, E: float, method: _Method = "proposed"
) -> Compression:
    """φ A fy. The two guides are paired with the cold-formed code's curve, as the paper lacks their own tables."""
    require_positive(area=area, fy=fy, E=E)
    factor = length_factor(slenderness, ends, method)
    lambda_0 = factor.K * slenderness / pi * sqrt(fy / E)
    stability = stability_factor(lambda_0, "proposed" if method == "proposed" else "gb50018")
    warnings = factor.out_of_range + stability.out_of_range
    return Compression(factor.K, lambda_0, stability.phi, stability.phi * area * fy, warnings)
