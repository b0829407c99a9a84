"""`fiberfe size`, and the files that it writes."""

import csv
import json
import tomllib

import pytest
from openpyxl import load_workbook
from sizing_support import ANGLES, tie, tower

import fiberfe
from fiberfe.cli import main
from fiberfe.io.syntax import toml_text

RODS = ["RD20", "RD24", "RD26", "RD30"]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(["size", *map(str, arguments), "--code", "en1993", "--workers", "1"])
        return ending.value.code or 0, *capsys.readouterr()

    return invoke


def written(path, tables, **sizing):
    path.parent.mkdir(exist_ok=True)
    path.write_text(toml_text(tables | {"sizing": sizing}), encoding="utf-8")
    return path


def test_the_new_model_goes_beside_the_old_and_an_edited_one_is_kept(command, tmp_path):
    source = written(tmp_path / "job" / "tie.toml", tie(100), sections=RODS)
    before, new = source.read_bytes(), tmp_path / "job" / "tie-sized.toml"
    code, printed, _ = command(source)
    assert code == 0 and "PASS. The members weigh 7.1 kg" in printed and source.read_bytes() == before
    assert fiberfe.read_model(new).members["tie"].section == "RD24"
    assert fiberfe.read_model(new.with_name("tie-sizing") / "tie-scheme-2.toml").members["tie"].section == "RD26"
    written(source, tie(100), sections=RODS[:2])
    assert command(source)[0] == 0 and not list(tmp_path.rglob("*scheme*"))
    new.write_text(edited := new.read_text(encoding="utf-8") + "# mine\n", encoding="utf-8")
    code, _, said = command(source)
    assert code == 2 and "changed since" in said and new.read_text(encoding="utf-8") == edited


def test_json_writes_nothing_and_a_failure_exits_with_4(command, tmp_path):
    source = written(tmp_path / "tie.toml", tie(400), sections=RODS)
    code, printed, _ = command(source, "--json")
    assert (code, list(tmp_path.iterdir())) == (4, [source])
    assert json.loads(printed)["status"] == "fail" and json.loads(printed)["unresolved"][0]["members"] == ["tie"]


def test_names_stay_text_and_paths_follow_the_file(command, tmp_path):
    tables, name = tie(100), "=1+1<b>\n"
    tables |= {"title": "<script>x</script>", "members": {name: tables["members"]["tie"]}}
    (tmp_path / "stock.csv").write_text("\n".join(RODS), encoding="utf-8")
    assert command(written(tmp_path / "tie.toml", tables, sections="stock.csv"), "--out", "a/b")[0] == 0
    out = tmp_path / "a" / "b"
    with (out / "changes.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["member"] == f"'{name}"
    assert load_workbook(out / "schedule.xlsx")["Changes"]["A2"].data_type == "s"
    page = (out / "sizing.html").read_text(encoding="utf-8")
    assert "<script>x" not in page and "1<b>" not in page
    assert command(out / "tie-sized.toml", "--json")[0] == 0


@pytest.mark.parametrize(("stage", "status"), [("Proving", "not checked"), ("Checking the best", "pass")])
def test_ctrl_c_keeps_the_best_so_far(tmp_path, stage, status):
    def interrupt(words, *_):
        if words.startswith(stage):
            raise KeyboardInterrupt

    source = written(tmp_path / "tie.toml", tie(100), sections=RODS)
    result = fiberfe.size(source, "en1993", out=tmp_path / "out", workers=1, progress=interrupt)
    assert (result.interrupted, result.status, result.changes[0].section) == (True, status, "RD24")
    assert ("not been proved" in result.warnings[0]) == (status != "pass")
    assert (tmp_path / "out" / "tie-sized.toml").read_text(encoding="utf-8").count("INCOMPLETE") == (status != "pass")


@pytest.mark.long
@pytest.mark.parametrize("sizing", [{}, {"existing": True}, {"existing": True, "remedies": ["second_angle"]}])
def test_a_generated_tower_stays_short_and_is_the_model_that_was_proved(tmp_path, sizing):
    tables = tower(16) | {"members": {"brace-AB1-A": {"corrosion": [{"loss": 0.5}]}}}
    tables["load_sets"]["air"] = {"wind": {"speed": 20}, "self_weight": 0.1}
    tables["cases"]["wind"] |= {"sets": {"air": 1}, "wind_sweep": [0, 45]}
    source = written(tmp_path / "tower.toml", tables, sections=ANGLES, **sizing)
    result = fiberfe.size(source, "en1993", out=tmp_path, workers=2)
    kept = tomllib.loads((tmp_path / "tower-sized.toml").read_text(encoding="utf-8"))
    assert kept["tower"] == tables["tower"] and list(kept["cases"]) == ["wind"] and result.changes
    checked = fiberfe.check(fiberfe.read_model(tmp_path / "tower-sized.toml"), "en1993")
    assert checked.status == result.status == "pass"
    assert checked.summary()["members"] == result.check.summary()["members"]
    if not sizing:
        assert result.summary() == fiberfe.size(source, "en1993", workers=1).summary()
    page = (tmp_path / "sizing.html").read_text(encoding="utf-8")
    assert all(f"<title>{change.member}, " in page for change in result.changes) and 'class="fails"' in page
