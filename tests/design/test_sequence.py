"""The check of a structure that is altered under load, or damaged."""

import pytest
from design_support import CODES, by_rules, propped_column, row, structure, strut
from pytest import approx

from fiberfe import check
from fiberfe.checks.verdict import verdict

DEAD = {"dead": {"loads": {"B": [100_000, 0, 0]}}}


def altered(model, **keys):
    return model.replace(cases={"load": model.cases["load"].replace(**keys)})


def twins(**keys):
    model = strut(force=60_000, tables={"load_sets": DEAD})
    model = model.replace(members=model.members | {"new": model.members["strut"]})
    return altered(model, constant={"dead": 1}, **keys)


def test_an_added_member_is_checked_for_what_comes_later():
    result = check(twins(add=["new"]))
    assert [result[name].force for name in ("strut", "new")] == approx([130_000, 30_000])
    assert result.status == "pass" and result.reactions["load"]["A"][0] == approx(-160_000)


def test_the_structure_is_checked_before_its_repair_too():
    result = by_rules(twins(add=["new"], loads={"B": [-80_000, 0, 0]}))
    assert (result["strut"].force, result["new"].force) == approx((100_000, -40_000))
    assert result["strut"].rule.endswith("under the constant loads alone")


@pytest.mark.parametrize("code", CODES)
def test_a_removed_prop_no_longer_braces(code):
    whole = propped_column([[(1, 0), (0, 1)], [(1, 0), (0, 1)]])
    absent = whole.replace(members=whole.members | {k: whole.members[k].replace(absent=True) for k in ("G10", "G11")})
    removed = row(altered(whole, remove=["G1?"]), code, "column")
    assert (removed.length_v, row(whole, code, "column").length_v) == approx((2000, 1000))
    assert removed.utilisation == approx(row(absent, code, "column").utilisation, rel=1e-3)


@pytest.mark.parametrize("rules_only", [True, False])
def test_a_removal_that_leaves_a_mechanism_fails(rules_only):
    result = check(altered(strut(), remove=["strut"]), rules_only=rules_only)
    assert result.status == "fail" and "the removal of strut leaves a mechanism" in verdict(result)


@pytest.mark.parametrize("code", CODES)
def test_a_second_angle_does_not_relieve_the_first_of_what_it_has(code):
    def held(**member):
        model = strut(2000, -40_000, {"load_sets": DEAD}, **member)
        model = model.replace(supports={"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]})
        return altered(model, constant={"dead": -0.5})

    pair = held(built_up={"arrangement": "back_to_back", "plates": 4})
    repaired = row(altered(pair, add=["strut/2"]), code)
    assert min(limit.force for limit in repaired.limits) == approx(-2 * (50_000 + 20_000), rel=0.01)
    alone = next(limit for limit in repaired.limits if limit.force == approx(-50_000) and limit.capacity)
    assert alone.capacity == approx(row(altered(held(), loads={"B": [-1e-3, 0, 0]}), code).capacity, rel=0.02)


@pytest.mark.parametrize("code", CODES)
def test_a_bend_counts_as_a_bow_of_its_size(code):
    bent = row(strut(1500, bends=[{"at": 0.5, "size": 15, "direction": [1, 1]}]), code)
    assert bent.utilisation == approx(row(strut(1500, bow=0.011, bow_direction=[1, 1]), code).utilisation, rel=0.01)
    assert bent.utilisation > 1.3 * row(strut(1500), code).utilisation


def test_a_protocol_is_said_to_be_left_out():
    result = check(altered(strut(), protocol={"load_factors": [1, -1]}))
    assert result.status == "pass" and "A protocol is not followed" in result.warnings[-1]


def test_a_removal_that_leaves_only_slack_cables_fails():
    nodes = {"foot": [0, 0, 0], "top": [0, 0, 3000], "left": [-3000, 0, 0], "right": [3000, 0, 0]}
    members = {side: {"nodes": [side, "top"], "type": "cable"} for side in ("left", "right")}
    members["post"] = {"nodes": ["foot", "top"], "type": "truss"}
    supports = {"foot": "pinned", "left": "pinned", "right": "pinned", "top": ["uy"]}
    result = by_rules(altered(structure(nodes, members, supports, {"top": [1000, 0, 0]}), remove=["left"]))
    assert result.failed == ["left"] and "'right' goes slack" in result["left"].notes[0]
