"""The structure that gives a design value: one whose columns follow the curves of EN 1993-1-1.

The constants were chosen on those curves, and on no test. The sway is applied in the shape of the mode, as 5.3.2 (11)
allows, and not as a rigid tilt: a column's chord leans less than 1/200, and its bow makes up the rest.
"""

from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache
from math import inf, pi, sqrt

import numpy as np

from fiberfe.design.en1993 import IMPERFECTION_FACTORS, effective_area, plate_reduction, wall_reduction
from fiberfe.errors import ModelError
from fiberfe.materials.coupon import capped
from fiberfe.materials.local_buckling import auto_law
from fiberfe.materials.steel import Steel
from fiberfe.model.design import Design
from fiberfe.model.members import LocalBuckling
from fiberfe.sections.corrosion import corroded
from fiberfe.sections.cross_section import PLAIN_ANGLES, ROLLED_ANGLES, CrossSection
from fiberfe.sections.finite_strip import has_thin_walls, local_critical_stress
from fiberfe.sections.flats import flat_walls
from fiberfe.sections.residual import usual_residual_stress
from fiberfe.structure.resolved import Fixing, ResolvedMember, ResolvedSpring, Structure

SWAY = 1 / 200
"""φ0 of EN 1993-1-1. The lean of a structure is as steep as the ends of its members' bows, so this is their least."""
_ROLLED_BOW, _BOX_BOW, _OTHER_BOW = 0.8, 1.0, 1.2
"""Shares of Perry's bow. A rolled angle or I keeps its residual stress, which does part of the work."""
_ROPE_FACTOR = 1.5


def on_design_basis(structure: Structure) -> Structure:
    """For collapse cases. The bolts and net sections are checked afterwards, on the structure as it was."""
    factor = member_factor(structure.design)
    return replace(
        structure,
        members={name: _member(member, factor) for name, member in structure.members.items()},
        springs={name: _spring(spring, factor) for name, spring in structure.springs.items()},
        cases={name: case.replace(imperfections="search") for name, case in structure.cases.items()},
        paired=structure.paired and on_design_basis(structure.paired),
    )


def described(design: Design) -> list[str]:
    """What was done, for a result's assumptions."""
    return [
        "Design basis: the bows, and the lean that follows them, are enlarged until columns follow EN 1993-1-1's curve "
        "b (rolled angles), that of an I section, or c (other shapes). None is less steep than 1/200 at its ends, "
        "and smaller ones that were given are replaced.",
        "Design basis: slender legs carry Aeff fy at most, rolled shapes have residual stress, steel does not harden, "
        "and bolts are not tightened. The first limit point is the capacity.",
        f"Design basis: stiffness and strength are divided by {member_factor(design):g}, the greater of γM0 and γM1, "
        f"and the resistances of bolts and net sections to EN 1993-1-8 by γM2 = {design.gamma_M2:g}. "
        "The loads are taken as factored already.",
    ]


def member_factor(design: Design) -> float:
    """One analysis finds both yield and buckling, so it takes the greater of their partial factors."""
    return max(design.gamma_M0, design.gamma_M1)


def curve_of(section: CrossSection, axis: str = "z") -> str:
    """A tube or a box may be cold-formed, so it is on curve c. An I with no root radius may be welded."""
    if section.shape != "i":
        return "b" if section.shape in ROLLED_ANGLES else "c"
    b, h, tf, r = (section.dimensions[key] for key in ("b", "h", "tf", "r"))
    if tf > 40:
        return "d" if tf > 100 else ("bc" if r else "cd")[axis == "z"]
    return ("ab" if r and h > 1.2 * b else "bc")[axis == "z"]


def effective_share(section: CrossSection, steel: Steel) -> float:
    """Aeff / A. An open shape with no rule of its own counts as one outstand of its finite strips' slenderness."""
    assert steel.fy is not None
    if walls := flat_walls(section):
        rhos = [wall_reduction(wall.ratio, fy=steel.fy, outstand=wall.is_outstand) for wall in walls]
        return 1 - sum((1 - rho) * wall.area for rho, wall in zip(rhos, walls, strict=True)) / section.A
    if section.shape == "tube":
        return _tube_share(section, steel)
    if section.shape not in PLAIN_ANGLES:
        return 1.0 if section.centre_line is None else plate_reduction(_own_slenderness(section, steel))
    b, h, t = (section.dimensions[key] for key in "bht")
    return effective_area(area=section.A, b=b, h=h, t=t, fy=steel.fy).area / section.A


def _tube_share(section: CrossSection, steel: Steel) -> float:
    """Recalled: √(90 ε² t / d) beyond class 3, and at most EN 1993-1-6's elastic strength for quality class B."""
    assert steel.fy is not None
    ratio = section.dimensions["d"] / section.dimensions["t"]
    knock_down = 0.62 / (1 + 1.91 * (sqrt(ratio / 2) / 25) ** 1.44)
    return min(1.0, sqrt(90 * 235 / steel.fy / ratio), knock_down / _own_slenderness(section, steel) ** 2)


def equivalent_bow(section: CrossSection, steel: Steel) -> float:
    """Over the length. Perry's bow is α (λ - 0.2) W / A; without the 0.2 it is the same share of every length."""
    assert steel.fy is not None
    strength = effective_share(section, steel) * steel.fy
    reach = np.abs((section.outline[0] - section.centroid) @ section.weak_direction).max()
    radius_over_reach = sqrt(section.I_weak / section.A) / reach
    perry = IMPERFECTION_FACTORS[curve_of(section)] * radius_over_reach * sqrt(strength / steel.E) / pi
    other = _BOX_BOW if section.shape == "box" else _OTHER_BOW
    return max(SWAY / pi, float(perry) * (_ROLLED_BOW if usual_residual_stress(section, steel.fy) else other))


def _member(member: ResolvedMember, factor: float) -> ResolvedMember:
    section, steel = member.section, member.steel
    weaker = replace(
        member,
        steel=_steel(steel, factor),
        joints=tuple(_untightened(joint, factor) for joint in member.joints),
        breaking_strength=member.breaking_strength and member.breaking_strength / _ROPE_FACTOR,
    )
    if steel.fy is None or member.type == "cable" or section.fibers is None:
        return weaker
    weaker = replace(weaker, local_buckling=_local_buckling(member))
    if abs(member.bow or 0.0) <= (bow := equivalent_bow(section, steel)):
        weaker = replace(weaker, bow=bow, bow_direction=None)
    if member.twist == 0:  # as with the bow, a perfect member has no design value
        weaker = replace(weaker, twist=None)
    usual = member.type == "beam" and usual_residual_stress(section, steel.fy)
    if usual and np.abs(member.residual_stress or 0.0).max() <= usual:
        weaker = replace(weaker, residual_stress=round(usual * effective_share(section, steel), 2))
    return weaker


def _steel(steel: Steel, factor: float) -> Steel:
    """Dividing stiffness and strength alike divides every load by the factor, that of elastic buckling too."""
    fy, fu = (stress and stress / factor for stress in (steel.fy, steel.fu))
    points = capped(steel.curve, steel.E, steel.fy) if steel.curve and steel.fy else ()
    curve = tuple((strain, stress / factor) for strain, stress in points)
    return replace(steel, E=steel.E / factor, fy=fy, fu=fu, Et=0.0, curve=curve)


def _untightened(joint: Fixing, factor: float) -> Fixing:
    if isinstance(joint, str):
        return joint
    return replace(joint, slip_load=0.0, plate_steel=joint.plate_steel and _steel(joint.plate_steel, factor))


def _spring(spring: ResolvedSpring, factor: float) -> ResolvedSpring:
    def softer(entry: float | str | dict[float, float]) -> float | str | dict[float, float]:
        if isinstance(entry, dict):
            return {deformation: force / factor for deformation, force in entry.items()}
        return entry if isinstance(entry, str) else entry / factor

    return replace(spring, stiffness=tuple(map(softer, spring.stiffness)))


def _local_buckling(member: ResolvedMember) -> LocalBuckling:
    """A law whose strength is the code's Aeff fy, for the thinnest section of the member, unless its own is lower."""
    assert member.steel.fy is not None
    given = member.local_buckling or LocalBuckling()
    least = given.lambda_p or sqrt(member.steel.fy / (given.sigma_cr or inf))
    if has_thin_walls(member.section):
        twists = member.type == "beam" and member.torsion == "thin_walled"
        least = max(least, *(_code_slenderness(section, member.steel, twists) for section in _sections(member)))
    return LocalBuckling(lambda_p=least or None)


def _sections(member: ResolvedMember) -> list[CrossSection]:
    """The sound one, and that at the start of each corroded stretch."""
    stretches = [
        tuple((p.leg, p.face, p.loss) for p in member.corrosion if p.loss and p.start <= first.start < p.end)
        for first in member.corrosion
    ]
    try:
        return [member.section, *(corroded(member.section, losses) for losses in stretches if losses)]
    except ModelError as error:
        raise ModelError(f"member '{member.name}': {error}") from None


@lru_cache(maxsize=1024)
def _code_slenderness(section: CrossSection, steel: Steel, twists: bool) -> float:
    """The least λp, from the section's own upward, at which the default law peaks no higher than Aeff / A."""
    share, trials = effective_share(section, steel), _own_slenderness(section, steel) * 1.001 ** np.arange(2000)
    return float(
        trials[bisect_left(trials[:-1], -share, key=lambda at: -auto_law(section, steel, at, twists).shape[0])]
    )


def _own_slenderness(section: CrossSection, steel: Steel) -> float:
    assert steel.fy is not None
    return sqrt(steel.fy / local_critical_stress(section, steel.E, steel.nu, None))
