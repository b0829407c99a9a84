"""Joints whose plate is another member: the flange that each is bolted to, and where on it the bolts lie."""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, product
from math import cos, hypot, radians, sin
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from fiberfe.sections.cross_section import ALL_ANGLES, opening_of
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.lattice import STRAIGHT
from fiberfe.structure.resolved import Fixing, ResolvedMember
from fiberfe.structure.variants import changed

TILT = radians(20)
"""The most by which a flange may be out of the plane of the leg that is bolted to it."""
_LARGEST_MOVE = 0.25
"""A member stays on its nodes where the flange would move its end by more than this share of its length."""
_DEEPEST_STACK = 8
"""Of members that are bolted one to the next. It also ends the search where they form a ring."""


class _Place(NamedTuple):
    """A member at one of its nodes. `row` is its number among all the places, which go member by member."""

    member: ResolvedMember
    position: int
    row: int

    @property
    def node(self) -> str:
        return self.member.nodes[self.position]

    @property
    def is_end(self) -> bool:
        return self.position in (0, len(self.member.lengths))

    @property
    def is_rigid(self) -> bool:
        return self.member.type == "beam" and self.member.joints[self.position] == "rigid"


class _Flange(NamedTuple):
    """One leg of the angle that a joint is bolted to."""

    host: _Place
    leg: str

    def in_section(self, point: complex) -> complex:
        """y + iz, from how far a point is along the leg and over its back."""
        return opening_of(self.host.member.section.shape).other_leg(point) if self.leg == "h" else point

    @property
    def sizes(self) -> dict[str, float]:
        """As a plate. Its bolts lie on the host's own line of bolts, where that is in this leg; else at mid-leg."""
        member = self.host.member
        thickness, width = member.section.dimensions["t"], member.section.dimensions[self.leg]
        own = (joint.gauge for joint in member.joints if isinstance(joint, Bolting) and joint.leg == self.leg)
        return {"plate_thickness": thickness, "plate_width": width, "plate_gap": next(filter(None, own), width / 2)}

    def offset(self, gauge: float, is_inside: bool) -> complex:
        """From the host's line to a point on the back or the inner face."""
        member = self.host.member
        return self.in_section(complex(gauge, is_inside * member.section.dimensions["t"])) - complex(*member.attach)


class _Lap(NamedTuple):
    """A joint on a flange. `normal` runs from the back of its bolted leg into the member."""

    guest: _Place
    flange: _Flange
    normal: np.ndarray
    is_inside: bool


class _Places:
    """All of a structure's. `joints` has a row for each."""

    def __init__(self, members: list[ResolvedMember]) -> None:
        pairs = ((member, position) for member in members for position in range(len(member.nodes)))
        self.all = [_Place(member, position, row) for row, (member, position) in enumerate(pairs)]
        self.joints = [joint for member in members for joint in member.joints]
        self.meeting: dict[str, list[_Place]] = defaultdict(list)
        for place in self.all:
            self.meeting[place.node].append(place)
        self._axes = np.concatenate([axes for member in members for axes in (member.axes, member.axes[-1:])])
        self.along = self._axes[:, :, 0]

    def in_space(self, places: list[_Place], points: list[complex]) -> np.ndarray:
        """(places, 3) from a vector y + iz in the section at each."""
        across = self._axes[[place.row for place in places]].mT[:, 1:]
        return (np.array(points, complex).view(float).reshape(-1, 1, 2) @ across)[:, 0]

    def run_from(self, start: _Place) -> list[_Place]:
        """The near ends of a member and of the pieces that continue it rigidly in a straight line."""

        def away(end: _Place) -> np.ndarray:
            return -self.along[end.row] if end.position else self.along[end.row]

        run = [start]
        while (far := self.all[run[-1].row + (-run[-1].position or len(run[-1].member.lengths))]).is_rigid:
            pieces = [end for end in self.meeting[far.node] if end.is_end and end.is_rigid and end not in run]
            onward = [end for end in pieces if away(end) @ away(far) < -STRAIGHT]
            if not onward:
                break
            run.append(onward[0])
        return run


def onto_flanges(members: dict[str, ResolvedMember]) -> dict[str, ResolvedMember]:
    """Give each joint with plate = "member" its flange, or make it a gusset where its node has none."""
    if not any(_is_on_a_member(joint) for member in members.values() for joint in member.joints):
        return members
    places = _Places(list(members.values()))
    laps, joints, heels = _laps(places), places.joints, places.along.tolist()
    for guest, flange, *_ in laps:
        joints[guest.row] = _with_flange(_bolts(guest), flange, tuple(heels[flange.host.row]))
    joints[:] = [
        replace(joint, plate="gusset") if _is_on_a_member(joint) and joint.plate_heel is None else joint
        for joint in joints
    ]
    moves, moved = _moves(places, [lap for lap in laps if _can_move(lap.guest)]), {}
    for member, position, row in places.all:
        if not position:
            rows = slice(row, row + len(member.nodes))
            moved[member.name] = changed(member, joints=tuple(joints[rows]), points=member.points + moves[rows])
    return moved


def _is_on_a_member(joint: Fixing) -> TypeGuard[Bolting]:
    return isinstance(joint, Bolting) and joint.plate == "member"


def _bolts(guest: _Place) -> Bolting:
    joint = guest.member.joints[guest.position]
    assert isinstance(joint, Bolting)
    return joint


def _can_host(place: _Place) -> bool:
    """A single angle that moves with the node: rigid there, or spliced."""
    member, joint = place.member, place.member.joints[place.position]
    is_spliced = member.type == "beam" and isinstance(joint, Bolting) and joint.leg == "both"
    return (is_spliced or place.is_rigid) and member.section.shape in ALL_ANGLES and member.pair is None


def _can_lap(place: _Place) -> bool:
    joint = place.member.joints[place.position]
    return _is_on_a_member(joint) and joint.leg != "both" and place.member.pair is None


def _can_move(guest: _Place) -> bool:
    """Not a member that was asked to be concentric, nor at a crossing, where its ends say where it lies."""
    member = guest.member
    return guest.is_end and member.type == "beam" and member.attach_is_given and _bolts(guest).gauge is not None


def _laps(places: _Places) -> list[_Lap]:
    """Of the flanges in a member's face: the heaviest host's, since a leg's splice lies just beyond its node."""
    guests, flanges, pairs = list[_Place](), list[_Flange](), list[tuple[int, int]]()
    for here in places.meeting.values():
        first_guest, first_flange = len(guests), len(flanges)
        guests += filter(_can_lap, here)
        flanges += (_Flange(place, leg) for place in here if _can_host(place) for leg in "bh")
        pairs += product(range(first_guest, len(guests)), range(first_flange, len(flanges)))
    if not pairs:
        return []
    hosts, (guest, flange) = [each.host for each in flanges], np.array(pairs).T
    normals = places.in_space(guests, [complex(*_bolts(each).normal) for each in guests])
    inward = places.in_space(hosts, [each.in_section(1j) for each in flanges])[flange]
    along, heel = (places.along[[place.row for place in own]][at] for own, at in ((guests, guest), (hosts, flange)))
    is_turned = np.array([each.member.type == "beam" and each.member.y_axis is not None for each in guests])[guest]
    facing = np.vecdot(normals[guest], inward)
    fit = np.where(is_turned, np.abs(facing), cos(TILT) * (np.abs(np.vecdot(along, inward)) < sin(TILT)))
    is_rigid, area = np.array([(host.is_rigid, host.member.section.A) for host in hosts])[flange].T
    ranked = np.lexsort((-fit, -area, -is_rigid, guest))
    ranked = ranked[((fit >= cos(TILT)) & (np.abs(np.vecdot(along, heel)) < STRAIGHT))[ranked]]
    best = ranked[np.diff(guest[ranked], prepend=-1) > 0]
    chosen = zip(guest[best].tolist(), flange[best].tolist(), (facing[best] > 0).tolist(), strict=True)
    return [_Lap(guests[own], flanges[other], normals[own], is_inside) for own, other, is_inside in chosen]


def _with_flange(bolts: Bolting, flange: _Flange, heel: tuple[float, ...]) -> Bolting:
    """Sizes that the joint gives are kept."""
    sizes = flange.sizes
    changes: dict[str, Any] = {key: size for key, size in sizes.items() if key in bolts.assumed}
    changes.update(plate_steel=flange.host.member.steel, plate_heel=heel, assumed=bolts.assumed.difference(sizes))
    return changed(bolts, **changes)


def _moves(places: _Places, laps: list[_Lap]) -> np.ndarray:
    """(places, 3) as ends come to lie on their flanges, and the whole run of each stays straight."""
    moves = np.zeros((len(places.all), 3))
    if not laps:
        return moves
    hosts, fitted = [lap.flange.host for lap in laps], [places.joints[lap.guest.row] for lap in laps]
    bolted = [joint for joint in fitted if isinstance(joint, Bolting)]
    on_flanges = [lap.flange.offset(bolts.plate_gap, lap.is_inside) for lap, bolts in zip(laps, bolted, strict=True)]
    heights = np.array([bolts.height for bolts in bolted])[:, None]
    added = places.in_space(hosts, on_flanges) + heights * np.array([lap.normal for lap in laps])
    seats, rows, shares = list[int](), list[int](), list[float]()
    for seat, (lap, offset) in enumerate(zip(laps, added.tolist(), strict=True)):
        reaches, length = _reaches(places.run_from(lap.guest))
        if hypot(*offset) <= _LARGEST_MOVE * length:
            seats += [seat] * len(reaches)
            rows += reaches
            shares += [1 - reach / length for reach in reaches.values()]
    seat_of, row_of, host_of = np.array(seats, int), np.array(rows, int), np.array([host.row for host in hosts])
    share_of = np.array(shares)[:, None]
    for _ in range(_DEEPEST_STACK):  # a host may have moved too, as a brace has under a redundant
        step = np.zeros_like(moves)
        np.add.at(step, row_of, share_of * added[seat_of])
        moves += step
        added = step[host_of]
    return moves


def _reaches(run: list[_Place]) -> tuple[dict[int, float], float]:
    """By row, how far along a run its places lie; and its length."""
    reaches, length = {}, 0.0
    for member, position, row in run:
        own = [0.0, *accumulate(member.lengths.tolist())]
        for at, reach in enumerate(own, start=row - position):
            reaches[at] = length + (own[-1] - reach if position else reach)
        length += own[-1]
    return reaches, length
