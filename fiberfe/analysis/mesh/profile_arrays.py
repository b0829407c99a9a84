"""The constants of a structure's profiles, as arrays with a row for each."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from math import inf, pi

import numpy as np

from fiberfe.analysis.mesh.profiles import Profile, depth
from fiberfe.elements.layout import FIBER, PROFILE
from fiberfe.materials.fiber_law import FIBER_LAW
from fiberfe.sections.cross_section import CrossSection


class ProfileArrays:
    """All meshes of the structure share them, so they must not be changed."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._profiles = profiles
        self.axes = np.array([profile.axis for profile in profiles]).reshape(-1, 2)
        self.areas = np.array([profile.section.A for profile in profiles])
        self.weak_rigidities = np.array([profile.steel.E * profile.section.I_weak for profile in profiles])
        self.least_lengths = np.array([profile.law.least_length for profile in profiles])
        self.buckle_lengths = np.array([profile.law.buckle_length for profile in profiles])
        self.fiber_shapes = shapes = np.concatenate([np.zeros((5, 0)), *(each.shapes for each in profiles)], axis=1)
        areas = np.concatenate([np.zeros(0), *(profile.areas for profile in profiles)])
        weights, (rows, columns) = np.vstack([np.ones(len(areas)), shapes[:4]]), np.triu_indices(5)
        self.fibers = np.zeros(len(areas), FIBER)
        self.fibers["weights"][:, 0, :5] = (weighted := areas * weights).T
        self.fibers["products"][:, 0, :15] = (weighted[rows] * weights[columns]).T
        self.records = records = np.zeros(len(profiles), PROFILE)
        records["fibers"] = counts = np.array([len(profile.areas) for profile in profiles], int)
        records["first_fiber"] = np.cumsum(counts) - counts
        records["elastic"] = np.array([profile.elastic for profile in profiles]).reshape(-1, 5, 5)
        records["GJ"] = [profile.steel.G * profile.section.J for profile in profiles]
        records["centroid"] = np.array([profile.section.centroid for profile in profiles]).reshape(-1, 2) - self.axes
        records["polar_radius2"] = [profile.polar_radius2 for profile in profiles]
        records["warps"] = [profile.warps for profile in profiles]
        records["law"] = np.array([profile.law.constants() for profile in profiles], FIBER_LAW)
        wagner = np.bincount(np.repeat(np.arange(len(counts)), counts), weighted[3] * shapes[4], len(counts))
        records["residual_wagner"] = records["law"]["E"] * wagner

    @cached_property
    def corners(self) -> np.ndarray:
        """(profiles, 5, most corners) as `Profile.corners`, padded with zeros, which see only the mean strain.

        All are zero for a profile of one fiber or none."""
        own = {row: each.corners() for row, each in enumerate(self._profiles) if len(each.areas) > 1}
        found = np.zeros((len(self._profiles), 5, max((each.shape[1] for each in own.values()), default=1)))
        for row, corners in own.items():
            found[row, :, : corners.shape[1]] = corners
        return found

    @cached_property
    def plastic_twist_rates(self) -> np.ndarray:
        """At which elastic St Venant torsion carries the torque that yields the whole section."""
        return np.array(
            [
                _torsion_modulus(each.drawn) * each.steel.fy / 3**0.5 / (each.steel.G * each.section.J)
                if each.steel.fy is not None and len(each.areas) > 1
                else inf
                for each in self._profiles
            ]
        )

    @cached_property
    def shear_strengths(self) -> np.ndarray:
        """(profiles, 2) along y and z."""
        areas = np.array([profile.section.shear_areas for profile in self._profiles]).reshape(-1, 2)
        return areas * np.array([profile.steel.fy or inf for profile in self._profiles])[:, None] / 3**0.5

    @cached_property
    def depths(self) -> np.ndarray:
        return np.array([depth(profile.drawn) or 1.0 for profile in self._profiles])

    @cached_property
    def folding_strains(self) -> np.ndarray:
        return np.array([profile.law.folding_strain for profile in self._profiles])

    @cached_property
    def rupture_strains(self) -> np.ndarray:
        return np.array([profile.steel.strain_at_rupture for profile in self._profiles])

    @cached_property
    def softens(self) -> np.ndarray:
        return np.array([profile.law.softens for profile in self._profiles], bool)


@lru_cache(maxsize=1024)
def _torsion_modulus(section: CrossSection) -> float:
    """When plastic."""
    sizes, line = section.dimensions, section.centre_line
    if line is not None:
        return float(line.widths @ line.thickness**2) / 2
    if section.shape == "box":
        return 2 * (sizes["b"] - sizes["t"]) * (sizes["h"] - sizes["t"]) * sizes["t"]
    if "d" in sizes:
        return pi * (sizes["d"] ** 3 - (sizes["d"] - 2 * sizes.get("t", sizes["d"] / 2)) ** 3) / 12
    thin, wide = sorted((sizes["b"], sizes["h"]))
    return thin**2 * (3 * wide - thin) / 6
