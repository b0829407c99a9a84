"""Segment instability: the two diagonals of a tower's foot buckle together and twist the leg between them.

The slides' tables are met with E = 210 GPa, Iy = 31.4 cm⁴ and A fy = 204.6 kN, which were inferred from the first, and
the thin-walled GJ of an L150×13 for the leg.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi, sqrt

from fiberfe.design._inputs import require_positive


@dataclass(frozen=True)
class Segment:
    """The alphas multiply the given forces. `alpha_u` is the Merchant-Rankine estimate of failure."""

    R_mean: float
    K_T: float
    Ncr: float
    alpha_cr: float
    alpha_pl: float
    slenderness: float
    alpha_u: float
    out_of_range: tuple[str, ...]


def segment_simplified(P1: float, P2: float, *, E: float, Iy: float, length: float, area: float, fy: float) -> Segment:
    """Ncr = 2 π² E Iy / L², with no help from the leg. P1 and P2 are compressions; the rest is of one diagonal."""
    return _segment(P1, P2, 0.0, E=E, Iy=Iy, length=length, area=area, fy=fy)


def segment_final(
    P1: float,
    P2: float,
    *,
    E: float,
    Iy: float,
    length: float,
    area: float,
    fy: float,
    leg_GJ: float,
    leg_length: float,
    horizontals: Sequence[float],
) -> Segment:
    """The simplified model plus 3/16 K_T L for the leg's torsion. `horizontals` are their lengths, one a level."""
    require_positive(leg_GJ=leg_GJ, leg_length=leg_length, horizontals=min(horizontals, default=0.0))
    R_mean = 3 * leg_GJ / (2 * leg_length) * sum(1 / d**2 for d in horizontals) / len(horizontals)
    return _segment(P1, P2, R_mean, E=E, Iy=Iy, length=length, area=area, fy=fy)


def _segment(
    P1: float, P2: float, R_mean: float, *, E: float, Iy: float, length: float, area: float, fy: float
) -> Segment:
    require_positive(E=E, Iy=Iy, length=length, area=area, fy=fy, **{"P1 + P2": P1 + P2})
    K_T = 4 / 9 * 2 * R_mean
    Ncr = 2 * pi**2 * E * Iy / length**2 + 3 / 16 * K_T * length
    alpha_cr, alpha_pl = Ncr / (P1 + P2), 2 * area * fy / (P1 + P2)
    alpha_u = 1 / (1 / alpha_cr + 0.96 / alpha_pl)
    warnings = ("a diagonal is in tension, which the published cases do not cover",) if min(P1, P2) < 0 else ()
    return Segment(R_mean, K_T, Ncr, alpha_cr, alpha_pl, sqrt(alpha_pl / alpha_cr), alpha_u, warnings)
