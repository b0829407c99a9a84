"""The resolved structure: a model with its defaults filled in and its pairs expanded, in N and mm."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fiberfe.materials.steel import Steel
from fiberfe.model.cases import Case
from fiberfe.model.design import Design, MemberDesign
from fiberfe.model.gauges import Gauge
from fiberfe.model.loading import LoadSet
from fiberfe.model.members import Corrosion, LocalBuckling
from fiberfe.model.ropes import Rope
from fiberfe.model.units import Units
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.pair_section import PairSection

CHORDS = ("/1", "/2")
"""What the chords of a built-up member add to its name."""
Fixing = Bolting | Literal["pin", "rigid"]


@dataclass(frozen=True, eq=False)
class ResolvedBend:
    span: int
    at: float
    """Of that span."""
    offset: np.ndarray
    """There, in the span's y and z."""
    is_kink: bool

    def shape(self, stations: np.ndarray, is_before: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The share of the offset at fractions of the span, and its rate: two straight lines, or two quarter sines."""
        rate = np.where(is_before, 1 / self.at, 1 / (self.at - 1))
        share = 1 + rate * (stations - self.at)
        if self.is_kink:
            return share, rate
        return np.sin(np.pi / 2 * share), np.pi / 2 * rate * np.cos(np.pi / 2 * share)


@dataclass(frozen=True, eq=False)
class ResolvedMember:
    """A member with all that is known of it. The fields from `type` on are the model file's keys."""

    name: str
    nodes: tuple[str, ...]
    points: np.ndarray
    """(nodes, 3) where its attach point lies at each of its nodes."""
    lengths: np.ndarray
    """Of its spans."""
    axes: np.ndarray
    """(spans, 3, 3) x, y and z as columns."""
    section: CrossSection
    """Undamaged; of a built-up member, its first chord's."""
    section_name: str
    steel: Steel
    steel_name: str
    attach: tuple[float, float]
    """The point of the section that lies on the line of `points`."""
    attach_is_given: bool
    """As coordinates, not as the centroid or the shear centre."""
    joints: tuple[Fixing, ...]
    """At each of its nodes."""
    pair: PairSection | None
    type: str
    y_axis: tuple[float, ...] | None
    bow: float | None
    bow_direction: tuple[float, ...] | None
    twist: float | None
    elements: int | None
    torsion: str
    warping: str
    residual_stress: float | tuple[float, ...] | None
    local_buckling: LocalBuckling | None
    """None where it is off."""
    corrosion: tuple[Corrosion, ...]
    design: MemberDesign
    pretension: float = 0.0
    """Below zero for a cable that is longer than its spans."""
    tension: float | None = None
    """Under the constant loads, where that sets a cable's length."""
    breaking_strength: float | None = None
    bends: tuple[ResolvedBend, ...] = ()
    thickness_ratio: float = 1.0
    """Of its walls as built to those of `section`."""
    drawn_modulus: float | None = None
    """E on the drawing, where `steel` is as built."""

    @property
    def parts(self) -> tuple[str, ...]:
        """Its names once pairs are expanded: those of its two chords, or else its own."""
        return tuple(self.name + chord for chord in CHORDS) if self.pair else (self.name,)

    @property
    def slack(self) -> float:
        """The share by which a cable is longer than its spans."""
        return max(-self.pretension, 0.0) / (self.steel.E * self.section.A)

    def span_at(self, at: float) -> tuple[int, float]:
        """The span at a fraction of its length, and the fraction of that span. At a node it is the span before."""
        ends = np.cumsum(self.lengths)
        span = min(int(np.searchsorted(ends, at * ends[-1] * (1 - 1e-12))), len(ends) - 1)
        return span, float(np.clip(1 - (ends[span] - at * ends[-1]) / self.lengths[span], 0, 1))

    def joint_at(self, node: str) -> Fixing:
        return self.joints[self.nodes.index(node)]

    def bolts_at(self, node: str) -> Bolting | None:
        """None where the joint is rigid or pinned."""
        joint = self.joint_at(node)
        return None if isinstance(joint, str) else joint

    @property
    def is_bolted(self) -> bool:
        return not all(isinstance(joint, str) for joint in self.joints)


@dataclass(frozen=True, eq=False)
class ResolvedSpring:
    """Each of its six components is a stiffness, "rigid", or a curve as force by deformation."""

    nodes: tuple[str, ...]
    axes: np.ndarray
    stiffness: tuple[float | str | dict[float, float], ...]


@dataclass(frozen=True, eq=False)
class Structure:
    """What analysis, design, loads and reports read. Load sets, cases and gauges stay as written, in `units`."""

    units: Units
    points: dict[str, np.ndarray]
    """The nodes, by name."""
    members: dict[str, ResolvedMember]
    links: dict[str, tuple[str, ...]]
    springs: dict[str, ResolvedSpring]
    supports: dict[str, tuple[int, ...]]
    """By node, which of its six movements are held."""
    load_sets: dict[str, LoadSet]
    cases: dict[str, Case]
    design: Design
    gauges: dict[str, Gauge] = field(default_factory=dict)
    ropes: dict[str, Rope] = field(default_factory=dict)
    absent: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The members that the model names but leaves out, with their nodes."""
    paired: "Structure | None" = None
    """Where pairs were expanded, the structure in which each is still one member."""
    footings: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By support that is not rigid, its stiffness against moving and against turning."""
    line: frozenset[str] = frozenset()
    """The nodes and members that a transient case has built from its wires. They come last, and only a load that names
    one reaches it."""

    @property
    def as_written(self) -> "Structure":
        """With each built-up member whole, as design rules see it."""
        return self.paired or self

    def whole_member(self, part: str) -> ResolvedMember:
        """The member as written that has this name, or a chord of this name."""
        written = self.as_written.members
        return written.get(part) or written[part[: -len(CHORDS[0])]]

    def connected_nodes(self) -> set[str]:
        """The nodes that a member, link or spring reaches."""
        parts = [part.nodes for table in (self.members, self.springs) for part in table.values()]
        return {node for nodes in (*parts, *self.links.values()) for node in nodes}
