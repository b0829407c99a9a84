"""`fiberfe plan` from a model to its files."""

import json
import tomllib
from functools import partial
from importlib.resources import files

import numpy as np
import pytest
from openpyxl import load_workbook
from programme_support import mast_tables, struts, struts_tables

import fiberfe
from fiberfe.cli import main
from fiberfe.io.model_file import build_model
from fiberfe.io.syntax import toml_text
from fiberfe.model.station import Test
from fiberfe.station.programme.model_text import model_text
from fiberfe.station.programme.rigging import Rigger

plan = partial(fiberfe.plan, gauges=0, workers=1)
# Euler's loads are 49 and 87 kN. `long` and `short` each work one strut; `both` is far from the worst of either.
CASES = {"long": (38, 5), "both": (25, 35), "short": (5, 50), "nearly-long": (36, 1)}


def order(programme):
    return [test.case for test in programme.tests]


def written(folder, tables, name="model.toml"):
    (folder / name).write_text(toml_text(tables), encoding="utf-8")
    return folder / name


def test_the_fewest_cases_are_tested_with_the_most_severe_last():
    programme = plan(struts(**CASES))
    assert order(programme) == ["short", "long"] and list(programme.left_out) == ["both", "nearly-long"]
    assert not programme.uncovered and not programme.warnings
    assert programme.model.cases["long"].ropes == {"B/-x": 38, "D/-x": 5}
    assert programme.model.cases["both"] == struts(**CASES).cases["both"]
    assert [row.load_factor for row in programme.rows if row.case == "long"] == [0, 0.5, 0.75, 0.9, 0.95, 1, 0]


@pytest.mark.long
def test_a_case_that_alters_the_structure_is_left_out_and_gauges_are_still_placed(tmp_path):
    tables = struts_tables(c=(30, 0)) | {"test": {"samples": 8}}
    tables["members"]["spare"] = {"nodes": ["A", "B"]}
    tables["cases"]["cut"] = tables["cases"]["c"] | {"remove": ["spare"]}
    programme = plan(written(tmp_path, tables), gauges=1)
    assert order(programme) == ["c"] and "cannot be tested" in programme.left_out["cut"] and len(programme.gauges) == 1


@pytest.mark.long
def test_a_lower_share_lets_one_case_do():
    assert order(plan(struts(**CASES), share=0.6)) == ["both"]


@pytest.mark.long
def test_a_limit_on_the_tests_says_what_is_left_uncovered():
    programme = plan(struts(**CASES), tests=1)
    (uncovered,) = programme.uncovered
    assert len(programme.tests) == 1 and uncovered.member not in order(programme)
    assert uncovered.reached == pytest.approx({"short": 5 / 50, "long": 5 / 38}[uncovered.member], rel=1e-3)
    assert uncovered.member in programme.warnings[0]


@pytest.mark.long
def test_given_cases_keep_their_order_and_a_failure_among_them_is_warned_of():
    programme = plan(struts(heavy=(60, 0), light=(10, 0)), ["heavy", "light"])
    assert order(programme) == ["heavy", "light"]
    assert any("would end the tests that follow" in warning for warning in programme.warnings)
    reached = [heading is not None for heading in programme.tests[0].ropes["B/-x"].deflected]
    assert reached == [True, True, False, False, False]


@pytest.mark.long
def test_a_unit_load_is_held_at_shares_of_its_capacity():
    model = struts(unit=(1, 0))
    holds = np.array(plan(model).tests[0].hold_points)
    assert holds / fiberfe.run(model)["unit"].capacity == pytest.approx([0.5, 0.75, 0.9, 0.95], rel=0.01)


@pytest.mark.long
def test_a_rope_turns_by_the_deflection_over_its_length():
    rod = {"nodes": ["A", "B"], "section": {"shape": "rod", "d": 40}, "material": "S355", "bow": 0}
    model = fiberfe.Model(
        nodes={"A": [0, 0, 0], "B": [1000, 0, 0]},
        sections={"rod": rod["section"]},
        materials={"steel": {"E": 200_000, "fy": 355}},
        members={"arm": rod | {"section": "rod", "material": "steel"}},
        supports={"A": "fixed"},
        cases={"c": {"loads": {"B": [500, 0, -500]}, "hold_points": [1]}},
    )
    (rope,) = plan(model, distance=2000).tests[0].ropes.values()
    sag = 500 * 1000**3 / (3 * 200_000 * np.pi * 40**4 / 64)
    assert rope.drawn.slope == pytest.approx(-45)
    assert rope.deflected[0].slope + 45 == pytest.approx(np.degrees(sag / 2**0.5 / 2000), rel=0.03)


@pytest.mark.parametrize("new", [0, pytest.param(2, marks=pytest.mark.long)])
def test_the_files_lead_on_to_a_prediction(tmp_path, capsys, new):
    name = "=<b>push</b>"
    tables = struts_tables(**{name: (30, 0), "light": (10, 0)}) | {"test": {"samples": 8, "readings": "old.csv"}}
    source, out = written(tmp_path, tables | {"gauges": {"@end": {"node": "B", "dof": "ux"}}}), tmp_path / "plan"
    with pytest.raises(SystemExit) as stop:
        main(["plan", str(source), "--out", str(out), "--gauges", str(new), "--workers", "1", "--json"])
    assert stop.value.code == 0
    gauges = json.loads(capsys.readouterr().out)["gauges"]
    assert [gauge["is_new"] for gauge in gauges.values()] == [False] + [True] * new
    # At half of the load the strut shortens by about N L / E A.
    assert gauges["@end"]["expected"][1]["median"] == pytest.approx(-15_000 * 2000 / (205_000 * 691), rel=0.2)
    header, *rows = load_workbook(out / "readings.xlsx")["readings"].iter_rows()
    assert [cell.value for cell in header] == [
        "case",
        "load_factor",
        *(f"{k} ({g['unit']})" for k, g in gauges.items()),
    ]
    assert [[cell.value for cell in row] for row in rows[:2]] == [[name, at, *[None] * (1 + new)] for at in (0, 0.5)]
    assert {rows[0][0].data_type, header[2].data_type} == {"s"}
    page = (out / "programme.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "&lt;b&gt;push" in page and "No physical test of a whole tower" in page
    kept = tomllib.loads((out / "programme.toml").read_text(encoding="utf-8"))
    assert kept["test"] == {"samples": 8, "readings": "readings.xlsx"}
    model = fiberfe.read_model(out / "programme.toml")
    assert list(model.gauges) == list(gauges) and model.cases[name].ropes == {"B/-x": 30}


def test_readings_that_were_filled_in_are_not_replaced(tmp_path):
    model = struts(c=(30, 0))
    assert plan(model, out=tmp_path).analysed > 0 and plan(model, out=tmp_path).analysed == 0
    workbook = load_workbook(tmp_path / "readings.xlsx")
    workbook["readings"]["C2"] = 1
    workbook.save(tmp_path / "readings.xlsx")
    with pytest.raises(fiberfe.OutputError, match="readings.xlsx: already exists"):
        plan(struts(c=(31, 0)), out=tmp_path, progress=lambda *_: pytest.fail("the work was begun"))


def rigged_text(source, case, folder):
    folder.mkdir(exist_ok=True)
    rigger = Rigger(fiberfe.read_model(source))
    model = rigger.model_with({case: rigger.rig(case, [])})
    text = model_text(model, [case], Test(), source, folder)
    assert build_model(tomllib.loads(text), folder).model_dump(exclude={"notes"}) == model.model_dump(exclude={"notes"})
    return tomllib.loads(text)


def test_a_generated_tower_stays_short_and_only_a_tested_sweep_is_spelt_out(tmp_path):
    cases = dict.fromkeys(("a", "b"), {"sets": {"gale": 1}, "wind_sweep": [0, 45]})
    tables = mast_tables(load_sets={"gale": {"wind": {"speed": 30}}}, cases=cases)
    kept = rigged_text(written(tmp_path, tables), "a@45", tmp_path)
    assert kept["tower"] == tables["tower"] and "members" not in kept and list(kept["cases"]) == ["a@0", "a@45", "b"]


@pytest.mark.parametrize("imports_loads", [False, True])
def test_imported_tables_are_still_found_unless_they_hold_the_tested_loads(tmp_path, imports_loads):
    tables = struts_tables(c=(30, 0))
    (tmp_path / "data").mkdir()
    nodes = "".join(f"{name},{x},{y},{z}\n" for name, (x, y, z) in tables.pop("nodes").items())
    (tmp_path / "data" / "nodes.csv").write_text(f"name,x,y,z\n{nodes}")
    if imports_loads:
        del tables["cases"]
        (tmp_path / "data" / "loads.csv").write_text("case,node,fx\nc,B,-30\n")
    kept = rigged_text(written(tmp_path, tables | {"tables": {"folder": "data"}}), "c", tmp_path / "out")
    assert kept.get("tables") == (None if imports_loads else {"folder": "../data"})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"cases": "lung"}, "no collapse case 'lung'; did you mean 'long'"),
        ({"cases": ["long", "long"]}, "'long': is named twice"),
        ({"cases": "long", "tests": 1}, "not both"),
        ({"cases": "cyclic"}, "'cyclic': cannot be tested: it follows a protocol"),
        ({"cases": "cut"}, "'cut': cannot be tested: members are added or removed"),
        ({"tests": 0}, "tests must be a whole number of at least 1"),
        ({"gauges": -1}, "gauges must be"),
        ({"share": 90}, "share must be above 0 and at most 1"),
        ({"distance": float("nan")}, "distance must be"),
    ],
)
def test_bad_input_is_explained(options, cause):
    model, loads = struts(long=(30, 0)), {"loads": {"B": [-1, 0, 0]}}
    others = {"cyclic": loads | {"protocol": {"load_factors": [1, -1]}}, "cut": loads | {"remove": ["short"]}}
    with pytest.raises(fiberfe.FiberfeError, match=cause):
        plan(model.replace(cases=model.cases | others), **options)


def test_a_model_with_nothing_to_pull_is_refused():
    with pytest.raises(fiberfe.ModelError, match="no collapse case"):
        plan(struts())
    sideways = {"load_sets": {"s": {"line_loads": {"long": [0, 0.001, 0]}}}, "cases": {"c": {"sets": {"s": 1}}}}
    with pytest.raises(fiberfe.ModelError, match="case 'c': cannot be tested: .* no node for a rope"):
        plan(struts().replace(**sideways))


@pytest.mark.long
@pytest.mark.parametrize("example", ["strut", "x-brace", "guyed-mast"])
def test_the_examples_fail_under_their_ropes_much_as_designed(example, tmp_path):
    programme = plan(str(files("fiberfe") / "examples" / f"{example}.toml"), tests=1, out=tmp_path)
    assert programme.tests[0].rigged.capacity == pytest.approx(programme.tests[0].designed_capacity, rel=0.1)
    assert fiberfe.read_model(tmp_path / "programme.toml") == programme.model
