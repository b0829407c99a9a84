"""What gives way during a motion, and whether the structure has collapsed."""

from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.results.diagnosis import FailureWatch
from fiberfe.analysis.results.limits import UNFELT, Limit, Limits
from fiberfe.analysis.results.result import Cause, FailureKind
from fiberfe.analysis.solvers.newton import TRUST_RADIUS
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.breaks import Break, gives_way
from fiberfe.analysis.system.condition import Condition, unreached
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import Mechanism
from fiberfe.analysis.transient.record import Record

FALLEN = 0.1
"""Of its size. A structure in which a part has given way, and which moves so far, has collapsed."""


@dataclass(frozen=True)
class Loss:
    """A part that gave way."""

    time: float
    load_factor: float
    cause: Cause
    member: str
    node: str | None
    mode: str
    kind: FailureKind | None = None


@dataclass(frozen=True)
class Fall:
    """What shows that the structure has collapsed."""

    cause: Cause
    words: str
    node: str | None = None

    @classmethod
    def of(cls, mechanism: Mechanism | None) -> "Fall | None":
        return cls("mechanism", f"a mechanism: {mechanism.words}", mechanism.node) if mechanism else None


class Damage:
    """Make it at rest, right after an evaluation. Steel that is spent is lost, as a part that breaks is."""

    def __init__(self, model: DiscretisedModel, name: str, plastic_strain: float) -> None:
        assembly, mesh, self.breaks = model.assembly, model.assembly.mesh, model.breaks(name)
        self._assembly, self._remains = assembly, model.remains
        self._limits, self.losses = Limits(assembly, self.breaks, plastic_strain), list[Loss]()
        self._plastic, self.last_grew = self._limits.usage()[0], -np.inf
        """The time at which a part was last lost, or came clearly nearer to being spent."""
        self._unbreakable = None if mesh.structure.cases[name].joint_failure else model.breaks_of(joints_fail=True)
        self.overloaded: tuple[float, Break] | None = None
        """The first joint to pass its strength, and when, where joints are taken as unbreakable."""
        self._names, self._nodes = list(mesh.structure.points), _own_nodes(assembly)
        tied = (*mesh.structure.links.values(), *(spring.nodes for spring in mesh.structure.springs.values()))
        self._watched = np.append(self._nodes, [mesh.topology.node_index[n] for own in tied for n in own]).astype(int)
        self._places = mesh.points.positions[self._nodes]
        self._size = float(np.linalg.norm(np.ptp(self._places, axis=0))) if len(self._nodes) else 0.0
        self.has_yielded = False

    @property
    def is_damaged(self) -> bool:
        return self.has_yielded or bool(self.losses)

    def next_loss(self, time: float, factor: float, usage: np.ndarray, record: Record) -> Condition | None:
        """The condition once the part that is furthest beyond its strength has gone, if any is."""
        assembly, mesh = self._assembly, self._assembly.mesh
        self.has_yielded = self.has_yielded or assembly.has_yielded()
        if self._unbreakable is not None and gives_way(joints := self._unbreakable.usage()):
            part = self._unbreakable.part(int(np.argmax(joints)))
            self.overloaded = self.overloaded or ((time, part) if part.node else None)
        if gives_way(usage):
            self.last_grew = time
            part = self.breaks.part(int(np.argmax(usage)))
            self.losses.append(Loss(time, factor, part.cause, part.member, part.node, part.words))
            return self.breaks.after(part)
        spent, condition = self._limits.usage(), assembly.condition
        if spent.max() >= 1 or (spent[0] > self._plastic + CLEAR_FALL).any():
            self._plastic, self.last_grew = np.maximum(self._plastic, spent[0]), time
        if spent.max() < 1:
            return None
        row, element = map(int, np.unravel_index(np.argmax(spent), spent.shape))
        kind, mode = None, Limit(UNFELT[row], element, 0, factor, False).mode
        if mode is None:
            kind, mode = self.mode_of(element, record)
            mode += f", to a plastic strain of {100 * self._limits.plastic_strain:g} %"
        joint = element - mesh.bar_count
        node = mesh.connectors[joint].bolted_at if joint >= 0 else None
        self.losses.append(Loss(time, factor, UNFELT[row], str(mesh.member_name(element)), node, mode, kind))
        if joint >= 0:
            return replace(condition, unbolted=condition.unbolted | {joint})
        return replace(condition, taken=condition.taken | {int(mesh.spans.span[element])})

    def mode_of(self, element: int, record: Record) -> tuple[FailureKind, str]:
        watch, forces = FailureWatch(self._assembly), record.extremes["axial forces"]
        is_stretched = (self._assembly.responses["strains"][:, 0] > 0) & (forces[1] > -forces[0])
        watch.has_carried(np.where(is_stretched, forces[1], forces[0]))
        return watch.mode(element, record.recorder.states)

    def most_strained(self) -> int | None:
        """The element that is nearest to being spent, if any has yielded."""
        plastic = self._limits.usage()[0]
        return int(np.argmax(plastic)) if plastic.max(initial=0) > 0 else None

    def after_a_change(self, before: Condition, masses: np.ndarray, *loads: Loads) -> Fall | None:
        """Of the assembly in its new condition. `masses` are by node."""
        assembly = self._assembly
        was_loose, is_loose = (are_loose(assembly, each) for each in (before, assembly.condition))
        left = self._places[~is_loose[self._nodes]]
        is_outermost = np.zeros(len(masses), bool)
        if self.losses:  # what is removed on purpose is no loss
            low, high = left.min(axis=0, initial=np.inf), left.max(axis=0, initial=-np.inf)
            is_outermost[self._nodes] = (np.maximum(low - self._places, self._places - high) > 1e-3 * self._size).any(1)
        for node in np.flatnonzero(is_loose & ~was_loose & (is_outermost | (masses > 0)))[:1]:
            return Fall("mechanism", f"node '{self._names[node]}' is cut off from the supports", self._names[node])
        return Fall.of(self._remains.mechanism(assembly, *loads))

    def reach(self, moved: np.ndarray) -> float:
        """The largest translation of its own nodes and of those of its springs and links."""
        return float(np.abs(moved[self._watched]).max(initial=0))

    def sway(self, moved: np.ndarray) -> float:
        """How far its own nodes have moved from one another, over its size."""
        return float(np.linalg.norm(np.ptp(moved[self._nodes], axis=0))) / self._size if self._size else 0.0

    def has_gone_far(self, moved: np.ndarray) -> Fall | None:
        """`moved` is by node, since the start."""
        if self.sway(moved) <= (limit := FALLEN if self.losses else TRUST_RADIUS):
            return None
        node = self._names[self._nodes[np.argmax(np.linalg.norm(moved[self._nodes], axis=1))]]
        return Fall("displacement", f"node '{node}' has moved by {limit:.0%} of the structure's size")


def are_loose(assembly: Assembly, condition: Condition) -> np.ndarray:
    """By node, whether only lost elements reach it."""
    mesh = assembly.mesh
    dofs = mesh.points.dofs(np.arange(len(mesh.structure.points)))[:, :3]
    return unreached(mesh, condition.lost_elements(mesh))[dofs].any(axis=1)


def _own_nodes(assembly: Assembly) -> np.ndarray:
    """Those of its members, but for cables and for bars that hang with nothing else at one end, as strings do."""
    mesh, count = assembly.mesh, len(assembly.mesh.structure.points)
    ends = mesh.topology.node_of_point[mesh.spans.points[: mesh.spans.first_cable]]
    is_wired = np.isin(np.arange(count), mesh.topology.node_of_point[mesh.spans.points[mesh.spans.first_cable :]])
    is_clamp = is_wired & (np.bincount(ends.ravel(), minlength=count) == 1)
    is_clamp[[mesh.topology.node_index[name] for name in mesh.structure.supports]] = False
    hangs = assembly.responses["resultants"][mesh.spans.starts[: len(ends)], 0] >= 0
    return np.unique(ends[~(is_clamp[ends].any(axis=1) & hangs & (np.arange(len(ends)) >= mesh.spans.beams))])
