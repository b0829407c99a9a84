"""One load set's wind as a case's `gusts` and `downburst` make it vary in time. Heights are in m above the ground."""

from math import pi, sin, sqrt

import numpy as np

from fiberfe.loads.codes import MeanWind, code_of, length_scale
from fiberfe.loads.turbulence import DECAY, HIGHEST_FREQUENCY, RECORD, Turbulence
from fiberfe.loads.weather import REFERENCE_HEIGHT, pressure_at
from fiberfe.model.cases import Case
from fiberfe.model.storm import Gusts
from fiberfe.model.units import Units
from fiberfe.model.weather import Wind
from fiberfe.structure.resolved import Structure

RUN_IN = 10.0
"""The seconds in which a gusty wind rises from still air."""
_NOSE = 50.0
"""The height of a downburst's greatest speed, unless given."""
_WOOD_NOSE = 0.1836
"""Where Wood's profile is greatest, over the height at which it has fallen to half."""
_LOWEST = 1.0
"""A downburst's speed is constant below it, where the profile would come to nothing."""
_CALM = 0.1
"""In m/s, so that still air has a time scale."""


def duration_of(case: Case) -> float:
    """Of its storm; nothing if it has none."""
    return case.downburst.duration if case.downburst else RECORD if case.gusts else 0.0


def assumptions(structure: Structure, name: str) -> list[str]:
    case = structure.cases[name]
    used = [key for key, factor in (*case.constant.items(), *case.sets.items()) if factor and case.has_storm]
    winds = {key: wind for key in used if (wind := structure.load_sets[key].wind)}
    return [f"Wind of '{key}': {Storm(wind, case, structure.units).describe()}." for key, wind in winds.items()]


def warnings(case: Case) -> list[str]:
    if case.duration is None or case.duration >= duration_of(case):
        return []
    return [f"It lasts {case.duration:g} s of a storm of {duration_of(case):g} s, so it may miss the peak of the wind."]


class Storm:
    def __init__(self, wind: Wind, case: Case, units: Units) -> None:
        self.wind, self.downburst, self._units = wind, case.downburst, units
        self.gusts = case.gusts if isinstance(case.gusts, Gusts) else None
        self._code = code_of(wind) if wind.code else None
        self.density = self._code.density if self._code else wind.air_density
        self._reference = self._in_metres(wind.reference_height, REFERENCE_HEIGHT / 1000)
        self._nose = self._in_metres(case.downburst.height if case.downburst else None, _NOSE)

    def strength(self, time: float) -> float:
        """The factor on the speed. The pressure rises as sin², so it starts no swing of its own."""
        if self.downburst:
            return sin(pi * time / self.downburst.duration) if time < self.downburst.duration else 0.0
        return sin(pi / 2 * min(time / RUN_IN, 1.0))

    def mean_wind(self, z: np.ndarray) -> MeanWind:
        """At full strength."""
        speed, intensity, scale = self._code.mean_wind(z) if self._code else self._as_given(z)
        if self.downburst:
            speed = self._written_speed() * self._outflow(z) / self._outflow(np.array(self._reference))
        given = self.gusts.intensity if self.gusts else 0.0
        return MeanWind(speed, intensity if given is None else np.full(z.shape, given), scale)

    def turbulence(self, ends: np.ndarray, height: float) -> Turbulence:
        """For `ends` as it takes them, from the foot of a structure of this height. The waves' phases are counted from
        where the load counts most, so that a change of speed alters least there."""
        assert self.gusts is not None
        z = np.append(ends[..., 2].mean(axis=1), 2 / 3 * height)
        speeds, _, scales = self.mean_wind(z)
        speeds = np.maximum(speeds, _CALM)
        return Turbulence(self.gusts.seed, ends - (0, 0, z[-1]), (scales / speeds)[:-1], float(speeds[-1]))

    def describe(self) -> str:
        speed, intensity, scale = map(float, self.mean_wind(np.array(self._reference)))
        text = f"{speed:.3g} m/s at {self._reference:.3g} m"
        if self.downburst:
            greatest = float(self.mean_wind(np.array(self._nose)).speed)
            text = (
                f"a downburst that rises to {text}, and {greatest:.3g} m/s at {self._nose:.3g} m by Wood's profile, "
                f"and falls again, as half a sine of {self.downburst.duration:g} s"
            )
        else:
            minutes = f"{self._code.averaged_over / 60:g}-minute " if self._code else ""
            text = f"a {minutes}mean of {text}, reached in {RUN_IN:g} s"
        if self.gusts:
            text += (
                f"; gusts of seed {self.gusts.seed}, with the intensity {intensity:.3g} and the length scale "
                f"{scale:.3g} m at {self._reference:.3g} m, the spectrum of EN 1991-1-4 up to {HIGHEST_FREQUENCY:g} Hz "
                f"and the coherence exp(-{DECAY:g} f r / U)"
            )
        return text + (
            f". The gust, structural and span factors of {self._code.title} are left out" if self._code else ""
        )

    def _as_given(self, z: np.ndarray) -> MeanWind:
        """A wind with no code has the length scale of open country."""
        pressure = pressure_at(self.wind, self._units, 1000 * z + self.wind.ground * self._units.length_in_mm)
        return MeanWind(np.sqrt(2e6 * pressure / self.density), np.zeros(z.shape), length_scale(z, "II"))

    def _written_speed(self) -> float:
        """With the topography, which in ASCE's codes is a factor on the pressure."""
        wind, units = self.wind, self._units
        if wind.pressure is not None:
            return sqrt(2e6 * wind.pressure * units.force_in_n / units.length_in_mm**2 / self.density)
        return (wind.speed or 0.0) * wind.topography ** (0.5 if wind.code in ("asce7", "asce74") else 1.0)

    def _outflow(self, z: np.ndarray) -> np.ndarray:
        """Wood's profile."""
        from scipy.special import erfc

        share = np.maximum(z, _LOWEST) * _WOOD_NOSE / self._nose
        return share ** (1 / 6) * erfc(0.7 * share)

    def _in_metres(self, height: float | None, default: float) -> float:
        return height * self._units.length_in_mm / 1000 if height else default
