"""A profile is what elements of one kind share: a section's fibers, its elastic stiffness and its material law."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import pi

import numpy as np

from fiberfe.design.en1993 import buckling
from fiberfe.errors import ModelError
from fiberfe.materials.local_buckling import Law, auto_law, paper_law, plain_law
from fiberfe.materials.steel import Steel
from fiberfe.sections.corrosion import corroded
from fiberfe.sections.cross_section import CrossSection, thickened
from fiberfe.sections.finite_strip import equation_2_stress, has_thin_walls, local_critical_stress
from fiberfe.sections.residual import residual_pattern
from fiberfe.structure.design_basis import curve_of
from fiberfe.structure.resolved import ResolvedMember

Losses = tuple[tuple[str, str, float], ...]
_STUB_LENGTH_IN_DEPTHS = 6
"""The length of a longer member has no bearing on its local buckling."""
_PLASTIC_LEVER = 3**0.5 / 2
"""Mp / Np over the radius of gyration, of a rectangle. A rod has 0.85 and a thin tube 0.90."""


@dataclass(frozen=True, eq=False)
class Profile:
    """`axis` is the point about which the element twists: the shear centre, or the centroid in simple torsion."""

    label: str
    section: CrossSection
    steel: Steel
    law: Law
    axis: tuple[float, float]
    warps: bool
    polar_radius2: float
    areas: np.ndarray
    shapes: np.ndarray
    """(5, fibers) as in FiberArrays."""
    elastic: np.ndarray
    drawn: CrossSection
    """Before its walls were given their thickness as built."""

    def pinned_strut(self, length: float) -> tuple[float, float, float]:
        """A STRUT_LAW record, by the section's curve of EN 1993-1-1; or zeros."""
        section, steel = self.section, self.steel
        if (fy := steel.proof_stress) is None or not section.I_weak:
            return 0.0, 0.0, 0.0
        squash = fy * (self.law.shape[0] if self.law.name in ("auto", "off") else 1.0)
        over_radius = length * (section.A / section.I_weak) ** 0.5
        if (slenderness := over_radius / pi * (squash / steel.E) ** 0.5) <= 0.2:
            return 0.0, 0.0, 0.0
        return squash * buckling(slenderness, curve_of(section)).chi, squash, over_radius / _PLASTIC_LEVER

    def corners(self) -> np.ndarray:
        """As `shapes`, for the outermost points of the outline. All but their places are their nearest fibers'."""
        places, nearest = _corners(self.drawn)
        return np.concatenate([places, self.shapes[2:, nearest]])


@lru_cache(maxsize=1024)
def _corners(section: CrossSection) -> tuple[np.ndarray, np.ndarray]:
    assert section.fibers is not None
    outline, angles = section.outline[0], np.linspace(0, 2 * np.pi, 16, endpoint=False) + 0.1
    y, z = outline[np.unique(np.argmax(outline @ (np.cos(angles), np.sin(angles)), axis=0))].T
    nearest = np.argmin((section.fibers.y[:, None] - y) ** 2 + (section.fibers.z[:, None] - z) ** 2, axis=0)
    return np.array([z - section.centroid[1], section.centroid[0] - y]), nearest


@lru_cache(maxsize=1024)
def depth(section: CrossSection) -> float:
    """The width of a leg, or the like for other shapes."""
    if section.outline:
        return float(np.ptp(section.outline[0], axis=0).max())
    return float(np.sqrt(12 * max(section.Iy, section.Iz) / section.A))


class Profiles:
    """The distinct profiles of a model, made on demand."""

    def __init__(self) -> None:
        self._indices: dict[tuple, int] = {}
        self.all: list[Profile] = []

    def index(self, member: ResolvedMember, length: float, losses: Losses = ()) -> int:
        short = float(f"{length:.3g}") if length < _STUB_LENGTH_IN_DEPTHS * depth(member.section) else None
        key = (member.section_name, member.steel_name, member.type, member.torsion, member.residual_stress)
        as_built = member.thickness_ratio, member.steel.E, member.steel.fy
        full_key = (*key, *as_built, member.local_buckling, short, losses)
        if full_key not in self._indices:
            try:
                self.all.append(self._make(member, short, losses))
            except ModelError as error:
                raise ModelError(f"member '{member.name}': {error}") from None
            self._indices[full_key] = len(self.all) - 1
        return self._indices[full_key]

    def _make(self, member: ResolvedMember, length: float | None, losses: Losses) -> Profile:
        section, steel = member.section, member.steel
        if losses:
            section = corroded(section, losses)
        label = f"{member.section_name}{' (corroded)' if losses else ''} in {member.steel_name}"
        law = _law(member, section, steel, length)
        built = section if member.thickness_ratio == 1 else thickened(section, member.thickness_ratio)
        if member.type != "beam":
            return _truss_profile(label, built, steel, law, section)
        return _beam_profile(label, member, built, law, section)


def _law(member: ResolvedMember, section: CrossSection, steel: Steel, length: float | None) -> Law:
    choice = member.local_buckling
    if choice is None or (fy := steel.proof_stress) is None or member.type == "cable":
        return plain_law(steel)
    modulus = member.drawn_modulus or steel.E  # so that one strip analysis serves every member as built
    if choice.lambda_p is not None:
        critical = fy / choice.lambda_p**2
    elif choice.sigma_cr is not None:
        critical = choice.sigma_cr
    elif section.centre_line is None and choice.law != "auto":
        raise ModelError(f"section '{member.section_name}' has no thin legs; give its local buckling a lambda_p")
    elif not has_thin_walls(section):
        return plain_law(steel)
    elif choice.method == "equation_2":
        critical = equation_2_stress(section)
    else:
        critical = local_critical_stress(section, modulus, steel.nu, length)
    critical *= member.thickness_ratio ** (1 if section.shape == "tube" else 2) * (steel.E / modulus)
    lambda_p = (fy / critical) ** 0.5
    if choice.law != "auto":
        return paper_law(choice.law, steel, lambda_p)
    twists = member.type == "beam" and member.torsion == "thin_walled"
    law = auto_law(section, steel, lambda_p, twists)
    return law if length is None else replace(law, buckle_length=min(law.buckle_length, length))


def _truss_profile(label: str, section: CrossSection, steel: Steel, law: Law, drawn: CrossSection) -> Profile:
    areas = np.full(0 if steel.fy is None else 1, section.A)
    elastic = np.diag([steel.E * section.A, 0, 0, 0, 0])
    return Profile(
        label, section, steel, law, section.centroid, False, 0.0, areas, np.zeros((5, len(areas))), elastic, drawn
    )


def _beam_profile(label: str, member: ResolvedMember, section: CrossSection, law: Law, drawn: CrossSection) -> Profile:
    thin_walled, fibers, steel = member.torsion == "thin_walled", section.fibers, member.steel
    axis = section.shear_centre if thin_walled else section.centroid
    offset2 = (section.centroid[0] - axis[0]) ** 2 + (section.centroid[1] - axis[1]) ** 2
    polar_radius2 = (section.Iy + section.Iz) / section.A + offset2 if thin_walled else 0.0
    if fibers is None:
        elastic = steel.E * np.diag([section.A, section.Iy, section.Iz, 0, 0])
        elastic[1, 2] = elastic[2, 1] = -steel.E * section.Iyz
        none = np.zeros(0), np.zeros((5, 0))
        return Profile(label, section, steel, law, axis, False, polar_radius2, *none, elastic, drawn)
    rows = np.zeros((6, len(fibers.area)))
    weights, shapes = rows[:5], rows[1:]
    rows[0], shapes[0], shapes[1] = 1.0, fibers.z - section.centroid[1], section.centroid[0] - fibers.y
    if thin_walled:
        shapes[2] = (fibers.y - axis[0]) ** 2 + (fibers.z - axis[1]) ** 2 - polar_radius2
        shapes[3] = fibers.warping
    if member.residual_stress and steel.fy is not None:
        shapes[4] = residual_pattern(drawn, member.residual_stress) * (steel.fy / steel.E)
    elastic = steel.E * (fibers.area * weights) @ weights.T
    used = slice(0 if steel.fy is None else None)
    own = fibers.area[used], shapes[:, used]
    return Profile(label, section, steel, law, axis, bool(shapes[3].any()), polar_radius2, *own, elastic, drawn)
