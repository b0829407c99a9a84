"""Which unknowns each point of the structure follows: links, joints and supports.

Point p owns the unknowns 7p to 7p + 6, whether it uses them or not. The model's nodes are the first points.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fiberfe.elements.layout import END
from fiberfe.structure.resolved import Structure


@dataclass(frozen=True)
class Release:
    """A member's own point at a node to which it is pinned or bolted."""

    member: str
    position: int
    """Among the member's nodes."""
    node: int
    point: int


@dataclass(frozen=True)
class Points:
    """A point is at the tip of a rigid lever. The lever's root moves with one point and turns with another."""

    positions: np.ndarray
    moves_with: np.ndarray
    turns_with: np.ndarray
    levers: np.ndarray

    def dofs(self, points: np.ndarray) -> np.ndarray:
        """(..., 6) the translations and spins that these points follow."""
        return END * np.stack([self.moves_with[points], self.turns_with[points]], -1).repeat(3, -1) + np.arange(6)

    def extended(self, positions: np.ndarray) -> "Points":
        """With more points, each of which follows its own unknowns."""
        own = len(self.positions) + np.arange(len(positions))
        return Points(
            np.concatenate([self.positions, positions]),
            np.concatenate([self.moves_with, own]),
            np.concatenate([self.turns_with, own]),
            np.concatenate([self.levers, np.zeros_like(positions)]),
        )


class Topology:
    """The points of everything but the insides of spans. `footings` are the supports that give."""

    def __init__(self, structure: Structure, footings: Collection[str]) -> None:
        self.node_index = {name: index for index, name in enumerate(structure.points)}
        positions = np.array(list(structure.points.values())).reshape(-1, 3)
        leaders = self._leaders(structure)
        self._rows = list(zip(positions, leaders, leaders, positions - positions[leaders], strict=True))
        self.releases: list[Release] = []
        self.member_points = {name: self._member_points(structure, name) for name in structure.members}
        self.support_points = {name: self._support_point(name, name in footings) for name in structure.supports}
        """A rigid body has one set of unknowns, so its further supports are points of their own on stiff springs.

        So is a support on a footing that gives."""
        self.points = Points(*(np.array(column) for column in zip(*self._rows, strict=True)))
        del self._rows
        self.node_of_point = np.arange(len(self.points.positions))
        self.node_of_point[list(self.support_points.values())] = [self.node_index[name] for name in self.support_points]
        self.node_of_point[[point for points in self.member_points.values() for point in points]] = [
            self.node_index[node] for member in structure.members.values() for node in member.nodes
        ]
        self.turning, self.welded = self._rotation_needs(structure)

    def _leaders(self, structure: Structure) -> np.ndarray:
        """For each node, the one whose unknowns its rigid body uses: the best supported."""
        count = len(structure.points)
        pairs = [(link[0], node) for link in structure.links.values() for node in link[1:]]
        first, second = np.array([[self.node_index[node] for node in pair] for pair in pairs], int).reshape(-1, 2).T
        bodies = connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)), False)[1]
        restraints = np.zeros(count)
        for name, support in structure.supports.items():
            restraints[self.node_index[name]] = 1 + len(support)
        by_rank = np.lexsort((-restraints, bodies))
        return by_rank[np.searchsorted(bodies[by_rank], bodies)]

    def _add_point(self, place: np.ndarray, moves_with: int | None = None, turns_with: int | None = None) -> int:
        """With its own unknowns, but for those that it takes from other points."""
        point = len(self._rows)
        lever = np.zeros(3) if moves_with is None else place - self._rows[moves_with][0]
        owners = (point if owner is None else owner for owner in (moves_with, turns_with))
        self._rows.append((place, *owners, lever))  # type: ignore[arg-type]
        return point

    def _member_points(self, structure: Structure, name: str) -> list[int]:
        """Where a member lies off its node, the node reaches it by a rigid lever."""
        member = structure.members[name]
        points = [self.node_index[node] for node in member.nodes]
        for position, (node, place, joint) in enumerate(zip(points.copy(), member.points, member.joints, strict=True)):
            own_place, leader, _, lever = self._rows[node]
            is_off = place.tolist() != own_place.tolist()
            if joint == "rigid" or (joint == "pin" and member.type != "beam"):
                points[position] = self._add_point(place, leader, leader) if is_off else node
                continue
            moves_with = leader if joint == "pin" and not (is_off or lever.any()) else None
            points[position] = self._add_point(place, moves_with, leader if member.type != "beam" else None)
            self.releases.append(Release(name, position, node, points[position]))
        return points

    def _support_point(self, name: str, gives: bool) -> int:
        node = self.node_index[name]
        is_own = self._rows[node][1] == node and not gives
        return node if is_own else self._add_point(self._rows[node][0])

    def _rotation_needs(self, structure: Structure) -> tuple[np.ndarray, np.ndarray]:
        """By point: whether its rotation is an unknown at all, and whether a beam holds it about every axis."""
        owner = self.points.turns_with
        beams = [name for name, member in structure.members.items() if member.type == "beam"]
        welded = np.zeros(len(owner), bool)
        welded[owner[[point for name in beams for point in self.member_points[name]]]] = True
        turning = welded.copy()
        turning[owner[self.points.levers.any(axis=1)]] = True
        turning[owner[[self.node_index[node] for spring in structure.springs.values() for node in spring.nodes]]] = True
        is_off = (self.points.positions != self.points.positions[self.node_of_point]).any(axis=1)
        for release in self.releases:
            member = structure.members[release.member]
            if is_off[release.point] or (member.type == "beam" and member.joints[release.position] != "pin"):
                turning[owner[release.node]] = True
        return turning, welded
