"""One step along the path: predictor, corrector, the way on from its end, and its landing on a goal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, ROUNDING, TOLERANCE, Newton, Point


@dataclass(frozen=True)
class Step:
    """An equilibrium that was reached from the last one."""

    point: Point
    heading: int
    """+1 where the load rises as the path goes on, -1 where it falls."""
    deformation: np.ndarray
    """(elements, 6) scaled."""
    end_slope: float
    """The step's change in load factor, had it followed the tangent at its end."""
    again: Callable[[float, bool], "Step | None"]
    """Repeat it at a fraction of its size, and say whether that is to meet a target."""
    settled: bool = False

    @property
    def is_regular(self) -> bool:
        """Stable while the load rises, and unstable in one mode while it falls."""
        return self.point.unstable_modes == (0 if self.heading > 0 else 1)


def take_step(
    newton: Newton,
    here: Point,
    predictor: np.ndarray,
    extra: float,
    control: np.ndarray | None,
    is_target: bool = False,
) -> Step | None:
    """The arguments are those of `Newton.solve`."""
    point = newton.solve(here, predictor, extra, control, is_target)
    if point is None:
        return None
    deformation, heading = newton.deformation(here, point), 1
    if point.unstable_modes or point.factor <= here.factor:
        # The way on is the one in which the elements that now deform fastest go on deforming.
        relative = point.rates / point.rate
        heading = 1 if np.sum(relative * relative * relative * deformation) > 0 else -1
    end_slope = extra if control is None else (control @ predictor) / (control @ point.tangent)

    def again(fraction: float, is_target: bool) -> Step | None:
        return take_step(newton, here, fraction * predictor, fraction * extra, control, is_target)

    return Step(point, heading, deformation, float(end_slope), again)


@dataclass(frozen=True)
class Goal:
    """Where a step must end exactly. `gap` is negative before it, zero at it, and about one in size at the start."""

    gap: Callable[[Point], float]
    is_target: bool
    """Whether the path ends there. Otherwise it is a hold point."""
    load_factor: float | None = None
    """Set where the goal is a load factor on the way up, which a step can aim at directly."""
    tolerance: float = ROUNDING

    def is_met(self, point: Point) -> bool:
        return self.gap(point) >= -self.tolerance

    def is_passed(self, point: Point) -> bool:
        return self.gap(point) > self.tolerance

    def is_missed(self, point: Point) -> bool:
        """Passed by more than the noise of an equilibrium."""
        return self.gap(point) > max(self.tolerance, TOLERANCE)


def at_load_factor(load_factor: float, is_target: bool) -> Goal:
    return Goal(lambda point: point.factor / load_factor - 1, is_target, load_factor)


def land(goal: Goal, here: Point, step: Step) -> Step | None:
    """Shorten a step that has passed a goal, by false position (the Illinois variant).

    A neutral mode makes the path noisy. Once the search is slow, it ends at any point that is barely beyond."""
    ends = [[0.0, goal.gap(here)], [1.0, goal.gap(step.point)]]
    last_side = None
    for iteration in range(MOST_ITERATIONS):
        (low, low_gap), (high, high_gap) = ends
        fraction = low + (high - low) * low_gap / (low_gap - high_gap)
        shorter = step.again(fraction, True)
        if shorter is None or abs(gap := goal.gap(shorter.point)) <= goal.tolerance:
            return shorter
        if 2 * iteration > MOST_ITERATIONS and gap > 0 and not goal.is_missed(shorter.point):
            return shorter
        side = int(gap > 0)
        ends[side] = [fraction, gap]
        if side == last_side:
            ends[1 - side][1] /= 2
        last_side = side
    return None
