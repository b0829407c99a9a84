"""Joining collinear pieces into continuous members.

Pinned pieces at a node whose members all lie in one face are always joined, since the node would be loose; unlike ones
are fixed to each other there if nothing else runs through. With `bolted`, legs are joined everywhere and others
everywhere but at a leg. Those of one group of a mesh are joined unless the file pins them; if they have joints, not
through a leg, nor through another group's line that was drawn in one stroke.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

import numpy as np

from fiberfe.io.repair.pieces import Piece, Run
from fiberfe.io.repair.search import off_line
from fiberfe.io.repair.spec import Import
from fiberfe.structure.holding import HELD
from fiberfe.structure.lattice import STRAIGHT, Lattice, cross, unit

_SAME_AXIS = np.cos(np.radians(0.5))
_End = tuple[int, int]
"""A piece's index, and 0 for its start or 1 for its end."""


class Joiner:
    """Decides which pieces continue one another. The rows of a table are `named`, and are joined only of need."""

    def __init__(self, points: np.ndarray, pieces: list[Piece], spec: Import, tolerance: float, named: bool) -> None:
        self.points, self.pieces, self.spec, self.tolerance, self.named = points, list(pieces), spec, tolerance, named
        self.unpinned: list[int] = []
        """The nodes that pins left loose, and that a member now runs through."""
        self._onward: dict[_End, _End] = {}
        self._legs: set[str] = set()
        self._fixed: set[int] = set()
        """The nodes at which pins were taken out."""

    def runs(self, anchored: Collection[int], normal: np.ndarray | None) -> list[Run]:
        """In the order of their first pieces. A plane structure is held along its `normal`."""
        ends: dict[int, list[_End]] = defaultdict(list)
        for index, (line, _) in enumerate(self.pieces):
            ends[line.start].append((index, 0))
            ends[line.end].append((index, 1))
        if self.spec.bolted:
            beams = {str(i): (str(a.start), str(a.end)) for i, (a, kind) in enumerate(self.pieces) if not kind.truss}
            self._legs = Lattice({str(n): self.points[n] for n in ends}, beams).legs({str(n) for n in anchored})
        for node, meeting in ends.items():
            away = np.array([unit(self.points[self._far(end)] - self.points[node]) for end in meeting])
            is_loose = self.spec.join and node not in anchored and self._is_loose(meeting, away, normal)
            # The joints of a mesh's groups are for the ends of whole members, so no pin has to give way for them.
            self._join_at(node, meeting, away, is_loose and any(map(self._joint, meeting)))
            is_freed = node in self._fixed or any(end in self._onward for end in meeting)
            self.unpinned += [node] * (is_loose and is_freed and (self.named or len(meeting) > 2))
        done: set[int] = set()
        return [self._run_through(index, done) for index in range(len(self.pieces)) if index not in done]

    def _far(self, end: _End) -> int:
        return self.pieces[end[0]][0].node(1 - end[1])

    def _joint(self, end: _End) -> str | None:
        return self.pieces[end[0]][0].joints[end[1]]

    def _is_loose(self, meeting: list[_End], away: np.ndarray, normal: np.ndarray | None) -> bool:
        """All that meets the node is pinned to it, and lies in one plane."""
        beams = [end for end in meeting if not self.pieces[end[0]][1].truss]
        sources = {self.pieces[index][0].source for index, _ in beams}
        if len(sources) < len(beams) or any(
            "pin" not in (self._joint(end), self.pieces[end[0]][1].end_joint) for end in beams
        ):
            return False
        held = away.T @ away + (0 if normal is None else np.outer(normal, normal))
        return bool(np.linalg.eigvalsh(held)[0] < HELD)

    def _join_at(self, node: int, meeting: list[_End], away: np.ndarray, is_loose: bool) -> None:
        in_line = (away @ away.T <= -STRAIGHT).tolist()
        pairs = [(meeting[i], meeting[j], in_line[i][j]) for i, j in combinations(range(len(meeting)), 2)]
        unlike = []
        for a, b, straight in sorted(pairs, key=lambda pair: not self._is_one_source(*pair[:2])):
            if a in self._onward or b in self._onward:
                continue
            (_, kind), (_, other) = self.pieces[a[0]], self.pieces[b[0]]
            if self.named and self._is_one_source(a, b):
                joins = a[1] != b[1] and abs(a[0] - b[0]) == 1
            elif not straight or self._offset(a, node, b) > self.tolerance or is_loose and (kind.truss or other.truss):
                continue
            elif kind.keys != other.keys or kind.mentions != other.mentions or kind.fault != other.fault:
                unlike.append((a, b))
                continue
            else:
                joins = is_loose or self._passes(a, b, meeting)
            if joins:
                self._onward[a], self._onward[b] = b, a
        if is_loose:
            through = [end for end in meeting if end in self._onward] or [end for pair in unlike[:1] for end in pair]
            for index, end in through:
                line, kind = self.pieces[index]
                joints = (line.joints[0], None) if end else (None, line.joints[1])
                self.pieces[index] = replace(line, joints=joints), kind
            self._fixed.update([node] * bool(through))

    def _is_one_source(self, a: _End, b: _End) -> bool:
        return self.pieces[a[0]][0].source == self.pieces[b[0]][0].source

    def _offset(self, a: _End, node: int, b: _End) -> float:
        return float(off_line(*self.points[[node, self._far(a), self._far(b)]])[1])

    def _passes(self, a: _End, b: _End, meeting: list[_End]) -> bool:
        """Whether two like pieces in line are one member, where nothing forces it."""
        (line, kind), (other, other_kind) = self.pieces[a[0]], self.pieces[b[0]]
        if self._joint(a) or self._joint(b) or not self._are_turned_alike(a, b):
            return False
        if line.source == other.source or (len(meeting) == 2 and not self.named):
            return True
        if not self.spec.join or kind.truss:
            return False
        main = _main_kinds([self.pieces[index] for index, _ in meeting])
        if kind.bolted:
            legs = {index for index, _ in meeting if str(index) in self._legs}
            strokes = _stroke_kinds([self.pieces[index] for index, _ in meeting])
            return bool(legs & {a[0], b[0]}) or not (legs or strokes - {kind.name})
        return not self.named and kind.name == other_kind.name and not (kind.end_joint and main - {kind.name})

    def _are_turned_alike(self, a: _End, b: _End) -> bool:
        line, other = self.pieces[a[0]][0], self.pieces[b[0]][0]
        if line.y_axis is None or other.y_axis is None:
            return line.y_axis == other.y_axis
        # With the same y axis, a piece that runs the other way has its z axis on the other side.
        along = self.points[self._far(b)] - self.points[self._far(a)]
        return a[1] != b[1] and same_axis(along, line.y_axis, other.y_axis)

    def _run_through(self, index: int, done: set[int]) -> Run:
        done.add(index)
        halves, joints, indices = [], {}, [index]
        for side in (0, 1):
            tip, nodes = (index, side), []
            while True:
                nodes.append(self.pieces[tip[0]][0].node(tip[1]))
                if joint := self._joint(tip):
                    joints[nodes[-1]] = joint
                if tip not in self._onward or self._onward[tip][0] in done:
                    break
                piece, entered = self._onward[tip]
                done.add(piece)
                indices.append(piece)
                tip = piece, 1 - entered
            halves.append(nodes)
        kind, lines = self.pieces[index][1], [self.pieces[piece][0] for piece in sorted(indices)]
        return Run(halves[0][::-1] + halves[1], kind, lines, {} if kind.end_joint else joints)


def _stroke_kinds(meeting: list[Piece]) -> set[str]:
    strokes = Counter(line.source for line, _ in meeting if line.drawn)
    return {kind.name for line, kind in meeting if strokes[line.source] > 1}


def _main_kinds(meeting: list[Piece]) -> set[str]:
    """What a brace ends at, even if another goes on in line beyond: a leg, or a line drawn through in one stroke."""
    unjointed = [kind.name for _, kind in meeting if not (kind.end_joint or kind.truss)]
    return _stroke_kinds(meeting).union(unjointed if unjointed[1:] else ())


def same_axis(along: np.ndarray, y_axis: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Whether two vectors give a member the same y axis."""
    return y_axis == other or unit(cross(along, np.array(y_axis))) @ unit(cross(along, np.array(other))) > _SAME_AXIS


def straightened(points: np.ndarray, nodes: list[int], idle: set[int], tolerance: float) -> list[int]:
    """A run without its idle nodes, but for those that it needs to stay within the tolerance of its shape."""
    kept = [0, *(place for place in range(1, len(nodes) - 1) if nodes[place] not in idle), len(nodes) - 1]
    spans = list(zip(kept, kept[1:], strict=False))
    while spans:
        first, last = spans.pop()
        if last > first + 1:
            distance = off_line(points[nodes[first + 1 : last]], points[nodes[first]], points[nodes[last]])[1]
            if distance.max() > tolerance:
                kept.append(first + 1 + int(distance.argmax()))
                spans += [(first, kept[-1]), (kept[-1], last)]
    return [nodes[place] for place in sorted(kept)]
