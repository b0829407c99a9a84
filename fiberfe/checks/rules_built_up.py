"""The ANGELHY rules applied to two angles back to back (BBE) or in a star (SBE, SBU)."""

from math import inf, isclose, pi, sqrt

from fiberfe.checks import rules_en1993
from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.pairs import Pair
from fiberfe.checks.results import Step
from fiberfe.checks.rules_angelhy import interaction_steps, is_equal_angle, is_the_whole_length
from fiberfe.checks.subject import Finding, SpanForces, Subject, slenderness_step, strength
from fiberfe.design import angelhy, en1993
from fiberfe.design.beam_column import Diagram, diagram, utilisation
from fiberfe.design.moduli import first_moment, plastic_modulus, principal_directions

_G_OVER_E = 1 / 2.6


def covers(subject: Subject) -> bool:
    """Equal-leg angles on fitted bolts, below class 4 since the rules take the gross area; back to back, alike."""
    pair = _pair(subject)
    if pair.built_up.bolts != "fitted" or not all(map(is_equal_angle, pair.chords)):
        return False
    sizes = [chord.dimensions for chord in pair.chords]
    classes = (angelhy.classify(h=each["h"], t=each["t"], r=each["r"], fy=subject.fy).compression for each in sizes)
    return 4 not in classes and (knows_bending(subject) or sizes[0] == sizes[1])


def knows_bending(subject: Subject) -> bool:
    return _pair(subject).built_up.arrangement == "star"


def compression(subject: Subject, lengths: list[Unbraced], span: SpanForces) -> list[Finding]:
    pair = _pair(subject)
    if pair.built_up.arrangement == "star":
        return [_star(subject, pair, lengths, span), _chord(subject, pair, span), *tension(subject, lengths, span)]
    about, strut, steps = _weakest(subject, pair, lengths)
    capacity = Step("capacity", "χ A fy / γM1", strut.capacity / subject.design.gamma_M1, "N")
    whole = strength(
        "compression (BBE)",
        -span.compression,
        capacity,
        steps,
        about=about,
        effective_slenderness=_effective_slenderness(subject, strut),
        notes=_notes(strut),
    )
    return [whole, _chord(subject, pair, span)]


def tension(subject: Subject, lengths: list[Unbraced], span: SpanForces) -> list[Finding]:
    """For a star this is the cross-section under either sign of force, by a linear sum."""
    pair = _pair(subject)
    if pair.built_up.arrangement != "star":
        return rules_en1993.tension(subject, lengths, span)
    force = span.tension if span.tension >= span.compression else -span.compression
    about_u, about_v, resistance, steps = _bending(subject, pair, lengths, span, subject.design.gamma_M0)
    squash = subject.section.A * subject.fy / subject.design.gamma_M0
    used = abs(force) / squash + abs(about_u.largest) / resistance[0] + abs(about_v.largest) / resistance[1]
    steps += [Step("NR", "A fy / γM0", squash, "N"), Step("check", "N / NR + Mu / Mu,R + Mv / Mv,R ≤ 1", used)]
    capacity = abs(force) / used if used else squash
    return [Finding("axial force and bending, cross-section", force, capacity, used, tuple(steps))]


def _pair(subject: Subject) -> Pair:
    assert subject.pair is not None
    return subject.pair


def _notes(strut: angelhy.BuiltUpCompression) -> tuple[str, ...]:
    return tuple(f"beyond what the built-up rules were studied for: {text}" for text in strut.out_of_range)


def _effective_slenderness(subject: Subject, strut: angelhy.BuiltUpCompression) -> float:
    return pi * sqrt(subject.E * subject.section.A / strut.Ncr_Sv)


def _shear_stiffness(subject: Subject, pair: Pair) -> float:
    mean = sum(chord.I_weak for chord in pair.chords) / 2
    return angelhy.shear_stiffness(E=subject.E, chord_Iv=mean, spacing=pair.spacing)


def _strut(subject: Subject, pair: Pair, inertia: float, length: float, Sv: float) -> angelhy.BuiltUpCompression:
    return angelhy.built_up_compression(
        area=pair.section.A,
        inertia=inertia,
        length=length,
        fy=subject.fy,
        E=subject.E,
        Sv=Sv,
        chord_slenderness=pair.spacing / pair.chord_radius,
    )


def _weakest(
    subject: Subject, pair: Pair, lengths: list[Unbraced]
) -> tuple[Unbraced, angelhy.BuiltUpCompression, list[Step]]:
    Sv, section = _shear_stiffness(subject, pair), pair.section
    steps, struts = [Step("Sv", f"24 E Iv / a², a = {pair.spacing:.5g}", Sv, "N")], []
    for about in lengths:
        along_the_gap = about.axis == "z" or (about.axis == "v" and section.Iz < section.Iy)
        shears = pair.built_up.arrangement == "star" or not along_the_gap
        strut = _strut(subject, pair, section.A * about.radius**2, about.length or 0.0, Sv if shears else inf)
        formula = "1 / (1 / Ncr + 1 / Sv), Ncr = π² E A / (L/r)²" if shears else "π² E A / (L/r)²"
        steps += [slenderness_step(about), Step(f"Ncr,Sv about {about.axis}", formula, strut.Ncr_Sv, "N")]
        struts.append((about, strut))
    about, strut = min(struts, key=lambda entry: entry[1].capacity)
    chi = Step("χ", f"curve b at √(A fy / Ncr,Sv) = {strut.buckling.slenderness:.4f}", strut.buckling.chi)
    return about, strut, [*steps, chi]


def _chord(subject: Subject, pair: Pair, span: SpanForces) -> Finding:
    radius = pair.chord_radius
    chord = en1993.compression(pair.spacing / radius, area=pair.section.A, fy=subject.fy, E=subject.E)
    steps = [
        Step("a/r", f"{pair.spacing:.5g} / {radius:.4g}", pair.spacing / radius),
        Step("χ", f"curve b at {chord.relative_slenderness:.4f}", chord.buckling.chi),
    ]
    capacity = Step("capacity", "χ A fy / γM1", chord.capacity / subject.design.gamma_M1, "N")
    return strength("compression, chord between plates", -span.compression, capacity, steps)


def _bending(
    subject: Subject, pair: Pair, lengths: list[Unbraced], span: SpanForces, gamma: float
) -> tuple[Diagram, Diagram, tuple[float, float], list[Step]]:
    section, longest = pair.section, max(about.lateral_length for about in lengths)
    directions, whole = principal_directions(section), is_the_whole_length(lengths, span)
    about_u, about_v = (diagram(first_moment(span.forces, direction), whole) for direction in directions)
    W_u, W_v = (plastic_modulus(section.outline, direction) for direction in directions)
    Ncr = _strut(subject, pair, section.I_weak, longest, _shear_stiffness(subject, pair)).Ncr_Sv
    GJ = _G_OVER_E * subject.E * section.J
    star = angelhy.star_bending(W_pl=(W_u, W_v), fy=subject.fy, Ncr_Sv_v=Ncr, GJ=GJ, Cb=about_u.Cb)
    resistance = star.capacity_u / gamma, star.capacity_v / gamma
    steps = [
        Step("Mu", "the largest in the span", abs(about_u.largest), "N mm"),
        Step("Mv", "the largest in the span", abs(about_v.largest), "N mm"),
        Step("Mcr", f"Cb √(Ncr,Sv GJ), Cb = {about_u.Cb:.3f}, Ncr,Sv = {Ncr:.5g}, GJ = {GJ:.5g}", star.Mcr, "N mm"),
        Step("χLT", f"curve a at {star.lambda_LT:.4f}", star.chi_LT),
        Step("Mu,R", f"0.9 χLT Wpl,u fy / {gamma:g}, Wpl,u = {W_u:.5g}", resistance[0], "N mm"),
        Step("Mv,R", f"0.9 Wpl,v fy / {gamma:g}, Wpl,v = {W_v:.5g}", resistance[1], "N mm"),
    ]
    return about_u, about_v, resistance, steps


def _star(subject: Subject, pair: Pair, lengths: list[Unbraced], span: SpanForces) -> Finding:
    N, gamma, longest = span.compression, subject.design.gamma_M1, max(about.length or 0.0 for about in lengths)
    about, weak, steps = _weakest(subject, pair, lengths)
    strong = _strut(subject, pair, pair.section.I_strong, longest, _shear_stiffness(subject, pair))
    Nb, Ncr = (strong.capacity / gamma, weak.capacity / gamma), (strong.Ncr_Sv, weak.Ncr_Sv)
    about_u, about_v, resistance, bending_steps = _bending(subject, pair, lengths, span, gamma)
    psi = about_u.psi, about_v.psi

    def at(factor: float) -> angelhy.Interaction:
        forces = factor * N, factor * about_u.largest, factor * about_v.largest
        return angelhy.star_interaction(*forces, Nb=Nb, Ncr=Ncr, M_resistance=resistance, psi=psi)

    steps += [
        Step("Nbv", "χ A fy / γM1", Nb[1], "N"),
        Step("Ncr,u", f"with Sv, Iu = {pair.section.I_strong:.5g}, L = {longest:.5g}", Ncr[0], "N"),
        Step("Nbu", f"χu A fy / γM1, χu = {strong.buckling.chi:.4f}", Nb[0], "N"),
        *bending_steps,
        *interaction_steps(at(1.0), psi),
    ]
    used, kind = utilisation(lambda factor: at(factor).check), "SBE" if isclose(*(c.A for c in pair.chords)) else "SBU"
    rule, slenderness = f"compression and bending ({kind})", _effective_slenderness(subject, weak)
    capacity = N / used if used else min(Nb)  # a bracing force can be mere round-off
    return Finding(rule, -N, capacity, used, tuple(steps), about, slenderness, notes=_notes(weak))
