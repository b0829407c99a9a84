"""Ropes in files, pages, exports and studies."""

import numpy as np
import pytest
from report_support import Page, chromium

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.errors import ModelError
from fiberfe.io.opensees.export import write_opensees
from fiberfe.io.template import write_template
from fiberfe.report.case_loads import case_loads
from fiberfe.report.inputs import input_tables
from fiberfe.report.model_page import model_data


def tripod(**case):
    """In m and kN. Rope 'side' runs along (0.8, 0, -0.6), and 'down' straight down."""
    feet = {"a": [-1, -1, 0], "b": [-1, 1, 0], "c": [1, 0, 0], "d": [1, 1, 0]}
    return fiberfe.Model(
        units={"length": "m", "force": "kN"},
        materials={"steel": {"E": 200000, "fy": 355}},
        nodes=feet | {"top": [0, 0, 3]},
        defaults={"section": "CHS60.3x3.2", "material": "steel", "type": "truss"},
        members={foot: {"nodes": [foot, "top"]} for foot in feet},
        supports=dict.fromkeys(feet, "pinned"),
        ropes={"side": {"node": "top", "anchor": [4, 0, 0]}, "down": {"node": "top", "anchor": [0, 0, -100]}},
        load_sets={"weight": {"ropes": {"down": 2}}},
        cases={"pull": {"ropes": {"side": 10}, "constant": {"weight": 1.5}} | case},
    )


@pytest.mark.parametrize("ending", ["toml", "json"])
def test_ropes_are_written_and_read_back(ending, tmp_path):
    again = fiberfe.read_model(fiberfe.write_model(tripod(), tmp_path / f"model.{ending}"))
    assert again == tripod() and again.ropes["side"].anchor == (4, 0, 0)


def test_ropes_are_in_the_models_units():
    case = fiberfe.run(tripod(analysis="linear"), threads=1)["pull"]
    assert case.history.reactions[-1, :, :3].sum(axis=0) == pytest.approx([-8, 0, 9], abs=1e-9)


def test_the_tables_list_each_rope():
    structure = structure_of(model := tripod())
    assert input_tables(structure, model.load_sets)["Ropes"].rows[0] == ["side", "top", "4", "0", "0", "5"]
    assert case_loads(structure, ["pull"])[0].table.rows == [
        ["top, by rope side at 10.00 kN", "growing", "8.000", "0", "−6.000"],
        ["top, by rope down at 3.000 kN", "constant", "0", "0", "−3.000"],
        ["Sum", "", "8.000", "0", "−9.000"],
    ]


def test_the_view_has_an_arrow_along_each_rope():
    assert [(arrow["vector"], arrow["held"]) for arrow in model_data(tripod())["cases"][0]] == [
        ([8, 0, -6], False),
        ([0, 0, -3], True),
    ]


@pytest.mark.long
def test_the_view_draws_a_rope_to_its_anchor_or_to_the_edge(tmp_path):
    with chromium() as browser:
        page = Page(browser, fiberfe.write_view(tripod(), tmp_path / "view.html"))
        assert page.points("anchors") == [(4, 0, 0)]
        assert np.array(page.points("ropes")) == pytest.approx(
            np.array([[0, 0, 3], [4, 0, 0], [0, 0, 3], [0, 0, -4.5]]), abs=0.02
        )
        page.assert_clean()


def test_only_a_linear_case_goes_to_opensees(tmp_path):
    with pytest.raises(ModelError, match="case 'pull': rope 'down' cannot be exported"):
        write_opensees(tripod(), tmp_path / "model.py")
    assert not list(tmp_path.iterdir())
    ((script,), _) = write_opensees(tripod(analysis="linear"), tmp_path / "model.py")
    assert "ops.load(5, 8000.0, 0.0, -6000.0," in script.read_text()


def test_ropes_are_laid_over_a_spreadsheet(tmp_path):
    write_template(tmp_path / "mast")
    (path := tmp_path / "mast.toml").write_text(
        'tables.folder = "mast"\nropes.r = { node = "A2", anchor = [9e3, 0, 0] }\ncases.wind.ropes.r = 500\n'
    )
    case = fiberfe.read_model(path).cases["wind"]
    assert case.ropes == {"r": 500} and len(case.loads) == 4


@pytest.mark.long
def test_a_case_with_only_ropes_has_a_capacity_to_lose():
    lost = fiberfe.loss(tripod(), "d", workers=1)
    removed = fiberfe.run(tripod(remove=["d"]), threads=1)["pull"].capacity
    assert lost.losses[0].capacity == pytest.approx(removed, rel=1e-3)
