"""The connector elements of a model: its springs, pins, bolted joints, and further supports of rigid bodies."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.joints import JointParts, joint_parts
from fiberfe.analysis.mesh.profiles import Profile
from fiberfe.analysis.mesh.spans import Spans
from fiberfe.analysis.mesh.topology import Release, Topology
from fiberfe.elements.layout import CONNECTOR, JOINT
from fiberfe.materials.spring_law import LINEAR, TABULATED
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedSpring, Structure

RIGID_SPRING = 1e5
"""A rigid component of a spring is this many times as stiff as the stiffest span."""
RIGID_JOINT = 1e3
"""A rigid component of a joint is this many times as stiff as its own span."""
_TYPICAL_TURN = 0.1
_HINGE_TURN = 0.05

Component = tuple[tuple[float, ...], float]
"""A SPRING_LAW record, and the reciprocal of a deformation that counts as a large step (zero to ignore it)."""


@dataclass(frozen=True)
class Connector:
    points: tuple[int, int]
    axes: np.ndarray
    components: list[Component]
    description: str
    member: str | None = None
    bolted_at: str | None = None
    parts: JointParts | None = None


def _linear(stiffness: float, scale: float = 0.0) -> Component:
    return (LINEAR, stiffness, 0, 0), scale


class Connectors:
    """`curves` holds the points of all tabulated springs."""

    def __init__(
        self, structure: Structure, topology: Topology, spans: Spans, profiles: list[Profile], size: float
    ) -> None:
        self._structure, self._topology, self._spans, self._size = structure, topology, spans, size
        self._curves: list[tuple[float, float]] = []
        elastic = np.array([np.diag(profile.elastic)[:3] for profile in profiles]).reshape(-1, 3)
        span_stiffness = elastic[spans.profile[spans.starts[:-1]]] / spans.lengths[:, None]
        self._axial, self._bending = span_stiffness[:, 0], span_stiffness[:, 1:].max(axis=1)
        firsts = np.flatnonzero(spans.position == 0)
        names = list(structure.members)
        self._first_span = {names[member]: span for member, span in zip(spans.member[firsts], firsts, strict=True)}
        self._rigid = self._rigid_stiffness()
        self.all = [self._spring(name, spring) for name, spring in structure.springs.items()]
        self.all += [joint for release in topology.releases if (joint := self._joint(release))]
        self.all += [
            self._support(name, point)
            for name, point in topology.support_points.items()
            if point != topology.node_index[name]
        ]
        self.curves = np.array(self._curves, float).reshape(-1, 2)

    def fill(self, ends: np.ndarray) -> np.ndarray:
        """Give the connectors' `ends` their axes, levers and scales, and return their CONNECTOR records."""
        records = np.zeros(len(self.all), CONNECTOR)
        if not self.all:
            return records
        records["laws"] = [[law for law, _ in c.components] for c in self.all]
        bolted = {k: c.parts for k, c in enumerate(self.all) if c.parts}
        records["joint"][list(bolted)] = np.frombuffer(b"".join(p.record.tobytes() for p in bolted.values()), JOINT)
        axes, points = np.array([c.axes for c in self.all]), np.array([c.points for c in self.all])
        ends["deformation_scales"] = [[scale for _, scale in c.components] for c in self.all]
        ends["triads"] = turning.from_axes(axes)[:, None]
        # Both levers reach one point, so that a gap left by rounded coordinates cannot strain a turning spring.
        positions = self._topology.points.positions[points]
        depths = np.array([c.parts.depth if c.parts else 0.0 for c in self.all])
        meeting = positions[:, 0] - depths[:, None] * axes[:, :, 2]
        ends["levers"] = (self._topology.points.levers[points] + meeting[:, None] - positions).reshape(-1, 6)
        return records

    def _rigid_stiffness(self) -> list[float]:
        stiffest = [self._axial.max(initial=0.0), self._bending.max(initial=0.0)]
        for spring in self._structure.springs.values() if not len(self._axial) else ():
            for component, entry in enumerate(spring.stiffness):
                slope = max(f / d for d, f in entry.items() if d) if isinstance(entry, dict) else entry
                if not isinstance(slope, str):
                    stiffest[component // 3] = max(stiffest[component // 3], slope)
        lever2 = max(1.0, np.sum(self._topology.points.levers**2, axis=1).max())
        translation = max(stiffest[0], stiffest[1] / max(self._size**2, lever2)) or 1e6
        return [RIGID_SPRING * translation] * 3 + [RIGID_SPRING * max(stiffest[1], translation * lever2)] * 3

    def _spring(self, name: str, spring: ResolvedSpring) -> Connector:
        components = []
        for component, entry in enumerate(spring.stiffness):
            if isinstance(entry, str):
                components.append(_linear(self._rigid[component]))
            elif isinstance(entry, dict):
                components.append(self._tabulated(entry))
            else:
                large = 0.01 * max(self._size, 100.0) if component < 3 else _TYPICAL_TURN
                components.append(_linear(entry, 1 / large))
        first, second = (self._topology.node_index[node] for node in spring.nodes)
        return Connector((first, second), spring.axes, components, f"spring '{name}'")

    def _tabulated(self, curve: dict[float, float]) -> Component:
        """A curve that is given on the positive side alone is mirrored."""
        mirrored = {-d: -f for d, f in curve.items()} if min(curve) >= 0 else {}
        points = sorted((mirrored | curve | {0.0: 0.0}).items())
        first = len(self._curves)
        self._curves += points
        stiffest = max(f / d for d, f in points if d)
        reach = min(abs(d) for d, f in points if f) if stiffest else 1.0
        return (TABULATED, stiffest, first, len(self._curves) - 1), 1 / reach

    def _support(self, name: str, ground: int) -> Connector:
        held, footing = self._structure.supports[name], self._structure.footings.get(name)
        stiffness = self._rigid if footing is None else np.repeat(footing, 3).tolist()
        components = [_linear(stiffness[k] if k in held else 0.0) for k in range(6)]
        return Connector((ground, self._topology.node_index[name]), np.eye(3), components, f"support '{name}'")

    def _joint(self, release: Release) -> Connector | None:
        """Its x axis points out of the member, and its z axis along the bolts."""
        member = self._structure.members[release.member]
        node, last = member.nodes[release.position], len(member.nodes) - 1
        span = self._first_span[release.member] + min(release.position, last - 1)
        x, y, z = self._spans.axes[span].T
        rigid = [RIGID_JOINT * self._axial[span]] * 3 + [RIGID_JOINT * self._bending[span]] * 3
        bolts, at_end, parts = member.bolts_at(node), release.position in (0, last), None
        if bolts is None:
            shares_place = self._topology.points.moves_with[release.point] != release.point
            if shares_place and not at_end:
                return None
            stiffness = ([0.0] * 3 if shares_place else rigid[:3]) + [rigid[3] if at_end else 0.0, 0.0, 0.0]
            components = [_linear(each) for each in stiffness]
        else:
            crossing = 0.5 if bolts.plate_heel is None else _squared_sine(x, bolts.plate_heel)
            parts = joint_parts(bolts, member.steel, member.type != "beam", at_end, crossing)
            components = list(map(_linear, map(min, parts.springs, rigid), _joint_scales(bolts, parts)))
        outward = -x if release.position == 0 else x
        normal = bolts.normal[0] * y + bolts.normal[1] * z if bolts else z
        frame = np.array([outward, turning.cross(normal, outward), normal]).T
        bolted_at = node if bolts else None
        description = f"the joint of member '{release.member}' at node '{node}'"
        points = release.point, release.node
        return Connector(points, frame, components, description, release.member, bolted_at, parts)


def _joint_scales(bolts: Bolting, parts: JointParts) -> tuple[float, ...]:
    """A slide of one bolt diameter counts as a large step."""
    slide, across, reach = 1 / bolts.diameter, float(parts.record["across"]), float(parts.record["held"]["place"])
    hinge = 1 / _HINGE_TURN if reach else 0.0
    outer_bolt = (bolts.bolts - 1) * bolts.pitch / 2
    return slide, across * slide, hinge / (reach or 1.0), 0.0, hinge, across * slide * outer_bolt


def _squared_sine(axis: np.ndarray, direction: tuple[float, ...]) -> float:
    """Rounded, so that joints which are alike share their constants."""
    return abs(round(1 - float(axis @ direction) ** 2 / sum(part**2 for part in direction), 3))
