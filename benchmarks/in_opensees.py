"""The towers in OpenSeesPy: corotational displacement-based beams with fiberfe's own fibers and nodes on the bow."""

from itertools import count, pairwise
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.harness import BenchmarkError, Figures, peak_memory, present_memory
from benchmarks.towers import BOW, STEEL, Tables, tower
from fiberfe.sections.rolled import angle

SOLVERS = ("BandSPD", "ProfileSPD", "SparseSYM", "BandGeneral", "SparseGeneral", "UmfPack", "Mumps")
_UNBALANCE = 0.5
"""In N and N mm: fiberfe's tolerance, a millionth of the largest force, on a leg of 500 kN."""
_MOST_ITERATIONS = 20
_HALVINGS = 5
_RISING_STEP, _FINE_STEP, _FALLING_STEP = 0.15, 0.0125, 0.05
"""As fractions of the sway at the peak. Coarser steps near it jump over it."""


class Frame:
    """OpenSees holds one model to a process, so there is one of these at a time.

    `stations` are the nodes along each member, and `rule` is how an element is integrated.
    """

    def __init__(self, tables: Tables, rule: tuple[str, int] = ("Lobatto", 3)) -> None:
        self.ops = ops = opensees()
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._node_tags, self._element_tags, self._rule = count(1), count(1), rule
        self.nodes = {name: self._node(point) for name, point in tables["nodes"].items()}
        ops.uniaxialMaterial("Steel01", 1, STEEL["fy"], STEEL["E"], STEEL["Et"] / STEEL["E"])
        self._sections = {name: self._section(tag, s) for tag, (name, s) in enumerate(tables["sections"].items(), 1)}
        members = enumerate(tables["members"].items(), 1)
        self.stations = {name: self._member(tag, member, tables) for tag, (name, member) in members}
        for name in tables["supports"]:
            ops.fix(self.nodes[name], *[1] * 6)

    def _node(self, point: Any) -> int:
        tag = next(self._node_tags)
        self.ops.node(tag, *map(float, point))
        return tag

    def _section(self, tag: int, sizes: Tables) -> int:
        shape = angle(sizes["b"], sizes["b"], sizes["t"])
        assert shape.fibers is not None
        self.ops.section("Fiber", tag, "-GJ", STEEL["E"] / 2.6 * shape.J)
        for y, z, area in zip(shape.fibers.y, shape.fibers.z, shape.fibers.area, strict=True):
            self.ops.fiber(float(y - shape.centroid[0]), float(z - shape.centroid[1]), float(area), 1)
        self.ops.beamIntegration(self._rule[0], tag, tag, self._rule[1])
        return tag

    def _member(self, tag: int, member: Tables, tables: Tables) -> list[int]:
        first, last = member["nodes"]
        start, pieces = np.array(tables["nodes"][first]), (tables["defaults"] | member)["elements"]
        chord, y = tables["nodes"][last] - start, np.array(member["y_axis"])
        length = np.linalg.norm(chord)
        z = np.cross(chord / length, y)
        bow = BOW * length * (y + z) / np.sqrt(2)
        inner = [self._node(start + s * chord + np.sin(np.pi * s) * bow) for s in np.arange(1, pieces) / pieces]
        self.ops.geomTransf("Corotational", tag, *z.tolist())
        stations = [self.nodes[first], *inner, self.nodes[last]]
        for ends in pairwise(stations):
            self.ops.element("dispBeamColumn", next(self._element_tags), *ends, tag, self._sections[member["section"]])
        return stations


class Tower(Frame):
    def __init__(self, tables: Tables, solver: str) -> None:
        super().__init__(tables)
        ops = self.ops
        case = tables["cases"]["push"]
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for name, load in case["loads"].items():
            ops.load(self.nodes[name], *load, 0.0, 0.0, 0.0)
        self.top = self.nodes[case["monitor"]["node"]]
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system(solver)
        ops.test("NormUnbalance", _UNBALANCE, _MOST_ITERATIONS, 0, 0)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        self.iterations = 0

    @property
    def load_factor(self) -> float:
        return self.ops.getLoadFactor(1)

    @property
    def sway(self) -> float:
        return self.ops.nodeDisp(self.top, 1)

    def step(self, *integrator: Any) -> bool:
        self.ops.integrator(*integrator)
        converged = self.ops.analyze(1) == 0
        self.iterations += self.ops.testIter()
        return converged

    def load_to(self, *factors: float) -> float:
        """Step through some load factors, and return the seconds that an iteration took."""
        started, before = perf_counter(), self.iterations
        for factor in factors:
            if not self.step("LoadControl", factor - self.load_factor):
                raise BenchmarkError(f"OpenSees did not converge at load factor {factor:.4g}")
        return (perf_counter() - started) / (self.iterations - before)


def opensees() -> Any:
    import openseespy.opensees

    return openseespy.opensees


def try_solver(panels: int, solver: str) -> Figures:
    """The first step also numbers the equations, so it is not timed."""
    model = Tower(tower(panels), solver)
    model.load_to(0.01)
    return {"seconds": model.load_to(0.5)}


def iteration_times(panels: int, solver: str, peak: float) -> Figures:
    """Under load control: up to load factor 1, and from 90 to 99 % of `peak`."""
    opensees()
    before = present_memory()
    model = Tower(tower(panels), solver)
    model.load_to(0.01)
    figures = {"elastic": model.load_to(0.5, 1.0), "sway": model.sway}
    model.load_to(*np.linspace(1, 0.9 * peak, 4)[1:].tolist())
    figures["near_peak"] = model.load_to(0.95 * peak, 0.99 * peak)
    return figures | {"memory": peak_memory() - before}


def _step_share(progress: float, is_falling: bool) -> float:
    return _FALLING_STEP if is_falling else _RISING_STEP if progress < 0.89 else _FINE_STEP


def whole_run(panels: int, elements: int, solver: str, peak_sway: float) -> Figures:
    """Under control of the top's sway, halving a step that fails, until the load has dropped 20 % or it gives up.

    The time ends at the last step that converged, so giving up costs OpenSees nothing.
    """
    opensees()
    tables = tower(panels, elements=elements)
    started = perf_counter()
    model, factors, halvings = Tower(tables, solver), [0.0], 0
    figures: Figures = {}
    while halvings <= _HALVINGS and factors[-1] >= 0.8 * max(factors) and len(factors) < 1000:
        share = _step_share(model.sway / peak_sway, factors[-1] < max(factors))
        if model.step("DisplacementControl", model.top, 1, peak_sway * share / 2**halvings):
            factors.append(model.load_factor)
            figures = {"seconds": perf_counter() - started, "iterations": model.iterations}
        else:
            halvings += 1
    peak = next((high for high, after in pairwise(factors) if after < high), factors[-1])
    return figures | {"peak": peak, "end": factors[-1], "steps": len(factors) - 1}
