"""Members cut into spans, and spans into elements.

The default cuts crowd toward a span's ends, because a plastic hinge at a fixed end is far sharper than one at mid-span.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import ceil, inf

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.profiles import Losses, Profiles, depth
from fiberfe.analysis.mesh.topology import Topology
from fiberfe.errors import ModelError
from fiberfe.model.checks import MAX_ELEMENTS
from fiberfe.structure.geometry import any_y_axis, axes
from fiberfe.structure.resolved import ResolvedMember, Structure

SINGLE, COARSE, USUAL, FINE = range(4)
"""One element in a span, two, the default cuts, or twice as many."""
_DEFAULT_CUTS = ((1, (0,)), (3, (0, 0.15)), (inf, (0, 0.025, 0.1, 0.25, 0.4)))
"""For spans up to so many section depths long: where elements start in the first half."""
_TYPES = ("beam", "truss", "cable")
_PAPER_LAW_ELEMENTS = 8
_SHORTEST_STRETCH = 1e-3


@dataclass(frozen=True)
class Spans:
    """The spans of beams, trusses and cables, and their elements in the same order."""

    beams: int
    """How many of the spans are beams."""
    first_cable: int
    member: np.ndarray
    position: np.ndarray
    """Within the member."""
    points: np.ndarray
    """(spans, 2)"""
    lengths: np.ndarray
    axes: np.ndarray
    """(spans, 3, 3) x, y and z as columns."""
    triads: np.ndarray
    """(spans, 4) the same as quaternions."""
    attach: np.ndarray
    to_centroid: np.ndarray
    """(spans, 3) from the line of nodes; none for trusses and cables."""
    drawn_lengths: np.ndarray
    """As the members have them."""
    first_of: Mapping[str, int]
    """By member, its first span."""
    starts: np.ndarray
    """(spans + 1,) each span's first element."""
    span: np.ndarray
    """By element."""
    stations: np.ndarray
    """(elements, 2) where each starts and ends, as fractions of its span."""
    profile: np.ndarray
    """By element."""


def whole_spans(structure: Structure, topology: Topology) -> Spans:
    """Each as one element, with no profile of its own."""
    members = sorted(enumerate(structure.members.items()), key=lambda entry: _TYPES.index(entry[1][1].type))
    rows, first_of, counts = list[tuple[float, ...]](), {}, dict.fromkeys(_TYPES, 0)
    for index, (name, member) in members:
        places = (*member.attach, *member.section.centroid) if member.type == "beam" else (0.0,) * 4
        y_axis = (member.type == "beam" and member.y_axis) or (0.0, 0.0, 0.0)
        first_of[name] = len(rows)
        counts[member.type] += len(member.lengths)
        for position, ends in enumerate(pairwise(topology.member_points[name])):
            rows.append((index, position, *ends, member.lengths[position], *places, *y_axis))
    table = np.array(rows).reshape(-1, 12)
    points, attach, y_axes = table[:, 2:4].astype(int), table[:, 5:7], table[:, 9:]
    along = np.diff(topology.points.positions[points], axis=1)[:, 0]
    frames = axes(along, np.where(y_axes.any(axis=1, keepdims=True), y_axes, any_y_axis(along)))
    return Spans(
        beams=counts["beam"],
        first_cable=len(rows) - counts["cable"],
        member=table[:, 0].astype(int),
        position=table[:, 1].astype(int),
        points=points,
        lengths=np.linalg.norm(along, axis=1),
        axes=frames,
        triads=turning.from_axes(frames),
        attach=attach,
        to_centroid=np.einsum("sij,sj->si", frames[:, :, 1:], table[:, 7:9] - attach),
        drawn_lengths=table[:, 4],
        first_of=first_of,
        starts=np.arange(len(rows) + 1),
        span=np.arange(len(rows)),
        stations=np.tile((0.0, 1.0), (len(rows), 1)),
        profile=np.zeros(len(rows), int),
    )


class Cutter:
    """The cuts of every span at every fineness. A span of a cable is one element, unless `pieces` has its number."""

    def __init__(self, structure: Structure, whole: Spans, profiles: Profiles, pieces: Mapping[int, int]) -> None:
        self._whole = whole
        patterns: list[np.ndarray] = []
        usual: dict[tuple[int | None, int], int] = {}
        firsts, by_level, own, damaged = [], [], [], {}
        for name, first in whole.first_of.items():
            member = structure.members[name]
            lengths, even = member.lengths.tolist(), _even_elements(member)
            total, before = sum(lengths), 0.0
            for position, length in enumerate(lengths):
                slenderness = ceil(length / depth(member.section)) if member.type == "beam" else 0
                elements = pieces.get(first + position, even)
                bends = [bend.at for bend in member.bends if bend.span == position]
                if is_fixed := bool(bends or member.corrosion):
                    cuts = (
                        _cuts_about(bends[-1], elements, slenderness) if bends else _cuts(elements, slenderness, USUAL)
                    )
                    cuts, losses = _divide(member, cuts, before / total, (before + length) / total)
                    damaged[len(patterns)] = kinds = [profiles.index(member, total, loss) for loss in losses]
                    firsts.append(len(patterns))
                    patterns.append(cuts)
                else:
                    if (key := (elements, slenderness)) not in usual:
                        usual[key] = len(patterns)
                        patterns += [_cuts(*key, level) for level in range(FINE + 1)]
                    kinds = [profiles.index(member, total)]
                    firsts.append(usual[key])
                by_level.append(not is_fixed)
                own.append(kinds[0])
                before += length
        self._firsts, self._by_level = np.array(firsts, int), np.array(by_level, int)
        self.first_profiles = np.array(own, int)
        """By span, that of its first element."""
        self._cuts = np.concatenate([[], *patterns])
        self._edges = np.cumsum([0, *map(len, patterns)])
        self._profiles = np.full(len(self._cuts), -1)
        """By cut, that of the element which starts there; -1 for its span's first."""
        for pattern, kinds in damaged.items():
            self._profiles[self._edges[pattern] : self._edges[pattern + 1] - 1] = kinds

    def cut(self, fineness: np.ndarray | None) -> Spans:
        """`fineness` is one of SINGLE to FINE for each span of a beam, and counts where `elements` is not given."""
        levels, beams = np.full(len(self._firsts), USUAL), self._whole.beams
        if fineness is not None:
            levels[:beams] = fineness[:beams]
        patterns = self._firsts + levels * self._by_level
        counts = np.diff(self._edges)[patterns] - 1
        starts = np.append(0, np.cumsum(counts))
        if starts[-1] > MAX_ELEMENTS:
            raise ModelError(f"members: {starts[-1]} elements are more than the limit of {MAX_ELEMENTS}")
        span = np.repeat(np.arange(len(counts)), counts)
        at = (self._edges[patterns] - starts[:-1])[span] + np.arange(len(span))
        profile = np.where(self._profiles[at] < 0, self.first_profiles[span], self._profiles[at])
        stations = np.column_stack([self._cuts[at], self._cuts[at + 1]])
        return replace(self._whole, starts=starts, span=span, stations=stations, profile=profile)


def has_fixed_cuts(member: ResolvedMember, span: int) -> bool:
    """Whether a span's mesh is the same at every fineness."""
    is_bent = any(bend.span == span for bend in member.bends)
    return bool(member.corrosion) or is_bent or _even_elements(member) is not None


def _even_elements(member: ResolvedMember) -> int | None:
    """The paper's laws soften by strain alone, so an element much shorter than its stubs would make them brittle."""
    if member.type != "beam":
        return 1
    has_paper_law = getattr(member.local_buckling, "law", "auto") != "auto"
    return member.elements or (_PAPER_LAW_ELEMENTS if has_paper_law else None)


@lru_cache(maxsize=4096)
def _cuts(elements: int | None, slenderness: int, level: int) -> np.ndarray:
    """Even where their number is given. By default they are shorter toward the ends, where hinges are sharpest."""
    if elements is not None or level == SINGLE:
        return np.linspace(0, 1, (elements or 1) + 1)
    half = np.array(next(cuts for longest, cuts in _DEFAULT_CUTS if slenderness <= longest or level == COARSE))
    if level == FINE:
        half = np.sort(np.append(half, (half + np.append(half[1:], 0.5)) / 2))
    return np.concatenate([half, [0.5], 1 - half[::-1]])


def _cuts_about(bend: float, elements: int | None, slenderness: int) -> np.ndarray:
    """Each side of a bend is cut as a span is, since a hinge forms there."""
    before, after = (
        _cuts(elements and ceil(elements * share), ceil(slenderness * share), USUAL) for share in (bend, 1 - bend)
    )
    return np.concatenate([bend * before[:-1], bend + (1 - bend) * after[:-1], [1.0]])


def _divide(member: ResolvedMember, cuts: np.ndarray, start: float, end: float) -> tuple[np.ndarray, list[Losses]]:
    """Cut a span that runs between two fractions of its member. The losses are by element, or one entry for all."""
    stretches = []
    for part in member.corrosion:
        low, high = ((at - start) / (end - start) for at in (part.start, part.end))
        if part.loss and low < 1 - 1e-9 and high > 1e-9:
            # A shorter element would spoil the matrix, so the stretch is lengthened, which errs on the weak side.
            low = min(max(low, 0.0), 1 - 2 * _SHORTEST_STRETCH)
            loss = (part.leg, part.face, part.loss)
            stretches.append((low, min(max(high, low + 2 * _SHORTEST_STRETCH), 1.0), loss))
    if not stretches:
        return cuts, [()]
    edges = [0.0, 1.0]
    ends = [(at, _SHORTEST_STRETCH) for low, high, _ in stretches for at in (low, high)]
    middles = [((low + high) / 2, _SHORTEST_STRETCH) for low, high, _ in stretches]
    for at, room in [
        *ends,
        *zip(cuts[1:-1], np.minimum(np.diff(cuts)[1:], np.diff(cuts)[:-1]) / 3, strict=True),
        *middles,
    ]:
        if min(abs(at - edge) for edge in edges) > 0.99 * room:
            edges.append(at)
    cuts = np.sort(edges)
    centres = (cuts[1:] + cuts[:-1]) / 2
    return cuts, [tuple(loss for low, high, loss in stretches if low <= centre < high) for centre in centres]
