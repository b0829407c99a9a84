"""Elevations of the whole structure with a test's ropes, or with the gauges."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fiberfe.report.framing import FLAT, size_of, up_axis
from fiberfe.report.paper import Labels, Line, Text
from fiberfe.structure.resolved import Structure

WIDTH, HEIGHT = 86.0, 135.0
"""The most room for one of two views, in mm."""
MARGIN, ARROW, LETTER = 13.0, 6.0, 2.6
_LEADER = 7.0
_FEW_MEMBERS, _SMALL_HEIGHT = 30, 75.0
_END_ON = 0.2
"""A rope is left out of a view that shows less of its length."""


@dataclass(frozen=True)
class Sketch:
    """`outline` is an SVG path, which is drawn heavier if the structure `is_small`."""

    title: str
    left: float
    width: float
    height: float
    outline: str
    is_small: bool
    lines: list[Line]
    texts: list[Text]


def sketches(structure: Structure, marks: Mapping[str, tuple[np.ndarray, np.ndarray | None]]) -> list[Sketch]:
    """`marks` are by label: a point in mm, with the direction of its arrow or else None for a dot."""
    points = np.array(list(structure.as_written.points.values()))
    up, arrows = up_axis(points), np.array([(0, 0, 0), *(way for _, way in marks.values() if way is not None)])
    matters = (np.ptp(points, axis=0) > FLAT * size_of(points)) | (np.abs(arrows).max(axis=0) > _END_ON)
    across = [axis for axis in range(3) if axis != up and matters[axis]] or [0]
    views = [(marks, across[0])]
    for right in across[1:]:  # which need not show again what the first does in full
        if own := {label: (at, way) for label, (at, way) in marks.items() if way is None or abs(way[right]) > _END_ON}:
            views.append((own, right))
    return [_sketch(structure, own, right, up, 2 * WIDTH / len(views)) for own, right in views]


def _sketch(
    structure: Structure, marks: Mapping[str, tuple[np.ndarray, np.ndarray | None]], right: int, up: int, width: float
) -> Sketch:
    written, onto = structure.as_written, np.eye(3)[:, [right, up]] * (1, -1)
    every = np.array(list(written.points.values())) @ onto
    low, extent = every.min(axis=0), np.ptp(every, axis=0)
    is_small = len(written.members) <= _FEW_MEMBERS
    room = np.array([width, _SMALL_HEIGHT if is_small else HEIGHT])
    scale = float(np.min((room - 2 * MARGIN) / np.maximum(extent, 1e-9)))

    def on_paper(point: np.ndarray) -> np.ndarray:
        return scale * (point @ onto - low) + MARGIN

    paths = {
        "M" + "L".join("{:.1f} {:.1f}".format(*on_paper(written.points[node])) for node in member.nodes)
        for member in written.members.values()
    }
    # Ropes that lie one behind another share an arrow.
    shared: dict[tuple[float, ...], list[str]] = {}
    for label, (point, way) in marks.items():
        seen = np.zeros(2) if way is None else way @ onto
        if way is None or np.linalg.norm(seen) > _END_ON:
            seen = seen / (np.linalg.norm(seen) or 1.0)
            shared.setdefault((*on_paper(point).round(1).tolist(), *seen.round(2).tolist()), []).append(label)
    size, labels, lines = scale * extent + 2 * MARGIN, Labels(LETTER), []
    edges = [0.0, size[0]]
    for (x, y, *towards), names in shared.items():
        start, way = np.array([x, y]), np.array(towards)
        lines.append(Line.between(start, start + ARROW * way, "rope" if way.any() else "gauge"))
        if way.any():
            _label(labels, ",".join(names), start + ARROW * way, way)
        else:
            words, side = ", ".join(names), 1.0 if 2 * x >= size[0] else -1.0
            lines.append(_leader(labels, words, start, side))
            edges.append(x + side * (_LEADER + _width(words) + 2))
    corner = np.array([1.5, 8.0])
    for axis, way in ((right, np.array([1.0, 0.0])), (up, np.array([0.0, -1.0]))):
        lines.append(Line.between(corner, corner + 4 * way, "axis"))
        labels.beside("xyz"[axis], corner + 4 * way, way)
    title = f"In {'xyz'[right]} and {'xyz'[up]}"
    left, width = round(min(edges), 1), round(max(edges) - min(edges), 1)
    return Sketch(title, left, width, round(size[1], 1), "".join(sorted(paths)), is_small, lines, labels.texts)


def _label(labels: Labels, words: str, tip: np.ndarray, way: np.ndarray) -> None:
    """Beyond an arrow's tip, as near as there is room."""
    reach = np.sign(way.round(1)) * (_width(words) / 2 + 0.5, 0.75 * LETTER)
    for further in range(30):
        if _put(labels, words, tip + reach + further * way):
            return


def _leader(labels: Labels, words: str, point: np.ndarray, side: float) -> Line:
    """To the nearest free place at one side, since gauges often crowd on one member."""
    for step in sorted(range(-40, 41), key=abs):
        end = point + (side * _LEADER, step * 1.2 * LETTER - 2.0)
        if _put(labels, words, end + (side * (_width(words) / 2 + 0.5), 0.0)):
            break
    return Line.between(point, end, "leader")


def _put(labels: Labels, words: str, centre: np.ndarray) -> bool:
    """There, or else one line lower: `along` writes above its line first, and then below it."""
    half = np.array([_width(words) / 2, 0.0])
    return labels.along(words, Line.between(*(centre + (0.0, 0.62 * LETTER) + end for end in (-half, half))))


def _width(words: str) -> float:
    return 0.58 * LETTER * len(words)
