"""Wires that a transient case builds as spans and strings. In m and kN."""

import json
from importlib.resources import files

import numpy as np
import pytest

import fiberfe
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.transient import line
from fiberfe.checked_model import structure_of
from fiberfe.loads.loading import combine
from fiberfe.loads.wires import wire_loads
from fiberfe.structure.free_lengths import free_lengths
from validation import broken_wire

STRINGING = {"tension": 14, "area": 281, "E": 75_000, "expansion": 18.9e-6}
WIRE = {"nodes": ["top"], "span": 250, "weight": 0.0096, "diameter": 22, "stringing": STRINGING}
STRING = {"insulator_length": 1.5, "insulator_weight": 0.4, "insulator_area": 0.2}
WEATHER = {"wind": {"code": "en50341", "terrain": "II", "speed": 15, "direction": 20}, "ice": {"thickness": 5}}
UNEVEN = {"span": {"back": 180, "ahead": 300}, "weight_span": 330, "line_angle": 12, "temperature_change": -20}
BROKEN = {"broken": {"top": "ahead"}}


@pytest.fixture
def coarse(monkeypatch):
    monkeypatch.setattr(line, "PIECES", 8)


def pole(wire, load_set=None, others=None, E=200_000, **case):
    return fiberfe.Model(
        units={"length": "m", "force": "kN"},
        materials={"steel": {"E": E}},
        sections={"tube": {"shape": "tube", "d": 500, "t": 10}},
        nodes={"foot": [0, 0, 0], "top": [0, 0, 12]},
        members={"pole": {"nodes": ["foot", "top"], "section": "tube", "material": "steel", "elements": 4}},
        supports={"foot": "fixed"},
        load_sets={"set": {"wires": {"w": WIRE | wire}} | (load_set or {})} | (others or {}),
        cases={"c": {"analysis": "transient", "sets": {"set": 1}, "duration": 0.01, "step": 4} | case},
    )


def run(model):
    return fiberfe.run(model, threads=1)["c"]


def static_pull(wire, load_set=None):
    structure = structure_of(pole(wire, load_set))
    return wire_loads(structure, structure.load_sets["set"])[0].force / 1000


@pytest.mark.parametrize(
    "wire",
    [
        STRING | UNEVEN | {"bundle": 2},
        UNEVEN | {"insulator_weight": 1, "stringing": STRINGING | {"ruling_span": {"back": 150, "ahead": 320}}},
    ],
    ids=["suspension", "dead end"],
)
def test_at_rest_the_tower_has_the_static_loads_although_it_gives(coarse, wire):
    steel = WEATHER | {"self_weight": 1}
    keys = {"sets": {"set": 1.3}, "loads": {"top": [1, 0, 0]}}
    case = run(pole(wire | BROKEN, steel, **keys))
    whole = pole(wire, steel, **keys).to_dict() | {"cases": {"c": keys | {"until": {"load_factor": 1}}}}
    static = run(fiberfe.Model(**whole)).history
    assert case.transient.wires[0].before == pytest.approx(1.3 * static_pull(wire, steel), rel=0.005, abs=0.01)
    assert static.displacements[-1, 1, 0] > 0.05
    assert case.history.displacements[0] == pytest.approx(static.displacements[-1], rel=0.005, abs=1e-4)
    assert case.history.reactions[0, 0, :3] == pytest.approx(static.reactions[-1, 0, :3], rel=0.005, abs=0.01)


@pytest.mark.parametrize(
    ("wire", "tolerance"),
    [({}, 0.012), ({"spans_to_dead_end": 2, "span": {"back": 200, "ahead": 300}, "bundle": 3}, 0.003)],
)
def test_after_the_break_the_pull_is_that_of_the_catenary(coarse, wire, tolerance):
    wire, ice = STRING | BROKEN | wire, {"ice": {"thickness": 5}}
    pull = run(pole(wire, ice, E=2e8)).transient.wires[0]
    assert pull.static[1] == pytest.approx(static_pull(wire, ice)[1], rel=tolerance)


def test_a_factor_scales_the_forces_and_not_the_motion(coarse):
    wire = STRING | {"spans_to_dead_end": 1}
    one, two = (run(pole(wire, E=2e9, sets={"set": k}, duration=0.6, step=1, **BROKEN)).transient for k in (1, 2))
    assert two.wires[0].peak_along == pytest.approx(2 * one.wires[0].peak_along, rel=0.01)
    assert two.wires[0].time == pytest.approx(one.wires[0].time, rel=0.03)


def test_built_wires_are_not_counted_again_as_mass(coarse):
    again = {"again": {"wires": {"w": WIRE}}}
    plain, counted = (run(pole(BROKEN, others=again, mass_sets=sets)) for sets in ({}, {"set": 1, "again": 1}))
    assert counted.transient.frequency == pytest.approx(plain.transient.frequency)


def test_the_damping_is_of_the_tower_and_not_of_its_string(coarse):
    transient = run(pole(STRING | BROKEN)).transient
    mass, rigidity = 7850 * np.pi * 0.49 * 0.01, 200e9 * np.pi * (0.5**4 - 0.48**4) / 64
    assert transient.frequency == pytest.approx(3.516 / (2 * np.pi * 12**2) * np.sqrt(rigidity / mass), rel=0.06)
    assert transient.damping == pytest.approx(0.008)


def test_the_result_has_only_what_the_model_has_and_is_saved(coarse, tmp_path):
    result = fiberfe.run(pole(STRING | BROKEN | {"residual_tension": 0.7}), threads=1)
    case = fiberfe.read_result(fiberfe.write_result(result, tmp_path / "result.fiberfe"))["c"]
    assert (case.nodes, case.supports, case.members, case.lost_spans) == (["foot", "top"], ["foot"], ["pole"], [])
    assert (len(case.mesh.points), case.mesh.lines.max(), case.transient.static_forces.shape) == (5, 4, (2, 1))
    assert any("residual_tension" in line and "spans_to_dead_end" in line for line in case.assumptions)
    assert case.status == "reached" and any("yet to come" in line for line in case.warnings)
    wire = case.transient.wires[0]
    assert len(wire.points) == len(case.transient.times) and len(wire.lines) == 8 + 2
    assert np.ptp(wire.points[0], axis=0)[1:] == pytest.approx([250, 1.5 + 0.0096 * 250**2 / (8 * 14)], abs=0.05)
    assert json.dumps(case.summary()["transient"]["wires"]) == json.dumps([result["c"].transient.wires[0].summary()])


def test_the_line_changes_neither_the_loads_on_the_steel_nor_its_size_and_bows():
    tables = fiberfe.read_model(files("fiberfe") / "examples" / "broken-wire.toml").to_dict()
    everyday = tables["load_sets"]["everyday"]
    everyday |= {"wind": {"code": "en1993", "terrain": "II", "speed": 25}, "ice": {"thickness": 5}}
    everyday |= {"line_loads": {"*": [0, 0.01, 0]}, "temperature_change": 10}
    everyday["wires"]["conductors"] |= {"diameter": 22, "weight_span": -100}
    own = structure_of(fiberfe.Model(**tables))
    built = line.line_of(own, "sudden").structure
    before, after = (combine(each, {"everyday": 1}, {}) for each in (own, built))
    assert after.temperature == before.temperature and after.line.keys() == before.line.keys() and not after.nodal
    assert all(np.allclose(after.line[name], load) for name, load in before.line.items())
    assert Mesh(built).size == Mesh(own).size
    own = structure_of(pole(STRING | BROKEN))
    assert free_lengths(line.line_of(own, "c").structure, True).length[0] == 24_000


@pytest.mark.parametrize(
    "case",
    [{"history": [[0, 0], [20, 1], [30, 1]], **BROKEN}, {"gusts": {"intensity": 0}}],
    ids=["history", "storm"],
)
@pytest.mark.long
def test_a_wind_that_comes_slowly_gives_the_static_pull(coarse, case):
    wire, wind = {"insulator_area": 0.5, "bundle": 2}, {"wind": {"speed": 20}}
    broken = BROKEN if "broken" in case else {}
    result = run(pole(wire, wind, E=2e8, duration=30, step=1, **(case | {"sets": {"set": 1.5}})))
    assert result.transient.wires[0].before == pytest.approx(1.5 * static_pull(wire), abs=0.01)
    steel = 1.2 * 0.5 * 12 * 0.5 * 1.225 * 20**2 / 1000
    pull = 1.5 * (static_pull(wire | broken, wind) + (steel, 0, 0))
    late = result.transient.times > 21
    assert -result.history.reactions[late, 0, :3].mean(axis=0) == pytest.approx(pull, rel=0.03, abs=0.02)


@pytest.mark.long
@pytest.mark.parametrize("row", [3, 5], ids=["dead end", "suspension"])
def test_the_peak_is_that_of_an_explicit_program(row):
    given, duration = broken_wire.LINES[row]
    assert broken_wire.peak(given, duration) == pytest.approx(broken_wire.lumped_peak(given, duration, 192), rel=0.02)


@pytest.mark.long
def test_pieces_that_go_slack_make_no_energy():
    given, duration = broken_wire.LINES[1]
    transient = fiberfe.run(broken_wire.model_of(given, 5, duration=2.5), threads=1)["broken"].transient
    assert transient.energy_error < 0.01
    assert transient.wires[0].summary()["peak"] == pytest.approx(
        broken_wire.lumped_peak(given, duration, 192), rel=0.04
    )


@pytest.mark.parametrize(
    ("wire", "case", "words"),
    [
        ({"stringing": None, "tension": 14} | BROKEN, {}, "its area and E; give it stringing"),
        ({}, {"broken": {"foot": "back"}}, "has a wire at node 'foot'"),
        ({}, {"broken": {"tip": "back"}}, "there is no node 'tip'"),
        (BROKEN, {"sets": {"set": -1}}, "one positive factor"),
        ({"spans_to_dead_end": 3}, {}, "needs an insulator_length"),
        ({}, BROKEN | {"analysis": "linear", "duration": None}, "broken is for transient"),
    ],
)
def test_refusals(wire, case, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        run(pole(wire, **case))
