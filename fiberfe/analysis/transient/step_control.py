"""The length of each time step.

The second differences over a step have z⁴ times the energy of a vibration that it takes through z radians. So a step is
aimed at one z for the motion as a whole, and a vibration with a small share of the energy gets longer steps.
"""

from math import ceil

import numpy as np

from fiberfe.analysis.results.transient import TELLING_IMBALANCE
from fiberfe.analysis.solvers.path import Stalled
from fiberfe.analysis.transient.excitation import Excitation

_AIM = 0.2
"""In radians. The period is then 0.16 % long, and a peak between two steps is missed by 0.5 % at most."""
_TOO_LONG, _GROWTH, _CUT = 1.6, 2.0, 0.25
_FIRST = 1e-4
"""Of the lowest period. A jump is spread over one such step, which needs no accelerations to start from."""
_FINEST, _SHORTEST = 4.0, 1e-2
"""Of that first step: the least that accuracy may ask for, and the least that convergence may."""
_FEWEST = 100
"""Steps in the duration."""
_MOST_SHORT = 3000


class StepControl:
    """`scale` is a multiple of the usual step."""

    def __init__(self, excitation: Excitation, duration: float, period: float, scale: float) -> None:
        self._knots, self._jumps = np.append(excitation.knots, np.inf), np.append(excitation.jumps, np.inf)
        self._aim, self._longest = _AIM * scale, scale * duration / _FEWEST
        self._first = _FIRST * min(period, duration) * min(scale, 1.0) ** 2
        self._shortest, self._short_steps = _SHORTEST * self._first, 0
        self.restart()

    def restart(self) -> None:
        """After a jump of the forces."""
        self._length, self.is_fresh = self._first, True

    @property
    def insists(self) -> bool:
        """Whether a shorter step would be of no use."""
        return self.is_fresh or self._length <= self._shortest

    def end(self, time: float, last: float) -> float:
        """Of the step from `time`. Steps divide the way to the next knot, or to the `last` time, evenly."""
        knot = self._knots[self._knots.searchsorted(time + self._shortest / 2)]
        goal = knot if knot < last - self._shortest else last
        count = ceil((goal - time) / self._length - 0.1)
        return float(goal if count <= 1 else time + (goal - time) / count)

    def is_accurate(self, length: float, curvature: float, energy: float, imbalance: float) -> bool:
        """Judge a step by the energy of its second differences over that of the motion, and choose the next.

        Steps shorten as the imbalance nears what is warned of, as in a long run with no damping."""
        aim = self._aim / (1 + 50 * min(imbalance / TELLING_IMBALANCE, 1.0) ** 2) ** 0.25
        ratio = (curvature / energy) ** 0.25 / aim if energy and not self.is_fresh else 0.0
        is_good = ratio < _TOO_LONG or self._length <= _FINEST * self._first
        wanted = min(length / max(ratio, 1e-9), _GROWTH * self._length, self._longest)
        self._length = max(wanted, _CUT * length, min(_FINEST * self._first, _GROWTH * self._length))
        return is_good

    def shorten(self, length: float, share: float = _CUT) -> None:
        """After a step that did not converge, or that went too far beyond a break."""
        if length <= 1.2 * self._shortest:
            raise Stalled("no balance of forces was found, even in the shortest step")
        self._length = max(share * length, self._shortest)

    def taken(self, start: float, end: float) -> None:
        self.is_fresh, self._short_steps = False, (self._short_steps + 1) * (end - start <= self._first)
        if self._short_steps > _MOST_SHORT:
            raise Stalled(f"{_MOST_SHORT} steps in a row were shorter than {self._first:.2g} s")
        if self._jumps[self._jumps.searchsorted(start + self._shortest / 2)] < end + self._shortest / 2:
            self.restart()
