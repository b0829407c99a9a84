"""Ropes that pull toward fixed anchors, against closed forms and finite differences."""

from dataclasses import replace
from math import cos, hypot, pi, sin, sqrt, tan

import numpy as np
import pytest
from scipy.optimize import brentq
from solver_support import E, assembly_of, last, run, solve, tables

import fiberfe
from fiberfe.analysis.imperfections.shape import Imperfections
from fiberfe.analysis.linear.elastic import ElasticModel
from fiberfe.analysis.linear.loaded_stiffness import LoadedStiffness
from fiberfe.analysis.system.loads import case_loads
from fiberfe.analysis.system.mechanisms import check_stability
from fiberfe.analysis.system.residual import Residual
from fiberfe.checked_model import structure_of
from fiberfe.errors import ModelError

HEIGHT, AREA, EI = 2000.0, pi * 30**2 / 4, E * pi * 30**4 / 64
SWAY = 3 * EI / HEIGHT**3
"""The post's stiffness at its top."""
FULL = {"until": {"load_factor": 1}}
ASIDE = [1500, 900, 700]


def post(anchor, case, node="B", **more):
    """An elastic rod from A, where it is clamped, up to B. Rope 'r' pulls it."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, HEIGHT]} | more.pop("nodes", {})
    more = {"ropes": {"r": {"node": node, "anchor": anchor}}, "load_sets": {"taut": {"ropes": {"r": 1}}}} | more
    return tables(nodes, {"m": "AB"}, {"A": "fixed"}, case, defaults={"section": "rod"} | more.pop("keys", {}), **more)


def with_an_arm(anchor, case, tip=(300, -200, HEIGHT + 250)):
    """The rope is at the tip of a rigid link."""
    return post(anchor, case, "C", nodes={"C": tip}, links={"arm": {"nodes": ["B", "C"]}})


def buckling_load(distance):
    """Timoshenko and Gere's column whose load passes through a point at c below its tip: tan kl = kl (1 - c / l)."""
    low, high = (pi / 2 + 1e-9, pi) if distance > HEIGHT else (pi, 1.5 * pi - 1e-9)
    return brentq(lambda kl: tan(kl) - kl * (1 - distance / HEIGHT), low, high) ** 2 * EI / HEIGHT**2


def assert_balanced(model, case, tension):
    """The reactions meet the rope's pull along the line from where its node now is."""
    rope = model["ropes"]["r"]
    place = model["nodes"][rope["node"]] + last(case, rope["node"])[:3]
    pull = tension * (rope["anchor"] - place) / np.linalg.norm(rope["anchor"] - place)
    reactions = case.history.reactions[-1, 0]
    assert -reactions[:3] == pytest.approx(pull, abs=1e-5 * tension)
    assert -reactions[3:] == pytest.approx(np.cross(place, pull), abs=1e-5 * tension * HEIGHT)


@pytest.mark.parametrize("build", [post, with_an_arm])
def test_the_stiffness_is_the_rate_of_the_pull(build):
    assembly = assembly_of(build(ASIDE, {"ropes": {"r": 700}}))
    loads = case_loads(assembly, assembly.mesh.structure.cases["c"])[1]
    at = assembly.rest.moved(np.random.default_rng(1).normal(size=assembly.mesh.dof_count) * 0.3)
    (dofs,), (matrix,) = loads.rope_stiffness(at)
    steps = 1e-5 * np.eye(assembly.mesh.dof_count)[dofs]
    rates = np.array([(loads.vector(at.moved(-step)) - loads.vector(at.moved(step)))[dofs] / 2e-5 for step in steps])
    # Spins do not commute, which adds a skew part that the members' own cancels in equilibrium.
    assert matrix == pytest.approx((rates + rates.T) / 2, rel=1e-5, abs=1e-5)


def test_the_path_leaves_along_its_tangent_while_a_support_moves():
    case = {"ropes": {"r": 100}, "constant": {"taut": 300}, "displacements": {"B": {"uy": 40}}}
    model = with_an_arm(ASIDE, case) | {"supports": {"A": "fixed", "B": ["uy"]}}
    assembly = assembly_of(model)
    constant, growing = case_loads(assembly, assembly.mesh.structure.cases["c"])
    residual = Residual(assembly, check_stability(assembly), constant, growing)

    def balanced(factor):
        at = assembly.rest.moved(factor * growing.movement)
        for _ in range(12):
            residual.factor_tangent(here := residual.evaluate(at, factor))
            correction, tangent = residual.directions(here)
            at = at.moved(correction)
        assert here.error < 1e-9
        return at.displacements[7:10], tangent[7:10]

    assert balanced(1.0)[1] == pytest.approx((balanced(1.001)[0] - balanced(0.999)[0]) / 0.002, rel=1e-5)


@pytest.mark.parametrize("build", [post, with_an_arm])
def test_the_reactions_follow_the_rope_as_it_turns(build):
    case = solve(model := build(ASIDE, {"ropes": {"r": 1500}, "constant": {"taut": 500}} | FULL))
    assert np.linalg.norm(last(case, "B")[:3]) > 0.1 * HEIGHT
    assert_balanced(model, case, 2000)


def test_the_rope_starts_where_a_lean_puts_its_node():
    """Even if its loads were made while the post stood straight."""
    assembly = assembly_of(post([0, 0, 0], {"ropes": {"r": 1000}}))
    loads = case_loads(assembly, assembly.mesh.structure.cases["c"])[1]
    imperfections = Imperfections(assembly.mesh, defaults=True, leans=True)
    shape = imperfections.guess(assembly, np.zeros(assembly.mesh.dof_count))
    imperfections.apply(replace(shape, shifts=np.array([[0, 0, 0], [20.0, 0, 0]])), assembly)
    assert loads.vector(assembly.rest)[7:10] == pytest.approx(-1000 * np.array([20, 0, HEIGHT]) / hypot(20, HEIGHT))


def test_a_bowed_post_has_no_moment_at_the_foot_to_which_its_rope_runs():
    case = solve(post([0, 0, 0], {"ropes": {"r": 15000}} | FULL, keys={"material": "steel"}))
    assert np.linalg.norm(last(case, "B")[:2]) > 10
    assert case.history.reactions[-1, 0, 3:] == pytest.approx([0, 0, 0], abs=1)


def test_a_far_anchor_gives_a_load_of_fixed_direction():
    roped = solve(post([3e10, 0, -4e10], {"ropes": {"r": 2500}} | FULL))
    loaded = solve(post(ASIDE, {"loads": {"B": [1500, 0, -2000]}} | FULL))
    assert last(roped, "B") == pytest.approx(last(loaded, "B"), rel=1e-5, abs=1e-9)


def test_a_linear_analysis_takes_the_rope_as_drawn():
    case = solve(post([300, 0, HEIGHT - 400], {"analysis": "linear", "ropes": {"r": 1000}}))
    assert last(case, "B")[[0, 2]] == pytest.approx([600 / SWAY, -800 * HEIGHT / (E * AREA)], rel=2e-3)
    assert case.history.reactions[-1, 0, [0, 2, 4]] == pytest.approx([-600, 800, -600 * HEIGHT])


@pytest.mark.parametrize("distance", [0.5 * HEIGHT, 2 * HEIGHT, 10 * HEIGHT])
def test_a_post_buckles_under_a_load_through_a_fixed_point(distance):
    case = solve(post([0, 0, HEIGHT - distance], {"analysis": "buckling", "ropes": {"r": 1}}))
    assert case.buckling_factors[0] == pytest.approx(buckling_load(distance), rel=3e-3)


def test_a_constant_rope_takes_its_share_of_the_buckling_load():
    case = solve(post([0, 0, -HEIGHT], {"analysis": "buckling", "ropes": {"r": 1}, "constant": {"taut": 5000}}))
    assert case.buckling_factors[0] == pytest.approx(buckling_load(2 * HEIGHT) - 5000, rel=5e-3)


def test_a_post_buckles_with_its_rope_on_a_rigid_extension():
    """With the anchor at the foot, the shape is a sine from there: tan kl = -k a for an extension a."""
    case = solve(with_an_arm([0, 0, 0], {"analysis": "buckling", "ropes": {"r": 1}}, (0, 0, 1.5 * HEIGHT)))
    kl = brentq(lambda kl: tan(kl) + 0.5 * kl, pi / 2 + 1e-9, pi)
    assert case.buckling_factors[0] == pytest.approx(kl**2 * EI / HEIGHT**2, rel=3e-3)


def test_the_path_forks_at_the_buckling_load():
    critical = buckling_load(2 * HEIGHT)
    case = solve(post([0, 0, -HEIGHT], {"ropes": {"r": critical}, "until": {"load_factor": 1.02}}))
    forks = [event.load_factor for event in case.events if event.kind == "bifurcation"]
    assert forks[0] == pytest.approx(1, abs=0.01)


def test_a_rope_raises_the_frequency_of_a_mass_on_a_post():
    """The top of a cantilever under a thrust P has the stiffness P k / (tan kl - kl), and the rope adds P / c."""
    thrust, distance, kilograms = 3000, 1500, 100
    model = post(
        [0, 0, HEIGHT - distance], {"analysis": "modal", "constant": {"taut": thrust}, "masses": {"B": kilograms}}
    )
    model["materials"] = {"elastic": {"E": E, "density": 0}}
    k = sqrt(thrust / EI)
    stiffness = thrust * k / (tan(k * HEIGHT) - k * HEIGHT) + thrust / distance
    assert solve(model).frequencies[0] == pytest.approx(sqrt(1000 * stiffness / kilograms) / (2 * pi), rel=3e-3)


def test_a_rope_is_a_soft_bar_that_is_pulled_to_the_same_force():
    model = post(ASIDE, FULL, ropes={}, load_sets={"cold": {"temperature_change": {"bar": -300}}}, nodes={"C": ASIDE})
    model["materials"] = model["materials"] | {"shrinking": {"E": E, "expansion": 5e-4}}
    model["members"]["bar"] = {"nodes": ["B", "C"], "type": "truss", "section": "bar", "material": "shrinking"}
    model["supports"]["C"], model["cases"]["c"] = "pinned", {"sets": {"cold": 1}} | FULL
    barred = solve(model)
    tension = np.linalg.norm(barred.history.reactions[-1, 1, :3])
    roped = solve(post(ASIDE, {"ropes": {"r": tension}} | FULL))
    assert np.linalg.norm(last(roped, "B")[:3]) > 0.1 * HEIGHT
    assert last(roped, "B") == pytest.approx(last(barred, "B"), rel=1e-4, abs=1e-6)


def test_a_rope_is_eased_unloaded_and_followed_by_another_case():
    model = post(ASIDE, {"ropes": {"r": 600}, "constant": {"taut": 900}, "protocol": {"load_factors": [1, -1, 0.5]}})
    model["cases"]["then"] = {"after": "c", "constant": {"taut": 1000}, "ropes": {"r": 700}, "unload": True}
    result = run(model)
    assert_balanced(model, result["c"], 1200)
    assert_balanced(model, result["then"], 1700)
    held = solve(post(ASIDE, {"ropes": {"r": 1000}} | FULL))
    assert result["then"].permanent_set[1] == pytest.approx(last(held, "B"), rel=1e-4, abs=1e-6)
    assert not result["c"].warnings


def stayed(case):
    """A stay holds the post against the rope."""
    model = post([2500, 0, 500], case, nodes={"C": [-2000, 0, 0]})
    model["members"]["stay"] = {"nodes": ["C", "B"], "type": "cable", "section": "bar", "breaking_strength": 900}
    return model | {"supports": {"A": "fixed", "C": "pinned"}}


@pytest.mark.parametrize("change", [{}, {"constant": {"taut": 300}, "remove": ["stay"], "ropes": {"r": 1200}}])
def test_the_rope_goes_on_pulling_when_a_stay_breaks_or_is_taken_out(change):
    case = solve(model := stayed({"ropes": {"r": 1500}} | FULL | change))
    assert len(case.failures) == (not change) and case.load_factor == pytest.approx(1)
    assert_balanced(model, case, 1500)


def test_a_roped_node_that_loses_its_last_member_is_a_mechanism():
    model = post([3000, 0, HEIGHT], {"ropes": {"r": 100}, "remove": ["arm"]}, "C", nodes={"C": [500, 0, HEIGHT]})
    model["members"]["arm"] = {"nodes": ["B", "C"]}
    case = solve(model)
    assert (case.failure_cause, case.mechanism) == ("mechanism", "C")


def test_a_path_that_makes_a_rope_push_says_so():
    there_and_back = {"node": "B", "dof": "ux", "displacements": [900, 0]}
    case = solve(post([9000, 0, HEIGHT], {"ropes": {"r": 100}, "protocol": there_and_back}, keys={"material": "steel"}))
    assert case.load_factor < 0 and any("rope 'r' pushes" in warning for warning in case.warnings)


@pytest.mark.parametrize("distance", [2 * HEIGHT, 10 * HEIGHT])
def test_the_check_finds_the_post_stable_up_to_its_buckling_load(distance):
    structure = structure_of(fiberfe.Model(**post([0, 0, HEIGHT - distance], {"ropes": {"r": 100}})))
    model = ElasticModel(structure)
    response, stiffness = model.respond(structure.cases["c"]), LoadedStiffness(model)
    stiffness.load(response)
    factors, ones = buckling_load(distance) / 100 * np.array([0.98, 1.02]), np.ones(len(model.elements))
    assert [stiffness.is_stable(factor, ones, factor * ones) for factor in factors] == [True, False]


@pytest.mark.parametrize("length", [2000, 100])
def test_a_rope_takes_its_share_of_a_side_load_in_the_check(length):
    """A stay and a rope pull at right angles to a brace, as stiff as 20 N/mm. The short rope is far stiffer."""
    nodes = {"A": [0, 0, 0], "B": [-1e5, 0, 0], "C": [0, -1e6, 0]}
    ropes, case = {"r": {"node": "A", "anchor": [length, 0, 0]}}, {"ropes": {"r": 1e4}, "loads": {"A": [0, 1e4, 0]}}
    supports, bars = {"A": ["uz"], "B": "pinned", "C": "pinned"}, {"section": "bar", "type": "truss"}
    structure = structure_of(
        fiberfe.Model(**tables(nodes, {"stay": "AB", "brace": "AC"}, supports, case, defaults=bars, ropes=ropes))
    )
    response = ElasticModel(structure).respond(structure.cases["c"])
    assert response.second_order
    assert response.section_forces[1, 0, 0] == pytest.approx(1e4 * 20 / (20 + 1e4 / length + 0.1), rel=5e-3)


def test_the_check_takes_a_rope_for_the_load_that_it_is():
    def use(case):
        model = post([1e9 * cos(1), 0, -1e9 * sin(1)], case | {"constant": {"taut": 50}}, keys={"material": "steel"})
        return fiberfe.check(fiberfe.Model(**model), threads=1).summary()["members"]

    roped, loaded = use({"ropes": {"r": 300}}), use({"loads": {"B": [300 * cos(1), 0, -300 * sin(1)]}})
    assert roped[0]["utilisation"] == pytest.approx(loaded[0]["utilisation"], rel=1e-4)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (post(ASIDE, {"ropes": {"rr": 1}}), "case 'c': there is no rope 'rr'"),
        (post(ASIDE, None, load_sets={"s": {"ropes": {"q": 1}}}), "load set 's': there is no rope 'q'"),
        (post(ASIDE, None, "Z"), "rope 'r': there is no node 'Z'"),
        (post([0, 0, HEIGHT], None), "rope 'r': its anchor is at its node 'B'"),
        (post(ASIDE, {"ropes": {"r": -1}}), "cases.c.ropes.r: a rope cannot push"),
        (post(ASIDE, {"ropes": {"r": 9}, "constant": {"taut": -1}}), "push under the constant loads"),
        (post(ASIDE, {"sets": {"taut": -1}, "constant": {"taut": 5}}), "push as the load factor grows"),
        (post(ASIDE, {"sets": {"taut": -6}, "constant": {"taut": 5}} | FULL), "push at a load factor of 1;"),
        (post(ASIDE, {"ropes": {"r": 1}, "protocol": {"load_factors": [2], "cycles": 1}}), "load factor of -2;"),
        (
            post(ASIDE, {"ropes": {"r": 1}, "protocol": {"node": "B", "dof": "ux", "displacements": [5, -5]}}),
            "when the protocol reverses",
        ),
    ],
)
def test_a_rope_that_makes_no_sense_is_refused(model, words):
    with pytest.raises(ModelError, match=words):
        fiberfe.Model(**model)


def test_sets_that_cancel_do_not_push():
    sets = {"a": {"ropes": {"r": 0.3}}, "b": {"ropes": {"r": 0.1}}}
    case = solve(post(ASIDE, {"sets": {"a": 1, "b": -3}, "loads": {"B": [1, 0, 0]}} | FULL, load_sets=sets))
    assert last(case, "B")[0] == pytest.approx(1 / SWAY, rel=2e-3)


def test_a_rope_on_a_node_that_nothing_reaches_is_refused():
    with pytest.raises(ModelError, match="node 'C' is loaded, but no member"):
        solve(post(ASIDE, {"ropes": {"r": 1}}, "C", nodes={"C": [9, 9, 9]}))
