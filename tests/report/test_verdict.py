"""What the report says. Most endings are laid over one real result, so that nothing else differs."""

import csv
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report_support import IMAGE, SCRIPT, analysed, bar, bracket_result, failing_at

from fiberfe.analysis.results.result import ConnectionFailure, Result
from fiberfe.io.result_file import Record
from fiberfe.io.result_tables import reactions_csv
from fiberfe.report.curve import curve_of
from fiberfe.report.numbers import figure, percent
from fiberfe.report.outputs import write_outputs
from fiberfe.report.report_page import report_page
from fiberfe.report.tables import case_table, facts, hold_table
from fiberfe.report.terminal import summary_text
from fiberfe.report.verdict import cautions, headline


def collapsed(**changes):
    return replace(bracket_result()[IMAGE], **{"connection_failure": None, "warnings": []} | changes)


def result_of(errors=None, **cases):
    model = bracket_result().model
    asked = {name: model.cases.get(name, model.cases[IMAGE]) for name in (*cases, *(errors or {}))}
    return Result(
        model.replace(cases=asked), {name: replace(case, name=name) for name, case in cases.items()}, errors or {}
    )


def text_of(result):
    """The page without its scripts."""
    return report_page(Record.of(result)).partition("<main>")[2].partition("</main>")[0]


def test_a_collapse_gives_the_failure_load_member_and_mode():
    case = collapsed()
    assert headline(result_of(a=case)).startswith(f"Fails at load factor {case.capacity:.3f}")
    found = facts(case, bracket_result().model)
    assert found["Failure load (resultant of the growing loads)"] == f"{figure(10 * case.capacity)} kN"
    assert (found["Critical member"], found["Mode"]) == (f"{SCRIPT} (L50x5)", case.failure_mode)


@pytest.mark.parametrize("status", ["stalled", "reached"])
@pytest.mark.parametrize("others", [(), ("linear",)])
def test_no_other_ending_is_given_as_a_capacity(status, others):
    result = result_of(a=collapsed(status=status), **{name: bracket_result()[name] for name in others})
    text = text_of(result)
    assert "no failure load was found" in headline(result).lower()
    assert "lower bound" not in text
    assert not any(claim in text for claim in ("ails at", "Failure load (", "at failure", "(governs)"))
    assert case_table(result).rows[0][1:3] == ["–", "–"]


def test_a_real_stall_is_said_once_with_its_cause():
    result = analysed(bar(loads={"B": [1000, 0, 0]}, until=None))  # an elastic tie has no peak
    (remark,) = cautions(result)
    assert remark.grave and remark.text in result["push"].warnings
    assert headline(result).startswith("Stalled") and "Failure load" not in text_of(result)


def test_a_maximum_on_the_way_to_a_target_is_not_hidden():
    assert "after a maximum at load factor 0.7000" in headline(
        result_of(a=collapsed(status="reached", limit_points=[0.7]))
    )


def test_a_fall_on_the_way_to_the_capacity_is_told_once():
    case = collapsed()
    assert cautions(result_of(a=case)) == []
    dipping = case.history.load_factor.copy()
    dipping[1:4] = 0.5, 0.4, 0.6
    warning = "The load passes a first maximum at load factor 0.5."
    (remark,) = cautions(result_of(a=collapsed(history=replace(case.history, load_factor=dipping), warnings=[warning])))
    assert remark.text == warning


def test_a_failure_between_steps_is_the_one_number_everywhere():
    whole = collapsed()
    factors, step = whole.history.load_factor, whole.peak_step // 2
    load = float(0.3 * factors[step - 1] + 0.7 * factors[step])
    weak = failing_at(whole, load, step, "connection", "tie", "bolt shear")
    result = result_of(a=whole, b=replace(weak, evidence="Tests carried more."))
    assert headline(result).startswith(f"Case b: fails at load factor {figure(load)}")
    assert case_table(result).rows[1][:2] == ["b (governs)", figure(load)]
    assert curve_of(weak).levels[0][:2] == (pytest.approx(load), f"failure: {figure(load)}")
    assert curve_of(weak).unreal[1][0] == pytest.approx(load) and curve_of(whole).unreal is None
    rows = [row for row in csv.DictReader(reactions_csv(weak).splitlines()) if row["at"] == "failure"]
    assert float(rows[0]["load_factor"]) == pytest.approx(load)
    assert sum(float(row["Fz [kN]"]) for row in rows) == pytest.approx(10 * load, rel=1e-4)
    for text in (text_of(result_of(b=result["b"])), summary_text(result_of(b=result["b"]))):
        assert "Tests carried more." in text and figure(whole.capacity) not in text


def test_a_first_limit_point_below_the_capacity_is_shown():
    case = collapsed()
    assert "irst limit point" not in text_of(result_of(a=case))
    result = result_of(a=collapsed(limit_points=[0.5, 0.499, case.capacity]))
    assert facts(result["a"], result.model)["First limit point"].startswith("load factor 0.5000")
    assert "At 0.5000: the first limit point" in summary_text(result)
    assert curve_of(result["a"]).levels[1][1] == "first limit point: 0.5000"


def test_collapse_under_the_constant_loads_is_the_answer(tmp_path):
    model = bracket_result().model
    heavy = {"constant": {"dead": 1}, "loads": {"=tip": [0, 0, -1]}}
    result = analysed(model.replace(load_sets={"dead": {"loads": {"=tip": [0, 0, -50]}}}, cases={"heavy": heavy}))
    assert result["heavy"].constant_share == pytest.approx(collapsed().capacity / 5, rel=0.02)
    assert (
        headline(result)
        == f"Fails under its constant loads alone, at {percent(result['heavy'].constant_share)} of them"
    )
    assert curve_of(result["heavy"]).y.max() == pytest.approx(result["heavy"].constant_share, rel=1e-3)
    write_outputs(result, tmp_path)
    assert "constant loads" in summary_text(result) and "Foundation" not in text_of(result)


def test_a_format_1_capacity_does_not_hide_its_connection():
    bolt = ConnectionFailure(0.4, "tie", "high", "bolt shear", before_peak=True)
    old = collapsed(connection_failure=bolt, failure_cause=None)
    assert "a connection gives way first, at load factor 0.4000" in headline(result_of(a=old))


def test_cases_that_may_be_weaker_than_the_governing_one_are_named():
    light = replace(bracket_result()["light"], warnings=[])
    assert collapsed().capacity > light.peak_load_factor
    remarks = cautions(result_of({"broken": "a mechanism"}, a=collapsed(), light=light))
    assert [(remark.cases, remark.grave) for remark in remarks] == [(["broken"], True), (["light"], True)]


def test_a_result_with_no_case_still_has_a_report():
    text = text_of(result_of({"broken": "a mechanism at node B"}))
    assert "No case could be analysed" in text and "a mechanism at node B" in text


def test_every_warning_and_assumption_is_on_the_page_once():
    case = collapsed(warnings=[f"warning {i}." for i in range(30)], assumptions=[f"assumed {i}." for i in range(30)])
    text = text_of(result := result_of(a=case, b=case))
    assert all(text.count(sentence) == 1 for sentence in case.warnings + case.assumptions)
    assert "imported from &lt;script&gt;" in text and Record.of(result).input_hash in text


def test_an_importers_doubt_stands_with_the_warnings():
    model = bracket_result().model.replace(notes=["Check: two braces cross.", "Merged 3 nodes."])
    opening = text_of(Result(model, {"a": collapsed()})).partition('id="cautions"')[2].partition("</section>")[0]
    assert "two braces cross" in opening and "Merged" not in opening
    lines = summary_text(Result(model, {"a": collapsed()})).splitlines()
    assert [line for line in lines if "braces cross" in line] == ["Warning: Check: two braces cross."]


def test_hold_points_beyond_failure_are_not_reached():
    table = hold_table(bracket_result())
    rows = {row[0]: dict(zip(table.header, row, strict=True)) for row in table.rows}
    assert rows[IMAGE][percent(5)] == "not reached" and rows[IMAGE][percent(0.5)].endswith("(=tip)")
    assert rows[IMAGE]["Permanent set"] == "–" != rows["light"]["Permanent set"]


@settings(derandomize=True)
@given(st.floats(-1e30, 1e30, allow_subnormal=False))
def test_a_figure_keeps_four_digits(value):
    assert float(figure(value).replace("−", "-")) == pytest.approx(value, rel=5.1e-4, abs=0)


def test_just_short_of_the_design_load_is_not_100_percent():
    assert [percent(factor)[:-2] for factor in (0.9999, 1, 0.95, 1.2346)] == ["99.9", "100", "95", "123.5"]
