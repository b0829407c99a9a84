"""The bending moments in a span, and the multiple of its forces that an interaction formula allows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fiberfe.design import angelhy
from fiberfe.design.roots import root_between


class Diagram(NamedTuple):
    """The moment of largest size, and the factors for how it varies along the unbraced length."""

    largest: float
    psi: float
    Cb: float


def diagram(along: np.ndarray, whole_length: bool) -> Diagram:
    """From the moments in order along a span. Uniform bending is assumed unless they lie on one line, end to end."""
    moments = along.tolist()
    largest = max(moments, key=abs)
    first, last = sorted((moments[0], moments[-1]), key=abs, reverse=True)
    steps = [end - start for start, end in zip(moments[::2], moments[1::2], strict=False)]  # across each element
    if not (whole_length and first and all(abs(step - steps[0]) <= 0.01 * abs(largest) for step in steps)):
        return Diagram(largest, 1.0, 1.0)
    quarters = (first + (last - first) * share for share in (0.25, 0.5, 0.75))
    return Diagram(largest, last / first, angelhy.moment_gradient_factor(first, *quarters))


def utilisation(left_side: Callable[[float], float]) -> float:
    """One over the multiple of the forces that makes an increasing left side 1, so that it scales with the load."""
    if left_side(1.0) < 1e-18:
        return 0.0
    return float(np.exp(-root_between(lambda power: min(left_side(np.exp(power)), 2.0) - 1, -60, 60, 1e-12)))
