"""Towers on moving ground, as model tables. The case is "shake", and the gauge "top" is the sway along x."""

import numpy as np
from scipy.signal import lsim

from benchmarks.harness import EXAMPLE, ROOT
from benchmarks.towers import PANEL_HEIGHT, Tables, tower
from fiberfe import Model, read_model

GRAVITY = 9.80665
BUCKLED = 0.01
"""The deflection of a member's middle, over its length, at which it counts as buckled."""
FALLEN = 500.0
"""The sway, in mm, at which a tower counts as fallen."""
_SAMPLING = 0.01


def _shaken(kilograms: float, hertz: float, amplitudes: dict[str, float], **case: object) -> Tables:
    """With a mass on each top corner, under three cycles of a sine whose amplitudes are in m/s²."""
    tables = tower(5, elements=None)
    top = list(tables["cases"].pop("push")["loads"])
    times = np.linspace(0, 3 / hertz, round(3 / hertz / _SAMPLING) + 1)
    sine = np.sin(2 * np.pi * hertz * times)
    tables["gauges"] = {"top": {"node": top[0], "dof": "ux"}}
    tables["cases"]["shake"] = case | {
        **{"analysis": "transient", "imperfections": "first_order", "masses": dict.fromkeys(top, kilograms)},
        "ground": {axis: np.column_stack([times, peak * sine]).tolist() for axis, peak in amplitudes.items()},
    }
    return tables


def light_tower(elements: int | None = None, step: float = 1.0) -> Tables:
    """In resonance, with no weight and no damping. It stays elastic."""
    tables = _shaken(1000.0, 3.75, {"x": 3.3}, duration=1.4, damping=0, step=step)
    tables["defaults"]["elements"] = elements
    return tables


def heavy_tower(scale: float) -> Tables:
    """Its weight can bring it down once a leg has buckled. The motion is skew, so that one leg is the first."""
    kilograms = 20_000.0
    case = {"duration": 6.0, "damping": 0, "constant": {"weight": 1}, "ground_scale": scale}
    tables = _shaken(kilograms, 0.85, {"x": 1.0, "y": 0.3}, **case)
    loads = {node: [0, 0, -GRAVITY * kilograms] for node in tables["cases"]["shake"]["masses"]}
    return tables | {"load_sets": {"weight": {"self_weight": 1, "loads": loads}}}


def graded(tables: Tables, finest: int) -> Tables:
    """With `finest` elements in the lowest legs, which buckle, and fewer in other members and further up."""
    members = {}
    for name, member in tables["members"].items():
        low, high = sorted(tables["nodes"][node][2] / PANEL_HEIGHT for node in member["nodes"])
        panel, is_leg = int(np.ceil(high)) - 1, high - low == 1
        shares = ((1, 2), (2, 4), (8, 16))[min(panel, 2)]
        members[name] = member | {"elements": max(finest // shares[not is_leg], 1)}
    return tables | {"members": members}


def earthquake(seed: int, duration: float) -> dict[str, list]:
    """White noise through the Kanai-Tajimi filter and a high pass, with peaks of 0.35 g, and two thirds of it upward.

    The constants are the usual ones of firm ground, as recalled. It builds up for 2 s, and dies away after 10 s."""
    times = np.linspace(0, duration, round(duration / _SAMPLING) + 1)
    envelope = np.minimum(times / 2, 1) ** 2 * np.exp(-0.25 * np.maximum(times - 10, 0))
    soil, high_pass = ([1, 2 * 0.6 * omega, omega**2] for omega in (15.0, 1.5))
    filters = np.polymul(soil[1:], [1, 0, 0]), np.polymul(soil, high_pass)
    random, ground = np.random.default_rng(seed), {}
    for axis, peak in (("x", 0.35), ("y", 0.35), ("z", 0.35 * 2 / 3)):
        motion = lsim(filters, envelope * random.standard_normal(len(times)), times)[1]
        ground[axis] = np.column_stack([times, motion * peak * GRAVITY / abs(motion).max()]).tolist()
    return ground


def example_in_an_earthquake(seed: int, duration: float = 20.0) -> Model:
    """With its weight, and the weight and the mass of its wires, whole and in still air."""
    model = read_model(ROOT / EXAMPLE)
    still = model.load_sets["broken-upper"]
    wires = still.replace(wires={name: wire.replace(broken={}) for name, wire in still.wires.items()})
    weights = {"steel": 1, "wires": 1}
    case = {"analysis": "transient", "duration": duration, "constant": weights, "mass_sets": weights}
    return model.replace(
        load_sets={"steel": model.load_sets["steel"], "wires": wires},
        gauges={"top": {"node": "peak", "dof": "ux"}},
        cases={"shake": case | {"ground": earthquake(seed, duration)}},
    )
