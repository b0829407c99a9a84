"""Each remedy on a tower that stands. The answer is checked again from its model."""

import numpy as np
import pytest
from sizing_support import actions, strengthened, tower

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.io.model_file import build_model
from fiberfe.sizing.everyday import Everyday

WIRES = {"line": {"nodes": ["A2", "C2"], "span": 300, "weight": 0.03, "diameter": 25}}


def passes(result):
    return result.status == fiberfe.check(result.model, "en1993", threads=1).status == "pass"


def test_a_tower_that_passes_is_left_alone():
    result = strengthened(tower(3, panels=1))
    assert (result.status, result.new_steel, result.changes, result.alternatives) == ("pass", 0, (), ())
    assert result.model == build_model(tower(3, panels=1))


@pytest.mark.long
def test_redundants_hold_every_leg_alike_and_are_fitted_under_load():
    result = strengthened(tower(18))
    assert result.before.check.failed and passes(result) and actions(result) == {"redundant"}
    assert result.model.cases["wind"].add == ("added-*",)
    middles = np.array([point for name, point in result.model.nodes.items() if "-mid" in name])
    for mirror in ([-1, 1, 1], [1, -1, 1]):
        assert np.unique(middles * mirror, axis=0) == pytest.approx(np.unique(middles, axis=0))
    steel = sum(change.steel for change in result.changes)
    assert steel == pytest.approx(result.weight - result.before.weight) == result.steel[0].mass
    assert result.new_steel == pytest.approx(sum(item.mass for item in result.steel))
    assert len(result.alternatives) >= 2 and any(actions(each) != {"redundant"} for each in result.alternatives)
    assert all(each.status == "pass" and each.new_steel >= result.new_steel - 1e-6 for each in result.alternatives)
    assert strengthened(tower(18), symmetric=False).new_steel == pytest.approx(result.new_steel / 2)


@pytest.mark.long
def test_dear_labour_buys_fewer_pieces():
    tables = tower(18)
    cheap, dear = (strengthened(tables, prices={"steel": 1, "bolt": price}) for price in (0, 100))
    assert actions(cheap) == {"redundant"} and actions(dear) == {"replace"} and passes(dear)
    assert dear.cost == pytest.approx(dear.new_steel)  # these legs have no bolts
    assert all(change.needs_prop for change in dear.changes) and "needs a prop" in " ".join(dear.warnings)


@pytest.mark.long
def test_weak_joints_get_bolts():
    result = strengthened(tower(25, leg="L100x10", brace={"section": "L60x6", "joints": "M12x1"}, twist=70))
    assert passes(result) and actions(result) == {"bolts"} and result.weight == result.before.weight
    assert 0 < result.new_steel < 5


@pytest.mark.long
def test_a_second_angle_takes_none_of_the_everyday_load():
    tables = tower(14, down=4)
    tables["load_sets"]["gale"] = {"wind": {"speed": 10}, "wires": WIRES}
    tables["cases"]["wind"]["sets"] = {"gale": 1}
    result = strengthened(tables, remedies=["second_angle"])
    assert passes(result) and actions(result) == {"star"}
    assert result.model.cases["wind"].after == "fitting"
    fitting = fiberfe.run(result.model, "fitting")["fitting"]
    old, new = (fitting.axial_force(f"leg-A1/{angle}")[0] for angle in "12")
    assert old < -4 - 0.3 * 9 and abs(new) < 0.03 * abs(old)  # the old angle has its share of the wire's 9 kN


@pytest.mark.long
def test_corrosion_counts_and_goes_with_the_member_that_is_replaced():
    tables = tower(6) | {"members": {"leg-B1": {"corrosion": [{"loss": 3}]}}}
    result = strengthened(tables, remedies=["replacement"])
    (change,) = result.changes
    assert (change.member, change.section, change.needs_prop) == ("leg-B1", "L60x6", True)  # no less than was drawn
    assert passes(result) and not result.model.members["leg-B1"].corrosion


@pytest.mark.long
@pytest.mark.parametrize(("everyday", "needs_prop"), [(0, False), (1, True)])
def test_a_brace_needs_a_prop_only_if_the_rest_cannot_do_without_it(everyday, needs_prop):
    tables = tower(0, leg="L100x10", body={"bracing": "single"}, brace={"section": "L60x6", "joints": "M16x3"})
    tables["tower"]["connections"] = "pinned"
    tables["load_sets"]["line"] = {"loads": {node: [12, 0, 0] for node in ("A2", "B2", "C2", "D2")}}
    tables["cases"]["wind"] = {"constant": {"dead": 1}, "sets": {"line": 1}}
    bent = next(name for name in build_model(tables).members if name.startswith("brace-AB2"))
    tables["members"] = {bent: {"corrosion": [{"loss": 5}]}}
    result = strengthened(tables, remedies=["replacement"], everyday={"dead": 1, "line": 1.3 * everyday})
    (change,) = result.changes
    assert passes(result) and (change.member, change.needs_prop) == (bent, needs_prop)
    assert any(bent in case.add for case in result.model.cases.values()) != needs_prop


@pytest.mark.long
def test_a_missing_brace_is_put_back():
    tables = tower(14, leg="L80x8", brace="L40x4") | {"members": {"brace-AB1-A": {"absent": True}}}
    result = strengthened(tables, remedies=["replacement"])
    assert result.before.status == "fail" and passes(result)
    assert [(change.member, change.action) for change in result.changes] == [("brace-AB1-A", "put back")]


@pytest.mark.long
def test_plan_bracing_shares_a_torque_among_the_faces():
    result = strengthened(tower(1, twist=42, leg="L80x8", brace="L45x4"), remedies=["plan_bracing"])
    assert result.before.status == "fail" and passes(result) and actions(result) == {"plan bracing"}
    members = structure_of(result.model).members
    assert all(np.ptp(members[change.member].points[:, 2]) < 50 for change in result.changes)


def test_the_everyday_load_has_the_bare_wires_and_the_steel():
    tables = tower(5)
    broken = {"line": WIRES["line"] | {"broken": {"A2": "ahead"}, "tension": 20}}
    tables["load_sets"] = {"storm": {"self_weight": 1.1, "ice": {"thickness": 20}, "wires": broken}}
    tables["cases"] = {"storm": {"sets": {"storm": 1.5}}}
    model = build_model(tables)
    everyday = Everyday(model, None)
    case = {"analysis": "linear", "sets": everyday.factors}
    reactions = fiberfe.run(model.replace(load_sets=everyday.load_sets, cases={"day": case}))["day"].history.reactions
    steel = sum(7850e-12 * 9.80665 * m.section.A * m.lengths.sum() for m in structure_of(model).members.values())
    assert reactions[-1, :, :3].sum(axis=0) == pytest.approx([0, 0, 1.1 * steel + 2 * 300 * 0.03], abs=1e-6)
