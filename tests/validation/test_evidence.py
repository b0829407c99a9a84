"""The table of tests against the present solver, and what the manual and each result say against that table."""

import pytest
from pytest import approx

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.evidence.kinds import STAND_INS, TESTED_KINDS, kind_of_failure
from fiberfe.evidence.table import all_tests
from validation import angles, bolted_braces, evidence, summaries
from validation.common import DOCS
from validation.specimens import result_of
from validation.struts import BALL_JOINTS

CLAMPED = {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]}
SERIES = list(summaries.by_series())


def strut(length=1500, load=-1000, supports=BALL_JOINTS, **member):
    keys = {"nodes": ["A", "B"], "section": "L70x7", "material": "S355", "y_axis": [0, 1, 0]}
    return fiberfe.Model(
        sections={"lipped": {"shape": "lipped_angle", "b": 70, "t": 4, "lip": 24}},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        joints={"M12": {"diameter": 12}, "M20x3": {"bolts": 3, "diameter": 20, "plate_thickness": 12}},
        members={"strut": keys | member},
        supports=supports,
        cases={"c": {"loads": {"B": [load, 0, 0]}}},
    )


def leg(*members):
    one = strut(3000)
    parts = {nodes: one.members["strut"].replace(nodes=list(nodes)) for nodes in members}
    supports = BALL_JOINTS | {"X": ["uy", "uz"]}
    return one.replace(nodes=one.nodes | {"X": [1500, 0, 0]}, members=parts, supports=supports)


def crossed(section):
    one = strut(section=section)
    brace, nodes = one.members["strut"], {"X": [750, 0, 0], "C": [750, -750, 0], "D": [750, 750, 0]}
    members = {
        "strut": brace.replace(nodes=["A", "X", "B"]),
        "tie": brace.replace(nodes=["C", "X", "D"], y_axis=[1, 0, 0]),
    }
    return one.replace(nodes=one.nodes | nodes, members=members, supports=BALL_JOINTS | {"C": "fixed", "D": "fixed"})


def on_knife_edges(name):
    (row,) = [row for row in angles.tests() if row["name"] == name]
    return fiberfe.Model(**angles.tables(row), cases={"c": {"loads": {"B": [-1000, 0, 0]}}})


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        (strut(), "angle, concentric"),
        (strut(attach=[25, 25]), "angle, eccentric"),
        (on_knife_edges("23-10"), "angle, eccentric"),
        (on_knife_edges("23-1"), "angle, concentric"),
        (leg("AXB"), "leg"),
        (leg("AX", "XB"), "leg"),
        (strut(300), "stub"),
        (strut(attach=[35, 0]), "one leg"),
        (strut(supports=CLAMPED, attach=[35, 0], joints="M20x3"), "one leg"),
        (strut(load=1000, supports=CLAMPED, attach=[35, 0], joints="M20x3"), "connection"),
        (strut(corrosion=[{"loss": 1}]), "damaged"),
        (strut(section="lipped"), "lipped"),
        (strut(built_up={"arrangement": "star", "plates": 1, "bolts": "fitted"}), "star"),
        (strut(section="CHS60x4"), "tube"),
        (strut(section="SHS50x3"), "box"),
        (crossed("CHS30x3"), "tube, crossed"),
        (strut(section="RD30"), None),
        (strut(load=1000), None),
        (strut(800, supports=CLAMPED, attach=[35, 0], joints="M12"), None),
    ],
)
def test_a_capacity_quotes_the_tests_of_its_own_kind(model, kind):
    (case,) = fiberfe.run(model, threads=1).cases.values()
    assert kind_of_failure(structure_of(model), case) == kind
    assert case.evidence.startswith("Best estimate. No failure of this kind") == (kind is None)
    assert ("No test of" in case.evidence) == (kind in STAND_INS)


@pytest.mark.parametrize("basis", ["best_estimate", "design"])
def test_a_leg_is_told_the_range_of_the_central_loads_on_a_known_rig(basis):
    (case,) = fiberfe.run(leg("AXB").replace(basis=basis), threads=1).cases.values()
    found = [test.ratio(basis) for test in all_tests() if (test.kind, test.rig) == ("angle, concentric", "known")]
    assert f"In {len(found)} tests" in case.evidence and f"{min(found):.2f} to {max(found):.2f}" in case.evidence


def test_every_kind_has_tests_and_every_test_is_in_the_readme_once():
    assert {test.kind for test in all_tests()} == set(TESTED_KINDS) >= {kind for kind, _ in STAND_INS.values()}
    assert all(sum(belongs(test) for belongs in summaries.FAMILIES.values()) == 1 for test in all_tests())


def test_the_manual_says_what_the_table_does():
    for (page, name), text in summaries.blocks().items():
        assert f"<!-- begin {name} -->\n\n{text}\n\n" in (DOCS / page).read_text("utf-8"), (page, name)


def test_the_table_has_every_specimen():
    listed = [(t.series, t.specimen, t.kind, t.rig, t.use, t.source, t.measured, t.code) for t in all_tests()]
    assert listed == [
        (s.series.name, s.name, s.kind, s.series.rig, s.series.use, s.series.source)
        + (approx(s.measured, rel=1e-4), s.code and approx(s.code, rel=1e-4))
        for s in evidence.specimens()
    ]


def with_other_rounding(specimen, basis):
    """Its load as it is, and then with E changed in its last digits."""
    yield specimen.compute(basis)
    model = specimen.model()
    for nudge in range(1, 16):
        materials = {name: steel.replace(E=steel.E * (1 + 1e-13 * nudge)) for name, steel in model.materials.items()}
        yield specimen.read(result_of(model.replace(basis=basis, materials=materials)))


def computed_again(wanted, bases):
    """Regression values: the table is this solver's own output, and must not go stale.

    Rounding, which differs between processors, can decide between two shapes that are all but equally weak."""
    specimens = {(each.series.name, each.name): each for each in evidence.specimens()}
    for test in wanted:
        for basis in bases:
            loads = with_other_rounding(specimens[test.series, test.specimen], basis)
            ratios = (load / test.measured for load in loads)
            assert approx(test.ratio(basis), abs=0.004) in ratios, f"run python -m validation: {test}, {basis}"


def test_the_first_specimen_of_each_kind_is_as_the_solver_gives_it():
    computed_again({test.kind: test for test in all_tests()[::-1]}.values(), ["best_estimate"])


@pytest.mark.long
@pytest.mark.parametrize("series", SERIES)
def test_the_whole_table_is_as_the_solver_gives_it(series):
    computed_again(summaries.by_series()[series], ["best_estimate", "design"])


@pytest.mark.long
def test_a_tie_that_is_cut_off_afterwards_gives_the_capacity_of_one_that_breaks():
    (row,) = [row for row in bolted_braces.sound() if row["name"] == "DAM1"]
    _, mean = bolted_braces.joint_strengths(row, bolted_braces.DEFAULT)
    afterwards = bolted_braces.highest_before(bolted_braces.run(row, joint_failure=False), mean)
    assert afterwards == approx(bolted_braces.capacity(row), rel=0.01)
