"""The connector elements of a model: its springs, pins, bolted joints, and further supports of rigid bodies."""

from dataclasses import fields
from math import inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.joints import JointParts, joint_parts
from fiberfe.analysis.mesh.spans import Spans
from fiberfe.analysis.mesh.topology import Release, Topology
from fiberfe.elements.layout import CONNECTOR, ENDS, JOINT
from fiberfe.materials.spring_law import LINEAR, TABULATED
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedSpring, Structure

RIGID_SPRING = 1e5
"""A rigid component of a spring is this many times as stiff as the stiffest span."""
RIGID_JOINT = 1e3
"""A rigid component of a joint is this many times as stiff as its own span."""
_TYPICAL_TURN = 0.1
_HINGE_TURN = 0.05
_KIND = attrgetter(*(key.name for key in fields(Bolting) if key.name != "plate_heel"))
"""The heel counts only by its angle with the member, and would make every joint of a tower unlike the others."""

Component = tuple[tuple[float, ...], float]
"""A SPRING_LAW record, and the reciprocal of a deformation that counts as a large step (zero to ignore it)."""


class Connector(NamedTuple):
    points: tuple[int, int]
    description: str
    member: str | None = None
    bolted_at: str | None = None


def _linear(stiffness: float, scale: float = 0.0) -> Component:
    return (LINEAR, stiffness, 0, 0), scale


class Connectors:
    """Springs, then joints, then supports. `stiffness` is (spans, 3): EA and both EI.

    `ends` have their axes, levers and scales. `curves` holds the points of all tabulated springs."""

    def __init__(
        self, structure: Structure, topology: Topology, spans: Spans, stiffness: np.ndarray, size: float
    ) -> None:
        self._structure, self._topology, self._spans, self._size = structure, topology, spans, size
        self._curves: list[tuple[float, float]] = []
        self._axial, self._bending = stiffness[:, 0] / spans.lengths, stiffness[:, 1:].max(axis=1) / spans.lengths
        self._rigid = self._rigid_stiffness()
        index, springs = topology.node_index, structure.springs
        releases = [release for release in topology.releases if self._is_a_joint(release)]
        grounds = {name: point for name, point in topology.support_points.items() if point != index[name]}
        count, joints = len(springs) + len(releases) + len(grounds), slice(len(springs), len(springs) + len(releases))
        self.records, self.ends = np.zeros(count, CONNECTOR), np.zeros(count, ENDS)
        axes, depths = np.tile(np.eye(3), (count, 1, 1)), np.zeros(count)
        self.all = [Connector((index[s.nodes[0]], index[s.nodes[1]]), f"spring '{n}'") for n, s in springs.items()]
        for row, spring in enumerate(springs.values()):
            axes[row] = spring.axes
            self._fill(row, self._spring(spring))
        if releases:
            axes[joints], depths[joints] = self._add_joints(releases, joints)
        for name, ground in grounds.items():
            self._fill(len(self.all), self._support(name))
            self.all.append(Connector((ground, index[name]), f"support '{name}'"))
        self.curves = np.array(self._curves, float).reshape(-1, 2)
        self.points = points = np.array([connector.points for connector in self.all], int).reshape(-1, 2)
        self.ends["triads"] = turning.from_axes(axes)[:, None]
        # Both levers reach one point, so that a gap left by rounded coordinates cannot strain a turning spring.
        positions = topology.points.positions[points]
        meeting = positions[:, 0] - depths[:, None] * axes[:, :, 2]
        self.ends["levers"] = (topology.points.levers[points] + meeting[:, None] - positions).reshape(-1, 6)
        del self._structure  # which keeps this, and would never be freed

    def _fill(self, row: int, components: list[Component]) -> None:
        self.records["laws"][row] = [law for law, _ in components]
        self.ends["deformation_scales"][row] = [scale for _, scale in components]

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

    def _spring(self, spring: ResolvedSpring) -> list[Component]:
        components = []
        for component, entry in enumerate(spring.stiffness):
            if isinstance(entry, str):
                components.append(_linear(self._rigid[component]))
            elif isinstance(entry, dict):
                components.append(self._tabulated(entry))
            else:
                large = 0.01 * max(self._size, 100.0) if component < 3 else _TYPICAL_TURN
                components.append(_linear(entry, 1 / large))
        return components

    def _tabulated(self, curve: dict[float, float]) -> Component:
        """A curve that is given on the positive side alone is mirrored."""
        mirrored = {-d: -f for d, f in curve.items()} if min(curve) >= 0 else {}
        points = sorted((mirrored | curve | {0.0: 0.0}).items())
        first = len(self._curves)
        self._curves += points
        stiffest = max(f / d for d, f in points if d)
        reach = min(abs(d) for d, f in points if f) if stiffest else 1.0
        return (TABULATED, stiffest, first, len(self._curves) - 1), 1 / reach

    def _support(self, name: str) -> list[Component]:
        held, footing = self._structure.supports[name], self._structure.footings.get(name)
        stiffness = self._rigid if footing is None else np.repeat(footing, 3).tolist()
        return [_linear(stiffness[k] if k in held else 0.0) for k in range(6)]

    def _shares_place(self, release: Release) -> bool:
        return bool(self._topology.points.moves_with[release.point] != release.point)

    def _is_a_joint(self, release: Release) -> bool:
        """A pin in the middle of a member holds nothing that their shared unknowns do not."""
        joints = self._structure.members[release.member].joints
        is_inner_pin = isinstance(joints[release.position], str) and 0 < release.position < len(joints) - 1
        return not (is_inner_pin and self._shares_place(release))

    def _add_joints(self, releases: list[Release], rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """Their axes and depths are returned. x points out of the member, and z along the bolts."""
        members, spans = self._structure.members, self._spans
        span = [spans.first_of[r.member] + min(r.position, len(members[r.member].nodes) - 2) for r in releases]
        frames, known = spans.axes[span], dict[tuple, int]()
        kinds, table, constants = [], list[tuple[float, ...]](), {}
        for release, along in zip(releases, frames[:, :, 0].tolist(), strict=True):
            member = members[release.member]
            node, bolts = member.nodes[release.position], member.joints[release.position]
            at_end = release.position in (0, len(member.nodes) - 1)
            if isinstance(bolts, str):
                key: tuple = (*[0.0 if self._shares_place(release) else inf] * 3, inf if at_end else 0.0, 0.0, 0.0)
                if key not in known:
                    table.append((*key, *[0.0] * 6, 0.0, 1.0, 0.0))
            else:
                crossing = 0.5 if bolts.plate_heel is None else _squared_sine(along, bolts.plate_heel)
                setting = member.steel, member.type != "beam", at_end, crossing
                key = _KIND(bolts), *setting
                if key not in known:
                    parts = joint_parts(bolts, *setting)
                    constants[len(table)] = parts.constants
                    table.append((*parts.springs, *_joint_scales(bolts, parts), *bolts.normal, parts.depth))
            kinds.append(known.setdefault(key, len(known)))
            description = f"the joint of member '{release.member}' at node '{node}'"
            bolted_at = None if isinstance(bolts, str) else node
            self.all.append(Connector((release.point, release.node), description, release.member, bolted_at))
        springs, scales, normals, depths = np.split(np.array(table)[kinds], [6, 12, 14], axis=1)
        joints = np.zeros(len(table), JOINT)
        joints[list(constants)] = np.array(list(constants.values()), JOINT)
        rigid = RIGID_JOINT * np.column_stack([self._axial[span], self._bending[span]]).repeat(3, axis=1)
        laws = self.records["laws"][rows]
        laws["kind"], laws["stiffness"] = LINEAR, np.minimum(springs, rigid)
        self.records["joint"][rows], self.ends["deformation_scales"][rows] = joints[kinds], scales
        outward = frames[:, :, 0] * np.where([release.position for release in releases], 1, -1)[:, None]
        normal = np.einsum("nij,nj->ni", frames[:, :, 1:], normals)
        return np.stack([outward, turning.cross(normal, outward), normal], axis=2), depths[:, 0]


def _joint_scales(bolts: Bolting, parts: JointParts) -> tuple[float, ...]:
    """A slide of one bolt diameter counts as a large step."""
    slide, across, reach = 1 / bolts.diameter, parts.constants.across, parts.constants.held.place
    hinge = 1 / _HINGE_TURN if reach else 0.0
    outer_bolt = (bolts.bolts - 1) * bolts.pitch / 2
    return slide, across * slide, hinge / (reach or 1.0), 0.0, hinge, across * slide * outer_bolt


def _squared_sine(axis: list[float], direction: tuple[float, ...]) -> float:
    """Rounded, so that joints which are alike share their constants."""
    x, y, z = direction
    return abs(round(1 - (axis[0] * x + axis[1] * y + axis[2] * z) ** 2 / (x * x + y * y + z * z), 3))
