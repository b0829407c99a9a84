"""The elastic catenary under a uniform load of any direction: its tension from its chord.

The unknown is the tension at mid-length, as a vector F. With the whole load W, the tension at ξ from -1/2 to 1/2 is
F - W ξ, and the chord over the length is `size` times the mean of its direction, plus F / EA. That is the gradient of
a convex function of F, so there is one solution for every chord. The forms used here hold as W goes to zero.
"""

from math import log1p, sqrt

import numpy as np

from fiberfe._jit import inlined, scratch
from fiberfe.elements.vectors import Vec, cross, dot, plus, scaled, vec

_ROUNDED_FOLD = 1e-12
"""Times the load squared. A slack cable that hangs straight down would otherwise have a point with no direction."""
_MOST_ITERATIONS = 80
_HALVINGS = 40


@inlined
def mean_direction(force: Vec, load: Vec, rates: np.ndarray) -> tuple[Vec, float]:
    """The mean of the tension's direction, and of its size. `rates` gets the first's derivative by `force`."""
    whole = sqrt(dot(load, load))
    down = scaled(1 / whole, load)
    along = dot(force, down)
    level = plus(force, -along, down)
    level2 = dot(level, level) + _ROUNDED_FOLD * whole**2
    upper, lower = along + whole / 2, along - whole / 2
    first, last = sqrt(level2 + upper**2), sqrt(level2 + lower**2)
    total = first + last
    spare = level2 / (first + upper) if upper > 0 else first - upper
    spare += level2 / (last - lower) if lower < 0 else last + lower
    reciprocal = log1p(2 * whole / spare) / whole
    by_total = plus(scaled(-2 * along / total**2, down), -2 / (spare * (total + whole)), level)
    of_total = plus(scaled(1 / first + 1 / last, level), upper / first + lower / last, down)
    for i in range(3):
        for j in range(3):
            rates[i, j] = (2 / total - reciprocal) * down[i] * down[j] + by_total[i] * of_total[j]
        rates[i, i] += reciprocal
    mean = along**2 / total + total / 4 + level2 * reciprocal / 2
    return plus(scaled(reciprocal, level), 2 * along / total, down), mean


@inlined
def times(matrix: np.ndarray, a: Vec) -> Vec:
    return dot(vec(matrix[0], 0), a), dot(vec(matrix[1], 0), a), dot(vec(matrix[2], 0), a)


@inlined
def _invert_flexibility(stiffness: np.ndarray, rates: np.ndarray, size: float, EA: float) -> None:
    for i in range(3):
        for j in range(3):
            stiffness[i, j] = size * (rates[i, j] + rates[j, i]) / 2
        stiffness[i, i] += 1 / EA
    a, b, c = vec(stiffness[0], 0), vec(stiffness[1], 0), vec(stiffness[2], 0)
    cofactors, determinant = (cross(b, c), cross(c, a), cross(a, b)), dot(a, cross(b, c))
    for i in range(3):
        for j in range(3):
            stiffness[i, j] = cofactors[i][j] / determinant


@inlined
def _parabolic_guess(strain: float, load: Vec, EA: float) -> float:
    sag = (load[1] ** 2 + load[2] ** 2) / 24
    just_taut = (EA * sag) ** (1 / 3)
    return max(EA * strain, just_taut) if strain >= 0 else min(just_taut, sqrt(sag / -strain))


@inlined
def hang(chord: float, size: float, load: Vec, EA: float, stiffness: np.ndarray) -> tuple[Vec, Vec, float]:
    """F, and the mean direction and size of the tension, for a chord along x. `stiffness` gets F's rate with it.

    The chord and the unstressed `size` are both over the length on which `load` and the strain are reckoned."""
    rates, target = scratch((3, 3)), (chord, 0.0, 0.0)
    force = (_parabolic_guess(chord - size, load, EA), 0.0, 0.0)
    direction, mean = mean_direction(force, load, rates)
    gap = plus(plus(target, -size, direction), -1 / EA, force)
    for _ in range(_MOST_ITERATIONS):
        _invert_flexibility(stiffness, rates, size, EA)
        step, start = times(stiffness, gap), force
        slope, reach = dot(step, gap), 1.0
        if not dot(gap, gap) > 1e-27:
            return plus(force, 1.0, step), direction, mean + dot(direction, step)
        for _ in range(_HALVINGS):
            force = plus(start, reach, step)
            direction, mean = mean_direction(force, load, rates)
            gap = plus(plus(target, -size, direction), -1 / EA, force)
            if not dot(step, gap) < -0.2 * slope:
                break
            reach /= 2
    return force, direction, mean
