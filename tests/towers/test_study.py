import json
import multiprocessing
import os
import socket
import subprocess
import sys
import time

import pytest
from towers_support import FY, sampled, strut

import fiberfe
from fiberfe.checked_model import Model
from fiberfe.cli import main
from fiberfe.errors import FiberfeError, OutputError
from fiberfe.studies import workers as study_workers
from fiberfe.studies.output import study_text
from fiberfe.studies.plan import Job
from fiberfe.studies.study import study

SAMPLES = 12


@pytest.fixture(scope="module")
def serial():
    return study(Model(**strut()), sampled(SAMPLES), workers=1)


def run(samples, out, model=None, **keys):
    return study(model or Model(**strut()), sampled(samples), out=out, **{"workers": 1} | keys)


def file_of(folder, spec, **tables):
    path = folder / "strut.json"
    path.write_text(json.dumps(strut() | {"study": spec} | tables), encoding="utf-8")
    return str(path)


def test_a_sample_is_the_analysis_of_the_model_with_its_values(serial):
    sample = serial.samples[4]
    model = Model(**strut() | {"materials": {"steel": {"E": 200000, "fy": sample.values["fy"]}}})
    assert sample.capacity == pytest.approx(fiberfe.run(model, threads=1)["push"].capacity, rel=1e-9)
    by_fy = sorted(serial.samples, key=lambda each: each.values["fy"])
    assert [each.capacity for each in by_fy] == sorted(each.capacity for each in by_fy)


@pytest.mark.long
@pytest.mark.parametrize("basis", ["best_estimate", "design"])
def test_a_bolt_that_shears_ends_a_sample_where_it_ends_a_run(basis):
    brace = {"nodes": ["A", "B"], "section": "L70x7", "material": "steel", "y_axis": [0, 1, 0], "joints": "M12"}
    supports = {"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]}
    model = Model(**strut()).replace(
        basis=basis, members={"brace": brace}, joints={"M12": {"diameter": 12}}, supports=supports
    )
    spec = {"parameters": {"d": {"path": "joints.M12.diameter", "values": [12]}}}
    case, result = fiberfe.run(model, threads=1)["push"], study(model, spec, workers=1)
    assert (result.samples[0].capacity, result.samples[0].failure_mode) == (case.capacity, "bolt shear")
    assert (result.summary()["basis"], case.evidence in study_text(result)) == (basis, True)
    ignoring = study(model, spec | {"joint_failure": False}, workers=1)
    assert ignoring.samples[0].capacity > 1.5 * case.capacity
    assert any("too high" in warning for warning in ignoring.warnings)


def test_a_sweep_stands_for_its_cases_and_doubts_are_passed_on():
    model = Model(**strut()).replace(
        load_sets={"storm": {"wind": {"speed": 30}}},
        cases={"gale": {"sets": {"storm": 1}, "wind_sweep": [80, 90]}} | strut()["cases"],
        notes=["Check: nodes nearly touch."],
    )
    summary = study(model, sampled(1, cases=["gale"]), workers=1).summary()
    assert list(summary["samples"][0]["cases"]) == ["gale@80", "gale@90"]
    assert summary["warnings"][0] == "Check: nodes nearly touch."


def test_a_sweep_of_slender_struts_follows_euler():
    spec = {"parameters": {"length": {"path": "nodes.B[0]", "values": [2000, 3000]}}}
    euler = [3.14159**2 * 200000 * (30 * 20**3 / 12) / length**2 / 100000 for length in (2000, 3000)]
    assert [s.capacity for s in study(Model(**strut()), spec, workers=1).samples] == pytest.approx(euler, rel=0.04)


@pytest.mark.long
def test_a_torn_record_is_run_again_and_more_samples_keep_the_earlier_ones(tmp_path, serial):
    run(5, tmp_path)
    journal = tmp_path / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    resumed = run(SAMPLES, tmp_path)
    assert resumed.analysed == SAMPLES - 4
    assert resumed.summary() == serial.summary()
    assert run(SAMPLES, tmp_path).analysed == 0


@pytest.mark.long
def test_a_changed_model_is_analysed_anew_and_the_old_results_are_kept(tmp_path):
    first = run(2, tmp_path)
    longer = run(2, tmp_path, Model(**strut() | {"nodes": {"A": [0, 0, 0], "B": [600, 0, 0]}}))
    assert longer.analysed == 2
    assert longer.samples[0].capacity < first.samples[0].capacity
    again = run(2, tmp_path)
    assert (again.analysed, again) == (0, first)


@pytest.mark.parametrize("name", ["journal.jsonl", "samples.csv"])
def test_somebody_elses_file_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine", encoding="utf-8")
    with pytest.raises(OutputError, match=name):
        run(1, tmp_path)
    assert (tmp_path / name).read_text(encoding="utf-8") == "mine"


def test_an_accident_is_counted_and_then_tried_again(tmp_path, monkeypatch):
    def out_of_memory(*arguments, **keys):
        raise MemoryError("no room")

    with monkeypatch.context() as patch:
        patch.setattr("fiberfe.runner.run_alone", out_of_memory)
        assert "2 of 2 analyses failed: MemoryError: no room" in run(2, tmp_path).warnings
    assert run(2, tmp_path).counts["collapsed"] == 2


def test_a_parameter_without_effect_is_pointed_out():
    model = Model(**strut()).replace(materials=strut()["materials"] | {"spare": {"E": 200000, "fy": 300}})
    result = study(model, sampled(2, parameters={"fy": FY | {"path": "materials.spare.fy"}}), workers=1)
    assert any("same capacity" in warning for warning in result.warnings)


@pytest.mark.long
def test_local_processes_give_identical_results_with_one_killed_midway(serial):
    others = set(multiprocessing.active_children())

    def kill_one(done, total):
        if done == SAMPLES - 4:
            (set(multiprocessing.active_children()) - others).pop().kill()

    assert run(SAMPLES, None, workers=2, progress=kill_one).summary() == serial.summary()
    assert set(multiprocessing.active_children()) == others


class EndsItsProcess:
    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.long
def test_a_job_that_kills_its_process_is_counted_as_failed():
    job = Job("{}", (), EndsItsProcess(), "key")
    [(_, outcome)] = study_workers.in_processes(iter([job]), 1)
    assert (outcome.status, outcome.lasting) == ("failed", False)


@pytest.mark.long
def test_a_dask_cluster_gives_identical_results_with_a_worker_killed_midway(serial):
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster:
        interrupted = []

        def kill_one(done, total):
            if done == 1:
                busiest = max(cluster.scheduler.workers.values(), key=lambda worker: len(worker.processing))
                interrupted.extend(busiest.processing)
                cluster.workers[busiest.name].process.process.kill()

        result = run(SAMPLES, None, workers=None, scheduler=cluster.scheduler_address, progress=kill_one)
    assert interrupted
    assert result.summary() == serial.summary()


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(study_workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(FiberfeError, match="cannot reach a Dask scheduler"):
            run(1, None, workers=None, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.long
def test_a_killed_command_resumes(tmp_path, serial):
    path, journal = file_of(tmp_path, sampled(5000)), tmp_path / "out" / "journal.jsonl"
    command = [sys.executable, "-m", "fiberfe", "study", path, "--out", str(journal.parent), "--workers", "1"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not (journal.exists() and journal.read_bytes().count(b"\n") > 2):
            time.sleep(0.01)
        process.kill()
    resumed = study(file_of(tmp_path, sampled(SAMPLES)), out=journal.parent, workers=1)
    assert resumed.analysed <= SAMPLES - 2
    assert resumed.summary() == serial.summary()


def exit_code(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["study", *arguments, "--workers", "1"])
    return stop.value.code


def test_the_command_counts_a_bad_sample_and_exits_with_3(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    path = file_of(tmp_path, {"parameters": {"fy": {"path": FY["path"], "values": [300, -1]}}})
    assert exit_code(path, "--json") == 3
    printed = capsys.readouterr()
    assert [sample["status"] for sample in json.loads(printed.out)["samples"]] == ["collapsed", "failed"]
    assert "materials.steel.fy" in printed.err
    assert [entry.name for entry in tmp_path.iterdir()] == ["strut.json"]


def test_the_command_writes_its_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert exit_code(file_of(tmp_path, sampled(3))) == 0
    assert "3 samples: 3 collapsed" in capsys.readouterr().out
    assert len((tmp_path / "strut-study" / "fragility.csv").read_text(encoding="utf-8").splitlines()) == 5


@pytest.mark.parametrize(
    ("spec", "tables", "message"),
    [(None, {}, "no [study] table"), (sampled(2), {"supports": {}}, "no sample could be analysed")],
)
def test_bad_input_exits_with_2_and_names_the_file(tmp_path, capsys, spec, tables, message):
    assert exit_code(file_of(tmp_path, spec, **tables), "--json") == 2
    error = capsys.readouterr().err
    assert "strut.json" in error
    assert message in error
