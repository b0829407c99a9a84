"""Built-up members in a whole check, against arithmetic done by hand."""

from math import hypot, pi, sqrt

import pytest
from design_support import CODES, by_rules, cantilever, limit, propped_column, steps, strut
from pytest import approx

from fiberfe.analysis.solve import analyse
from fiberfe.design import en1993
from fiberfe.model.shapes import named_section

ANGLE = named_section("L60x6")
SQUASH = 2 * ANGLE.A * 355


def pair(arrangement, plates=3, bolts="fitted", **keys):
    return {"arrangement": arrangement, "plates": plates, "bolts": bolts, **keys}


def row(model, member="strut"):
    return by_rules(model, "angelhy")[member]


def on_curve_b(inertia, length, spacing=None):
    flexibility = length**2 / (pi**2 * 200_000 * inertia) + (spacing or 0) ** 2 / (24 * 200_000 * ANGLE.I_weak)
    return en1993.buckling(sqrt(SQUASH * flexibility)).chi * SQUASH


def test_back_to_back_angles_shear_only_across_the_gap():
    member = {"built_up": pair("back_to_back", gap=10)}
    assert row(strut(2400, **member)).capacity == approx(on_curve_b(2 * ANGLE.Iz, 2400))
    found = row(strut(2400, design={"length_z": 600, "length_v": 600}, **member))
    across = 2 * (ANGLE.Iy + ANGLE.A * (ANGLE.centroid[1] + 5) ** 2)
    assert (found.rule, found.force) == ("compression (BBE)", approx(-10_000))
    assert found.capacity == approx(on_curve_b(across, 2400, 600))


def test_a_concentric_star():
    found = row(strut(2400, built_up=pair("star", plates=[0.3, 0.5, 0.75])))
    assert (found.status, found.rule) == ("pass", "compression and bending (SBE)")
    assert found.capacity == approx(on_curve_b(2 * ANGLE.I_strong, 2400, 720), rel=1e-4)


def test_the_chords_of_an_eccentric_star_sum_to_its_moments():
    found = row(strut(2400, built_up=pair("star"), attach=[30, 10]))
    steps = {step.symbol: step.value for step in found.limits[0].steps}
    assert (steps["Mu"], steps["Mv"]) == approx((10_000 * 40 / sqrt(2), 10_000 * 20 / sqrt(2)), rel=1e-4)


def test_the_chords_of_a_bent_back_to_back_pair_sum_to_its_moment():
    model = strut(2400, built_up=pair("back_to_back", gap=10))
    modulus = 2 * (ANGLE.Iy + ANGLE.A * (ANGLE.centroid[1] + 5) ** 2) / 65
    found = row(model.replace(cases={"bend": {"loads": {"B": [0, 0, 0, 0, 0.5 * 355 * modulus, 0]}}}))
    working = steps(found, "bending")
    assert (working["Mu"], working["Mv"]) == approx((0.5 * 355 * modulus, 0), rel=1e-4, abs=100)
    assert found.utilisation == approx(0.5 / working["χLT"], rel=1e-3)


def test_an_unequal_star_in_several_spans():
    model = propped_column([[(1, 0), (0, 1)]], 2000, built_up=pair("star", section="L70x7"))
    found = row(model, "column")
    assert (found.rule, found.length_v) == ("compression and bending (SBU)", approx(2000))
    assert found.force == approx(-100_000, rel=1e-3)


def test_asce_adds_the_slenderness_of_a_chord_between_plates():
    """About y, two angles in a star have their own inertias and that of their distance from the centre."""
    radius = hypot(sqrt(ANGLE.Iy / ANGLE.A), ANGLE.centroid[1] + 5)
    slenderness = hypot(4000 / radius, 1000 / sqrt(ANGLE.I_weak / ANGLE.A))
    found = by_rules(strut(4000, built_up=pair("star", gap=10), design={"length_v": 2000}))["strut"]
    assert found.capacity == approx(2 * ANGLE.A * pi**2 * 200_000 / slenderness**2, rel=1e-4)


def test_the_eurocode_takes_the_shear_stiffness_whatever_the_bolts():
    across = 2 * (ANGLE.Iy + ANGLE.A * (ANGLE.centroid[1] + 5) ** 2)
    member = {"built_up": pair("back_to_back", bolts="snug", gap=10), "design": {"length_z": 600, "length_v": 600}}
    found = by_rules(strut(2400, **member), "en1993")["strut"]
    assert found.capacity == approx(on_curve_b(across, 2400, 600), rel=1e-4)
    assert "not to slip" in found.notes[0]


def test_a_pair_with_one_plate_is_no_weaker_than_its_angles_apart():
    apart = 2 * by_rules(strut(2400))["strut"].capacity
    assert by_rules(strut(2400, built_up=pair("star", plates=[0.02])))["strut"].capacity == approx(apart, rel=1e-4)


@pytest.mark.parametrize("arrangement", ["star", "back_to_back"])
def test_the_chords_sum_to_the_shear_and_torque_of_a_cantilever(arrangement):
    found = by_rules(cantilever([0, 300, -400, 2e4, 0, 0], built_up=pair(arrangement)), "en1993")["strut"]
    shear = steps(found, "shear and torsion")
    assert (shear["Vy"], shear["Vz"]) == approx((300, 400), rel=1e-3)
    if arrangement == "star":  # its shear centre is its centroid
        assert shear["T"] == approx(2e4, rel=1e-3)


def test_each_chord_has_its_own_bolts():
    model = strut(force=1e5, built_up=pair("star"), joints="two")
    found, single = by_rules(model)["strut"], by_rules(strut(force=1e5, joints="two"))["strut"]
    for rule in ("bolt shear at A", "net section at B"):
        assert limit(found, rule).capacity == approx(2 * limit(single, rule).capacity)


@pytest.mark.long
@pytest.mark.parametrize(
    "member",
    [
        {"built_up": pair("star", bolts="snug")},
        {"built_up": pair("star"), "corrosion": [{"loss": 1}]},
        {"built_up": pair("star"), "section": "L60x4"},
        {"built_up": pair("star"), "joints": "two"},
        {"built_up": pair("back_to_back"), "joints": "two"},
        {"built_up": pair("back_to_back"), "attach": [30, 0]},
        {"built_up": pair("back_to_back", section="L70x7")},
    ],
)
def test_pairs_collapse_near_their_capacity_under_every_code(member):
    """ASCE 10's curve, with no allowance for crookedness, is up to 1 / 0.74 of curve b."""
    model = strut(2400, **member)
    collapse = analyse(model, "load").capacity
    for code in CODES:
        found = by_rules(model, code)["strut"]
        assert (found.status, found.force) == ("pass", approx(-10_000, rel=1e-4))
        assert (0.74 if code == "asce10" else 0.95) < collapse * found.utilisation < 1.3


@pytest.mark.parametrize("member", [{}, {"built_up": pair("star")}], ids=["single", "star"])
def test_a_force_that_is_round_off_leaves_a_strut_its_capacity(member):
    found = row(strut(2400, force=-1e-15, **member))
    assert (found.status, found.utilisation) == ("pass", approx(0))
    own = {limit.rule: limit.capacity for limit in found.limits}
    loaded = row(strut(2400, **member))
    assert own[loaded.rule] == approx(loaded.capacity, rel=0.1)
