"""Gauges against beam theory and statics."""

import numpy as np
import pytest
from pytest import approx
from solver_support import CANTILEVER, FLAT_A, FLAT_STRONG, FY, E, beam, run, solve, strut

import fiberfe
from fiberfe.checked_model import structure_of

GAUGES = {
    "tip": {"node": "B", "dof": "uz"},
    "foot": {"support": "A", "dof": "ry"},
    "pull": {"member": "m"},
    "moment": {"member": "m", "at": 0.3, "force": "My"},
    "top": {"member": "m", "at": 0.3, "point": [0, 20]},
    "middle": {"member": "m", "at": 0.3, "point": [0, 0]},
}


@pytest.mark.parametrize("case", [{"analysis": "linear"}, {"until": {"load_factor": 1}}])
def test_a_cantilever(case):
    found = solve(beam(1000, CANTILEVER, {"loads": {"B": [40, 0, -10]}} | case) | {"gauges": GAUGES})
    axial, bending = 1e6 * 40 / (E * FLAT_A), 1e6 * 7000 * 20 / (E * FLAT_STRONG)
    expected = [-10 * 1000**3 / (3 * E * FLAT_STRONG), -10_000, 40, 7000, axial + bending, axial]
    assert [found.gauge(name)[-1] for name in GAUGES] == approx(expected, rel=2e-3)


def test_the_strain_of_an_angle_follows_its_principal_axes():
    points = {"heel": [0, 0], "toe": [100, 0], "other": [0, 65]}
    model = beam(1000, CANTILEVER, {"analysis": "linear", "loads": {"B": [0, 0, 0, 0, 1e5, 0]}}, section="unequal")
    model["gauges"] = {name: {"member": "m", "at": 0.5, "point": point} for name, point in points.items()}
    s = structure_of(fiberfe.Model(**model)).members["m"].section
    y, z = (np.array(list(points.values())) - s.centroid).T
    expected = 1e6 * 1e5 * (s.Iz * z - s.Iyz * y) / (E * (s.Iy * s.Iz - s.Iyz**2))
    assert solve(model).history.gauges[-1] == approx(expected, rel=1e-4)


def test_a_strain_past_yield():
    """A rectangle under M = Mp (1 - (κy/κ)² / 3), at κ = 2 κy."""
    moment = FY * 20 * 40**2 / 4 * (1 - 1 / 12)
    case = {"loads": {"B": [0, 0, 0, 0, moment, 0]}, "until": {"load_factor": 1}}
    found = solve(beam(300, CANTILEVER, case, material="steel") | {"gauges": GAUGES})
    assert found.gauge("top")[-1] == approx(2e6 * FY / E, rel=0.03)


def test_readings_count_from_the_unloaded_structure_and_are_zeroed_for_the_case():
    model = beam(1000, CANTILEVER, {"loads": {"B": [800, 0, 0]}, "constant": {"dead": 1}, "unload": True})
    model |= {"gauges": GAUGES, "load_sets": {"dead": {"loads": {"B": [200, 0, 0]}}}}
    pull = solve(model).summary()["gauges"]["pull"]
    assert [pull[key] for key in ("first", "min", "max", "last", "unloaded")] == approx([200, 200, 1000, 1000, 200])
    assert pull["hold_points"][0] == approx({"load_factor": 0.5, "reading": 600, "zeroed": 400})


@pytest.mark.parametrize(
    ("gauge", "words"),
    [
        ({"node": "Z", "dof": "ux"}, "Z"),
        ({"node": "B"}, "needs a dof"),
        ({"member": "n"}, "no member 'n'"),
        ({"member": "m", "point": [0, 0]}, "needs `at`"),
        ({"member": "m", "at": 0.5, "point": [60, 60]}, "gauge 'g'"),
        ({"member": "m", "node": "B"}, "one of node, support and member"),
    ],
)
def test_a_gauge_on_nothing_is_refused(gauge, words):
    with pytest.raises(fiberfe.ModelError, match=words):
        run(strut() | {"gauges": {"g": gauge}})
