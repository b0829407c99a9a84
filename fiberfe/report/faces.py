"""Which members show in the elevation of each face, and which only in a plan."""

from dataclasses import dataclass
from math import cos, radians

import numpy as np

from fiberfe.report.framing import FLAT, size_of, up_axis

_STEEP = cos(radians(25))
_THREE_CORNERS = 0.6
"""How nearly the steep members must stand at 120° to each other for the structure to have three faces."""
_WELL_WITHIN = 0.04
"""Of the body's width. A point on a face can seem 0.033 inside, since only some directions are tried."""
_IN_LINE = 2e-3
"""Of a member's length: how near another must lie on paper to hide it."""


@dataclass(frozen=True)
class View:
    """`axes` are the directions right and up on paper, as columns. `level` is the height of a plan."""

    axes: np.ndarray
    members: np.ndarray
    level: float | None = None


def front_axes(points: np.ndarray) -> np.ndarray:
    """(3, 2) right and up, for the side from which a structure is seen at its widest."""
    up, extent = up_axis(points), np.ptp(points, axis=0)
    across = [axis for axis in range(3) if axis != up]
    return np.eye(3)[:, [across[bool(extent[across[1]] > 1.5 * extent[across[0]])], up]]


def views(ends: np.ndarray, areas: np.ndarray, is_body: np.ndarray) -> list[View]:
    """The elevations, then plans of what they hide. `ends` is (members, 2, 3); guys are no part of the body."""
    points = ends.reshape(-1, 3)
    front = front_axes(points)
    right, up = front.T
    if np.ptp(points @ np.cross(right, up)) < 1e-3 * FLAT * size_of(points):
        return [View(front, np.arange(len(ends)))]
    basis = np.stack([np.eye(3)[0], np.cross(up, np.eye(3)[0]), up], axis=1)
    local = ends @ basis
    along = local[:, 1] - local[:, 0]
    steep = is_body & (np.abs(along[:, 2]) > _STEEP * np.linalg.norm(along, axis=1))
    legs = steep & (areas >= _largest_at_its_height(local[:, :, 2], areas, steep))
    centre = local[legs if legs.any() else slice(None)].mean(axis=(0, 1)) * [1, 1, 0]
    local = local - centre
    found, outer = [], np.flatnonzero(~_is_inside(local, legs))
    for azimuth in _face_azimuths(local, legs, is_body):
        c, s = np.cos(azimuth), np.sin(azimuth)
        turned = np.array([[-s, 0, c], [c, 0, s], [0, 1, 0]])  # right, up and toward the reader
        if len(members := outer[_facing(local[outer] @ turned, areas[outer], legs[outer], is_body[outer])]):
            found.append(View(basis @ turned[:, :2], members))
    shown = np.concatenate([np.zeros(0, int), *(view.members for view in found)])
    return found + _plans(local[:, :, 2], np.setdiff1d(np.arange(len(ends)), shown), basis[:, :2])


def _largest_at_its_height(heights: np.ndarray, areas: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Somewhat less than the largest area of the members `among` that pass each member's mid-height."""
    member, passing = _passing(heights.mean(axis=1), 0.0, heights[among])
    largest = np.zeros(len(heights))
    np.maximum.at(largest, member, areas[among][passing])
    return 0.8 * largest


def _face_azimuths(ends: np.ndarray, legs: np.ndarray, is_body: np.ndarray) -> np.ndarray:
    """Of the outward normals, anticlockwise from the one nearest -y."""
    corners = ends[legs].mean(axis=1)[:, :2] @ [1, 1j]
    thirds = np.sum(corners**3)
    if abs(thirds) > _THREE_CORNERS * np.sum(np.abs(corners) ** 3):
        count, first = 3, np.angle(-thirds) / 3
    else:
        # Plan bracing at 45° is outweighed by the faces, whose members also climb.
        along = (ends[:, 1] - ends[:, 0])[is_body & ~legs]
        runs = along[:, :2] @ [1, 1j]
        count, first = 4, np.angle(np.sum(np.exp(4j * np.angle(runs)) * np.abs(runs * along[:, 2]))) / 4
        first *= abs(first) > radians(3)
    pitch = 2 * np.pi / count
    return first + pitch * (np.arange(count) + round((-np.pi / 2 - first) / pitch))


def _is_inside(ends: np.ndarray, legs: np.ndarray) -> np.ndarray:
    """Plan and hip bracing: members whose middles lie well within the outline of the legs at their height."""
    if not legs.any():
        return legs
    middles, gaps = ends.mean(axis=1), []
    heights, level = np.unique(middles[:, 2], return_inverse=True)
    for azimuth in np.radians(np.arange(0, 360, 7.5)):
        turned = np.array([[0, 0, np.cos(azimuth)], [0, 0, np.sin(azimuth)], [0, 1, 0]])
        gaps.append(_face_depth(ends[legs] @ turned, heights)[level] - middles @ turned[:, 2])
    widths = np.add(gaps, np.roll(gaps, len(gaps) // 2, axis=0))
    return ~legs & (np.min(gaps, axis=0) > _WELL_WITHIN * widths.min(axis=0))


def _facing(ends: np.ndarray, areas: np.ndarray, legs: np.ndarray, is_body: np.ndarray) -> np.ndarray:
    """The members of the near face. `ends` are right, up and toward the reader, from the structure's axis."""
    along, depth = np.abs(ends[:, 1] - ends[:, 0]), ends[:, :, 2].mean(axis=1)
    slack = 1e-3 * np.linalg.norm(along, axis=1)
    broadside = along[:, 0] + slack >= along[:, 2]
    near = (depth > -slack) & (legs | broadside | (along[:, 1] > 4 * along[:, 2]))
    if legs.any():
        face = _face_depth(ends[legs], ends[:, :, 1].mean(axis=1))
        near &= ~(is_body & (depth > 1.1 * face + slack))
    # Of members that cover each other, a leg is drawn, or else the one that lies flattest to the paper.
    turned = np.round(along[:, 2] / np.linalg.norm(along, axis=1), 2)
    order = np.lexsort((-areas, -np.round(depth), turned, ~legs))
    order = order[near[order]]
    return np.sort(order[_uncovered(ends[order, :, :2])])


def _face_depth(legs: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """How far the nearest leg stands forward at each height. It is NaN where there is none."""
    at, leg = _passing(heights, 0.002 * np.ptp(legs[:, :, 1], axis=1).max(), legs[:, :, 1])
    first, last, depths = legs[leg, 0], legs[leg, 1], np.full(len(heights), np.nan)
    share = (heights[at] - first[:, 1]) / (last[:, 1] - first[:, 1])
    np.fmax.at(depths, at, np.where(np.abs(share - 0.5) < 0.501, first[:, 2] + share * (last - first)[:, 2], np.nan))
    return depths


def _uncovered(lines: np.ndarray) -> np.ndarray:
    """Which to draw, in their order: not one whose middle lies on a drawn one that runs the same way."""
    along, middles = lines[:, 1] - lines[:, 0], (lines[:, 0] + lines[:, 1]) / 2
    square = np.vecdot(along, along)
    axis = int(np.ptp(middles, axis=0).argmax()) if len(lines) else 0
    line, other = _passing(middles[:, axis], 20 * _IN_LINE * square.max(initial=0.0) ** 0.5, lines[:, :, axis])
    line, other = line[other < line], other[other < line]
    relative, (right, up), size = lines[other] - middles[line, None], along[line].T[..., None], square[line]
    ahead = relative[..., 0] * right + relative[..., 1] * up
    is_beside = np.abs(relative[..., 1] * right - relative[..., 0] * up).max(axis=1) < 10 * _IN_LINE * size
    covers = is_beside & (ahead.prod(axis=1) <= 1e-9 * size**2)
    drawn = square > 0
    for later, earlier in sorted(zip(line[covers].tolist(), other[covers].tolist(), strict=True)):
        drawn[later] &= not drawn[earlier]
    return drawn


def _passing(places: np.ndarray, reach: float, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In pairs, the numbers of places on an axis and of the lines that pass within reach. `ends` is (lines, 2)."""
    order = np.argsort(places)
    first = np.searchsorted(places[order], ends.min(axis=1) - reach)
    counts = np.searchsorted(places[order], ends.max(axis=1) + reach, side="right") - first
    within = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    return order[within], np.repeat(np.arange(len(ends)), counts)


def _plans(heights: np.ndarray, members: np.ndarray, axes: np.ndarray) -> list[View]:
    """One for each level that has such members. Those that slope join the level below them."""
    low, tolerance = heights.min(axis=1), 1e-3 * np.ptp(heights)
    level = np.unique(low[members][np.ptp(heights[members], axis=1) <= tolerance])
    levels = level[np.diff(level, prepend=-np.inf) > tolerance] if len(level) else np.array([heights.min()])
    index = np.maximum(np.searchsorted(levels, low[members] + tolerance, side="right") - 1, 0)
    return [View(axes, members[index == i], float(at)) for i, at in enumerate(levels) if (index == i).any()]
