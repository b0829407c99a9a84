"""Finding a stable equilibrium by lowering the energy, where the corrector has none to find on the path.

This is what a stiff testing machine does: it holds the displacement under the loads while the structure settles,
with a jump if need be. Nothing is added to the structure; the end is a true equilibrium.
"""

import numpy as np

from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, SMALL, TRUST_RADIUS, Newton, Point
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.residual import Iterate

_MOST_DESCENTS = 300
"""A jump crosses many trust radii."""
_SLOPE = 0.6
"""A line search ends where the energy's slope is within this share of its first: a loose one is the cheapest."""


def unstable_direction(assembly: Assembly) -> np.ndarray | None:
    """A change along which the factored tangent is negative, whose largest scaled deformation is one."""
    load = np.random.default_rng(0).normal(size=(1, assembly.mesh.dof_count)) * assembly.dof_units
    # The two solutions differ only in the parts that belong to negative pivots.
    direction = (assembly.solver.solve(load, definite=True) - assembly.solver.solve(load))[0]
    largest = np.abs(assembly.deformations(direction)).max()
    return direction / largest if 0 < largest < np.inf else None


def is_stable(unstable_modes: int, control: np.ndarray | None, tangent: np.ndarray) -> bool:
    """While `control` times the displacements is held, or else the load."""
    return unstable_modes == 0 or (unstable_modes == 1 and control is not None and control @ tangent < 0)


def settle(newton: Newton, at: Iterate, control: np.ndarray | None, advance: float) -> Point | None:
    """From the last iterate, move `control` times the displacements on by `advance`, or else the load factor."""
    target = at.factor + advance if control is None else control @ at.at.displacements + advance
    radius, last, has_advanced = TRUST_RADIUS, at, not advance
    for iteration in range(1, _MOST_DESCENTS + 1):
        if not np.isfinite(last.error):
            return None
        modes = newton.linearise(last)
        correction, tangent = newton.residual.directions(last)
        stable = is_stable(modes, control, tangent)
        if stable and has_advanced and last.error < newton.tolerance:
            return newton.point(last, tangent, modes, iteration)
        if not stable:
            correction, tangent = newton.residual.directions(last, definite=True)
        if control is None:
            extra = target - last.factor
        else:
            extra = (target - control @ (last.at.displacements + correction)) / (control @ tangent)
        change = correction + extra * tangent
        if not np.isfinite(size := newton.size(change)):
            return None
        if not has_advanced:
            last, has_advanced = newton.evaluate(last.at.moved(change), last.factor + extra), True
            continue
        if not stable and last.error < newton.tolerance and (mode := unstable_direction(newton.assembly)) is not None:
            mode = mode if control is None else mode - tangent * (control @ mode) / (control @ tangent)
            last = newton.evaluate(last.at.moved(np.copysign(SMALL, mode @ last.unbalanced) * mode), last.factor)
            continue
        most = min(radius / (size + 1e-300), TRUST_RADIUS / (newton.assembly.largest_turn(change) + 1e-300))
        # Where the tangent is indefinite the correction's length means little, so the search may go beyond it.
        last, reach = _line_search(newton, last, change, extra, min(most, 1.0) if stable else most)
        radius = max(TRUST_RADIUS, 2 * reach * size)
    return None


def _line_search(
    newton: Newton, start: Iterate, change: np.ndarray, extra: float, most: float
) -> tuple[Iterate, float]:
    """Near the least energy along a change, within `most` times it; and that multiple."""
    free = change * newton.assembly.mesh.free
    first = free @ (start.unbalanced + extra * newton.residual.growing.vector(start.at))
    low, high, reach = 0.0, np.inf, min(1.0, most)
    for attempt in range(MOST_ITERATIONS):
        last, taken = newton.evaluate(start.at.moved(reach * change), start.factor + extra), reach
        slope = free @ last.unbalanced / first
        if not first > 0 or not abs(slope) > _SLOPE or (slope > 0 and reach >= most) or (-1 < slope < 0 == attempt):
            break
        low, high = (reach, high) if slope > 0 else (low, reach)
        reach = min(2 * reach, most) if high == np.inf else (low + high) / 2
    return last, taken
