"""The forces of a storm on a mesh whose motion is given, against closed forms."""

from math import erfc, log, sqrt

import numpy as np
import pytest

import fiberfe
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.transient.air import Air
from fiberfe.analysis.transient.excitation import Bodies
from fiberfe.checked_model import structure_of
from fiberfe.loads.loading import combine

STEADY = {"intensity": 0}
WIRE = {"nodes": ["top"], "span": {"back": 200, "ahead": 400}, "diameter": 30, "bundle": 2, "insulator_area": 0.5}
TOWER = {"width": 3.0, "body": [{"height": 9.0, "width": 1.2, "panels": 3}], "material": "S355"}


def pole(wind=None, member=None, wires=None, **case):
    """A tube of 0.1 m from 8 to 12 m above the ground."""
    return fiberfe.Model(
        units={"length": "m"},
        sections={"tube": {"shape": "tube", "d": 100, "t": 5}},
        nodes={"foot": [0, 0, 8], "top": [0, 0, 12]},
        members={"pole": {"nodes": ["foot", "top"], "section": "tube", "material": "S355"} | (member or {})},
        supports={"foot": "fixed"},
        load_sets={"gale": {"wind": wind or {"speed": 30}, "wires": wires or {}}},
        cases={"c": {"analysis": "transient", "sets": {"gale": 1}, "gusts": STEADY} | case},
    )


def blow(model, times=(20.0,), velocity=(0, 0, 0), chord=None):
    """(times, 3) the whole force in N. The structure moves at a velocity in m/s."""
    structure = structure_of(model)
    mesh = Mesh(structure)
    air, velocity = Air(Assembly(mesh), structure.cases["c"]), 1000.0 * np.array(velocity)
    chords = mesh.ends["chord"][: mesh.bar_count] if chord is None else np.tile(chord, (mesh.bar_count, 1))
    bodies = Bodies(chords, np.tile(velocity, (mesh.bar_count, 1)), np.tile(velocity, (len(structure.points), 1)))
    return np.array([np.concatenate(air.forces(time, bodies)).sum(axis=0) for time in times]).squeeze()


def drag(speed, area=1.2 * 0.1 * 4, density=1.225):
    return density * area * speed * abs(speed) / 2


def test_the_wind_rises_from_nothing_to_its_mean():
    assert blow(pole(), (0, 5, 10, 300))[:, 0] == pytest.approx(np.array([0, 0.5, 1, 1]) * drag(30))


def test_drag_follows_the_relative_speed():
    assert blow(pole(), velocity=(4, 0, 7)) == pytest.approx([drag(26), 0, 0])
    assert blow(pole(), velocity=(0, 40, 0)) == pytest.approx(drag(50) * np.array([0.6, -0.8, 0]))
    assert blow(pole({"speed": 30, "members": [], "areas": {"top": 2}}), velocity=(4, 0, 0))[0] == pytest.approx(
        drag(26, 2)
    )


def test_cross_flow_is_square_to_the_present_chord():
    assert blow(pole(), chord=(3.0, 0, 4.0)) == pytest.approx(drag(24) * np.array([0.8, 0, -0.6]))


def test_factor_and_history_multiply_the_forces_and_a_negative_one_still_damps():
    model = pole(sets={"gale": 1.5}, history=[[0, 0], [40, 1]])
    assert blow(model, (20, 50))[:, 0] == pytest.approx([0.75 * drag(30), 0])
    assert blow(pole(sets={}, constant={"gale": -2}), velocity=(4, 0, 0))[0] == pytest.approx(2 * drag(-34))


def test_wires_that_are_loads_take_half_of_each_span_and_do_not_damp():
    model = pole({"speed": 30, "members": []}, wires={"w": WIRE})
    assert blow(model, velocity=(4, 0, 0)) == pytest.approx([drag(30, 2 * 0.03 * 300 + 1.2 * 0.5), 0, 0])


@pytest.mark.parametrize(
    ("code", "terrain", "mean", "density"),
    [
        ("en1993", "II", 0.19 * log(12 / 0.05), 1.25),
        ("en50341", "III", 0.22 * log(12 / 0.3), 1.225),
        ("asce7", "C", 0.65 * (12 / 10.06) ** (1 / 6.5), 1.2267),
        ("asce74", "C", sqrt(2.01) * (12 / 274.3) ** (1 / 9.5) / 1.43, 1.2267),
    ],
)
def test_a_code_gives_its_mean_speed_and_none_of_its_factors(code, terrain, mean, density):
    model = pole({"code": code, "terrain": terrain, "speed": 30, "members": [], "areas": {"top": 2}})
    assert blow(model)[0] == pytest.approx(drag(30 * mean, 2, density), rel=1e-3)


def test_panels_keep_their_drag_and_shelter():
    """Below 10 m EN 50341 has one pressure, which is 1.05 Gq times the mean."""
    model = fiberfe.tower(
        **TOWER,
        units={"length": "m"},
        leg="L80x6",
        brace="L60x5",
        load_sets={"gale": {"wind": {"code": "en50341", "terrain": "II", "speed": 25, "direction": 30}}},
        cases={"c": {"analysis": "transient", "sets": {"gale": 1}, "gusts": STEADY}},
    )
    structure = structure_of(model)
    lines = combine(structure, {"gale": 1}, {}).line
    static = sum(structure.members[name].lengths @ line for name, line in lines.items())
    assert 1.05 * (1 + 2.28 / log(10 / 0.05)) ** 2 * blow(model) == pytest.approx(static)


def test_gusts_have_the_intensity_of_the_terrain():
    wind = {"code": "en1993", "terrain": "II", "speed": 30, "members": [], "areas": {"top": 2 / 1.25}}
    forces = blow(pole(wind, gusts=True), np.arange(10, 600, 0.2))
    along = forces[:, 0] / np.sqrt(np.linalg.norm(forces, axis=1))
    assert along.mean() == pytest.approx(0.19 * 30 * log(12 / 0.05), rel=0.02)
    assert along.std() == pytest.approx(0.19 * 30, rel=0.08)


def test_the_mesh_does_not_change_the_storm():
    times, gusts = np.arange(10, 60, 0.5), {"intensity": 0.2, "seed": 7}
    coarse, fine = (blow(pole(member={"elements": count}, gusts=gusts), times)[:, 0] for count in (4, 24))
    assert np.std(fine - coarse) < 0.2 * np.std(fine)


def test_a_downburst_passes_with_woods_profile():
    def wood(z):
        """δ = 100 m, which puts the greatest speed at 18.36 m."""
        return 1.55 * (z / 100) ** (1 / 6) * erfc(0.7 * z / 100)

    wind = {"code": "en1993", "terrain": "IV", "speed": 50, "members": [], "areas": {"top": 2}}
    model = pole(wind, gusts=False, downburst={"height": 18.36, "duration": 80})
    peak = drag(50 * wood(12) / wood(10), 2, 1.25)
    assert blow(model, (0, 20, 40, 60, 90))[:, 0] == pytest.approx(np.array([0, 0.5, 1, 0.5, 0]) * peak)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"gusts": True}, "need an intensity"),
        ({"sets": {}}, "none of its load sets has a wind"),
        ({"analysis": "collapse"}, "gusts is for transient analyses"),
        ({"gusts": {"intensity": 18}}, "gusts.intensity"),
        ({"gusts": {"sed": 1}}, "unknown key 'sed'"),
        ({"downburst": {"duration": 0}}, "downburst.duration"),
    ],
)
def test_bad_storms_are_refused(case, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        pole(**case)
