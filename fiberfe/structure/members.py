"""Members given their section, steel, axes, attach point and joints."""

from dataclasses import replace
from itertools import accumulate, pairwise
from math import isclose
from typing import Any

import numpy as np

from fiberfe.errors import ModelError, suggestion
from fiberfe.materials.steel import Steel
from fiberfe.model.checks import MAX_ELEMENTS, require
from fiberfe.model.description import Description, filled_members
from fiberfe.model.design import MemberDesign
from fiberfe.model.members import LocalBuckling, Member
from fiberfe.model.units import Units
from fiberfe.sections.cross_section import ANGLES, CrossSection
from fiberfe.sections.residual import usual_residual_stress
from fiberfe.structure.cables import cable_fields
from fiberfe.structure.catalogue import Catalogue
from fiberfe.structure.damage import less_missing_bolts, resolved_bends
from fiberfe.structure.flanges import onto_flanges
from fiberfe.structure.geometry import SHORTEST_SPAN, any_y_axis, are_parallel, axes
from fiberfe.structure.pair_section import PairSection
from fiberfe.structure.resolved import Fixing, ResolvedMember
from fiberfe.structure.sequence import gains_its_second_angle

_UNITLESS = ("type", "y_axis", "bow", "bow_direction", "twist", "elements", "torsion", "warping")
"""The keys that a resolved member has as they were written."""
_AUTO, _NO_OVERRIDES = LocalBuckling(), MemberDesign()


def resolve_members(model: Description, points: dict[str, np.ndarray]) -> dict[str, ResolvedMember]:
    """Raise a ModelError that names the first faulty member."""
    members, catalogue, fields = filled_members(model), Catalogue(model), {}
    lines = {name: np.array([points[node] for node in member.nodes]) for name, member in members.items()}
    spans = _spans(members, lines)
    for name, member in members.items():
        try:
            own = fields[name] = _properties(model, catalogue, member, name)
            if member.type == "cable":
                own |= cable_fields(member, lines[name], own["section"].A, own["steel"], model.units)
        except ModelError as error:
            raise ModelError(f"member '{name}': {error}") from None
    on_nodes = {
        name: ResolvedMember(name, members[name].nodes, lines[name], lengths, frames, **fields[name])
        for name, lengths, frames in zip(members, *spans, strict=True)
    }
    for name in (name for name, member in members.items() if member.bends):
        bends = resolved_bends(on_nodes[name], members[name].bends, model.units.section_in_mm)
        on_nodes[name] = replace(on_nodes[name], bends=bends)
    return onto_flanges(on_nodes)


def _properties(model: Description, catalogue: Catalogue, member: Member, name: str) -> dict[str, Any]:
    """All but the geometry."""
    units, section, steel = model.units, catalogue.section(member.section), catalogue.steel(member.material)
    pair = _pair(model, catalogue, member)
    existing = pair.chords[0] if pair and gains_its_second_angle(name, model.cases) else None
    if isinstance(member.attach, str):
        attach = tuple(getattr(section if existing else pair or section, member.attach))
    else:
        attach = tuple(part * units.section_in_mm for part in member.attach)
    if existing:  # it stays where it was alone
        attach = tuple(existing.place(np.array(attach)).tolist())
    joints = _joints(model, catalogue, member)
    _check_type(member, section, steel)
    return {key: getattr(member, key) for key in _UNITLESS} | {
        "section": section,
        "section_name": member.section,
        "steel": steel,
        "steel_name": member.material,
        "attach": attach,
        "attach_is_given": not isinstance(member.attach, str),
        "joints": joints,
        "pair": pair,
        "residual_stress": _residual_stress(member, section, steel),
        "local_buckling": _local_buckling(member, units),
        "corrosion": tuple(_scaled(patch, loss=units.section_in_mm) for patch in member.corrosion),
        "design": _design(member.design, units),
    }


def _scaled(entity: Any, **units: float) -> Any:
    changes = {key: value * unit for key, unit in units.items() if (value := getattr(entity, key)) is not None}
    return entity.model_copy(update=changes) if changes else entity


def _residual_stress(member: Member, section: CrossSection, steel: Steel) -> float | tuple[float, ...] | None:
    """The laws that were fitted to stub tests hold the stubs' own residual stress already."""
    is_beam = member.type == "beam"
    if member.residual_stress is None and is_beam and getattr(member.local_buckling, "law", "auto") == "auto":
        return usual_residual_stress(section, steel.fy)
    return member.residual_stress


def _local_buckling(member: Member, units: Units) -> LocalBuckling | None:
    if isinstance(member.local_buckling, str):
        return _AUTO if member.local_buckling == "auto" else None
    return _scaled(member.local_buckling, sigma_cr=units.stress_in_mpa)


def _design(design: MemberDesign | None, units: Units) -> MemberDesign:
    if design is None:
        return _NO_OVERRIDES
    lengths = dict.fromkeys(("length", "length_v", "length_y", "length_z"), units.length_in_mm)
    return _scaled(design, edge_distance=units.section_in_mm, **lengths)


def _pair(model: Description, catalogue: Catalogue, member: Member) -> PairSection | None:
    built_up, unit = member.built_up, model.units.section_in_mm
    if built_up is None:
        return None
    if member.type != "beam":
        raise ModelError('built_up needs a beam; for pinned ends give it joints = "pin"')
    names = (member.section, built_up.section or member.section)
    for name in names:
        if catalogue.section(name).shape not in ANGLES:
            raise ModelError(f"built_up pairs angles, and section '{name}' is not one with square legs")
    if built_up.joint is not None and built_up.joint not in model.joints:
        raise ModelError(f"built_up: there is no joint '{built_up.joint}'{suggestion(built_up.joint, model.joints)}")
    first, second = map(catalogue.section, names)
    return PairSection(first, second, _scaled(built_up, gap=unit, width=unit))


def _joints(model: Description, catalogue: Catalogue, member: Member) -> tuple[Fixing, ...]:
    if isinstance(member.joints, dict):
        require("joints", "node of this member", member.joints, member.nodes)
    named = [member.joints] if isinstance(member.joints, str) else member.joints.values()
    fixings: dict[str, Fixing] = {"pin": "pin", "rigid": "rigid"}
    for name in named:
        if name not in fixings:
            require("joints", "joint", [name], model.joints if name in model.joints else [*fixings, *model.joints])
            fixings[name] = catalogue.bolting(name, member)
    return tuple(less_missing_bolts(fixings[member.joint_at(n)], member.missing_bolts.get(n, 0)) for n in member.nodes)


def _check_type(member: Member, section: CrossSection, steel: Steel) -> None:
    if member.type != "beam":
        if member.corrosion:
            raise ModelError(f"corrosion needs a beam; give a {member.type} a smaller section")
        return
    if min(section.Iy, section.Iz, section.J) <= 0:
        raise ModelError(f"section '{member.section}' needs Iy, Iz and J to serve a beam; or set type = \"truss\"")
    if steel.fy is not None and section.fibers is None:
        raise ModelError(f"section '{member.section}' is general, so it cannot yield; give it a shape, or leave out fy")
    if member.y_axis is None and not _looks_alike_all_round(member, section):
        raise ModelError("needs a y_axis to orient its section")
    if member.bow_direction is not None and not any(member.bow_direction):
        raise ModelError("bow_direction must not be zero")
    if steel.fy is None and isinstance(member.local_buckling, LocalBuckling):
        raise ModelError(f"local_buckling needs a material with fy, and '{member.material}' has none")


def _looks_alike_all_round(member: Member, section: CrossSection) -> bool:
    round_shape = section.shape in ("tube", "rod") or (section.shape == "general" and isclose(section.Iy, section.Iz))
    return round_shape and isinstance(member.attach, str) and member.bow_direction is None


def _spans(members: dict[str, Member], lines: dict[str, np.ndarray]) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """By member, the lengths and the axes of its spans. A truss's y_axis counts only where it can."""
    spans = [(name, member, *ends) for name, member in members.items() for ends in pairwise(member.nodes)]
    if not spans:
        return [], []
    elements = sum(member.elements or 1 for _, member, _, _ in spans)
    if elements > MAX_ELEMENTS:
        raise ModelError(f"members: {elements} elements are more than the limit of {MAX_ELEMENTS}")
    along = np.concatenate([line[1:] - line[:-1] for line in lines.values()])
    lengths = np.linalg.norm(along, axis=1)
    for index in np.flatnonzero(lengths < SHORTEST_SPAN)[:1]:
        name, _, start, end = spans[index]
        raise ModelError(f"member '{name}': has zero length between nodes '{start}' and '{end}'")
    oriented = np.array([member.type == "beam" and member.y_axis is not None for _, member, _, _ in spans])
    y_axes = np.array([member.y_axis or (0.0, 0.0, 0.0) for _, member, _, _ in spans])
    useless = are_parallel(along, y_axes)
    for index in np.flatnonzero(oriented & useless)[:1]:
        name, _, start, end = spans[index]
        raise ModelError(f"member '{name}': y_axis is zero or parallel to the span from '{start}' to '{end}'")
    same_member = np.array([before[0] == after[0] for before, after in pairwise(spans)], dtype=bool)
    turns_back = (np.sum(along[:-1] * along[1:], axis=1) < 0) & are_parallel(along[:-1], along[1:])
    for index in np.flatnonzero(same_member & turns_back)[:1]:
        raise ModelError(f"member '{spans[index][0]}': doubles back at node '{spans[index][3]}'; list nodes in order")
    frames = axes(along, np.where(useless[:, None], any_y_axis(along), y_axes))
    rows = [slice(*ends) for ends in pairwise(accumulate((len(line) - 1 for line in lines.values()), initial=0))]
    return [lengths[own] for own in rows], [frames[own] for own in rows]
