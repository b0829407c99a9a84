"""A lattice as the panels and cross-arms to which codes give a drag, found from geometry alone.

Poles, plane frames, shafts of more than four legs, the forks of a cat-head and all above a step in the legs are in no
panel, and take their own drag. Each mast of a V or a portal has its own panels.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fiberfe.loads.skeleton import Skeleton
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import by_drawing

IN_FACE = 0.1
"""How far from its face a member may lie, over the panel's least width."""
MOST_SHELTERED = 1 / 3
"""Sloping members inside a panel, over those in its faces, by length. With more, its faces do not stand for it."""
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Panel:
    """A stretch of a shaft with three or four legs, or a whole cross-arm with its two sides. In mm."""

    is_arm: bool
    bottom: float
    top: float
    centre: np.ndarray
    rows: np.ndarray
    """The spans that carry its wind."""
    lengths: np.ndarray
    """Of the part of each that lies in it."""
    normals: np.ndarray
    """(faces, 3) level and outward."""
    seen: np.ndarray
    """(faces, rows) the length of each span in the elevation of each face; zero if it is not in that face."""
    outlines: np.ndarray
    """(faces,) the area within the lines of nodes."""
    edges: np.ndarray
    """(faces, rows) the part of `seen` that borders the face, and so widens its outline by half a member."""


@dataclass(frozen=True, eq=False)
class Panels:
    panels: list[Panel]
    alone: np.ndarray
    """By span, the share of its length that is neither in a panel nor sheltered inside one."""


@by_drawing
def panels_of(structure: Structure) -> Panels:
    return _find(Skeleton(structure))


def _find(skeleton: Skeleton) -> Panels:
    panels, alone, levels = [], np.ones(len(skeleton.nodes)), skeleton.levels()
    for bottom, top in pairwise(levels):
        rows, ends = _pieces(skeleton, bottom, top, is_first=bottom == levels[0])
        for legs in _shafts(skeleton, rows, (bottom + top) / 2):
            panel, inside = _panel(skeleton, legs, rows, ends, bottom, top)
            sheltered = inside & ~np.isin(rows, panel.rows) & ~skeleton.is_level[rows]
            if _lengths(ends[sheltered]).sum() > MOST_SHELTERED * panel.lengths.sum():
                continue
            panels.append(panel)
            alone[rows[inside]] -= _lengths(ends[inside]) / skeleton.spans.length[rows[inside]]
    on_body = np.zeros(skeleton.node_count, bool)
    on_body[skeleton.nodes[alone < 0.5]] = True
    for rows in _outgrowths(skeleton, np.flatnonzero(skeleton.is_steel & (alone > 0.999)), on_body):
        if (arm := _arm(skeleton, rows, on_body)) is not None:
            panels.append(arm)
            alone[rows] = 0
    return Panels(panels, np.where(alone > 1e-6, alone, 0.0))


def _pieces(skeleton: Skeleton, bottom: float, top: float, is_first: bool) -> tuple[np.ndarray, np.ndarray]:
    """The spans between two levels, and (spans, 2, 3) their ends cut to those. A horizontal tops its panel."""
    low, high, tolerance = skeleton.low[:, 2], skeleton.high[:, 2], skeleton.tolerance
    floor = bottom - tolerance if is_first else bottom + tolerance
    between = np.where(skeleton.is_level, (floor < low) & (low <= top + tolerance), (low < top) & (bottom < high))
    rows = np.flatnonzero(skeleton.is_steel & between)
    ends = np.stack([skeleton.low[rows], skeleton.high[rows]], axis=1)
    sloping = ~skeleton.is_level[rows]
    ends[sloping] = skeleton.at(rows[sloping, None], np.clip(ends[sloping, :, 2], bottom, top))
    return rows, ends


def _shafts(skeleton: Skeleton, rows: np.ndarray, z: float) -> Iterator[np.ndarray]:
    """The legs at this height that the spans join into a triangle or a convex quadrilateral, anticlockwise."""
    legs = skeleton.legs_at(z)
    labels = skeleton.groups(skeleton.nodes[rows])[skeleton.nodes[legs, 0]]
    for label in np.unique(labels):
        shaft = legs[labels == label]
        if len(shaft) in (3, 4):
            corners = skeleton.at(shaft, z) @ (1, 1j, 0)
            order = np.argsort(np.angle(corners - corners.mean()))
            sides = np.roll(corners[order], -1) - corners[order]
            turns = (np.roll(sides, -1) * sides.conj()).imag
            if (turns > 0.5 * np.abs(sides * np.roll(sides, -1))).all():
                yield shaft[order]


def _panel(
    skeleton: Skeleton, legs: np.ndarray, rows: np.ndarray, ends: np.ndarray, bottom: float, top: float
) -> tuple[Panel, np.ndarray]:
    """The panel between these legs, and which of the pieces lie in or inside its faces."""
    corners = skeleton.at(legs, (bottom + top) / 2)
    sides = np.roll(corners, -1, axis=0) - corners
    widths = np.linalg.norm(sides, axis=1)
    normals = np.cross(sides / widths[:, None], _UP)
    from_legs = ends[:, :, None] - skeleton.at(legs, ends[:, :, None, 2])
    outward = (from_legs * normals).sum(axis=3)
    reach = IN_FACE * widths.min()
    is_leg = skeleton.is_leg[rows]
    inside = outward.max(axis=(1, 2)) <= reach
    distance = np.abs(outward).max(axis=1)
    in_face = (distance <= reach) & (distance.argmin(axis=1)[:, None] == np.arange(len(legs)))
    corner = np.linalg.norm(from_legs[is_leg], axis=3).sum(axis=1).argmin(axis=1)
    in_face[is_leg] = (corner[:, None] - np.arange(len(legs))) % len(legs) <= 1
    loaded = inside & in_face.any(axis=1)
    seen = _seen(ends[loaded], normals) * in_face[loaded].T
    panel = Panel(
        is_arm=False,
        bottom=bottom,
        top=top,
        centre=corners.mean(axis=0),
        rows=rows[loaded],
        lengths=_lengths(ends[loaded]),
        normals=normals,
        seen=seen,
        outlines=widths * (top - bottom),
        edges=seen * is_leg[loaded],
    )
    return panel, inside


def _outgrowths(skeleton: Skeleton, rows: np.ndarray, on_body: np.ndarray) -> Iterator[np.ndarray]:
    """The spans in groups that hang together other than through the body, from the lowest up."""
    own = np.repeat(skeleton.node_count + np.arange(len(rows)), 2)
    pairs = np.column_stack([own, skeleton.nodes[rows].ravel()])[~on_body[skeleton.nodes[rows].ravel()]]
    labels = skeleton.groups(pairs, skeleton.node_count + len(rows))[skeleton.node_count :]
    groups = [rows[labels == label] for label in np.flatnonzero(np.bincount(labels) >= 3)]
    yield from sorted(groups, key=lambda group: skeleton.low[group, 2].min())


def _arm(skeleton: Skeleton, rows: np.ndarray, on_body: np.ndarray) -> Panel | None:
    """A solid, level lattice that reaches out from the body or is a long beam; None for any other shape."""
    ends = np.stack([skeleton.low[rows], skeleton.high[rows]], axis=1)
    points, is_root = ends.reshape(-1, 3), on_body[skeleton.nodes[rows]].ravel()
    distinct = np.unique(points, axis=0)
    centre = distinct.mean(axis=0)
    spread = np.linalg.svd(distinct - centre, compute_uv=False)
    if len(distinct) < 4 or spread[2] < 0.02 * spread[0]:
        return None
    roots = np.unique(points[is_root], axis=0) if is_root.any() else distinct
    axis = (centre - roots.mean(axis=0)) * (1, 1, 0)
    reaches_out = np.linalg.norm(axis) > 0.1 * np.ptp(distinct[:, :2], axis=0).max()
    if not reaches_out:
        axis = np.append(np.linalg.svd((distinct - centre)[:, :2], full_matrices=False)[2][0], 0)
    axis /= np.linalg.norm(axis)
    across = np.cross(axis, _UP)
    length, width, height = np.ptp(distinct @ np.array([axis, across, _UP]).T, axis=0)
    if length < (1 if reaches_out else 3) * max(width, height):
        return None
    normals = np.array([across, -across])
    # Lacing that crosses from one side to the other is hidden behind the chords.
    in_face = (((ends - centre) @ normals.T).min(axis=1) > -IN_FACE * width).T
    seen = _seen(ends, normals) * in_face
    if not seen.any(axis=1).all():
        return None
    corners = _hull(distinct @ (axis + 1j * _UP))
    sides = np.roll(corners, -1) - corners
    is_side = np.abs(sides) > 1e-9 * length  # the corners of the two faces lie one behind the other
    offsets = (((ends @ (axis + 1j * _UP))[..., None] - corners[is_side]) / np.sign(sides[is_side])).imag
    on_edge = (np.abs(offsets).max(axis=1) <= skeleton.tolerance).any(axis=1)
    return Panel(
        is_arm=True,
        bottom=float(points[:, 2].min()),
        top=float(points[:, 2].max()),
        centre=np.average(ends.mean(axis=1), axis=0, weights=_lengths(ends)),
        rows=rows,
        lengths=_lengths(ends),
        normals=normals,
        seen=seen,
        outlines=np.full(2, ((corners - corners[0]).conj() @ sides).imag / 2),
        edges=seen * on_edge,
    )


def _hull(points: np.ndarray) -> np.ndarray:
    """The corners round points x + iy, anticlockwise. SciPy's takes a quarter of a second to import."""
    corners: list[complex] = []
    ordered = np.unique(points).tolist()
    for half in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in half:
            while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (point - chain[-1])).imag <= 0:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return np.array(corners)


def _lengths(ends: np.ndarray) -> np.ndarray:
    return np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)


def _seen(ends: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """(normals, pieces) lengths as seen along each normal."""
    return np.sqrt(np.maximum(_lengths(ends) ** 2 - (normals @ (ends[:, 1] - ends[:, 0]).T) ** 2, 0))
