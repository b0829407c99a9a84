"""The stiffness and strength, out of their plane, of an angle's bolted leg and of the plate under it. In N and mm.

A moment passes as contact at one end of the lap and tension in the bolts. The numbers in the flexibilities were
fitted to the elastic shell model in validation/lap_shell.py, and to no strength.

The fit was by least squares on 75 shells (seed 0), and rounded. It also gave the share of the end distance that is
free, the spread at 45° and the height of the leg's hinge. The patch is that of the solid struts. Plane strain, and a
T-stub with no term for the toe, were each preferred to one alternative on those 28 struts, which moved the COV from
3.1 % to 1.9 %. The hinge's height on a long gusset was preferred to the shells' on six solids with real bolts, and the
rise between the two is an estimate. So are the flange's spread and the twist, which were compared with nothing.
"""

from dataclasses import dataclass
from math import inf, sqrt

from fiberfe.materials.steel import Steel

_PATCH = 0.65
"""A bolt holds its plies flat out to this many diameters from its axis."""
_LEG_BENDING, _LEG_SHEAR, _PLATE_ALONG, _PLATE_ACROSS = 1 / 7, 4.7, 1 / 6, 0.2
_FLANGE_SPREAD = 3.0
"""A long flange bends over this many of its free lengths beside what is bolted to it."""
_LEAST_SINE = 0.5
_LONG_GUSSET = 15.0
"""In thicknesses: the shortest of the long gussets that were solved as solids."""


@dataclass(frozen=True)
class Ply:
    """A leg or a plate."""

    steel: Steel
    thickness: float

    @property
    def rigidity(self) -> float:
        return self.steel.E * self.thickness**3 / (12 * (1 - self.steel.nu**2))

    @property
    def plastic_moment(self) -> float:
        """Of a unit length."""
        return (self.steel.fy or inf) * self.thickness**2 / 4


@dataclass(frozen=True)
class Strip:
    """The free part of a plate between two hinges: where it is held, and where the member stiffens it."""

    places: tuple[float, float]
    """Out of the member, from the middle of the bolts."""
    widths: tuple[float, float]
    length: float


@dataclass(frozen=True)
class Lap:
    """A line of bolts through a leg and a plate. `depth` is the width of the angle's other leg."""

    leg: Ply
    plate: Ply
    width: float
    depth: float
    gauge: float
    bolts: int
    diameter: float
    pitch: float
    end_distance: float

    @property
    def _bolt_line(self) -> float:
        return (self.bolts - 1) * self.pitch

    @property
    def _lever(self) -> float:
        """From the tip to the far edge of the furthest bolt."""
        return self.end_distance + self._bolt_line + _PATCH * self.diameter

    @property
    def _clear(self) -> float:
        """The part of the leg that bends, between the heel and the bolts."""
        return max(self.gauge - self.leg.thickness / 2 - _PATCH * self.diameter, self.leg.thickness)

    @property
    def _stiffened(self) -> float:
        """The member stiffens its plate up to the middle of the end distance."""
        return (self._bolt_line + self.end_distance) / 2

    def gusset(self, width: float, gap: float) -> Strip:
        """Held across the member, `gap` beyond its tip. The load spreads at 45° from the far end of the lap."""
        tip, length = self._stiffened, self.end_distance / 2 + gap
        held_width, tip_width = (min(width, self.width + 2 * (self._lever + reach)) for reach in (length, 0))
        return Strip((tip + length, tip), (held_width, tip_width), length)

    def flange(self, gauge: float, crossing: float) -> Strip:
        """Held along its heel, `gauge` from the bolts. `crossing` is the squared sine from the heel to the member.

        Only the moment's part about the heel bends it, so it is stronger by the sine and stiffer by its square.
        """
        sine, tip, thickness = max(sqrt(crossing), _LEAST_SINE), self._stiffened, self.plate.thickness
        free = max(gauge - thickness / 2 - tip * sine, thickness)
        width = (self.width + self._bolt_line * sqrt(1 - crossing) + _FLANGE_SPREAD * free) / sine
        return Strip((tip + free / sine, tip), (width, width), free * sine)

    @property
    def leg_flexibility(self) -> float:
        """Radians per moment, of the bolted leg in bending and the other in shear."""
        shear = _LEG_SHEAR / (self.leg.steel.G * self.leg.thickness * self.depth * self._lever)
        return _LEG_BENDING * (self._clear / self._lever) ** 2 / self.leg.rigidity + shear

    def plate_flexibility(self, width: float, lifted: bool = False) -> float:
        """Of the plate under the leg. Where the tip lifts off, the plate is free up to the outer bolt."""
        along = _PLATE_ALONG * self._lever + lifted * self.end_distance / 2
        return (along / width + _PLATE_ACROSS * (self._clear / self._lever) ** 2) / self.plate.rigidity

    @property
    def pivot(self) -> float:
        """The height over the leg's back about which it turns: its middle for one bolt, and its back for many."""
        return self.leg.thickness / 2 / self.bolts**2

    def hanging(self, gusset: Strip) -> float:
        """From 0 where the member's tip presses on a short gusset, to 1 where it lifts off one that sways."""
        return min(gusset.length / (_LONG_GUSSET * self.plate.thickness), 1.0) ** 2

    @property
    def strength(self) -> float:
        """The moment at which yield lines run along the heel and the bolts, as in a T-stub."""
        return 2 * self.leg.plastic_moment / self._clear * self._lever * (self._lever / 2 + 2 * self._clear)

    @property
    def twisting_stiffness(self) -> float:
        length = self._lever + 2 * self._clear
        return 2 * length / self.gauge / (1 / self.leg.rigidity + 1 / self.plate.rigidity)
