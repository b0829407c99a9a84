"""The section forces of the elastic analyses, span by span, in N and mm. A "case" here is any state of load."""

from collections.abc import Sequence

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel, Response
from fiberfe.checks.pairs import pair_forces
from fiberfe.checks.subject import SpanForces
from fiberfe.structure.layout import Layout, Span
from fiberfe.structure.resolved import CHORDS, ResolvedMember

_ROUND_OFF = 1e-7
"""Forces below this share of the case's largest are zero."""


class Forces:
    """`compression` and `tension` are (spans, cases) and never negative. `owner` is the span of each line of the mesh.

    Built-up members were analysed as their chords, and are summed here."""

    def __init__(self, layout: Layout, model: ElasticModel, responses: Sequence[Response]) -> None:
        lines, members = model.lines, model.structure.members
        forces = np.stack([response.section_forces for response in responses], axis=2)
        levers = np.repeat([1.0, max(span.length for span in layout.all_spans)], 3)
        least = _ROUND_OFF * (np.abs(forces).max(axis=(0, 1)) / levers).max(axis=1)[:, None] * levers
        self._by_line = forces = np.where(np.abs(forces) > least, forces, 0.0)
        starts = np.searchsorted(lines.member, np.arange(len(members) + 1)).tolist()
        self._lines = {name: slice(*starts[number : number + 2]) for number, name in enumerate(members)}
        self._line_spans, self.owner = lines.span.copy(), np.zeros(len(forces), int)
        self.unevenly_loaded: set[str] = set()
        """The pairs of which one angle was added."""
        pieces, owners, places = [], [], []
        for name, spans in layout.spans.items():
            if name in members:
                own = self._lines[name]
                self.owner[own] = owner = spans[0].number + lines.span[own]
                pieces.append(forces[own])
                places.append(model.assembly.mesh.spans.stations[model.elements[own]])
            elif (pair := layout.structure.members[name].pair) is None:  # one angle of a pair, on its own
                own = self._lines[name] = self._lines[next(name + c for c in CHORDS if name + c not in model.absent)]
                owner, edges = _bays_in_spans(model.assembly.mesh.bar_lengths[model.elements[own]], spans)
                self.owner[own], self._line_spans[own] = owner, owner - spans[0].number
                pieces.append(forces[own])
                places.append(edges)
            else:
                owner, edges = _bays_in_spans(members[name + CHORDS[0]].lengths, spans)
                chords = []
                for chord, own in zip(pair.chords, (self._lines[name + suffix] for suffix in CHORDS), strict=True):
                    bays = np.flatnonzero(np.diff(lines.span[own], prepend=-1, append=-1))
                    chords.append(np.stack([forces[own][bays[:-1], 0], forces[own][bays[1:] - 1, 1]], axis=1))
                    self.owner[own] = (owner[::-1] if chord.signs.prod() < 0 else owner)[lines.span[own]]
                if is_uneven := sum(name + suffix in model.added for suffix in CHORDS) == 1:
                    self.unevenly_loaded.add(name)
                pieces.append(pair_forces(pair, chords, is_uneven))
                places.append(edges)
            owners.append(owner)
        points = np.concatenate(pieces).reshape(-1, len(responses), 6)
        self._points, self._places = np.where(np.abs(points) > least, points, 0.0), np.concatenate(places).ravel()
        self._starts = 2 * np.searchsorted(np.concatenate(owners), np.arange(len(layout.all_spans) + 1))
        axial = self._points[..., 0]
        self.compression = np.maximum(-np.minimum.reduceat(axial, self._starts[:-1]), 0.0) + 0.0
        self.tension = np.maximum(np.maximum.reduceat(axial, self._starts[:-1]), 0.0)
        self.free_moment = self._free_moments(least[:, -1])
        """(spans, cases) what the loads along a span add to the moments at its ends."""

    def _free_moments(self, least: np.ndarray) -> np.ndarray:
        moments, counts = self._points[..., 4:], np.diff(self._starts)
        first, last = (np.repeat(moments[at], counts, axis=0) for at in (self._starts[:-1], self._starts[1:] - 1))
        free = np.linalg.norm(moments - first - self._places[:, None, None] * (last - first), axis=2)
        return np.maximum.reduceat(np.where(free > 2 * least, free, 0.0), self._starts[:-1])

    def along(self, span: Span) -> np.ndarray:
        """(points, cases, 6) at both ends of each of a span's lines."""
        return self._points[self._starts[span.number] : self._starts[span.number + 1]]

    def places(self, span: Span) -> np.ndarray:
        """Of those points, as shares of the span."""
        return self._places[self._starts[span.number] : self._starts[span.number + 1]]

    def of(self, span: Span, case: int) -> SpanForces:
        extremes = float(self.compression[span.number, case]), float(self.tension[span.number, case])
        return SpanForces(self.along(span)[:, case], span.length, *extremes)

    def at(self, span: Span, node: str) -> np.ndarray:
        """(cases, 6) at one end of a span."""
        return self.along(span)[0 if node == span.nodes[0] else -1]

    def through(self, member: ResolvedMember, node: str) -> np.ndarray:
        """(cases, 6) that pass between a member, which may be a chord, and one of its nodes."""
        own, position = self._lines[member.name], member.nodes.index(node)
        forces, after = self._by_line[own], int(np.searchsorted(self._line_spans[own], position))
        if position in (0, len(member.nodes) - 1):
            return forces[-1, 1] if position else forces[0, 0]
        return forces[after, 0] - forces[after - 1, 1]

    def largest(self, spans: list[Span]) -> tuple[float, int]:
        """The axial force of greatest size in a member's spans, and its case."""
        axial = self._points[self._starts[spans[0].number] : self._starts[spans[-1].number + 1], :, 0]
        point, case = divmod(int(np.abs(axial).argmax()), axial.shape[1])
        return float(axial[point, case]), case


def _bays_in_spans(bays: np.ndarray, spans: list[Span]) -> tuple[np.ndarray, np.ndarray]:
    """From the lengths of a pair's bays between plates: the span of each, and its ends as shares of that span."""
    nodes, edges = (np.append(0, np.cumsum(each)) / sum(each) for each in ([span.length for span in spans], bays))
    index = np.searchsorted(nodes, (edges[:-1] + edges[1:]) / 2) - 1
    ends = (np.column_stack([edges[:-1], edges[1:]]) - nodes[index, None]) / np.diff(nodes)[index, None]
    return spans[0].number + index, np.clip(ends, 0, 1)
