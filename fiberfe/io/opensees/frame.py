"""A resolved structure as OpenSees nodes and elements, in N and mm."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.opensees.joints import Ends, steel_material
from fiberfe.io.opensees.script import Command, Script, Value
from fiberfe.loads.loading import Loading
from fiberfe.sections.residual import residual_pattern
from fiberfe.structure.resolved import ResolvedMember, ResolvedSpring, Structure

_ELEMENTS = 10
"""In a span, unless the member says."""
_BOW = 0.001
_LINK = 1e3
"""A link has this many times the constants of the largest member, and a rigid spring its stiffness."""
_SLACK = 1e-6
"""The share of its stiffness that a cable keeps in compression."""


class Frame:
    """The model's own nodes come first. Unless it `yields`, all is elastic.

    `moved` are the nodes and degrees of freedom that a pattern will hold.
    """

    def __init__(
        self, script: Script, structure: Structure, yields: bool, moved: Collection[tuple[str, int]], is_damped: bool
    ) -> None:
        self._script, self._structure, self._yields = script, structure, yields
        self._damped: tuple[Value, ...] = ("-doRayleigh", 1) if is_damped else ()
        connected = structure.connected_nodes()
        self.tags = {
            name: script.node(point, remark=name) for name, point in structure.points.items() if name in connected
        }
        self._sections: dict[tuple[object, ...], int] = {}
        self._stations: dict[str, list[list[int]]] = {}
        """By member and span: the nodes along it."""
        self._turning = set[str]().union(
            *structure.links.values(), *(spring.nodes for spring in structure.springs.values())
        )
        """The nodes whose rotation something resists."""
        self._made: dict[str, list[Command]] = {}
        for member in structure.members.values():
            before = len(script.commands)
            self._stations[member.name] = self._beam(member) if member.type == "beam" else self._bar(member)
            self._made[member.name] = script.commands[before:]
        members = structure.members.values()
        stiffest = [max((_LINK * getattr(m.section, key) for m in members), default=1e9) for key in ("A", "I_strong")]
        for first, *others in structure.links.values():
            for other in others:
                self._link(self.tags[first], self.tags[other], *stiffest)
        for spring in structure.springs.values():
            self._spring(spring, max(stiffest) * 100)
        for name, tag in self.tags.items():
            held = {*structure.supports.get(name, ()), *(() if name in self._turning else (3, 4, 5))}
            if held := {dof for dof in held if (name, dof) not in moved}:
                script.add("fix", tag, *(int(dof in held) for dof in range(6)))

    def _bar(self, member: ResolvedMember) -> list[list[int]]:
        """A taut cable is cut up, so that it can sag."""
        script, steel = self._script, member.steel
        if member.type == "cable":
            material = script.material("Elastic", steel.E, 0.0, _SLACK * steel.E)
            if member.tension or member.slack:
                raise ModelError(
                    f"member '{member.name}': only a taut cable of known length can be exported; give it a pretension, "
                    "and nodes on its curve if it sags"
                )
            if member.pretension:
                strain = member.pretension / (steel.E * member.section.A)
                material = script.material("InitStrainMaterial", material, strain)
        else:
            material = steel_material(script, steel, self._yields)
        kind = "corotTruss" if self._yields or member.type == "cable" else "truss"
        count, stations = (member.elements or _ELEMENTS) if member.pretension and self._yields else 1, []
        for first, second in pairwise(self.tags[node] for node in member.nodes):
            inner = [
                script.node(p) for p in np.linspace(script.positions[first], script.positions[second], count + 1)[1:-1]
            ]
            for node in inner:
                script.add("fix", node, 0, 0, 0, 1, 1, 1)
            stations.append([first, *inner, second])
            for ends in pairwise(stations[-1]):
                script.element(kind, *ends, member.section.A, material, *self._damped, remark=member.name)
        return stations

    def _beam(self, member: ResolvedMember) -> list[list[int]]:
        """Along its centroid, which arms join to its attach point."""
        script, ends = self._script, Ends(self._script, member, self._yields)
        offset, count = np.subtract(member.section.centroid, member.attach), member.elements or _ELEMENTS
        self._turning.update(node for node, joint in zip(member.nodes, member.joints, strict=True) if joint != "pin")
        attached = [ends.joined(self.tags[node], position) for position, node in enumerate(member.nodes)]
        stations: list[list[int]] = []
        for span, (axes, length) in enumerate(zip(member.axes, member.lengths, strict=True)):
            start, end = member.points[span : span + 2] + axes[:, 1:] @ offset
            first = ends.arm(stations[-1][-1] if stations else attached[0], start)
            bow = axes[:, 1:] @ self._bow(member, span) * length
            shares = np.arange(1, count) / count
            inner = [script.node(start + share * (end - start), np.sin(np.pi * share) * bow) for share in shares]
            stations.append([first, *inner, ends.arm(attached[span + 1], end)])
            transform = script.axes(axes[:, 2])
            for pair in pairwise(stations[-1]):
                self._beam_element(member, *pair, transform)
        return stations

    def _bow(self, member: ResolvedMember, span: int) -> np.ndarray:
        """In y and z, as a share of the span. Where its direction is left open, it changes sides from span to span."""
        is_default = member.bow is None and self._yields and member.steel.fy is not None
        size = _BOW if is_default else member.bow or 0.0
        if member.bow_direction:
            return size * np.divide(member.bow_direction, np.linalg.norm(member.bow_direction))
        return size * (-1) ** span * np.array(member.section.weak_direction)

    def _beam_element(self, member: ResolvedMember, first: int, second: int, axes: int) -> None:
        script, section, steel = self._script, member.section, member.steel
        if section.fibers is None:
            constants = (section.A, steel.E, steel.G, section.J, section.Iy, section.Iz)
            return script.element("elasticBeamColumn", first, second, *constants, axes, remark=member.name)
        key = (section, steel, member.residual_stress)
        if key not in self._sections:
            self._sections[key] = script.fibers(steel.G * section.J, list(self._fibers(member)), member.section_name)
        return script.fiber_beam(first, second, self._sections[key], axes, member.name)

    def _fibers(self, member: ResolvedMember) -> Iterator[list[Value]]:
        script, section, steel = self._script, member.section, member.steel
        assert section.fibers is not None
        plain = steel_material(script, steel, self._yields)
        strains = residual_pattern(section, (self._yields and steel.fy and member.residual_stress) or 0.0)
        for y, z, area, share in zip(section.fibers.y, section.fibers.z, section.fibers.area, strains, strict=True):
            strain = round(float(share) * (steel.fy or 0.0) / steel.E, 12)
            material = script.material("InitStrainMaterial", plain, strain) if strain else plain
            yield [float(y - section.centroid[0]), float(z - section.centroid[1]), float(area), material]

    def _link(self, first: int, second: int, area: float, inertia: float) -> None:
        script = self._script
        if np.allclose(script.positions[first], script.positions[second], rtol=0, atol=0.1):
            script.springs(
                first, second, dict.fromkeys(range(1, 7), script.material("Elastic", 100 * inertia)), *np.eye(3)[:2]
            )
        else:
            script.stiff_beam(first, second, area, inertia, 210_000.0)

    def _spring(self, spring: ResolvedSpring, rigid: float) -> None:
        script, materials = self._script, {}
        for direction, entry in enumerate(spring.stiffness, start=1):
            if isinstance(entry, dict):
                points = sorted(
                    (({-d: -f for d, f in entry.items()} if min(entry) >= 0 else {}) | entry | {0.0: 0.0}).items()
                )
                # The curve is level beyond its ends, where OpenSees would go straight on.
                moves, forces = zip(
                    (points[0][0] - 1, points[0][1]), *points, (points[-1][0] + 1, points[-1][1]), strict=True
                )
                materials[direction] = script.material("ElasticMultiLinear", "-strain", *moves, "-stress", *forces)
            elif entry:
                materials[direction] = script.material("Elastic", rigid if isinstance(entry, str) else entry)
        if materials:
            script.springs(self.tags[spring.nodes[0]], self.tags[spring.nodes[1]], materials, *spring.axes.T[:2])

    def nodal_loads(self, loading: Loading) -> dict[int, np.ndarray]:
        """Loads along members go to their elements' nodes, since corotational beams in space take no others."""
        loads: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(6))
        for node, load in loading.nodal.items():
            if node in self.tags:
                loads[self.tags[node]] += load
        for name, per_length in loading.line.items():
            for nodes, load, length in zip(
                self._stations[name], per_length, self._structure.members[name].lengths, strict=True
            ):
                for tag in (*nodes[:-1], *nodes[1:]):
                    loads[tag][:3] += load * length / (2 * (len(nodes) - 1))
        return {node: load for node, load in loads.items() if load.any()}

    def remove(self, member: str) -> None:
        """With its own nodes, and what holds them."""
        for command in reversed(self._made[member]):
            if command.name == "element":
                self._script.add("remove", "element", command.values[1], remark=member)
            elif command.name == "equalDOF":
                self._script.add("remove", "mp", command.values[1])
            elif command.name == "fix":
                for dof in np.flatnonzero(command.values[1:]).tolist():
                    self._script.add("remove", "sp", command.values[0], dof + 1)
            elif command.name == "node":
                self._script.add("remove", "node", command.values[0])

    def pattern(self, tag: int, loading: Loading, series: Sequence[Value] = ("Linear",)) -> bool:
        """False, and nothing is written, where there is no load."""
        body = [Command("load", [node, *load.tolist()]) for node, load in self.nodal_loads(loading).items()]
        for name, moves in loading.displacements.items():
            body += [Command("sp", [self.tags[name], dof + 1, move]) for dof, move in enumerate(moves.tolist()) if move]
        if body:
            self._script.add("timeSeries", series[0], tag, *series[1:])
            self._script.add("pattern", "Plain", tag, tag, body=body)
        return bool(body)
