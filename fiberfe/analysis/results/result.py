"""What an analysis returns. Every number is in the model's units."""

from dataclasses import asdict, dataclass, field
from enum import IntEnum
from typing import Any, Literal

import numpy as np

from fiberfe.analysis.results.transient import SnapOutcome, Transient
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError, suggestion
from fiberfe.model.cases import DOFS
from fiberfe.model.units import Units
from fiberfe.structure.doubts import doubts

SUMMARY_FORMAT = 1
TELLING_SNAP = 0.02
"""A first limit point that is further than this below the highest load is part of the answer."""
AT_HOLD_POINT = 1e-8
Status = Literal["collapsed", "reached", "stalled"]
Cause = Literal[
    "peak", "plastic strain", "rupture", "connection", "shear", "torsion", "truss buckling", "mechanism", "displacement"
]
FailureKind = Literal["buckling", "yielding", "bending", "joint turning", "joint sliding"]
EventKind = Literal["slip", "yield", "local_buckling", "member_peak", "limit_point", "bifurcation", "snap", "failure"]


class MemberState(IntEnum):
    """The worst that has happened to a member so far."""

    ELASTIC = 0
    YIELDED = 1
    LOCALLY_BUCKLED = 2


@dataclass(frozen=True)
class Event:
    """Something that happened along the path, at or just before `step`."""

    kind: EventKind
    step: int
    load_factor: float
    member: str | None
    text: str


@dataclass(frozen=True)
class ConnectionFailure:
    """The first bolt or net section to reach its strength."""

    load_factor: float
    member: str
    node: str
    mode: str
    before_peak: bool
    step: int | None = None
    """The one during which it happens."""


@dataclass(frozen=True)
class Failure:
    """A part that broke or buckled at the end of `step`, and so changed the structure."""

    step: int
    load_factor: float
    cause: Cause
    member: str
    node: str | None
    """That of a joint."""
    mode: str


@dataclass(frozen=True)
class LostSpan:
    """A span that carries nothing from `step` on: it is yet to be added, was removed, or broke away."""

    member: str
    span: int
    step: int


@dataclass(frozen=True)
class Cycle:
    """One loop of a protocol. It starts and ends at or during these steps."""

    first_step: int
    last_step: int
    energy: float
    """The work of the growing loads around it, in force times length."""
    load_factors: tuple[float, float]
    """The least and the greatest."""
    displacements: tuple[float, float]
    """The same of the monitored one."""


@dataclass(frozen=True)
class Snap:
    """A maximum of the load that the structure later exceeds. The load factor is zero under the constant loads."""

    load_factor: float
    member: str | None


@dataclass(frozen=True)
class SectionStresses:
    """Fiber stresses, tension positive, at the section of the critical member that deforms most after the peak."""

    member: str
    position: float
    """As a fraction of the member's length."""
    y: np.ndarray
    z: np.ndarray
    area: np.ndarray
    at_peak: np.ndarray
    at_end: np.ndarray


@dataclass(frozen=True)
class MeshLines:
    """The mesh for drawing: one line an element, on the members' lines of nodes."""

    points: np.ndarray
    """(points, 3). The model's nodes come first, in order."""
    lines: np.ndarray
    """(lines, 2) indices of points, member after member and in order along each."""
    member: np.ndarray
    """(lines,) index of the member."""
    span: np.ndarray
    """(lines,) index of the span within its member."""


@dataclass(frozen=True)
class History:
    """The path, one row a step. Row 0 is the start; a linear or buckling analysis adds one row, at load factor 1."""

    load_factor: np.ndarray
    displacements: np.ndarray
    """(steps, nodes, 6), rotations as a rotation vector."""
    reactions: np.ndarray
    """(steps, supports, 6)"""
    shapes: np.ndarray
    """(steps, points, 3) displacements of the mesh points."""
    member_tension: np.ndarray
    """(steps, members) the largest axial force along each member, tension positive."""
    member_compression: np.ndarray
    """(steps, members) the smallest axial force along each member, tension positive."""
    member_elongation: np.ndarray
    """(steps, members) the sum of the changes in the spans' chords."""
    member_state: np.ndarray
    """(steps, members) values of MemberState."""
    joint_forces: np.ndarray
    """(steps, joints, 3) of bolted joints: along the member, across it, and the moment about the bolts' axis."""
    joint_slips: np.ndarray
    """(steps, joints, 3) the movements that go with them. At a member's end, both are positive when it pulls."""
    gauges: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    """(steps, gauges)"""
    work: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """(steps,) that the growing loads have done since row 0, in force times length."""

    @property
    def member_force(self) -> np.ndarray:
        """(steps, members) the axial force of largest size along each member."""
        return np.where(self.member_tension > -self.member_compression, self.member_tension, self.member_compression)


@dataclass(frozen=True)
class CaseResult:
    """One analysed case. `nodes`, `supports`, `members`, `joints` and `gauges` name the columns of `history`."""

    name: str
    analysis: str
    status: Status
    nodes: list[str]
    supports: list[str]
    members: list[str]
    joints: list[tuple[str, str]]
    """The member and node of each bolted joint."""
    mesh: MeshLines
    history: History
    section_forces: np.ndarray
    """(lines, 2, 6) N, Vy, Vz, T, My, Mz at both ends of each line at the last step: on the face whose normal is +x,
    in the section's axes, about the centroid."""
    monitor: tuple[str, str]
    """The node and degree of freedom that the load is plotted against."""
    units: Units
    limit_points: list[float] = field(default_factory=list)
    buckling_factors: list[float] = field(default_factory=list)
    buckling_modes: np.ndarray = field(default_factory=lambda: np.zeros((0, 0, 6)))
    """(modes, points, 6)"""
    events: list[Event] = field(default_factory=list)
    critical_member: str | None = None
    failure_mode: str | None = None
    critical_section: SectionStresses | None = None
    connection_failure: ConnectionFailure | None = None
    hold_points: dict[float, np.ndarray] = field(default_factory=dict)
    """By load factor, the (nodes, 6) displacements at each hold point that was reached."""
    permanent_set: np.ndarray | None = None
    """(nodes, 6) displacements after unloading."""
    assumptions: list[str] = field(default_factory=list)
    """What the defaults chose."""
    warnings: list[str] = field(default_factory=list)
    iterations: int = 0
    solve_seconds: float = 0.0
    failure_cause: Cause | None = None
    failure_load: float | None = None
    """Set, with `failure_step`, where the structure fails before its highest load. Read `capacity`."""
    failure_step: int | None = None
    constant_share: float | None = None
    """Where the constant loads alone were too much, the share of them that was carried."""
    evidence: str | None = None
    """How this kind of failure compared with tests."""
    basis: str = "best_estimate"
    """Or "design", where the capacity is a design value."""
    frequencies: list[float] = field(default_factory=list)
    """In Hz, ascending."""
    vibration_modes: np.ndarray = field(default_factory=lambda: np.zeros((0, 0, 6)))
    """(modes, points, 6)"""
    failure_kind: FailureKind | None = None
    """The class of `failure_mode`, where the cause is a peak or plastic strain."""
    first_snap: Snap | None = None
    """The lowest in any run that was made in full, with these imperfections or with others."""
    gauges: list[str] = field(default_factory=list)
    gauge_units: list[str] = field(default_factory=list)
    unloaded_gauges: np.ndarray | None = None
    """What they read with the permanent set."""
    failures: list[Failure] = field(default_factory=list)
    """In their order."""
    carried_after_failure: float | None = None
    """The greatest size of the load factor after the first of `failures`."""
    mechanism: str | None = None
    """The node that moves most in the mechanism that a removal or a failure left."""
    lost_spans: list[LostSpan] = field(default_factory=list)
    turns: list[int] = field(default_factory=list)
    """The step that ends each leg of a protocol, as far as it was followed."""
    cycles: list[Cycle] = field(default_factory=list)
    transient: Transient | None = None
    """Of an analysis in time. Its steps are then frames, and its load factor is that of the case's `history`."""
    snap_outcome: SnapOutcome | None = None
    effective_masses: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))
    """(modes, 3) in kg, along x, y and z."""
    moving_mass: np.ndarray = field(default_factory=lambda: np.zeros(3))
    """In kg, all that can move along each axis."""

    @property
    def mass_shares(self) -> np.ndarray:
        """(modes, 3) the effective masses over the mass that can move."""
        return self.effective_masses / np.where(self.moving_mass > 0, self.moving_mass, np.inf)

    @property
    def steps(self) -> int:
        return len(self.history.load_factor) - 1

    @property
    def load_factor(self) -> float:
        """At the last step."""
        return float(self.history.load_factor[-1])

    @property
    def peak_step(self) -> int:
        return int(np.argmax(self.history.load_factor))

    @property
    def peak_load_factor(self) -> float:
        """The highest load factor on the path. The structure may fail below it: see `capacity`."""
        return float(self.history.load_factor[self.peak_step])

    @property
    def capacity(self) -> float | None:
        """The load factor at which the structure first fails for good, by any cause; None if it was not seen to."""
        if self.failure_load is not None:
            return self.failure_load
        return self.peak_load_factor if self.status == "collapsed" and self.transient is None else None

    @property
    def capacity_step(self) -> int | None:
        """The step at or during which the structure fails."""
        if self.capacity is None:
            return None
        return self.peak_step if self.failure_step is None else self.failure_step

    @property
    def first_limit_point(self) -> float | None:
        """The first maximum of the load. Where it is below the capacity, the structure snaps on its way."""
        return self.limit_points[0] if self.limit_points else None

    def displacement(self, node: str, dof: str) -> np.ndarray:
        """One displacement of one node at every step."""
        return self.history.displacements[:, _index("node", node, self.nodes), _index("dof", dof, list(DOFS))]

    def reaction(self, node: str, dof: str) -> np.ndarray:
        """One reaction of one support at every step."""
        return self.history.reactions[:, _index("support", node, self.supports), _index("dof", dof, list(DOFS))]

    def axial_force(self, member: str) -> np.ndarray:
        """A member's axial force of largest size at every step, tension positive."""
        return self.history.member_force[:, _index("member", member, self.members)]

    def gauge(self, name: str) -> np.ndarray:
        """A gauge's reading at every step, counted from the unloaded structure as built."""
        return self.history.gauges[:, _index("gauge", name, self.gauges)]

    @property
    def hold_steps(self) -> dict[float, int]:
        """By load factor, the step of each hold point that was reached."""
        return {
            at: int(np.argmax(np.abs(self.history.load_factor / at - 1) < AT_HOLD_POINT)) for at in self.hold_points
        }

    def curve(self) -> tuple[np.ndarray, np.ndarray]:
        """The monitored displacement and the load factor at every step."""
        return self.displacement(*self.monitor), self.history.load_factor

    def summary(self) -> dict[str, Any]:
        """The case's entry in the JSON summary."""

        def by_node(values: np.ndarray) -> dict[str, list[float]]:
            return dict(zip(self.nodes, values.tolist(), strict=True))

        return {
            "status": self.status,
            "load_factor": self.load_factor,
            "peak_load_factor": self.peak_load_factor,
            "capacity": self.capacity,
            "failure_cause": self.failure_cause,
            "constant_share": self.constant_share,
            "evidence": self.evidence,
            "first_limit_point": self.first_limit_point,
            "limit_points": self.limit_points,
            "buckling_factors": self.buckling_factors,
            "frequencies": self.frequencies,
            "effective_masses": self._mass_summary() if len(self.effective_masses) else None,
            "critical_member": self.critical_member,
            "failure_mode": self.failure_mode,
            "connection_failure": vars(self.connection_failure) if self.connection_failure else None,
            "events": [vars(event) for event in self.events],
            "displacements": by_node(self.history.displacements[-1]),
            "reactions": dict(zip(self.supports, self.history.reactions[-1].tolist(), strict=True)),
            "hold_points": [{"load_factor": at, "displacements": by_node(u)} for at, u in self.hold_points.items()],
            "permanent_set": None if self.permanent_set is None else by_node(self.permanent_set),
            "gauges": {name: self._gauge_summary(name) for name in self.gauges},
            "failures": [vars(failure) for failure in self.failures],
            "carried_after_failure": self.carried_after_failure,
            "mechanism": self.mechanism,
            "cycles": [vars(cycle) for cycle in self.cycles],
            "transient": self.transient and self.transient.summary(self.members),
            "snap_outcome": self.snap_outcome and asdict(self.snap_outcome),
            "elements": len(self.mesh.lines),
            "steps": self.steps,
            "iterations": self.iterations,
            "solve_seconds": self.solve_seconds,
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }

    def _mass_summary(self) -> dict[str, Any]:
        shares = self.mass_shares
        parts = {"moving": self.moving_mass, "kg": self.effective_masses, "share": shares}
        parts["cumulative"] = shares.cumsum(axis=0)
        return {axis: {key: part.T[i].tolist() for key, part in parts.items()} for i, axis in enumerate("xyz")}

    def _gauge_summary(self, name: str) -> dict[str, Any]:
        readings, unloaded = self.gauge(name).tolist(), self.unloaded_gauges
        holds = [
            {"load_factor": at, "reading": readings[step], "zeroed": readings[step] - readings[0]}
            for at, step in self.hold_steps.items()
        ]
        return {
            "min": min(readings),
            "max": max(readings),
            "first": readings[0],
            "last": readings[-1],
            "hold_points": holds,
            "unloaded": None if unloaded is None else float(unloaded[self.gauges.index(name)]),
        }


@dataclass(frozen=True)
class Result:
    """The cases of one model. `errors` holds, by case, why it could not be analysed at all."""

    model: Model
    cases: dict[str, CaseResult]
    errors: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, case: str) -> CaseResult:
        if case in self.errors:
            raise ModelError(self.errors[case])
        _index("case", case, list(self.cases))
        return self.cases[case]

    @property
    def governing_case(self) -> str | None:
        """The case with the lowest capacity; one that stalled counts with its highest load."""
        failed = {
            name: (_carried(case), case.constant_share or 1.0)
            for name, case in self.cases.items()
            if case.status != "reached" or case.capacity is not None
        }
        return min(failed, key=failed.__getitem__, default=None)

    def summary(self) -> dict[str, Any]:
        """What `fiberfe run --json` prints."""
        return {
            "format": SUMMARY_FORMAT,
            "basis": self.model.basis,
            "cases": {name: case.summary() for name, case in self.cases.items()},
            "governing_case": self.governing_case,
            "errors": self.errors,
            "left_out": [name for name in self.model.cases if name not in self.cases and name not in self.errors],
            "warnings": doubts(self.model, structure_of(self.model)),
        }


def _carried(case: CaseResult) -> float:
    """A transient case that fails does so under its loads as they are given."""
    return 1.0 if case.transient else case.peak_load_factor if case.capacity is None else case.capacity


def failure_event(case: CaseResult) -> Event | None:
    """Where a part gives way, if that is the failure. A peak has its limit point."""
    step, factor, member = case.capacity_step, case.failure_load, case.critical_member
    if step is None or factor is None or case.failure_cause in (None, "peak"):
        return None
    ends = case.history.load_factor[[max(step - 1, 0), step]]
    if case.turns or ends[1] < 0:
        factor = float(ends[1])
    elif factor > ends.max():  # the capacity is that of a peak before it
        bolt = case.connection_failure if case.failure_cause == "connection" else None
        factor = bolt.load_factor if bolt else float(ends[1])
    part = "the structure" if case.mechanism and not member else "a member" if member is None else f"'{member}'"
    return Event("failure", step, factor, member, f"{part} gives way: {case.failure_mode}")


def events_with_failure(case: CaseResult) -> list[Event]:
    """With the events of the failure that stands and of the parts that gave way, and of no other."""
    events = [event for event in case.events if event.kind != "failure"]
    events += [
        Event("failure", f.step, f.load_factor, f.member, f"'{f.member}' gives way: {f.mode}") for f in case.failures
    ]
    failure = None if any(f.cause == case.failure_cause for f in case.failures[:1]) else failure_event(case)
    return in_order([*events, failure] if failure else events, case.history.load_factor)


def in_order(events: list[Event], factors: np.ndarray) -> list[Event]:
    return sorted(events, key=lambda event: (event.step, abs(event.load_factor - factors[max(event.step - 1, 0)])))


def _index(kind: str, name: str, names: list[str]) -> int:
    if name not in names:
        raise ModelError(f"the result has no {kind} '{name}'{suggestion(name, names)}")
    return names.index(name)
