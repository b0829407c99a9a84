"""What can be done to a set of like members, and what it takes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import ceil, sqrt
from typing import Literal, NamedTuple

from fiberfe.model.sizing import Prices
from fiberfe.sections.cross_section import ALL_ANGLES, CrossSection, opening_of
from fiberfe.sizing.stock import Item, in_inches
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedMember

Work = Literal["keep", "bolts", "new", "star", "back_to_back"]
PAIRS = ("star", "back_to_back")
EDGE_IN_DIAMETERS = 1.5
"""The least distance from a chosen bolt to the toe and to the heel, which also leaves room for its washer."""
_BOLT_KILOGRAMS = 3.5e-5
"""Assumed of a bolt with its nut and washer, over the cube of its diameter in mm: 0.14 kg for an M16."""
_CHORD_SLENDERNESS = 50.0
"""The most that an angle of a pair has between its plates."""


class Bolts(NamedTuple):
    """At each bolted end. `number` is of one line, so a splice has twice as many."""

    diameter: float
    number: int
    fu: float | None = None
    """None leaves the joint's own."""

    @property
    def size(self) -> str:
        return f"M{self.diameter:g}" if self.diameter == round(self.diameter) else f"{in_inches(self.diameter)}in"


class Option(NamedTuple):
    """`item` is the new section, or the second angle. Without `bolts` the joints stay as they are drawn."""

    work: Work = "keep"
    item: Item | None = None
    bolts: Bolts | None = None


KEEP = Option()


@dataclass(frozen=True)
class Bill:
    """What must be brought to the site. Masses are in kg, and `steel_cost` is that of the `members`."""

    members: float = 0.0
    fittings: float = 0.0
    pieces: int = 0
    bolts: Counter[float] = field(default_factory=Counter)
    """By diameter."""
    props: int = 0
    steel_cost: float = 0.0

    def __add__(self, other: "Bill") -> "Bill":
        return Bill(*(own + more for own, more in zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def kilograms(self) -> float:
        return self.members + self.fittings

    def cost(self, prices: Prices | None) -> float:
        """Without prices it is the mass."""
        if prices is None:
            return self.kilograms
        work = prices.piece * self.pieces + prices.bolt * self.bolts.total() + prices.prop * self.props
        return self.steel_cost + prices.steel * self.fittings + work


def steel_bill(item: Item, length: float, pieces: int, density: float, prices: Prices | None) -> Bill:
    kilograms = 1e-9 * density * item.section.A * length
    return Bill(kilograms, pieces=pieces, steel_cost=kilograms * (item.price or (prices.steel if prices else 0.0)))


def bolt_bill(count: int, diameter: float) -> Bill:
    return Bill(fittings=count * _BOLT_KILOGRAMS * diameter**3, bolts=Counter({diameter: count}))


def lines_of(joint: Bolting) -> int:
    return joint.holes.lines if joint.holes else 2 if joint.leg == "both" else 1


def bolted_ends(member: ResolvedMember) -> list[Bolting]:
    return [joint for joint in (member.joints[0], member.joints[-1]) if not isinstance(joint, str)]


def drawn_bolts(members: Iterable[ResolvedMember]) -> Bolts | None:
    """The least that are no less than any at their ends, were none missing."""
    if not (ends := [joint for member in members for joint in bolted_ends(member)]):
        return None
    count = max(ceil((joint.bolts + joint.missing) / lines_of(joint)) for joint in ends)
    return Bolts(max(joint.diameter for joint in ends), count)


def moved_attach(member: ResolvedMember, section: CrossSection) -> tuple[float, float]:
    """On another section a given point keeps its share of the leg's width, and of its thickness."""
    old, new, (y, z) = member.section.dimensions, section.dimensions, member.attach
    if not member.attach_is_given:
        return section.shear_centre if member.attach == member.section.shear_centre else section.centroid
    if member.section.shape in ALL_ANGLES and section.shape in ALL_ANGLES and member.pair is None:
        point, mirrored = complex(y, z), opening_of(member.section.shape).other_leg(complex(y, z))
        leg = "h" if mirrored.imag < point.imag else "b"
        along, over = (mirrored.real, mirrored.imag) if leg == "h" else (y, z)
        if over <= old["t"]:  # behind the leg it lies in a plate, which is as it was
            moved = complex(along * new[leg] / old[leg], over * (new["t"] / old["t"] if over > 0 else 1.0))
            moved = opening_of(section.shape).other_leg(moved) if leg == "h" else moved
            return moved.real, moved.imag
    scale = _width(section) / _width(member.section)
    return y * scale, z * scale


def largest_bolt(member: ResolvedMember, section: CrossSection) -> float:
    """The diameter that fits at each of its bolted ends, were it of that section."""
    room = []
    for joint in bolted_ends(member) if section.shape not in ("rod", "general") else ():
        width = joint.legs[0] * _width(section, joint.leg) / _width(member.section, joint.leg)
        share = joint.gauge / joint.legs[0] if joint.gauge else 0.5
        room.append(width * min(share, 1 - share))
    return min(room, default=float("inf")) / EDGE_IN_DIAMETERS + 1e-6


def plates_in_a_span(member: ResolvedMember, second: CrossSection) -> int:
    radius = min(sqrt(section.I_weak / section.A) for section in (member.section, second))
    return min(max(2, ceil(member.lengths.max() / (_CHORD_SLENDERNESS * radius)) - 1), 20)


def plate_bolts(member: ResolvedMember, option: Option, diameters: list[float]) -> Bolts:
    """Of one plate in one angle of a pair: the size nearest to M16 that both angles take."""
    assert option.item is not None
    leg = min(_width(member.section, "both"), _width(option.item.section, "both"))
    fitting = [size for size in diameters if 2 * EDGE_IN_DIAMETERS * size <= leg] or diameters[:1]
    return Bolts(min(fitting, key=lambda size: abs(size - 16)), 2 if option.work == "star" else 1)


def _width(section: CrossSection, leg: str = "b") -> float:
    sizes = section.dimensions
    legs = [sizes[key] for key in ("bh" if leg == "both" else leg) if key in sizes]
    return min(legs) if legs else sizes.get("d", sqrt(section.A))
