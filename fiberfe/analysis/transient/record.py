"""What is kept of a motion: some frames, a trace of the gauges, and extremes. None of it grows with the steps."""

from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import replace
from typing import Self

import numpy as np

from fiberfe.analysis.results.recorder import Frame, Recorder, Usage
from fiberfe.analysis.results.result import Event
from fiberfe.analysis.results.transient import Trace
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.transient.integrator import Instant

_INTERVALS = 4000
"""Of the trace, each of which keeps three readings at most."""


class Extremes:
    """The least and the greatest so far, of arrays by name."""

    def __init__(self) -> None:
        self.found: dict[str, np.ndarray] = {}

    def __getitem__(self, name: str) -> np.ndarray:
        return self.found[name]

    def add(self, name: str, least: np.ndarray, greatest: np.ndarray | None = None) -> None:
        greatest = least if greatest is None else greatest
        if (found := self.found.get(name)) is None:
            self.found[name] = np.stack([least, greatest])
        else:
            np.minimum(found[0], least, out=found[0])
            np.maximum(found[1], greatest, out=found[1])


class Tracer:
    """Rows of readings against time. Of an interval with many, it keeps each column's extremes and the last."""

    def __init__(self, duration: float) -> None:
        self._width, self._rows, self._open = duration / _INTERVALS, list[np.ndarray](), list[np.ndarray]()

    def add(self, time: float, readings: np.ndarray) -> None:
        if self._open and time // self._width != self._open[0][0] // self._width:
            self._rows += self._open
            self._open = []
        self._open.append(np.append(time, readings))
        if len(self._open) > 3:  # the very first stays as it is
            block = np.array(self._open[not self._rows : -1])
            order = np.sort([block.argmin(axis=0), block.argmax(axis=0)], axis=0)
            self._open[not self._rows : -1] = np.take_along_axis(block, order, axis=0)

    def table(self) -> np.ndarray:
        """The times come first."""
        return np.array(self._rows + self._open)


class Record:
    """`observe` each step right after its last evaluation. `monitor` is a node's number and a component.

    `pulls` reads the forces of built wires on their nodes."""

    def __init__(
        self,
        assembly: Assembly,
        monitor: tuple[int, int],
        duration: float,
        frames: int,
        pulls: Callable[[], np.ndarray] | None = None,
    ) -> None:
        self._assembly, self.recorder, self._monitor = assembly, Recorder(assembly), monitor
        self._nodes, self._interval = np.arange(len(assembly.mesh.structure.points)), duration / frames
        self._points = np.arange(len(assembly.mesh.topology.points.positions))
        self._unit = self.recorder.force_unit * self.recorder.length_unit
        self._frames, self._at_extremes = dict[float, Frame](), dict[int, tuple[float, Frame]]()
        self._tracer, self._next_frame, self.extremes = Tracer(duration), 0.0, Extremes()
        self._events, self._work = dict[tuple[str, str], tuple[float, Event]](), 0.0
        self._read_pulls, self.pulls, self.peak_pulls = pulls, Tracer(duration), np.zeros((1, 4))
        """By wire, the time of its greatest pull, and that pull."""
        self.steps = -1

    def observe(self, now: Instant, loads: Loads, energies: np.ndarray) -> None:
        recorder, out, extremes = self.recorder, self._assembly.strained(), self.extremes
        self.moved = self._assembly.translations(now.at, self._points)
        """Of the points that are not inside spans, in mm."""
        held, forces = recorder.reactions(now.reactions, self.moved), recorder.member_forces(loads)
        translations, (node, component) = self.moved[self._nodes] / recorder.length_unit, self._monitor
        nodes = recorder.nodes(now.at) if component > 2 or recorder.gauges.read_rotations else translations
        readings = np.append(recorder.readings(nodes, held, forces, now.at, loads), nodes[node, component])
        recorder.note_work(now.works[1] - self._work)
        self.steps, self._work, self._last = self.steps + 1, now.works[1], (now, loads)
        self._tracer.add(now.time, np.append(readings, energies / self._unit))
        if self._read_pulls is not None:
            readings = np.append(readings, self._note_pulls(now.time, self._read_pulls()))
        is_kept = self._note_events(now, recorder.note_strains()) or now.time >= self._next_frame
        before = extremes.found.get("readings", np.inf * np.array([[1], [-1]]))
        beaten = np.flatnonzero([readings < before[0], readings > before[1]])
        if is_kept or len(beaten):
            frame = recorder.frame(now.factor, now.at, now.reactions, loads)
            self._at_extremes |= dict.fromkeys(beaten.tolist(), (now.time, frame))
            if is_kept:
                self._frames[now.time] = frame
                self._next_frame = self._interval * (now.time // self._interval + 1 - 1e-9)
        extremes.add("readings", readings)
        extremes.add("member forces", *forces)
        extremes.add("translations", translations)
        extremes.add("reactions", held)
        extremes.add("strains", out["least_strain"], out["greatest_strain"])
        extremes.add("axial forces", out["resultants"][:, 0])

    def keep_last(self) -> None:
        """The step that was observed last, as a frame. Nothing may have been evaluated since."""
        now, loads = self._last
        self._frames[now.time] = self.recorder.frame(now.factor, now.at, now.reactions, loads)

    def _note_pulls(self, time: float, pulls: np.ndarray) -> np.ndarray:
        """The greatest size of any, so that it gets a frame."""
        self.pulls.add(time, pulls)
        sizes = np.linalg.norm(pulls, axis=1, keepdims=True)
        is_peak = sizes > np.linalg.norm(self.peak_pulls[:, 1:], axis=1, keepdims=True)
        self.peak_pulls = np.where(is_peak, np.insert(pulls, 0, time, axis=1), self.peak_pulls)
        return sizes.max()

    def _note_events(self, now: Instant, usage: Usage) -> bool:
        """The first slip and yield, and each member's local buckling. Whether there was any."""
        count, members = len(self._events), self._assembly.mesh.structure.members
        if ("slip", "") not in self._events and usage.slipping.max(initial=0) > 1:
            member, node = self.recorder.joints.names[int(np.argmax(usage.slipping))]
            text = f"first slip, in the joint of '{member}' at '{node}'"
            self._events["slip", ""] = now.time, Event("slip", 0, now.factor, member, text)
        if ("yield", "") not in self._events and usage.yielding.max(initial=0) > 1:
            member = list(members)[int(np.argmax(usage.yielding))]
            self._events["yield", ""] = now.time, Event("yield", 0, now.factor, member, f"first yield, in '{member}'")
        for member in (list(members)[k] for k in np.flatnonzero(usage.buckling > 1)):
            event = Event("local_buckling", 0, now.factor, member, f"local buckling of '{member}'")
            self._events.setdefault(("local_buckling", member), (now.time, event))
        return len(self._events) > count

    def copy(self) -> Self:
        """One that further steps leave as it is."""
        kept = copy(self)
        kept._frames, kept._at_extremes, kept._events = dict(self._frames), dict(self._at_extremes), dict(self._events)
        kept._tracer, kept.pulls, kept.extremes = deepcopy((self._tracer, self.pulls, self.extremes))
        return kept

    def finished(self) -> tuple[np.ndarray, Trace, list[Event]]:
        """Hand the frames to the recorder, once. Their times, the trace, and the events."""
        frames = self._frames | dict(self._at_extremes.values())
        for time in (times := np.array(sorted(frames))):
            self.recorder.keep(frames[time])
        table, gauges = self._tracer.table(), len(self.recorder.gauges.names)
        trace = Trace(table[:, 0], table[:, 1 : 1 + gauges], table[:, 1 + gauges], table[:, 2 + gauges :])
        return times, trace, [replace(event, step=int(times.searchsorted(at))) for at, event in self._events.values()]
