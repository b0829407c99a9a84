"""Small models that move, in N, mm and s."""

from math import pi, sqrt

import numpy as np
from solver_support import E, tables

LIGHT = {"elastic": {"E": E, "density": 1e-6}, "steel": {"E": E, "fy": 250, "density": 1e-6}}
STIFFNESS, MASS, YIELD_FORCE = E * 100 / 1000, 1.0, 25_000.0
"""Of the oscillator, in N/mm, tonnes and N."""
OMEGA = sqrt(STIFFNESS / MASS)
PERIOD = 2 * pi / OMEGA


def oscillator(ties=("tie",), material="elastic", **case):
    """A mass at B on bars from A. Gauge 'u' reads its movement, and each bar has a gauge of its name."""
    return tables(
        {"A": [0, 0, 0], "B": [1000, 0, 0]},
        dict.fromkeys(ties, "AB"),
        {"A": "pinned", "B": ["uy", "uz"]},
        {"analysis": "transient", "damping": 0, "masses": {"B": 1000 * MASS}} | case,
        defaults={"type": "truss", "section": "bar", "material": material},
        materials=LIGHT,
        gauges={"u": {"node": "B", "dof": "ux"}} | {name: {"member": name} for name in ties},
        load_sets={"pull": {"loads": {"B": [20_000, 0, 0]}}},
    )


def toggle(case, rise=50.0, material="elastic"):
    """Two bars that meet at B, with 50 kg there."""
    return tables(
        {"A": [-1000, 0, 0], "B": [0, 0, rise], "C": [1000, 0, 0]},
        {"left": "AB", "right": "BC"},
        {"A": "pinned", "B": ["ux", "uy"], "C": "pinned"},
        {"damping": 0, "masses": {"B": 50}} | case,
        defaults={"type": "truss", "section": "bar", "material": material},
        materials=LIGHT,
        gauges={"u": {"node": "B", "dof": "uz"}},
    )


def traced(case, gauge):
    """The times and the readings of every step."""
    trace = case.transient.trace
    return trace.times, trace.gauges[:, case.gauges.index(gauge)]


def crossings(times, values):
    """The times at which values rise through zero."""
    at = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    return times[at] - values[at] * np.diff(times)[at] / np.diff(values)[at]
