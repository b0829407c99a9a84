"""The constants of the stress-strain laws that carry local buckling through λp = √(fy / σcr).

Equation numbers are those of Pourshargh, Legeron and Langlois (2019).

The default law multiplies the compressive strength by ρA up to the strain 2 εy εA(λp) / εA(∞), and beyond it by

    ρA [1 - 2 f x / (1 + x)]        f = 1 - σB / σA        x = (strain beyond that) (h / 4 b) / 0.006

where h is the element's length and b the leg's width. Softening gathers in one element, hence h / 4 b.
The form of f was chosen on the paper's stubs, and the factor 2 on how little the mesh mattered.
The paper's own element is that of `torsion = "simple"`.
"""

from dataclasses import dataclass
from math import inf, log

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.materials.coupon import PROOF_STRAIN, knees
from fiberfe.materials.fiber_law import (
    BILINEAR,
    COUPON,
    FIBER_LAW,
    FIRST_SLIDER,
    PUBLISHED,
    PUBLISHED_E,
    PUBLISHED_ELASTIC_STRAIN,
    STEEL,
    evaluate_law,
)
from fiberfe.materials.steel import Steel
from fiberfe.materials.wall_buckling import WALLED, wall_buckling
from fiberfe.sections.cross_section import PLAIN_ANGLES, CrossSection
from fiberfe.sections.finite_strip import leg_width, local_critical_stress

STRAIN_B = 0.01
FITTED_RANGE = (0.57, 1.20)
MEANINGFUL_RANGE = (0.45, 1.34)
TESTED_FY = (339.0, 407.0)

# These three were chosen on the calibration struts of validation/data/solid_struts.csv.
_RESTRAINED_LEG = 0.86
_POST_BUCKLING = 1.3
_KNEE = 12
_ONSET = 2.0
"""The fall starts at this multiple of εA. That is a leg's mean strain, and its toe is strained about twice as much;
and a fall that starts before the member's peak would make the peak depend on the mesh."""
_BUCKLE_WIDTHS = 4.0
"""The mean length of the 42 stubs over their leg width: the length to which the strains of the law belong."""
_MOST_SLENDER_EVIDENCE = 1.8
_FY_EVIDENCE = (235.0, 460.0)
_SURE_HARDENING = 1.08
"""Buckling never stops the steel short of this multiple of fy: the tested stubs carried so much more than the law."""
_NEVER = 0.5
"""A wall that holds its strength up to this strain is plain steel."""


@dataclass(frozen=True)
class Law:
    """A fiber law, ready for the kernels. `buckle_length` is the length over which its softening was measured."""

    name: str
    steel: Steel
    kind: int = STEEL
    lambda_p: float | None = None
    buckling_strain: float = inf
    shape: tuple[float, float, float] = (1.0, 1.0, 0.0)
    buckle_length: float = inf
    warnings: tuple[str, ...] = ()
    hardens_until: float = inf
    """The compressive strain at which the legs buckle, even if they are too stocky to lose strength by it."""
    least_length: float = 0.0
    """A shorter element softens as if it were this long."""

    @property
    def softens(self) -> bool:
        return self.kind != STEEL or self.shape[1] < 0.99 * self.shape[0]

    @property
    def folding_strain(self) -> float:
        """The compressive strain from which a fall that belongs to a length sets in."""
        return self.buckling_strain if self.softens and self.buckle_length < inf else inf

    def record(self) -> np.ndarray:
        """As an array of one FIBER_LAW."""
        return np.array([self.constants()], FIBER_LAW)

    def constants(self) -> tuple:
        """The fields of a FIBER_LAW."""
        steel, kind, rows = self.steel, self.kind, 2
        yield_strain = tension = (steel.proof_stress or inf) / steel.E
        elastic = {STEEL: self.shape[0] * yield_strain, PUBLISHED: 0.0, BILINEAR: self.buckling_strain}[kind]
        corners = np.zeros((2, *FIBER_LAW["knees"].shape))
        if steel.curve:
            strains, stresses = knees(steel.curve, steel.E).T
            slopes = np.concatenate([[steel.E], np.diff(stresses) / np.diff(strains), [0.0]])
            kind, rows, tension = COUPON, FIRST_SLIDER + len(strains), strains[0]
            corners[:, : len(strains)] = strains, -np.diff(slopes)
        most = max(steel.stress_at(self.hardens_until + PROOF_STRAIN), _SURE_HARDENING * yield_strain * steel.E)
        limits = yield_strain, tension, min(elastic, self.buckling_strain, tension), min(self.buckling_strain, 1e3)
        return kind, rows, steel.E, steel.Et, *limits, most, self.shape, corners[0], corners[1]


def strain_a(lambda_p: float) -> float:
    """Equation 3."""
    return 0.0004965 * (1 + lambda_p**-11.6) ** (1 / 5.8) + 0.001521


def stress_a(lambda_p: float) -> float:
    """Equation 4."""
    return 407.9 * (1 + lambda_p**20) ** -0.1


def stress_b(lambda_p: float) -> float:
    """Equation 5."""
    return 350.1 * lambda_p**2 - 903.9 * lambda_p + 809.1


def published_constants(lambda_p: float) -> tuple[float, float, float]:
    """C, D and k of equation 6, solved so that the curve meets the elastic line and passes through A and B."""
    milli = 1000 * np.array([PUBLISHED_ELASTIC_STRAIN, strain_a(lambda_p), STRAIN_B])
    stresses = np.array([PUBLISHED_E * PUBLISHED_ELASTIC_STRAIN, stress_a(lambda_p), stress_b(lambda_p)])
    unknowns = np.array([log(500.0), 0.7, 1.2])
    for _ in range(50):
        log_c, D, k = unknowns
        tail = D * milli**-k
        base = milli + tail
        misfit = log_c + np.log(milli / stresses) - k * np.log(base)
        rates = np.column_stack([np.ones(3), -k * tail / (D * base), k * tail * np.log(milli) / base - np.log(base)])
        unknowns -= np.linalg.solve(rates, misfit)
        if np.abs(misfit).max() < 1e-13:
            return float(np.exp(unknowns[0])), float(unknowns[1]), float(unknowns[2])
    raise ModelError(f"equation 6 has no curve through points A and B at lambda_p = {lambda_p:.3g}")


def plain_law(steel: Steel) -> Law:
    return Law("off", steel)


def paper_law(name: str, steel: Steel, lambda_p: float) -> Law:
    """The law as printed, or its bilinear form."""
    if steel.curve:
        raise ModelError(f'the {name} law is a curve of its own; use local_buckling = "auto" with a coupon\'s')
    low, high = MEANINGFUL_RANGE
    if not low <= lambda_p <= high:
        raise ModelError(
            f"the {name} law makes no sense at lambda_p = {lambda_p:.3g}: outside {low} to {high} it hardens without "
            'bound; use local_buckling = "auto"'
        )
    assert steel.fy is not None
    warnings = []
    if not FITTED_RANGE[0] <= lambda_p <= FITTED_RANGE[1]:
        warnings.append(f"λp = {lambda_p:.2f} is outside the range 0.57 to 1.20 for which the {name} law was fitted")
    peak = stress_a(lambda_p)
    if peak > 1.05 * steel.fy:
        warnings.append(
            f"the {name} law ignores fy and lets steel of fy = {steel.fy:.0f} MPa carry {peak:.0f} MPa in compression, "
            "so the strength is overestimated"
        )
    elif not TESTED_FY[0] <= steel.fy <= TESTED_FY[1]:
        warnings.append(f"the {name} law ignores fy, and its tests had 339 to 407 MPa, not {steel.fy:.0f}")
    if name == "published":
        return Law(
            name, steel, PUBLISHED, lambda_p, strain_a(lambda_p), published_constants(lambda_p), inf, tuple(warnings)
        )
    slope = (stress_b(lambda_p) - peak) / (STRAIN_B - strain_a(lambda_p))
    return Law(name, steel, BILINEAR, lambda_p, peak / steel.E, (peak, slope, 0.0), inf, tuple(warnings))


def auto_law(section: CrossSection, steel: Steel, lambda_p: float, twists: bool) -> Law:
    """Steel whose compressive strength is ρA fy up to point A, and then falls through ρB fy at 1 % strain.

    An angle's local mode is its torsional mode. An element that `twists` finds that by itself, so the law is left
    with the crippling of one leg that the other restrains, which is less slender and has a reserve after buckling.
    """
    fy = steel.proof_stress
    assert fy is not None
    if section.shape in WALLED:
        return _walled_law(section, steel, lambda_p)
    is_angle = section.shape in PLAIN_ANGLES
    if twists and is_angle:
        peak = (1 + (_RESTRAINED_LEG * lambda_p) ** _KNEE) ** (-_POST_BUCKLING / _KNEE)
    else:
        peak = stress_a(lambda_p) / stress_a(0.0)
    if steel.curve:
        # An outstand buckles at its critical strain whatever the steel (Stowell), so a rounded one does so sooner.
        critical = fy / lambda_p**2
        peak *= min(steel.stress_at(critical / steel.E) / min(fy, critical), 1.0)
    # Equation 3 in yield strains, so that a leg holds its strength for longer the stockier it is.
    onset = _ONSET * fy / steel.E * strain_a(lambda_p) / strain_a(inf)
    fitted = min(max(lambda_p, FITTED_RANGE[0]), FITTED_RANGE[1])
    fall = max(0.0, 1 - stress_b(fitted) / stress_a(fitted)) if lambda_p > FITTED_RANGE[0] else 0.0
    # Half of the whole fall is over at point B.
    shape = (peak, peak * (1 - 2 * fall), 1 / (STRAIN_B - _ONSET * strain_a(inf)))
    warnings = []
    if is_angle and lambda_p > _MOST_SLENDER_EVIDENCE:
        warnings.append(f"λp = {lambda_p:.2f} is beyond the {_MOST_SLENDER_EVIDENCE} up to which the law was checked")
    if not is_angle and peak < 0.99:
        warnings.append(f"local buckling at λp = {lambda_p:.2f} is taken from tests of plain angles, and is uncertain")
    if fall and not 0.99 * _FY_EVIDENCE[0] <= fy <= 1.01 * _FY_EVIDENCE[1]:
        warnings.append(f"local buckling was checked for fy from 235 to 460 MPa, not {fy:.0f}")
    width = leg_width(section) if section.centre_line is not None else section.A**0.5
    length = _BUCKLE_WIDTHS * width
    return Law("auto", steel, STEEL, lambda_p, onset if fall else inf, shape, length, tuple(warnings), onset)


def _walled_law(section: CrossSection, steel: Steel, lambda_p: float) -> Law:
    """The buckle's length is taken as the section's depth, though only its shortening counts."""
    walls, length = wall_buckling(section, steel, lambda_p), float(np.ptp(section.outline[0], axis=0).max())
    if walls.onset > _NEVER:
        return Law("auto", steel, STEEL, lambda_p)
    shape = walls.peak, walls.floor, length / walls.shortening
    least = walls.depths * length
    return Law("auto", steel, STEEL, lambda_p, walls.onset, shape, length, walls.warnings, least_length=least)


def stresses_along(law: Law, strains: np.ndarray) -> np.ndarray:
    """The stress at each of these strains, each reached straight from rest."""
    record = law.record()
    work, state = np.zeros((3, len(strains))), np.zeros((2, record["rows"][0] * len(strains)))
    work[0] = strains
    evaluate_law(record, 1.0, state[0], state[1], work)
    return work[1]


def stress_strain_curves(
    section: CrossSection, steel: Steel, length: float | None = None
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """The laws that this section may be given, by label, with compression positive."""
    assert steel.proof_stress is not None
    lambda_p = (steel.proof_stress / local_critical_stress(section, steel.E, steel.nu, length)) ** 0.5
    laws = {"steel": plain_law(steel), "auto": auto_law(section, steel, lambda_p, twists=True)}
    last = 1.5 * STRAIN_B
    if section.shape in WALLED:
        last += min(laws["auto"].buckling_strain, 0.1)
    else:
        laws["auto, simple torsion"] = auto_law(section, steel, lambda_p, twists=False)
        if MEANINGFUL_RANGE[0] <= lambda_p <= MEANINGFUL_RANGE[1] and not steel.curve:
            laws["published"] = paper_law("published", steel, lambda_p)
    strains = np.linspace(0, last, 301)
    return {label: (strains, -stresses_along(law, -strains)) for label, law in laws.items()}
