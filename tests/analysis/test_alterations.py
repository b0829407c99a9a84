"""Members that are added under load, removed, or absent."""

from importlib.resources import files
from math import pi, sqrt

import numpy as np
import pytest
from importing_support import FILES, load_text
from pytest import approx
from solver_support import (
    CLAMPED,
    FLAT_STRONG,
    FLAT_WEAK,
    FY,
    PINNED,
    E,
    beam,
    euler,
    last,
    lattice,
    run,
    solve,
    strut,
    tables,
)

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.io.model_file import build_model

TO_ONE, LINEAR = {"until": {"load_factor": 1}}, {"analysis": "linear"}
BOTH = pytest.mark.parametrize("kind", [TO_ONE, LINEAR], ids=["collapse", "linear"])
DEAD = {"load_sets": {"dead": {"loads": {"B": [10_000, 0, 0]}}}}


def ties(case, names=("old", "new"), material="elastic", **new):
    """Side by side from A to B, under a constant 10 kN and a growing 6 kN."""
    members = {name: {"nodes": ["A", "B"], "type": "truss", "section": "bar", "material": material} for name in names}
    members[names[-1]] |= new
    case = {"constant": {"dead": 1}, "loads": {"B": [6000, 0, 0]}} | case
    return tables({"A": [0, 0, 0], "B": [1000, 0, 0]}, members, {"A": "fixed", "B": ["uy", "uz"]}, case) | DEAD


def forces(case, *names):
    return [case.axial_force(name)[-1] for name in names]


@BOTH
def test_an_added_tie_takes_only_what_comes_later(kind):
    case = solve(ties({"add": ["new"]} | kind))
    assert forces(case, "old", "new") == approx([13_000, 3000], rel=1e-3)
    assert case.axial_force("new")[0] == approx(0, abs=1e-3)


@BOTH
def test_an_added_cable_is_given_its_tension(kind):
    case = solve(ties({"add": ["new"]} | kind, type="cable", tension=4000))
    assert (case.axial_force("new")[0], *forces(case, "old", "new")) == approx((4000, 9000, 7000), rel=2e-3)


def test_the_old_tie_yields_first_and_both_make_the_capacity():
    case = solve(ties({"add": ["new"]}, material="steel"))
    first = next(event for event in case.events if event.kind == "yield")
    assert (first.member, first.load_factor) == ("old", approx(2 * (100 * FY - 10_000) / 6000, rel=0.01))
    assert case.capacity == approx((200 * FY - 10_000) / 6000, rel=0.01)


@BOTH
def test_a_beam_is_fitted_straight_and_unstressed(kind):
    """Two cantilevers with one tip. Each then takes half of what comes."""
    case = {"constant": {"dead": 1}, "loads": {"B": [0, 0, 20]}, "add": ["new"]} | kind
    model = tables({"A": [0, 0, 0], "B": [1000, 0, 0]}, {"old": "AB", "new": "AB"}, {"A": "fixed"}, case)
    model["load_sets"] = {"dead": {"loads": {"B": [0, 0, 50]}}}
    model["gauges"] = {name: {"member": name, "at": 0, "force": "My"} for name in ("old", "new")}
    found = solve(model)
    assert found.history.gauges.ravel()[[0, 1, -2, -1]] == approx([-50_000, 0, -60_000, -10_000], rel=2e-3, abs=1)
    assert last(found, "B")[2] == approx(60 * 1000**3 / (3 * E * FLAT_STRONG), rel=2e-3)


@BOTH
def test_a_bolted_member_is_fitted_with_its_bolts_at_rest(kind):
    model = ties({"add": ["new"]} | kind, section="angle", type="beam", joints="j", attach=[40, 0])
    model["supports"]["B"] += ["rx", "ry", "rz"]
    case = solve(model | {"joints": {"j": {"bolts": 2, "diameter": 16}}})
    assert np.abs(case.history.joint_forces[0]).max() < 1e-2 and np.abs(case.history.joint_slips[0]).max() < 1e-6
    assert sum(forces(case, "old", "new")) == approx(16_000, rel=1e-3) and 0 < forces(case, "new")[0] < 6000


@BOTH
def test_a_second_angle_is_fitted_to_the_first(kind):
    case = {"constant": {"dead": 1}, "loads": {"B": [6000, 0, 0]}, "add": ["m/2"]} | kind
    pair = {"arrangement": "back_to_back", "plates": 3}
    supports = {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]}
    found = solve(beam(1500, supports, case, section="angle", built_up=pair) | DEAD)
    assert found.history.member_force[0] == approx([10_000, 0], abs=5)
    assert forces(found, "m/1", "m/2") == approx([13_000, 3000], rel=5e-3)


@BOTH
def test_a_removed_tie_hands_its_force_over(kind):
    case = solve(ties({"remove": ["new"]} | kind))
    assert (case.axial_force("old")[0], *forces(case, "old", "new")) == approx((10_000, 16_000, 0), rel=1e-3)
    assert [span.member for span in case.lost_spans] == ["new"]


@BOTH
def test_removed_and_absent_agree_in_an_elastic_mast(kind):
    def mast(case, **brace):
        model = lattice(material="elastic") | {"load_sets": {"own": {"self_weight": 1}}}
        model["members"]["A0-B1"] |= brace
        model["cases"]["c"] |= {"constant": {"own": 30}, "imperfections": "first_order"} | kind | case
        return solve(model)

    removed, absent, whole = mast({"remove": ["A0-B1"]}), mast({}, absent=True), mast({})
    assert last(removed, "A2") == approx(last(absent, "A2"), rel=2e-3, abs=1e-5)
    assert last(whole, "A2")[0] < 0.97 * last(absent, "A2")[0]
    assert removed.history.reactions[-1, :, 2].sum() == approx(absent.history.reactions[-1, :, 2].sum())


def test_a_removal_that_is_too_much_for_the_rest():
    case = solve(ties({"remove": ["new"], "constant": {"dead": 5}}, material="steel"))
    assert (case.status, case.capacity, case.critical_member) == ("collapsed", 0, "old")
    assert "on the removal of member 'new', 40% of the way" in case.warnings[0]  # (35 - 25) / 25


@pytest.mark.parametrize("analysis", ["collapse", "linear", "buckling", "modal"])
def test_a_mechanism_is_a_result_with_its_place(analysis):
    nodes = {"A": [0, 0, 0], "B": [1000, 0, 0], "C": [0, 0, 1000]}
    case = {"analysis": analysis, "loads": {"B": [0, 0, -100]}, "remove": ["stay"]}
    supports = {"A": "pinned", "C": "pinned", "B": ["uy"]}
    result = run(tables(nodes, {"arm": "AB", "stay": "CB"}, supports, case, defaults={"type": "truss"}))
    found = result["c"]
    assert (found.status, found.capacity, found.failure_cause, found.mechanism) == ("collapsed", 0, "mechanism", "B")
    assert "node 'B' can move in uz" in found.warnings[0] and result.governing_case == "c"


def propped(case, **prop):
    """A pinned flat, 2 m long, with a bar at its middle in its weak direction."""
    nodes = {"A": [0, 0, 0], "M": [1000, 0, 0], "B": [2000, 0, 0], "G": [1000, 500, 0]}
    members = {"m": "AMB", "prop": {"nodes": ["M", "G"], "type": "truss", "section": "square", **prop}}
    model = tables(nodes, members, PINNED | {"G": "pinned", "M": ["uz"]}, {"loads": {"B": [-1000, 0, 0]}} | case)
    return model | {"load_sets": {"dead": {"loads": {"B": [-2000, 0, 0], "M": [0, 5, 0]}}}}


def test_buckling_and_vibration_are_those_of_what_then_stands():
    def buckling(**case):
        return solve(propped({"analysis": "buckling", "constant": {"dead": 1}} | case)).buckling_factors[0]

    assert buckling(remove=["prop"]) == approx((euler(FLAT_WEAK, 2000) - 2000) / 1000, rel=2e-3)
    assert buckling(add=["prop"]) == approx((euler(FLAT_WEAK, 1000) - 2000) / 1000, rel=2e-3)
    hertz = solve(propped({"analysis": "modal", "loads": {}, "remove": ["prop"]})).frequencies[0]
    assert hertz == approx(pi / 2 / 2000**2 * sqrt(E * FLAT_WEAK / (800 * 7.85e-9)), rel=2e-3)


def test_a_member_that_a_later_case_adds_is_absent_until_then():
    model = ties(TO_ONE, names=("old", "bad", "new"))
    first = model["cases"]["c"]
    model["cases"] |= {"repair": first | {"after": "c", "add": ["new"], "remove": ["bad"]}}
    model["cases"] |= {"again": first | {"after": "repair"}}
    result = run(model)
    assert forces(result["c"], "old", "bad", "new") == approx([8000, 8000, 0], rel=1e-3)
    for name in ("repair", "again"):  # 5 kN each, and then half each of the bad one's 5 and of the growing 6
        assert forces(result[name], "old", "bad", "new") == approx([10_500, 0, 5500], rel=1e-3)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"add": ["nw"]}, "no member 'nw'.*'new'"),
        ({"add": ["new"], "remove": ["new"]}, "adds and removes 'new'"),
        ({"add": ["*"]}, "mechanism without the members that are added"),
        ({"add": ["*"]} | LINEAR, "mechanism without the members that are added"),
    ],
)
def test_what_cannot_be_done_is_refused(case, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        run(ties(case))


@pytest.mark.parametrize("redundants", [0, 1])
def test_the_bolt_at_a_crossing_is_no_mechanism_without_its_brace(redundants):
    body = {"height": 3000, "width": 1400, "panels": 1, "redundants": redundants}
    tower = {"width": 2000, "body": [body], "material": "S355", "leg": "L80x8", "brace": "L50x5", "redundant": "L45x4"}
    case = {"loads": {"A1": [5000, 0, 0]}, "constant": {"own": 1}} | LINEAR

    def sway(case, **members):
        model = {"tower": tower, "members": members, "load_sets": {"own": {"self_weight": 1}}, "cases": {"c": case}}
        return fiberfe.run(build_model(model))["c"].displacement("A1", "ux")[-1]

    assert sway(case | {"remove": ["brace-AB1-A"]}) == approx(sway(case, **{"brace-AB1-A": {"absent": True}}), rel=0.03)
    assert sway(case | {"remove": ["brace-AB1-A"]}) > 1.2 * sway(case)


@pytest.mark.long
def test_a_repair_after_a_case_that_left_no_trace_is_the_repair_alone():
    model = fiberfe.read_model(str(files("fiberfe") / "examples" / "repair.toml"))
    repair = model.cases["repaired"]
    light = fiberfe.Case(constant=repair.constant, sets={"wind": 0.3})
    result = fiberfe.run(model.replace(cases={"alone": repair, "light": light, "later": repair.replace(after="light")}))
    assert result["later"].capacity == approx(result["alone"].capacity, rel=0.01)


@pytest.mark.long
def test_a_second_angle_that_is_added_under_no_load_makes_an_ordinary_pair():
    def pair(**case):
        model = strut(2200, CLAMPED, case, joints="j", built_up={"arrangement": "back_to_back", "plates": 3})
        return solve(model | {"joints": {"j": {"bolts": 3, "diameter": 16}}}).capacity

    assert pair(add=["m/2"]) == approx(pair(), rel=0.01)


def test_a_member_is_absent_from_an_import(tmp_path):
    whole = load_text(tmp_path, "a.inp", FILES["a.inp"])
    name = next(iter(whole.members))
    model = load_text(tmp_path, "a.inp", FILES["a.inp"], {"members": {name: {"absent": True}}})
    assert set(whole.members) - set(structure_of(model).members) == {name}
