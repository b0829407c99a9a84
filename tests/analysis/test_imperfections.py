"""Every mode gets its imperfection: a structure that is a pinned strut in disguise is no stronger than that strut."""

from functools import cache
from math import pi

import pytest
from pytest import approx
from solver_support import CANTILEVER, FY, PINNED, E, capacity, solve, strut, tables

import fiberfe
from benchmarks import campaign

LENGTH = 700
SQUARE = {"section": "square", "material": "steel"}


@cache
def pinned(section="square", length=LENGTH):
    return capacity(strut(length, section=section))


@cache
def square_bowed(y, z):
    return capacity(strut(LENGTH, section="square", bow_direction=[y, z]))


def test_a_square_bar_is_bowed_toward_a_corner():
    """It is as stiff that way as any, and its corner yields first."""
    assert pinned() == approx(square_bowed(1, 1), rel=0.002)
    assert pinned() < 0.995 * square_bowed(0, 1)


def divided(spans, section="square", **member):
    model = strut(LENGTH, section=section, nodes=["A", *(f"n{k}" for k in range(1, spans)), "B"], **member)
    model["nodes"] |= {f"n{k}": [LENGTH * k / spans, 0, 0] for k in range(1, spans)}
    return model


@pytest.mark.parametrize("spans", [2, 3, 6])
def test_nodes_held_in_one_plane_leave_the_bow_in_the_other(spans):
    model = divided(spans)
    model["supports"] = PINNED | {f"n{k}": ["uy"] for k in range(1, spans)}
    assert 0.95 * square_bowed(0, 1) < capacity(model) < 1.002 * square_bowed(0, 1)


def test_an_unloaded_arm_does_not_strengthen_a_strut():
    model = divided(2, "flat")
    model["nodes"]["T"] = [LENGTH / 2, 0, 200]
    model["members"]["arm"] = {"nodes": ["n1", "T"], **SQUARE}
    assert 0.96 * pinned("flat") < capacity(model) < 1.002 * pinned("flat")


@pytest.mark.parametrize("given", [{"bow": 0.001}, {"bow": 0.001, "bow_direction": [1, 0]}], ids=["size", "direction"])
def test_writing_out_the_default_bow_changes_nothing(given):
    assert capacity(divided(2, "flat", **given)) == approx(pinned("flat"), rel=0.003)


@pytest.mark.parametrize("how", ["search", "first_order"])
def test_a_cantilever_is_half_of_a_strut(how):
    found = capacity(strut(LENGTH / 2, CANTILEVER, {"imperfections": how}, section="flat"))
    assert 0.96 * pinned("flat") < found < 1.005 * pinned("flat")


def portal(**defaults):
    nodes = {"A": [0, 0, 0], "B": [0, 0, LENGTH / 2], "C": [500, 0, LENGTH / 2], "D": [500, 0, 0]}
    foot = ["ux", "uy", "uz", "rx", "rz"]
    members = {"left": "AB", "right": "DC", "beam": {"nodes": ["B", "C"], "section": "CHS219.1x8"}}
    case = {"loads": dict.fromkeys("BC", [0, 0, -1000])}
    return tables(nodes, members, {"A": foot, "D": foot, "B": ["uy"], "C": ["uy"]}, case, defaults=SQUARE | defaults)


def test_a_portal_leans():
    case = solve(portal())
    assert 0.94 * square_bowed(0, 1) < case.capacity < square_bowed(0, 1)  # it is held in its plane
    assert any("out of line" in text for text in case.assumptions)


def test_nodes_that_divide_a_portals_posts_change_nothing():
    model = portal()
    for post, x in (("left", 0), ("right", 500)):
        model["nodes"][post] = [x, 0, LENGTH / 5]
        model["members"][post]["nodes"].insert(1, post)
    assert capacity(model) == approx(capacity(portal()), rel=0.003)


def test_members_without_a_bow_stay_perfect():
    case = solve(portal(bow=0, twist=0))
    assert case.capacity == approx(min(900 * FY, pi**2 * E * 30**4 / 12 / LENGTH**2) / 1000, rel=0.02)
    assert not any("Imperfection" in text for text in case.assumptions)


def test_a_mode_that_is_not_the_first_gets_its_bow_too():
    """Clamped about its weak axis and pinned about the strong one, which is then a little the stiffer."""
    deep = {"sections": {"deep": {"shape": "rectangle", "b": 20, "h": 41}}}
    supports = {node: [*held, "rz"] for node, held in PINNED.items()}
    strong_way = capacity(strut(900, supports, section="deep", bow_direction=[0, 1]) | deep)
    assert capacity(strut(900, supports, section="deep") | deep) < 1.005 * strong_way


def test_a_post_on_a_spring_is_out_of_plumb():
    """A rigid post of lean φ on a spring that yields at F carries F L / (φ L + F / k)."""
    nodes = {"A": [0, 0, 0], "T": [0, 0, 1000], "G": [0, 0, 1000]}
    spring = {"nodes": ["G", "T"], "stiffness": [[[2, 100]], 0, 0, 0, 0, 0]}
    case, supports = {"loads": {"T": [0, 0, -1]}}, {"A": "pinned", "G": "fixed", "T": ["uy"]}
    defaults = {"type": "truss", "section": "CHS114.3x4", "material": "steel"}
    found = capacity(tables(nodes, {"post": "AT"}, supports, case, springs={"s": spring}, defaults=defaults))
    assert found == approx(100 * 1000 / (pi + 2), rel=0.01)


def test_a_rigid_link_leans_like_the_stiff_member_that_it_stands_for():
    nodes, case = {"A": [0, 0, 0], "M": [0, 0, 100], "T": [0, 0, 600]}, {"loads": {"T": [0, 0, -1000]}}
    linked = tables(nodes, {"stub": "AM"}, CANTILEVER, case, defaults=SQUARE, links={"post": {"nodes": ["M", "T"]}})
    members = {"stub": "AM", "post": {"nodes": ["M", "T"], "section": "CHS219.1x8"}}
    assert capacity(linked) == approx(capacity(tables(nodes, members, CANTILEVER, case, defaults=SQUARE)), rel=0.03)


def test_rolled_angles_have_residual_stress_unless_told_otherwise():
    default, given, none = (capacity(strut(1100, residual_stress=peak)) for peak in (None, 0.3, 0))
    assert default == given < 0.97 * none


@pytest.mark.long
@pytest.mark.parametrize(
    "group", [name for name in campaign.GROUPS if name.startswith(("Struts", "Port", "Ties", "Slen"))]
)
@pytest.mark.parametrize("seed", [0, 1])
def test_random_imperfections_are_no_weaker_than_the_default(group, seed):
    outcome = campaign.analyse(group, seed, thorough=False)
    assert outcome.trouble is None
    assert outcome.weakest_random > 0.97


@pytest.mark.long
def test_a_strength_that_hangs_on_the_steps_is_checked_thoroughly():
    """A trial of this tower fails 5 % sooner than its own run in full, which is 3 % above a thorough one."""
    model = campaign.plain.random_damaged_tower(258)[1]
    thorough = model.replace(cases={"load": model.cases["load"].replace(thorough=True)})
    assert fiberfe.run(model)["load"].capacity == approx(fiberfe.run(thorough)["load"].capacity, rel=0.01)


@pytest.mark.long
def test_a_strength_does_not_hang_on_the_element_in_which_a_brace_folds():
    """Long after its first snap, rounding puts this tower's fold into one element or into another twice as long."""
    model = campaign.plain.random_damaged_tower(2010)[1]
    case = model.cases["load"]

    def strength(scale=1.0, **keys):
        loads = {node: [scale * force for force in load] for node, load in case.loads.items()}
        return fiberfe.run(model.replace(cases={"load": case.replace(loads=loads, **keys)}))["load"].capacity

    found = [strength(1 + k * 1e-13) for k in range(3)]
    assert max(found) < 4.9  # a regression value: a run with random imperfections failed there
    assert max(found) / min(found) < 1.01
    assert found[0] == approx(strength(thorough=True), rel=0.02)


@pytest.mark.long
def test_a_snap_that_only_another_shape_shows_is_told():
    case = fiberfe.run(campaign.random_frame(289)[1])["load"]
    (warning,) = [text for text in case.warnings if "snaps first" in text]
    assert case.first_snap.load_factor < 0.98 * case.first_limit_point
    assert float(warning.split()[-1].rstrip(".")) == approx(1.45, rel=0.03)  # a regression value


@pytest.mark.long
@pytest.mark.parametrize(
    ("build", "seed", "released"),
    [
        pytest.param(campaign.plain.random_prop, 4007, 5.470, id="all reversed"),
        pytest.param(campaign.plain.random_portal, 5033, 77.73, id="the twists alone"),
        pytest.param(campaign.plain.random_mast, 3010, 8.298, id="a near mode"),
    ],
)
def test_a_mode_is_tried_the_other_way(build, seed, released):
    """Regression values of release 1.1.0. Without the trial that is named, they come out 3, 6 and 43 % higher."""
    assert fiberfe.run(build(seed)[1])["load"].capacity == approx(released, rel=0.005)


@pytest.mark.long
def test_a_lean_that_buckles_light_lacing_is_found():
    """Straight, or leaning as its legs buckle, this mast carries 39.7. A thorough search finds a shape of 26.0."""
    assert fiberfe.run(campaign.plain.random_mast(6000)[1])["load"].capacity < 26.0
