"""Gusts as a sum of random plane waves, in m and s.

Frequencies and phases come from the seed alone, so one seed is one storm wherever it is read and however long it blows.
The wave numbers across the wind have Cauchy's distribution, whose transform is the exponential coherence."""

from math import cos, floor, pi, sin

import numpy as np

HIGHEST_FREQUENCY = 5.0
DECAY = 11.5
"""The coherence is exp(-DECAY f r / U) over a distance r square to the wind."""
DEVIATIONS = (1.0, 0.8, 0.5)
"""Along the wind, across it and up, over that along it. These and the scales are as in PyConTurb 2.7.4."""
SCALES = (1.0, 2.7 / 8.1, 0.66 / 8.1)
"""The same for the length scale."""
RECORD = 600.0
"""A longer storm is several independent records, each of which fades into the next."""
_FADE = 30.0
_SAMPLES = 9600
_FREQUENCIES = np.arange(1, round(HIGHEST_FREQUENCY * RECORD) + 1) / RECORD
_WAVES = np.minimum(1 + np.arange(len(_FREQUENCIES)) // 30, 8)
"""At each frequency. One for the slow gusts gives every seed the variance that was asked for; several for the quick
ones put enough of them into the narrow band of a resonance."""
_AT_ONCE = 16
"""Stations, to bound the memory."""


class Turbulence:
    """The mean gust along each of some straight stations, over the standard deviation along the wind."""

    def __init__(self, seed: int, ends: np.ndarray, time_scales: np.ndarray, speed: float) -> None:
        """`ends` are (stations, 2, 3) along the wind, across it and up, and may be one point. `time_scales` are each
        station's length scale over its mean speed. `speed` carries the gusts downwind, and sets their coherence."""
        self._seed, self._ends, self._time_scales, self._speed = seed, ends, time_scales, speed
        self._records: dict[int, np.ndarray] = {}

    def at(self, time: float) -> np.ndarray:
        """(stations, 3) in the axes of `ends`."""
        number, since = divmod(time, RECORD)
        if number < 1 or since >= _FADE:
            return self._read(int(number), since)
        angle = pi / 2 * since / _FADE
        return cos(angle) * self._read(int(number) - 1, since) + sin(angle) * self._read(int(number), since)

    def _read(self, number: int, since: float) -> np.ndarray:
        """By a cubic B-spline: a kink would shorten the time steps."""
        if number not in self._records:
            self._records = {kept: record for kept, record in self._records.items() if kept == number - 1}
            self._records[number] = self._record(number)
        place = since / RECORD * _SAMPLES
        s = place - floor(place)
        weights = np.array([(1 - s) ** 3, 4 - 3 * s**2 * (2 - s), 4 - 3 * (1 - s) ** 2 * (1 + s), s**3]) / 6
        rows = self._records[number].take(floor(place) + np.arange(-1, 3), axis=0, mode="wrap")
        return (weights @ rows.reshape(4, -1)).reshape(-1, 3)

    def _record(self, number: int) -> np.ndarray:
        """(samples, stations, 3) the coefficients of a periodic spline."""
        random = np.random.default_rng([self._seed, number])
        record = np.empty((_SAMPLES, len(self._ends), 3), np.float32)
        middles, halves = self._ends.mean(axis=1), np.diff(self._ends, axis=1)[:, 0] / 2
        smoothing = np.sinc(_FREQUENCIES * RECORD / _SAMPLES) ** 4
        for component, (deviation, scale) in enumerate(zip(DEVIATIONS, SCALES, strict=True)):
            phases, per_wavelength = _random_waves(random)
            numbers = per_wavelength * np.repeat(_FREQUENCIES, _WAVES) / self._speed
            for first in range(0, len(middles), _AT_ONCE):
                own = slice(first, first + _AT_ONCE)
                waves = _summed(phases + middles[own] @ numbers, halves[own] @ numbers)
                amplitudes = deviation * np.sqrt(2 * _variances(scale * self._time_scales[own]) / _WAVES) / smoothing
                spectrum = np.pad(_SAMPLES / 2 * amplitudes * waves, ((0, 0), (1, 0)))
                record[:, own, component] = np.fft.irfft(spectrum, _SAMPLES).T
        return record


def _random_waves(random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Their phases, and (3, waves) their wave numbers times U / f."""
    count = int(_WAVES.sum())
    phases, bearings, shares = random.random((3, count)) * ((2 * pi,), (2 * pi,), (1,))
    across = DECAY * np.sqrt(1 / (1 - shares) ** 2 - 1)
    return phases, np.array([np.full(count, -2 * pi), across * np.cos(bearings), across * np.sin(bearings)])


def _summed(phases: np.ndarray, half_turns: np.ndarray) -> np.ndarray:
    """By frequency, the sum of waves of unit amplitude, each averaged over its phase ± a half turn."""
    phases, firsts = phases.astype(np.float32), np.cumsum(_WAVES) - _WAVES
    means = np.sinc((half_turns / pi).astype(np.float32)) if half_turns.any() else 1.0
    real, imaginary = (np.add.reduceat(means * part(phases), firsts, axis=1) for part in (np.cos, np.sin))
    return real + 1j * imaginary


def _variances(time_scales: np.ndarray) -> np.ndarray:
    """In the band of each frequency, by f S / σ² = 6.8 x / (1 + 10.2 x)^(5/3). The first band reaches down to zero."""
    edges = np.concatenate([[0], _FREQUENCIES + 0.5 / RECORD])
    return -np.diff((1 + 10.2 * time_scales[:, None] * edges) ** (-2 / 3))
