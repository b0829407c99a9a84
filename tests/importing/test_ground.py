"""Earthquake records. The files are made up, in the layouts of real ones."""

import json

import numpy as np
import pytest
from jsonschema import Draft202012Validator
from openpyxl import Workbook

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.errors import ModelError
from fiberfe.io.model_file import build_model
from fiberfe.io.schema import model_schema
from fiberfe.model.station import Test as StationTest
from fiberfe.station.programme.model_text import model_text
from fiberfe.structure.doubts import doubts

G = 9.80665
TIMES, IN_G = [0, 0.02, 0.04, 0.06], [0.01, -0.25, -0.125, 0.5]
POINTS = np.column_stack([TIMES, G * np.array(IN_G)])
HEAD = "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2000, Nowhere, 090\n"
UNIT = "ACCELERATION TIME SERIES IN UNITS OF G\n"
COUNT = "NPTS=      4, DT=   .0200 SEC,\n"
VALUES = "   .1000000E-01  -.2500000E+00  -.1250000E+00\n   .5000000E+00\n"
AT2 = HEAD + UNIT + COUNT + VALUES
CSV = "time (s),x (g),y (cm/s2),z (m/s²)\n0,0.01,0,1\n0.02,-0.25,100,0\n0.04,-0.125,-200,0\n0.06,0.5,0,0\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, text, encoding="utf-8", **keys):
    with open(name, "w", encoding=encoding, newline="") as file:  # noqa: PTH123
        file.write(text)
    return np.array(fiberfe.read_ground({"x": {"file": name} | keys})["x"])


def shaken(ground, **keys):
    return {
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 2000]},
        "members": {"post": {"nodes": ["A", "B"], "section": "L100x8", "material": "S355", "y_axis": [1, 0, 0]}},
        "supports": {"A": "fixed"},
        "cases": {"quake": {"analysis": "transient", "ground": ground} | keys},
    }


def doubts_of(tables):
    model = build_model(tables)
    return " ".join(doubts(model, structure_of(model)))


@pytest.mark.parametrize(
    "text",
    [
        AT2,
        AT2.replace("\n", "\r\n") + "\x1a",
        HEAD + "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz\nNPTS=  4, dt= .02000\n" + VALUES,
        HEAD + UNIT + "4    0.0200    NPTS, DT\n" + VALUES,
        "Rotated\nFN component\n\nazimuth 233\n  Acceleration in g\n4 0.02 NPTS, DT \n" + VALUES,
        HEAD + UNIT + COUNT + "1.0000E-02-2.5000E-01-1.2500D-015.0000E-01",
        HEAD + UNIT + COUNT + "   0.01000-0.25000-0.12500   0.50000   0.00000\n*** End Data ***",
        HEAD + UNIT.replace("OF G", "OF CM/S/S") + COUNT + "9.80665 -245.16625 -122.583125 490.3325",
    ],
)
@pytest.mark.parametrize("name", ["a.AT2", "a.txt"])
def test_the_forms_of_a_peer_file_give_the_same_points(name, text):
    assert read(name, text) == pytest.approx(POINTS)


@pytest.mark.parametrize(
    ("unit", "size"),
    [("g", G), ("m/s2", 1), ("m s-2", 1), ("cm/sec/sec", 0.01), ("Gal", 0.01), ("mm/s^2", 1e-3), ("mg", G / 1000)]
    + [("in/s2", 0.0254), ("ft/s²", 0.3048), ("%g", G / 100)],
)
def test_units(unit, size):
    rows = "".join(f"{time},{value / size:.9f}\n" for time, value in POINTS)
    for heading in (f"acc ({unit})", f"Acceleration [{unit}]", f"a in {unit}"):
        assert read("a.csv", f"Time,{heading}\n{rows}") == pytest.approx(POINTS)
    assert read("a.csv", rows, unit=unit) == pytest.approx(POINTS)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (CSV, {}),
        (CSV, {"encoding": "utf-16"}),
        (CSV.replace(",", ";").replace(".", ","), {"encoding": "utf-8-sig"}),
        ("Station 7\n\nt\tacc\n[ms]\t[g]\n0\t.01\n20\t-.25\n40\t-.125\n60\t.5\n", {}),
        ("# time (s) a (g)\n-1.00 0.01\n-0.98 -0.25\n-0.96 -0.125\n-0.94 0.5\n", {}),
        (",t_s,acc_g,vel_cm/s,Disp\n0,0,0.01,9,9\n1,0.02,-0.25,9,9\n2,0.04,-0.125,9,9\n3,0.06,0.5,9,9\n", {}),
        ("0,01\n-0,25\n-0,125\n0,5\n", {"unit": "g", "time_step": 0.02}),
        ("EW (g),NS (g)\n0,0.02\n0,-0.5\n0,-0.25\n0,1\n", {"column": "ns", "time_step": 0.02, "scale": 0.5}),
        ("0,7,0.01\n0.02,7,-0.25\n0.04,7,-0.125\n0.06,7,0.5\n", {"column": 3, "unit": "g"}),
    ],
)
def test_the_forms_of_a_table_give_the_same_points(text, keys):
    assert read("a.csv", text, **keys) == pytest.approx(POINTS)


def test_one_table_gives_three_directions_each_in_its_own_unit(tmp_path):
    read("a.csv", CSV)
    book = Workbook()
    for row in CSV.splitlines():
        book.active.append([cell if row.startswith("time") else float(cell) for cell in row.split(",")])
    book.save("a.xlsx")
    ground = fiberfe.read_ground(tmp_path / "a.csv")
    assert [value for _, value in ground["y"]] == [0, 1, -2, 0] and ground["z"][0] == [0, 1]
    assert ground == fiberfe.read_ground("a.xlsx") and np.array(ground["x"]) == pytest.approx(POINTS)


@pytest.mark.parametrize(
    ("name", "text", "keys", "words"),
    [
        ("a.AT2", AT2.replace(" 4,", " 5,"), {}, "has 4 values, and its header says NPTS = 5; is it cut short"),
        ("a.AT2", AT2.replace(" 4,", " 3,"), {}, "has 4 values, and its header says NPTS = 3"),
        ("a.AT2", HEAD + "VELOCITY TIME SERIES IN UNITS OF CM/S\n" + COUNT + VALUES, {"unit": "g"}, "velocity"),
        ("a.DT2", HEAD + COUNT + VALUES, {"unit": "g"}, "displacement"),
        ("a.AT2", HEAD + COUNT + VALUES, {}, "states no unit"),
        ("a.AT2", VALUES, {}, "has no line such as"),
        ("a.AT2", AT2, {"unit": "m/s2"}, "is in G by its own header, and unit says m/s2"),
        ("a.AT2", AT2, {"time_step": 0.01}, "time step is 0.02 s by its own header"),
        ("a.AT2", AT2.replace(".0200", "0,02"), {}, "has no line such as"),
        ("a.AT2", AT2.replace(".5000000E+00", "NaN"), {}, "line 6: 'NaN' is not a number"),
        ("a.AT2", AT2.replace(".5000000E+00", "312."), {}, "peaks at 312 g, which no earthquake does"),
        ("a.csv", "time,acc\n0,0.1\n0.02,0.2\n", {}, "states no unit"),
        ("a.csv", CSV.replace("x (g)", "x (counts)"), {}, "'counts' is not a unit of acceleration"),
        ("a.csv", "time,v (cm/s)\n0,0.1\n0.02,0.2\n", {}, "has no accelerations"),
        ("a.csv", "time,EW (g),NS (g)\n0,0.1,0\n0.02,0.2,0\n", {}, "say with column which is along x"),
        ("a.csv", CSV, {"column": "up"}, "has no 'up' among the columns"),
        ("a.csv", CSV, {"time_step": 0.02}, "leave time_step out"),
        ("a.csv", "acc (g)\n0.1\n0.2\n", {}, "has no column of times"),
        ("a.csv", "1,0.1\n2,0.2\n", {"unit": "g"}, "rises by 1 or more"),
        ("a.csv", CSV.replace("0.04", "0.01"), {}, "row 4: the time does not rise"),
        ("a.csv", CSV.replace("0,0.01", "0,"), {}, r"row 2, column 'x \(g\)': is empty"),
        ("a.csv", CSV.replace("\n0,", "\nNaN,"), {}, "row 2, column 'time.*should be a number"),
        ("a.csv", "time,acc (g)\n0,00,0,1\n0,02,0,2\n", {}, "is a comma also a decimal mark"),
        ("a.csv", "time,acc (g)\n0,0.1\n", {}, "two times at least"),
        ("a.csv", CSV, {"units": "g"}, "unknown key 'units'"),
    ],
)
def test_what_is_in_doubt_is_refused(name, text, keys, words):
    with pytest.raises(ModelError, match=words) as caught:
        read(name, text, **keys)
    assert str(caught.value).startswith("ground.x: ")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("a.AT2", AT2, "holds one direction"), ("a.csv", CSV.replace("y (", "NS ("), "does not say which axis")],
)
def test_an_axis_is_never_guessed(name, text, words):
    read(name, text)
    with pytest.raises(ModelError, match=words):
        fiberfe.read_ground(name)


def test_a_model_holds_the_points_and_says_what_it_read(tmp_path):
    (tmp_path / "job").mkdir()
    read("job/a.AT2", AT2)
    tables = shaken({"x": "a.AT2", "y": {"file": "a.AT2", "scale": -0.3}, "z": [[0, 0], [1, 1]]})
    Draft202012Validator(model_schema()).validate(tables)
    (tmp_path / "job/m.json").write_text(json.dumps(tables), encoding="utf-8")
    model = fiberfe.read_model("job/m.json")
    assert np.array(model.cases["quake"].ground["y"]) == pytest.approx(POINTS * [1, -0.3])
    assert model.notes[0] == (
        "Read cases.quake.ground.x from a.AT2 (Made up, 1/1/2000, Nowhere, 090): 4 values in G over 0.06 s, "
        "with a peak of 0.5 g at 0.06 s."
    )
    assert fiberfe.read_model(fiberfe.write_model(model, "whole.toml")) == model
    text = model_text(model, (), StationTest(), tmp_path / "job/m.json", tmp_path)
    (tmp_path / "programme.toml").write_text(text, encoding="utf-8")
    assert "job/a.AT2" in text and fiberfe.read_model("programme.toml").cases == model.cases


def test_python_is_told_how_to_read_a_file():
    for ground in ("a.csv", {"x": "a.AT2"}, {"x": {"file": "a.AT2"}}):
        with pytest.raises(ModelError, match="read_ground"):
            fiberfe.Case(analysis="transient", ground=ground)


def test_unlikely_peaks_and_directions_are_doubted():
    def pulse(peak):
        return {"x": [[0, 0], [2, peak], [3, 0]]}

    assert "were they meant in g" in doubts_of(shaken(pulse(0.35)))
    assert "peaks at 35.7 g" in doubts_of(shaken(pulse(350)))
    assert "peaks at 2 s, after its duration of 1 s" in doubts_of(shaken(pulse(3.5), duration=1))
    assert doubts_of(shaken(pulse(3.5), ground_scale=20)) == doubts_of(shaken(pulse(0.35), ground_scale=G)) == ""
    read("weak.csv", "t,a (m/s2)\n0,0\n0.1,0.35\n")
    read("faint.csv", "t,a (gal)\n0,0\n0.1,0.35\n")
    read("up.AT2", AT2.replace("090", "UP"))
    assert doubts_of(shaken({"x": "weak.csv"})) == doubts_of(shaken({"z": "up.AT2"})) == ""
    assert "Is it really in gal?" in doubts_of(shaken({"x": "faint.csv"}))
    assert "vertical component" in doubts_of(shaken({"y": "up.AT2"}))
