import numpy as np
import pytest

from fiberfe.errors import ModelError
from fiberfe.io.comparison import compare
from fiberfe.io.measured import MeasuredCurve, read_measured_curve
from fiberfe.io.output import workbook_bytes
from fiberfe.model.units import Units


def read(folder, text, **options):
    (folder / "test.csv").write_text(text, "utf-8")
    return read_measured_curve(folder / "test.csv", **options)


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1.5,1200\n3,2500",
        "0 0\n  1,5   1200\n3 2500",
        "displacement_mm,load_kN\n0,0\n1.5,1.2\n3,2.5\n",
        "Essai 3;2019\n\nCharge [kN];Déplacement [mm]\n0;0\n1,2;1,5\n;\n2,5;3\n",
        "Time,Extension,Load\n(s),(mm),(kN)\n0,0,0\n1,1.5,1.2\n2,3,2.5",
        "displacement (mm),load (kN)\nmm,-\n0,0\n1.5,1.2\n3,2.5",
        "# u (cm)  F (daN)\n0 0\n0.15 120\n# paused\n0.3 250",
        'sep=,\nload point displacement,force\n0,0\n1.5,"1,200"\n3,"2,500"',
        "u / m\tP / N\tremark\n0\t0\n1.5E-3\t1 200\tslip\n0.003\t2 500",
    ],
)
def test_forms_of_one_curve(tmp_path, text):
    curve = read(tmp_path, text).in_units(Units())
    assert curve.displacement == pytest.approx([0, 1.5, 3])
    assert curve.load == pytest.approx([0, 1200, 2500])


def test_workbook_in_other_units(tmp_path):
    sheets = {"about": (["Test 1"], []), "data": (["d (in)", "P (kip)"], [[0, 0], [1, 2]])}
    (tmp_path / "t.xlsx").write_bytes(workbook_bytes(sheets))
    curve = read_measured_curve(tmp_path / "t.xlsx").in_units(Units(length="m", force="kN"))
    assert (curve.displacement[1], curve.load[1]) == pytest.approx((0.0254, 8.896443))


def test_column_without_a_unit_is_left_and_noted(tmp_path):
    curve = read(tmp_path, "u,F (N)\n0,0\n2,3000").in_units(Units(length="m", force="kN"))
    assert (curve.displacement[1], curve.load[1]) == (2, 3)
    assert "displacement has no unit" in curve.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u;F\n0;0\n1;1,250", "row 3, load: '1,250' could be 1.25 or 1250"),
        ("u;F\n0;0\n1;1.250", "could be 1.25 or 1250"),
        ("u,F\n0,0\n1,5,2,5", "row 3: has more numbers"),
        ("u,F\n0,0,0,0\n1,5,2,5", "cannot tell|more numbers"),
        ("u,F\nn/a,0\n1,2\n2,3", "row 2, displacement"),
        ("u,F\n0,0\n1,\n2,3", "row 3, load: is empty"),
        ("time (s),load (kN)\n0,0\n1,2", "which column is the displacement"),
        ("d (mm),d2 (mm),load\n0,0,0\n1,2,3", "which column is the displacement"),
        ("u (mm),load (t)\n0,0\n1,2", "the unit 't'"),
        ("u (mm),load (kN)\nm,kN\n0,0\n1,2", "'mm' by its heading, and in 'm'"),
        ("0,0,0\n1,2,3", "cannot tell"),
        ("u,F\n0,0\n0,1", "never changes"),
        ("u,F\n", "holds no curve"),
    ],
)
def test_doubtful_curves_are_refused(tmp_path, text, cause):
    with pytest.raises(ModelError, match=f"test.csv: .*({cause})"):
        read(tmp_path, text)


def test_decimal_mark_can_be_named(tmp_path):
    assert read(tmp_path, "u;F\n0;0\n1;1,250", decimal=",").load[1] == 1.25
    assert read(tmp_path, "u;F\n0;0\n1;1,250", decimal=".").load[1] == 1250


def test_errors_of_two_bilinear_curves():
    measured = MeasuredCurve("test", np.array([0, 2, 10.0]), np.array([0, 100, 100.0]))
    found = compare(measured, [0, -1, -6], [0, 110, 110])
    assert found.common_range == (0, 6)
    assert found.peak.error == pytest.approx(0.1)
    assert (found.stiffness.measured, found.stiffness.computed) == pytest.approx((50, 110))
    assert (found.area.measured, found.area.computed) == pytest.approx((100 + 400, 55 + 550))


def test_area_follows_a_snap_back():
    measured = MeasuredCurve("test", np.array([0, 5.0]), np.array([0, 10.0]))
    assert compare(measured, [0, 4, 3, 7], [0, 8, 2, 2]).area.computed == pytest.approx(16 - 5 + 4)


def test_curves_without_a_common_range_have_no_area():
    measured = MeasuredCurve("test", np.array([5, 6.0]), np.array([1, 10.0]))
    assert compare(measured, [0, 1], [0, 8]).area.error is None
