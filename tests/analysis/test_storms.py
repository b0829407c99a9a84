"""Whole runs in gusts and downbursts, of a dish on a light post."""

from math import asin, pi, sqrt

import numpy as np
import pytest
from scipy.signal import find_peaks

import fiberfe

HEIGHT, INERTIA, MASS, AREA = 10.0, pi / 64 * (0.3**4 - 0.28**4), 1500.0, 2.0
STIFFNESS = 3 * 210e9 * INERTIA / HEIGHT**3
STEADY = {"intensity": 0}


def post(speed=30, fy=None, more=None, wind=None, **case):
    member = {"section": "tube", "material": "light", "bow": 0}
    return fiberfe.Model(
        units={"length": "m", "force": "N"},
        materials={"light": {"E": 210_000, "fy": fy, "density": 1e-3}},
        sections={"tube": {"shape": "tube", "d": 300, "t": 10}},
        nodes={"foot": [0, 0, 0], "top": [0, 0, HEIGHT], "beside": [0, 5, 0]},
        members={name: member | {"nodes": nodes} for name, nodes in ({"post": ["foot", "top"]} | (more or {})).items()},
        supports={"foot": "fixed", "beside": "fixed"},
        gauges={"sway": {"node": "top", "dof": "ux"}},
        load_sets={"gale": {"wind": {"speed": speed, "members": [], "areas": {"top": AREA}} | (wind or {})}},
        cases={"c": {"analysis": "transient", "sets": {"gale": 1}, "masses": {"top": MASS}} | case},
    )


def run(model):
    return fiberfe.run(model).cases["c"]


def sway_of(result):
    return result.transient.trace.times, result.transient.trace.gauges[:, 0]


def static(speed):
    return 1.225 * AREA * speed**2 / 2 / STIFFNESS


def test_the_mean_wind_comes_without_a_jolt_on_loads_that_are_there_already():
    result = run(post(gusts=STEADY, duration=12, loads={"top": [500, 0, 0]}))
    sway = sway_of(result)[1] - 500 / STIFFNESS
    assert (sway[0], sway.max()) == pytest.approx((0, static(30)), abs=0.005 * static(30))
    assert result.transient.energy_error < 0.01
    assert any("a mean of 30 m/s at 10 m" in line and "seed 1" in line for line in result.assumptions)
    assert any("12 s of a storm of 600 s" in line for line in result.warnings)


def test_the_air_damps_by_the_relative_speed():
    history = [[0, 0], [11, 0], [11, 1], [20, 1]]
    sway = sway_of(run(post(gusts=STEADY, duration=18, damping=0, history=history)))[1] - static(30)
    peaks = sway[find_peaks(sway, height=0)[0]]
    ratio = np.log(peaks[0] / peaks[-1]) / (2 * pi * (len(peaks) - 1))
    assert ratio == pytest.approx(1.225 * AREA * 30 / (2 * sqrt(STIFFNESS * MASS)), rel=0.03)


def test_a_downburst_lasts_for_its_passing():
    result = run(post(downburst={"duration": 30}))
    times, sway = sway_of(result)
    assert (result.status, times[-1]) == ("reached", 30)
    assert sway == pytest.approx(static(30) * np.sin(pi * times / 30) ** 2, abs=0.02 * static(30))


def test_a_member_that_is_lost_takes_no_wind():
    model = post(more={"strut": ["beside", "top"]}, wind={"members": ["strut"]}, downburst={}, remove=["strut"])
    assert run(model).transient.reactions[0, :, 0].sum() == pytest.approx(-static(30) * STIFFNESS, rel=0.01)


@pytest.mark.long
def test_a_downburst_fells_the_post_soon_after_it_brings_the_plastic_moment():
    plastic = sqrt(235e6 * (0.3**3 - 0.28**3) / 6 / HEIGHT / (1.225 * AREA / 2))
    result = run(post(speed=1.5 * plastic, fy=235, downburst={"duration": 60}))
    assert (result.status, result.transient.collapse.member) == ("collapsed", "post")
    assert 0 < result.transient.collapse.time - 60 / pi * asin(1 / 1.5) < 5


@pytest.mark.long
def test_a_seed_repeats_and_the_peak_grows_about_as_the_square_of_the_speed():
    def peak(speed, seed):
        return sway_of(run(post(speed, gusts={"intensity": 0.15, "seed": seed}, duration=30, damping=0.05)))[1].max()

    assert peak(30, 1) == peak(30, 1) != peak(30, 2)
    assert peak(33, 1) / peak(30, 1) == pytest.approx(1.21, rel=0.03)


def test_a_post_with_no_mass_to_speak_of_still_steps_through_every_gust():
    def peak(density):
        model = fiberfe.Model(
            sections={"tube": {"shape": "tube", "d": 2000, "t": 10}},
            materials={"steel": {"E": 200_000, "density": density}},
            nodes={"foot": [0, 0, 0], "top": [0, 0, 5000]},
            members={"post": {"nodes": ["foot", "top"], "section": "tube", "material": "steel", "elements": 1}},
            supports={"foot": "fixed"},
            load_sets={"gale": {"wind": {"code": "en1993", "terrain": "II", "speed": 26}}},
            cases={"c": {"analysis": "transient", "sets": {"gale": 1}, "gusts": True, "duration": 20}},
        )
        motion = fiberfe.run(model, threads=1)["c"].transient
        return motion.trace.times, motion.trace.monitored

    (times, light), (own_times, heavy) = peak(1e-3), peak(7850)
    assert np.abs(np.interp(own_times, times, light) - heavy).max() < 0.02 * np.abs(heavy).max()
