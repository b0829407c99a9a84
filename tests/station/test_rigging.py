"""Ropes in place of loads, against statics by hand."""

import numpy as np
import pytest
from programme_support import HEIGHT, WIDTH, WIND, mast, struts

import fiberfe
from fiberfe.station.programme.rigging import Rigger
from fiberfe.station.programme.statics import Forces

LEGS = [f"leg-{corner}1" for corner in "ABCD"]


def rig(model, distance=None, watched=LEGS):
    """The rigging of the case `c`, its model, and each rope as its node's place and its force."""
    rigger = Rigger(model, distance)
    rigging = rigger.rig("c", watched)
    rigged, pulls = rigger.model_with({"c": rigging}), []
    for name, force in rigging.case.ropes.items():
        point = np.array(rigged.nodes[rigged.ropes[name].node])
        run = rigged.ropes[name].anchor - point
        pulls.append((point, force * run / np.linalg.norm(run)))
    return rigging, rigged, pulls


def above(pulls, z):
    """The force, and its moment about the mast's axis at that height."""
    return sum(np.append(force, np.cross(point - (0, 0, z), force)) for point, force in pulls if point[2] > z)


def windy(line_loads, **case):
    return mast(load_sets={"wind": {"line_loads": line_loads}}, cases={"c": {"sets": {"wind": 1}} | case})


def test_a_sloping_line_load_is_cut_at_a_level():
    forces = Forces(*np.array([[[4.0, 0, 8]], [[0, 0, 0]], [[0, 10, 0]]]))
    # A quarter of it lies above z = 6, about the point (3.5, 0, 7).
    assert forces.above(np.array([[0, 0, 6.0]]))[0] == pytest.approx([0, 2.5, 0, -2.5, 0, 2.5 * 3.5])


@pytest.mark.parametrize("bearing", [0, 30, 225])
def test_pulls_keep_the_shear_and_moment_of_a_uniform_wind(bearing):
    along = np.array([np.cos(np.radians(bearing)), np.sin(np.radians(bearing)), 0])
    rigging, _, pulls = rig(windy({"leg-*": (WIND * along).tolist()}), watched=[])
    for panel in rigging.lumping.panels:
        z = (panel.bottom + panel.top) / 2
        shear, found = 4 * WIND * (HEIGHT - z), above(pulls, z)
        moment = shear * (HEIGHT - z) / 2
        assert (panel.designed.shear, panel.designed.moment) == pytest.approx((shear, moment))
        assert (panel.rigged.shear, panel.rigged.moment) == pytest.approx(
            (found[:3] @ along, np.hypot(*found[3:5])), 1e-4
        )
        assert found[5] == pytest.approx(0, abs=1e-3)
        assert panel.shear_error == pytest.approx(abs(found[:3] @ along / shear - 1), abs=1e-4)
    # At the foot, where the wind on the legs' lowest metre goes straight into the supports.
    assert above(pulls, 1)[:3] == pytest.approx(4 * WIND * 7 * along, rel=0.05, abs=1e-6)
    assert np.hypot(*above(pulls, 1)[3:5]) == pytest.approx(4 * WIND * 7**2 / 2, rel=0.05)


def test_wind_on_one_leg_keeps_its_torsion():
    model = windy({"leg-C*": [WIND, 0, 0]}, loads={"A4": [3, 0, 0], "D4": [3, 0, 0]})
    assert model.nodes["C4"][1] == WIDTH / 2
    assert above(rig(model)[2], 1)[5] == pytest.approx(-WIND * 7 * WIDTH / 2, rel=0.15)


def test_loads_that_only_twist_the_body_get_opposing_ropes():
    pulls = rig(windy({"leg-C*": [WIND, 0, 0], "leg-A*": [-WIND, 0, 0]}), watched=[])[2]
    assert above(pulls, 1)[[0, 1, 5]] == pytest.approx([0, 0, -WIND * 7 * WIDTH], abs=0.1)


def test_a_light_wind_takes_few_ropes_and_they_lead_away_from_the_tower():
    rigging, _, pulls = rig(windy({"leg-*": [WIND, 0, 0]}, loads={"B4": [20, 0, 0], "C4": [20, 0, 0]}))
    assert rigging.lumping.ropes <= 4 and rigging.lumping.worst <= 0.05
    assert {point[0] for point, _ in pulls} == {WIDTH / 2}


def test_ice_is_shared_by_the_legs_and_pulled_to_the_floor():
    rigging, rigged, pulls = rig(windy({"leg-*": [0, 0, -WIND]}), watched=[])
    assert above(pulls, 1) == pytest.approx([0, 0, -4 * WIND * 7, 0, 0, 0], rel=0.05, abs=1e-3)
    assert {rope.anchor[2] for rope in rigged.ropes.values()} == {0}
    assert len(pulls) % 4 == 0


def test_the_stated_change_in_a_member_is_that_of_an_analysis():
    model = windy({"leg-*": [WIND, 0, 0]}, loads={"B4": [20, 0, 0]})
    rigging, rigged, _ = rig(model, distance=1e6, watched=["brace-AB2-A"])
    linear = (each.replace(cases={"c": each.cases["c"].replace(analysis="linear")}) for each in (model, rigged))
    before, after = (fiberfe.run(each)["c"].axial_force("brace-AB2-A")[-1] for each in linear)
    assert abs(after / before - 1) > 1e-3
    assert rigging.lumping.member_error == pytest.approx(after / before - 1, rel=0.05)


def test_a_node_is_pulled_along_each_axis_toward_the_distance_given():
    rigging, rigged, _ = rig(mast(cases={"c": {"loads": {"C4": [3, -4, -5]}}}), distance=30)
    assert rigging.case.ropes == {"C4/+x": 3, "C4/-y": 4, "C4/down": 5} and not rigging.case.loads
    anchors = [rope.anchor for rope in rigged.ropes.values()]
    assert anchors == [(30.5, 0.5, 8), (0.5, -29.5, 8), (0.5, 0.5, 0)]


def test_what_no_rope_can_apply_is_kept():
    sets = {"steel": {"self_weight": 1}, "all": {"temperature_change": 20, "loads": {"A4": [2, 0, 0, 0, 0, 0.1]}}}
    case = {"sets": {"all": 2}, "constant": {"steel": 1}, "displacements": {"A0": {"uz": -0.001}}}
    rigging, rigged, _ = rig(mast(load_sets=sets, cases={"c": case}))
    kept = rigged.cases["c"]
    assert (kept.ropes, kept.constant, kept.displacements) == ({"A4/+x": 4}, {"steel": 1}, case["displacements"])
    assert kept.sets == {"all-unrigged": 2}
    assert rigged.load_sets["all-unrigged"] == fiberfe.LoadSet(
        temperature_change=20, loads={"A4": [0, 0, 0, 0, 0, 0.1]}
    )
    assert len(rigging.kept) == 3


def test_the_models_own_ropes_stay_and_keep_their_names():
    ropes = {"A4/+x": {"node": "B4", "anchor": [9, 9, 0]}}
    rigging, rigged, _ = rig(mast(ropes=ropes, cases={"c": {"ropes": {"A4/+x": 2}, "loads": {"A4": [1, 0, 0]}}}))
    assert rigging.case.ropes == {"A4/+x": 2, "A4/+x-2": 1}
    assert [rope.node for rope in rigged.ropes.values()] == ["B4", "A4"]


def test_wind_that_was_imported_as_many_nodal_loads_is_lumped():
    tower = {"width": 1, "body": [{"height": 10, "panels": 10}], "material": "S355", "leg": "L60x6", "brace": "L50x4"}
    loads = {f"{corner}{level}": [0.1, 0, 0] for corner in "ABCD" for level in range(1, 11)}
    loads |= dict.fromkeys(("A10", "D10"), [4.5, 0, 0])
    model = fiberfe.tower(**tower, units={"length": "m", "force": "kN"}, cases={"c": {"loads": loads}})
    rigging, _, pulls = rig(model)
    assert rigging.case.ropes["A10/+x"] == 4.5 and len(pulls) <= 10
    assert above(pulls, 0)[0] == pytest.approx(9 + 3.8, rel=0.05)


def test_a_strut_gets_one_jack_and_nothing_for_what_its_support_takes():
    model = struts(c=(10, 0)).replace(cases={"c": {"loads": {"B": [-10, 3, 0]}}})
    rigging, rigged, _ = rig(model, watched=["long"])
    assert rigging.case.ropes == {"B/-x": 10} and rigged.ropes["B/-x"].anchor == (2000 - 200_000, 0, 0)
    assert rigging.lumping.worst == pytest.approx(0, abs=1e-9)
