"""OpenSees scripts, which are read and never run."""

import math
import random
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from importing_support import FILES, checks, load, load_text, shape

from fiberfe import read_model
from fiberfe.errors import ModelError
from fiberfe.io.readers.opensees import python_script, recorders
from fiberfe.io.readers.opensees.arithmetic import tcl_value
from fiberfe.io.readers.opensees.tcl_words import items_of, list_of


@pytest.fixture
def tcl():
    return pytest.importorskip("tkinter").Tcl()


def random_sum(rng, depth=3):
    if not depth:
        return rng.choice(["2", "3", "7", "1.5", "2.", ".25", "1e1", "-2", "-3.0"])
    left, right = random_sum(rng, depth - 1), random_sum(rng, rng.randrange(depth))
    forms = ["{}+{}", "{} - {}", "{}*{}", "{}/{}", "{}**2", "{}**-1", "2**{}", "({})", "-{}", "abs({})", "int({})"]
    return rng.choice([*forms, "max({}, {})", "hypot({},{})"]).format(left, right)


@pytest.mark.parametrize(
    ("text", "value"), [("-30.0**2", 900.0), ("2**3**2", 512), ("-7/2", -4), ("2**-1", 0), ("010+1", 9), ("1/2.", 0.5)]
)
def test_tcls_arithmetic_is_not_pythons(text, value):
    assert (tcl_value(text), type(tcl_value(text))) == (value, type(value))


@pytest.mark.parametrize("text", ["7//2", "2^3", "1_0", "09", "1 2", "(1", "sqrt()", "float(1)", "", "1e999"])
def test_what_is_no_sum_in_tcl_is_none_here(text):
    with pytest.raises(ModelError):
        tcl_value(text)


def test_random_sums_agree_with_tcl_itself(tcl):
    rng, compared = random.Random(1), 0
    for text in (random_sum(rng) for _ in range(500)):
        try:
            own = tcl_value(text)
        except ModelError:
            continue
        compared += 1
        assert own == pytest.approx(float(tcl.eval(f"expr {{{text}}}")), rel=1e-12), text
    assert compared > 450


def test_random_lists_agree_with_tcl_itself(tcl):
    rng = random.Random(2)
    for _ in range(100):
        items = [rng.choice(["a", "", "1 2", "{x y} z", "-3"]) for _ in range(rng.randint(1, 4))]
        assert list(tcl.splitlist(list_of(items))) == items
        assert items_of(tcl.eval(f"list {list_of(items)}")) == items


def test_random_sums_agree_with_python_itself(tmp_path):
    sums = []
    for text in (random_sum(random.Random(seed), 2) for seed in range(60)):
        value = eval(text, {"hypot": math.hypot})
        sums += [(text, value)] * bool(value)
    loads = "".join(
        f"os3.pattern('Plain', {n}, 1, '-fact', {text})\nos3.load(2, 1, 0, 0, 0, 0, 0)\n"
        for n, (text, _) in enumerate(sums, 2)
    )
    factors = load(tmp_path, "a.py", "for _ in", f"{loads}for _ in").cases["loads"].sets
    assert list(factors.values())[1:] == pytest.approx([2 * value for _, value in sums])


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("a.tcl", 'set began [clock seconds]\nputs "at [clock format $began -format "%H:%M"]"\nfile mkdir out'),
        ("a.tcl", "set log [open a.txt w]\nrecorder Node -file $log/x -node 2 disp\nproc unused {} {node 9 0 0 0}"),
        ("a.tcl", 'proc say {text} {set H 9; puts "$text"}\nforeach i {1 2} {say "load $i"}\nremove recorders'),
        (
            "a.py",
            "import time, os\nimport matplotlib.pyplot as plt\nbegan = time.time()\nos.makedirs('out')\nplt.show()",
        ),
        (
            "a.py",
            "import numpy as np\ndata = np.zeros((5, 2))\ndata[0, 0] = 1\nlog = open('a.txt')\nlog.write(f'{mm}')",
        ),
        ("a.py", "def unused():\n    os3.node(9, 0, 0, 0)\ndef say(mm):\n    print(mm)\nsay(3)\nprint(origin)"),
    ],
)
def test_lines_that_the_model_never_uses_change_nothing(tmp_path, name, lines):
    first = "node 1 0" if name == "a.tcl" else "os3.node(1,"
    assert load(tmp_path, name, first, f"{lines}\n{first}") == load(tmp_path, name)


@pytest.mark.parametrize(
    ("name", "lines", "cause"),
    [
        ("a.tcl", "set H [clock seconds]", r"variable H has no value .*\(line 5: what 'clock' returns"),
        ("a.tcl", "lappend H 1", "variable H has no value .*line 5 may change it"),
        ("a.tcl", "foreach n {H} {set $n 3}", "has no value"),
        ("a.tcl", "proc grow {} {global H; set H 3}\ngrow", "variable H has no value"),
        ("a.tcl", "proc grow {v} {upvar $v x; set x 3}\ngrow H", "variable H has no value"),
        ("a.tcl", "proc a {} {b}\nproc b {} {node 9 0 0 0}\nputs [a]", "line 7: 'a' holds 'node'"),
        ("a.tcl", "set c node; foreach n {9} {\n$c $n 0 0 0\n}", "is not read"),
        ("a.tcl", "return", "'node' follows a return"),
        ("a.py", "other = origin\nother.reverse()", "variable origin has no value"),
        ("a.py", "def move():\n    origin[0] = 5\nmove()", "variable origin has no value"),
        ("a.py", "def grow():\n    global mm\n    mm = 2\ngrow()", "variable mm has no value"),
        ("a.py", "def make(o):\n    o.node(9, 0, 0, 0)\nmake(os3)", "holds 'node'"),
        ("a.py", "add = os3.node", "holds 'node'"),
        ("a.py", "if mm:\n    os3.remove('element', 1)\n    os3.remove('recorders')", "holds 'remove'"),
        ("a.py", "import towers\ntowers.build()", "'towers.build' is not read"),
        ("a.py", "getattr(os3, 'node')(9, 0, 0, 0)", "is not read"),
    ],
)
def test_what_only_a_run_would_show_is_refused_with_the_lines_that_record_one(tmp_path, name, lines, cause):
    first, recorder = ("node 1 0", recorders.TCL) if name == "a.tcl" else ("os3.node(1,", recorders.PYTHON)
    with pytest.raises(ModelError, match=cause) as refusal:
        load(tmp_path, name, first, f"{lines}\n{first}")
    assert str(refusal.value).endswith(recorder)


def test_after_the_analysis_an_unknown_command_is_named_unless_it_runs_text(tmp_path):
    assert "whatever draw does" in checks(load_text(tmp_path, "a.tcl", f"{FILES['a.tcl']}draw 2"))
    with pytest.raises(ModelError, match="'eval' is not read"):
        load_text(tmp_path, "a.tcl", f"{FILES['a.tcl']}eval $more")


def test_nothing_after_exit_is_read(tmp_path):
    more = "\npattern Plain 2 Linear {load 2 1 0 0 0 0 0}"
    assert load_text(tmp_path, "a.tcl", f"{FILES['a.tcl']}exit{more}") == load(tmp_path, "a.tcl")


def test_loads_that_are_held_at_an_unknown_factor_are_named(tmp_path):
    model = load_text(tmp_path, "a.tcl", f"{FILES['a.tcl']}loadConst\npattern Plain 2 Linear {{load 2 1 0 0 0 0 0}}")
    assert model.cases["loads"].constant == {"pattern 1": 1} and "cannot be told" in checks(model)


def test_a_long_python_script_is_parsed_in_pieces(tmp_path, monkeypatch):
    whole = load(tmp_path, "a.py", "origin = [0, 0]", "origin = [\n0,\n0]\nif mm:\n    pass\nelse:\n    '''\nx\n'''")
    monkeypatch.setattr(python_script, "_LINES_AT_ONCE", 1)
    assert load_text(tmp_path, "a.py", (tmp_path / "a.py").read_text()) == whole


def test_the_manual_has_the_recorders():
    manual = (Path(__file__).parents[2] / "docs" / "how-to/other-programs.md").read_text(encoding="utf-8")
    assert recorders.TCL in manual and recorders.PYTHON in manual


LOOPS_IN_PYTHON = """from openseespy.opensees import *
import numpy as np
def post(count):
    for n, z in enumerate(np.linspace(0, 3000, count + 1)):
        node(n, 0.0, 0.0, z)
    for n in range(count):
        element("elasticBeamColumn", n + 1, n, n + 1, 1e3, 2e5, 8e4, 3e5, 2e6, 4e6, 1)
wipe(); model("basic", "-ndm", 3, "-ndf", 6); geomTransf("Linear", 1, 0.0, 1.0, 0.0)
post(3); fix(0, *[1] * 6); timeSeries("Linear", 1)
pattern("Plain", 1, 1); load(3, 0.0, 0.0, -8.0, 0.0, 0.0, 0.0)
integrator("LoadControl", 0.1); analysis("Static")
while getTime() < 0.45:
    analyze(1)
loadConst("-time", 0.0); pattern("Plain", 2, 1); load(3, 5.0, 0.0, 0.0, 0.0, 0.0, 0.0)
"""
LOOPS_IN_TCL = """proc post {count} {
    for {set n 0} {$n <= $count} {incr n} {node $n 0 0 [expr 3000.0 * $n / $count]}
    for {set n 1} {$n <= $count} {incr n} {element elasticBeamColumn $n [expr $n - 1] $n 1e3 2e5 8e4 3e5 2e6 4e6 1}
}
wipe; model basic -ndm 3 -ndf 6; geomTransf Linear 1 0 1 0
post 3; fix 0 1 1 1 1 1 1
pattern Plain 1 Linear {foreach n {3} {load $n 0 0 -8 0 0 0}}
integrator LoadControl 0.1; analysis Static
while {[getTime] < 0.45} {analyze 1}
loadConst -time 0; pattern Plain 2 Linear {load 3 5 0 0 0 0 0}
"""
STAND_INS = """set time 0
foreach name {wipe integrator analysis loadConst} {interp alias {} $name {} list}
interp alias {} getTime {} set ::time
interp alias {} analyze {} apply {{count} {set ::time [expr $::time + 0.1]}}
interp alias {} model {} apply {args {
    foreach name {node fix element geomTransf load} {interp alias {} $name {} list}
    interp alias {} pattern {} apply {args {uplevel #0 [lindex $args end]}}
}}
"""
"""Like OpenSees's own, most of these exist only once there is a model."""


@pytest.mark.parametrize("program", ["openseespy", "OpenSees", "Tcl"])
def test_a_recorded_run_is_read(tmp_path, monkeypatch, request, program):
    ending, text = (
        ("py", recorders.PYTHON + LOOPS_IN_PYTHON) if program == "openseespy" else ("tcl", recorders.TCL + LOOPS_IN_TCL)
    )
    (tmp_path / f"own.{ending}").write_text(text)
    monkeypatch.chdir(tmp_path)
    if program == "Tcl":
        request.getfixturevalue("tcl").eval(f"{STAND_INS}{text}\nclose $_flat")
    elif command := sys.executable if ending == "py" and find_spec(program) else shutil.which(program):
        subprocess.run([command, f"own.{ending}"], check=True, capture_output=True)
    else:
        pytest.skip(f"{program} is not installed")
    model = read_model(tmp_path / f"fiberfe-flat.{ending}")
    assert shape(model) == [("general", [(0, 0, 0), (0, 0, 3000)])]
    assert (model.cases["loads"].constant, model.cases["loads"].sets) == ({"pattern 1": 0.5}, {"pattern 2": 1})
    assert [loads.loads for loads in model.load_sets.values()] == [{"3": (0, 0, -8)}, {"3": (5, 0, 0)}]
