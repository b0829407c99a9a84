"""The rotations of all points, and loads that turn with them."""

from collections.abc import Iterator

import numpy as np

from fiberfe._lanes.memory import Argument
from fiberfe._lanes.passes import Group, in_lanes
from fiberfe.elements.rotations import compose, cross, exponential, lever_curvature, normalised, triad


@in_lanes
def turn_points(group: Group, rotations: Argument, change: Argument, turned: Argument) -> None:
    """`change` has a row for each point."""
    turned.write(group, normalised(compose(exponential(change.read(group, 6)[3:]), rotations.read(group, 4))))


def _loaded_arms(group: Group, rotations: Argument, pivots: Argument, forces: Argument) -> Iterator[tuple]:
    """Each pivot has three levers of unit length, which lie along x, y and z at rest."""
    return zip(triad(rotations.read(pivots[group], 4)), forces.read(group, 9).reshape(3, 3), strict=True)


@in_lanes
def lever_moments(group: Group, rotations: Argument, pivots: Argument, forces: Argument, moments: Argument) -> None:
    moments.write(group, np.sum([cross(*each) for each in _loaded_arms(group, rotations, pivots, forces)], axis=0))


@in_lanes
def lever_stiffness(group: Group, rotations: Argument, pivots: Argument, forces: Argument, blocks: Argument) -> None:
    curvatures = [lever_curvature(force, arm) for arm, force in _loaded_arms(group, rotations, pivots, forces)]
    blocks.write(group, -np.sum(curvatures, axis=0))
