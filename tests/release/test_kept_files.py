"""The files that a release wrote still open whole, and its command lines still give every field."""

import json
import shutil
import zipfile
from dataclasses import is_dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from pydantic import BaseModel
from release_support import history_digests, json_fields, printed, read_json

import fiberfe
from fiberfe.io.result_file import INDEX, read_record
from fiberfe.studies.journal import Journal

HERE = Path(__file__).parent
PRINTED = {(path.parent, line): out for path in HERE.glob("*/printed.json") for line, out in read_json(path).items()}
COMMANDS = sorted({(folder, line.split()[0]) for folder, line in PRINTED})


def each(pattern):
    return pytest.mark.parametrize(
        "path", sorted(HERE.glob(pattern)), ids=lambda path: f"{path.parent.name}/{path.name}"
    )


def assert_holds(now, written, archive=None):
    """All that was written is there, unchanged. More may have been added to any table."""
    if isinstance(now, np.ndarray) and isinstance(written, dict):  # packed: the rest is held to its hash, below
        assert_holds(now[written["exact_rows"]], written["exact"], archive)
    elif isinstance(now, np.ndarray):
        np.testing.assert_array_equal(now, np.load(BytesIO(archive.read(written))), strict=True)
    elif isinstance(now, BaseModel):
        assert_holds(now.model_dump(mode="json"), written)
    elif isinstance(written, dict):
        for key, entry in written.items():
            assert_holds(getattr(now, key) if is_dataclass(now) else now[key], entry, archive)
    elif isinstance(written, list):
        for pair in zip(now.items() if isinstance(now, dict) else now, written, strict=True):
            assert_holds(*pair, archive)
    else:
        assert now == written


@each("*/*.fiberfe")
def test_a_result_file_opens_whole(path):
    with zipfile.ZipFile(path) as archive:
        index = json.loads(archive.read(INDEX))
        del index["format"]
        assert_holds(read_record(path), index, archive)


@each("*/histories.json")
def test_packed_histories_are_read_as_the_release_read_them(path):
    found = {key: digest for file in path.parent.glob("*.fiberfe") for key, digest in history_digests(file).items()}
    assert_holds(found, read_json(path))


@each("*/*.fiberfe")
def test_a_result_keeps_the_figures_that_were_printed(path, tmp_path):
    (summary,) = (out for key, out in PRINTED.items() if key[0] == path.parent and f"run {path.stem}.toml" in key[1])
    result = fiberfe.read_result(path)
    saved_again = fiberfe.read_result(fiberfe.write_result(result, tmp_path / "again.fiberfe"))
    for each_result in (result, saved_again):
        assert_holds(each_result.summary(), summary)


@each("*/*.fiberfe")
def test_a_result_is_reported_with_its_own_capacity(path, tmp_path):
    printed(["report", str(path), "--out", str(tmp_path / "report.html")])
    page, result = (tmp_path / "report.html").read_text(encoding="utf-8"), fiberfe.read_result(path)
    assert result.model.title in page
    assert all(f"{case.capacity:.4g}" in page for case in result.cases.values() if case.capacity)


@each("*/*-written.json")
def test_a_written_model_opens_whole(path):
    assert_holds(fiberfe.read_model(path), read_json(path))


@each("*/journal.jsonl")
def test_a_journal_opens_whole(path):
    records = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()[1:]]
    assert records
    assert_holds(Journal(path).outcomes, {record.pop("key"): record for record in records})


def without_hold_points_past_a_break(output):
    """A release that went on as if a broken bolt held listed loads which the structure cannot come to."""
    cases = output.get("cases") if isinstance(output, dict) else None
    for case in cases.values() if isinstance(cases, dict) else ():
        if (bolt := case.get("connection_failure")) and bolt["before_peak"]:
            case["hold_points"] = [each for each in case["hold_points"] if each["load_factor"] <= bolt["load_factor"]]
    return output


@pytest.mark.long
@pytest.mark.parametrize(("folder", "command"), COMMANDS, ids=lambda value: getattr(value, "name", value))
def test_a_command_still_prints_every_field(folder, command, tmp_path, monkeypatch):
    """Figures may be corrected, and they decide which fields are null. So a command's lines are taken together."""
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    released, present = set(), set()
    for line, output in read_json(folder / "printed.json").items():
        if line.split()[0] == command:
            released |= json_fields(without_hold_points_past_a_break(output))
            present |= json_fields(json.loads(printed(line.split())))
    assert sorted(released - present) == []
