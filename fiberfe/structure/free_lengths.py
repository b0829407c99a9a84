"""The lengths over which a bow runs: from one node at which something is attached to the next."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from fiberfe.structure.layout import Layout, Span
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import by_drawing

_IN_LINE = 0.999


@dataclass(frozen=True, eq=False)
class FreeLengths:
    """By span: those of beams, then the others. Beams that meet in line at a bare node make one free length."""

    leader: np.ndarray
    """The first span of its free length."""
    sense: np.ndarray
    """-1 where it runs against its leader."""
    phases: np.ndarray
    """(spans, 2) where its ends lie in the half sine, from 0 to 1."""
    length: np.ndarray
    """Of the half sine."""
    nodes: np.ndarray
    """(spans, 2) the numbers of the nodes at which its free length starts and ends."""
    span_nodes: np.ndarray
    """(spans, 2) those of its own."""
    continued: tuple[tuple[int, int], ...]
    """Pairs of leaders that carry one another's bending on, as along a leg."""


@by_drawing
def free_lengths(structure: Structure, cantilevers: bool) -> FreeLengths:
    """With `cantilevers`, a length with a free tip is half of the half sine of twice its length."""
    layout, members = Layout(structure), structure.members
    spans = sorted(layout.all_spans, key=lambda span: members[span.member].type != "beam")
    number, node_number = {span: k for k, span in enumerate(spans)}, {n: k for k, n in enumerate(structure.points)}
    leader, sense = np.arange(len(spans)), np.ones(len(spans))
    phases, length = np.tile((0.0, 1.0), (len(spans), 1)), np.array([span.length for span in spans])
    nodes = np.array([[node_number[node] for node in span.nodes] for span in spans], int).reshape(-1, 2)
    span_nodes = nodes.copy()
    onward, tips = _bare_nodes(layout, [span for span in spans if span.member not in structure.line])
    done: set[Span] = set()
    for first, start in ((span, node) for span in spans for node in span.nodes):
        if first in done or (first, start) in onward or not any(n in tips or (first, n) in onward for n in first.nodes):
            continue
        run = [(first, start)]
        while (far := (run[-1][0], run[-1][0].other(run[-1][1]))) in onward:
            run.append((onward[far], far[1]))
        done.update(span for span, _ in run)
        own, forward = [number[span] for span, _ in run], np.array([span.nodes[0] == node for span, node in run])
        edges = np.cumsum([0.0, *(span.length for span, _ in run)])
        is_free = (cantilevers and start in tips, cantilevers and far[1] in tips)
        whole = edges[-1] * (2 if any(is_free) else 1)
        places = np.column_stack([edges[:-1], edges[1:]]) / whole + (0.5 if is_free[1] else 0.0)
        leader[own], length[own], nodes[own] = own[0], whole, (node_number[start], node_number[far[1]])
        sense[own], phases[own] = (
            np.where(forward == forward[0], 1, -1),
            np.where(forward[:, None], places, places[:, ::-1]),
        )
    following = ((span, layout.continuation(span, node)) for span in spans for node in span.nodes)
    pairs = {(int(leader[number[span]]), int(leader[number[other]])) for span, other in following if other is not None}
    return FreeLengths(leader, sense, phases, length, nodes, span_nodes, tuple(sorted(pairs)))


def _bare_nodes(layout: Layout, spans: list[Span]) -> tuple[dict[tuple[Span, str], Span], set[str]]:
    """The span beyond each node that merely divides a beam; and the free tips of beams."""
    structure = layout.structure
    tied = (*structure.links.values(), *(spring.nodes for spring in structure.springs.values()))
    held = {node for nodes in tied for node in nodes}
    held |= {node for node, support in structure.supports.items() if min(support, default=3) < 3}
    uses, meeting = Counter(node for span in spans for node in span.nodes), defaultdict(list)
    for span in spans:
        member = structure.members[span.member]
        for node in span.nodes:
            if uses[node] <= 2 and node not in held and member.type == "beam" and member.joint_at(node) == "rigid":
                meeting[node].append(span)
    onward = {}
    for node, (first, *others) in meeting.items():
        for second in others:
            if first.away_from(node) @ second.away_from(node) < -_IN_LINE and _bow_alike(structure, first, second):
                onward[first, node], onward[second, node] = second, first
    return onward, {node for node in meeting if uses[node] == 1}


def _bow_alike(structure: Structure, *spans: Span) -> bool:
    """Whether both have a bow, and neither is told to bow to a side that the other is not."""
    sides = []
    for span in spans:
        member = structure.members[span.member]
        if member.bow == 0 or (member.bow is None and member.steel.fy is None):
            return False
        side = span.axes[:, 1:] @ (member.bow_direction or (0.0, 0.0)) * np.sign(member.bow or 1.0)
        sides.append(side / (np.linalg.norm(side) or 1.0))
    return bool(np.allclose(sides[0], sides[1], atol=0.05))
