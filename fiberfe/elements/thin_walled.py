"""The beam inside its frame: eight modes of deformation, and the strains that they cause to second order.

With ξ from -1 to 1 along the element and P = (3ξ² - 1) / 2, the shear-centre line has the slopes a ξ + s P about y
and z, and the rate of twist is (t + p ξ + q P) / L. The strain of a fiber at y, z from the centroid is

    ε + z κy(ξ) - y κz(ξ) + (r² - r₀²) χ + ω φ''(ξ)

where r is its distance from the shear centre and χ the mean of φ'² / 2 (Wagner's term). Second-order terms are
projected on constants and on ξ, so that they cannot lock the element.
"""

import numpy as np

from fiberfe._lanes.memory import Records
from fiberfe._lanes.values import Number, zeros
from fiberfe.elements.ends import add_pair
from fiberfe.elements.layout import STRAINS

MODES = 8
U, T, AY, AZ, SY, SZ, P, Q = range(MODES)
# The first five are the means of the section's strains, and the next three their slopes in ξ.
AXIAL, KY, KZ, WAGNER, WARP, KY_SLOPE, KZ_SLOPE, WARP_SLOPE, TWIST, TWIST_P, TWIST_Q = range(STRAINS)

# Each strain is a sum of these terms, over the length to the power below.
_LINEAR = (
    (AXIAL, U, 1.0), (KY, AY, 2.0), (KZ, AZ, 2.0), (WARP, P, 2.0),
    (KY_SLOPE, SY, 6.0), (KZ_SLOPE, SZ, 6.0), (WARP_SLOPE, Q, 6.0),
    (TWIST, T, 1.0), (TWIST_P, P, 1.0), (TWIST_Q, Q, 1.0),
)  # fmt: skip
_QUADRATIC = (
    (AXIAL, AY, AY, 1 / 6), (AXIAL, AZ, AZ, 1 / 6), (AXIAL, SY, SY, 1 / 10), (AXIAL, SZ, SZ, 1 / 10),
    (WAGNER, T, T, 1 / 2), (WAGNER, P, P, 1 / 6), (WAGNER, Q, Q, 1 / 10),
    (KY, SZ, T, 1 / 2), (KY, SZ, Q, -1 / 5), (KY, AZ, P, -1 / 3),
    (KZ, SY, T, -1 / 2), (KZ, SY, Q, 1 / 5), (KZ, AY, P, 1 / 3),
    (KY_SLOPE, AZ, T, -1 / 2), (KY_SLOPE, AZ, Q, -1 / 5), (KY_SLOPE, SZ, P, -3 / 5),
    (KZ_SLOPE, AY, T, 1 / 2), (KZ_SLOPE, AY, Q, 1 / 5), (KZ_SLOPE, SY, P, 3 / 5),
    (TWIST, AY, SZ, -1.0), (TWIST, AZ, SY, 1.0),
)  # fmt: skip
_LENGTH_POWER = (0, 1, 1, 2, 2, 1, 1, 2, 1, 1, 1)


class ThinWalled:
    """`strains` are those of the modes, and `rates` their derivatives with respect to them."""

    def __init__(self, modes: np.ndarray, profile: Records, length: Number) -> None:
        powers = 1.0, 1 / length, (1 / length) * (1 / length)
        self._over_length = [powers[power] for power in _LENGTH_POWER]
        (y, z), self.rates = profile.centroid, zeros(STRAINS, MODES)
        self._levers = (KY, z), (KZ, -y), (WAGNER, profile.polar_radius2)
        """What the centroid's strain gains over the shear centre's."""
        strains, rates = zeros(STRAINS), self.rates
        for strain, mode, factor in _LINEAR:
            strains[strain], rates[strain, mode] = factor * modes[mode], factor
        for strain, i, j, factor in _QUADRATIC:
            strains[strain] += factor * modes[i] * modes[j]
            rates[strain, i] += factor * modes[j]
            rates[strain, j] += factor * modes[i]
        self.strains = strains * self._over_length
        rates *= np.array(self._over_length)[:, None]
        for strain, lever in self._levers:
            self.strains[AXIAL] += lever * self.strains[strain]
            rates[AXIAL] += lever * rates[strain]

    def geometric_stiffness(self, stresses: np.ndarray) -> np.ndarray:
        """On the modes. `stresses` are the derivatives of the energy with respect to the strains."""
        found, stresses = zeros(MODES, MODES), stresses.copy()
        for strain, lever in self._levers:
            stresses[strain] += lever * stresses[AXIAL]
        for strain, i, j, factor in _QUADRATIC:
            add_pair(found, i, j, factor * (self._over_length[strain] * stresses[strain]))
        return found
