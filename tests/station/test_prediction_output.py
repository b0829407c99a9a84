"""The text, page and files of predictions that are built by hand."""

import csv
import json
import re
from dataclasses import replace
from html import escape
from statistics import NormalDist

import pytest
from report_support import IMAGE, SCRIPT

from fiberfe.commands import _batch
from fiberfe.errors import OutputError
from fiberfe.station import plots, words
from fiberfe.station.output import FILES, prediction_text, write_prediction
from fiberfe.station.page import prediction_page
from fiberfe.station.results import Band, CasePrediction, CriticalMember, Decision, GaugeFit, Prediction, Row


def case(median, cov=0.05, tested_to=None, member="leg-3"):
    spread = NormalDist(median, cov * median)
    quantiles = [spread.inv_cdf(percent / 100) for percent in range(1, 100)]
    members = [CriticalMember(member, 0.7, "flexural buckling", 0.8), CriticalMember("brace-7", 0.2, "bolt shear", 0)]
    unknowns = {"crookedness": 0.55, "model_error": 0.3, "thickness": 0.15}
    band = Band(quantiles[4], median, quantiles[94])
    return CasePrediction(band, 1 - spread.cdf(1), tested_to, members, unknowns, quantiles)


def gauge(readings, state="sound"):
    fit = [-100.0, -200.0, -50.0]
    low, high = ([value + side for value in fit] for side in (-10, 10))
    return GaugeFit(state, "µε", "strain in 'leg-3'", readings, low, fit, high)


TOWER = Prediction(
    title="Tower 7",
    samples=200,
    seed=1,
    cases={"wind": case(1.2, tested_to=1.0), "ice": case(1.6), "broken": case(1.02), "uplift": case(1.05)},
    decision=Decision(0.05, ["wind"], ["ice"], 0.01234, ["broken", "uplift"], "Broken is the most likely to fail."),
    explains_readings=True,
    rows=[Row("wind", 0.5), Row("wind", 1.0), Row("wind", 0.25)],
    gauges={"G1": gauge([-110.0, None, -50.0]), "G2": gauge([0.0, 0.0, 0.0], "dead")},
    assumptions=["Bows are assumed."],
    warnings=["Two samples stalled."],
)
UNTESTED = Prediction("", 50, 0, {"c": case(200_000)}, Decision(0.05, [], ["c"], 0.0, [], ""))


def test_the_text_has_each_case_and_ends_with_the_decision():
    lines = [" ".join(line.split()) for line in prediction_text(TOWER).splitlines()]
    # 1.02 -+ 1.645 x 0.051, and the normal distribution at 0.392 is 0.6525.
    assert "broken 0.936 1.020 1.104 65.2 % - leg-3 (70 %), brace-7 (20 %)" in lines
    assert "Dead (it does not follow the load): G2." in lines
    assert any("crookedness 55 %, model error 30 %" in line for line in lines)
    assert lines[-2:] == [
        "May be skipped: ice. The risk that it fails below load factor 1 is 1.3 %, where 5 % is accepted.",
        "Test broken next. Still to be tested after it: uplift.",
    ]


def test_nothing_is_called_certain():
    for shown in (prediction_text(UNTESTED), prediction_page(UNTESTED)):
        assert all(part in shown for part in ("over 99.9 %", "under 0.01 %", "183551", "No readings were used"))
        assert not re.search(r"100(\.0)? %| 0 %", shown)


def test_rounding_is_on_the_safe_side():
    assert [*map(words.chance, (0.95, 0.94999, 0.9996, 0))] == ["95.0 %", "94.9 %", "over 99.9 %", "under 0.1 %"]
    assert [*map(words.risk, (0.05, 0.05001, 0.000301, 0.999))] == ["5 %", "5.1 %", "0.031 %", "over 99 %"]
    assert (words.load_factor(0.99996), words.load_factor(0.9996, 1.2)) == ("0.999", "0.999")


def test_the_files(tmp_path):
    write_prediction(TOWER, tmp_path / "out")
    assert json.loads((tmp_path / "out/prediction.json").read_bytes()) == TOWER.summary()
    rows = list(csv.DictReader((tmp_path / "out/prediction.csv").read_text("utf-8").splitlines()))
    assert [(row["case"], row["median"], row["tested_to"], row["decision"]) for row in rows] == [
        ("wind", "1.2", "1.0", "passed"),
        ("ice", "1.6", "", "may be skipped"),
        ("broken", "1.02", "", "test next"),
        ("uplift", "1.05", "", "test"),
    ]
    page = (tmp_path / "out/prediction.html").read_text("utf-8")
    parts = ["Test broken next", "explains the readings", "Two samples stalled", "yes, 80 %", "G2 (µε)", "G1 (µε)"]
    places = [page.index(part) for part in (*parts, "Bows are assumed")]
    assert places == sorted(places)
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_a_foreign_file_stops_all_writing(tmp_path):
    (tmp_path / FILES[-1]).write_text("mine")
    with pytest.raises(OutputError, match="already exists"):
        write_prediction(TOWER, tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(FILES[-1], "mine")]


def test_readings_that_are_not_explained_come_before_the_decision():
    page = prediction_page(replace(TOWER, explains_readings=False))
    assert page.index("does NOT explain") < page.index("Test broken next")
    assert "May be skipped, if the model is right after all: ice" in page


def test_names_stay_text(tmp_path):
    name = f"={SCRIPT}"
    marked_up = replace(
        TOWER,
        title=IMAGE,
        cases={name: case(1.2, member=IMAGE)},
        decision=Decision(0.05, [], [], 0, [name], IMAGE),
        rows=[Row(name, 0.5), Row(IMAGE, 1), Row(name, 1)],
        gauges={SCRIPT: replace(gauge([1.0, 2.0, 3.0], "reversed"), unit=IMAGE, description=IMAGE)},
        warnings=[SCRIPT],
        assumptions=[SCRIPT],
    )
    write_prediction(marked_up, tmp_path)
    page = (tmp_path / "prediction.html").read_text("utf-8")
    assert escape(SCRIPT) in page
    assert SCRIPT not in page
    assert "<img" not in page
    assert f"\n'{name}," in (tmp_path / "prediction.csv").read_text("utf-8")


def test_bands_are_drawn_to_scale_against_load_factor_one():
    drawn = plots.bands(TOWER)
    wind, ice = drawn.bars["wind"], drawn.bars["ice"]
    assert wind.tested == drawn.design
    assert (ice.median - drawn.design) / (wind.median - drawn.design) == pytest.approx(0.6 / 0.2, rel=1e-3)
    assert drawn.bars["broken"].low < drawn.design < wind.low


def test_bands_stay_visible_at_any_size_of_load():
    alone = plots.bands(UNTESTED)
    assert alone.design is None
    assert alone.bars["c"].high - alone.bars["c"].low > 50
    mixed = plots.bands(replace(UNTESTED, cases={"a": case(10), "b": case(100_000)}))
    assert mixed.bars["b"].median - mixed.design == pytest.approx(5 * (mixed.bars["a"].median - mixed.design), rel=1e-3)


def test_a_reading_on_the_edge_of_its_band_is_drawn_there_and_a_gap_is_not():
    for panel in plots.gauge_panels(TOWER.gauges["G1"], plots.RowAxis(TOWER.rows)):
        on_the_edge, on_the_fit = re.findall(r"M([^h]+)h0", panel.readings)
        assert panel.band.startswith(f"M{on_the_edge}L")
        assert panel.median.endswith(f"L{on_the_fit}")


def test_a_log_gets_a_line_of_progress_now_and_then(monkeypatch, capsys):
    now = 0.0
    monkeypatch.setattr(_batch, "monotonic", lambda: now)
    with _batch.stage_bar() as progress:
        for done in range(1, 8):
            now += 2
            progress("Fitting", done, 7)
    assert capsys.readouterr().err.splitlines() == ["Fitting: 3 of 7", "Fitting: 6 of 7"]
