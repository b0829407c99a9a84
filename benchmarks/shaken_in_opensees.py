"""A shaken tower in OpenSeesPy, with its mass lumped at the nodes, by Newmark's average acceleration."""

from collections import defaultdict
from time import process_time

import numpy as np

from benchmarks.harness import BenchmarkError, Figures
from benchmarks.in_opensees import Frame, opensees
from benchmarks.shaken_towers import BUCKLED, FALLEN, GRAVITY
from benchmarks.towers import Tables

ALGORITHMS = {
    "Newton": ("Newton",),
    "KrylovNewton": ("KrylovNewton",),
    "ModifiedNewton": ("ModifiedNewton",),
    "ModifiedNewton, factored once": ("ModifiedNewton", "-factoronce"),
    "Linear": ("Linear",),
    "Linear, factored once": ("Linear", "-factorOnce"),
}
_DENSITY = 7850e-12
_CORRECTION = 1e-3
"""In mm: the norm at which iterations end."""
_MOST_ITERATIONS = 12
_HALVINGS = 8


class ShakenTower(Frame):
    """At rest under its weight, if it has any. Two Gauss points are the fewest that an element can have."""

    def __init__(self, tables: Tables, algorithm: str, solver: str) -> None:
        super().__init__(tables, ("Legendre", 2))
        ops, case = self.ops, tables["cases"]["shake"]
        masses = self._masses(tables)
        for node, mass in masses.items():
            ops.mass(node, mass, mass, mass, 0.0, 0.0, 0.0)
        if "constant" in case:
            self._analysis("Static", "Newton", solver, "LoadControl", 1.0)
            self._settle(masses)
        if case["damping"]:
            ops.rayleigh(0.0, 0.0, 0.0, 2 * case["damping"] / ops.eigen(1)[0] ** 0.5)
        for tag, (axis, points) in enumerate(case["ground"].items(), 2):
            times, values = np.transpose(points).tolist()
            scale = 1000.0 * case.get("ground_scale", 1)
            ops.timeSeries("Path", tag, "-time", *times, "-values", *values, "-factor", scale)
            ops.pattern("UniformExcitation", tag, "xyz".index(axis) + 1, "-accel", tag)
        self._analysis("Transient", algorithm, solver, "Newmark", 0.5, 0.25)

    def _analysis(self, kind: str, algorithm: str, solver: str, *integrator: str | float) -> None:
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system(solver)
        ops.test("NormDispIncr", _CORRECTION, _MOST_ITERATIONS)
        ops.algorithm(*ALGORITHMS[algorithm])
        ops.integrator(*integrator)
        ops.analysis(kind)

    def _masses(self, tables: Tables) -> dict[int, float]:
        added = tables["cases"]["shake"]["masses"]
        masses = defaultdict(float, {self.nodes[name]: kilograms / 1000 for name, kilograms in added.items()})
        for name, member in tables["members"].items():
            sizes, stations = tables["sections"][member["section"]], self.stations[name]
            length = np.linalg.norm(np.subtract(*(tables["nodes"][node] for node in member["nodes"])))
            mass = _DENSITY * (2 * sizes["b"] - sizes["t"]) * sizes["t"] * float(length)
            for node in (*stations[:-1], *stations[1:]):
                masses[node] += mass / (2 * (len(stations) - 1))
        return masses

    def _settle(self, masses: dict[int, float]) -> None:
        ops = self.ops
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node, mass in masses.items():
            ops.load(node, 0.0, 0.0, -1000 * GRAVITY * mass, 0.0, 0.0, 0.0)
        if ops.analyze(1):
            raise BenchmarkError("OpenSees did not converge under the tower's weight")
        ops.loadConst("-time", 0.0)

    def advance(self, step: float) -> bool:
        """A step that fails is halved."""
        return any(self.ops.analyze(1, step / 2**halvings) == 0 for halvings in range(_HALVINGS))

    def deflection(self, member: str) -> float:
        """How far its middle has moved from its chord, over its length."""
        stations = self.stations[member]
        nodes = stations[0], stations[len(stations) // 2], stations[-1]
        first, middle, last = (np.array(self.ops.nodeDisp(node)[:3]) for node in nodes)
        chord = np.subtract(self.ops.nodeCoord(nodes[2]), self.ops.nodeCoord(nodes[0]))
        return float(np.linalg.norm(np.cross(middle - (first + last) / 2, chord)) / (chord @ chord))


def shake(
    tables: Tables, step: float, algorithm: str = "Newton", solver: str = "SparseSYM", watch: bool = False
) -> Figures:
    """From the tables until the tower has fallen, or to the case's end and on while it sways further than ever.

    `watch` finds the first member to buckle."""
    ops = opensees()
    started = process_time()
    model = ShakenTower(tables, algorithm, solver)
    top, duration = model.nodes[tables["gauges"]["top"]["node"]], tables["cases"]["shake"]["duration"]
    watched = [name for name, stations in model.stations.items() if watch and len(stations) % 2]
    times, sways, buckled = [0.0], [ops.nodeDisp(top, 1)], None
    while abs(sways[-1]) < FALLEN and (times[-1] < duration - step / 1000 or abs(sways[-1]) == max(map(abs, sways))):
        if not model.advance(step):
            raise BenchmarkError(f"OpenSees did not converge at {times[-1]:.4g} s")
        times.append(ops.getTime())
        sways.append(ops.nodeDisp(top, 1))
        if watched and not buckled and model.deflection(worst := max(watched, key=model.deflection)) > BUCKLED:
            buckled = worst, times[-1]
    seconds = process_time() - started
    return {"seconds": seconds, "elements": len(ops.getEleTags()), "times": times, "sways": sways, "buckled": buckled}
