"""Two equal angles in a star, joined by filler plates, by Hu, He, Song, Zhan and Li (2019), in N, mm and MPa.

Equation numbers are the paper's. The design equations were fitted to Q420 angles with 160 mm legs.

Equation 20 is missing from the print; the later ones imply the stress that `plate_buckling` takes. Equation 43 is read
as b/t over 202 / √f. As printed, η1 stands under a second root, and Mn jumps at b/t = 14. Equation 36 takes the whole
member's slenderness, and turns negative or rises above 10 outside the range of the tests.

Table 6's P_GB1 is met at a design strength of 380 MPa, but its P_RE is not reproduced at fy = 420 MPa. The distance
between the plates' bolts is not given, so that between their centres stood in for the axial specimens. The moments of
the others depend on a length that is defined only in a figure that was not available. The print is 0.63 to 0.82 of Pn
for L14. For S14 it is 0.958 and 0.941 at the two eccentricities whatever the slenderness, which bears out equation 48.
"""

from dataclasses import dataclass
from math import exp, hypot, inf, pi, sqrt
from typing import Literal

from fiberfe.design._inputs import outside, require_not_negative, require_one_of, require_positive
from fiberfe.errors import ModelError

__all__ = [
    "Axial",
    "Eccentric",
    "PlateBuckling",
    "axial",
    "double_internode",
    "local_buckling_factor",
    "plate_buckling",
    "single_internode",
    "stability_factor",
    "tangent_modulus_factor",
]

_Axis = Literal["weak", "strong"]
# Equation 36: a row for each power of the relative slenderness, a column for each power of b/t.
_XI = (
    (2164.0, -378.2275, 16.3538),
    (-15473.5, 2712.6475, -117.5318),
    (40473.4, -7111.34, 308.679),
    (-45828.2, 8070.0925, -350.9153),
    (18999.1, -3353.05, 146.055),
)
# By filler plates and axis: Mn / My of stocky legs at λ = 50, and the M / Mn up to which P is not reduced.
_SINGLE = {(1, "weak"): (4.0, 0.3), (1, "strong"): (3.0, 0.0), (2, "weak"): (1.5, 0.1), (2, "strong"): (1.0, 0.0)}
_DOUBLE = {"weak": (0.9513, 0.2052), "strong": (0.973, 0.2648)}


@dataclass(frozen=True)
class PlateBuckling:
    D: float
    k: float
    line_load: float
    """√η k π² D / b², at the heel."""
    stress: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Axial:
    lambda_0: float
    xi: float
    slenderness: float
    """λ* = ξ λ0"""
    phi: float
    capacity: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Eccentric:
    """`Pn` is the strength with no moment, and `capacity` the axial force that goes with the given moment."""

    m_N: float
    Pn: float
    Mn: float
    capacity: float
    out_of_range: tuple[str, ...]


def plate_buckling(
    *, b: float, t: float, a: float, E: float, fillers: int, nu: float = 0.3, alpha_0: float = 0.0, eta: float = 1.0
) -> PlateBuckling:
    """A leg of width b and length a under a stress that falls as 1 - α0 y / b from heel to toe (equations 10 to 32).

    `eta` is 1 for elastic buckling, or comes from `tangent_modulus_factor` or `local_buckling_factor`."""
    require_positive(b=b, t=t, a=a, E=E, eta=eta, **{"4/3 - alpha_0": 4 / 3 - alpha_0, "1 - nu²": 1 - nu**2})
    require_one_of("fillers", fillers, (1, 2))
    D = E * t**3 / (12 * (1 - nu**2))
    shape = 1.0 if fillers == 1 else (33 + 8 * pi**2) / (3 + 8 * pi**2)
    k = (4 * shape * (b / a) ** 2 + 6 * (1 - nu) / pi**2) / (1 - 0.75 * alpha_0)
    line_load = sqrt(eta) * k * pi**2 * D / b**2
    return PlateBuckling(D, k, line_load, line_load / t, outside("η", eta, high=1.01))


def tangent_modulus_factor(*, Et: float, E: float) -> float:
    """η1 = √(Et / E), as printed."""
    require_positive(Et=Et, E=E)
    return sqrt(Et / E)


def local_buckling_factor(slenderness: float, *, fy: float, E: float) -> float:
    """η2 = 0.1013 λ² (1 - 0.0248 λ² fy / E) fy / E, which rises to about 1 at λ² fy / E = 20 and then falls."""
    require_positive(slenderness=slenderness, fy=fy, E=E)
    x = slenderness**2 * fy / E
    if x > 1 / (2 * 0.0248):
        raise ModelError(f"slenderness {slenderness:g} is past the top of η2: the member is elastic, so take η = 1")
    return 0.1013 * x * (1 - 0.0248 * x)


def stability_factor(slenderness: float, *, fy: float, E: float) -> float:
    """φ on curve b of GB 50017-2003, which the paper uses and does not print."""
    require_positive(slenderness=slenderness, fy=fy, E=E)
    x = slenderness / pi * sqrt(fy / E)
    if x <= 0.215:
        return 1 - 0.65 * x**2
    q = 0.965 + 0.3 * x + x**2
    return 2 / (q + sqrt(q**2 - 4 * x**2))


def axial(slenderness: float, *, chord_slenderness: float, b_over_t: float, area: float, fy: float, E: float) -> Axial:
    """One internode under axial load (equations 33 to 36). `chord_slenderness` is one angle's between plates."""
    require_positive(slenderness=slenderness, b_over_t=b_over_t, area=area, fy=fy, E=E)
    require_not_negative(chord_slenderness=chord_slenderness)
    relative, lambda_0 = slenderness / pi * sqrt(fy / E), hypot(slenderness, chord_slenderness)
    xi = sum((a + b * b_over_t + c * b_over_t**2) * relative**power for power, (a, b, c) in enumerate(_XI))
    warnings = outside("relative slenderness", relative, 0.35, 0.8) + outside("b/t", b_over_t, 10, 16)
    if xi <= 0:
        raise ModelError(f"equation 36 gives ξ = {xi:.3g}, which has no meaning: {'; '.join(warnings)}")
    phi = stability_factor(xi * lambda_0, fy=fy, E=E)
    return Axial(lambda_0, xi, xi * lambda_0, phi, phi * area * fy, warnings + outside("ξ", xi, 1, 2))


def single_internode(
    slenderness: float,
    *,
    fillers: int,
    b_over_t: float,
    area: float,
    fy: float,
    My: float,
    moment: float = 0.0,
    axis: _Axis = "weak",
    f: float | None = None,
) -> Eccentric:
    """One internode under a moment (equations 37 to 47). `My` is the yield moment; the design strength `f` is fy."""
    f = fy if f is None else f
    require_positive(slenderness=slenderness, b_over_t=b_over_t, area=area, fy=fy, My=My, f=f)
    require_one_of("fillers", fillers, (1, 2))
    require_one_of("axis", axis, _DOUBLE)
    if fillers == 1:
        m_N, ratio = 1.0, 1 - exp(-26 * (100 / (b_over_t * slenderness)) ** 2)
        warnings = outside("L/r", slenderness, 25, 40) + outside("b/t", b_over_t, low=8)
    else:
        m_N = min(1.677 - 0.677 * b_over_t / (202 / sqrt(f)), 1.0)
        ratio = (1.32 - 0.008 * slenderness) * (1.24 - 0.03 * b_over_t) * m_N
        warnings = outside("L/r", slenderness, 40, 60) + outside("b/t", b_over_t, 8, 363 / sqrt(f))
    stocky, plateau = _SINGLE[fillers, axis]
    if b_over_t <= 14:
        Mn = My * (stocky - b_over_t / 10_000 * (slenderness - 50))
    else:
        Mn = My * ((40 if fillers == 1 else 22.4) / b_over_t - 23 / 12_500 * (slenderness - 50) * (16 / b_over_t) ** 7)
    return _eccentric(m_N, ratio * area * fy, Mn, moment, plateau, (1 - plateau, 1.0), warnings)


def double_internode(
    slenderness: float, *, b_over_t: float, area: float, fy: float, My: float, moment: float = 0.0, axis: _Axis = "weak"
) -> Eccentric:
    """Two internodes with a lateral support between them (equations 48 to 51); `slenderness` is of one."""
    require_positive(slenderness=slenderness, b_over_t=b_over_t, area=area, fy=fy, My=My)
    require_one_of("axis", axis, _DOUBLE)
    Pn = (0.9706 - 0.0064 * slenderness) * (1.1079 - 0.0145 * b_over_t) * area * fy
    Mn = (1.76536 - 0.00078 * b_over_t * (slenderness + 0.74543)) * My
    return _eccentric(1.0, Pn, Mn, moment, 0.2, _DOUBLE[axis], outside("L/r", slenderness, 30, 60))


def _eccentric(
    m_N: float,
    Pn: float,
    Mn: float,
    moment: float,
    plateau: float,
    line: tuple[float, float],
    warnings: tuple[str, ...],
) -> Eccentric:
    """P = Pn up to M / Mn = `plateau`, then the line a P / Pn + b M / Mn = 1."""
    require_not_negative(moment=abs(moment))
    share = abs(moment) / Mn if Mn > 0 else inf
    capacity = max(Pn, 0.0) * (1.0 if share <= plateau else max(1 - line[1] * share, 0.0) / line[0])
    return Eccentric(m_N, Pn, Mn, capacity, warnings + outside("M / Mn", share, high=1))
