"""Bending, with or without axial force, and shear. The interaction is the same in form under both codes.

A beam that is also compressed is judged harshly: its lateral-torsional mode counts both in Mu,R and, through the
stability of the structure, in Nb.
"""

from functools import lru_cache
from math import hypot, inf, isclose, pi, sqrt
from types import ModuleType
from typing import NamedTuple

from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.results import Step
from fiberfe.checks.subject import Finding, NotCovered, Subject, interaction
from fiberfe.design.beam_column import Diagram, utilisation
from fiberfe.design.moduli import elastic_modulus, monosymmetry, principal_directions
from fiberfe.sections.cross_section import CrossSection

ROUND = ("tube", "rod")
_STOCKY_WEB = 2.4
"""Up to this depth over thickness, times √(fy / E), a web yields in shear before it buckles: 72 ε."""


class Strut(NamedTuple):
    """Of a span in compression: its capacity with no bending, and the load at which its frame would sway."""

    capacity: float
    sway_load: float


def bending(
    rules: ModuleType,
    subject: Subject,
    lengths: list[Unbraced],
    moments: tuple[Diagram, Diagram],
    force: float,
    strut: Strut | None,
) -> list[Finding]:
    """`moments` are about u and v. `lengths` have the equivalent radii, and a length each where there is a `strut`."""
    lateral = _lateral_length(subject.section, lengths)
    Mcr = _critical_moment(subject, lateral, moments[0].Cb)
    resistance = rules.bending(subject, _moduli(subject.section), Mcr.value)
    sizes = [abs(diagram.largest) for diagram in moments]
    steps = [Step(f"M{axis}", "the largest in the span", size, "N mm") for axis, size in zip("uv", sizes, strict=True)]
    steps += [Mcr, *resistance.steps] if Mcr.value < inf else resistance.steps
    u, v = sizes[0] / resistance.about_u, sizes[1] / resistance.about_v
    # A round section has no axes, so its moments add as vectors.
    add, form = (hypot, "√(({})² + ({})²)") if subject.section.shape in ROUND else (lambda a, b: a + b, "{} + {}")
    axial = resistance.tension if force > 0 else resistance.compression
    used, formula = abs(force) / axial + add(u, v), "N / NR + " * bool(force) + form.format("Mu / Mu,R", "Mv / Mv,R")
    own = [
        *steps,
        *[Step("NR", "of the cross-section", axial, "N")] * bool(force),
        Step("check", f"{formula} ≤ 1", used),
    ]
    rule = "bending" if not force else "tension and bending" if force > 0 else "compression and bending, cross-section"
    findings = [interaction(rule, force, used, own)]
    if strut is None:
        return findings
    Ncr = [max(min(euler, strut.sway_load), strut.capacity) for euler in _euler_loads(subject, lengths)]
    Cm = [max(0.6 + 0.4 * diagram.psi, 0.4) for diagram in moments]

    def left_side(factor: float) -> float:
        N = -factor * force
        if strut.capacity <= N:
            return 1 + N / strut.capacity
        return N / strut.capacity + factor * add(Cm[0] * u / (1 - N / Ncr[0]), Cm[1] * v / (1 - N / Ncr[1]))

    steps.append(Step("Nb", "the capacity in compression alone", strut.capacity, "N"))
    for axis, critical, factor in zip("uv", Ncr, Cm, strict=True):
        steps.append(Step(f"Ncr,{axis}", "π² E A / (L/r)², or the frame's load of sway; at least Nb", critical, "N"))
        steps.append(Step(f"Cm{axis}", "0.6 + 0.4 ψ ≥ 0.4 under end moments with no sway, else 1", factor))
    terms = form.format(*(f"Cm{axis} M{axis} / (M{axis},R (1 - N / Ncr,{axis}))" for axis in "uv"))
    steps.append(Step("check", f"N / Nb + {terms} ≤ 1", left_side(1.0)))
    return [interaction("compression and bending", force, utilisation(left_side), steps), *findings]


def shear(rules: ModuleType, subject: Subject, forces: list[float], force: float) -> Finding:
    """`forces` are Vy, Vz and the torque about the shear centre. Warping is not counted on."""
    section = subject.section
    areas = [sum(_shear_areas(part)[axis] for part in subject.parts) for axis in (0, 1)]
    stresses, reach = [abs(forces[axis]) / areas[axis] for axis in (0, 1)], _torsion_reach(subject)
    _require_stocky_webs(subject, stresses)
    add = hypot if section.shape in (*ROUND, "rectangle") else max
    stress = add(*stresses) + abs(forces[2]) * reach / section.J
    limit = rules.shear_stress(subject)
    steps = [
        *(Step(f"V{axis}", f"on Av = {areas[k]:.5g}", abs(forces[k]), "N") for k, axis in enumerate("yz")),
        Step("T", f"about the shear centre, on J / {reach:g} = {section.J / reach:.5g}", abs(forces[2]), "N mm"),
        Step("τ", "V / Av + T t / J", stress, "MPa"),
        limit,
        Step("check", "τ / τR ≤ 1", stress / limit.value),
    ]
    return interaction("shear and torsion", force, stress / limit.value, steps)


def _require_stocky_webs(subject: Subject, stresses: list[float]) -> None:
    """A web of an I or a box that would buckle in shear before it yields is covered only up to a share of that."""
    sizes = subject.section.dimensions
    if subject.section.shape in ("i", "box"):
        depths = sizes["b"] * (subject.section.shape == "box"), sizes["h"]
        for depth, stress in zip(depths, stresses, strict=True):
            slenderness = (depth - 2 * sizes.get("tf", sizes["t"])) / sizes["t"] / sqrt(subject.E / subject.fy)
            if slenderness > _STOCKY_WEB and stress > (_STOCKY_WEB / slenderness) ** 2 * subject.fy / sqrt(3):
                raise NotCovered("its web may buckle in shear")


def _torsion_reach(subject: Subject) -> float:
    """The greatest shear stress is this times T / J."""
    sizes = subject.section.dimensions
    if subject.section.shape in ROUND:
        return sizes["d"] / 2
    if subject.section.shape == "box":
        return subject.section.J / (2 * (sizes["b"] - sizes["t"]) * (sizes["h"] - sizes["t"]) * sizes["t"])
    walls = [part.centre_line.thickness.max() for part in subject.parts if part.centre_line is not None]
    return float(max(walls)) if walls else min(sizes["b"], sizes["h"])


@lru_cache(maxsize=256)
def _moduli(section: CrossSection) -> tuple[float, float]:
    """Elastic, about u and v."""
    strong, weak = principal_directions(section)
    return elastic_modulus(section, section.I_strong, strong), elastic_modulus(section, section.I_weak, weak)


@lru_cache(maxsize=256)
def _shear_areas(section: CrossSection) -> tuple[float, float]:
    return section.shear_areas


def _about(section: CrossSection, lengths: list[Unbraced], axis: int) -> list[Unbraced]:
    """The lengths over which it can deflect about u (0) or v (1). If those are skew to y and z, that is any of them."""
    y, z = (abs(part) > 0.01 for part in principal_directions(section)[axis].tolist())
    return [about for about in lengths if {"v": axis == 1, "z": y, "y": z}[about.axis]]


def _euler_loads(subject: Subject, lengths: list[Unbraced]) -> tuple[float, float]:
    section, stiffness = subject.section, pi**2 * subject.E
    about_u, about_v = (_about(section, lengths, axis) for axis in (0, 1))
    strong = section.I_strong / max(about.length or inf for about in about_u) ** 2
    if len(about_u) == 1 or subject.pair is not None:  # their radii may be less than the solid section's
        strong = section.A / max(about.slenderness for about in about_u) ** 2
    return stiffness * strong, stiffness * section.A / max(about.slenderness for about in about_v) ** 2


def _lateral_length(section: CrossSection, lengths: list[Unbraced]) -> float:
    return max(about.lateral_length for about in _about(section, lengths, 1))


def _critical_moment(subject: Subject, length: float, Cb: float) -> Step:
    """Of lateral-torsional buckling, with the weaker flange in compression."""
    section = subject.section
    if isclose(section.I_weak, section.I_strong, rel_tol=1e-3):
        return Step("Mcr", "", inf, "N mm")
    Nv, beta = pi**2 * subject.E * section.I_weak / length**2, monosymmetry(section)
    root = sqrt(beta**2 / 4 + section.Iw / section.I_weak + subject.G * section.J / Nv)
    formula = f"Cb Nv (√(β²/4 + Iw/Iv + GJ/Nv) - β/2), Nv = π² E Iv / {length:.5g}², β = {beta:.1f}, Cb = {Cb:.3f}"
    return Step("Mcr", formula, Cb * Nv * (root - beta / 2), "N mm")
