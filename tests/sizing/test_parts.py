"""Groups, patterns, the stock list, and the integer program."""

from itertools import product

import numpy as np
import pytest
from openpyxl import Workbook
from sizing_support import tie, tower

from fiberfe.errors import ModelError
from fiberfe.io.model_file import build_model
from fiberfe.model.sizing import Sizing
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.joints import JointTable
from fiberfe.sizing.knapsack import one_of_each
from fiberfe.sizing.options import Bolts
from fiberfe.sizing.stock import Stock


def brief_of(tables, tmp_path=None, **sizing):
    return Brief(build_model(tables), Sizing(**sizing), "en1993", tmp_path)


@pytest.mark.parametrize(
    ("keys", "sizes"),
    [
        ({}, [4, 4, 8] * 2),
        ({"sides": 3, "body": {"bracing": "single"}}, [3, 3, 3] * 2),
        ({"width": [2.0, 3.0], "body": {"width": [1.4, 2.0]}}, [4, 2, 2, 4, 4] * 2),
    ],
)
def test_groups_are_the_members_that_mirror_one_another(keys, sizes):
    assert [len(own) for own in brief_of(tower(5, **keys)).groups.values()] == sizes


def test_uneven_feet_and_a_shift_leave_the_groups_whole():
    tables = build_model(tower(5, panels=3, extensions={"A": 1.0})).to_dict()
    tables["nodes"] = {name: np.add(point, [40, -7, 0]).tolist() for name, point in tables["nodes"].items()}
    groups = brief_of(tables).groups
    assert len(groups["leg-*1"]) == len(groups["leg-*2"]) == len(groups["leg-*3"]) == 4
    assert list(map(len, groups.values())) == list(map(len, brief_of(tower(5, panels=3)).groups.values()))


def test_a_damaged_member_is_a_group_of_its_own_only_where_the_structure_stands():
    tables = tower(5) | {"members": {"leg-B1": {"corrosion": [{"loss": 1}]}}}
    assert len(brief_of(tables).groups["leg-*1"]) == 4
    groups = brief_of(tables, existing=True).groups
    assert (groups["leg-B1"], groups["leg-*1"]) == (("leg-B1",), ("leg-A1", "leg-C1", "leg-D1"))


def test_the_spans_of_chords_that_mirror_one_another_are_held_alike():
    brief = brief_of(tower(5, arms={"top": {"height": 1.9, "reach": 4}}), existing=True)
    patterns = brief.patterns.redundants(brief.groups[brief.group_of["top-left-chord-A"]])
    assert len(patterns) >= 3
    for pattern in patterns:
        held = {strut.ends[0] for strut in pattern.struts if "chord" in getattr(strut.ends[0], "member", "")}
        _, counts = np.unique(
            [np.abs(brief.patterns.point(each)).round(3) for each in held], axis=0, return_counts=True
        )
        assert set(counts) == {4}


def test_only_open_levels_are_offered_plan_bracing():
    brief = brief_of(tower(5, body={"plan_bracing": "diagonal"}), existing=True)
    assert list(brief.optional) == ["plan bracing at 1.9 m"]


def test_reamed_holes_stay_where_they_are():
    table = JointTable(build_model(tie(1) | {"joints": {"lap": {"diameter": 12, "bolts": 2, "slip_load": 10}}}))
    reamed, new = (table.joints[table.changed("lap", Bolts(16, 3), 3, in_old_holes)] for in_old_holes in (True, False))
    assert (reamed.end_distance, reamed.pitch, new.end_distance, new.pitch) == (18, 36, None, None)
    assert reamed.slip_load == new.slip_load == pytest.approx(10 * 1.5 * (16 / 12) ** 2)


def stock_of(path):
    return Stock(build_model(tie(1)), Sizing(sections=path.name), path.parent)


@pytest.mark.parametrize(
    "text",
    [
        "section,price\nL60x6,2.5\nL45x4.5,2\nTotal,4.5\n",
        "\ufeffStock in the yard\r\nSection;Qty;Price (€/t)\r\nL 60×6;12;2500\r\n\r\nL45x4,5;3;2000,0\r\n",
        f"Profile\tcost per m\nL60x6\t{2.5 * 684 * 7850e-6:.7f}\n# none left\t\nL45x4.5\t{2 * 384.75 * 7850e-6:.7f}\n",
    ],
)
def test_a_stock_list_is_read_as_people_save_it(tmp_path, text):
    (path := tmp_path / "stock.csv").write_bytes(text.encode())
    found = [(item.section.A, item.price) for item in stock_of(path).items]
    assert np.array(found) == pytest.approx(np.array([(384.75, 2), (684, 2.5)]))


@pytest.mark.parametrize("text", ["L60x6\nL45x4,5\n", "section\nL 60 x 6\nL45x4.5\n"])
def test_a_stock_list_may_be_one_column(tmp_path, text):
    (path := tmp_path / "stock.csv").write_text(text, encoding="utf-8")
    assert [item.section.A for item in stock_of(path).items] == pytest.approx([384.75, 684])


def test_a_stock_list_may_be_a_workbook(tmp_path):
    book = Workbook()
    for row in (["Section", "Grade", "Length"], ["L60x6", "S355", 6], ["L50x5", None, 6]):
        book.active.append(row)
    book.create_sheet("Notes").append(["Ring the yard first"])
    book.save(path := tmp_path / "stock.xlsx")
    stock = stock_of(path)
    assert [(item.name, item.material) for item in stock.items] == [("L50x5", None), ("L60x6", "S355")]
    assert "Length" in stock.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("section,price\nL60x6,cheap\n", "row 2: should be a number"),
        ("section,price\nL60x6,2\nL6O,2\n", "row 3: unknown section 'L6O'"),
        ("section,price per bar\nL60x6,2\n", "give prices per kg"),
        ("leg,t\n60,6\n", "no column headed 'section'"),
        ("section,price\n", "lists no sections"),
    ],
)
def test_a_faulty_stock_list_is_refused_with_its_row(tmp_path, text, words):
    (path := tmp_path / "stock.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ModelError, match=words):
        stock_of(path)


@pytest.mark.parametrize("seed", range(8))
def test_the_integer_program_agrees_with_enumeration(seed):
    rng, owners = np.random.default_rng(seed), np.repeat(np.arange(4), 5)
    costs = rng.uniform(1, 10, 20)
    sizes, room = rng.uniform(0.5, 1.5, (2, 20)) / costs, np.array([0.8, 0.8])
    every = sorted(map(list, product(*np.arange(20).reshape(4, 5))), key=lambda chosen: costs[chosen].sum())
    first, second = [chosen for chosen in every if (sizes[:, chosen].sum(axis=1) <= room).all()][:2]
    assert one_of_each(owners, costs, sizes, room, np.zeros((0, 20), bool)).tolist() == first
    assert one_of_each(owners, costs, sizes, room, np.isin(np.arange(20), first)[None]).tolist() == second
