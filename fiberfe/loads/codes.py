"""The wind of each code, in m, s and Pa. docs/how-to/wind.md says which clauses were read and which are recalled.

Of the repositories that it names, `klima.py` gave vm, Iv, qp and z0, and `calculate_wind_force.jl` gave kr and zmin.
Both have the Eurocode's drag. The second has C1 for C2 in the formula for flat members, which is taken as a slip.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import expm1, log, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from fiberfe.model.weather import Wind

FOOT = 0.3048
_ASCE_AIR_DENSITY = 2 * 0.00256 * (4.4482216152605 / FOOT**2) / 0.44704**2
"""That of q = 0.00256 V² in psf and mph."""
_ROUGHNESS = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
"""z0 and zmin."""
_LINE_TERRAIN = {"I": (0.17, 0.073), "II": (0.19, 0.082), "III": (0.22, 0.098), "IV": (0.24, 0.110)}
"""kT, and the fall of the span factor with the logarithm of the span."""
_POWER_LAW = {"B": (7.0, 1200 * FOOT), "C": (9.5, 900 * FOOT), "D": (11.5, 700 * FOOT)}
"""α and zg."""
_TURBULENCE = {
    "B": (0.45, 1 / 4, 0.30, 320 * FOOT, 1 / 3, 30 * FOOT),
    "C": (0.65, 1 / 6.5, 0.20, 500 * FOOT, 1 / 5, 15 * FOOT),
    "D": (0.80, 1 / 9, 0.15, 650 * FOOT, 1 / 8, 7 * FOOT),
}
"""The mean speed's factor and exponent, c, the length scale and its exponent, and zmin."""
_GUST_RESPONSE = {"B": (0.010, 170 * FOOT), "C": (0.005, 220 * FOOT), "D": (0.003, 250 * FOOT)}
"""κ and Ls."""
_GUST_OVER_MEAN = 1.43


class MeanWind(NamedTuple):
    """At each height: the speed, and the intensity and length scale of its turbulence."""

    speed: np.ndarray
    intensity: np.ndarray
    scale: np.ndarray


@dataclass(frozen=True)
class Face:
    """A face of a lattice, and how the wind meets it."""

    legs: int
    solidity: float
    round_share: float
    """Of its solid area."""
    angle: float = 0.0
    """In radians, between its outward normal and where the wind comes from."""

    def mixed(self, flat: float, rounded: float) -> float:
        return flat + self.round_share * (rounded - flat)


class Code(ABC):
    """The force on a panel is pressure × structural factor × drag × incidence × the solid area of one face."""

    title: str
    air_density: float
    averaged_over = 600.0
    """The seconds to which its mean speed and its peak belong."""

    def __init__(self, wind: Wind) -> None:
        self.wind, self.terrain, self.speed = wind, wind.terrain or "", wind.speed or 0.0
        self.density = wind.air_density if "air_density" in wind.model_fields_set else self.air_density

    @abstractmethod
    def mean_wind(self, z: np.ndarray) -> MeanWind:
        """That which its gusts ride on."""

    @abstractmethod
    def pressure(self, z: np.ndarray) -> np.ndarray:
        """Of a gust at each height."""

    @abstractmethod
    def structural_factor(self, z: np.ndarray, height: float, breadth: float) -> np.ndarray | float:
        """On the pressure at each height of a structure of this size."""

    @abstractmethod
    def span_factor(self, z: float, span: float) -> float:
        """On the pressure on a wire."""

    @abstractmethod
    def drag(self, face: Face) -> float:
        """Of the whole panel, in a wind square to the face."""

    def incidence(self, face: Face) -> float:
        return 1 + 0.2 * sin(2 * face.angle) ** 2 if face.legs == 4 else 1.0


class _Eurocode(Code):
    def drag(self, face: Face) -> float:
        (c1, c2), solidity = (2.25, 1.5) if face.legs == 4 else (1.9, 1.4), face.solidity
        flat = 1.76 * c1 * (1 - c2 * solidity + solidity**2)
        return face.mixed(flat, c1 * (1 - c2 * solidity) + (c1 + 0.875) * solidity**2)


class En1993(_Eurocode):
    title, air_density = "EN 1993-3-1 with EN 1991-1-4", 1.25

    def pressure(self, z: np.ndarray) -> np.ndarray:
        speed, intensity, _ = self.mean_wind(z)
        return (1 + 7 * intensity) * self.density * speed**2 / 2

    def structural_factor(self, z: np.ndarray, height: float, breadth: float) -> np.ndarray | float:
        """The code raises the gusts' part with the height of the member checked. Raising it with the height of the
        load instead gives every member at least that, in one pattern."""
        factor = self._cscd(height, breadth)
        return factor + 0.2 * np.clip(z / height, 0, 1) ** 2 * (factor - 1 / (1 + 7 * self.mean_wind(z).intensity))

    def span_factor(self, z: float, span: float) -> float:
        return 1.0

    def incidence(self, face: Face) -> float:
        if face.legs == 3:
            return face.mixed(1 - 0.1 * sin(1.5 * face.angle) ** 2, 1.0)
        return 1 + face.mixed(0.55, 0.8) * max(min(face.solidity, 1 - face.solidity), 0.2) * sin(2 * face.angle) ** 2

    def mean_wind(self, z: np.ndarray) -> MeanWind:
        roughness, lowest = _ROUGHNESS[self.terrain]
        growth = self.wind.topography * np.log(np.maximum(z, lowest) / roughness)
        speed = 0.19 * (roughness / 0.05) ** 0.07 * growth * self.speed
        return MeanWind(speed, 1 / growth, length_scale(z, self.terrain))

    def _cscd(self, height: float, breadth: float) -> float:
        frequency = self.wind.frequency
        if frequency is None or not self.speed:
            return 1.0
        speed, intensity, scale = map(float, self.mean_wind(np.array(0.6 * height)))
        background = 1 / (1 + 0.9 * ((breadth + height) / scale) ** 0.63)
        reduced = frequency * scale / speed
        spectrum = 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
        admittance = _admittance(4.6 * frequency * height / speed) * _admittance(4.6 * frequency * breadth / speed)
        resonance = pi / (4 * self.wind.damping) * spectrum * admittance
        crossings = max(frequency * sqrt(resonance / (background + resonance)), 0.08)
        root = sqrt(2 * log(600 * crossings))
        return (1 + 2 * max(root + 0.6 / root, 3) * intensity * sqrt(background + resonance)) / (1 + 7 * intensity)


class En50341(_Eurocode):
    title, air_density = "EN 50341-1:2001", 1.225
    TALLEST = 60.0

    def mean_wind(self, z: np.ndarray) -> MeanWind:
        growth = np.log(np.maximum(z, 10.0) / _ROUGHNESS[self.terrain][0])
        speed = self.speed * self.wind.topography * _LINE_TERRAIN[self.terrain][0] * growth
        return MeanWind(speed, 1 / growth, length_scale(np.maximum(z, 10.0), self.terrain))

    def pressure(self, z: np.ndarray) -> np.ndarray:
        speed, intensity, _ = self.mean_wind(z)
        return (1 + 2.28 * intensity) ** 2 * self.density * speed**2 / 2

    def structural_factor(self, z: np.ndarray, height: float, breadth: float) -> np.ndarray | float:
        return 1.05

    def span_factor(self, z: float, span: float) -> float:
        return min(1.3 - _LINE_TERRAIN[self.terrain][1] * log(min(span, 2000.0)), 1.0)


class _Asce(Code):
    air_density = _ASCE_AIR_DENSITY
    lowest: float
    directionality: float

    def pressure(self, z: np.ndarray) -> np.ndarray:
        return self._exposure(z) * self.wind.topography * self.directionality * self.density * self.speed**2 / 2

    def _exposure(self, z: np.ndarray) -> np.ndarray:
        alpha, gradient = _POWER_LAW[self.terrain]
        return 2.01 * (np.clip(z, self.lowest, gradient) / gradient) ** (2 / alpha)

    def _hourly(self, z: np.ndarray) -> MeanWind:
        """Over level ground, by ASCE 7."""
        mean, exponent, turbulence, length, growth, lowest = _TURBULENCE[self.terrain]
        ratio = np.maximum(z, lowest) / (33 * FOOT)
        return MeanWind(mean * ratio**exponent * self.speed, turbulence * ratio ** (-1 / 6), length * ratio**growth)


class Asce7(_Asce):
    title, lowest, directionality = "ASCE 7-10", 15 * FOOT, 0.85
    averaged_over = 3600.0
    RIGID = 0.85

    def mean_wind(self, z: np.ndarray) -> MeanWind:
        speed, intensity, scale = self._hourly(z)
        return MeanWind(speed * sqrt(self.wind.topography), intensity, scale)

    def structural_factor(self, z: np.ndarray, height: float, breadth: float) -> np.ndarray | float:
        frequency = self.wind.frequency
        if frequency is None or frequency >= 1 or not self.speed:
            return self.RIGID
        speed, intensity, scale = map(float, self._hourly(np.array(0.6 * height)))
        wavelength = speed / frequency
        background = 1 / (1 + 0.63 * ((breadth + height) / scale) ** 0.63)
        spectrum = 7.47 * scale / wavelength / (1 + 10.3 * scale / wavelength) ** (5 / 3)
        admittance = _admittance(4.6 * height / wavelength) * _admittance(4.6 * breadth / wavelength)
        resonance = spectrum * admittance * (0.53 + 0.47 * _admittance(15.4 * breadth / wavelength)) / self.wind.damping
        root = sqrt(2 * log(3600 * frequency))
        peak = sqrt(3.4**2 * background + (root + 0.577 / root) ** 2 * resonance)
        return 0.925 * (1 + 1.7 * intensity * peak) / (1 + 1.7 * 3.4 * intensity)

    def span_factor(self, z: float, span: float) -> float:
        return self.RIGID

    def drag(self, face: Face) -> float:
        (a, b), solidity = (4.0, 5.9) if face.legs == 4 else (3.4, 4.7), face.solidity
        return (a * solidity**2 - b * solidity + a) * face.mixed(1.0, min(0.51 * solidity**2 + 0.57, 1.0))

    def incidence(self, face: Face) -> float:
        return 1 + min(0.75 * face.solidity, 0.2) * sin(2 * face.angle) ** 2 if face.legs == 4 else 1.0


class Asce74(_Asce):
    title, lowest, directionality = "ASCE 74, third edition", 33 * FOOT, 1.0

    def mean_wind(self, z: np.ndarray) -> MeanWind:
        """Its E is twice the intensity. It has no length scale along the wind, so that is ASCE 7's."""
        speed = np.sqrt(self._exposure(z) * self.wind.topography) * self.speed / _GUST_OVER_MEAN
        return MeanWind(speed, self._gustiness(z) / 2, self._hourly(z).scale)

    def structural_factor(self, z: np.ndarray, height: float, breadth: float) -> np.ndarray | float:
        return self._gust_response(2 / 3 * height, 0.56 * 2 / 3 * height)

    def span_factor(self, z: float, span: float) -> float:
        return self._gust_response(z, 0.8 * span)

    def drag(self, face: Face) -> float:
        solidity = face.solidity
        if face.legs == 4:
            flat = max(min(4.1 - 5.2 * solidity, 4.0), 1.8, 1.3 + 0.7 * solidity)
        else:
            flat = max(min(3.7 - 4.5 * solidity, 3.6), 1.7, 1.0 + solidity)
        return flat * face.mixed(1.0, min(max(0.67 * solidity + 0.47, 0.67), 1.0))

    def _gust_response(self, z: float, size: float) -> float:
        background = 1 / sqrt(1 + size / _GUST_RESPONSE[self.terrain][1])
        return (1 + 2.7 * float(self._gustiness(np.array(z))) * background) / _GUST_OVER_MEAN**2

    def _gustiness(self, z: np.ndarray) -> np.ndarray:
        friction, alpha = _GUST_RESPONSE[self.terrain][0], _POWER_LAW[self.terrain][0]
        return 4.9 * sqrt(friction) * (self.lowest / np.maximum(z, self.lowest)) ** (1 / alpha)


_CODES: dict[str | None, type[Code]] = {"en1993": En1993, "en50341": En50341, "asce7": Asce7, "asce74": Asce74}


def code_of(wind: Wind) -> Code:
    return _CODES[wind.code](wind)


def length_scale(z: np.ndarray, terrain: str) -> np.ndarray:
    """Of turbulence along the wind, by EN 1991-1-4."""
    roughness, lowest = _ROUGHNESS[terrain]
    return 300 * (np.maximum(z, lowest) / 200) ** (0.67 + 0.05 * log(roughness))


def _admittance(eta: float) -> float:
    return 1 / eta + expm1(-2 * eta) / (2 * eta**2) if eta > 1e-6 else 1.0
