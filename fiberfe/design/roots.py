"""The root of a function of one number. SciPy's takes a third of a second to import."""

from collections.abc import Callable
from math import isnan
from sys import float_info

_MOST_STEPS = 100


def root_between(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """By Brent's method, in the steps of `scipy.optimize.brentq`. The function must change its sign in the range."""
    last, best = float(low), float(high)
    at_last, at_best = float(function(last)), float(function(best))
    if not at_last * at_best <= 0:
        raise ValueError("the function does not change its sign")
    if not at_last:
        return last
    # The root lies between `best` and `other`.
    other, at_other, step, step_before = last, at_last, 0.0, 0.0
    for _ in range(_MOST_STEPS):
        if (at_last < 0) != (at_best < 0):
            other, at_other = last, at_last
            step = step_before = best - last
        if abs(at_other) < abs(at_best):
            last, best, other, at_last, at_best, at_other = best, other, best, at_best, at_other, at_best
        least, half = (tolerance + 4 * float_info.epsilon * abs(best)) / 2, (other - best) / 2
        if not at_best or abs(half) < least:
            return best
        guess = float_info.max
        if abs(step_before) > least and abs(at_best) < abs(at_last):
            if last == other:
                guess = -at_best * (best - last) / (at_best - at_last)
            else:
                to_last, to_other = (at_last - at_best) / (last - best), (at_other - at_best) / (other - best)
                if divisor := to_other * to_last * (at_other - at_last):
                    guess = -at_best * (at_other * to_other - at_last * to_last) / divisor
        is_short = abs(guess) < min(abs(step_before), 3 * abs(half) - least) / 2
        step_before, step = (step, guess) if is_short else (half, half)
        last, at_last = best, at_best
        best += step if abs(step) > least else least if half > 0 else -least
        if isnan(at_best := float(function(best))):
            raise ValueError("the function is not a number")
    raise RuntimeError("no root was found")
