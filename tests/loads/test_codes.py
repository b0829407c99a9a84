"""The codes' formulas against worked values. docs/how-to/wind.md has their sources."""

from math import pi

import numpy as np
import pytest

from fiberfe.loads.codes import FOOT, Face, code_of
from fiberfe.model.weather import Wind

POUND, MPH = 4.4482216152605, 0.44704


def code(name, terrain, speed=25, **keys):
    return code_of(Wind(code=name, terrain=terrain, speed=speed, **keys))


def test_en_1991_peak_pressure():
    """At 10 m in terrain II: vm = 0.19 ln 200 × 25 = 25.167 m/s and Iv = 0.18874."""
    assert code("en1993", "II").pressure(10) == pytest.approx(918.86, abs=0.01)
    assert code("en1993", "II", topography=1.2).pressure(10) == pytest.approx(
        (1 + 7 * 0.18874 / 1.2) * 0.625 * (1.2 * 25.167) ** 2, rel=1e-4
    )
    assert code("en1993", "IV").pressure(3) == code("en1993", "IV").pressure(10)
    assert code("en1993", "II", air_density=1.225).pressure(10) == pytest.approx(918.86 * 0.98, abs=0.01)


@pytest.mark.parametrize(
    ("name", "face", "drag"),
    [
        ("en1993", Face(4, 0.1, 0), 3.41),
        ("en1993", Face(3, 0.2, 0), 2.54),
        ("en1993", Face(4, 0.2, 1), 1.70),
        ("en1993", Face(3, 0.2, 0.5), (2.541 + 1.479) / 2),
        ("asce7", Face(4, 0.2, 0), 2.98),
        ("asce7", Face(3, 0.2, 1), 2.596 * 0.5904),
        ("asce74", Face(4, 0.2, 0), 3.06),
        ("asce74", Face(3, 0.6, 1), 1.7 * 0.872),
    ],
)
def test_drag_of_a_panel(name, face, drag):
    assert code(name, "II" if name == "en1993" else "C").drag(face) == pytest.approx(drag, abs=0.005)


@pytest.mark.parametrize(
    ("name", "face", "factor"),
    [
        ("en1993", Face(4, 0.1, 0, pi / 4), 1.11),
        ("en1993", Face(4, 0.4, 0, pi / 4), 1.22),
        ("en1993", Face(3, 0.3, 0, pi / 3), 0.9),
        ("en50341", Face(4, 0.3, 0, pi / 4), 1.2),
        ("asce7", Face(4, 0.2, 0, pi / 4), 1.15),
        ("asce7", Face(4, 0.4, 0, pi / 4), 1.2),
        ("asce7", Face(4, 0.4, 0, 0), 1.0),
    ],
)
def test_oblique_wind(name, face, factor):
    assert code(name, "II" if name.startswith("en") else "C").incidence(face) == pytest.approx(factor)


def test_en_50341_worked_pressure():
    wind = code("en50341", "II", 24.3)
    assert wind.pressure(50) == pytest.approx(0.6125 * 31.9**2 * 1.77, rel=2e-3)
    assert wind.pressure(50) * wind.structural_factor(50, 50, 5) == pytest.approx(1158, rel=1e-3)


def test_asce_7_worked_force():
    wind, z = code("asce7", "C", 115 * MPH), 50 * FOOT
    assert wind.pressure(z) * FOOT**2 / POUND == pytest.approx(31.476, abs=1e-3)
    force = wind.pressure(z) * wind.structural_factor(z, z, 1) * wind.drag(Face(4, 0.2, 0)) * 120 * FOOT**2
    assert force / POUND == pytest.approx(9567.5, abs=0.2)


@pytest.mark.parametrize(("exposure", "product"), [("C", 0.80), ("B", 0.64)])
def test_asce_74_worked_span(exposure, product):
    wind = code("asce74", exposure, 40)
    assert wind.pressure(10) * wind.span_factor(10, 100) / (0.613 * 40**2) == pytest.approx(product, abs=0.005)


@pytest.mark.parametrize(("name", "terrain"), [("en1993", "II"), ("asce7", "C")])
def test_resonance_grows_as_frequency_and_damping_fall(name, terrain):
    states = [(0.95, 0.05), (0.5, 0.05), (0.5, 0.008), (0.2, 0.008)]
    factors = [code(name, terrain, 30, frequency=f, damping=d).structural_factor(0, 80, 4) for f, d in states]
    assert (np.diff(factors) > 0).all()


def test_structural_factors_by_hand():
    """80 m by 4 m at 0.5 Hz. EN: zs = 48, L = 142.8, vm = 39.14, Iv = 0.1456, B² = 0.6082, SL = 0.0868, Rh = 0.1901,
    Rb = 0.8601, R² = 1.393, kp = 3.504. ASCE: Iz = 0.1541, Lz = 208.3, Vz = 41.33, Q² = 0.7377, Rn = 0.0778,
    Rh = 0.1994, RB = 0.8667, RL = 0.6441, R² = 1.400, gR = 4.021."""
    en = (1 + 2 * 3.504 * 0.1456 * (0.6082 + 1.393) ** 0.5) / (1 + 7 * 0.1456)
    assert code("en1993", "II", 30, frequency=0.5).structural_factor(0, 80, 4) == pytest.approx(en, rel=2e-3)
    asce = 0.925 * (1 + 1.7 * 0.1541 * (3.4**2 * 0.7377 + 4.021**2 * 1.4) ** 0.5) / (1 + 5.78 * 0.1541)
    assert code("asce7", "C", 50, frequency=0.5).structural_factor(0, 80, 4) == pytest.approx(asce, rel=2e-3)
