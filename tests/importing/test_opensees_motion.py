"""The export of transient cases, run by OpenSees where that is installed, against closed forms."""

import re
import subprocess
import sys
from importlib.util import find_spec
from shutil import which

import numpy as np
import pytest
from scipy.signal import lsim

from fiberfe import Model, ModelError
from fiberfe.io.opensees.export import write_opensees

needs_opensees = pytest.mark.skipif(not find_spec("openseespy"), reason="openseespy is not installed")
STIFFNESS, KILOGRAMS, GRAVITY = 2e5, 1000, 9.80665


def hanger(spare=None, **case):
    """A mass on a massless tie, in metres; the spare member beside it is as stiff."""
    tie = {"nodes": ["A", "B"], "section": "wire", "material": "light", "type": "truss"}
    return Model(
        units={"length": "m"},
        materials={"light": {"E": 200_000, "density": 1e-3}},
        sections={"wire": {"shape": "general", "A": 1, "Iy": 50, "Iz": 50, "J": 50}},
        nodes={"A": [0, 0, 1], "B": [0, 0, 0]},
        members={"tie": tie} | ({} if spare is None else {"spare": tie | spare}),
        supports={"A": "fixed", "B": ["ux", "uy", "rx", "ry", "rz"]},
        load_sets={"dead": {"loads": {"B": [0, 0, -KILOGRAMS * GRAVITY]}}, "own": {"line_loads": {"*": [0, 0, -400]}}},
        gauges={"drop": {"node": "B", "dof": "uz"}},
        cases={"c": {"analysis": "transient", "mass_sets": {"dead": 1}} | case},
    )


def motion_in_opensees(model, folder):
    ((script,), _) = write_opensees(model, folder / "model.py")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    if "Failed to import openseespy" in done.stderr:
        pytest.skip("openseespy does not load here")
    assert done.stdout.startswith("time B:uz") and "no equilibrium" not in done.stdout, done.stderr[-500:]
    return np.loadtxt(done.stdout.splitlines()[1:]).T


@needs_opensees
def test_a_damped_mass_follows_the_ground_and_a_pulse(tmp_path):
    ground, history = [[0, 0], [0.1, 2], [0.3, -1], [0.4, 0]], [[0.5, 0], [0.6, 1], [0.7, 0]]
    model = hanger(ground={"z": ground}, ground_scale=-2, history=history, loads={"B": [0, 0, 3000]}, damping=0.05)
    times, moves = motion_in_opensees(model, tmp_path)
    omega, even = np.sqrt(STIFFNESS / KILOGRAMS), np.linspace(0, times[-1], 5000)
    drive = 2 * np.interp(even, *np.transpose(ground)) + 3000 / KILOGRAMS * np.interp(even, *np.transpose(history))
    exact = 1000 * lsim(([1], [1, 2 * 0.05 * omega, omega**2]), drive, even)[1]
    assert times[-1] == pytest.approx(0.7 + 4 * 2 * np.pi / omega, rel=1e-4)
    assert moves == pytest.approx(np.interp(times, even, exact), abs=0.01 * abs(exact).max())


@needs_opensees
@pytest.mark.parametrize("spare", [{}, {"type": "beam", "joints": "pin"}, {"type": "cable", "pretension": 1e-3}])
def test_a_sudden_loss_overshoots_by_the_static_change(tmp_path, spare):
    model = hanger(spare, constant={"dead": 1, "own": 1}, remove=["spare"], damping=0, duration=0.3)
    weight = KILOGRAMS * GRAVITY
    before, after = (weight + 400) / (2 * STIFFNESS), (weight + 200) / STIFFNESS
    assert -motion_in_opensees(model, tmp_path)[1].min() == pytest.approx(1000 * (2 * after - before), rel=0.002)


@pytest.mark.skipif(not which("tclsh"), reason="Tcl is not installed")
def test_the_tcl_script_steps_to_its_end(tmp_path):
    ((script,), _) = write_opensees(hanger(ground={"z": [[0, 0], [0.1, 2]]}, duration=0.01), tmp_path / "model.tcl")
    stand_in = """
        set now 0; proc unknown args {return 0}; proc getTime {} {return $::now}
        proc analyze {count {step 0}} {set ::now [expr {$::now + $step}]; return 0}
        proc timeSeries args {puts [lindex $args 5]}
    """
    done = subprocess.run(["tclsh"], input=stand_in + script.read_text(), capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == ["0.0 2.0", "time B:uz", "0.0044 0", "0.0088 0", "0.01 0"]


@pytest.mark.parametrize(
    ("case", "words"), [({"add": ["spare"]}, "with add cannot"), ({"remove": ["*"]}, "nothing is left at node 'B'")]
)
def test_what_the_script_would_not_follow_is_refused(tmp_path, case, words):
    with pytest.raises(ModelError, match=words):
        write_opensees(hanger({}, **case), tmp_path / "model.py")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("removed", "expected"), [([], 400 / GRAVITY + 475 * 7850e-6), (["spare"], 200 / GRAVITY)])
def test_the_script_has_the_mass_of_what_is_left(tmp_path, removed, expected):
    bar = {"type": "beam", "material": "S355", "section": "L50x5", "y_axis": [1, 0, 0]}
    model = hanger(bar, masses={"B": 7}, mass_sets={"own": 0.5}, remove=removed)
    ((script,), _) = write_opensees(model, tmp_path / "model.py")
    tonnes = sum(map(float, re.findall(r"ops\.mass\(\d+, ([^,]+)", script.read_text())))
    assert 1000 * tonnes == pytest.approx(7 + expected)
