"""Members cut into spans, and spans into elements."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import ceil, inf

import numpy as np

from fiberfe.analysis.mesh.profiles import Losses, Profiles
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
    attach: np.ndarray
    starts: np.ndarray
    """(spans + 1,) each span's first element."""
    span: np.ndarray
    """By element."""
    stations: np.ndarray
    """(elements, 2) where each starts and ends, as fractions of its span."""
    profile: np.ndarray
    """By element."""


def cut_spans(
    structure: Structure,
    topology: Topology,
    profiles: Profiles,
    fineness: np.ndarray | None,
    pieces: Mapping[int, int] | None = None,
) -> Spans:
    """`fineness` is one of SINGLE to FINE for each span of a beam, and counts where `elements` is not given.

    A span of a cable is one element, unless `pieces` has a number for it."""
    members = sorted(enumerate(structure.members.items()), key=lambda entry: _TYPES.index(entry[1][1].type))
    rows: list[tuple[float, ...]] = []
    stations, kinds = [], []
    for index, (name, member) in members:
        lengths = member.lengths.tolist()
        attach = member.attach if member.type == "beam" else (0.0, 0.0)
        y_axis = (member.type == "beam" and member.y_axis) or (0.0, 0.0, 0.0)
        total, before = sum(lengths), 0.0
        for position, (ends, length) in enumerate(zip(pairwise(topology.member_points[name]), lengths, strict=True)):
            level = USUAL if fineness is None or member.type != "beam" or member.corrosion else fineness[len(rows)]
            rows.append((index, position, *ends, *attach, *y_axis))
            slenderness = ceil(length / profiles.depth_of(member)) if member.type == "beam" else 0
            elements = pieces[len(rows) - 1] if pieces and len(rows) - 1 in pieces else _even_elements(member)
            cuts = _cuts(elements, slenderness, int(level))
            for bend in (bend for bend in member.bends if bend.span == position):
                cuts = _cuts_about(bend.at, elements, slenderness)
            cuts, losses = _divide(member, cuts, before / total, (before + length) / total)
            stations.append(cuts)
            kinds += [profiles.index(member, total, loss) for loss in losses] * ((len(cuts) - 1) // len(losses))
            before += length
    if len(kinds) > MAX_ELEMENTS:
        raise ModelError(f"members: {len(kinds)} elements are more than the limit of {MAX_ELEMENTS}")
    table = np.array(rows).reshape(-1, 9)
    points = table[:, 2:4].astype(int)
    along = np.diff(topology.points.positions[points], axis=1)[:, 0]
    y_axes = np.where(table[:, 6:].any(axis=1, keepdims=True), table[:, 6:], any_y_axis(along))
    counts = np.array([len(cuts) - 1 for cuts in stations], int)
    return Spans(
        beams=sum(len(member.nodes) - 1 for _, (_, member) in members if member.type == "beam"),
        first_cable=len(rows) - sum(len(member.nodes) - 1 for _, (_, member) in members if member.type == "cable"),
        member=table[:, 0].astype(int),
        position=table[:, 1].astype(int),
        points=points,
        lengths=np.linalg.norm(along, axis=1),
        axes=axes(along, y_axes),
        attach=table[:, 4:6],
        starts=np.concatenate([[0], np.cumsum(counts)]),
        span=np.repeat(np.arange(len(counts)), counts),
        stations=np.column_stack(
            [np.concatenate([[], *(cuts[side] for cuts in stations)]) for side in (slice(-1), slice(1, None))]
        ),
        profile=np.array(kinds, int),
    )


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


@cache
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
