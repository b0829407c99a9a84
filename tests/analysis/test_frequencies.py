"""Natural frequencies against closed forms."""

from math import pi, sqrt, tan

import numpy as np
import pytest
from scipy.optimize import brentq
from solver_support import CANTILEVER, FLAT_A, FLAT_STRONG, FLAT_WEAK, PINNED, E, G, beam, run, solve, tables

import fiberfe
from benchmarks import guyed_mast
from fiberfe import ModelError

DENSITY, GRAVITY = 7850e-12, 9806.65
MODAL = {"analysis": "modal"}


def bending(root, length, second_moment, mass=DENSITY * FLAT_A):
    return root**2 * sqrt(E * second_moment / (mass * length**4)) / (2 * pi)


def test_a_cantilever():
    expected = sorted(
        bending(root, 2000, each) for root in (1.8751, 4.6941, 7.8548) for each in (FLAT_WEAK, FLAT_STRONG)
    )
    case = solve(beam(2000, CANTILEVER, MODAL))
    assert case.summary()["frequencies"] == pytest.approx(expected[:5], rel=2e-3)
    assert case.vibration_modes[0, 1, :3] == pytest.approx([0, 1, 0], abs=1e-9)


def test_frequencies_do_not_depend_on_units_or_on_where_the_nodes_lie_in_the_section():
    model = beam(2, CANTILEVER, MODAL | {"masses": {"B": 5}}) | {"units": {"length": "m", "force": "kN"}}
    assert solve(model).frequencies == pytest.approx(solve(beam(2000, CANTILEVER, model["cases"]["c"])).frequencies)
    plain, off = (solve(beam(2000, CANTILEVER, MODAL, section="unequal", attach=at)) for at in ("centroid", [90, 3]))
    assert off.frequencies == pytest.approx(plain.frequencies, rel=1e-6)


def test_a_rod_twists_and_stretches():
    frequencies = solve(beam(1000, CANTILEVER, MODAL | {"modes": 14}, section="rod", elements=30)).frequencies
    for modulus in (E, G):
        assert np.abs(np.divide(frequencies, sqrt(modulus / DENSITY) / 4000) - 1).min() < 1e-3


@pytest.mark.parametrize("share", [0.5, 0.9, -1])
@pytest.mark.parametrize("how", ["sets", "constant"])
def test_thrust_lowers_the_frequency(share, how):
    sets = {"thrust": {"loads": {"B": [-(pi**2) * E * FLAT_WEAK / 2000**2, 0, 0]}}}
    case = solve(beam(2000, PINNED, MODAL | {how: {"thrust": share}}) | {"load_sets": sets})
    assert case.frequencies[0] == pytest.approx(bending(pi, 2000, FLAT_WEAK) * sqrt(1 - share), rel=1e-3)


def test_a_mass_on_a_light_cantilever_in_kilograms_or_as_its_weight():
    sets = {"antenna": {"loads": {"B": [0, 0, -0.005 * GRAVITY]}}}
    for added in ({"masses": {"B": 10}}, {"mass_sets": {"antenna": 2}}):
        model = beam(2000, CANTILEVER, MODAL | added) | {"load_sets": sets}
        model["materials"]["elastic"] = {"E": E, "density": 0}
        stiffnesses = [3 * E * FLAT_WEAK / 2000**3, 3 * E * FLAT_STRONG / 2000**3, E * FLAT_A / 2000]
        assert solve(model).frequencies == pytest.approx(np.sqrt(np.divide(stiffnesses, 0.01)) / (2 * pi))


def test_a_load_sets_weight_adds_mass_but_the_members_own_is_not_counted_twice():
    sets = {"iced": {"self_weight": 1.2, "line_loads": {"m": [0, 0, -0.1]}}}
    case = solve(beam(2000, PINNED, MODAL | {"mass_sets": {"iced": 1}}) | {"load_sets": sets})
    mass = 1.2 * DENSITY * FLAT_A + 0.1 / GRAVITY
    assert case.frequencies[0] == pytest.approx(bending(pi, 2000, FLAT_WEAK, mass), rel=1e-3)


def string(case, **keys):
    member = {"nodes": ["A", "B"], "type": "cable", "section": "bar"} | keys
    nodes, sets = {"A": [0, 0, 0], "B": [100_000, 0, 0]}, {"weight": {"self_weight": 1}}
    return tables(nodes, {"wire": member}, {"A": "pinned", "B": "pinned"}, MODAL | case, load_sets=sets)


def test_a_taut_string():
    first = sqrt(10_000 / (100 * DENSITY)) / 200_000
    assert solve(string({"modes": 4}, pretension=10_000)).frequencies == pytest.approx(
        [first, first, 2 * first, 2 * first], rel=4e-3
    )


def test_a_sagging_wire_has_irvine_and_caugheys_frequencies():
    case = solve(string({"constant": {"weight": 1}, "modes": 2}, pretension=5000))
    H, weight = case.reaction("B", "ux")[-1], 100 * DENSITY * GRAVITY * 100_000
    lambda2, swinging = (weight / H) ** 2 * 100 * E / H, sqrt(H / (100 * DENSITY)) / 200_000
    half = brentq(lambda x: tan(x) - x + 4 * x**3 / lambda2, pi / 2 + 1e-9, 1.5 * pi - 1e-9)
    assert case.frequencies == pytest.approx([swinging, swinging * 2 * half / pi], rel=3e-3)


def test_of_two_opposed_rods_with_no_tension_one_holds_at_a_time():
    nodes = {"A": [0, 0, 0], "M": [4000, 0, 0], "B": [8000, 0, 0]}
    members = {"rods": {"nodes": ["A", "M", "B"], "type": "cable", "section": "bar"}}
    case = solve(
        tables(nodes, members, {"A": "pinned", "B": "pinned", "M": ["uy", "uz"]}, MODAL | {"masses": {"M": 5000}})
    )
    assert case.frequencies == pytest.approx([sqrt(100 * E / 4000 / 5) / (2 * pi)], rel=1e-3)


def test_the_modes_run_on_past_the_guys_to_the_masts_first():
    model = guyed_mast.model()
    model = model.replace(cases={"c": model.cases["modes"].replace(modes=2)})
    case = fiberfe.run(model, threads=1)["c"]
    assert len(case.frequencies) == len(case.vibration_modes) == 7
    assert case.vibration_modes.shape[1] == len(case.mesh.points)
    assert any("structure itself is mode 7" in line for line in case.assumptions)


def test_a_structures_own_mode_far_beyond_its_cables_is_given_in_words():
    model = beam(1000, CANTILEVER, MODAL)
    for k in range(2):
        model["nodes"][f"G{k}"], model["supports"][f"G{k}"] = [0, 0, 200_000 + k], "pinned"
        model["members"][f"wire{k}"] = {"nodes": ["A", f"G{k}"], "type": "cable", "section": "bar", "pretension": 1000}
    case = solve(model)
    assert len(case.frequencies) == 5
    assert f"it is at {bending(1.8751, 1000, FLAT_WEAK):.4g} Hz" in case.assumptions[-1]


def test_what_has_no_frequency_is_refused():
    with pytest.raises(ModelError, match="buckles under these loads"):
        run(beam(2000, PINNED, MODAL | {"loads": {"B": [-1e5, 0, 0]}}))
    with pytest.raises(ModelError, match="has any mass"):
        run(string({}))
    with pytest.raises(ModelError, match="masses are for modal analyses"):
        run(beam(2000, PINNED, {"masses": {"B": 1}}))


def test_wind_has_no_mass():
    """Across an inclined wire it has a part that points down."""
    members = {"wire": {"nodes": ["A", "B"], "type": "cable", "section": "bar", "pretension": 30_000}}
    sets = {"ice": {"ice": {"thickness": 10}}, "storm": {"ice": {"thickness": 10}, "wind": {"pressure": 5e-4}}}
    nodes, supports = {"A": [0, 0, 0], "B": [-60_000, 0, 60_000]}, dict.fromkeys("AB", "pinned")
    cases = (
        {"analysis": "modal", "constant": {"storm": 1}, "mass_sets": mass} for mass in ({"storm": 1}, {"ice": 1}, {})
    )
    stormy, icy, bare = (solve(tables(nodes, members, supports, case, load_sets=sets)).frequencies for case in cases)
    assert stormy == pytest.approx(icy, rel=1e-9)
    assert icy[0] < 0.9 * bare[0]


def test_a_cantilevers_effective_masses():
    """(2σ/βL)² in bending and 8/π² along it. Without the supports' share of the mass the first would be lower."""
    case = solve(beam(2000, CANTILEVER, MODAL | {"modes": 24}, elements=12))
    assert case.moving_mass == pytest.approx([1000 * DENSITY * FLAT_A * 2000] * 3)
    along, weak, strong = (shares[shares > 1e-6] for shares in case.mass_shares.T)
    assert along[0] == pytest.approx(8 / pi**2, rel=5e-3)
    for shares in (weak, strong):
        assert shares[:3] == pytest.approx([0.6131, 0.1883, 0.0647], abs=2e-4)
    summary = case.summary()["effective_masses"]["y"]
    assert summary["kg"][0] == pytest.approx(0.6131 * summary["moving"], rel=1e-3)
    assert summary["cumulative"][-1] == pytest.approx(weak.sum())


def test_all_modes_together_move_all_the_mass_that_can_move():
    model = beam(2000, CANTILEVER | {"B": ["uz"]}, MODAL | {"masses": {"A": 70, "B": 10}}, section="unequal")
    model["materials"]["elastic"] = {"E": E, "density": 0}
    case = solve(model)
    assert case.moving_mass == pytest.approx([10, 10, 0])
    assert case.mass_shares.sum(axis=0) == pytest.approx([1, 1, 0])
    coarse, fine = (solve(beam(2000, CANTILEVER, MODAL | {"modes": 200}, elements=count)) for count in (4, 16))
    missing = [1 - each.mass_shares.sum(axis=0) for each in (coarse, fine)]
    assert missing[1] == pytest.approx(missing[0] / 4, rel=0.01)
    # A constant less its projection on linear elements that are held at one end leaves h / √12.
    assert missing[1][0] == pytest.approx(1 / (16 * sqrt(12)), rel=1e-3)


@pytest.mark.parametrize("modes", [1, 4])
def test_modes_of_one_frequency_are_turned_to_the_axes(modes):
    case = solve(beam(2000, CANTILEVER, MODAL | {"modes": modes}, section="rod", y_axis=[0, 1, 0.6]))
    expected = [[0, 0.6131, 0], [0, 0, 0.6131], [0, 0.1883, 0], [0, 0, 0.1883]]
    assert case.mass_shares == pytest.approx(np.array(expected[:modes]), abs=3e-4)
    assert case.vibration_modes[0, 1, :3] == pytest.approx([0, 1, 0], abs=1e-6)
