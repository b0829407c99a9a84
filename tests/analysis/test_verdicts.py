"""One load has one verdict, however the case is asked for and whatever else is in the model."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from solver_support import CLAMPED, FY, PUSH, E, beam, capacity, run, solve, strut, tables, x_brace

import fiberfe
from benchmarks.campaign_models import random_frame
from benchmarks.campaign_plain import random_mast, random_portal, random_prop
from benchmarks.campaign_towers import random_pole_tower
from fiberfe.analysis.attempts import Attempts
from fiberfe.analysis.search import coarse_model
from fiberfe.analysis.solve import job_of
from fiberfe.report.verdict import headline

VARIED = pytest.mark.parametrize(
    ("make", "seed"), [(random_prop, 45), (random_portal, 5), (random_frame, 18), (random_pole_tower, 3)]
)


def with_cases(model, **cases):
    (case,) = model.cases.values()
    return fiberfe.run(model.replace(cases={name: case.replace(**keys) for name, keys in cases.items()}), threads=1)


@cache
def collapsed(make, seed):
    return with_cases(make(seed)[1], c={})["c"]


@pytest.mark.long
@VARIED
@pytest.mark.parametrize("above", [1.02, 1.15])
def test_a_target_and_a_proof_load_above_the_capacity_find_its_failure(make, seed, above):
    plain = collapsed(make, seed)
    until = {"until": {"load_factor": above * plain.capacity}}
    result = with_cases(make(seed)[1], target=until, proof=until | {"unload": True}, later={"after": "proof"})
    for name in ("target", "proof"):
        assert (result[name].status, result[name].permanent_set) == ("collapsed", None)
        assert result[name].capacity == approx(plain.capacity, rel=0.01)
    assert "follows case 'proof'" in result.errors["later"]


@pytest.mark.long
@VARIED
def test_a_target_below_the_capacity_is_met_exactly(make, seed):
    target = 0.98 * collapsed(make, seed).capacity
    case = with_cases(make(seed)[1], c={"until": {"load_factor": target}})["c"]
    assert (case.status, case.capacity, case.peak_load_factor) == ("reached", None, approx(target, rel=1e-8))


@pytest.mark.long
def test_a_target_is_not_reached_because_a_coarse_mesh_smears_a_hinge():
    def heated(case):
        model = strut(2500, dict.fromkeys("AB", "fixed"), {"loads": {}, "sets": {"heat": 1}} | case, section="L60x6")
        return model | {"load_sets": {"heat": {"temperature_change": 100, "self_weight": 1}}}

    plain = capacity(heated({}))
    assert capacity(heated({"until": {"load_factor": 1.02 * plain}})) == approx(plain, rel=0.01)


def test_a_target_displacement_finds_the_same_peak():
    until = {"node": "B", "dof": "ux", "displacement": -8}
    pushed = solve(strut(supports=CLAMPED, case={"until": until}, attach=[40, 4]))
    assert pushed.peak_load_factor == approx(capacity(strut(supports=CLAMPED, attach=[40, 4])), rel=0.01)


@pytest.mark.long
def test_later_cases_change_nothing_in_an_earlier_one():
    def half_cycle(sense, **keys):
        until = {"node": "D", "dof": "ux", "displacement": 6 * sense}
        return {"loads": {"D": [1000 * sense, 0, 0]}, "until": until, "unload": True} | keys

    model = x_brace("one", "two")
    alone = run(model | {"cases": {"a": half_cycle(1)}})["a"]
    result = run(model | {"cases": {"a": half_cycle(1), "b": half_cycle(-1, after="a"), "c": half_cycle(1, after="b")}})
    assert [case.status for case in result.cases.values()] == ["reached"] * 3
    assert np.array_equal(result["a"].history.load_factor, alone.history.load_factor)


def test_a_later_case_gets_its_own_weakest_shape():
    model = strut(1300, CLAMPED, section="unequal", attach=[3.5, 35])
    alone = capacity(model)
    model["cases"] = {"pull": {"loads": {"B": [1000, 0, 0]}}, "c": {"loads": PUSH, "after": "pull"}}
    case = solve(model)
    assert case.capacity == approx(alone, rel=0.01)
    assert any("differ from those of case 'pull'" in text for text in case.assumptions)


@pytest.mark.parametrize(
    ("cause", "member", "pull"),
    [
        ("connection", {"section": "angle", "attach": [40, 0], "joints": "one"}, 60e3),
        ("truss buckling", {"section": "angle", "type": "truss"}, -300e3),
        ("rupture", {"section": "bar", "type": "cable", "breaking_strength": 1e4}, 2e4),
    ],
)
def test_nothing_follows_a_failure_that_the_path_does_not_feel(cause, member, pull):
    model = beam(1500, CLAMPED, material="steel", **member) | {"joints": {"one": {"diameter": 12}}}
    model["cases"] = {
        "proof": {"loads": {"B": [pull, 0, 0]}, "unload": True},
        "next": {"loads": PUSH, "after": "proof"},
    }
    result = run(model)
    assert (result["proof"].failure_cause, result["proof"].permanent_set) == (cause, None)
    assert "follows case 'proof'" in result.errors["next"]


def pyramid(load):
    """So shallow that it snaps as its bolts slip, and then carries more."""
    feet = {"N": [0, 1400, 0], "S": [0, -1400, 0], "E": [1400, 0, 0], "W": [-1400, 0, 0]}
    bar = {"section": "L90x9", "material": "S355", "type": "truss", "joints": "one"}
    members = {foot: {"nodes": [foot, "T"], "y_axis": [-y, x, 0]} | bar for foot, (x, y, _) in feet.items()}
    joints = {"one": {"diameter": 24, "plate_thickness": 16}}
    case = {"loads": {"T": [0, 0, -load]}}
    return tables(feet | {"T": [0, 0, 115]}, members, dict.fromkeys(feet, "fixed"), case, joints=joints)


@pytest.mark.parametrize("load", [1, 7e3, 8e3, 1e4, 1.2e4, 1e7])
def test_the_size_of_the_reference_load_hides_no_snap(load):
    assert load * capacity(pyramid(load)) == approx(300 * capacity(pyramid(300)), rel=0.002)


FAR = {
    "posts": lambda k: {"section": "L60x6", "material": "S355", "y_axis": [0, 1, 0]},
    "cables": lambda k: {"section": "RD10", "material": "S355", "type": "cable"},
}


@pytest.mark.long
@pytest.mark.parametrize("kind", FAR)
@pytest.mark.parametrize(("make", "seed"), [(random_mast, 15), (random_frame, 18), (random_portal, 5)])
def test_far_unloaded_members_change_nothing(make, seed, kind):
    model = make(seed)[1]
    size = np.ptp(list(model.nodes.values()), axis=0).max()
    far = {f"{end}{k}": (size * (20 + k / 10), 0, size * z / 9) for k in range(110) for z, end in enumerate("fg")}
    members = {f"far{k}": {"nodes": [f"f{k}", f"g{k}"]} | FAR[kind](k) for k in range(110)}
    held = {node: "fixed" for node in far if node[0] == "f" or kind == "cables"}
    crowded = model.replace(nodes=model.nodes | far, members=model.members | members, supports=model.supports | held)
    assert with_cases(crowded, c={})["c"].capacity == approx(collapsed(make, seed).capacity, rel=0.01)


@pytest.mark.long
@VARIED
def test_a_thorough_run_is_never_clearly_higher(make, seed):
    slow = with_cases(make(seed)[1], c={"thorough": True})["c"]
    assert 0.98 < slow.capacity / collapsed(make, seed).capacity <= 1.01


def toggle(spring, case=None, **more):
    """Two elastic bars over a spring: P = EA y (h² - y²) / L³ + k (h - y), to second order in the rise."""
    nodes = {"A": [-1000, 0, 0], "B": [1000, 0, 0], "T": [0, 0, 20], "G": [0, 0, 20]}
    bars = {name: {"nodes": [name, "T"], "type": "truss", "section": "rod", "material": "steel"} for name in "AB"}
    springs = {"s": {"nodes": ["G", "T"], "stiffness": [0, 1e3, spring, 1, 1, 1]}}
    supports, case = {"A": "pinned", "B": "pinned", "G": "fixed"}, {"loads": {"T": [0, 0, -1]}} | (case or {})
    return tables(nodes, bars, supports, case, springs=springs, **more)


def first_peak(spring):
    heights, stiffness = np.linspace(0, 20, 2001), E * np.pi * 15**2 / 1000**3
    return (stiffness * heights * (400 - heights**2) + spring * (20 - heights)).max()


def test_a_first_limit_point_well_below_the_capacity_is_in_the_headline():
    result = run(toggle(45, {"imperfections": "first_order"}))
    assert result["c"].first_limit_point == approx(first_peak(45), rel=0.003)
    assert result["c"].capacity > 2 * first_peak(45)
    assert "after a first limit point at load factor 9" in headline(result)
    model = toggle(45, {"imperfections": "first_order"})
    model["cases"]["pull"] = {"loads": {"T": [0, 0, 20]}, "until": {"load_factor": 1}}
    result = run(model)
    assert headline(result).startswith("Case c: fails") and "after a first limit point" in headline(result)
    model["cases"]["c"]["until"] = {"load_factor": 2000}
    assert "Case c passes a first limit point at load factor 9" in headline(run(model))


@pytest.mark.parametrize("ceiling", [1.01, 1.1, 1.5, 4])
def test_the_long_steps_of_a_trial_do_not_pass_a_snap_below_its_ceiling(ceiling):
    case = {"imperfections": "first_order", "until": {"load_factor": ceiling * first_peak(45)}}
    job = job_of(fiberfe.Model(**toggle(45, case)), ["c"])
    attempts = Attempts(job, "c", model := coarse_model(job), [])
    trial = attempts.once(model.guess("c"), attempts.asked_plan("c").rough(0.02), "")
    assert trial.run.strength == approx(first_peak(45), rel=0.004)


def test_a_lean_that_would_flatten_a_snap_does_not_hide_it():
    assert solve(toggle(45)).first_limit_point < 1.3 * first_peak(45)


@pytest.mark.parametrize(
    "case", [{}, {"until": {"load_factor": 2000}}, {"until": {"load_factor": 2000}, "unload": True}]
)
def test_on_the_design_basis_the_first_limit_point_is_the_capacity(case):
    result = solve(toggle(45, case | {"imperfections": "first_order"}, basis="design"))
    assert (result.status, result.capacity) == ("collapsed", approx(first_peak(45), rel=0.003))


def test_an_elastic_snap_on_the_way_to_a_target_is_the_failure_that_a_run_to_collapse_finds():
    for case in ({}, {"until": {"load_factor": 2000}}):
        assert capacity(toggle(1, case | {"imperfections": "first_order"})) == approx(first_peak(1), rel=0.003)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_bar_of_an_area_alone_says_when_its_buckling_is_not_judged(sense):
    case = solve(beam(1000, CLAMPED, {"loads": {"B": [sense, 0, 0]}}, section="bar", material="steel", type="truss"))
    assert case.capacity == approx(100 * FY, rel=0.002)
    assert any("buckling cannot be judged" in text for text in case.warnings) == (sense < 0)


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 7, 8])
def test_the_first_slip_is_where_short_steps_find_it_and_events_are_in_order(seed):
    plain = {"imperfections": "first_order", "hold_points": []}
    long, short = with_cases(random_pole_tower(seed)[1], a=plain, b=plain | {"step": 0.03}).cases.values()
    slips = [next(event.load_factor for event in case.events if event.kind == "slip") for case in (long, short)]
    assert slips[0] == approx(slips[1], rel=0.03)
    first_peak_step = next(event.step for event in long.events if event.kind == "limit_point")
    rising = [event.load_factor for event in long.events if event.step <= first_peak_step]
    assert rising == sorted(rising)


@pytest.mark.long
def test_a_check_does_not_pass_a_mast_whose_weakest_shape_only_one_trial_finds():
    model = random_mast(8008)[1]
    ((name, case),) = model.cases.items()
    capacity = fiberfe.run(model, threads=1)[name].capacity
    loads = {node: [1.02 * capacity * part for part in load] for node, load in case.loads.items()}
    overloaded = model.replace(cases={name: case.replace(loads=loads)})
    assert fiberfe.check(overloaded, threads=1).analysis[name].status == "fail"
