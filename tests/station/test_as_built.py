"""Each unknown does to a structure what the same change to its drawing would."""

import numpy as np
import pytest
from station_support import built, failure_load, only, strut, strut_tables, tie

from fiberfe import Model, ModelError, run
from fiberfe.analysis.imperfections.shape import weaker_side
from fiberfe.checked_model import structure_of
from fiberfe.model.station import Test
from fiberfe.station.runs import Loading
from fiberfe.station.unknowns import Unknowns, standard_normals

SECTION = structure_of(strut()).members["strut"].section
WEAK = weaker_side(SECTION)
BOWED = {"bow": 0.001, "bow_direction": WEAK.tolist(), "twist": 0.0}


def capacity(model):
    return run(model)["strut"].capacity


def test_a_bow_is_the_same_as_one_that_is_given():
    assert failure_load(built(strut(), weak_bow=1.5), "strut") == pytest.approx(capacity(strut(**BOWED)), rel=0.005)


def test_an_eccentricity_is_the_same_as_another_attach_point():
    moved = strut(bow=0.0, twist=0.0, attach=(SECTION.centroid - 3 * WEAK).tolist())
    assert failure_load(built(strut(), weak_eccentricity=3.0), "strut") == pytest.approx(capacity(moved), rel=0.005)


@pytest.mark.parametrize("t", [4.0, 8.0])
def test_a_thickness_is_nearly_the_same_as_another_section(t):
    def of(thickness):
        return Model(**strut_tables(section="s", **BOWED), sections={"s": {"shape": "angle", "b": 80, "t": thickness}})

    assert failure_load(built(of(t), thickness=0.92), "strut") == pytest.approx(capacity(of(0.92 * t)), rel=0.012)


def test_strength_modulus_and_residual_stress_are_the_same_as_another_steel():
    other = Model(**strut_tables(residual_stress=0.45, **BOWED) | {"materials": {"m": {"E": 190000, "fy": 385}}})
    ours = built(strut(**BOWED), yield_stress=1.1, modulus=0.95, residual_stress=1.5)
    assert failure_load(ours, "strut") == pytest.approx(capacity(other), rel=0.005)


def test_a_strut_in_two_pieces_has_the_unknowns_of_one():
    tables = strut_tables()
    whole = tables["members"].pop("strut")
    tables["nodes"]["C"] = [600, 0, 0]
    tables["members"] = {"a": whole | {"nodes": ["strut-A", "C"]}, "b": whole | {"nodes": ["C", "strut-B"]}}
    values = {"weak_bow": 1.0, "weak_eccentricity": np.array([2.0, -1.0]), "twist": 0.01}
    in_one, in_two = (failure_load(built(model, **values), "strut") for model in (strut(), Model(**tables)))
    assert in_two == pytest.approx(in_one, rel=0.005)


def reading(structure):
    (loaded,) = structure.through_the_test()
    return loaded.legs[-1].recorder.history().gauges[loaded.legs[-1].last_step, 0]


@pytest.mark.parametrize("factor", [0.4, -0.4])
def test_a_bolt_off_the_middle_of_its_hole_slips_so_much_more_one_way(factor):
    centred, seated = (reading(built(tie(), [Loading("strut", (factor,))], seat=seat)) for seat in (0.0, 0.8))
    assert seated - centred == pytest.approx(0.8, abs=0.01)


def test_a_footing_adds_its_share_of_the_members_shortening():
    model = Model(**strut_tables(), gauges={"u": {"node": "strut-B", "dof": "ux"}})
    soft = built(model, [Loading("strut", (0.5,))], {"unknowns": {"footings": {"median": 0.5}}})
    assert reading(soft) == pytest.approx(-1.5 * 50e3 * 1500 / (200000 * SECTION.A), rel=1e-3)


def three_struts():
    tables = [
        strut_tables(name, y, section=size)
        for name, y, size in (("a", 0, "L80x8"), ("b", 500, "L80x8"), ("c", 1000, "L70x7"))
    ]
    return Model(**{key: tables[0][key] | tables[1][key] | tables[2][key] for key in tables[0]})


def test_one_size_of_steel_is_one_batch():
    unknowns = Unknowns(three_struts(), Test())
    logs = np.log([unknowns.values(each)["yield stress"] for each in standard_normals(2000, unknowns.size, 0)])
    assert logs.std(axis=0) == pytest.approx(0.07, rel=0.05)  # JCSS, with a quarter of that within a batch
    assert np.corrcoef(logs.T)[0, 1:] == pytest.approx([15 / 16, 0], abs=0.05)


def test_only_a_named_grade_is_stronger_than_it_says():
    def median(material):
        return built(strut(material=material)).structure.members["strut"].steel.fy

    assert (median("m"), median("S355")) == pytest.approx((350, 355 * np.exp(1.5 * 0.07) - 20))


@pytest.mark.parametrize(
    ("paths", "gone"),
    [
        (["materials.m"], {"modulus", "yield stress"}),
        (["materials.*.fy", "sections.L80x8.t"], {"yield stress", "thickness"}),
        (["defaults.attach", "members.str*.twist"], {"weak eccentricity", "strong eccentricity", "twist"}),
        (["supports"], {"footing's movement", "footing's turn"}),
    ],
)
def test_what_was_measured_is_not_unknown(paths, gone):
    assert (
        Unknowns(strut(), Test()).quantities.keys() - Unknowns(strut(), Test(measured=paths)).quantities.keys() == gone
    )


def test_what_is_given_is_known_but_for_the_sense_of_a_bow():
    names = Unknowns(strut(bow=0.002, twist=0.0, residual_stress=0.2), Test()).quantities.keys()
    assert not names & {"weak bow", "twist", "residual stress"}
    unknowns = Unknowns(strut(bow=0.002), Test(**only("crookedness")))
    bows = [unknowns.geometry.shape(unknowns.values(each)).bows[0] for each in standard_normals(8, unknowns.size, 0)]
    assert sorted(np.round(np.dot(bows, WEAK), 9)) == [-3] * 4 + [3] * 4


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"measured": ["materials.m.fyy"]}, "no value 'materials.m.fyy'.*materials.m.fy"),
        ({"unknowns": {"twist": {"median": 1}}}, "twist: is about zero"),
        ({"unknowns": {"bolt_position": {"scatter": 1.5}}}, "a bolt bears"),
        ({"unknowns": {"rust": {"scatter": 1}}}, "crookedness"),
    ],
)
def test_a_faulty_table_is_refused(table, words):
    with pytest.raises(ModelError, match=words):
        Unknowns(strut(), Test(**table))


def test_a_footing_holds_a_rigid_beam_that_its_member_pushes_at_a_distance():
    """Its stiffness against turning is a hundred times what the member gives it, and so adds a hundredth."""
    tables = strut_tables(type="truss")
    tables["nodes"]["C"] = [0, 0, 2000]
    tables["supports"] = {"C": "fixed", "strut-B": ["uy", "uz"]}
    model = Model(**tables, links={"beam": {"nodes": ["C", "strut-A"]}}, gauges={"u": {"node": "strut-B", "dof": "ux"}})
    shortening = 50e3 * 1500 / (200000 * SECTION.A)
    assert reading(built(model, [Loading("strut", (0.5,))])) == pytest.approx(-1.02 * shortening, rel=1e-3)
