"""How the angles of a tower are turned, from geometry alone, with z up.

Legs have their heels outward. Every other member has one leg in its face and the other standing inward, with the
heel on the upper edge; a cross-arm's chord has its heel on the arm's edge. Of two braces that cross, one is outside
the face with its free leg standing outward, so that the two lie back to back.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress
from typing import Literal

import numpy as np

from fiberfe.sections.cross_section import opening_of
from fiberfe.structure.geometry import any_y_axis
from fiberfe.structure.lattice import LEVEL, Lattice, Span, cross, unit

Role = Literal["leg", "chord", "horizontal", "plan", "brace"]
UP = np.array([0.0, 0.0, 1.0])
_MOSTLY_X, _MOSTLY_Y = np.array([[1.0, 0.7, 0.0], [0.7, 1.0, 0.0]])
COPLANAR = 0.03
"""The sine of the angle within which a span lies in a plane."""
ALONG = 0.05
"""The sine of the angle within which a neighbour runs along a member, and so shows no face."""
LEG_WEIGHT, CHORD_WEIGHT = 6.0, 3.0
"""Braces are bolted to main members, so a plane that holds those is the likelier face."""


@dataclass(frozen=True)
class Orientation:
    """How one member is turned, for its nodes in the order given."""

    role: Role
    y_axis: tuple[float, float, float]
    in_face: Literal["b", "h"] | None
    """The leg of the angle that lies in the face and is bolted; None for a tower leg, which has one in each face."""
    z_axis: tuple[float, float, float]
    """With the nodes reversed, this as the y axis gives the same angle with its legs b and h exchanged."""
    outside: bool = False
    """The outer of two braces that cross."""

    def for_shape(self, shape: str) -> "Orientation":
        """A tower's leg of 60° angle is turned until its legs too lie evenly about the bisector of the faces."""
        turn = np.radians(90 - opening_of(shape).degrees) / 2
        if self.in_face is not None or not turn:
            return self
        y, z = np.array(self.y_axis), np.array(self.z_axis)
        return replace(self, y_axis=_rounded(np.cos(turn) * y + np.sin(turn) * z))

    def attach(self, b: float, h: float) -> list[float] | Literal["centroid"]:
        """The point of an angle on the line of nodes: the middle of the back of the bolted leg.

        A tower leg is loaded on both gauge lines, whose mean is close to its centroid."""
        if self.in_face is None:
            return "centroid"
        return [b / 2, 0.0] if self.in_face == "b" else [0.0, h / 2]


@dataclass(frozen=True)
class _Placing:
    role: Role
    axis: np.ndarray
    flat: np.ndarray
    """From the heel along the leg in the face."""
    standing: np.ndarray
    """From the heel along the other leg."""
    outside: bool = False


def orient(
    points: Mapping[str, np.ndarray], members: Mapping[str, Sequence[str]], legs: Collection[str] | None = None
) -> dict[str, Orientation]:
    """Orient every member. `members` lists each one's nodes; `points` may be in any one unit.

    The legs are found from the geometry unless they are given.
    """
    if not members:
        return {}
    places = tuple((name, tuple(np.asarray(point, dtype=float).tolist())) for name, point in points.items())
    lines = tuple((name, tuple(nodes)) for name, nodes in members.items())
    return dict(_oriented(places, lines, None if legs is None else frozenset(legs)))


@lru_cache(maxsize=4)  # the samples of a study seldom differ in their geometry
def _oriented(
    points: tuple[tuple[str, tuple[float, ...]], ...],
    lines: tuple[tuple[str, tuple[str, ...]], ...],
    legs: frozenset[str] | None,
) -> dict[str, Orientation]:
    members = dict(lines)
    lattice = Lattice({name: np.array(point) for name, point in points}, members)
    rules = _Rules(lattice, lattice.legs() if legs is None else set(legs))
    placings = {name: rules.place(name) for name in members}
    for name in _outer_braces(rules.lattice, placings):
        placings[name] = replace(placings[name], standing=-placings[name].standing, outside=True)
    return {name: _orientation(placing) for name, placing in placings.items()}


class _Rules:
    def __init__(self, lattice: Lattice, legs: set[str]) -> None:
        self.lattice, self.legs = lattice, legs
        self.chords = lattice.chords(self.legs)
        body = np.array(
            [lattice.points[node] for name in self.legs or lattice.members for node in lattice.members[name]]
        )
        on_legs = {node for name in self.legs for node in lattice.members[name]}
        on_chords = {node for name in self.chords for node in lattice.members[name]} - on_legs
        self.arms = {span.member for node in on_chords for span in lattice.spans[node]}
        self.neighbours = {name: lattice.neighbours(name) for name in lattice.members}
        self.directions = {name: _directions(spans) for name, spans in self.neighbours.items()}
        ends = np.array([(lattice.points[nodes[0]], lattice.points[nodes[-1]]) for nodes in lattice.members.values()])
        toward = ((body.min(axis=0) + body.max(axis=0)) / 2 - ends.mean(axis=1)) * [1, 1, 0]
        distances = np.linalg.norm(toward, axis=1, keepdims=True)
        is_off_axis = distances > 1e-3 * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True)
        self.inward = dict(zip(lattice.members, toward / np.where(is_off_axis, distances, np.inf), strict=True))
        """Level and toward the tower's axis; zero for a member on it."""

    def place(self, name: str) -> _Placing:
        axis = self.lattice.axis(name)
        spans, directions, across = _seen_along(axis, self.neighbours[name], self.directions[name])
        if name in self.legs:
            beside = [self._beside(name, span) for span in spans]
            # Plan braces are level and lie in no face, so sloping spans count for more.
            weights = np.array([1.0 if abs(span.direction[2]) < LEVEL else 3.0 for span in spans])
            return self._place_leg(name, axis, across[beside], weights[beside])
        level = abs(axis[2]) < LEVEL
        role: Role = "chord" if name in self.chords else "horizontal" if level else "brace"
        if role == "horizontal" and self._is_plan_brace(name, axis, spans):
            role, flat = "plan", unit(cross(UP, axis))
        else:
            flat = self._in_face(name, axis, spans, across)
        normal = cross(axis, flat)
        if role == "chord":
            flat = flat if (across @ flat)[np.abs(across @ normal) < COPLANAR].sum() >= 0 else -flat
        else:
            flat = _first_clear(flat, -UP, self.inward[name], _MOSTLY_X)
        return _Placing(role, axis, flat, self._inner_side(name, normal, spans, directions))

    def _beside(self, leg: str, span: Span) -> bool:
        """Whether a span belongs to the body alongside a leg, not to an arm or to the panel above or below."""
        heights = [self.lattice.points[node][2] for node in self.lattice.members[leg]]
        start, rise = self.lattice.points[span.start][2], span.direction[2]
        leaves = (start == max(heights) and rise > LEVEL) or (start == min(heights) and rise < -LEVEL)
        return not leaves and span.member not in self.arms

    def _place_leg(self, name: str, axis: np.ndarray, across: np.ndarray, weights: np.ndarray) -> _Placing:
        """The legs of the angle lie evenly about the bisector of the two faces."""
        if not len(across):
            flat = unit(cross(axis, any_y_axis(axis)))
            return _Placing("leg", axis, flat, cross(axis, flat))
        support = (across @ across.T > 1 - COPLANAR**2 / 2) @ weights + 0.5 * across @ unit(across.sum(axis=0))
        first = across[np.argmax(support)]
        other_face = np.abs(across @ first) < 0.6
        if other_face.any():
            second = across[np.argmax(np.where(other_face, support, -np.inf))]
        else:
            second = _first_clear(cross(axis, first), self.inward[name], _MOSTLY_Y)
        bisector = unit(first + second)
        side = cross(axis, bisector)
        return _Placing("leg", axis, unit(bisector - side), unit(bisector + side))

    def _is_plan_brace(self, name: str, axis: np.ndarray, spans: list[Span]) -> bool:
        """Level members leave both its ends to both sides."""
        nodes, side = self.lattice.members[name], cross(UP, axis)
        level = [span for span in spans if abs(span.direction[2]) < LEVEL and span.member not in self.arms]
        ends = (nodes[0], nodes[-1])
        return all(len({span.direction @ side > 0 for span in level if span.start == end}) == 2 for end in ends)

    def _in_face(self, name: str, axis: np.ndarray, spans: list[Span], across: np.ndarray) -> np.ndarray:
        """The direction across the member in the plane that its neighbours at both ends best agree on."""
        if not spans:
            return unit(cross(axis, any_y_axis(axis)))
        nodes = self.lattice.members[name]
        coplanar = np.abs(across @ across.T) > 1 - COPLANAR**2 / 2
        weights = np.array([self._weight(span.member) for span in spans])
        if {nodes[0], nodes[-1]} <= self._on_legs(spans):
            weights[[span.member not in self.legs for span in spans]] /= 10
        first, last = (coplanar @ (weights * [span.start == end for span in spans]) for end in (nodes[0], nodes[-1]))
        # Ties go to the steeper plane, so that members which mirror one another are turned alike.
        score = first * last + 0.1 * coplanar @ weights + 0.01 * np.abs(across[:, 2])
        if name in self.chords:
            score = coplanar @ weights + 100 * (1 - np.abs(across[:, 2]))
        return across[np.argmax(score)]

    def _on_legs(self, spans: list[Span]) -> set[str]:
        return {span.start for span in spans if span.member in self.legs}

    def _weight(self, member: str) -> float:
        return LEG_WEIGHT if member in self.legs else CHORD_WEIGHT if member in self.chords else 1.0

    def _inner_side(self, name: str, normal: np.ndarray, spans: list[Span], directions: np.ndarray) -> np.ndarray:
        """The side of a face on which all the nearby steel lies; else toward the tower's axis; else down."""
        offsets = (directions @ normal).tolist()
        pairs = zip(spans, offsets, strict=True)
        if name in self.chords:
            offsets = [offset for span, offset in pairs if span.member in self.chords]
        elif on_chords := {span.start for span in spans if span.member in self.chords} - self._on_legs(spans):
            offsets = [offset for span, offset in pairs if span.start in on_chords]
        else:
            in_face = {span.member for span, offset in pairs if abs(offset) < COPLANAR} - self.legs
            offsets = (np.concatenate([directions, *(self.directions[each] for each in in_face)]) @ normal).tolist()
        sides = {offset > 0 for offset in offsets if abs(offset) > ALONG}
        if len(sides) == 1:
            return normal if sides.pop() else -normal
        return _first_clear(normal, self.inward[name], -UP, _MOSTLY_Y)


def _directions(spans: list[Span]) -> np.ndarray:
    return np.array([span.direction for span in spans]).reshape(-1, 3)


def _seen_along(
    axis: np.ndarray, spans: list[Span], directions: np.ndarray
) -> tuple[list[Span], np.ndarray, np.ndarray]:
    """The spans that branch off an axis, their directions, and their unit directions square to it."""
    across = directions - (directions @ axis)[:, None] * axis
    sizes = np.sqrt((across * across).sum(axis=1, keepdims=True))
    kept = sizes[:, 0] > ALONG
    return list(compress(spans, kept.tolist())), directions[kept], across[kept] / sizes[kept]


def _first_clear(vector: np.ndarray, *preferences: np.ndarray) -> np.ndarray:
    """The vector or its opposite: whichever follows the first preference that tells them apart."""
    for preference in preferences:
        if abs(share := vector @ preference) > LEVEL:
            return vector if share > 0 else -vector
    return vector


def _outer_braces(lattice: Lattice, placings: dict[str, _Placing]) -> set[str]:
    """Of two members that run through a node in one face, the one that falls to the right when seen from outside."""
    outer: set[str] = set()
    for node, spans in lattice.spans.items():
        through = [name for name in dict.fromkeys(s.member for s in spans) if node in lattice.members[name][1:-1]]
        pair = [name for name in through if placings[name].role in ("brace", "plan")]
        if len(pair) != 2 or outer.intersection(pair):
            continue
        inward = placings[pair[0]].standing
        if inward @ placings[pair[1]].standing > 0.9:
            right = cross(inward, UP)
            outer.add(min(pair, key=lambda name: (placings[name].axis @ right) * placings[name].axis[2]))
    return outer


def _orientation(placing: _Placing) -> Orientation:
    b_is_flat = cross(placing.axis, placing.flat) @ placing.standing > 0
    y, z = (placing.flat, placing.standing) if b_is_flat else (placing.standing, placing.flat)
    in_face: Literal["b", "h"] | None = None if placing.role == "leg" else "b" if b_is_flat else "h"
    return Orientation(placing.role, _rounded(y), in_face, _rounded(z), placing.outside)


def _rounded(vector: np.ndarray) -> tuple[float, float, float]:
    x, y, z = (round(value, 6) + 0.0 for value in vector.tolist())
    return x, y, z
