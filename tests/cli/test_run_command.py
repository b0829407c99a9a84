"""`fiberfe run` and `fiberfe example`, as a user types them."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import pytest
from solver_support import FLAT_A, FY, PINNED, beam, capacity, strut

import fiberfe
from fiberfe.cli import main

EXAMPLES = sorted(
    entry.name.removesuffix(".toml")
    for entry in (files("fiberfe") / "examples").iterdir()
    if entry.name.endswith(".toml")
)
TIE = beam(1000, PINNED, {"loads": {"B": [FY * FLAT_A, 0, 0]}}, material="elastic", type="truss")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs in an empty folder, and gives the exit code, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, model=None):
        if model is not None:
            Path("model.json").write_text(json.dumps(model), encoding="utf-8")
        with pytest.raises(SystemExit) as ending:
            main(list(arguments))
        return ending.value.code, *capsys.readouterr()

    return call


def refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")


def test_json_is_all_that_is_printed_and_nothing_is_written(command):
    code, out, _ = command("run", "model.json", "--json", model=strut())
    summary = json.loads(out, parse_constant=refuse_constant)
    case = summary["cases"]["c"]
    assert (code, summary["format"], [path.name for path in Path().iterdir()]) == (0, 1, ["model.json"])
    assert (case["status"], case["critical_member"], case["buckling_factors"]) == ("collapsed", "m", [])
    assert [case["peak_load_factor"]] == [case["capacity"]] == case["limit_points"] == [capacity(strut())]
    assert 0.7 < case["load_factor"] / case["capacity"] < 0.801  # the last step passes the drop of a fifth
    assert case["reactions"]["A"][0] == pytest.approx(1000 * case["load_factor"], rel=1e-5)
    assert {node: len(moved) for node, moved in case["displacements"].items()} == {"A": 6, "B": 6}
    assert case["iterations"] > case["steps"] > 5 and case["elements"] > 1 and case["solve_seconds"] > 0


def test_a_plain_run_prints_a_summary_and_writes_the_curve(command):
    code, out, _ = command("run", "model.json", model=strut())
    assert code == 0
    assert "member m" in out and "model-results" in out and len(out.splitlines()) < 20
    assert {".csv", ".png", ".html"} <= {path.suffix for path in Path("model-results").rglob("*")}


def test_a_stalled_case_exits_3_and_still_writes(command):
    code, out, err = command("run", "model.json", "--json", "--out", "kept", model=TIE)
    case = json.loads(out, parse_constant=refuse_constant)["cases"]["c"]
    assert (code, case["status"], case["capacity"]) == (3, "stalled", None)
    assert "not the capacity" in err and "lower bound" not in err
    assert list(Path("kept").rglob("*.csv"))


def test_a_case_can_be_chosen_and_a_bad_one_does_not_lose_the_rest(command):
    model = strut()
    model["cases"]["empty"] = {}
    code, out, err = command("run", "model.json", "--json", "--threads", "2", model=model)
    assert (code, list(json.loads(out)["cases"])) == (2, ["c"])
    assert "model.json: case 'empty'" in err
    assert command("run", "model.json", "--json", "--case", "c")[0] == 0
    code, _, err = command("run", "model.json", "--case", "emty")
    assert code == 2 and "model.json" in err and "did you mean 'empty'" in err


@pytest.mark.usefixtures("default_interrupt")
def test_ctrl_c_exits_3_with_the_path_so_far(command, monkeypatch):
    @contextmanager
    def impatient():
        yield lambda case, step, factor: step == 3 and signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("fiberfe.commands._progress.progress_line", impatient)
    code, out, _ = command("run", "model.json", "--json", model=strut())
    case = json.loads(out)["cases"]["c"]
    assert (code, case["status"], case["steps"], case["capacity"]) == (3, "stalled", 3, None)


@pytest.mark.usefixtures("default_interrupt")
def test_ctrl_c_in_a_trial_keeps_the_capacity_and_says_so(command, monkeypatch):
    signals = [signal.SIGINT]

    @contextmanager
    def impatient():
        yield lambda case, *_: case.trial.startswith("trial") and signals and signal.raise_signal(signals.pop())

    monkeypatch.setattr("fiberfe.commands._progress.progress_line", impatient)
    command("example", "strut")
    code, out, err = command("run", "strut.toml", "--case", "push", "--json")
    assert (code, json.loads(out)["cases"]["push"]["status"]) == (0, "collapsed") and "Not all imperfections" in err


@pytest.mark.parametrize("content", [None, b"", b"[nodes\nA = 1", b"\x00\xff\xfe\x01" * 9, b"nodes = 3"], ids=repr)
def test_a_file_that_is_no_model(command, content):
    if content is not None:
        Path("m.toml").write_bytes(content)
    code, out, err = command("run", "m.toml")
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert "m.toml" in err
    assert not Path("m-results").exists()


def test_a_mechanism_is_bad_input(command):
    code, _, err = command("run", "model.json", "--json", model=strut(supports={"A": "pinned"}))
    assert code == 2 and "model.json" in err and "mechanism" in err


def test_out_never_replaces_a_users_file(command):
    Path("notes").write_text("mine", encoding="utf-8")
    code, _, err = command("run", "model.json", "--out", "notes", model=strut())
    assert (code, Path("notes").read_text(encoding="utf-8")) == (2, "mine")
    assert "notes" in err


@pytest.mark.parametrize("options", [["--threads", "0"], ["--jsno"], ["--json", "--paraview"]], ids=" ".join)
def test_bad_options(command, options):
    code, out, _ = command("run", "model.json", *options, model=strut())
    assert (code, out) == (2, "")


def test_examples_are_listed(command):
    code, out, _ = command("example")
    assert (code, sorted(line.split()[0] for line in out.splitlines())) == (0, EXAMPLES)
    code, _, err = command("example", "strutt")
    assert code == 2 and "did you mean 'strut'" in err


@pytest.mark.long
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_loads_and_the_small_ones_run(command, name):
    assert command("example", name)[0] == 0
    model = fiberfe.read_model(f"{name}.toml")
    assert model.members and model.cases
    if len(model.members) < 30:
        code, out, _ = command("run", f"{name}.toml", "--json")
        assert (code, list(json.loads(out)["cases"])) == (0, list(model.cases))


def test_an_edited_example_is_not_overwritten(command):
    command("example", "strut", "--out", "mine.toml")
    edited = Path("mine.toml").read_text(encoding="utf-8") + "# my change\n"
    Path("mine.toml").write_text(edited, encoding="utf-8")
    assert command("example", "strut", "--out", "mine.toml")[0] == 2
    assert Path("mine.toml").read_text(encoding="utf-8") == edited
    assert command("example", "strut", "--out", ".")[0] == 2


@pytest.mark.long
def test_a_second_process_uses_the_cache_and_imports_no_plotting(command):
    command("run", "model.json", "--json", model=strut())
    line = [sys.executable, "-X", "importtime", "-m", "fiberfe", "run", "model.json", "--json"]
    done = subprocess.run(line, capture_output=True, text=True, check=True, timeout=300)
    assert json.loads(done.stdout)["cases"]["c"]["status"] == "collapsed"
    assert [word for word in ("Compiling", "matplotlib", "plotly", "openpyxl", "meshio") if word in done.stderr] == []


def test_every_public_name_exists():
    assert all(getattr(fiberfe, name) for name in fiberfe.__all__)


@pytest.mark.parametrize(("units", "length", "doubted"), [("mm", 2, True), ("m", 2000, True), ("m", 2, False)])
@pytest.mark.parametrize("options", [("run",), ("run", "--json"), ("view",)])
def test_nodes_in_the_wrong_unit_are_questioned(command, units, length, doubted, options):
    post = fiberfe.Model(
        units={"length": units},
        nodes={"A": [0, 0, 0], "B": [0, 0, length]},
        members={"post": {"nodes": ["A", "B"], "section": "L100x8", "material": "S355", "y_axis": [0, 1, 0]}},
        supports={"A": "fixed"},
        cases={"down": {"analysis": "linear", "loads": {"B": [0, 0, -1]}}},
    )
    fiberfe.write_model(post, "post.toml")
    code, out, err = command(*options, "post.toml")
    assert code == 0 and (f"Are nodes in {units}" in out + err) == doubted


def test_the_report_follows_the_code_that_is_asked_for(command):
    command("example", "strut")
    code, _, err = command("run", "strut.toml", "--code", "ec3")
    assert code == 2 and "en1993" in err and not Path("strut-results").exists()
    assert command("run", "strut.toml", "--code", "en1993", "--case", "elastic")[0] == 0
    assert "Utilisation is to EN 1993" in Path("strut-results/report.html").read_text(encoding="utf-8")


def two_cases(**changes):
    model = strut() | changes
    return model | {"cases": {"c": model["cases"]["c"], "other": model["cases"]["c"]}}


def test_a_run_of_some_cases_names_those_left_out(command):
    _, out, _ = command("run", "model.json", "--case", "c", model=two_cases())
    top = Path("model-results/report.html").read_text(encoding="utf-8").partition('class="headline">')[2][:200]
    assert "Not run: other" in top and "may be the weakest: other" in out
    assert "not run: other" in command("run", "model.json", "--case", "c", "--json")[2]


@pytest.mark.long
def test_results_of_an_earlier_model_are_set_aside_and_nothing_else(command):
    command("example", "strut", "--out", "out/strut.toml")
    command("run", "model.json", "--out", "out", "--paraview", model=two_cases())
    Path("out/other-members.csv").write_text("with my notes", encoding="utf-8")
    before = Path("out/other-curve.csv").read_bytes()
    command("run", "model.json", "--out", "out", "--case", "c")
    assert not Path("out/earlier").exists()
    code, out, _ = command("run", "model.json", "--out", "out", "--case", "c", model=two_cases(title="changed"))
    assert code == 0 and "earlier" in out and Path("out/earlier/other-curve.csv").read_bytes() == before
    assert [path.name for path in Path("out").glob("other[-.]*") if path.is_file()] == ["other-members.csv"]
    assert Path("out/strut.toml").exists() and Path("out/c-curve.csv").exists()
    assert Path("out/earlier/c-steps/step-0000.vtu").exists() and not list(Path("out").glob("*-steps/*.vtu"))


@pytest.mark.parametrize("arguments", [("run", "--threads", "2"), ("check",), ("view",)], ids=" ".join)
def test_running_out_of_memory_is_an_error_in_words(command, monkeypatch, arguments):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr("fiberfe.analysis.system.assembly.Assembly.__init__", exhaust)
    monkeypatch.setattr("fiberfe.report.model_page.model_data", exhaust)
    code, _, err = command(*arguments, "model.json", model=two_cases())
    assert code == 2 and "memory" in err and len(err.splitlines()) == 1


@pytest.mark.long
@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="counts threads as Linux lists them")
def test_one_thread_means_one_with_blas(command):
    command("run", "model.json", "--json", model=strut())
    count = "atexit.register(lambda: print(len(os.listdir('/proc/self/task'))))"
    program = f"import atexit, os, fiberfe.cli; {count}; fiberfe.cli.main()"
    line = [sys.executable, "-c", program, "run", "model.json", "--json", "--threads", "1"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run(line, capture_output=True, text=True, check=True, timeout=300, env=environment)
    assert done.stdout.split()[-1] == "1"


def test_progress_says_which_trial_is_running(command, monkeypatch):
    monkeypatch.setattr("fiberfe.commands._progress._LOG_INTERVAL", -1.0)
    command("example", "strut")
    err = command("run", "strut.toml", "--case", "push", "--json")[2]
    assert "push: step 1," in err and "push, trial 1 of " in err


def test_thorough_takes_a_finer_path(command):
    usual, slow = (
        json.loads(command("run", "model.json", "--json", *flag, model=strut())[1]) for flag in ((), ("--thorough",))
    )
    assert slow["cases"]["c"]["steps"] > usual["cases"]["c"]["steps"]


def test_a_design_value_is_lower_and_says_what_it_is(command):
    command("example", "strut")
    best = json.loads(command("run", "strut.toml", "--case", "push", "--json")[1])
    out = command("run", "strut.toml", "--case", "push", "--basis", "design")[1]
    design = json.loads(Path("strut-results/summary.json").read_text(encoding="utf-8"))
    assert design["basis"] == "design" and design["cases"]["push"]["capacity"] < best["cases"]["push"]["capacity"]
    page = Path("strut-results/report.html").read_text(encoding="utf-8")
    assert "on the design basis" in out and "on the design basis" in page.partition('class="headline">')[2][:200]


def test_a_run_imports_only_what_it_needs(tmp_path):
    stretch = {"height": 4, "width": 1, "panels": 2, "leg": "L90x8", "brace": "L50x5"}
    model = fiberfe.tower(
        units={"length": "m", "force": "kN"},
        width=1,
        material="S355",
        body=[stretch],
        arms={"top": {"height": 2, "reach": 4, "chord": "L70x7", "lacing": "L50x5"}},
        load_sets={"wind": {"wind": {"speed": 30, "code": "en50341", "terrain": "II"}}},
        cases={"wind": {"sets": {"wind": 1}, "loads": {"top-left": [0, 20, -20]}, "analysis": "linear"}},
    )
    heavy = ["scipy.optimize", "scipy.spatial", "scipy.special", "numpy.f2py.f2py2e", "matplotlib", "plotly"]
    script = (
        f"import atexit, sys; atexit.register(lambda: print([name for name in {heavy} if name in sys.modules]));"
        "from fiberfe.cli import main; main()"
    )
    arguments = ["run", fiberfe.write_model(model, tmp_path / "m.toml"), "--out", tmp_path / "out"]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == b"[]"
