"""A lattice as a graph of directed spans, and its main members found from geometry alone, with z up."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from math import cos, radians
from typing import NamedTuple

import numpy as np

LEVEL = 0.02
"""The sine of the slope below which a span counts as level."""
LEG_STEEPNESS = 0.8
"""The least cosine of an upright leg's angle to the vertical."""
SPLAY_STEEPNESS = 0.4
"""The same for a splayed leg, which is sought only where no upright one leaves a node."""
FOOT_ZONE = 0.35
"""The lowest part of the height, in which feet are sought. The tip of a drooping cross-arm looks like one too."""
STRAIGHT = cos(radians(4))
"""The least cosine of the angle between two spans that continue one another."""
TIP_CONE = 0.5
"""The least cosine of the angle between the spans at a tip and their mean direction."""


class Span(NamedTuple):
    """A span as seen from one of its nodes."""

    member: str
    start: str
    end: str
    direction: np.ndarray


class Lattice:
    """Nodes and members, with the spans that leave each node. Spans of no length are left out."""

    def __init__(self, points: Mapping[str, np.ndarray], members: Mapping[str, Sequence[str]]) -> None:
        self.points = {name: np.asarray(point, dtype=float) for name, point in points.items()}
        self.members = members
        self.spans: dict[str, list[Span]] = defaultdict(list)
        for member, nodes in members.items():
            for start, end in pairwise(nodes):
                direction = unit(self.points[end] - self.points[start])
                if any(direction.tolist()):
                    self.spans[start].append(Span(member, start, end, direction))
                    self.spans[end].append(Span(member, end, start, -direction))

    def axis(self, member: str) -> np.ndarray:
        """The direction from a member's first node to its last; for a closed ring, that of its first span."""
        nodes = self.members[member]
        directions = (unit(self.points[node] - self.points[nodes[0]]) for node in (nodes[-1], *nodes[1:]))
        return next((direction for direction in directions if any(direction.tolist())), np.array([1.0, 0.0, 0.0]))

    def neighbours(self, member: str) -> list[Span]:
        """The spans of other members that leave this one's nodes."""
        return [span for node in self.members[member] for span in self.spans[node] if span.member != member]

    def feet(self, supported: Collection[str] = ()) -> list[str]:
        """The nodes that the lattice stands on. One that is `supported` may be at any height."""
        heights = [self.points[node][2] for node in self.spans] or [0.0]
        highest = min(heights) + FOOT_ZONE * (max(heights) - min(heights))
        return [
            node
            for node, spans in self.spans.items()
            if (node in supported or self.points[node][2] <= highest) and _is_foot(spans)
        ]

    def legs(self, supported: Collection[str] = ()) -> set[str]:
        """The members on the paths up from the feet that take the tallest steep straight line, then the steepest."""
        feet = self.feet(supported)
        legs: set[str] = set()
        reached, waiting = set(feet), list(feet)
        while waiting:
            node = waiting.pop()
            lines = self._tallest(node, LEG_STEEPNESS)
            # Where a mast tapers to one foot, all its legs leave that node.
            if not (node in feet and len(feet) <= 2 and _is_tip([line[0] for line in lines])):
                lines = lines[:1] or self._splay(node, node in feet)
            for line in lines:
                legs.update(span.member for span in line)
                if line[-1].end not in reached:
                    reached.add(line[-1].end)
                    waiting.append(line[-1].end)
        return legs

    def _tallest(self, node: str, steepness: float) -> list[list[Span]]:
        """The straight lines that rise furthest from a node, the steepest first."""
        lines = [self._line(span) for span in self.spans[node] if span.direction[2] >= steepness]
        rises = [self.points[line[-1].end][2] - self.points[node][2] for line in lines]
        tallest = [line for line, rise in zip(lines, rises, strict=True) if rise > 0.95 * max(rises)]
        return sorted(tallest, key=lambda line: -line[0].direction[2])

    def _splay(self, node: str, is_foot: bool) -> list[list[Span]]:
        """The sloping lines up from a node, if they are a leg: braced at their foot, or carrying an upright leg."""
        rising = [span for span in self.spans[node] if span.direction[2] > LEVEL]
        is_braced = is_foot and len(rising) > 1
        lines: list[list[Span]] = []
        while not self._tallest(node, LEG_STEEPNESS):
            steepest = max(self.spans[node], key=lambda span: span.direction[2])
            if steepest.direction[2] < SPLAY_STEEPNESS:
                return lines if is_braced else []
            lines.append(self._line(steepest))
            node = lines[-1][-1].end
        return lines

    def chords(self, legs: set[str]) -> set[str]:
        """The members on the straight lines from the tip of a cross-arm to the legs."""
        on_legs = {node for name in legs for node in self.members[name]}
        tips = [spans for node, spans in self.spans.items() if node not in on_legs and _is_tip(spans)]
        return {span.member for spans in tips for first in spans for span in self._line(first, on_legs)}

    def _line(self, first: Span, stops: Collection[str] = ()) -> list[Span]:
        """A span and those that continue it in a straight line."""
        line = [first]
        while line[-1].end not in stops:
            onward = [span for span in self.spans[line[-1].end] if span.direction @ first.direction > STRAIGHT]
            if not onward:
                break
            line.append(onward[0])
        return line


def _is_foot(spans: list[Span]) -> bool:
    """Nothing leads down from it, and nothing runs through it as a cross-arm's chord does under a post."""
    directions = np.array([span.direction for span in spans]).reshape(-1, 3)
    return bool(len(spans) and directions[:, 2].min() > -LEVEL and (directions @ directions.T).min() > -STRAIGHT)


def _is_tip(spans: list[Span]) -> bool:
    """Three or more spans in a cone, and not all in one plane."""
    if len(spans) < 3:
        return False
    directions = np.array([span.direction for span in spans])
    mean = unit(directions.sum(axis=0))
    return bool((directions @ mean).min() > TIP_CONE and np.linalg.matrix_rank(directions, 1e-3) == 3)


def unit(vector: np.ndarray) -> np.ndarray:
    """The vector at unit length; a zero vector stays zero."""
    return vector / (float(vector @ vector) ** 0.5 or 1.0)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The cross product of two single vectors, at a tenth of the cost of numpy's."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
