"""A quick part of the member series. docs/background/validation-members.md explains the differences."""

import pytest
from pytest import approx

from fiberfe.design.en1993 import buckling
from validation import columns, han, he, hu, segment


def test_every_published_case_is_there():
    assert [len(series.tests()) for series in (han, hu, he)] == [35, 19, 5]


@pytest.mark.parametrize("ends", ["B1", "B2", "B3"])
def test_han_slender_struts_on_ball_joints(ends):
    row = next(row for row in han.tests() if (row["ends"], row["slenderness"]) == (ends, "110"))
    assert han.compute(row) == approx(float(row["measured"]), rel=0.1)


@pytest.mark.long
@pytest.mark.parametrize("ends", ["B4", "B5", "B6"])
def test_han_bolted_struts_lie_between_a_limp_and_a_rigid_plate(ends):
    row = next(row for row in han.tests() if (row["ends"], row["slenderness"]) == (ends, "120"))
    rigid = {"one bolt": ["ry"], "two bolts": ["ry", "rz"]}
    assert han.compute(row) < float(row["measured"]) < han.compute(row, rigid)


@pytest.mark.long
@pytest.mark.parametrize("name", ["L12-7", "L14-4-b", "S14-3-b1"])
def test_hu_lies_between_the_default_bow_and_a_very_large_one(name):
    row = next(row for row in hu.tests() if row["name"] == name)
    assert hu.compute(row, bow=0.015) < float(row["measured"]) < hu.compute(row)


@pytest.mark.long
def test_he_shares_and_their_trends_with_depth_and_slenderness():
    stocky, slender = ([he.compute(row, slenderness) for row in he.tests()] for slenderness in (50, 100))
    whole, middle_1, middle_2, end_1, end_2 = stocky
    assert whole > middle_1 > middle_2
    assert whole > end_1 > end_2
    measured = [float(row["measured"]) for row in he.tests()]
    assert [middle_2 / whole, end_2 / whole] == approx([measured[2] / measured[0], measured[4] / measured[0]], rel=0.1)
    # Regression values: with the default residual stress these are 11 and 14 % above the measured shares.
    assert [middle_1 / whole, end_1 / whole] == approx([0.89, 0.92], abs=0.01)
    stress_free = [he.compute(row, residual_stress=0) / load for row, load in zip(he.tests(), measured, strict=True)]
    assert stress_free[2:] == approx([stress_free[0]] * 3, rel=0.1)
    assert stress_free[1] / stress_free[0] == approx(1.100, abs=0.003)  # a regression value
    assert slender[2] / slender[0] > middle_2 / whole
    assert slender[4] == approx(slender[3], rel=0.05)


@pytest.mark.parametrize("slenderness", [0.6, 1.0, 1.5])
def test_a_column_with_the_defaults_follows_curve_b(slenderness):
    assert columns.reduction(slenderness, 235) == approx(buckling(slenderness).chi, rel=0.06)


@pytest.mark.parametrize("row", segment.cases(), ids=lambda row: row["name"])
def test_the_lowest_mode_of_the_foot_is_the_segment_mode(row):
    mode = segment.lowest_mode(row)
    assert (mode.turn_of_other_diagonal, mode.twist_of_leg) == approx((1, 1), abs=0.1)
    assert segment.lowest_mode(row, holds_leg=False).factor < float(row["finelg"])
    assert mode.factor == approx(float(row["finelg"]), rel=0.2)
