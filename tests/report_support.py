"""Small models and a headless browser for the tests of the report."""

import os
import shutil
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import pytest

from fiberfe.analysis.results.result import events_with_failure
from fiberfe.checked_model import Model
from fiberfe.checking import check
from fiberfe.report.check_page import write_check_page
from fiberfe.report.model_page import write_view
from fiberfe.report.outputs import write_report
from fiberfe.runner import run

SCRIPT = "<script>window.hacked=1</script>"
IMAGE = '<img src=x onerror="window.hacked=1"> $\\frac{a$ &amp;'
CHROMIUM_FLAGS = [
    *("--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"),
    *("--disable-sync", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"),
]
STEEL = {"S355": {"E": 200000, "fy": 355}}


def bracket():
    """A bolted strut and a tie that carry a tip load, in m and kN, under names that are markup or formulas."""
    return Model(
        title=IMAGE,
        units={"length": "m", "force": "kN"},
        materials=STEEL,
        nodes={"low": [0, 0, 0], "high": [0, 0, 1.5], "=tip": [2, 0, 0]},
        joints={"M16x2": {"bolts": 2, "diameter": 16}},
        defaults={"material": "S355", "y_axis": [0, 1, 0], "section": "L50x5"},
        members={
            SCRIPT: {"nodes": ["low", "=tip"], "joints": "M16x2", "attach": [25, 2.5]},
            "tie": {"nodes": ["high", "=tip"], "section": "L60x6", "elements": 10},
        },
        supports={"low": "fixed", "high": "fixed", "=tip": ["uy"]},
        cases={
            "light": {"loads": {"=tip": [0, 0, -5]}, "until": {"load_factor": 1}, "unload": True},
            IMAGE: {"loads": {"=tip": [0, 0, -10]}, "hold_points": [0.5, 5]},
            "linear": {"loads": {"=tip": [0, 0, -5]}, "analysis": "linear"},
            "modes": {"loads": {"=tip": [0, 0, -5]}, "analysis": "buckling", "modes": 2},
        },
        notes=[f"imported from {SCRIPT}"],
    )


def bar(**case):
    """An elastic bar with EA/L = 20 kN/mm, pushed with 1 kN a load factor up to 50 kN."""
    return Model(
        materials={"elastic": {"E": 200000}},
        sections={"bar": {"shape": "general", "A": 100}},
        nodes={"A": [0, 0, 0], "B": [1000, 0, 0]},
        members={"bar": {"nodes": ["A", "B"], "section": "bar", "material": "elastic", "type": "truss"}},
        supports={"A": "pinned", "B": "pinned" if "displacements" in case else ["uy", "uz"]},
        cases={"push": {"loads": {"B": [-1000, 0, 0]}, "until": {"load_factor": 50}} | case},
    )


def stayed_post():
    """A post whose stay breaks within a long step. The stay is at 45°, so it takes √2 times the load."""
    stay = {"type": "cable", "section": "strand", "material": "strand", "breaking_strength": 33}
    return Model(
        units={"length": "m", "force": "kN"},
        materials={"elastic": {"E": 200000}, "strand": {"E": 165000}},
        sections={"strand": {"shape": "general", "A": 58}, "post": {"shape": "general", "A": 1000}},
        nodes={"foot": [0, 0, 0], "top": [0, 0, 3], "anchor": [-3, 0, 0]},
        members={
            "post": {"nodes": ["foot", "top"], "section": "post", "material": "elastic", "type": "truss"},
            "stay": {"nodes": ["anchor", "top"], **stay},
        },
        supports={"foot": "pinned", "anchor": "pinned", "top": ["uy"]},
        load_sets={"taut": {"loads": {"top": [1, 0, 0]}}},
        cases={"pull": {"loads": {"top": [10, 0, 0]}, "constant": {"taut": 1}, "until": {"load_factor": 4}}},
    )


@cache
def stayed_post_result():
    return analysed(stayed_post())


def analysed(model):
    return run(model, threads=1)


@cache
def bracket_result():
    return analysed(bracket())


def failing_at(case, load_factor, step, cause, member, mode):
    """With a failure that the path does not feel, as a joint's in a result of an earlier release."""
    how = {"failure_cause": cause, "failure_kind": None, "critical_member": member, "failure_mode": mode}
    failed = replace(case, status="collapsed", failure_load=load_factor, failure_step=step, failures=[], **how)
    return replace(failed, events=events_with_failure(failed))


def written_pages(result, folder):
    """The report, the view and the check's page."""
    return {
        "report": write_report(result, folder / "report.html"),
        "view": write_view(result.model, folder / "view.html"),
        "check": write_check_page(result.model, check(result.model), folder / "check.html"),
    }


@contextmanager
def chromium(back_forward_cache=False):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("no chromium on the PATH, so the pages are not tested in a browser")
    playwright = pytest.importorskip("playwright.sync_api")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=program,
            args=CHROMIUM_FLAGS,
            ignore_default_args=["--disable-back-forward-cache"] * back_forward_cache,
            chromium_sandbox=not as_root,
        )
        yield browser
        browser.close()


class Page:
    """A file or an address open in the browser, with all that it logged as an error or asked the network for."""

    def __init__(self, browser, path, width=1100, **options):
        self.errors, self.requests = [], []
        self.tab = browser.new_page(viewport={"width": width, "height": 800}, **{"offline": True} | options)
        self.tab.set_default_timeout(120_000)
        self.tab.on("pageerror", lambda error: self.errors.append(str(error)))
        self.tab.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.tab.on("request", lambda request: self.requests.append(request.url))
        self.url = path if isinstance(path, str) else path.as_uri()
        self.tab.goto(self.url)
        self.settle()

    def settle(self):
        self.tab.wait_for_selector("body[aria-busy=false], body:not(:has(#structure))")

    def set(self, control, value):
        self.tab.eval_on_selector(
            control,
            "(input, value) => { input.value = value; ['input', 'change'].forEach((kind) => input.dispatchEvent(new Event(kind))); }",  # noqa: E501
            str(value),
        )
        self.settle()

    def trace(self, name, plot="structure"):
        return self.tab.evaluate("([plot, name]) => byId(plot).data.find((trace) => trace.name === name)", [plot, name])

    def points(self, name):
        trace = self.trace(name)
        return [point for point in zip(trace["x"], trace["y"], trace["z"], strict=True) if point[0] is not None]

    def hover_text(self, point):
        """The label that appears when the mouse rests on a point of the 3D view."""
        self.tab.locator("#structure").scroll_into_view_if_needed()
        x, y = self.tab.evaluate(_ON_SCREEN, list(point))
        for nudge in range(40):  # the view picks on a later animation frame than the one of the move
            self.tab.mouse.move(x + nudge % 2, y)
            self.tab.evaluate("new Promise(requestAnimationFrame)")
            if labels := self.tab.locator("#structure .hovertext").all_text_contents():
                return labels[0]
        return None

    def assert_clean(self):
        assert self.errors == []
        assert [url for url in self.requests if url != self.url and not url.startswith(("data:", "blob:"))] == []
        assert self.tab.evaluate("window.hacked") is None


_ON_SCREEN = """(point) => {
  const { dataScale, glplot } = byId("structure")._fullLayout.scene._scene;
  const times = (matrix, v) => [0, 1, 2, 3].map((row) => v.reduce((sum, x, i) => sum + matrix[4 * i + row] * x, 0));
  const { model, view, projection } = glplot.cameraParams;
  const [x, y, , w] = times(projection, times(view, times(model, [...point.map((x, i) => x * dataScale[i]), 1])));
  const box = glplot.canvas.getBoundingClientRect();
  return [box.left + (box.width * (1 + x / w)) / 2, box.top + (box.height * (1 - y / w)) / 2];
}"""
