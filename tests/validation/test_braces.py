"""The screening of the brace database, and a quick part of its comparison. `python -m validation` has the rest."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fiberfe.materials.coupon import proof_stress
from validation import brace_models
from validation.brace_curves import curves_of
from validation.brace_screen import axial_stiffness, objections
from validation.brace_tests import E, braces, records
from validation.braces import specimens


def named(label):
    return next(brace for brace in braces() if brace.label == label)


@pytest.mark.parametrize(
    "label, fault, reason",
    [
        ("Black Strut 3", {"area": 4400}, "its area"),
        ("Black Strut 3", {"length": 2500}, "its slenderness"),
        ("Black Strut 14", {"measured": 700}, "the Euler load"),
        ("Wakabayashi SIM1", {"measured": 400}, "times A fu"),
        ("Wakabayashi DIM1", {"measured": 800}, "times A fu"),
        ("Black Strut 3", {"tension": 700}, "highest tension is 0.67 A fy"),
        ("Black Strut 3", {"tension": 1500}, "highest tension is 1.15 A fu"),
        ("Black Strut 3", {"pulled": 1100}, "a pull"),
        ("Haddad 2", {"measured": 900}, "twins"),
        ("Haddad 7", {"measured": 900}, "made longer"),
    ],
)
def test_screening_catches_a_fault_put_into_a_sound_row(label, fault, reason):
    assert not objections(named(label), braces())
    assert reason in "; ".join(objections(replace(named(label), **fault), braces()))


def test_a_row_that_is_set_aside_is_no_specimen():
    names = [(specimen.series.name, specimen.name) for specimen in specimens()]
    assert ("Broderick", "CyLS2") in names and ("Broderick", "CyLS1") not in names
    assert len(set(names)) == len(names)


def test_each_thinned_record_keeps_the_tabulated_load_and_turns_at_each_leg():
    for brace, legs in records().items():
        assert max(load.max() for _, load in legs) == approx(brace.measured, rel=0.01), brace.label
        assert all(len(u) == len(load) for u, load in legs), brace.label
        assert all(legs[k][0][-1] * legs[k + 1][0][-1] < 0 for k in range(len(legs) - 1)), brace.label


@pytest.mark.parametrize("rule", [brace_models.hot_rolled, brace_models.cold_formed])
def test_an_assumed_curve_has_the_stated_strengths(rule):
    curve = tuple(map(tuple, rule(350, 450)))
    assert proof_stress(curve, E) == approx(350, rel=0.002)
    assert curve[-1] == approx((0.6 * (1 - 350 / 450), 450))


def test_walls_are_scaled_to_a_measured_area():
    assert approx(816, rel=1e-3) == named("Wakabayashi SIM3").constants.A


def test_a_very_slender_brace_nears_the_euler_load_of_its_free_length():
    brace = named("Broderick CyLS4")
    euler = math.pi**2 * E * brace.constants.I_weak / (3050 / 2) ** 2 / 1000
    assert 0.92 * euler < brace_models.highest_load(brace) < euler


def test_an_x_is_resolved_along_its_braces():
    brace = named("Wakabayashi DPM2")
    shortening, load, _ = brace_models.path(brace, [0.5])
    assert load[-1] / shortening[-1] == approx(axial_stiffness(brace), rel=0.02)


def test_a_single_brace_follows_its_record_after_buckling():
    curves = curves_of(named("Wakabayashi SPM3"))
    assert curves.ratios[1:] == approx((1, 1, 1), abs=0.1)
    assert curves.is_too_stiff


@pytest.mark.long
def test_a_cyclic_brace_follows_its_record():
    assert curves_of(named("Black Strut 14")).ratios[1:] == approx((1, 1, 1), abs=0.1)
