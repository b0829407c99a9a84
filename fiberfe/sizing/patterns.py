"""Where members can be added: redundants in the triangles beside a span, and plan bracing in an open level."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import cos, radians
from typing import Literal, NamedTuple

import numpy as np

from fiberfe.sizing.groups import SAME_PLACE, axis_of, leg_levels
from fiberfe.structure.lattice import cross, unit
from fiberfe.structure.resolved import ResolvedMember, Structure

_ONE_PLANE = cos(radians(30))
_WORTH_HALVING = 0.55
"""A span is shorter than this share of the longest if it would not govern once that is halved."""
_FLATTEST = 0.25
"""The least sine of the angle between a redundant and the member that it holds."""
_USUAL_BOW = 0.001


class Middle(NamedTuple):
    """A new node, half-way along a span."""

    member: str
    span: int


Place = str | Middle


class Strut(NamedTuple):
    """A new member. `normal` runs from the face in which it lies to the side on which its free leg stands."""

    ends: tuple[Place, Place]
    holds: str
    """A member whose steel it shares."""
    length: float
    normal: tuple[float, ...]

    @property
    def key(self) -> frozenset[Place]:
        return frozenset(self.ends)


class Pattern(NamedTuple):
    remedy: Literal["redundants", "plan_bracing"]
    words: str
    struts: tuple[Strut, ...]


class _Hold(NamedTuple):
    """One way to hold the middle of a span in one plane."""

    normal: np.ndarray
    struts: tuple[Strut, ...]

    @property
    def bulk(self) -> float:
        """It goes as the mass of struts that are sized for their slenderness."""
        return round(sum(strut.length**2 for strut in self.struts) ** 0.5)


class Patterns:
    """Of a structure as written, without the members that are `missing`."""

    def __init__(self, structure: Structure, missing: set[str]) -> None:
        self._structure, self._spans = structure, defaultdict[str, dict[str, Middle]](dict)
        self._members = {name: m for name, m in structure.members.items() if m.type != "cable" and name not in missing}
        for name, member in self._members.items():
            for index, (start, end) in enumerate(pairwise(member.nodes)):
                self._spans[start][end] = self._spans[end][start] = Middle(name, index)
        self._axis = axis_of(structure)

    def point(self, place: Place) -> np.ndarray:
        if isinstance(place, str):
            return self._structure.points[place]
        nodes = self._structure.members[place.member].nodes[place.span : place.span + 2]
        return np.mean([self._structure.points[node] for node in nodes], axis=0)

    def redundants(self, group: tuple[str, ...]) -> list[Pattern]:
        """Each halves the longest spans of every member, in one plane or in two."""
        members = [self._members[name] for name in group if name in self._members]
        if len(members) < len(group) or not all(map(_can_be_divided, members)):
            return []
        ranked = [self._longest_spans(member) for member in members]
        found: dict[frozenset, Pattern] = {}
        for count in range(1, max(map(len, ranked)) + 1):
            spans = [Middle(m.name, span) for m, own in zip(members, ranked, strict=True) for span in own[:count]]
            for is_direct in (False, True):
                holds = [self._holds(span, is_direct) for span in spans]
                for words, planes in (("one face", slice(1)), ("one face", slice(1, 2)), ("two faces", slice(2))):
                    struts = {s.key: s for own in holds for hold in own[planes] for s in hold.struts}
                    if all(own[planes] for own in holds):
                        found.setdefault(frozenset(struts), Pattern("redundants", f"in {words}", (*struts.values(),)))
        return list(found.values())

    def plan_bracing(self) -> dict[float, list[Pattern]]:
        """By height in mm, for each ring of four horizontals that has nothing inside it."""
        found = {}
        for level in leg_levels(self._structure):
            centre = np.mean([self.point(node) for node in level], axis=0)
            ring = sorted(level, key=lambda node: np.arctan2(*(self.point(node) - centre)[1::-1]))
            sides = [self._between(*ends) for ends in pairwise([*ring, ring[0]])]
            if len(ring) != 4 or not all(sides) or self._is_braced(ring, centre):
                continue
            holds, middles = sides[0][0].name, [self._middle_of(own[0]) for own in sides]
            layouts: dict[str, list[tuple[Place, Place]]] = {"as a diagonal": [(ring[0], ring[2])]}
            if len(places := [middle for middle in middles if middle is not None]) == 4:
                layouts["as a diamond"] = [*pairwise([*places, places[0]]), (places[0], places[2])]
            down = np.array([0.0, 0.0, -1.0])
            found[float(centre[2])] = [
                Pattern("plan_bracing", words, tuple(self._strut(*ends, holds, down) for ends in lines))
                for words, lines in layouts.items()
            ]
        return found

    def _longest_spans(self, member: ResolvedMember) -> list[int]:
        spans = np.flatnonzero(member.lengths > _WORTH_HALVING * member.lengths.max()).tolist()
        lengths = np.round(member.lengths / member.lengths.max(), 2)
        return sorted(spans, key=lambda span: (-lengths[span], *self._height_and_reach(Middle(member.name, span))))

    def _rank(self, hold: _Hold) -> tuple[float, ...]:
        return hold.bulk, *np.abs(hold.normal).round(2), *self._height_and_reach(hold.struts[0].ends[1])

    def _height_and_reach(self, place: Place) -> tuple[int, int]:
        """Ties are settled by these, which places that mirror one another share."""
        point = self.point(place)
        return round(point[2]), round(float(np.linalg.norm(point[:2] - self._axis)))

    def _holds(self, span: Middle, is_direct: bool) -> list[_Hold]:
        """The lightest in each plane, lightest first."""
        found: list[_Hold] = []
        for hold in sorted(self._ways(span, is_direct), key=self._rank):
            if all(abs(hold.normal @ other.normal) < _ONE_PLANE for other in found):
                found.append(hold)
        return found

    def _ways(self, span: Middle, is_direct: bool) -> Iterator[_Hold]:
        """In each triangle on the span: to its apex; or to the middle of a side, and from there to the far corner."""
        start, end = self._members[span.member].nodes[span.span : span.span + 2]
        along = unit(self.point(end) - self.point(start))
        for apex in (node for node in self._spans[start] if node in self._spans[end]):
            normal = unit(cross(along, self.point(apex) - self.point(span)))
            outward = (self.point(span) + self.point(apex))[:2] / 2 - self._axis
            normal = normal * (-1 if normal @ np.append(outward, 1.0) > 0 else 1)
            ways: list[list[tuple[Place, Place]]] = [[(span, apex)]]
            for near, far in () if is_direct else ((start, end), (end, start)):
                side = self._spans[near][apex]
                if self._members[side.member].type == "beam" and _can_be_divided(self._members[side.member]):
                    ways.append([(span, side), (side, far)])
            for lines in ways:
                reach = unit(self.point(lines[0][1]) - self.point(span))
                if np.linalg.norm(cross(along, reach)) > _FLATTEST:
                    yield _Hold(normal, tuple(self._strut(*ends, span.member, normal) for ends in lines))

    def _strut(self, start: Place, end: Place, holds: str, normal: np.ndarray) -> Strut:
        length = float(np.linalg.norm(self.point(end) - self.point(start)))
        return Strut((start, end), holds, length, tuple(normal.tolist()))

    def _between(self, start: str, end: str) -> list[ResolvedMember]:
        """The member that leaves one corner of a ring toward the next, if there is one."""
        way = unit(self.point(end) - self.point(start))
        ahead = (
            own for node, own in self._spans[start].items() if unit(self.point(node) - self.point(start)) @ way > 0.999
        )
        return [self._members[span.member] for span in ahead]

    def _middle_of(self, member: ResolvedMember) -> Place | None:
        middle = (self.point(member.nodes[0]) + self.point(member.nodes[-1])) / 2
        if len(member.nodes) == 2:
            return Middle(member.name, 0) if member.type == "beam" and _can_be_divided(member) else None
        return next((node for node in member.nodes if np.linalg.norm(self.point(node) - middle) < SAME_PLACE), None)

    def _is_braced(self, ring: list[str], centre: np.ndarray) -> bool:
        corners = np.array([self.point(node) for node in ring])
        edges = np.roll(corners, -1, axis=0) - corners
        for member in self._members.values():
            ends = np.array([self.point(member.nodes[0]), self.point(member.nodes[-1])])
            inside = np.cross(edges, ends.mean(axis=0) - corners)[:, 2] / np.linalg.norm(edges, axis=1)
            if np.abs(ends[:, 2] - centre[2]).max() < SAME_PLACE < inside.min():
                return True
        return False


def _can_be_divided(member: ResolvedMember) -> bool:
    """A bend, a given bow and the plates of a pair are all set out by its spans."""
    return not (member.pair or member.bends or abs(member.bow or 0.0) > _USUAL_BOW)
