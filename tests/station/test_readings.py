"""Readings as stations save them."""

import numpy as np
import pytest
from openpyxl import Workbook

from fiberfe import Model, ModelError
from fiberfe.io.output import workbook_bytes
from fiberfe.io.readings import read_readings

NAN = np.nan


def post(length="mm", **cases):
    """A post of 3 m with two strain gauges, a deflection and a reaction."""
    loads = {"loads": {"B": [1, 0, 0]}}
    return Model(
        units={"length": length, "force": "kN"},
        materials={"m": {"E": 200000, "fy": 355}},
        sections={"s": {"shape": "angle", "b": 50, "t": 5}},
        nodes={"A": [0, 0, 0], "B": [0, 0, 3000 if length == "mm" else 3]},
        members={"leg": {"nodes": ["A", "B"], "section": "s", "material": "m", "y_axis": [0, 1, 0]}},
        supports={"A": "fixed"},
        gauges={
            "G1": {"member": "leg", "at": 0.5, "point": [20, 0]},
            "G2": {"member": "leg", "at": 0.5, "point": [0, 20]},
            "top": {"node": "B", "dof": "ux"},
            "R": {"support": "A", "dof": "ux"},
        },
        cases={name: loads | case for name, case in (cases or {"wind": {}}).items()},
    )


@pytest.fixture(scope="module")
def model():
    return post(wind={}, broken_wire={}, service={"analysis": "linear"})


@pytest.fixture
def read(tmp_path, model):
    def read(text, model=model, encoding="utf-8"):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding, "replace"))
        return read_readings(tmp_path / "log.csv", model)

    return read


@pytest.fixture
def read_book(tmp_path, model):
    def read_book(sheets, load_format=None):
        book = Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cell in sheet["A"] if load_format else ():
                cell.number_format = load_format
        book.save(tmp_path / "log.xlsx")
        return read_readings(tmp_path / "log.xlsx", model)

    return read_book


def assert_usual(readings):
    assert (readings.gauges, readings.cases) == (("G1", "top"), ("wind", "wind"))
    assert readings.load_factors.tolist() == [0.5, 0.95]
    np.testing.assert_allclose(readings.values, [[-120, 12.7], [-250, 25.4]])


USUAL = {
    "plain": "case,load_factor,G1,top\nwind,0.5,-120,12.7\nwind,0.95,-250,25.4",
    "per cent": "Load case,load %,g1,TOP\nWind,50,-120,12.7\nWIND,95,-250,25.4",
    "signs": "case,Load,G1,top\nwind,50%,-120,12.7\n,95 %,−250,25.4",
    "units": "case,Load (%),G1 (mm/m),top [in]\nwind,50,-0.12,0.5\nwind,95,-0.25,1",
    "units without brackets": "case,% of design load,G1 strain,top_m\nwind,50,-1.2e-4,.0127\nwind,95,-2.5e-4,.0254",
    "row of units": "case,load,G1,top\n,%,µε,cm\nwind,50,-120,1.27\nwind,95,-250,2.54",
    "descriptions": "case,load %,G1,top\n,,on the leg,at the tip\n-,,ue,mm\nwind,50,-120,12.7\nwind,95,-250,25.4",
    "semicolons": "Test to failure, 3 May\n\ncase;load_factor;G1;top\nwind;0,5;-120,0;12,7\nwind;0,95;-250,0;25,4",
    "spaces": "case load_factor G1 (ue) top (mm)\nwind 0.5 -120 12.7\nwind 0.95 -250 25.4",
    "log": "No,Time,case,Load (kN),LF,top,G1,Remarks,#G9\n1,9:00,wind,4,0.5,12.7,-120,no failure,1\n"
    "2,9:10,wind,7.6,0.95,25.4,-250,G2 failed,2",
    "case on a line": "Case: wind\nload_factor,G1,top\n0.5,-120,12.7\nheld for 5 min\n0.95,-250,25.4",
    "title with units": "Deflections in cm\ncase,load_factor,G1,top\nwind,0.5,-120,1.27\nwind,0.95,-250,2.54",
    "summary": "case,load_factor,G1,top\nwind,0.5,-120,12.7\nwind,0.95,-250,25.4\nMax,0.95,-120,25.4",
    "not reached": "case,load_factor,G1,G2,top\nwind,0.5,-120,,12.7\nwind,0.95,-250,,25.4\nwind,1,,-,\nbroken_wire,1",
}


@pytest.mark.parametrize("form", USUAL)
def test_each_form_gives_the_same_readings(read, form):
    assert_usual(read(USUAL[form]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_microstrain_survives_an_encoding(read, encoding):
    assert_usual(read(USUAL["row of units"], encoding=encoding))


def test_rows_keep_the_order_of_the_test(read):
    readings = read("case,load %,G1\nbroken wire,50,10\n,100,20\n,100,21\n,-0.2,1\nwind,50,30\nbroken_wire,50,11")
    assert readings.cases == ("broken_wire",) * 4 + ("wind", "broken_wire")
    assert readings.load_factors.tolist() == [0.5, 1, 1, 0, 0.5, 0.5]
    assert readings.values[:, 0].tolist() == [10, 20, 21, 1, 30, 11]


def test_blocks_each_have_their_case(read):
    block = "load %,G1\n,ue\n50,{}\n"
    assert read(f"wind\n{block.format(10)}\nCase: broken_wire\n{block.format(20)}").cases == ("wind", "broken_wire")


@pytest.mark.parametrize("gap", ["", "-", "n/a", "#N/A", "OVER", "NaN", "-9999", "9.9E+37"])
def test_a_gap_is_nan(read, gap):
    readings = read(f"case,load_factor,G1,R (N)\nwind,0.5,{gap},-500\nwind,1,80,{gap}")
    np.testing.assert_equal(readings.values, [[NAN, -0.5], [80, NAN]])


def test_an_unfilled_table_proves_nothing(read):
    readings = read("case,load (%),G1 (µε),top (mm)\nwind,50,,\nwind,100,,")
    assert (readings.cases, readings.gauges, readings.values.shape) == ((), (), (0, 0))
    assert readings.notes == ("log.csv has no readings yet.",)


def test_an_empty_workbook_that_is_filled_in_part(tmp_path, model):
    header = ["case", "load_factor", "G1 (µε)", "G2 (µε)", "top (mm)", "R (kN)"]
    rows = [("wind", 0.5, -120, None, 12.7), ("wind", 0.95, -250, None, 25.4), ("wind", 1), ("broken_wire", 0.5)]
    (tmp_path / "readings.xlsx").write_bytes(workbook_bytes({"readings": (header, rows)}))
    assert_usual(read_readings(tmp_path / "readings.xlsx", model))


def test_large_factors_are_not_taken_for_per_cent(read):
    loads = [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    readings = read("load_factor,G1\n" + "\n".join(f"{load},{-3 * load}" for load in loads), post())
    assert (readings.load_factors.tolist(), set(readings.cases)) == (loads, {"wind"})
    held = post(wind={"hold_points": [50, 75, 100]})
    assert read("load_factor,G1\n50,10\n75,15\n100,20", held).load_factors.tolist() == [50, 75, 100]


def test_displacements_without_a_unit_in_a_model_in_metres(read):
    in_metres = post("m")
    assert read("load_factor,top\n1,0.025", in_metres).values.tolist() == [[0.025]]
    assert read("load_factor,top (mm)\n1,25", in_metres).values.tolist() == [[0.025]]
    with pytest.raises(ModelError, match=r"top.* in m or in mm"):
        read("load_factor,top\n1,25", in_metres)


@pytest.mark.parametrize(
    ("heading", "loads", "shown"),
    [("Load (%)", (0.5, 0.95), "0%"), ("load", (0.5, 0.95), "0.0%"), ("Load (%)", (50, 95), '0"%"')],
)
def test_cells_formatted_as_per_cent(read_book, heading, loads, shown):
    assert_usual(read_book({"wind": [[heading, "G1", "top"], [loads[0], -120, 12.7], [loads[1], -250, 25.4]]}, shown))


def test_a_sheet_for_each_case(read_book):
    readings = read_book(
        {
            "Cover": [["Tower 7"], ["G1", "on the leg"]],
            "Broken wire": [["load %", "G1", "G2"], [50, 10, "#N/A"]],
            "Case wind": [["load_factor", "G2 (mm/m)"], [0.75, 0.02]],
        }
    )
    assert (readings.cases, readings.load_factors.tolist()) == (("broken_wire", "wind"), [0.5, 0.75])
    np.testing.assert_equal(readings.values, [[10, NAN], [NAN, 20]])
    assert any("'Cover'" in note for note in readings.notes)


def test_faults_of_a_workbook_name_the_sheet(read_book):
    table = [["case", "load %", "G1"], ["wind", 50, 10]]
    with pytest.raises(ModelError, match=r"sheet 'Copy'.*as sheet 'Raw' has"):
        read_book({"Raw": table, "Copy": table})
    with pytest.raises(ModelError, match=r"sheet 'wnd'.*did you mean 'wind'"):
        read_book({"wnd": [row[1:] for row in table], "Empty": []})
    with pytest.raises(ModelError, match=r"sheet 'Log': row 1: .* says that the structure failed"):
        read_book({"Raw": table, "Log": [["The tower collapsed at 50 %"]]})


@pytest.mark.parametrize(
    "row",
    [
        "wind,1,200,FAILED",
        "wind,1,,leg buckled",
        "wind,1,200,G1 failed; then the tower collapsed",
        "wind,1,200,bolts sheared at G1",
        "wind,1,200,the leg at gauge G1 failed",
        "wind,1,200,G1 buckled",
        "wind,1,200,couldn't hold the load",
        "wind,1,200,Rupture du montant",
        "wind,1,collapse,",
        "# Tower failed",
    ],
)
def test_a_failure_is_never_taken_for_survival(read, row):
    with pytest.raises(ModelError, match=r"row 3: .* says that the structure failed"):
        read(f"case,load_factor,G1,remark\nwind,0.5,100,\n{row}")


@pytest.mark.parametrize("remark", ["no sign of buckling", "did not fail", "gauge 2 has failed", "broken wire applied"])
def test_other_remarks_pass(read, remark):
    readings = read(f"case,load_factor,G1,remark\nwind,1,200,{remark}")
    assert readings.load_factors.tolist() == [1]
    assert any(remark in note for note in readings.notes)


REFUSED = {
    "case,load,G1\nwind,50,1\nwind,80,2": "column 'load': are 50, 80 per cent, factors or forces",
    "case,load_factor,G1\nwind,25,1\nwind,50,1\nwind,75,2\nwind,100,3": "look like per cent, since case 'wind'",
    "case,load %,G1\nwind,0.5,1\nwind,1,2": "is in per cent, but goes no higher than 1",
    "case,load,G1\nwind,50%,1\nwind,1,2": "row 2 is in per cent and row 3 is not",
    "case,Load (kN),G1\nwind,5,1": "row 1: column 'Load .kN.' is in kN",
    "case,load,G1\n,kN,ue\nwind,5,1": "column 'load' is in kN",
    "case,load_factor,load %,G1\nwind,1,100,1": "both give the load",
    "case,laod_factor,G1\nwind,1,1": "is 'laod_factor' meant for it",
    "case,load_factor,G1\nwind,1,1\nwind,-1,1": "row 3, column 'load_factor': is negative",
    "case,load_factor,G1\nwind,,5": "row 2, column 'load_factor': is empty",
    "case,load_factor,G1\nwnid,1,1": "row 2: unknown case 'wnid'; did you mean 'wind'",
    "case,load_factor,G1\nwind,1,1\nbrokn wire\n,1,2": "row 3: unknown case 'brokn wire'",
    "case,load_factor,G1\nservice,1,1": "row 2: case 'service' is a linear analysis",
    "load_factor,G1\n1,1": "row 2: names no case",
    "case,load_factor,G1,tops\nwind,1,1,2": "unknown column 'tops'; did you mean 'top'",
    "case,load_factor,G1,g1 (ue)\nwind,1,1,2": "2 columns are 'G1'",
    "case,load_factor,G1 (mm)\nwind,1,1": "column 'G1': the unit 'mm' does not fit a strain gauge",
    "case,load_factor,G1,G2\n,,mV/V,mV/V\nwind,1,1,2": "the unit 'mV/V' does not fit",
    "case,load_factor,top (kN)\nwind,1,1": "column 'top': the unit 'kN' does not fit",
    "case,load_factor,G1\nwind,1,0.00025": "in µε or in strain",
    "case,load_factor,G1 (strain)\nwind,1,250": "too much for steel",
    "case,load_factor,G1\nwind,1,about 20": "row 2, column 'G1': should be a number",
    "case,load_factor,G1\nwind,0,5,20": "row 2: '20' in column 4 has no heading",
    "case,load_factor,G1,Failed\nwind,0.5,10,no\nwind,1,20,yes": "row 3: 'Failed: yes' says that the structure failed",
    "case,load_factor,G1,Held\nwind,0.5,10,yes\nwind,1,20,no": "row 3: 'Held: no' says that the structure failed",
    "case,load %,G1,G2\nwind,50,1,2\ncase,load %,G2,G1\nwind,75,3,2": "row 3: is a header that differs from row 1",
    "wind\nload %,G1\n50,10\nsnow storm\nload %,G1\n50,1": "row 4: unknown case 'snow storm'",
    "Strains in mm/m\ncase,load %,G1\nwind,50,1": "in µε or in mm/m",
    "case,load %,G1\n,,mV/V\nwind,50,100": "column 'G1': the unit 'mV/V'",
    "wind,1,20": "has no header row",
}


@pytest.mark.parametrize("text", REFUSED, ids=REFUSED.values())
def test_what_is_in_doubt_is_refused(read, text):
    with pytest.raises(ModelError, match=rf"log\.csv: .*{REFUSED[text]}"):
        read(text)
