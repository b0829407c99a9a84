"""The areas of a bolt's thread, in mm."""

from functools import lru_cache
from math import pi

import numpy as np

_INCH = 25.4
_METRIC_PITCHES = {6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5}
_METRIC_PITCHES |= {36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5, 56: 5.5, 64: 6}
_THREADS_PER_INCH = {
    3 / 8: 16,
    1 / 2: 13,
    5 / 8: 11,
    3 / 4: 10,
    7 / 8: 9,
    1: 8,
    9 / 8: 7,
    5 / 4: 7,
    11 / 8: 6,
    3 / 2: 6,
}


def stress_area(diameter: float) -> float:
    """As of a coarse thread: unified for the inch sizes, and otherwise metric."""
    return _area(diameter, metric=0.9382, unified=0.9743)


def root_area(diameter: float) -> float:
    """The area at the root of the same thread."""
    return _area(diameter, metric=1.2269, unified=1.3)


def shank_area(diameter: float) -> float:
    return pi * diameter**2 / 4


@lru_cache(maxsize=256)
def _area(diameter: float, metric: float, unified: float) -> float:
    """The thread takes so many pitches off the diameter."""
    for inches, threads in _THREADS_PER_INCH.items():
        if abs(diameter - inches * _INCH) < 0.03:
            return shank_area(diameter - unified * _INCH / threads)
    pitch = min(float(np.interp(diameter, list(_METRIC_PITCHES), list(_METRIC_PITCHES.values()))), diameter / 6)
    return shank_area(diameter - metric * pitch)
