"""The choice of cases against enumeration, and their order."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from programme_support import mast, struts

from fiberfe.checked_model import structure_of
from fiberfe.station.programme.cover import fewest
from fiberfe.station.programme.results import Course
from fiberfe.station.programme.sequence import heading, risk
from fiberfe.station.programme.uses import groups_of, uses_of


@pytest.mark.parametrize("most", [None, 1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_no_choice_covers_more_or_takes_fewer(seed, most):
    reached = np.random.default_rng(seed).uniform(0.5, 1.02, (14, 7))

    def merit(cases):
        return (reached[:, list(cases)] >= 0.9).any(axis=1).sum(), -len(cases)

    choices = [each for count in range(1, (most or 7) + 1) for each in combinations(range(7), count)]
    assert merit(fewest(reached, 0.9, most)) == max(map(merit, choices))


def test_the_case_that_covers_most_need_not_be_among_the_fewest():
    halves, tempting = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]], [1, 1, 0, 1, 1, 0]
    assert fewest(np.transpose([tempting, *halves]), 0.9) == [1, 2]


def test_of_equal_cases_the_harsher_is_taken():
    assert fewest(np.array([[0.92, 1.0, 0.95]]), 0.9) == [1]


def test_symmetric_members_are_one_group():
    groups = {member: index for index, group in enumerate(groups_of(structure_of(mast()))) for member in group}
    assert groups["leg-A1"] == groups["leg-C1"] != groups["brace-AB1-A"] == groups["brace-CD1-D"]
    assert len(groups_of(structure_of(struts()))) == 2


def test_a_bolted_tie_is_used_in_tension_and_in_its_connection():
    model = struts(c=(-50, 20))
    tie = {"nodes": ["A", "B"], "joints": "two", "attach": [30, 0]}
    model = model.replace(members=model.members | {"long": tie}, joints={"two": {"bolts": 2, "diameter": 16}})
    uses = uses_of(model, "c").by_member
    assert {("long", "tension"), ("long", "connection"), ("short", "compression")} <= uses.keys()
    assert not {("long", "compression"), ("short", "tension"), ("short", "connection")} & uses.keys()


def test_harm_goes_before_nearness_to_failure():
    def course(capacity, first_yield=None, first_slip=None):
        return Course(capacity, None, None, first_yield, first_slip)

    in_order = [
        course(None),
        course(3),
        course(1.1, 1.05),
        course(2, 1.5, 0.4),
        course(2.5, 0.9),
        course(0.9),
        course(0),
    ]
    assert all(risk(first, 1.0) < risk(second, 1.0) for first, second in pairwise(in_order))


def test_a_heading_is_from_x_toward_y_and_above_the_level():
    assert vars(heading(np.array([-1, -1, -(2**0.5)]))) == pytest.approx({"bearing": 225, "slope": -45})
    assert heading(np.array([0, 0, -3.0])).bearing is None
