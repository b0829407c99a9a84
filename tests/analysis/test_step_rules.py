"""Each rule of step control, on steps along curves whose shape is known."""

from dataclasses import replace

import pytest

from fiberfe.analysis.solvers import step_rules as rules
from fiberfe.analysis.solvers.step_rules import Evidence

STRAIGHT = Evidence(predicted=10, gained=10, end_slope=10, highest=100, allowed=0.04)


def over_a_parabola(start, end):
    """A step along the load 100 - x², whose peak is at x = 0."""
    turned = {"headings": (1, -1), "unstable_modes": (0, 1)} if end > 0 else {}
    length = end - start
    return replace(
        STRAIGHT, predicted=-2 * start * length, gained=start**2 - end**2, end_slope=-2 * end * length, **turned
    )


@pytest.mark.parametrize("step", [STRAIGHT, over_a_parabola(-5, -4), over_a_parabola(-0.1, 0.1)])
def test_sound_steps_meet_no_objection(step):
    assert rules.objection(step) is None


FAULTS = {
    rules.jumped: {"deformation": 5},
    rules.unloaded: {"headings": (1, -1)},
    rules.overshot_a_turn: {"unstable_modes": (0, 1)},
    rules.hid_a_peak: {"gained": 3},
    rules.missed_its_load: {"gained": 6, "end_slope": 3},
    rules.grew_less_stable: {"headings": (-1, -1), "unstable_modes": (1, 2)},
    rules.kinked_the_reactions: {"reaction_error": 0.01},
}


@pytest.mark.parametrize("rule", rules.RULES, ids=lambda rule: rule.__name__)
def test_each_rule_is_the_one_that_stops_its_fault(rule):
    found, cut = rules.objection(replace(STRAIGHT, **FAULTS[rule]))
    assert found is rule
    assert 0 < cut < 1


@pytest.mark.parametrize(("start", "end"), [(-1, 1), (-2, 1), (-1, 3)])
def test_a_step_over_a_peak_is_cut_to_where_its_tangents_meet(start, end):
    """On a parabola they meet halfway."""
    assert rules.overshot_a_turn(over_a_parabola(start, end)) == pytest.approx(0.5)


def test_a_load_that_goes_backward_has_hidden_a_peak():
    assert rules.objection(replace(STRAIGHT, predicted=0.1, gained=-0.1, end_slope=0.1))[0] is rules.hid_a_peak


def test_taking_up_slack_is_no_missed_load():
    assert rules.objection(Evidence(predicted=1e-6, gained=5, end_slope=8, highest=5, allowed=0)) is None


def test_a_step_grows_to_its_aimed_error_but_not_after_a_cut_or_a_struggle():
    """The error of a tangent's prediction goes with the square of the step."""
    quarter = replace(STRAIGHT, gained=10 - 100 * rules.AIMED_ERROR / 4)
    assert rules.growth(quarter, 2, was_cut=False) == pytest.approx(2)
    assert rules.growth(quarter, 2, was_cut=True) == 1
    assert rules.growth(quarter, 20, was_cut=False) < 1


@pytest.mark.parametrize("rounding", [-1e-14, 0.0, 1e-14])
def test_rounding_does_not_judge_a_step_that_turns_with_just_its_predicted_gain(rounding):
    step = replace(STRAIGHT, gained=10 + rounding, end_slope=-3, headings=(1, -1), unstable_modes=(0, 1))
    assert rules.overshot_a_turn(step) is None
    assert rules.overshot_a_turn(replace(step, gained=10.1)) is not None
