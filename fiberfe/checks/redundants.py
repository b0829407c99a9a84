"""The force that a redundant must be able to carry, though a linear analysis gives it none."""

from collections.abc import Callable
from functools import reduce
from math import hypot
from typing import NamedTuple

import numpy as np

from fiberfe.checks.forces import Forces
from fiberfe.checks.lengths import held_directions
from fiberfe.checks.restraint import Restraint
from fiberfe.checks.results import Step
from fiberfe.structure.layout import Layout


class BracingForce(NamedTuple):
    """By case, the size of the force, which may have either sign. `steps` derive the largest."""

    forces: np.ndarray
    steps: tuple[Step, ...]


def bracing_force(
    layout: Layout, name: str, forces: Forces, restraint: Restraint, share_at: Callable[[float], float]
) -> BracingForce | None:
    """From a load across each compressed run on which the member ends, shared among the bars that hold that node.

    `share_at` gives that load over the run's force, from the run's L/r."""
    demands = []
    for span, node in layout.ends(name):
        for run in layout.crossings(span, node):
            compression = np.maximum(forces.compression[run[0].number], forces.compression[run[1].number])
            if not (most := max(compression.tolist())):
                continue
            y, z = (span.axes[:, 0] @ run[0].axes[:, 1:]).tolist()
            held = held_directions(layout.holding[node], run[0])
            resolved = hypot(*((a * y + b * z) / stiffness for stiffness, (a, b) in held))
            weak = [restraint.bracing[side].lengths()[0] for side in run]
            slenderness = max(about.slenderness if about.radius else 0.0 for about in weak)
            share = share_at(min(slenderness, 1e3))
            steps = (
                Step("Ns", f"the compression in {run[0].member}, which it holds at {node}", most, "N"),
                Step("p", f"the share of Ns that acts across it, at its L/r of {slenderness:.0f}", share),
                Step("c", "this member's force under a unit load there, in the worst direction", resolved),
            )
            demands.append((share * resolved * most, share * resolved * compression, steps))
    if not demands:
        return None
    largest = max(demands, key=lambda demand: demand[0])
    return BracingForce(reduce(np.maximum, (by_case for _, by_case, _ in demands)), largest[2])
