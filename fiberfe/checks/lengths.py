"""A span's unbraced length about each axis, and the conditions at the ends of that length."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import atan2, cos, hypot, inf, radians, sin, sqrt
from typing import Literal, NamedTuple

import numpy as np

from fiberfe.model.design import MemberDesign
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.holding import HELD
from fiberfe.structure.layout import Layout, Span

Axis = Literal["v", "y", "z"]
AXES: tuple[Axis, ...] = ("v", "y", "z")
STAGGER_FACTOR = 1.2
STUB = 30.0
"""Up to this L/r, a span that is free to sway counts as a cantilever. Its real restraint is tested with the whole."""
_ALONG = cos(radians(30))
"""A brace within this angle of the direction of buckling about y or z stops it."""
_ALONG_WEAK = 0.3
_SQUARE = cos(radians(2))

Direction = tuple[float, float]
"""A unit vector in a section's y and z."""
_BOTH_WAYS = ((1.0, 0.0), (0.0, 1.0))


@dataclass(frozen=True)
class Unbraced:
    """In mm. `loose_ends` are neither restrained nor continuous.

    Where an end is free to sway, `distance` is that between the ends, and `length` is None unless it is compressed."""

    axis: Axis
    length: float | None
    radius: float
    between: tuple[str, str]
    eccentric_ends: int
    restrained_ends: int
    loose_ends: int
    remark: str = ""
    distance: float | None = None

    @property
    def lateral_length(self) -> float:
        """For twisting and for tipping sideways, and for limits on slenderness: at most that of a cantilever."""
        return min(self.length or inf, 2 * self.distance if self.distance else inf)

    @property
    def slenderness(self) -> float:
        return inf if self.length is None else self.length / self.radius

    @property
    def kind(self) -> tuple:
        """All but its place, and the round-off in its length."""
        length = self.length and round(self.length, 6)
        return length, round(self.radius, 9), self.eccentric_ends, self.restrained_ends, self.loose_ends, self.distance


@dataclass(frozen=True, eq=False)
class Crossing:
    """Two runs through one node, as their two spans there. The other's tension may hold this one out of their plane."""

    own: tuple[Span, Span]
    other: tuple[Span, Span]


@dataclass(frozen=True, eq=False)
class Fixity:
    """The end of a run, fixed to other spans. They restrain it unless they need their stiffness themselves."""

    own: Span
    others: list[Span]


Aid = Crossing | Fixity
"""What helps a span in some cases and not in others."""


class _Stop(NamedTuple):
    """A node passed on the way along a run. It is `held` in none, one or two directions."""

    node: str
    distance: float
    held: tuple[Direction, ...]
    eccentric: bool
    continuous: bool
    clamped: bool
    fixity: Fixity | None
    crossings: list[Crossing]
    remark: str


class Bracing:
    """What lies along the run on both sides of a span, as far as the first nodes that are held both ways."""

    def __init__(self, layout: Layout, span: Span, section: CrossSection) -> None:
        self._layout, self._span, self._section = layout, span, section
        self._design = layout.structure.members[span.member].design
        self._sides = [_walk(layout, span, node) for node in span.nodes]
        self._found: dict[frozenset[Aid], list[Unbraced]] = {}
        self.aids: list[Aid] = [
            aid for stops in self._sides for stop in stops for aid in (*stop.crossings, stop.fixity) if aid is not None
        ]
        first, last = (stops[-1] for stops in self._sides)
        self.sways = not (first.remark or last.remark) and layout.sways(span, first.node, last.node)
        """Its ends move apart across it unless something bends, though other members may seem to hold them."""

    def lengths(self, granted: Collection[Aid] = ()) -> list[Unbraced]:
        """About the weak axis and about y and z, with the member's overrides applied."""
        found = self.found(granted)
        return [_overridden(about, self._design) for about in found] if self._design.model_fields_set else found

    def found(self, granted: Collection[Aid] = ()) -> list[Unbraced]:
        """As the structure gives them."""
        key = frozenset(granted)
        if key not in self._found:
            sides = [[_aided(stop, key) for stop in stops] for stops in self._sides] if key else self._sides
            self._found[key] = [_about(axis, self._span, self._section, sides) for axis in AXES]
        return self._found[key]

    @property
    def is_triangulated(self) -> bool:
        """Whether other members meet both ends and hold them both ways, so that the span needs no bending to stand."""
        ends = [stops[0] for stops in self._sides]
        are_held = all(
            (len(end.held) == 2 or end.crossings) and self._layout.others(self._span, end.node) for end in ends
        )
        return are_held and not self.sways

    @property
    def is_a_beam(self) -> bool:
        """Whether it sways, or has an end that nothing holds. Then its moments are needed for equilibrium."""
        return self.sways or not all(stops[0].held for stops in self._sides)


def held_directions(holding: np.ndarray, span: Span) -> list[tuple[float, Direction]]:
    """The principal directions across a span in which a node is held, each after the sum of squared cosines to it."""
    (_, _, _), (_, yy, yz), (_, _, zz) = span.axes.T.dot(holding).dot(span.axes).tolist()
    mean, spread, angle = (yy + zz) / 2, hypot((yy - zz) / 2, yz), atan2(2 * yz, yy - zz) / 2
    principal = (mean + spread, (cos(angle), sin(angle))), (mean - spread, (-sin(angle), cos(angle)))
    return [entry for entry in principal if entry[0] >= HELD]


def _walk(layout: Layout, span: Span, node: str) -> list[_Stop]:
    """The nodes from one end of a span outward, up to the first that is always held in both directions."""
    stops, distance, here = [], 0.0, span
    while True:
        onward = layout.continuation(here, node)
        held, crossings, remark = held_directions(layout.holding[node], span), [], ""
        if len(held) < 2 and (passing := layout.crossings(here, node)):
            if onward is None:
                bending = sum(np.eye(3) - np.outer(a.axes[:, 0], a.axes[:, 0]) for a, _ in passing)
                held = held_directions(layout.holding[node] + bending, span)
                remark = f"{node} is held by the bending of {passing[0][0].member}"
            else:
                crossings = [Crossing((here, onward), other) for other in passing]
        clamped, fixed_to = layout.is_clamped(here, node), layout.fixed_to(here, node)
        fixity = Fixity(here, fixed_to) if fixed_to and not clamped else None
        ways, eccentric = tuple(way for _, way in held), layout.is_eccentric(here, node)
        stops.append(_Stop(node, distance, ways, eccentric, onward is not None, clamped, fixity, crossings, remark))
        if len(held) == 2 or onward is None or onward is span:
            return stops
        here, node, distance = onward, onward.other(node), distance + onward.length


def _aided(stop: _Stop, granted: frozenset[Aid]) -> _Stop:
    if stop.fixity in granted:
        return stop._replace(clamped=True)
    for crossing in stop.crossings:
        if crossing in granted:
            remark = f"{stop.node} is held by the tension in {crossing.other[0].member}"
            return stop._replace(held=_BOTH_WAYS, remark=remark)
    return stop


def deflection_about(axis: Axis, section: CrossSection) -> Direction:
    return section.weak_direction if axis == "v" else _BOTH_WAYS[axis == "y"]


def _about(axis: Axis, span: Span, section: CrossSection, sides: list[list[_Stop]]) -> Unbraced:
    y, z = deflection = deflection_about(axis, section)
    least = _ALONG_WEAK if axis == "v" else _ALONG
    ends, passed, bounded = [], list[Direction](), True
    for stops in sides:
        for stop in stops:
            if len(stop.held) == 2 or (stop.held and abs(stop.held[0][0] * y + stop.held[0][1] * z) >= least):
                break
            passed += stop.held
        else:
            bounded = False
        ends.append(stop)
    first, last = ends
    length = span.length + first.distance + last.distance
    remarks = [end.remark for end in ends if end.remark]
    radius = radius_toward(section, deflection)
    if axis != "v" and passed:
        # The member buckles square to the braces that it passes, which need not be square to its legs.
        radius = min(radius if abs(a * z - b * y) >= _SQUARE else radius_toward(section, (-b, a)) for a, b in passed)
        if any(len(end.held) == 1 for end in ends) and abs(section.Iyz) > 0.01 * section.I_weak:
            length *= STAGGER_FACTOR
            remarks.append(f"staggered bracing: {STAGGER_FACTOR} times the distance")
    if not bounded and length**2 * section.A <= STUB**2 * section.I_weak:
        length, bounded = 2 * length, True
        remarks.append("a stub that is free to sway: twice the distance")
    return Unbraced(
        axis=axis,
        length=length if bounded else None,
        radius=radius,
        between=(first.node, last.node),
        eccentric_ends=first.eccentric + last.eccentric,
        restrained_ends=first.clamped + last.clamped,
        loose_ends=2 - (first.clamped or first.continuous) - (last.clamped or last.continuous),
        remark="; ".join(remarks),
        distance=None if bounded else length,
    )


def radius_toward(section: CrossSection, deflection: Direction) -> float:
    y, z = deflection
    return sqrt(max(section.Iz * y**2 + 2 * section.Iyz * y * z + section.Iy * z**2, 0.0) / section.A)


def _overridden(found: Unbraced, design: MemberDesign) -> Unbraced:
    if length := getattr(design, f"length_{found.axis}") or design.length:
        found = replace(found, length=length, remark="length given", distance=None)
    if design.eccentric_ends is not None:
        found = replace(found, eccentric_ends=design.eccentric_ends)
    if design.restrained_ends is not None:
        found = replace(found, restrained_ends=design.restrained_ends, loose_ends=2 - design.restrained_ends)
    return found
