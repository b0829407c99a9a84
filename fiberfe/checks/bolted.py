"""A bolted joint together with the steel around its holes, in N and mm."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from math import ceil, inf
from operator import attrgetter
from typing import Any

import numpy as np

from fiberfe.design import en1993
from fiberfe.materials.threads import shank_area, stress_area
from fiberfe.sections.cross_section import ALL_ANGLES, opening_of
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedMember

_STRENGTH_KEYS = attrgetter(*(key.name for key in fields(Bolting) if key.name != "plate_heel"))
"""The way that a flange faces has no bearing on strength, and would make every joint of a tower unlike the others."""


@dataclass(frozen=True)
class BoltedJoint:
    """`area` is the section's before holes, and None where the section has no wall to put a hole in."""

    node: str
    at_end: bool
    bolting: Bolting
    thickness: float
    area: float | None
    one_leg: bool
    """The member's force enters through one leg of an angle."""
    lines: int
    edge_distance: float | None
    leg_width: float | None
    """Of an angle's leg, or of another wall with a free edge."""
    holed: float
    """The sum of the thicknesses that are holed in one cross-section."""
    lag: float = 1.0
    """The share of the net area that shear lag leaves. An angle has rules of its own."""

    @cached_property
    def kind(self) -> tuple:
        """All that its strengths depend on, but for the member's steel."""
        own = self.at_end, self.thickness, self.area, self.one_leg, self.lines, self.edge_distance, self.leg_width
        return own, self.holed, self.lag, _STRENGTH_KEYS(self.bolting)

    @cached_property
    def rows(self) -> int:
        """Bolts in one line."""
        return ceil(self.bolting.bolts / self.lines)

    @property
    def moment_arm(self) -> float:
        """The moment over the force that it puts on the outer bolt, Σx² / x. A single row carries none by shear."""
        return self.lines * self.rows * (self.rows + 1) * self.bolting.pitch / 6 if self.rows > 1 else inf

    @property
    def bearing_thickness(self) -> float:
        return min(self.thickness, self.bolting.plate_thickness * self.bolting.shear_planes)

    @property
    def pitch(self) -> float | None:
        return self.bolting.pitch if self.rows > 1 else None

    def net_formula(self, hole: str) -> str:
        holes = f"{self.area:.5g} - {self.holed / self.thickness:.3g} × {hole} × {self.thickness:g}"
        return holes if self.lag == 1 else f"({holes}) × {self.lag:.3f} for shear lag"

    @property
    def times_lines(self) -> str:
        """To follow the formula for one line of bolts."""
        return f" × {self.lines} {'lines' if self.bolting.holes else 'legs'}" * (self.lines > 1)

    def block(self, hole: float) -> dict[str, Any] | None:
        """The sizes of the block that one line of bolts can tear from the toe; None unless at an end, beside a toe."""
        if not self.at_end or self.leg_width is None:
            return None
        bolts = self.bolting
        along = {"bolts": self.rows, "end_distance": bolts.end_distance, "pitch": bolts.pitch}
        return along | {"t": self.thickness, "hole": hole, "edge_distance": self.edge_distance}


def bolted_joint(member: ResolvedMember, node: str, loss: float) -> BoltedJoint | None:
    """The joint at a node, on a wall that has lost `loss` of its thickness; None unless it is bolted."""
    bolts = member.bolts_at(node)
    if bolts is None:
        return None
    section = member.section
    sizes, at_end = section.dimensions, node in (member.nodes[0], member.nodes[-1])
    thickness = max(bolts.thickness - loss, 1e-3 * bolts.thickness)
    area = section.A if section.shape not in ("rod", "general") else None
    one_leg, edge, width = False, None, None
    lines, lag = 2 if bolts.leg == "both" else 1, 1.0
    holed = lines * bolts.thickness
    if (holes := bolts.holes) is not None:
        lines, holed, width = holes.lines, holes.depth, holes.edge_distance and bolts.legs[0]
        edge = holes.edge_distance and (member.design.edge_distance or holes.edge_distance)
        # AISC 360's U = 1 - x / l, recalled, which is at least the bolted walls' share.
        length = (ceil(bolts.bolts / lines) - 1) * bolts.pitch
        lag = max(1 - holes.arm / length if length else 0.0, holes.share) if at_end else 1.0
    elif section.shape in ALL_ANGLES:
        width = min(sizes["b"], sizes["h"]) if bolts.leg == "both" else sizes[bolts.leg]
        one_leg, edge = at_end and bolts.leg != "both", _edge_distance(member, bolts, width)
        if one_leg:
            # An outstanding leg counts only as far as it is no wider than the bolted one.
            area = section.A - (max(sizes["b"], sizes["h"]) - width) * bolts.thickness
    elif section.shape == "rectangle":
        edge = member.design.edge_distance or max(sizes["b"], sizes["h"]) / 2
    area, holed = (
        area and area * member.thickness_ratio * thickness / bolts.thickness,
        holed / bolts.thickness * thickness,
    )
    return BoltedJoint(node, at_end, bolts, thickness, area, one_leg, lines, edge, width, holed, lag)


def thickness_loss(member: ResolvedMember, node: str | None = None) -> float:
    """The deepest corrosion of either leg at a node, or anywhere along the member. Overlapping patches add."""
    if not member.corrosion:
        return 0.0
    if node is None:
        edges = sorted({edge for patch in member.corrosion for edge in (patch.start, patch.end)})
        places = [(before + after) / 2 for before, after in pairwise(edges)]
    else:
        distance = np.append(0.0, np.cumsum(member.lengths))
        places = [distance[member.nodes.index(node)] / distance[-1]]
    return max(
        sum(patch.loss for patch in member.corrosion if patch.start <= at <= patch.end and patch.leg in (leg, "both"))
        for at in places
        for leg in ("b", "h")
    )


def en_shear(joint: BoltedJoint, through_thread: bool) -> en1993.BoltShear:
    bolts = joint.bolting
    area_ratio = stress_area(bolts.diameter) / shank_area(bolts.diameter) if through_thread else 1.0
    length = (joint.rows - 1) * bolts.pitch
    return en1993.bolt_shear(bolts.diameter, bolt_fu=bolts.bolt_fu, area_ratio=area_ratio, joint_length=length)


def en_bearing(joint: BoltedJoint, fu: float, pulls: bool) -> en1993.Bearing:
    bolts = joint.bolting
    return en1993.bearing(
        bolts.diameter,
        hole=bolts.hole,
        t=joint.bearing_thickness,
        fu=fu,
        bolt_fu=bolts.bolt_fu,
        end_distance=bolts.end_distance if pulls and joint.at_end else None,
        pitch=joint.pitch,
        edge_distance=joint.edge_distance,
        single_lap_single_row=joint.rows == 1 and bolts.shear_planes == 1,
    )


def en_net_section(joint: BoltedJoint, fu: float) -> en1993.NetSection | None:
    bolts = joint.bolting
    if joint.area is None:
        return None
    if not joint.one_leg or joint.edge_distance is None:
        return en1993.net_section(area=joint.lag * joint.area, hole_area=joint.lag * bolts.hole * joint.holed, fu=fu)
    return en1993.one_leg_net_section(
        area=joint.area,
        t=joint.thickness,
        fu=fu,
        bolts=bolts.bolts,
        hole=bolts.hole,
        pitch=bolts.pitch,
        edge_distance=joint.edge_distance,
    )


def en_block(joint: BoltedJoint, fy: float, fu: float) -> en1993.BlockTearing | None:
    """Of one line of bolts. With a single bolt, the rules for bearing and the net section stand for it."""
    sizes = joint.block(joint.bolting.hole)
    if sizes is None or joint.rows == 1:
        return None
    return en1993.block_tearing(fy=fy, fu=fu, eccentric=joint.one_leg, **sizes)


def _edge_distance(member: ResolvedMember, bolts: Bolting, width: float) -> float:
    """The bolts lie at the attach point where a hole fits there, and otherwise in the middle of the leg."""
    if member.design.edge_distance is not None:
        return member.design.edge_distance
    point = complex(*member.attach)
    gauge = (opening_of(member.section.shape).other_leg(point) if bolts.leg == "h" else point).real
    fits = bolts.thickness + bolts.hole / 2 <= gauge <= width - bolts.hole / 2
    return width - gauge if fits and member.attach_is_given else width / 2
