"""Clicks on the curves, the failure on the slider, and the key to the colours."""

import re
from dataclasses import replace

import numpy as np
import pytest
from report_support import IMAGE, Page, analysed, bar, bracket_result, failing_at, stayed_post_result

from fiberfe.report import frames
from fiberfe.report.outputs import write_report

pytestmark = pytest.mark.long  # a browser takes seconds to start

PIXEL = """([id, x, y]) => {
  byId(id).scrollIntoView({ block: "center" });
  const [{ xaxis, yaxis }, box] = [byId(id)._fullLayout, byId(id).getBoundingClientRect()];
  return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
}"""


def failing_within_a_step():
    result = stayed_post_result()
    case = result["pull"]
    load = float(case.history.load_factor[-2:].mean())
    return replace(result, cases={"pull": failing_at(case, load, case.steps, "rupture", "stay", "rupture")})


@pytest.fixture(scope="module")
def opened(browser, tmp_path_factory):
    path = write_report(failing_within_a_step(), tmp_path_factory.mktemp("report") / "report.html")
    return Page(browser, path, has_touch=True)


@pytest.fixture
def page(opened):
    yield opened
    opened.assert_clean()


@pytest.fixture
def case():
    return failing_within_a_step()["pull"]


def at(values, position):
    return float(np.interp(position, range(len(values)), values))


def failure_position(case):
    return float(np.interp(case.capacity, case.history.load_factor, range(case.steps + 1)))


def pixel(page, position, plot="curve"):
    x, y = page.tab.evaluate("(id) => [byId(id).data[0].x, byId(id).data[0].y]", plot)
    return page.tab.evaluate(PIXEL, [plot, at(x, position), at(y, position)])


def click(page, position, plot="curve"):
    page.tab.mouse.click(*pixel(page, position, plot))
    page.settle()


def caption(page):
    return page.tab.text_content("#shape-caption")


def ring(page):
    return page.tab.evaluate("byId('curve').data.at(-1).y[0]")


def key(page):
    return page.tab.locator("#scene-key span").all_text_contents()


def number(words):
    return float(words.split()[0].replace("−", "-"))


def test_a_rupture_is_where_the_page_opens_and_a_stop_of_the_slider(page, case):
    page.tab.reload()
    page.settle()
    assert f"load factor {case.capacity:.3f}, at failure" in caption(page)
    assert page.trace("a part gives way", "curve")["y"] == [pytest.approx(case.capacity, rel=1e-5)]
    assert page.tab.get_attribute("#failure-tick option", "value") == page.tab.input_value("#step")
    seen = []
    for arrow in ("ArrowLeft", "ArrowRight", "ArrowRight"):
        page.tab.press("#step", arrow)
        page.settle()
        seen.append((ring(page), re.findall(r"(\w+) failure", caption(page))))
    before, after = case.history.load_factor[case.capacity_step - 1 :][:2]
    expected = [(before, []), (case.capacity, ["at"]), (after, ["past"])]
    assert seen == [(pytest.approx(factor, rel=1e-5), words) for factor, words in expected]


@pytest.mark.parametrize("plot", ["curve", "member"])
def test_a_click_between_steps_shows_that_state(page, case, plot):
    page.set("#step", 0)
    page.set("#magnify", 1)
    click(page, 1.5, plot)
    assert caption(page).startswith("between steps 1 and 2")
    assert ring(page) == pytest.approx(at(case.history.load_factor, 1.5), abs=0.02)
    position = np.interp(ring(page), case.history.load_factor, range(case.steps + 1))
    assert page.points("members")[1][0] == pytest.approx(at(case.displacement("top", "ux"), position), rel=1e-3)
    assert page.trace("members")["line"]["color"][0] == pytest.approx(at(case.axial_force("post"), position), rel=1e-4)
    page.set("#step", 2)
    assert caption(page).startswith("step 2,")


def test_a_click_stays_on_its_side_of_the_failure(page, case):
    failure = failure_position(case)
    for position, words in ((failure - 0.2, []), (failure, ["at"]), (case.steps - 0.05, ["past"])):
        click(page, position)
        assert re.findall(r"(\w+) failure", caption(page)) == words


def test_a_tap_moves_along_the_path_and_a_drag_does_not(page):
    page.tab.touchscreen.tap(*pixel(page, 1))
    page.settle()
    assert caption(page).startswith("step 1,")
    page.tab.mouse.move(*pixel(page, 0.5))
    page.tab.mouse.down()
    page.tab.mouse.move(*pixel(page, 2.5), steps=3)
    page.tab.mouse.up()
    page.tab.wait_for_function("byId('curve').layout.yaxis.range[0] > 0")
    assert caption(page).startswith("step 1,")
    click(page, 2)
    assert caption(page).startswith("step 2,")
    page.tab.reload()
    page.settle()


def test_where_steps_are_left_out_a_click_does_not_cross_the_failure(browser, case, tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "MOST_FRAMES", 3)
    page = Page(browser, write_report(failing_within_a_step(), tmp_path / "report.html"))
    for position, words in ((0.6, "step 0,"), (case.steps - 1, "at failure"), (case.steps - 0.05, "past failure")):
        click(page, position)
        assert words in caption(page)
    page.assert_clean()


def test_the_key_gives_the_forces_that_members_have(page, case):
    click(page, failure_position(case))
    page.set("#colour", "force")
    low, zero, high = key(page)
    assert number(low) == pytest.approx(at(case.axial_force("post"), failure_position(case)), abs=0.01)
    pull = at(case.axial_force("stay"), failure_position(case))
    assert (zero, high) == ("0", f"{pull:.2f} kN, tension")
    page.set("#colour", "stress")
    assert [number(words) for words in key(page)] == pytest.approx([number(low), 0, 1000 * pull / 58], abs=0.1)
    swatches = page.tab.locator("#scene-key i").evaluate_all("(all) => all.map((i) => i.style.background)")
    nearly_zero, zero = (np.array(re.findall(r"\d+", colour), int) for colour in swatches[:2])
    assert 0 < np.abs(nearly_zero - zero).max() < 12  # the post's stress is 4 % of the stay's


def test_the_key_has_no_tension_where_there_is_none(browser, tmp_path):
    page = Page(browser, write_report(analysed(bar()), tmp_path / "report.html"))
    assert key(page) == ["−50000 N, compression"]
    page.set("#step", 0)
    assert key(page) == ["0"]
    page.assert_clean()


def test_an_event_is_clicked_at_its_own_load_and_the_fibers_scale_ends_at_their_stresses(browser, tmp_path):
    page = Page(browser, write_report(bracket_result(), tmp_path / "report.html"))
    case, mark = bracket_result()[IMAGE], page.trace("yield", "curve")
    page.tab.mouse.click(*page.tab.evaluate(PIXEL, ["curve", mark["x"][0], mark["y"][0]]))
    page.settle()
    assert ring(page) == pytest.approx(next(e.load_factor for e in case.events if e.kind == "yield"), rel=1e-4)
    scale, stresses = page.tab.evaluate("byId('section').data.at(-1).marker"), case.critical_section.at_peak
    assert (scale["cmin"], scale["cmax"]) == pytest.approx((stresses.min(), stresses.max()), rel=1e-5)
