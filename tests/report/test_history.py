"""Gauges, cycles, lost members and a measured hysteresis in the outputs."""

import csv
from functools import cache

import numpy as np
import pytest
from pytest import approx
from report_support import SCRIPT, analysed, bar, stayed_post

import fiberfe
from fiberfe.io.comparison import compare
from fiberfe.io.measured import MeasuredCurve
from fiberfe.report.curve import curve_of
from fiberfe.report.frames import scene_data
from fiberfe.report.history_tables import history_tables
from fiberfe.report.model_page import model_data
from fiberfe.report.terminal import summary_text
from fiberfe.report.verdict import headline

GAUGES = {SCRIPT: {"node": "B", "dof": "ux"}, "=N": {"member": "bar"}}


@cache
def cycled():
    """Elastic and plastic: 20 kN/mm up to 30 kN."""
    protocol = {"node": "B", "dof": "ux", "displacements": [3, 5], "cycles": 1}
    model = bar(until=None, protocol=protocol).replace(materials={"elastic": {"E": 200000, "fy": 300}}, gauges=GAUGES)
    return analysed(model)


def hysteresis(turns=(3, -3, 5, -5, 0), pull=30e3, push=30e3, noise=0.0):
    u = np.concatenate([np.linspace(a, b, 200, endpoint=False) for a, b in zip((0, *turns), turns, strict=False)])
    f = [0.0]
    for change in np.diff(u := np.append(u, turns[-1])):
        f.append(float(np.clip(f[-1] + 20e3 * change, -push, pull)))
    return MeasuredCurve("test", u + np.random.default_rng(1).normal(0, noise, len(u)), np.array(f))


def preloaded(**case):
    model = bar(**case)
    cases = {"push": model.cases["push"].replace(constant={"dead": 1})}
    return model.replace(gauges=GAUGES, load_sets={"dead": {"loads": {"B": [-2000, 0, 0]}}}, cases=cases)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_files_of_a_cyclic_case(tmp_path):
    fiberfe.write_outputs(cycled(), tmp_path, measured={"push": hysteresis()})
    case, gauges = cycled()["push"], rows_of(tmp_path / "push-gauges.csv")
    assert [float(row["'=N [N]"]) for row in gauges] == approx(case.axial_force("bar").tolist())
    assert [float(row["energy [N*mm]"]) for row in rows_of(tmp_path / "push-cycles.csv")] == [
        c.energy for c in case.cycles
    ]
    assert SCRIPT not in (tmp_path / "report.html").read_text(encoding="utf-8")
    again = fiberfe.read_result(tmp_path / "result.fiberfe")
    assert again.summary() == cycled().summary() and again["push"].cycles == case.cycles
    assert headline(again).startswith("Followed its protocol, between load factors −30")


@pytest.mark.parametrize("noise", [0, 0.02])
def test_a_hysteresis_is_compared_as_it_is(noise):
    measured = hysteresis(push=36e3, noise=noise)  # its larger load is the negative one
    curve = curve_of(cycled()["push"], measured)
    assert (curve.overlay.x, curve.overlay.y) == (approx(measured.displacement), approx(measured.load))
    found = curve.overlay.comparison
    assert (found.peak.error, found.reverse_peak.error) == approx((0, 30 / 36 - 1), abs=0.01)
    assert abs(found.stiffness.error) < 0.01 + 4 * noise and len(found.energies) == 2 and not curve.reversed


def test_the_same_loops_have_the_same_energy():
    found = curve_of(cycled()["push"], hysteresis()).overlay.comparison
    assert [each.error for each in (*found.energies, found.area)] == approx([0, 0, 0], abs=0.01) and not found.notes


def test_what_is_done_to_a_hysteresis_is_said():
    given, case = hysteresis(), cycled()["push"]
    found = curve_of(case, MeasuredCurve("test", given.displacement, -given.load)).overlay
    assert found.y == approx(given.load) and "negated" in found.comparison.notes[0]
    found = curve_of(case, hysteresis((3, -3, 9, -9, 0))).overlay.comparison
    assert len(found.energies) == 1 and "only the first 1" in found.notes[0]


@pytest.mark.parametrize(("sense", "peak"), [(1, 30e3), (-1, 36e3)])
def test_one_push_is_compared_with_the_envelope_on_its_side(sense, peak):
    found = compare(hysteresis(push=36e3), sense * np.array([0, 1.5, 5]), [0, 30e3, 30e3])
    assert (found.peak.measured, found.peak.computed, found.energies) == (approx(peak), 30e3, ())
    assert found.area.measured > 0.95 * found.area.computed


def test_gauges_are_tabulated_from_the_start_and_zeroed():
    model = preloaded(hold_points=[25], unload=True)
    result = analysed(model)
    whole, zeroed = history_tables(result["push"]).values()
    assert (whole.header[2:], whole.rows[1][2:]) == (
        ["Start", "× 25", "Last step", "Unloaded"],
        ["−2000", "−27000", "−52000", "−2000"],
    )
    assert zeroed.rows[1][2:] == ["−25000", "−50000", "0"]
    assert np.array(model_data(result.model)["gauges"]) == approx(np.array([[1000, 0, 0], [500, 0, 0]]))


def two_stays(**case):
    model = stayed_post()
    stays = {"spare": model.members["stay"].replace(breaking_strength=20)}
    return model.replace(members=model.members | stays, cases={"pull": model.cases["pull"].replace(**case)})


def test_what_broke_is_listed_and_no_longer_drawn(tmp_path):
    result = analysed(two_stays())
    case = result["pull"]
    assert [row[0] for row in history_tables(case)["Parts that give way, in order"].rows] == ["spare", "stay"]
    assert "Giving way in turn: spare at" in summary_text(result) and curve_of(case).unreal is None
    assert set(scene_data(case, 10**6)["lostFrom"][2]) == {case.failures[0].step + 1}
    fiberfe.write_outputs(result, tmp_path, paraview=True)
    states = {row["at"]: row["state"] for row in rows_of(tmp_path / "pull-members.csv") if row["member"] == "spare"}
    assert states == {"failure": "elastic", "last": "not in place"}


@pytest.mark.parametrize("keys", [{}, {"analysis": "linear", "until": None}], ids=["collapse", "linear"])
def test_a_mechanism_is_reported(tmp_path, keys):
    result = analysed(two_stays(remove=["s*"], **keys))
    fiberfe.write_outputs(result, tmp_path)
    assert headline(result) == "Is left a mechanism at node top by the members that are removed"
    assert "leaves a mechanism" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert fiberfe.plot_deformed(result["pull"]).axes


@pytest.mark.long
def test_the_gauges_are_plotted_and_can_be_zeroed(browser, tmp_path):
    model = preloaded()
    page = browser.new_page()
    page.goto(fiberfe.write_report(analysed(model), tmp_path / "report.html").as_uri())
    first = "Math.round(document.getElementById('gauges-1')?.data?.[0].x[0])"
    page.wait_for_function(f"() => {first} === -2000")
    page.check("#zeroed")
    page.wait_for_function(f"() => {first} === 0")
    page.wait_for_function("() => document.getElementById('structure').data?.some((trace) => trace.name === 'gauges')")
    assert SCRIPT in page.text_content("#gauges-0")
    page.close()
