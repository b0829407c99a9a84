"""The gusts that come out, and the peaks that they cause against the gust factors of the codes."""

from math import pi

import numpy as np
from scipy import signal

import fiberfe
from fiberfe.loads.turbulence import Turbulence
from validation.common import splice, table

PAGE = "storms.md"
SPEED, SCALE, APART, RATE = 30.0, 120.0, 3.0, 12
BANDS = ((0.01, 0.05), (0.05, 0.2), (0.2, 0.5), (0.5, 1), (1, 2), (2, 4.9))
FIRST_SEED = 7001


def _field() -> str:
    ends = np.repeat(np.array([(0, 0, 0), (0, 0.6 * APART, 0.8 * APART)])[:, None], 2, axis=1)
    fields = (Turbulence(FIRST_SEED + each, ends, np.full(2, SCALE / SPEED), SPEED) for each in range(20))
    gusts = np.array([[field.at(step / RATE)[:, 0] for step in range(600 * RATE)] for field in fields]).T.swapaxes(1, 2)
    f, densities = signal.csd(gusts[:, None], gusts, RATE, "boxcar", 600 * RATE)
    (first, shared), (_, second) = densities.real.mean(axis=2)
    spectrum = 6.8 * SCALE / SPEED / (1 + 10.2 * f * SCALE / SPEED) ** (5 / 3)
    rows = {
        "Spectrum over its formula": (first + second) / 2 / spectrum,
        f"Coherence over {APART:g} m": shared / np.sqrt(first * second),
        "Its formula": np.exp(-11.5 * f * APART / SPEED),
    }
    bands = [(low <= f) & (f < high) for low, high in BANDS]
    lines = [[name, *(f"{values[band].mean():.2f}" for band in bands)] for name, values in rows.items()]
    return table(["Hz", *(f"{low:g} to {high:g}" for low, high in BANDS)], lines)


def main() -> None:
    splice(PAGE, "field", _field())
