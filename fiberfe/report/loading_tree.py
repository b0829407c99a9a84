"""A loading tree: the structure's outline, with the three components of the force at each loaded node."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fiberfe.report.faces import front_axes
from fiberfe.report.numbers import short
from fiberfe.report.paper import Labels, Line, Text
from fiberfe.structure.resolved import Structure

WIDTH, HEIGHT, MARGIN = 84.0, 78.0, 16.0
"""Of the drawing, in mm."""
ARROW, LETTER = 6.0, 2.4
MOST_NODES = 16
_INTO_PAPER = np.array([0.6, -0.6])


@dataclass(frozen=True)
class Tree:
    """`transform` puts the `outline` of the structure onto the paper."""

    width: float
    height: float
    transform: str
    arrows: list[Line]
    texts: list[Text]
    note: str


def outline(structure: Structure) -> str:
    """The members seen from the front, as an SVG path that all trees share."""
    origin, onto = _view(structure)
    lines = [member.points for member in structure.as_written.members.values()]
    spans = np.array([span for line in lines for span in pairwise(line.tolist())]).reshape(-1, 2, 3)
    ends = dict.fromkeys(map(tuple, np.rint((spans - origin) @ onto[:, :2]).reshape(-1, 4).tolist()))
    return "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*line) for line in sorted(ends))


def loading_tree(structure: Structure, forces: dict[str, np.ndarray]) -> Tree | None:
    """`forces` are by node, in the model's unit. The drawing keeps to the part of the structure that carries them."""
    origin, onto = _view(structure)
    places: dict[tuple[float, ...], list[np.ndarray]] = {}
    for node, force in forces.items():
        places.setdefault(tuple(np.rint((structure.points[node] - origin) @ onto[:, :2]).tolist()), []).append(force)
    summed = {place: np.sum(own, axis=0) for place, own in places.items()}
    sizes = {place: size for place, force in summed.items() if (size := float(np.linalg.norm(force)))}
    if not sizes or not structure.members:
        return None
    shown = sorted(sizes, key=lambda place: -sizes[place])[:MOST_NODES]
    every = (np.array(list(structure.points.values())) - origin) @ onto[:, :2]
    loaded = np.array(shown)
    reach = 0.5 * max(np.ptp(loaded, axis=0).max(), 0.4 * np.ptp(every, axis=0).max())
    low = np.maximum(every.min(axis=0), loaded.min(axis=0) - reach)
    high = np.minimum(every.max(axis=0), loaded.max(axis=0) + 0.2 * reach)
    scale = float(np.min(np.array([WIDTH - 2 * MARGIN, HEIGHT - MARGIN]) / np.maximum(high - low, 1.0)))
    height = scale * (high - low)[1] + 2 * MARGIN
    shift = np.array([WIDTH, height]) / 2 - scale * (low + high) / 2
    directions = onto[:, :2] / np.abs(onto).max() + np.outer(onto[:, 2], _INTO_PAPER) / np.abs(onto).max()
    arrows, labels, unit = [], Labels(LETTER), max(sizes.values())
    wanted = []
    for force, at in zip(map(summed.__getitem__, shown), scale * loaded + shift, strict=True):
        for axis in np.flatnonzero(np.abs(force) > 2e-3 * unit):
            heading = np.sign(force[axis]) * directions[axis]
            arrows.append(Line.between(at, at + ARROW * heading))
            wanted.append((short(abs(force[axis]), 3), at + ARROW * heading, heading))
    for name, heading in zip("xyz", directions, strict=True):
        corner = np.array([4.0 + ARROW, height - 3.0 - ARROW / 2])
        arrows.append(Line.between(corner, corner + 0.7 * ARROW * heading, "axis"))
        labels.beside(name, corner + 0.7 * ARROW * heading, heading)
    placed = [labels.beside(*label) for label in wanted]
    note = f"Forces on nodes, in {structure.units.force}"
    note += ", summed where one is behind another" * (len(places) < len(forces))
    note += f"; the {MOST_NODES} largest of {len(sizes)}" * (len(sizes) > MOST_NODES)
    note += "; the table has those that find no room" * (not all(placed))
    transform = f"translate({shift[0]:.2f} {shift[1]:.2f}) scale({scale:.6g})"
    return Tree(WIDTH, round(height, 1), transform, arrows, labels.texts, f"{note}.")


def _view(structure: Structure) -> tuple[np.ndarray, np.ndarray]:
    """The origin, and as columns the directions right, down and away, scaled so that the model spans 10,000."""
    points = np.array(list(structure.points.values()))
    right, up = front_axes(points).T
    axes = np.stack([right, -up, np.cross(up, right)], axis=1)
    return points.min(axis=0), axes * 1e4 / (np.ptp(points, axis=0).max() or 1.0)
