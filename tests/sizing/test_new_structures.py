"""The lightest sections, against closed forms, complete enumeration and a published optimum."""

from math import degrees, pi

import numpy as np
import pytest
from sizing_support import ANGLES, UNITS, sized, tie, tower

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.errors import ModelError
from validation.sizing import LISTED_AREAS, by_enumeration, by_search, ten_bar_weight
from validation.sizing_structures import problems

RODS = [f"RD{d}mm" for d in range(10, 41, 2)]


def rod_mass(d, length=2.0):
    return 7850e-6 * pi * d**2 / 4 * length


def test_a_tie_gets_the_least_area_that_does_not_yield():
    result = sized(tie(100), sections=RODS)  # 100 kN / 235 MPa needs d = 23.3
    assert (result.status, result.changes[0].section) == ("pass", "RD24mm")
    assert result.weight == pytest.approx(rod_mass(24)) == result.new_steel
    assert [each.changes[0].section for each in result.alternatives] == ["RD26mm"]
    assert result.before.status == "fail" and result.before.weight == pytest.approx(rod_mass(20))


def test_a_scheme_that_only_just_carries_its_load_does_not_win():
    yield_load = 0.235 * pi * 24**2 / 4
    assert sized(tie(yield_load / 1.004), sections=RODS).changes[0].section == "RD26mm"
    assert sized(tie(yield_load / 1.02), sections=RODS).changes[0].section == "RD24mm"


def test_a_collapse_factor_is_met():
    result = sized(tie(100), sections=RODS, collapse_factor=1.6)  # d = 29.6
    assert result.changes[0].section == "RD30mm"
    assert result.collapse_factor == pytest.approx(0.235 * pi * 30**2 / 400, rel=0.01)


def test_a_limit_on_deflection_is_met():
    result = sized(tie(100), sections=RODS, limits={"deflection": 0.001})  # F L / (E A) needs d = 34.8
    assert result.changes[0].section == "RD36mm"
    assert result.limits[0].value == pytest.approx(100e3 * 2 / (210e3 * pi * 36**2 / 4), rel=0.01)


def test_self_weight_follows_the_section():
    """A rod that hangs 2 km has two thirds of its strength used by its own weight, whatever its size."""
    tables = tie(0) | {"nodes": {"A": [0, 0, 0], "B": [0, 0, -2000]}, "supports": {"A": "pinned", "B": ["ux", "uy"]}}
    tables["load_sets"] = {"own": {"self_weight": 1}}
    tables["cases"] = {"hang": {"sets": {"own": 1}, "loads": {"B": [0, 0, -50]}}}
    assert sized(tables, sections=RODS).changes[0].section == "RD30mm"  # 50 kN / (235 - 154) MPa needs d = 28.04


def test_a_snap_is_a_failure_although_more_is_carried_after_it():
    """A shallow toggle snaps at 0.385 E A (h / L)³, and then hangs as a tie that is far stronger."""
    members = {end: {"nodes": [end, "M"], "section": "RD40mm", "material": "stiff", "type": "truss"} for end in "AB"}
    tables = {
        "materials": {"stiff": {"E": 210e3, "fy": 690}},
        "nodes": {"A": [-400, 0, 0], "M": [0, 0, 10], "B": [400, 0, 0]},
        "members": members,
        "supports": {"A": "pinned", "B": "pinned", "M": ["ux", "uy"]},
        "cases": {"down": {"loads": {"M": [0, 0, -1000]}, "imperfections": "first_order"}},
    }
    result = sized(tables, sections=RODS)
    snap = 0.385 * 210e3 * (10 / 400) ** 3 * pi / 4 * np.array([32, 30]) ** 2 / 1000
    assert snap[0] > 1.01 > snap[1] and {change.section for change in result.changes} == {"RD32mm"}
    assert result.collapse_factor == pytest.approx(snap[0], rel=0.01)


def test_sway_and_twist_are_those_of_a_cantilever():
    tables = {
        "units": UNITS,
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 3]},
        "members": {"pole": {"nodes": ["A", "B"], "section": "CHS114.3x4", "material": "S355"}},
        "supports": {"A": "fixed"},
        "cases": {"wind": {"loads": {"B": [2, 0, 0, 0, 0, 1]}}},
    }
    tubes = ["CHS88.9x4", "CHS114.3x4", "CHS139.7x4", "CHS168.3x4.5", "CHS219.1x5"]
    for kind, limit in (("sway", 0.7), ("twist", 0.2)):
        result = sized(tables, sections=tubes, limits={kind: limit})
        turns = {
            name: degrees(2e3 * 3000**2 / (2 * 210e3 * s.Iy) if kind == "sway" else 1e6 * 3000 * 2.6 / (210e3 * s.J))
            for name, s in zip(tubes, map(fiberfe.cross_section, tubes), strict=True)
        }
        lightest = next(name for name in tubes if turns[name] <= limit)
        assert result.model.members["pole"].section == lightest
        assert result.limits[0].value == pytest.approx(turns[lightest], rel=0.02)


def test_where_nothing_will_do_it_names_the_member_and_the_reason():
    result = sized(tie(100), sections=RODS[:3])
    (unresolved,) = result.unresolved
    assert (result.status, unresolved.members, result.alternatives) == ("fail", ("tie",), ())
    assert "RD14mm" in unresolved.reason and f"{100 / (0.235 * pi * 49):.3f}" in unresolved.reason


@pytest.mark.parametrize(
    ("asked", "words"), [({"collapse_factor": 5}, "short of 5.05"), ({"limits": {"deflection": 1e-4}}, "0.0001 m")]
)
def test_a_demand_that_cannot_be_met_fails_although_the_check_passes(asked, words):
    result = sized(tie(100), sections=RODS, **asked)
    assert (result.status, result.check.status, result.changes[0].section) == ("fail", "pass", "RD40mm")
    assert words in result.unresolved[0].reason


@pytest.mark.parametrize(
    ("sizing", "words"),
    [
        ({"groups": {"all": "tye"}}, "sizing.groups.all: there is no member 'tye'"),
        ({"groups": {"a": "tie", "b": "t*"}}, "member 'tie' is in both 'a' and 'b'"),
        ({"sections": ["RD20", "L5y5"]}, "sizing.sections: unknown section 'L5y5'"),
        ({"sections": "stock.csv"}, "stock.csv"),
        ({"sections": "metric"}, "no member can be sized"),
        ({"remedies": ["bolts"]}, "remedies is for a structure that stands"),
        ({"existing": True, "everyday": {"dead": 1}}, "sizing.everyday: there is no load set 'dead'"),
        ({"limits": [{"sway": 1, "cases": ["push"]}]}, r"sizing.limits\[0\]: there is no static case 'push'"),
        ({"limits": {"nodes": ["B"]}}, "give deflection, twist or sway"),
        ({"bolt_diameters": [0.016]}, "no sizes of bolts in mm"),
        ({"material": "S999"}, "sizing.material: unknown material"),
        ({"collapse_factor": 0.5}, "sizing.collapse_factor"),
        ({"exsting": True}, "did you mean 'existing'"),
    ],
)
def test_bad_input_is_named(sizing, words):
    with pytest.raises(ModelError, match=words):
        sized(tie(100), **{"sections": RODS} | sizing)


def test_a_member_that_the_rules_cannot_reach_stays_as_it_is():
    tables = tie(-10, material="hard") | {"materials": {"hard": {"E": 210e3, "fy": 900}}}
    tables["members"]["tie"]["section"] = "RD40mm"
    result = sized(tables, sections=RODS)
    assert (result.status, result.changes) == ("not checked", ()) and "above 700" in result.unresolved[0].reason


def test_unit_loads_are_refused():
    with pytest.raises(ModelError, match="unit loads"):
        sized(tie(1), sections=RODS)


@pytest.mark.long
def test_bolts_are_chosen_and_fit_their_legs_and_flanges():
    result = sized(tower(20, twist=60), sections=ANGLES, bolt_diameters=[12, 16, 20])
    assert result.status == fiberfe.check(result.model, "en1993").status == "pass"
    members = structure_of(result.model).members.values()
    joints = [(member, joint) for member in members for joint in member.joints if not isinstance(joint, str)]
    assert len({joint.bolts for _, joint in joints}) > 1
    for member, joint in joints:
        assert member.attach[0] == member.section.dimensions["b"] / 2 >= 1.5 * joint.diameter
        assert joint.plate_heel is None or joint.plate_width >= 3 * joint.diameter


@pytest.mark.long
def test_a_model_in_inches_gets_american_angles_and_bolts():
    result = sized(tower(8, panels=1, leg="L3x3x1/4", brace="L2x2x3/16"), "asce10")
    assert result.status == "pass" and all("/" in item.item for item in result.steel)


@pytest.mark.long
@pytest.mark.parametrize("index", [0, 2, 4, 6, 7])
def test_it_finds_what_complete_enumeration_finds(index):
    problem = problems(0)[index]
    assert by_search(problem) == pytest.approx(by_enumeration(problem)[0], rel=1e-6)


@pytest.mark.long
def test_the_ten_bar_truss_comes_to_its_published_weight():
    assert 5490.7 <= ten_bar_weight(LISTED_AREAS, True) <= 1.005 * 5490.74


def jerked_tie():
    """The static case needs 85 mm² of S235. The transient one holds three times its load, which needs 255 mm²."""
    tables = tie(20)
    jerk = {"analysis": "transient", "loads": {"B": [60, 0, 0]}, "masses": {"B": 500}, "duration": 0.3}
    tables["cases"]["jerk"] = jerk | {"history": [[0, 0], [0.05, 1], [0.3, 1]]}
    return tables


def test_a_scheme_must_stand_in_a_transient_case():
    result = sized(jerked_tie(), sections=["RD12", "RD16", "RD20", "RD30"])
    assert (result.status, result.model.members["tie"].section) == ("pass", "RD20")
    assert not any("transient" in warning for warning in result.warnings)


def test_a_stock_that_is_too_weak_for_a_transient_case_fails_and_says_so():
    result = sized(jerked_tie(), sections=["RD12", "RD14"])
    assert result.status == "fail"
    (unresolved,) = result.unresolved
    assert unresolved.members == ("tie",) and "jerk fails in time" in unresolved.reason
