"""The local buckling of tubes, boxes and I sections, as the constants of a fiber's law.

The strength, and the strain at which it is lost, are the base curves of the continuous strength method, recalled.
The fall was chosen on the calibration stubs of validation/data/solid_walls.csv.

It is ρ = peak [f + (1 - f) / (1 + δ / δ0)], where f is the floor's share of the peak and δ0 is `shortening`.
δ is the strain beyond the onset times the element's length, so the fall belongs to a buckle and not to the mesh.
"""

from math import sqrt
from typing import NamedTuple

from fiberfe.materials.steel import Steel
from fiberfe.sections.cross_section import CrossSection
from fiberfe.sections.finite_strip import local_critical_stress
from fiberfe.sections.flats import flat_walls

WALLED = ("tube", "box", "i")
_FOLD, _SLENDER_FOLD = 0.55, 0.7
"""Half of the fall is over when the buckle has shortened by the first times t / λp, with λp at most the second."""
_DEPTHS, _USUAL_HARDENING = 2.0, 100.0
"""The fall was fitted for an element of so many depths, and for this E / Et."""
_LAST_TUBE = 0.6
"""The λp at which the curve for tubes ends."""
_CHECKED = {"tube": 0.55, "box": 1.2, "i": 1.1}
"""The λp up to which solid models bear the law out. A column of a more slender box comes out too strong."""


class WallBuckling(NamedTuple):
    """The compressive strength is `peak` fy up to the strain `onset`, and then falls toward `floor` fy."""

    peak: float
    onset: float
    floor: float
    shortening: float
    """Of the buckle, in mm, when half of the fall is over."""
    depths: float
    """The shortest element that can stand for a buckle, over the section's depth. The same shortening strains a
    shorter one so much that hardening would undo the fall."""
    warnings: tuple[str, ...]


def wall_buckling(section: CrossSection, steel: Steel, lambda_p: float) -> WallBuckling:
    fy, is_tube = steel.proof_stress, section.shape == "tube"
    assert fy is not None
    strains = _tube_strain(lambda_p) if is_tube else _plate_strain(lambda_p)
    peak = min(strains, 1.0) if is_tube else max(min(strains, 1.0), _wall_by_wall(section, steel, lambda_p))
    thickness = section.dimensions.get("tf", section.dimensions["t"])
    warnings = []
    if lambda_p > (checked := _CHECKED[section.shape]):
        warnings.append(f"λp = {lambda_p:.2f} is beyond the {checked} up to which its local buckling was checked")
    return WallBuckling(
        peak=peak,
        onset=max(strains, 1.0) * fy / steel.E,
        floor=peak * (0.15 if is_tube else 0.25),
        shortening=_FOLD * thickness / min(lambda_p, _SLENDER_FOLD),
        depths=_DEPTHS * (1.0 if steel.curve else min(1.0, _USUAL_HARDENING * steel.Et / steel.E)),
        warnings=tuple(warnings),
    )


def _plate_strain(lambda_p: float) -> float:
    """The strain at the peak load, in yield strains. Below 1 it is also the stress over fy."""
    return 0.25 / lambda_p**3.6 if lambda_p <= 0.68 else (1 - 0.222 / lambda_p**1.05) / lambda_p**1.05


def _tube_strain(lambda_p: float) -> float:
    """The same of a tube. A thinner one than the curve covers has a fixed share of σcr, since it has no reserve."""
    if lambda_p > _LAST_TUBE:
        return _tube_strain(_LAST_TUBE) * (_LAST_TUBE / lambda_p) ** 2
    return 4.44e-3 / lambda_p**4.5 if lambda_p <= 0.3 else (1 - 0.224 / lambda_p**0.342) / lambda_p**0.342


def _wall_by_wall(section: CrossSection, steel: Steel, lambda_p: float) -> float:
    """Stocky walls carry on after slender ones buckle. All are made as much more slender as `lambda_p` asks."""
    own, lost = local_critical_stress(section, steel.E, steel.nu, None), 0.0
    for wall in flat_walls(section):
        hinged = 0.904 * (0.43 if wall.is_outstand else 4.0) * steel.E / wall.ratio**2
        lost += wall.area * (1 - min(_plate_strain(lambda_p * sqrt(own / hinged)), 1.0))
    return 1 - lost / section.A
