"""A cross-section as the solver and the design rules see it, in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import atan2, cos, hypot, pi, sin
from typing import NamedTuple

import numpy as np

ANGLES = ("angle", "cold_formed_angle", "lipped_angle")
"""Those whose legs are square to each other."""
ANGLES_60 = ("angle_60", "cold_formed_angle_60")
ALL_ANGLES = (*ANGLES, *ANGLES_60)
PLAIN_ANGLES = ("angle", "cold_formed_angle", *ANGLES_60)
ROLLED_ANGLES = ("angle", "angle_60")
HOLLOW = ("tube", "box")


class Opening(NamedTuple):
    """Between the legs of an angle. Points are y + iz, from the heel; leg b runs along +y."""

    degrees: float
    leg_h: complex
    """Its direction."""

    @property
    def bisector(self) -> complex:
        return 1 + self.leg_h

    def other_leg(self, point: complex) -> complex:
        """The mirror image in the bisector: how far a point is along leg h and over its back, or the reverse."""
        return self.leg_h * complex(point).conjugate()

    def meeting(self, over_b: float, over_h: float) -> complex:
        """The point at these heights over the backs of the legs."""
        return complex((over_h + over_b * self.leg_h.real) / self.leg_h.imag, over_b)


SQUARE, SIXTY = Opening(90, 1j), Opening(60, complex(0.5, 0.75**0.5))


def opening_of(shape: str) -> Opening:
    return SIXTY if shape in ANGLES_60 else SQUARE


@dataclass(frozen=True, eq=False)
class Fibers:
    """Integration points over a section, in the section's own y and z."""

    y: np.ndarray
    z: np.ndarray
    area: np.ndarray
    warping: np.ndarray
    """Axial displacement per unit rate of twist about the shear centre, through-thickness part included.

    It has no mean and no first moments over the fibers. It is all zero for closed and solid sections."""
    position: np.ndarray
    """Where a fiber lies across its leg, from 0 at the heel to 1 at the toe: the abscissa of residual stresses."""


@dataclass(frozen=True, eq=False)
class CentreLine:
    """An open thin-walled section as flat strips."""

    points: np.ndarray
    """(n, 2) y and z."""
    strips: np.ndarray
    """(m, 2) indices of points."""
    thickness: np.ndarray
    """(m,)"""

    @classmethod
    def through(cls, points: np.ndarray, strips: Sequence[Sequence[int]], thickness: Sequence[float]) -> "CentreLine":
        """From points given as complex numbers y + iz."""
        return cls(np.column_stack([points.real, points.imag]), np.array(strips), np.array(thickness, dtype=float))

    @property
    def widths(self) -> np.ndarray:
        return np.linalg.norm(self.points[self.strips[:, 1]] - self.points[self.strips[:, 0]], axis=1)


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Constants about centroidal axes parallel to y and z: Iy = ∫z² dA, Iz = ∫y² dA, Iyz = ∫yz dA."""

    shape: str
    A: float
    Iy: float
    Iz: float
    Iyz: float
    J: float
    Iw: float
    centroid: tuple[float, float]
    shear_centre: tuple[float, float]
    dimensions: dict[str, float] = field(default_factory=dict)
    """The shape's own sizes by their keys in the model file, defaults filled in."""
    fibers: Fibers | None = None
    """None for a section given by its constants alone. Sums over them give A, the centroid, Iy, Iz, Iyz and Iw."""
    centre_line: CentreLine | None = None
    """Of an open section alone."""
    outline: tuple[np.ndarray, ...] = ()
    """Closed (n, 2) polygons for drawing: the boundary, then any hole. Shape "open" has one for each strip."""
    refinement: int = 1
    """The multiple of the default number of fibers."""

    @property
    def shear_areas(self) -> tuple[float, float]:
        """Along y and z, when plastic. Each wall of an open section carries shear along itself."""
        if self.shape == "box":
            b, h = self.dimensions["b"], self.dimensions["h"]
            return self.A * b / (b + h), self.A * h / (b + h)
        if (line := self.centre_line) is None:
            return (self.A * (2 / pi if self.shape == "tube" else 1.0),) * 2
        y, z = np.maximum(line.thickness @ np.abs(np.diff(line.points[line.strips], axis=1)[:, 0]), 0.1 * self.A)
        return float(y), float(z)

    @property
    def I_strong(self) -> float:
        return (self.Iy + self.Iz) / 2 + hypot((self.Iy - self.Iz) / 2, self.Iyz)

    @property
    def I_weak(self) -> float:
        return (self.Iy * self.Iz - self.Iyz**2) / self.I_strong if self.I_strong else 0.0

    @property
    def weak_direction(self) -> tuple[float, float]:
        """The unit vector in which the section deflects when it bends about its weak axis; either sense."""
        stiff = atan2(2 * self.Iyz, self.Iz - self.Iy) / 2
        return -sin(stiff), cos(stiff)


def thickened(section: CrossSection, ratio: float) -> CrossSection:
    """With walls that are a little thicker or thinner about the same centre line, or a solid of so much area."""
    warping = ratio if section.shape in PLAIN_ANGLES else 1.0  # a plain angle warps only through its thickness
    if (fibers := section.fibers) is not None:
        fibers = Fibers(fibers.y, fibers.z, ratio * fibers.area, warping * fibers.warping, fibers.position)
    constants = {key: ratio * getattr(section, key) for key in ("A", "Iy", "Iz", "Iyz")}
    constants["J"] = section.J * ratio ** (1 if section.centre_line is None else 3)
    return replace(section, fibers=fibers, Iw=section.Iw * ratio * warping**2, **constants)
