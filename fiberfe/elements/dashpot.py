"""Viscous forces inside an element: β times the rate of its own stresses.

They vanish in rigid movement and on a yield plateau. The integrator has that rate as c (σ - past), so `gain` is β c.
"""

import numpy as np

from fiberfe._lanes.control import only_if
from fiberfe._lanes.memory import Argument
from fiberfe._lanes.passes import Group
from fiberfe._lanes.values import Number, zeros


def viscous(
    group: Group, dashpots: Argument, strains: np.ndarray, stresses: np.ndarray, modulus: Number
) -> tuple[np.ndarray, Number]:
    """The viscous stresses and the gain; none without dashpots. `modulus` is the rate of the first stress."""

    def in_time() -> tuple[np.ndarray, Number]:
        dashpot = dashpots[group]
        dashpot.strains, dashpot.stresses, dashpot.modulus, gain = strains, stresses, modulus, dashpot.gain
        return gain * (stresses - dashpot.past[: len(stresses)]), gain

    return only_if(dashpots.is_given, in_time, (zeros(len(stresses)), 0.0))
