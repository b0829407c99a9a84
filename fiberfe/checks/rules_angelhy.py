"""The ANGELHY rules applied to a single equal-leg angle of a model. All else follows EN 1993."""

from functools import lru_cache
from math import hypot, isclose, pi, sqrt
from typing import NamedTuple

import numpy as np

from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.results import Step
from fiberfe.checks.rules_en1993 import FACTORS, buckling_factor, rope
from fiberfe.checks.subject import Finding, SpanForces, Subject, slenderness_step
from fiberfe.design import angelhy
from fiberfe.design.beam_column import Diagram, diagram, utilisation
from fiberfe.design.moduli import elastic_modulus, first_moment, plastic_modulus
from fiberfe.sections.cross_section import CrossSection

__all__ = ["FACTORS", "TITLE", "buckling_factor", "compression", "covers", "knows_bending", "rope", "tension"]

TITLE = "ANGELHY (Bezas and Beyer)"
_TO_TIPS = np.array([1.0, 1.0]) / sqrt(2)
_TIP_TO_TIP = np.array([-1.0, 1.0]) / sqrt(2)
_NEVER = 1e30


class _Bending(NamedTuple):
    """The moments in a span and the resistances to them, before partial factors."""

    about_u: Diagram
    about_v: Diagram
    resistance: tuple[float, float]
    steps: list[Step]
    out_of_range: tuple[str, ...]


def covers(subject: Subject) -> bool:
    return is_equal_angle(subject.section)


def is_equal_angle(section: CrossSection) -> bool:
    return section.shape == "angle" and isclose(section.dimensions["b"], section.dimensions["h"])


def knows_bending(subject: Subject) -> bool:
    return True


def compression(subject: Subject, lengths: list[Unbraced], span: SpanForces) -> list[Finding]:
    section, sizes, N, gamma = subject.section, _sizes(subject), span.compression, subject.design.gamma_M1
    about = max(lengths, key=lambda length: length.slenderness)
    span, eccentricity = _with_its_eccentricity(subject, lengths, span)
    longest = max(length.length or 0.0 for length in lengths)
    Ncr = (
        pi**2 * subject.E * section.I_strong / longest**2,
        pi**2 * subject.E * section.A / about.slenderness**2,
    )
    strut = angelhy.compression(area=section.A, Ncr_u=Ncr[0], Ncr_v=Ncr[1], **sizes)
    Nb = strut.capacity_u / gamma, strut.capacity_v / gamma
    bending = _bending(subject, lengths, span, N / min(Nb))
    Mu, Mv, psi = bending.about_u.largest, bending.about_v.largest, (bending.about_u.psi, bending.about_v.psi)
    resistance = bending.resistance[0] / gamma, bending.resistance[1] / gamma

    def at(factor: float) -> angelhy.Interaction:
        forces = factor * N, factor * Mu, factor * Mv
        return angelhy.interaction(*forces, Nb=Nb, Ncr=Ncr, M_resistance=resistance, psi=psi, **sizes)

    steps = [
        *map(slenderness_step, lengths),
        Step("Ncr,u", f"π² E Iu / {longest:.5g}², Iu = {section.I_strong:.5g}", Ncr[0], "N"),
        Step("Ncr,v", f"π² E A / (L/r)², at the largest L/r, about {about.axis}", Ncr[1], "N"),
        *_strut_steps(strut, Nb, sizes),
        *eccentricity,
        *bending.steps,
        Step("Mu,R", "χLT αu Wel,u fy / γM1", resistance[0], "N mm"),
        Step("Mv,R", "αv Wel,v fy / γM1", resistance[1], "N mm"),
        *interaction_steps(at(1.0), psi),
    ]
    used = utilisation(lambda factor: at(factor).check)
    capacity = N / used if used else min(Nb)  # a bracing force can be mere round-off
    out_of_range = strut.out_of_range + bending.out_of_range
    buckling = Finding(
        "compression and bending", -N, capacity, used, tuple(steps), about, about.slenderness, out_of_range
    )
    stub = angelhy.compression(area=section.A, Ncr_u=_NEVER, Ncr_v=_NEVER, **sizes)
    return [buckling, _cross_section(subject, "compression and bending, cross-section", -N, stub.capacity, bending)]


def tension(subject: Subject, lengths: list[Unbraced], span: SpanForces) -> list[Finding]:
    bending = _bending(subject, lengths, span, 0.0)
    return [_cross_section(subject, "tension and bending", span.tension, subject.section.A * subject.fy, bending)]


def interaction_steps(result: angelhy.Interaction, psi: tuple[float, float]) -> list[Step]:
    return [
        Step("ξ", "", result.xi),
        Step("kuv", f"Cv = 0.6 + 0.4 ψv, ψv = {psi[1]:.3f}", result.k_uv),
        Step("kvu", f"Cu = 0.6 + 0.4 ψu, ψu = {psi[0]:.3f}", result.k_vu),
        Step("kuu", "Cu / (1 - N / Ncr,u)", result.k_uu),
        Step("kvv", "Cv / (1 - N / Ncr,v)", result.k_vv),
        Step("about u", "(N / Nbu + kuu Mu / Mu,R)^ξ + kuv Mv / Mv,R ≤ 1", result.strong_check),
        Step("about v", "(N / Nbv + kvu Mu / Mu,R)^ξ + kvv Mv / Mv,R ≤ 1", result.weak_check),
    ]


def _sizes(subject: Subject) -> dict[str, float]:
    sizes = subject.section.dimensions
    return {"h": sizes["h"], "t": sizes["t"], "r": sizes["r"], "fy": subject.fy}


def _with_its_eccentricity(
    subject: Subject, lengths: list[Unbraced], span: SpanForces
) -> tuple[SpanForces, list[Step]]:
    """An angle that is loaded through one leg, where the analysis does not have that, takes it at the leg's middle."""
    section, member = subject.section, subject.member
    # A bolt in a leg lies at least this far from the centroid; a link that makes the offset shows in the moments.
    least = 0.1 * sqrt(section.I_weak / section.A)
    by_link = not member.is_bolted and np.abs(span.forces[:, 4:]).max() > least * span.compression
    is_given = hypot(*subject.offset) > least
    if not any(about.eccentric_ends for about in lengths) or (member.type == "beam" and (is_given or by_link)):
        return span, []
    middle = np.array([section.dimensions["b"], section.dimensions["t"]]) / 2 - section.centroid
    offset, how = (
        (np.array(subject.offset), "attach") if is_given else (middle, "the middle of a leg, which is assumed")
    )
    return span.bent(1.0, offset), [Step("e", f"from the centroid to {how}; N e is added to M", hypot(*offset), "mm")]


@lru_cache(maxsize=256)
def _moduli(section: CrossSection) -> tuple[float, float, float]:
    """Wel,u, Wel,v and Wpl,v."""
    about_u = elastic_modulus(section, section.I_strong, _TIP_TO_TIP)
    return about_u, elastic_modulus(section, section.I_weak, _TO_TIPS), plastic_modulus(section.outline, _TO_TIPS)


def is_the_whole_length(lengths: list[Unbraced], span: SpanForces) -> bool:
    """Whether the span's own moment diagram is that of its unbraced length, between ends that are held."""
    return all(not about.distance and about.lateral_length < (1 + 1e-6) * span.length for about in lengths) and any(
        isclose(about.lateral_length, span.length, rel_tol=1e-6) for about in lengths
    )


def _bending(subject: Subject, lengths: list[Unbraced], span: SpanForces, axial_utilisation: float) -> _Bending:
    sizes, whole = _sizes(subject), is_the_whole_length(lengths, span)
    length = max(about.lateral_length for about in lengths)
    W_u, W_v, W_pl_v = _moduli(subject.section)
    moments_v = first_moment(span.forces, _TO_TIPS)
    about_u, about_v = diagram(first_moment(span.forces, _TIP_TO_TIP), whole), diagram(moments_v, whole)
    strong = angelhy.strong_axis_bending(
        W_el=W_u,
        E=subject.E,
        length=length,
        Cb=about_u.Cb,
        moment=about_u.largest,
        axial_utilisation=axial_utilisation,
        **sizes,
    )
    tips_compressed = bool(moments_v.min() < -0.1 * abs(about_v.largest))
    weak = angelhy.weak_axis_bending(W_el=W_v, W_pl=W_pl_v, tips_compressed=tips_compressed, **sizes)
    tips = "compressed" if tips_compressed else "in tension"
    steps = [
        Step("Mu", "the largest in the span", abs(about_u.largest), "N mm"),
        Step("Mv", "the largest in the span", abs(about_v.largest), "N mm"),
        Step("Wel,u", "", W_u, "mm³"),
        Step("αu", f"class {strong.section_class}", strong.alpha),
        Step("Mcr", f"0.46 Cb E h² t² / {length:.5g}, Cb = {about_u.Cb:.3f}", strong.Mcr, "N mm"),
        Step("λLT", "√(Wu fy / Mcr)", strong.lambda_LT),
        Step("χLT", "curve a from 0.4; 1 if Mu ≤ 0.16 Mcr or N > Nb / 2", strong.chi_LT),
        Step("Wel,v", "", W_v, "mm³"),
        Step("αv", f"class {weak.section_class}, tips {tips}, Wpl,v = {W_pl_v:.5g}", weak.alpha),
    ]
    return _Bending(about_u, about_v, (strong.capacity, weak.capacity), steps, strong.out_of_range + weak.out_of_range)


def _strut_steps(strut: angelhy.Compression, Nb: tuple[float, float], sizes: dict[str, float]) -> list[Step]:
    section = angelhy.classify(**sizes)
    return [
        Step("χu", f"curve {strut.curve} at √(A fy / Ncr,u) = {strut.strong.slenderness:.4f}", strut.strong.chi),
        Step("χv", f"curve {strut.curve} at √(A fy / Ncr,v) = {strut.weak.slenderness:.4f}", strut.weak.chi),
        Step("c/t", f"(h - t - r) / t; class 4 above 13.9 ε = {13.9 * section.epsilon:.4g}", section.c_over_t),
        Step("λp", "√χmin (c/t) / (18.6 ε)", strut.lambda_p),
        Step("ρ", "(λp - 0.188) / λp², or 1 up to λp = 0.748", strut.rho),
        Step("Aeff", "A - 2 c t (1 - ρ)", strut.effective_area, "mm²"),
        Step("Nbu", "χu Aeff fy / γM1", Nb[0], "N"),
        Step("Nbv", "χv Aeff fy / γM1", Nb[1], "N"),
    ]


def _cross_section(subject: Subject, rule: str, force: float, axial: float, bending: _Bending) -> Finding:
    """The interaction with no amplification and no relief for the moment's gradient."""
    gamma = subject.design.gamma_M0
    N_R, resistance = axial / gamma, (bending.resistance[0] / subject.design.gamma_M1, bending.resistance[1] / gamma)

    def at(factor: float) -> angelhy.Interaction:
        forces = factor * abs(force), factor * bending.about_u.largest, factor * bending.about_v.largest
        return angelhy.interaction(
            *forces, Nb=(N_R, N_R), Ncr=(_NEVER, _NEVER), M_resistance=resistance, psi=(1, 1), **_sizes(subject)
        )

    result, used = at(1.0), utilisation(lambda factor: at(factor).check)
    steps = (
        *bending.steps,
        Step("NR", "A fy / γM0" if force >= 0 else "Aeff fy / γM0, with Aeff at χ = 1", N_R, "N"),
        Step("Mu,R", "χLT αu Wel,u fy / γM1", resistance[0], "N mm"),
        Step("Mv,R", "αv Wel,v fy / γM0", resistance[1], "N mm"),
        Step("check", f"(N / NR + Mu / Mu,R)^{result.xi:.4g} + Mv / Mv,R ≤ 1", result.check),
    )
    return Finding(rule, force, abs(force) / used if used else N_R, used, steps, out_of_range=bending.out_of_range)
