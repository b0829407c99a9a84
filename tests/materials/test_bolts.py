"""Bolted joints, as a law and in a model. Bearing is after Rex and Easterling (2003)."""

from math import sqrt

import numpy as np
import pytest
from solver_support import CANTILEVER, FY, E, G, beam, capacity, last, run, solve, x_brace

from fiberfe import MechanismError
from fiberfe.materials import bolt_law
from fiberfe.materials.bolt_law import BOLT_LAW, BOLT_STATE
from fiberfe.materials.bolts import plate_bearing
from fiberfe.materials.spring_law import SPRING_LAW, TABULATED, spring_response
from fiberfe.materials.steel import Steel

KI, SLIP, GAP, RN = 1e5, 8000.0, 2.0, 90_000.0
BOLT = np.array([(KI, SLIP, GAP, (KI, RN), (KI, RN), 0.0)], BOLT_LAW).view(np.recarray)[0]
TABLE = np.array([(TABULATED, 1000, 0, 4)], SPRING_LAW)[0]
POINTS = np.array([[-4, -100], [-2, -900], [0, 0], [1, 1000], [3, 300]], float)
JOINT = {"diameter": 16, "slip_load": SLIP, "clearance": GAP, "bearing_stiffness": KI, "bearing_strength": RN}


def bearing(indentation):
    D = indentation * KI / RN
    return RN * (1.74 * D / (1 + sqrt(D)) ** 2 - 0.009 * D)


def respond(slide, old, new, law=BOLT):
    """The forces along and across, and the tangent's three terms."""
    found, _, _, new[:] = bolt_law.bolt(law, *slide, old)
    return found.astype(float)


def follow(slides, direction=(1.0, 0.0)):
    state = np.zeros(BOLT_STATE)
    return [respond(slide * np.array(direction), state.copy(), state)[:2] @ direction for slide in slides]


def bolted_bar(case, bolts=1, supports=CANTILEVER):
    """An elastic flat, 1 m long, bolted to its support at A. The bolts lie along z."""
    return beam(1000, supports, case, joints={"A": "j"}) | {"joints": {"j": JOINT | {"bolts": bolts, "pitch": 60}}}


@pytest.mark.parametrize("direction", [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.6, -0.8)])
def test_stick_then_slip_then_bearing(direction):
    expected = [KI * 0.03, SLIP, SLIP, SLIP + bearing(1), SLIP + bearing(8)]
    assert follow([0.03, 0.5, 1.7, 3, 10], direction) == pytest.approx(expected)


def test_unloading_slides_back_through_the_lengthened_hole():
    top, eased, free, far_side, again, retouched = follow([6, 5.99, 3, -3, 4, 6])
    assert 1.0 < (top - eased) / (0.01 * KI) < 3.0
    assert (free, far_side, again, retouched) == pytest.approx((-SLIP, -SLIP - bearing(1), SLIP, top))


def test_a_bolt_that_slides_along_holds_nothing_across_until_it_bears():
    state, across = np.zeros(BOLT_STATE), []
    for slide in (0.01, 1.0, 3.0):
        across.append(respond((slide, 0.0), state.copy(), state)[4])
    assert across[0] == pytest.approx(KI)
    assert across[1] == pytest.approx(SLIP / 1.0)
    assert across[2] > bearing(1) / 3


@pytest.mark.parametrize("clearance", [GAP, 0.0])
def test_a_bolts_tangent_matches_differences_and_its_state_keeps_its_force(clearance):
    rng, law = (
        np.random.default_rng(0),
        np.array([(KI, SLIP, clearance, (KI, RN), (KI, RN), 0.0)], BOLT_LAW).view(np.recarray)[0],
    )
    for _ in range(30):
        state, slide, spare = np.zeros(BOLT_STATE), np.zeros(2), np.zeros(BOLT_STATE)
        for _ in range(20):
            slide += rng.normal(size=2) * rng.choice([0.05, 1.5])
            slopes = [
                respond(slide + h, state, spare, law) - respond(slide - h, state, spare, law) for h in 1e-8 * np.eye(2)
            ]
            x, y, xx, xy, yy = respond(slide, state.copy(), state, law)
            assert np.array(slopes)[:, :2] / 2e-8 == pytest.approx(np.array([[xx, xy], [xy, yy]]), abs=1e-5 * KI)
            assert respond(slide, state, spare, law)[:2] == pytest.approx((x, y), abs=1e-6)


def test_a_tables_tangent_matches_differences():
    for at in np.random.default_rng(0).normal(size=30) * 3:
        above, below = (spring_response(TABLE, POINTS, at + h)[0] for h in (1e-8, -1e-8))
        assert spring_response(TABLE, POINTS, at)[1] == pytest.approx((above - below) / 2e-8, abs=1e-2)


def test_a_table_is_interpolated_and_level_beyond_its_ends():
    forces = [spring_response(TABLE, POINTS, at)[0] for at in (-9.0, -3.0, 0.5, 2.0, 9.0)]
    assert forces == pytest.approx([-100, -500, 500, 650, 300])


def test_bearing_constants():
    steel, t = Steel(E, fy=FY, fu=480), 6
    flexibility = 1 / (120 * t * FY) + 1 / (32 * E * t) + 1 / (6.67 * G * t)  # a 25.4 mm bolt, 1.5 d from the end
    found = plate_bearing(steel, 25.4, t, 38.1)
    assert (found.stiffness, found.strength) == pytest.approx((1 / flexibility, 38.1 * t * 480))
    assert plate_bearing(steel, 20, t, 90).strength == pytest.approx(2.4 * 20 * t * 480)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_pulled_or_pushed_joint_follows_its_law(sense):
    until = {"node": "B", "dof": "ux", "displacement": sense * 2.8}
    guided = {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]}
    case = solve(bolted_bar({"loads": {"B": [sense * 1000, 0, 0]}, "until": until}, 2, guided))
    force = 1000 * case.load_factor
    slide = 2.8 - force * 1000 / (E * 800)
    assert force == pytest.approx(SLIP + 2 * bearing(slide - GAP), rel=0.02)
    assert case.history.joint_slips[-1, 0, 0] == pytest.approx(sense * slide, rel=1e-3)
    assert case.history.joint_forces[-1, 0, 0] == pytest.approx(sense * force, rel=1e-4)
    (slip,) = [event for event in case.events if event.kind == "slip"]
    assert (slip.member, slip.load_factor) == ("m", pytest.approx(SLIP / 1000, rel=0.01))


def test_one_bolt_turns_about_its_axis_only():
    with pytest.raises(MechanismError, match="node 'B' can move in uy"):
        solve(bolted_bar({"analysis": "linear", "loads": {"B": [0, 1, 0]}}))
    propped = bolted_bar({"analysis": "linear", "loads": {"B": [0, 0, 10, 0, 0, 1e4]}}, 1, CANTILEVER | {"B": ["uy"]})
    case = solve(propped)
    assert case.reaction("A", "rz")[-1] == pytest.approx(0, abs=1e-6)
    assert case.reaction("A", "ry")[-1] == pytest.approx(1e4)


def test_a_group_resists_a_moment_until_its_friction_is_overcome():
    until = {"node": "B", "dof": "rz", "displacement": 0.06}
    case = solve(bolted_bar({"loads": {"B": [0, 0, 0, 0, 0, 1e5]}, "until": until}, 2))
    moments, turns = case.history.joint_forces[:, 0, 2], case.history.joint_slips[:, 0, 2]
    assert moments[1] / turns[1] == pytest.approx(2 * KI * 30**2, rel=2e-3)
    assert 1e5 * case.load_factor == pytest.approx(SLIP / 2 * 60, rel=0.02)


def test_slip_under_a_moment_is_an_event():
    until = {"node": "B", "dof": "rz", "displacement": 0.06}
    case = solve(bolted_bar({"loads": {"B": [0, 0, 0, 0, 0, 1e5]}, "until": until}, 2))
    slips = [event.load_factor for event in case.events if event.kind == "slip"]
    assert slips == pytest.approx([SLIP / 2 * 60 / 1e5], rel=0.02)


def test_slip_stays_after_unloading_and_is_kept_by_the_next_case():
    model = bolted_bar(None, 2)
    model["cases"] = {
        "first": {"loads": {"B": [30_000, 0, 0]}, "unload": True},
        "again": {"loads": {"B": [30_000, 0, 0]}, "unload": True, "after": "first"},
    }
    result = run(model)
    assert GAP < result["first"].permanent_set[1, 0] < last(result["first"], "B")[0]
    assert last(result["again"], "B") == pytest.approx(last(result["first"], "B"), abs=1e-3)
    assert result["again"].permanent_set == pytest.approx(result["first"].permanent_set, abs=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("crossing", ["pin", "one"])
def test_the_tie_holds_the_strut_where_they_cross(crossing):
    apart = x_brace()
    apart["members"]["tie"] |= {"nodes": ["A", "C"], "joints": {}}

    def strut_force(model):
        model["cases"]["c"]["until"] = {"node": "D", "dof": "ux", "displacement": 6}
        case = solve(model)
        assert case.status == "reached"
        return -case.axial_force("strut").min()

    assert strut_force(x_brace(crossing)) > 1.4 * strut_force(apart)


@pytest.mark.long
@pytest.mark.parametrize("ends", ["one", "two"])
def test_a_bolted_x_brace_slips_and_then_collapses(ends):
    model = x_brace("one", ends)
    for name in ("tie", "strut"):
        model["members"][name]["attach"] = [20, 0]
    model["cases"]["c"]["until"] = {"drop": 0.02}
    assert 10 < capacity(model) < 2 * 304 * FY / sqrt(2) / 1000
