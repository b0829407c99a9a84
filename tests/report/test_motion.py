"""What is shown and written of a transient case. The models are one mass on bars, whose motion is in closed form."""

import csv
import json
from dataclasses import replace
from functools import cache
from math import pi, sqrt
from xml.etree import ElementTree

import numpy as np
import pytest
from report_support import SCRIPT, Page, analysed, chromium

import fiberfe
from fiberfe import ModelError
from fiberfe.analysis.results.transient import Collapse, SnapOutcome, WirePull
from fiberfe.checked_model import structure_of
from fiberfe.report.foundations import at_design_load, foundation_tables
from fiberfe.report.motion_data import near_lines, thinned
from fiberfe.report.terminal import summary_text
from fiberfe.report.verdict import headline

PERIOD = 2 * pi * sqrt(1 / 20_000)
"""Of a tonne on one rod, which has 20 kN/mm."""
IN_TIME = {"analysis": "transient", "damping": 0, "masses": {"B": 1000}, "duration": 0.8 * PERIOD, "frames": 40}
CASES = {
    "static": {"sets": {"dead": 1}},
    "loss": IN_TIME | {"constant": {"dead": 1}, "remove": ["spare"]},
    "too much": IN_TIME | {"sets": {"dead": 5}, "duration": 1},
}


def hanger(cases=CASES, **more):
    """Two rods, each of which yields at 40 kN, carry 20 kN."""
    rod = {"nodes": ["A", "B"], "type": "truss", "section": "rod", "material": "light"}
    return fiberfe.Model(
        units={"force": "kN"},
        materials={"light": {"E": 200000, "fy": 400, "density": 0}},
        sections={"rod": {"shape": "general", "A": 100}},
        nodes={"A": [0, 0, 1000], "B": [0, 0, 0]},
        members={"rod": rod, "spare": rod},
        supports={"A": "pinned", "B": ["ux", "uy"]},
        gauges={SCRIPT: {"node": "B", "dof": "uz"}, "pull": {"member": "rod"}},
        load_sets={"dead": {"loads": {"B": [0, 0, -20]}}},
        cases=cases,
        **more,
    )


@cache
def result():
    return analysed(hanger())


def with_a_wire(case):
    """A straight span of 100 m in two lines, which sinks 100 mm."""
    drop = np.linspace(0, -100, case.steps + 1)[:, None, None] * [0, 0, 1]
    points = np.array([[0, 0, 0], [0, 5e4, 0], [0, 1e5, 0]]) + drop
    pulls = np.array([[0, 0, -5], [0, 24, -7], [0, 6, -8.0]])
    times, lines = case.transient.times[[0, 9, -1]], np.array([[1, 0], [1, 2]])
    wire = WirePull("phase", "B", "back", *pulls[:2], times[1], 24.0, pulls[2], times, pulls, points, lines)
    return replace(case, transient=replace(case.transient, wires=[wire]))


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_terminal_gives_peaks_energy_and_a_collapse():
    text = summary_text(result()).replace("\N{NO-BREAK SPACE}", " ")
    loss, fallen = text.split("Case loss: ")[1].split("Case too much: ")[:2]
    assert loss.startswith("Stands after 0.03554 s of motion.")
    assert (
        "rod 30.00 (1.50 × static)" in loss and "Gauge pull, in kN: least 10.00 at 0 s, greatest 30.00 at 0.022" in loss
    )
    assert "Energy at the end, in kN·mm: work" in loss and "load factor" not in loss
    collapse = result()["too much"].transient.collapse
    assert fallen.startswith(f"Collapses at {collapse.time:.4g} s, first in member {collapse.member}: {collapse.mode}")
    assert "Governing: Case too much: collapses at" in text


def test_a_collapse_in_time_is_in_the_headline_even_where_a_static_case_governs():
    weak = replace(result()["static"], failure_load=0.5, failure_step=1)
    assert headline(replace(result(), cases=result().cases | {"static": weak})).endswith("collapses in case too much")
    stalled = replace(result()["loss"], status="stalled")
    assert "not known whether it stands" in headline(replace(result(), cases={"loss": stalled}))


@pytest.mark.parametrize(
    ("survives", "words"), [(True, "it survives the snap"), (False, "not survive the snap"), (None, "gives no answer")]
)
def test_what_became_of_a_snap_is_told(survives, words):
    snap = SnapOutcome(2.0, survives, -50.0, Collapse(0.1, "rod", "yielding", "rupture") if survives is False else None)
    assert words in summary_text(replace(result(), cases={"static": replace(result()["static"], snap_outcome=snap)}))


def test_the_files_have_times_and_extremes(tmp_path):
    paths = fiberfe.write_outputs(result(), tmp_path, paraview=True)
    assert {"static-trace.csv", "loss-wires.csv"}.isdisjoint(path.name for path in paths)
    trace = rows_of(tmp_path / "loss-trace.csv")
    times, pulls = (np.array([float(row[key]) for row in trace]) for key in ("time [s]", "pull [kN]"))
    assert pulls == pytest.approx(20 - 10 * np.cos(2 * pi * times / PERIOD), abs=0.2)
    rod = rows_of(tmp_path / "loss-peaks.csv")[0]
    assert [float(value) for value in list(rod.values())[1:]] == pytest.approx([10, 30, 20, 1.5], rel=5e-3)
    top = {row["at"]: row for row in rows_of(tmp_path / "loss-reactions.csv") if row["node"] == "A"}
    assert float(top["greatest"]["Fz [kN]"]) == pytest.approx(30, rel=5e-3) and not top["greatest"]["time [s]"]
    assert float(top["furthest"]["time [s]"]) == pytest.approx(PERIOD / 2, rel=0.05)
    series = [float(entry.get("timestep")) for entry in ElementTree.parse(tmp_path / "loss.pvd").iter("DataSet")]
    assert series == result()["loss"].transient.times.tolist()
    assert json.loads((tmp_path / "summary.json").read_text())["cases"]["loss"]["capacity"] is None


def test_a_saved_result_is_the_same(tmp_path):
    wired = replace(result(), cases=result().cases | {"loss": with_a_wire(result()["loss"])})
    read = fiberfe.read_result(fiberfe.write_result(wired, tmp_path / "a.fiberfe"))
    assert read.summary() == wired.summary() and summary_text(read) == summary_text(wired)
    assert "peak pull 25.00 kN" in summary_text(read) and "2.50 times the static 10.00 kN" in summary_text(read)
    short = replace(case := read["loss"], transient=replace(case.transient, times=case.transient.times[1:]))
    with pytest.raises(ModelError, match="is damaged"):
        fiberfe.read_result(fiberfe.write_result(replace(read, cases={"loss": short}), tmp_path / "b.fiberfe"))


def test_foundations_take_the_extremes_and_nothing_from_a_collapse():
    table = foundation_tables(structure_of(hanger()), {"loss": at_design_load(result()["loss"])})["By case"]
    assert float(table.rows[0][3]) == pytest.approx(30, rel=5e-3) and table.rows[0][-1] == "transient"
    assert at_design_load(result()["too much"]) is None


def test_figures_are_against_time():
    case = with_a_wire(result()["loss"])
    (ax,) = fiberfe.plot_curve(case).axes
    assert ax.get_xlabel() == "Time [s]" and ax.lines[0].get_ydata().min() == pytest.approx(-1.5, rel=5e-3)
    assert "at 0.03554" in fiberfe.plot_deformed(case).axes[0].get_title("left")
    assert near_lines(case, case.transient.wires[0])[-1] == pytest.approx(np.array([[[0, 0, -100], [0, 1000, -100]]]))


def test_thinning_keeps_the_peaks():
    values = np.random.default_rng(1).normal(size=10_001)
    kept = thinned(values, 100)
    assert len(kept) <= 102 and {0, values.argmin(), values.argmax(), 10_000} <= set(kept)


def test_a_check_leaves_transient_cases_out_and_says_so():
    checked = fiberfe.check(hanger(), threads=1)
    assert checked.cases == ("static",) and "which may be worse: loss, too much." in " ".join(checked.warnings)
    with pytest.raises(ModelError, match="`run` shows whether it stands"):
        fiberfe.check(hanger(), cases="loss")


def test_a_record_is_summarised_and_never_listed(tmp_path):
    record = [[i / 200, -2.5 if i == 300 else 0.123456] for i in range(4001)]
    model = hanger({"quake": IN_TIME | {"ground": {"z": record}, "ground_scale": 2}})
    page = fiberfe.write_view(model, tmp_path / "view.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert "4001 points over 20 s with a peak of −5 m/s² at 1.5 s" in page and "0.123456" not in page
    assert fiberfe.read_model(fiberfe.write_model(model, tmp_path / "again.toml")) == model


def test_a_history_that_makes_a_rope_push_is_refused():
    ropes, case = {"r": {"node": "B", "anchor": [0, 0, -900]}}, IN_TIME | {"ropes": {"r": 5}}
    hanger({"c": case | {"history": [[0, 0], [1, 2]]}}, ropes=ropes)
    with pytest.raises(ModelError, match="would have to push at 2 s"):
        hanger({"c": case | {"history": [[0, 0], [1, 2], [2, -0.5]]}}, ropes=ropes)


@pytest.mark.long
def test_the_report_plays_the_motion(tmp_path):
    wired = replace(result(), cases=result().cases | {"loss": with_a_wire(result()["loss"])})
    with chromium() as browser:
        page = Page(browser, fiberfe.write_report(wired, tmp_path / "report.html"))
        page.set("#case", 1)
        page.set("#magnify", 100)
        for share in (0.0, 0.25, 0.5):
            page.set("#time", share * PERIOD)
            sunk = 1 - 0.5 * np.cos(2 * pi * share)
            assert page.points("members")[1][2] == pytest.approx(-100 * sunk, rel=0.01)
        assert page.points("wires")[1][1] == pytest.approx(1000, rel=1e-3)
        assert max(page.tab.evaluate("[...byId('in-time-1').data[0].y]")) == pytest.approx(30, rel=5e-3)
        chart = page.tab.locator("#in-time-0 .nsewdrag")
        chart.click(position={"x": chart.bounding_box()["width"] / 4, "y": 50}, force=True)
        page.settle()
        assert float(page.tab.input_value("#time")) == pytest.approx(0.2 * PERIOD, rel=0.02)
        page.set("#speed", 0.1)
        page.tab.click("#play")
        page.tab.wait_for_function("() => byId('shape-caption').textContent.startsWith('at 0.03554 s')")
        assert page.tab.text_content("#play") == "Play"
        page.set("#case", 0)
        assert page.tab.is_hidden("#player") and page.tab.is_visible("#step") and page.tab.is_hidden(".cursor")
        page.assert_clean()
