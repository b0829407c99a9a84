"""A failure that is not a peak is an event, and a state of the 3D view."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from report_support import IMAGE, analysed, bracket, bracket_result, failing_at, stayed_post_result

from fiberfe.analysis.results.result import ConnectionFailure, Event
from fiberfe.io.result_tables import curve_csv
from fiberfe.report.curve import EVENT_STYLES, curve_of, event_marks
from fiberfe.report.curve_picture import curve_png
from fiberfe.report.frames import scene_data
from fiberfe.report.tables import case_tables
from fiberfe.report.terminal import summary_text

RUPTURE = "'stay' gives way: rupture of the cable"


def failures(case):
    return [event for event in case.events if event.kind == "failure"]


def test_a_rupture_is_an_event_in_every_output():
    result = stayed_post_result()
    case = result["pull"]
    (event,) = failures(case)
    assert event.load_factor == case.capacity == pytest.approx((33 / 2**0.5 - 1) / 10, rel=0.02)
    assert (event.member, event.text) == ("stay", RUPTURE)
    assert vars(event) in case.summary()["events"]
    assert RUPTURE in list(csv.DictReader(curve_csv(case).splitlines()))[case.capacity_step]["events"]
    assert f"At {case.capacity:.3f}: {RUPTURE}" in summary_text(result)


def test_a_result_that_was_saved_without_the_event_is_reported_with_it():
    case = replace(stayed_post_result()["pull"], events=[])
    assert [row[0] for row in case_tables(case, None)["Events along the path"].rows] == [RUPTURE]
    ((_, (mark,)),) = event_marks(case, curve_of(case))
    assert mark.y == case.capacity


def test_a_broken_connection_is_an_event_and_a_peak_is_not():
    assert bracket_result()[IMAGE].failure_cause == "peak" and failures(bracket_result()[IMAGE]) == []
    model = bracket()
    case = analysed(model.replace(joints={"M16x2": {"bolts": 1, "diameter": 8}}, cases={"a": model.cases[IMAGE]}))["a"]
    (event,) = failures(case)
    assert case.failure_cause == "connection" and event.load_factor == case.capacity
    assert event.text.endswith(case.failure_mode)


def test_only_the_failure_that_comes_first_is_an_event():
    case = stayed_post_result()["pull"]
    sooner = failing_at(case, float(case.history.load_factor[1]), 1, "connection", "post", "bolt shear")
    assert [event.member for event in failures(sooner)] == ["post"]


def test_a_part_that_breaks_after_a_peak_is_marked_where_it_breaks():
    whole = bracket_result()[IMAGE]
    breaks_at = float(whole.history.load_factor[-2:].mean())
    bolt = ConnectionFailure(breaks_at, "tie", "high", "bolt shear", True, whole.steps)
    case = failing_at(
        replace(whole, connection_failure=bolt), whole.capacity, whole.steps, "connection", "tie", "shear"
    )
    assert [failures(case)[0].load_factor, curve_of(case).unreal[1][0]] == pytest.approx([breaks_at] * 2)
    assert whole.steps - 0.5 in scene_data(case, 10**9)["positions"]


def test_the_fewest_states_hold_the_failure_itself():
    whole = stayed_post_result()["pull"]
    load = float(whole.history.load_factor[-2:].mean())
    case = failing_at(whole, load, whole.steps, "shear", "post", "yield in shear")
    assert scene_data(case, 0)["positions"] == [0, case.steps - 0.5, case.steps]
    assert whole.axial_force("stay")[whole.capacity_step] == pytest.approx(33, rel=1e-3)


def test_the_key_of_the_picture_holds_every_kind_of_event():
    case = stayed_post_result()["pull"]
    case = replace(case, events=[Event(kind, 0, 0.0, None, kind) for kind in EVENT_STYLES])
    right_edge = np.array(Image.open(io.BytesIO(curve_png(case, curve_of(case)))))[-100:, -10:]
    assert (right_edge == 255).all()
