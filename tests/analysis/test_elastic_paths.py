"""Large elastic displacements, limit points and bifurcations, against exact solutions."""

from math import pi, sqrt

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation
from scipy.special import ellipe, ellipk
from solver_support import (
    CANTILEVER,
    FLAT_STRONG,
    FLAT_WEAK,
    PINNED,
    PUSH,
    E,
    G,
    beam,
    euler,
    last,
    solve,
    tables,
)

SPAN, RISE, EA = 1000, 100, E * 100


def target(node, dof, displacement):
    return {"node": node, "dof": dof, "displacement": displacement}


@pytest.mark.parametrize(("section", "moment"), [("flat", FLAT_WEAK), ("square", 30**4 / 12), ("rod", pi * 30**4 / 64)])
def test_a_perfect_column_follows_the_elastica(section, moment):
    length, m = 6000, np.sin(np.radians(60) / 2) ** 2
    shortening = 2 * length * (1 - ellipe(m) / ellipk(m))
    case = solve(beam(length, CANTILEVER, {"loads": PUSH, "until": target("B", "ux", -shortening)}, section=section))
    assert case.status == "reached"
    assert 1000 * case.load_factor == pytest.approx(ellipk(m) ** 2 * E * moment / length**2, rel=1e-3)
    assert np.hypot(*last(case, "B")[1:3]) == pytest.approx(2 * sqrt(m) * length / ellipk(m), rel=1e-3)
    forks = [event.load_factor for event in case.events if event.kind == "bifurcation"]
    assert forks == pytest.approx([euler(moment, 2 * length) / 1000], rel=2e-3)


@pytest.mark.long
def test_a_round_column_lands_on_its_target_whatever_the_rounding():
    """It may buckle in any direction, which makes its path noisy."""
    for nudge in range(40):
        until = target("B", "ux", -1550)
        case = solve(beam(6000 * (1 + 1e-13 * nudge), CANTILEVER, {"loads": PUSH, "until": until}, section="rod"))
        assert last(case, "B")[0] == pytest.approx(-1550, rel=2e-6)


@pytest.mark.parametrize("section", ["flat", "square"])
def test_a_load_target_beyond_the_bifurcation_is_met_on_the_bent_branch(section):
    m = np.sin(np.radians(40) / 2) ** 2
    load = euler(FLAT_WEAK if section == "flat" else 30**4 / 12, 6000) * (2 * ellipk(m) / pi) ** 2
    case = solve(beam(6000, PINNED, {"loads": {"B": [-load, 0, 0]}, "until": {"load_factor": 1}}, section=section))
    assert np.linalg.norm(last(case, "A")[3:]) == pytest.approx(np.radians(40), rel=5e-3)


def test_a_column_between_moving_supports_buckles():
    model = beam(3000, PINNED | {"B": ["ux", "uy", "uz", "rx"]}, {"displacements": {"B": {"ux": -6}}})
    case = solve(model)
    assert (case.status, last(case, "B")[0]) == ("reached", pytest.approx(-6))
    assert case.reaction("A", "ux")[-1] == pytest.approx(euler(FLAT_WEAK, 3000), rel=3e-3)


def test_a_bow_grows_as_southwell_says():
    nodes = {"A": [0, 0, 0], "B": [3000, 0, 0]}
    member = {"nodes": ["A", "B"], "bow": 0.001, "bow_direction": [-1, 0]}
    case = {"loads": {"B": [-euler(FLAT_WEAK, 3000), 0, 0]}, "until": {"load_factor": 0.75}}
    shape = solve(tables(nodes, {"m": member}, PINNED, case)).history.shapes[-1]
    assert shape[:, 1].min() == pytest.approx(-3 * 0.75 / 0.25, rel=2e-3)


@pytest.mark.parametrize("turns", [0.5, 0.8, 1])
def test_a_moment_rolls_a_cantilever_up(turns):
    moment = 2 * pi * turns * E * FLAT_WEAK / 4000
    case = solve(beam(4000, CANTILEVER, {"loads": {"B": [0] * 5 + [moment]}, "until": {"load_factor": 1}}, elements=16))
    radius = 4000 / (2 * pi * turns)
    assert case.status == "reached"
    tip = radius * np.array([np.sin(2 * pi * turns), 1 - np.cos(2 * pi * turns), 0])
    assert last(case, "B")[:3] == pytest.approx(tip - [4000, 0, 0], abs=1)
    assert last(case, "B")[5] == pytest.approx(2 * pi * turns, rel=1e-3)


def test_a_skew_moment_winds_a_rod_into_a_helix():
    length, axis, angle = 3000, np.array([0.6, 0, 0.8]), 2.5
    moment = angle * E * pi * 30**4 / 64 / length * axis
    case = {"loads": {"B": [0, 0, 0, *moment]}, "until": {"load_factor": 1}}
    case = solve(beam(length, CANTILEVER, case, section="rod", elements=12, torsion="simple"))
    along, across = 0.6 * axis, np.array([1, 0, 0]) - 0.6 * axis
    tip = length * (along + (np.sin(angle) * across + (1 - np.cos(angle)) * np.cross(axis, across)) / angle)
    assert last(case, "B")[:3] == pytest.approx(tip - [length, 0, 0], abs=3)


def test_mesh_convergence_of_a_heavily_bent_cantilever():
    def tip(elements):
        case = {"loads": {"B": [0, 5 * E * FLAT_WEAK / 4000**2, 0]}, "until": {"load_factor": 1}}
        return last(solve(beam(4000, CANTILEVER, case, elements=elements)), "B")[1] / 4000

    tips = np.array([tip(count) for count in (4, 8, 16)])
    assert tips[-1] == pytest.approx(0.71379, abs=1e-4)  # the elastica at P L² / EI = 5
    assert np.log2((tips[0] - tips[1]) / (tips[1] - tips[2])) > 3.3


def arch_load(drop):
    """Von Mises's two bars, in engineering strain."""
    rest, now = np.hypot(SPAN, RISE), np.hypot(SPAN, RISE - drop)
    return 2 * EA * (rest - now) / rest * (RISE - drop) / now


def arch(case, hanger=None):
    nodes = {"A": [-SPAN, 0, 0], "B": [SPAN, 0, 0], "T": [0, 0, RISE]}
    supports = {"A": "pinned", "B": "pinned", "T": ["uy"]}
    model = tables(nodes, {"left": "AT", "right": "TB"}, supports, case, defaults={"type": "truss", "section": "bar"})
    if hanger:
        model["nodes"]["P"] = nodes["T"]
        model["supports"] |= {"T": ["uy", "rx", "ry", "rz"], "P": ["ux", "uy", "rx", "ry", "rz"]}
        model["springs"] = {"s": {"nodes": ["P", "T"], "stiffness": [0, 0, hanger, 0, 0, 0]}}
    return model


ARCH_PEAK = -minimize_scalar(lambda drop: -arch_load(drop), bounds=(0, RISE)).fun


@pytest.mark.parametrize("hanger", [None, 40], ids=["snap-through", "snap-back"])
def test_von_mises_truss(hanger):
    loaded = "P" if hanger else "T"
    case = solve(arch({"loads": {loaded: [0, 0, -1]}, "until": target("T", "uz", -220)}, hanger))
    assert case.status == "reached"
    assert case.history.load_factor == pytest.approx(arch_load(-case.displacement("T", "uz")), abs=1e-4 * ARCH_PEAK)
    assert case.limit_points == pytest.approx([ARCH_PEAK, -ARCH_PEAK], rel=1e-3)
    assert np.all(np.diff(case.displacement("T", "uz")) < 0)
    assert np.any(np.diff(case.displacement(loaded, "uz")) > 0) == bool(hanger)


@pytest.mark.parametrize("drop", [0.01, 0.2, 1.0])
def test_the_drop_that_was_asked_for(drop):
    case = solve(arch({"loads": {"T": [0, 0, -1]}, "until": {"drop": drop}}))
    assert case.capacity == pytest.approx(ARCH_PEAK, rel=1e-3)
    assert 1 - drop - 1e-3 < case.load_factor / case.capacity <= 1 - drop


def test_a_load_target_above_the_peak_does_not_hide_the_snap():
    case = solve(arch({"loads": {"T": [0, 0, -1.2 * ARCH_PEAK]}, "until": {"load_factor": 1}}))
    assert case.limit_points[0] == pytest.approx(1 / 1.2, rel=1e-3)


def test_lees_frame():
    """The limit loads of this benchmark are 18.56 and about -9.4 times E I / L²."""
    nodes = {"A": [0, 0, 0], "K": [0, 120, 0], "P": [24, 120, 0], "B": [120, 120, 0]}
    hinge = ["ux", "uy", "uz", "rx", "ry"]
    case = {"loads": {"P": [0, -1, 0]}, "until": target("P", "uy", -93)}
    model = tables(nodes, {"post": "AK", "beam": "KPB"}, {"A": hinge, "B": hinge}, case, defaults={"y_axis": [0, 0, 1]})
    model["materials"] = {"elastic": {"E": 720}}
    model["sections"] = {"flat": {"shape": "general", "A": 6, "Iy": 2, "Iz": 2000, "J": 2000}}
    model["defaults"] |= {"elements": 10, "torsion": "simple"}
    case = solve(model)
    assert case.status == "reached"
    assert case.limit_points == [pytest.approx(1.856, rel=2e-3), pytest.approx(-0.94, rel=0.015)]
    assert np.any(np.diff(case.displacement("P", "uy")) > 0)


def test_a_guyed_post_falls_at_its_bifurcation():
    """A stiff bar with a level spring at its top carries k L cos θ."""
    nodes = {"A": [0, 0, 0], "T": [0, 0, 1000], "G": [0, 0, 1000]}
    supports = {"A": "pinned", "G": "fixed", "T": ["uy"]}
    springs = {"guy": {"nodes": ["G", "T"], "stiffness": [5, 0, 0, 0, 0, 0]}}
    model = tables(nodes, {"post": "AT"}, supports, {"loads": {"T": [0, 0, -1]}}, springs=springs)
    model["defaults"]["type"] = "truss"
    case = solve(model)
    assert case.capacity == pytest.approx(5000, rel=1e-3)
    assert abs(last(case, "T")[0]) == pytest.approx(600, rel=2e-3)


def test_a_perfect_beam_tips_sideways_at_its_critical_moment():
    critical = pi * sqrt(E * 2000 * G * 8000) / 2000
    loads = {"A": [0, 0, 0, 0, critical, 0], "B": [0, 0, 0, 0, -critical, 0]}
    model = beam(2000, PINNED, {"loads": loads, "until": {"load_factor": 1.02}}, elements=16, torsion="simple")
    case = solve(model | {"sections": {"flat": {"shape": "general", "A": 1000, "Iy": 2e6, "Iz": 2000, "J": 8000}}})
    forks = [event.load_factor for event in case.events if event.kind == "bifurcation"]
    assert forks[:1] == pytest.approx([1], rel=0.01)
    assert np.abs(case.history.shapes[-1, :, 1]).max() > 10


def bent_arm(until, supports=CANTILEVER):
    nodes = {"A": [0, 0, 0], "B": [1500, 0, 0], "C": [1500, 900, 300], "D": [1600, 1000, 600]}
    members = {"AB": "AB", "BC": {"nodes": ["B", "C"], "y_axis": [1, 0, 0], "section": "angle", "attach": [40, 4]}}
    loads = {"D": [-300, 200, -900, 2e5, -1e5, 3e5], "B": [0, 500, 0]}
    return tables(nodes, members, supports, {"loads": loads, "until": until}, links={"tip": {"nodes": ["C", "D"]}})


@pytest.mark.parametrize(("node", "dof", "amount"), [("B", "uy", 77.7), ("D", "uz", -400), ("D", "rz", 0.3)])
def test_displacement_targets_are_met_exactly(node, dof, amount):
    case = solve(bent_arm(target(node, dof, amount)))
    assert (case.status, case.monitor) == ("reached", (node, dof))
    assert case.displacement(node, dof)[-1] == pytest.approx(amount, rel=1e-7)


def test_the_first_of_several_targets_ends_the_case():
    assert solve(bent_arm(target("D", "uz", -400) | {"load_factor": 0.123})).load_factor == pytest.approx(0.123, 1e-9)
    assert last(solve(bent_arm(target("D", "uz", -4) | {"load_factor": 5})), "D")[2] == pytest.approx(-4)


@pytest.mark.long
@pytest.mark.parametrize("more", [{}, {"B": ["rx"]}, {"D": ["uy"]}, {"C": ["uz"], "D": ["uy"]}], ids=str)
def test_reactions_balance_the_loads_in_the_deformed_shape(more):
    model = bent_arm({"load_factor": 2}, CANTILEVER | more)
    case, total = solve(model), np.zeros(6)
    actions = [(node, 2 * np.pad(load, (0, 6 - len(load)))) for node, load in model["cases"]["c"]["loads"].items()]
    for node, action in [*actions, *zip(case.supports, case.history.reactions[-1], strict=True)]:
        total += np.r_[action[:3], action[3:] + np.cross(model["nodes"][node] + last(case, node)[:3], action[:3])]
    assert case.status == "reached"
    assert np.abs(total / np.repeat([2e3, 2e6], 3)).max() < 1e-6
    link = Rotation.from_rotvec(last(case, "C")[3:]).apply([100, 100, 300]) - [100, 100, 300]
    assert last(case, "D")[:3] - last(case, "C")[:3] == pytest.approx(link, abs=1e-8)
    model["cases"]["c"]["step"] = 0.1  # where a consistent tangent leaves nothing but quadratic convergence
    fine = solve(model)
    assert fine.iterations <= 5 * fine.steps


def test_a_support_turns_a_structure_three_quarters_round_without_strain():
    case = solve(beam(1000, CANTILEVER, {"displacements": {"A": {"ry": 1.5 * pi}}}, attach=[5, 9]))
    assert case.status == "reached"
    assert last(case, "B") == pytest.approx([-1000, 0, 1000, 0, 1.5 * pi, 0], abs=1e-5)
    assert np.abs(case.history.reactions).max() < 1e-6 * E * FLAT_STRONG / 1000


def test_a_softening_spring_is_followed_down_its_curve():
    stiffness = [[[1, 1000], [2, 1200], [5, 300]], *["rigid"] * 5]
    springs = {"s": {"nodes": ["G", "A"], "stiffness": stiffness}}
    case = solve(
        tables({"G": [0, 0, 0], "A": [0, 0, 0]}, {}, {"G": "fixed"}, {"loads": {"A": [-1, 0, 0]}}, springs=springs)
    )
    assert case.capacity == pytest.approx(1200, rel=1e-3)
    assert last(case, "A")[0] == pytest.approx(-2.8, rel=2e-3)
    assert "spring 's'" in case.failure_mode
