"""A member's bolted joint with its defaults filled in, in N and mm."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from fiberfe.errors import ModelError
from fiberfe.materials.steel import Steel
from fiberfe.materials.threads import stress_area
from fiberfe.model.connections import Joint
from fiberfe.model.members import Member
from fiberfe.model.units import Units
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.walls import Holes, bolted_wall

CLEARANCE = 1.5
BOLT_FU = 800.0
END_DISTANCE_IN_DIAMETERS = 1.5
PITCH_IN_DIAMETERS = 3.0
PLATE_WIDTH_IN_LEGS = 1.5
PLATE_GAP_IN_THICKNESSES = 2.0
SNUG_PRELOAD = 0.25
"""Assumed for a bolt that is tightened with an ordinary spanner, as a fraction of its tensile strength."""
RUBBING_FACES = 2
"""Both faces of a clamped ply rub: on two plates, or in a single lap on the plate and under the bolt's head."""
_OPTIONAL = ("plate_thickness", "plate_width", "plate_gap", "end_distance", "pitch", "bolt_fu")


@dataclass(frozen=True)
class Bolting:
    """`thickness` is the member's; `slip_load` the whole joint's; the bearing overrides are of one bolt."""

    name: str
    bolts: int
    diameter: float
    clearance: float
    slip_load: float
    thickness: float
    plate: Literal["gusset", "member"]
    plate_thickness: float
    plate_width: float
    """Of a gusset, across the member. Of a flange, from its heel to its toe."""
    plate_gap: float
    """Of a gusset, from the member's tip to where it is held. Of a flange, from its heel to the middle of the bolts."""
    end_distance: float
    pitch: float
    shear_planes: int
    leg: Literal["b", "h", "both"]
    legs: tuple[float, float]
    """The widths of the bolted leg and of the other."""
    normal: tuple[float, float]
    """The bolts' axis in the section's y and z, from the back of the bolted leg into the member."""
    gauge: float | None
    """From the heel to the bolts; mid-leg unless `attach` says. None but for one leg of an angle or open shape."""
    height: float
    """Of the attach point over the back of the bolted leg."""
    holes: Holes | None
    bolt_fu: float
    prying_stiffness: float | None
    bearing_stiffness: float | None
    bearing_strength: float | None
    assumed: frozenset[str]
    """Which of the plate's three sizes, end_distance, pitch and bolt_fu are defaults."""
    is_concentric: bool = False
    """The member says in so many words that it is attached at its centroid, and the joint asks for no plate."""
    plate_steel: Steel | None = None
    """None where it is the member's."""
    plate_heel: tuple[float, ...] | None = None
    """Of a flange, the direction in which its heel runs, in the model's axes. None for a gusset."""
    missing: int = 0
    """Of the joint as it was drawn; `bolts` are those that are left."""
    seat: float = 0.0
    """As built, how far the joint must be pulled to bring its bolts to the middle of their holes."""

    @property
    def is_centred(self) -> bool:
        """Whether one leg is bolted, but the model puts the node on the member's body and not on that leg."""
        return self.gauge is not None and self.height > self.thickness

    @property
    def has_plate_size(self) -> bool:
        return not {"plate_width", "plate_gap"} <= self.assumed

    @property
    def hole(self) -> float:
        return self.diameter + self.clearance


def bolting(name: str, joint: Joint, units: Units, member: Member, section: CrossSection) -> Bolting:
    """A joint of the joints table, on one member."""
    size, force = units.section_in_mm, units.force_in_n

    def scaled(value: float | None, unit: float, default: float) -> float:
        return default if value is None else value * unit

    diameter, given = joint.diameter * size, member.attach
    attach = getattr(section, given) if isinstance(given, str) else (given[0] * size, given[1] * size)
    wall = bolted_wall(section, attach, not isinstance(given, str), joint.leg, diameter, joint.bolts)
    plate_thickness = scaled(joint.plate_thickness, size, wall.thickness)
    if not plate_thickness:
        raise ModelError(f"joint '{name}' needs a plate_thickness, since section '{member.section}' has no wall")
    bolt_fu = scaled(joint.bolt_fu, units.stress_in_mpa, BOLT_FU)
    preload = scaled(joint.preload, force, SNUG_PRELOAD * bolt_fu * stress_area(diameter))
    prying = inf if joint.prying_stiffness == "rigid" else joint.prying_stiffness
    prying = prying and prying * force * units.length_in_mm
    is_named = isinstance(member.attach, str) and "attach" in member.model_fields_set
    return Bolting(
        name=name,
        bolts=joint.bolts,
        diameter=diameter,
        clearance=scaled(joint.clearance, size, CLEARANCE),
        slip_load=scaled(joint.slip_load, force, joint.bolts * RUBBING_FACES * joint.friction * preload),
        thickness=wall.thickness or plate_thickness,
        plate=joint.plate,
        plate_thickness=plate_thickness,
        plate_width=scaled(joint.plate_width, size, PLATE_WIDTH_IN_LEGS * wall.legs[0]),
        plate_gap=scaled(joint.plate_gap, size, PLATE_GAP_IN_THICKNESSES * plate_thickness),
        end_distance=scaled(joint.end_distance, size, END_DISTANCE_IN_DIAMETERS * diameter),
        pitch=scaled(joint.pitch, size, PITCH_IN_DIAMETERS * diameter),
        shear_planes=joint.shear_planes,
        leg=wall.leg,
        legs=wall.legs,
        normal=wall.normal,
        gauge=wall.gauge,
        height=wall.height,
        holes=wall.holes,
        bolt_fu=bolt_fu,
        prying_stiffness=prying,
        bearing_stiffness=joint.bearing_stiffness and joint.bearing_stiffness * force / units.length_in_mm,
        bearing_strength=joint.bearing_strength and joint.bearing_strength * force,
        assumed=frozenset(key for key in _OPTIONAL if getattr(joint, key) is None),
        is_concentric=is_named and joint.plate == "gusset" and joint.plate_width is None and joint.plate_gap is None,
    )
