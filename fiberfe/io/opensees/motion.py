"""A transient case in OpenSees: masses, damping, what acts in time, and steps that print the displacements."""

from collections.abc import Iterator
from dataclasses import replace
from math import pi

import numpy as np

from fiberfe.analysis.linear.masses import masses_of
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.transient.damping import DEFAULT_DAMPING
from fiberfe.analysis.transient.motion import PERIODS
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.opensees.frame import Frame
from fiberfe.io.opensees.script import Script, Value, plain_text
from fiberfe.loads.loading import Loading
from fiberfe.model.cases import DOFS, Case
from fiberfe.model.time_history import AXES, TimeSeries
from fiberfe.runner import run_alone
from fiberfe.structure.sequence import changes_of

_STEPS_A_PERIOD = (100, 2000)
"""The fewest, and the most that the closeness of points in time may ask for."""
_ALPHA = 0.9
"""Of Hilber, Hughes and Taylor, as OpenSees counts it."""
_CONSTANT, _GROWING, _OF_THE_REMOVED, _GROUND = 1, 2, 3, 4
_STEPS_IN_PYTHON = """\
step, duration = {step!r}, {duration!r}
print("time", *{labels!r})
while ops.getTime() < duration - step / 1000:
    for halvings in range(8):
        if ops.analyze(1, min(step / 2**halvings, duration - ops.getTime())) == 0:
            break
    else:
        print("no equilibrium was found beyond this")
        break
    print(ops.getTime(), *[ops.nodeDisp(*place) for place in {places!r}])"""
_STEPS_IN_TCL = """\
set step {step!r}
set duration {duration!r}
puts "time {labels}"
while {{[getTime] < $duration - $step / 1000}} {{
    for {{set halvings 0}} {{$halvings < 8}} {{incr halvings}} {{
        if {{[analyze 1 [expr {{min($step / pow(2, $halvings), $duration - [getTime])}}]] == 0}} break
    }}
    if {{$halvings == 8}} {{
        puts "no equilibrium was found beyond this"
        break
    }}
    puts "[getTime] {places}"
}}"""


class Motion:
    """Refuses a case that the script would not follow. The damping and the step need the lowest natural frequency."""

    def __init__(self, model: Model, name: str) -> None:
        self._structure = structure = structure_of(model)
        self._case = case = structure.cases[name]
        changes = changes_of(structure)[name]
        self._removed = changes.removed
        for key in ("add", "remove_bolts", "broken", "gusts", "downburst"):
            if getattr(case, key):
                raise ModelError(f"case '{name}': a transient case with {key} cannot be exported")
        left = [member.nodes for member in structure.members.values() if member.name not in self._removed]
        held = set[str]().union(*left, *structure.links.values(), *(s.nodes for s in structure.springs.values()))
        for member in self._removed:
            for node in structure.members[member].nodes:
                if node not in held and not {0, 1, 2} <= set(structure.supports.get(node, ())):
                    raise ModelError(f"case '{name}': cannot be exported, since nothing is left at node '{node}'")
        shared = {key: getattr(case, key) for key in ("constant", "masses", "mass_sets", "remove")}
        try:
            modal = run_alone(model.replace(cases={name: Case(analysis="modal", modes=1, **shared)}), name)
        except ModelError as error:
            raise ModelError(f"{error} (the export of a transient case needs its lowest natural frequency)") from error
        self._period = 1 / modal.frequencies[0]

    def lines(self, script: Script, frame: Frame, constant: Loading, growing: Loading) -> Iterator[str]:
        """From a script that is ready for a static analysis."""
        case = self._case
        frame.pattern(_CONSTANT, self._of_what_stays(constant))
        leaving = Loading(line={name: load for name, load in constant.line.items() if name in self._removed})
        has_leaving = frame.pattern(_OF_THE_REMOVED, leaving)
        script.add("analyze", 10)
        script.add("loadConst", "-time", 0.0)
        script.add("wipeAnalysis")
        if has_leaving:
            script.add("remove", "loadPattern", _OF_THE_REMOVED)
        for member in self._removed:
            frame.remove(member)
        for node, mass in frame.nodal_loads(self._of_what_stays(self._masses())).items():
            script.add("mass", node, *mass.tolist())
        if damping := DEFAULT_DAMPING if case.damping is None else case.damping:
            script.add("rayleigh", 0.0, 0.0, 0.0, damping * self._period / pi, remark=f"at {1 / self._period:.4g} Hz")
        series = ["Path", *_points(case.history)] if case.history else ["Constant"]
        frame.pattern(_GROWING, self._of_what_stays(growing), series)
        for tag, (axis, points) in enumerate(case.ground.items(), _GROUND):
            script.add("timeSeries", "Path", tag, *_points(points), "-factor", 1000.0 * case.ground_scale)
            script.add("pattern", "UniformExcitation", tag, AXES.index(axis) + 1, "-accel", tag)
        script.analysis("Transient", "HHT", _ALPHA)
        yield from script.lines()
        yield self._steps(script, frame)

    def _of_what_stays(self, loading: Loading) -> Loading:
        return replace(loading, line={name: load for name, load in loading.line.items() if name not in self._removed})

    def _masses(self) -> Loading:
        """In tonnes, as if they were forces along all three axes."""
        mesh = Mesh(self._structure)
        per_length, _, at_nodes = masses_of(mesh, self._case)
        nodal = {name: np.repeat([at_nodes[index], 0.0], 3) for name, index in mesh.topology.node_index.items()}
        of_spans = np.bincount(mesh.spans.span, per_length) / np.bincount(mesh.spans.span)
        line = {
            name: np.outer(of_spans[mesh.spans.first_of[name] :][: len(member.lengths)], np.ones(3))
            for name, member in self._structure.members.items()
        }
        return Loading(nodal, line)

    def _steps(self, script: Script, frame: Frame) -> str:
        case = self._case
        times = [np.array(points)[:, 0] for points in (case.history, *case.ground.values()) if points]
        closest = min((gap for each in times for gap in np.diff(each).tolist() if gap), default=self._period)
        step = min(self._period / _STEPS_A_PERIOD[0], max(closest, self._period / _STEPS_A_PERIOD[1]))
        duration = case.duration or max((each[-1] for each in times), default=0) + PERIODS * self._period
        given = [(each.node, each.dof) for each in (case.monitor, *self._structure.gauges.values()) if each]
        watched = [(node, dof) for node, dof in dict.fromkeys(given) if node in frame.tags and dof]
        if not watched:
            highest = max(frame.tags, key=lambda name: (name not in self._structure.supports, self._height(name)))
            watched = [(highest, dof) for dof in DOFS[:3]]
        labels = [f"{plain_text(str(node))}:{dof}" for node, dof in watched]
        places = [(frame.tags[str(node)], DOFS.index(dof) + 1) for node, dof in watched]
        limits = {"step": float(f"{step:.2g}"), "duration": float(duration)}
        if script.is_tcl:
            readings = " ".join(f"[nodeDisp {node} {dof}]" for node, dof in places)
            return _STEPS_IN_TCL.format(labels=" ".join(labels), places=readings, **limits)
        return _STEPS_IN_PYTHON.format(labels=labels, places=places, **limits)

    def _height(self, node: str) -> float:
        return float(self._structure.points[node][2])


def _points(series: TimeSeries) -> list[Value]:
    return ["-time", [float(point[0]) for point in series], "-values", [float(point[1]) for point in series]]
