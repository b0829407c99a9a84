"""A tower's body as a station sees it: panels, the leg nodes that can take a rope, and the floor."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from fiberfe.loads.panels import panels_of
from fiberfe.loads.skeleton import Skeleton
from fiberfe.structure.holding import holding, junctions
from fiberfe.structure.resolved import Structure

WELL_HELD = 0.1
"""The least sum of the squared cosines of a node's bars to any direction: one bar 18° off square."""
_MOST_CANDIDATES = 32
"""Of a tall mast's levels only so many are tried, since each costs an analysis."""
_ASIDE = 0.02
"""Of a level's width. Nodes that stand as far to one side of a pull, within this, are one behind the other."""


@dataclass(frozen=True, eq=False)
class Body:
    """In mm. A panel's loads are summed at its mid-height."""

    heights: np.ndarray
    """(panels + 1,) from the highest foot up."""
    centres: np.ndarray
    """(panels, 3) between the legs."""
    widths: np.ndarray
    levels: list[dict[str, np.ndarray]]
    """Where panels meet, the well-held nodes of the legs."""
    arms: list[list[str]]
    """The members of each cross-arm."""
    floor: float


def body_of(structure: Structure) -> Body | None:
    """None for a strut, a plane frame or anything else that has no shaft of three or four legs."""
    written = structure.as_written
    if not written.members or all(panel.is_arm for panel in panels_of(written).panels):
        return None
    skeleton = Skeleton(written)
    spans = [(name, pair) for name, member in written.members.items() for pair in pairwise(member.nodes)]
    on_legs = dict.fromkeys(node for row in np.flatnonzero(skeleton.is_leg) for node in spans[row][1])
    z, tolerance, levels = {node: written.points[node][2] for node in on_legs}, skeleton.tolerance, skeleton.levels()
    feet = max([levels[0], *(z[node] for node in on_legs if 2 in written.supports.get(node, ()))])
    heights = np.array([feet, *(level for level in levels if level > feet + tolerance)])
    held = holding(written, junctions(written, through_springs=True))
    firm = [node for node in on_legs if node not in written.supports and np.linalg.eigvalsh(held[node])[0] >= WELL_HELD]
    found = [{node: written.points[node] for node in firm if abs(z[node] - at) <= tolerance} for at in heights[1:]]
    corners = [skeleton.at(skeleton.legs_at(at), at) for at in (heights[1:] + heights[:-1]) / 2]
    if not any(found) or not all(map(len, corners)):
        return None
    centres = np.array([each.mean(axis=0) for each in corners])
    radii = [np.linalg.norm(each - centre, axis=1).mean() for each, centre in zip(corners, centres, strict=True)]
    arms = [list(dict.fromkeys(spans[row][0] for row in arm.rows)) for arm in panels_of(written).panels if arm.is_arm]
    floor = min(float(point[2]) for point in written.points.values())
    found = list(filter(None, found))
    found = found[:: -ceil(len(found) / _MOST_CANDIDATES)][::-1]
    return Body(heights, centres, np.maximum(np.sqrt(2) * np.array(radii), 1.0), found, arms, floor)


def pulled_nodes(level: dict[str, np.ndarray], direction: np.ndarray) -> list[str]:
    """All for a vertical pull. A level one takes the leading node of each side, so its ropes clear the tower."""
    if direction[2]:
        return list(level)
    names, points = list(level), np.array(list(level.values()))
    ahead, aside = points @ direction, points @ np.array([-direction[1], direction[0], 0.0])
    margin = _ASIDE * np.ptp(points, axis=0).max()
    sides = (np.flatnonzero(side >= side.max() - margin) for side in (-aside, aside))
    return list(dict.fromkeys(names[side[ahead[side].argmax()]] for side in sides))
