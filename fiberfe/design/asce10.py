"""ASCE 10, latticed steel transmission structures: design strengths in N, mm and MPa, with no strength factor.

The standard itself was not opened; docs/reference/design-rules.md says where each rule came from.
"""

from dataclasses import dataclass
from math import pi, sqrt
from typing import Literal

from fiberfe.design._inputs import outside, require_not_negative, require_one_of, require_positive

__all__ = [
    "CURVES",
    "SLENDERNESS_LIMITS",
    "Bearing",
    "BlockShear",
    "BoltShear",
    "Compression",
    "EffectiveSlenderness",
    "EdgeDistance",
    "LocalBuckling",
    "Tension",
    "bearing",
    "block_shear",
    "bolt_shear",
    "bracing_share",
    "compression",
    "edge_distance",
    "effective_slenderness",
    "local_buckling",
    "tension",
]

CURVES = {1: (0.0, 1.0), 2: (30.0, 0.75), 3: (60.0, 0.5), 4: (0.0, 1.0), 5: (28.6, 0.762), 6: (46.2, 0.615)}
"""(a, b) of KL/r = a + b L/r. Curves 1 to 3 have 0 to 2 eccentric ends, and 4 to 6 have 0 to 2 restrained ends."""
SLENDERNESS_LIMITS = {"leg": 150.0, "bracing": 200.0, "redundant": 250.0, "tension": 500.0}

_SHORT = 120.0
_PSI = 2.62
_LARGEST_W_OVER_T = 25.0


@dataclass(frozen=True)
class EffectiveSlenderness:
    curve: int
    slenderness: float
    """KL/r"""
    limit: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class LocalBuckling:
    w_over_t: float
    limit: float
    """The w/t up to which a leg reaches fy."""
    regime: Literal["yield", "inelastic", "elastic"]
    Fcr: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Compression:
    Fcr: float
    Cc: float
    Fa: float
    capacity: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Tension:
    net_area: float
    Ft: float
    capacity: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class BoltShear:
    area: float
    Fv: float
    capacity: float
    """Of one bolt in one shear plane."""


@dataclass(frozen=True)
class BlockShear:
    shear_area: float
    tension_area: float
    capacity: float


@dataclass(frozen=True)
class EdgeDistance:
    least: float
    """Whatever the force."""
    capacity: float
    """The force on one bolt for which the distance is just enough."""
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class Bearing:
    """The forces on one bolt that crush the hole, tear out the end, and tear the steel between two holes."""

    crushing: float
    end_tear_out: float | None
    tear_out_between: float | None
    capacity: float
    out_of_range: tuple[str, ...]


def effective_slenderness(
    slenderness: float,
    *,
    eccentric_ends: int = 0,
    restrained_ends: int = 0,
    role: Literal["leg", "bracing", "redundant"] = "bracing",
) -> EffectiveSlenderness:
    """KL/r from L/r. Eccentricity counts up to L/r = 120 and restraint beyond, though not for a leg."""
    require_not_negative(slenderness=slenderness)
    require_one_of("eccentric_ends", eccentric_ends, (0, 1, 2))
    require_one_of("restrained_ends", restrained_ends, (0, 1, 2))
    require_one_of("role", role, ("leg", "bracing", "redundant"))
    restraint = 0 if role == "leg" else restrained_ends
    curve = 1 + eccentric_ends if slenderness <= _SHORT else 4 + restraint
    a, b = CURVES[curve]
    effective, limit = a + b * slenderness, SLENDERNESS_LIMITS[role]
    return EffectiveSlenderness(curve, effective, limit, outside("KL/r", effective, high=limit))


def local_buckling(w_over_t: float, *, fy: float, E: float) -> LocalBuckling:
    """The stress Fcr that stands in for fy in an angle whose flat width is w = b - t - r."""
    require_positive(fy=fy, E=E)
    require_not_negative(w_over_t=w_over_t)
    limit = 80 * _PSI / sqrt(fy)
    warnings = outside("w/t", w_over_t, high=_LARGEST_W_OVER_T)
    if w_over_t <= limit:
        return LocalBuckling(w_over_t, limit, "yield", fy, warnings)
    if w_over_t <= 144 * _PSI / sqrt(fy):
        return LocalBuckling(w_over_t, limit, "inelastic", (1.677 - 0.677 * w_over_t / limit) * fy, warnings)
    return LocalBuckling(w_over_t, limit, "elastic", 0.0332 * pi**2 * E / w_over_t**2, warnings)


def compression(slenderness: float, *, area: float, fy: float, E: float, w_over_t: float = 0.0) -> Compression:
    """The strength at an effective slenderness KL/r: Fa = [1 - (KL/r / Cc)² / 2] Fcr up to Cc, then Euler's."""
    require_positive(area=area)
    require_not_negative(slenderness=slenderness)
    local = local_buckling(w_over_t, fy=fy, E=E)
    Cc = pi * sqrt(2 * E / local.Fcr)
    Fa = (1 - (slenderness / Cc) ** 2 / 2) * local.Fcr if slenderness <= Cc else pi**2 * E / slenderness**2
    too_slender = outside("KL/r", slenderness, high=SLENDERNESS_LIMITS["redundant"])
    return Compression(local.Fcr, Cc, Fa, Fa * area, local.out_of_range + too_slender)


def tension(*, area: float, fy: float, hole_area: float = 0.0, one_leg: bool = False) -> Tension:
    """fy on the net area, or 0.9 fy for an angle bolted through one leg. Without holes this is the gross section."""
    require_positive(area=area, fy=fy)
    require_not_negative(hole_area=hole_area)
    net_area, Ft = max(area - hole_area, 0.0), 0.9 * fy if one_leg else fy
    return Tension(net_area, Ft, Ft * net_area, outside("hole area", hole_area, high=area))


def block_shear(
    *, t: float, fy: float, fu: float, bolts: int, hole: float, end_distance: float, pitch: float, edge_distance: float
) -> BlockShear:
    """0.6 Av fu + At fy of the block between one line of bolts and the toe, on net areas."""
    require_positive(t=t, fy=fy, fu=fu, bolts=bolts, hole=hole, end_distance=end_distance, edge_distance=edge_distance)
    require_not_negative(pitch=pitch)
    along = max(end_distance + (bolts - 1) * pitch - (bolts - 0.5) * hole, 0.0) * t
    across = max(edge_distance - hole / 2, 0.0) * t
    return BlockShear(along, across, 0.6 * along * fu + across * fy)


def bolt_shear(diameter: float, *, bolt_fu: float, area_ratio: float = 1.0) -> BoltShear:
    """0.62 fu on the shank, or on `area_ratio` of it where the thread's root lies in the shear plane."""
    require_positive(diameter=diameter, bolt_fu=bolt_fu, area_ratio=area_ratio)
    area, Fv = area_ratio * pi * diameter**2 / 4, 0.62 * bolt_fu
    return BoltShear(area, Fv, Fv * area)


def bearing(
    diameter: float, *, t: float, fu: float, end_distance: float | None = None, pitch: float | None = None
) -> Bearing:
    """1.5 fu d t, and the rules e ≥ 1.2 P / (fu t) and s ≥ 1.2 P / (fu t) + 0.6 d solved for P.

    Leave out `end_distance` where the bolt pushes away from the end, and `pitch` for a single bolt."""
    require_positive(diameter=diameter, t=t, fu=fu)
    crushing, end, between = 1.5 * fu * diameter * t, None, None
    warnings: tuple[str, ...] = ()
    if end_distance is not None:
        require_positive(end_distance=end_distance)
        end = end_distance * fu * t / 1.2
        warnings = outside("end distance / d", end_distance / diameter, low=1.3 - 1e-9)
    if pitch is not None:
        require_positive(**{"pitch less the diameter": pitch - diameter})
        between = (pitch - 0.6 * diameter) * fu * t / 1.2
    capacity = min(force for force in (crushing, end, between) if force is not None)
    return Bearing(crushing, end, between, capacity, warnings)


def edge_distance(distance: float, *, diameter: float, t: float, fu: float, redundant: bool = False) -> EdgeDistance:
    """To a rolled edge, 0.85 of the least end distance: 1.2 P / (fu t), and 1.3 d or for a redundant 1.2 d."""
    require_positive(distance=distance, diameter=diameter, t=t, fu=fu)
    least = 0.85 * (1.2 if redundant else 1.3) * diameter
    return EdgeDistance(least, distance * fu * t / (0.85 * 1.2), outside("edge distance", distance, low=least - 1e-9))


def bracing_share(slenderness: float) -> float:
    """The load across a member that its redundants must carry, over its force: 1.5 % to L/r = 60, 2.5 % from 120."""
    require_not_negative(slenderness=slenderness)
    return min(max(1.5 + (slenderness - 60) / 60, 1.5), 2.5) / 100
