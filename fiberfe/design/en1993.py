"""EN 1993-1-1, -1-5, -1-8 and -3-1 for lattice members: resistances in N, mm and MPa, with no partial factor.

The standards themselves were not opened; docs/reference/design-rules.md says where each rule came from.
"""

from dataclasses import dataclass
from math import pi, sqrt
from typing import Literal

from fiberfe.design._inputs import outside, require_not_negative, require_one_of, require_positive

__all__ = [
    "IMPERFECTION_FACTORS",
    "Bearing",
    "BlockTearing",
    "BoltShear",
    "Buckling",
    "Compression",
    "EffectiveArea",
    "NetSection",
    "bearing",
    "block_tearing",
    "bolt_shear",
    "bracing_share",
    "buckling",
    "compression",
    "effective_area",
    "net_section",
    "one_leg_net_section",
    "plate_reduction",
    "wall_reduction",
]

IMPERFECTION_FACTORS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
_OUTSTAND_K_SIGMA = 0.43


@dataclass(frozen=True)
class Buckling:
    slenderness: float
    alpha: float
    Phi: float
    chi: float


@dataclass(frozen=True)
class EffectiveArea:
    """`lambda_p` and `rho` are of legs b and h."""

    epsilon: float
    class_4: bool
    lambda_p: tuple[float, float]
    rho: tuple[float, float]
    area: float


@dataclass(frozen=True)
class Compression:
    lambda_1: float
    relative_slenderness: float
    k: float
    buckling: Buckling
    """At the effective slenderness, k times the relative one."""
    eta: float
    """The reduction for single bolts."""
    capacity: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class NetSection:
    net_area: float
    factor: float
    capacity: float
    out_of_range: tuple[str, ...]


@dataclass(frozen=True)
class BoltShear:
    area: float
    alpha_v: float
    long_joint_factor: float
    capacity: float
    """Of one bolt in one shear plane."""


@dataclass(frozen=True)
class BlockTearing:
    """The resistance is `rupture` over γM2 plus `yielding` over γM0."""

    shear_area: float
    tension_area: float
    rupture: float
    yielding: float


@dataclass(frozen=True)
class Bearing:
    alpha_b: float
    k1: float
    capacity: float
    """Of the weakest bolt."""
    out_of_range: tuple[str, ...]


def buckling(slenderness: float, curve: str = "b", *, plateau: float = 0.2) -> Buckling:
    """The reduction factor χ = 1 / (Φ + √(Φ² - λ²)) ≤ 1 at a relative slenderness λ."""
    require_not_negative(slenderness=slenderness, plateau=plateau)
    require_one_of("curve", curve, IMPERFECTION_FACTORS)
    alpha = IMPERFECTION_FACTORS[curve]
    Phi = (1 + alpha * (slenderness - plateau) + slenderness**2) / 2
    chi = 1.0 if slenderness <= plateau else 1 / (Phi + sqrt(Phi**2 - slenderness**2))
    return Buckling(slenderness, alpha, Phi, chi)


def plate_reduction(lambda_p: float) -> float:
    """ρ = (λp - 0.188) / λp² ≤ 1 of an outstand."""
    require_not_negative(lambda_p=lambda_p)
    return 1.0 if lambda_p <= 0.748 else min((lambda_p - 0.188) / lambda_p**2, 1.0)


def wall_reduction(c_over_t: float, *, fy: float, outstand: bool) -> float:
    """ρ of a flat wall in uniform compression, held along one edge or both. It is 1 up to class 3."""
    require_positive(c_over_t=c_over_t, fy=fy)
    ratio = c_over_t / sqrt(235 / fy)
    if outstand:
        return 1.0 if ratio <= 14 else plate_reduction(ratio / (28.4 * sqrt(_OUTSTAND_K_SIGMA)))
    return 1.0 if ratio <= 42 else (ratio / 56.8 - 0.22) / (ratio / 56.8) ** 2


def effective_area(*, area: float, b: float, t: float, fy: float, h: float | None = None) -> EffectiveArea:
    """An angle in compression, each leg an outstand of its full width as in EN 1993-1-5."""
    h = b if h is None else h
    require_positive(area=area, b=b, h=h, t=t, fy=fy)
    epsilon = sqrt(235 / fy)
    class_4 = max(b, h) / t > 15 * epsilon or (b + h) / (2 * t) > 11.5 * epsilon
    lambda_b, lambda_h = (leg / t / (28.4 * epsilon * sqrt(_OUTSTAND_K_SIGMA)) for leg in (b, h))
    rho_b, rho_h = (plate_reduction(slender) if class_4 else 1.0 for slender in (lambda_b, lambda_h))
    lost = t * (b * (1 - rho_b) + h * (1 - rho_h))
    return EffectiveArea(epsilon, class_4, (lambda_b, lambda_h), (rho_b, rho_h), area - lost)


def compression(
    slenderness: float,
    *,
    area: float,
    fy: float,
    E: float,
    effective_area: float | None = None,
    curve: str = "b",
    bracing_axis: Literal["v", "y", "z"] | None = None,
    single_bolt_ends: int = 0,
) -> Compression:
    """Flexural buckling at a slenderness L/r.

    With `bracing_axis` the member is an angle brace, and EN 1993-3-1 Annex G gives k for that axis and η."""
    effective_area = area if effective_area is None else effective_area
    require_positive(area=area, effective_area=effective_area, fy=fy, E=E, slenderness=slenderness)
    require_one_of("bracing_axis", bracing_axis, (None, "v", "y", "z"))
    require_one_of("single_bolt_ends", single_bolt_ends, (0, 1, 2))
    lambda_1 = pi * sqrt(E / fy)
    relative = slenderness / lambda_1 * sqrt(effective_area / area)
    k, eta = 1.0, 1.0
    if bracing_axis is not None:
        eccentricity = 0.35 if bracing_axis == "v" else 0.58 if single_bolt_ends == 2 else 0.40
        k, eta = 0.7 + eccentricity / relative, (1.0, 0.9, 0.8)[single_bolt_ends]
    reduction = buckling(k * relative, curve)
    warnings = outside("fy", fy, high=700) + outside("effective area / area", effective_area / area, high=1)
    return Compression(lambda_1, relative, k, reduction, eta, eta * reduction.chi * effective_area * fy, warnings)


def net_section(*, area: float, hole_area: float, fu: float) -> NetSection:
    """Rupture of a concentrically loaded section, 0.9 Anet fu."""
    require_positive(area=area, fu=fu)
    require_not_negative(hole_area=hole_area)
    net_area = max(area - hole_area, 0.0)
    return NetSection(net_area, 0.9, 0.9 * net_area * fu, outside("hole area", hole_area, high=area))


def one_leg_net_section(
    *, area: float, t: float, fu: float, bolts: int, hole: float, pitch: float, edge_distance: float
) -> NetSection:
    """Rupture of an angle with one line of bolts in one leg: 2 (e2 - d0 / 2) t fu for one bolt, else β Anet fu.

    For an angle bolted through its shorter leg, `area` is that of an equal angle of that leg."""
    require_positive(area=area, t=t, fu=fu, bolts=bolts, hole=hole, pitch=pitch, edge_distance=edge_distance)
    if bolts == 1:
        net_area, factor = max(edge_distance - hole / 2, 0.0) * t, 2.0
    else:
        close = 0.4 if bolts == 2 else 0.5
        spread = min(max(pitch / hole / 2.5 - 1, 0.0), 1.0)
        net_area, factor = max(area - hole * t, 0.0), close + spread * (0.7 - close)
    return NetSection(net_area, factor, factor * net_area * fu, outside("e2 / d0", edge_distance / hole, low=1.2))


def block_tearing(
    *,
    t: float,
    fy: float,
    fu: float,
    bolts: int,
    hole: float,
    end_distance: float,
    pitch: float,
    edge_distance: float,
    eccentric: bool = True,
) -> BlockTearing:
    """fu Ant + fy Anv / √3 of the block between one line of bolts and the toe, with half of Ant if eccentric."""
    require_positive(t=t, fy=fy, fu=fu, bolts=bolts, hole=hole, end_distance=end_distance, edge_distance=edge_distance)
    require_not_negative(pitch=pitch)
    along = max(end_distance + (bolts - 1) * pitch - (bolts - 0.5) * hole, 0.0) * t
    across = max(edge_distance - hole / 2, 0.0) * t
    return BlockTearing(along, across, (0.5 if eccentric else 1.0) * fu * across, fy * along / sqrt(3))


def bolt_shear(diameter: float, *, bolt_fu: float, area_ratio: float = 1.0, joint_length: float = 0.0) -> BoltShear:
    """αv fub A on the shank, or on `area_ratio` of it where the thread lies in the shear plane.

    Through the thread αv is 0.6 for grade 8.8 and 0.5, the lower of the two values, for any other strength."""
    require_positive(diameter=diameter, bolt_fu=bolt_fu, area_ratio=area_ratio)
    require_not_negative(joint_length=joint_length)
    area = area_ratio * pi * diameter**2 / 4
    alpha_v = 0.6 if area_ratio >= 1 or 799 <= bolt_fu <= 831 else 0.5
    long_joint = min(max(1 - (joint_length - 15 * diameter) / (200 * diameter), 0.75), 1.0)
    return BoltShear(area, alpha_v, long_joint, long_joint * alpha_v * bolt_fu * area)


def bearing(
    diameter: float,
    *,
    hole: float,
    t: float,
    fu: float,
    bolt_fu: float,
    end_distance: float | None = None,
    pitch: float | None = None,
    edge_distance: float | None = None,
    single_lap_single_row: bool = False,
) -> Bearing:
    """k1 αb fu d t, at most 1.5 fu d t for a single lap with one row of bolts.

    Leave out `end_distance` where the bolt pushes away from the end, and `pitch` for a single bolt."""
    require_positive(diameter=diameter, hole=hole, t=t, fu=fu, bolt_fu=bolt_fu)
    alpha_b, k1 = min(bolt_fu / fu, 1.0), 2.5
    warnings: tuple[str, ...] = ()
    if end_distance is not None:
        require_positive(end_distance=end_distance)
        alpha_b = min(alpha_b, end_distance / (3 * hole))
        warnings += outside("e1 / d0", end_distance / hole, low=1.2)
    if pitch is not None:
        require_positive(**{"pitch less the diameter": pitch - diameter})
        alpha_b = min(alpha_b, max(pitch / (3 * hole) - 0.25, 0.0))
        warnings += outside("p1 / d0", pitch / hole, low=2.2)
    if edge_distance is not None:
        require_positive(edge_distance=edge_distance)
        k1 = min(k1, max(2.8 * edge_distance / hole - 1.7, 0.0))
        warnings += outside("e2 / d0", edge_distance / hole, low=1.2)
    factor = min(k1 * alpha_b, 1.5) if single_lap_single_row else k1 * alpha_b
    return Bearing(alpha_b, k1, factor * fu * diameter * t, warnings)


def bracing_share(slenderness: float) -> float:
    """The load across a member that its redundants must carry, over its force: (L/r + 32) / 60 %, from 1 to 3.5."""
    require_not_negative(slenderness=slenderness)
    return min(max((slenderness + 32) / 60, 1.0), 3.5) / 100
