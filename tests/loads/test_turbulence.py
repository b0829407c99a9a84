"""The gusts that come out, measured by Welch's method, against the spectrum and coherence that were asked for."""

import numpy as np
import pytest
from scipy import integrate, signal

from fiberfe.loads.turbulence import Turbulence

SPEED, SCALE, RATE = 30.0, 120.0, 12


def points(*places):
    return np.repeat(np.array(places, float)[:, None], 2, axis=1)


def series(ends, seed=1, speed=SPEED, start=0, seconds=600):
    """(stations, 3, times), read between the samples of the spline."""
    field = Turbulence(seed, ends, np.full(len(ends), SCALE / speed), speed)
    return np.stack([field.at(start + step / RATE) for step in range(seconds * RATE)], axis=2)


def spectrum(f, scale=SCALE):
    return 6.8 * scale / SPEED / (1 + 10.2 * f * scale / SPEED) ** (5 / 3)


@pytest.fixture(scope="module")
def gusts():
    ends = np.concatenate([points((0, 0, 0), (0, 3, 0), (0, 0, 3), (15, 0, 0)), [[(0, -100, 0), (0, 100, 0)]]])
    return np.stack([series(ends, seed) for seed in range(6)], axis=2)


@pytest.mark.parametrize(("component", "deviation", "scale"), [(0, 1, 1), (1, 0.8, 2.7 / 8.1), (2, 0.5, 0.66 / 8.1)])
def test_each_component_has_its_spectrum(gusts, component, deviation, scale):
    f, density = signal.periodogram(gusts[1, component], RATE)
    for low, high in ((0.01, 0.1), (0.1, 0.5), (0.5, 2), (2, 4.9)):
        band = (low <= f) & (f < high)
        expected = deviation**2 * spectrum(f[band], scale * SCALE).mean()
        assert density[:, band].mean() == pytest.approx(expected, rel=0.1)


def test_every_seed_has_the_variance_below_5_hz_and_no_mean(gusts):
    assert gusts[0, 0].var(axis=1) == pytest.approx(integrate.quad(spectrum, 0, 5)[0], rel=0.08)
    assert np.abs(gusts.mean(axis=3)).max() < 1e-3


@pytest.mark.parametrize("other", [1, 2], ids=["across", "up"])
def test_coherence_falls_with_frequency_times_distance(gusts, other):
    def cross(a, b):
        f, density = signal.csd(gusts[a, 0], gusts[b, 0], RATE, nperseg=1200)
        return f, density.mean(axis=0).real

    f, shared = cross(0, other)
    coherence = shared / np.sqrt(cross(0, 0)[1] * cross(other, other)[1])
    for middle in (0.2, 0.5, 1, 2, 4):
        band = np.abs(f / middle - 1) < 0.3
        assert coherence[band].mean() == pytest.approx(np.exp(-11.5 * f[band] * 3 / SPEED).mean(), abs=0.04)


def test_the_mean_wind_carries_gusts_downwind(gusts):
    assert gusts[3, ..., RATE // 2 :] == pytest.approx(gusts[0, ..., : -RATE // 2], abs=1e-3)


def test_a_line_has_the_variance_of_its_joint_acceptance(gusts):
    def accepted(f):
        c = 11.5 * f * 200 / SPEED
        return spectrum(f) * 2 * (c + np.expm1(-c)) / c**2

    assert gusts[4, 0].var() == pytest.approx(integrate.quad(accepted, 1e-6, 5, points=[0.01, 0.1])[0], rel=0.15)


def test_a_seed_is_one_storm_whatever_else_is_read():
    alone = series(points((0, 3, 0)), seconds=20)
    assert series(points((1, 2, 3), (0, 3, 0)), seconds=20)[1] == pytest.approx(alone[0], abs=1e-4)
    assert np.abs(series(points((0, 3, 0)), seed=2, seconds=20) - alone).max() > 0.5


def test_a_faster_wind_has_its_gusts_at_the_same_times():
    slow, fast = (series(np.array([[(0, 0, -20), (0, 0, 10)]]), speed=speed)[0, 0] for speed in (30, 36))
    assert np.corrcoef(slow, fast)[0, 1] > 0.98


def test_a_long_storm_neither_repeats_nor_jumps_nor_fills_memory():
    field = Turbulence(1, points((0, 0, 0)), np.array([4.0]), SPEED)
    for join in (600, 630, 1200, 1800):
        assert field.at(join - 1e-6) == pytest.approx(field.at(join + 1e-6), abs=1e-3)
    assert len(field._records) <= 2
    assert np.abs(field.at(100) - field.at(700)).max() > 0.1
