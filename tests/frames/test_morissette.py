"""Expected values are from Table 7 of Pourshargh, Legeron and Langlois (2019)."""

import shutil
from importlib.resources import files

import pytest

import fiberfe
from validation import common, morissette
from validation.__main__ import main
from validation.morissette_frames import HALF_LENGTH, SPECIMENS, Variant, analyse


def test_both_codes_imply_the_assumed_length():
    lengths = morissette.implied_lengths()
    for rule in ("ASCE 10, one eccentric end", "EC3, angle bracing about v-v"):
        assert lengths[rule] == pytest.approx([HALF_LENGTH] * 4, rel=0.02)


@pytest.mark.long
@pytest.mark.parametrize("specimen", SPECIMENS, ids=lambda specimen: str(specimen.number))
def test_without_local_buckling_it_follows_the_paper(specimen):
    assert analyse(specimen, "off").failure_stress == pytest.approx(specimen.without_law, rel=0.1)


KNOWN_MISS = pytest.mark.xfail(strict=True, reason="L38 frames are stronger: docs/background/validation-frames.md")


@pytest.mark.long
@pytest.mark.parametrize("index", [pytest.param(0, marks=KNOWN_MISS), pytest.param(1, marks=KNOWN_MISS), 2, 3])
def test_with_the_published_law_it_follows_the_paper(index):
    specimen = SPECIMENS[index]
    assert analyse(specimen, "published").failure_stress == pytest.approx(specimen.with_law, rel=0.1)


def test_a_brace_that_has_not_peaked_has_no_failure_stress():
    assert analyse(SPECIMENS[0], "off", Variant(keys={"until": {"load_factor": 20}})).failure_stress is None


@pytest.mark.long
def test_the_shipped_example_is_the_validated_model():
    result = fiberfe.run(fiberfe.read_model(files("fiberfe") / "examples" / "morissette.toml"))
    for specimen in SPECIMENS:
        force = result[f"test{specimen.number}"].axial_force(f"compression{specimen.number}").min()
        assert -1000 * force / specimen.area == pytest.approx(analyse(specimen, "published").failure_stress, rel=0.01)


@pytest.mark.long
def test_the_command_rewrites_its_page(tmp_path, monkeypatch):
    (page := tmp_path / morissette.PAGE).parent.mkdir()
    shutil.copy(common.DOCS / morissette.PAGE, page)
    monkeypatch.setattr(common, "DOCS", tmp_path)
    monkeypatch.setattr(morissette, "UNCERTAIN", {"Longer": Variant(half_length=800)})
    monkeypatch.setattr(morissette, "MODELLING", {})
    assert main(["morissette"]) == 0
    assert "\nLonger," in (tmp_path / "tables" / "morissette-sensitivity.csv").read_text(encoding="utf-8")
    assert (tmp_path / "images" / "morissette.png").stat().st_size < 100_000


def test_the_command_reports_a_failed_or_unknown_series(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(morissette, "main", lambda: 1 / 0)
    assert main(["morissette"]) == 1
    assert "stale: morissette" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        main(["morisette"])


def test_statistics_are_the_papers():
    fit = common.ratios(specimen.with_law / specimen.test for specimen in SPECIMENS)
    assert (round(fit.mean, 2), round(fit.cov, 2), fit.worst) == (1.02, 0.11, 1.15)


def test_splicing_keeps_the_prose_and_needs_its_markers(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("λ\n<!-- begin a -->\nold\n<!-- end a -->\nafter\n", encoding="utf-8")
    for _ in range(2):
        common.splice(page, "a", common.table(["x"], [["1|2"]]))
    with pytest.raises(ValueError, match="begin b"):
        common.splice(page, "b", "")
    expected = "λ\n<!-- begin a -->\n\n| x |\n| --- |\n| 1\\|2 |\n\n<!-- end a -->\nafter\n"
    assert page.read_text(encoding="utf-8") == expected
