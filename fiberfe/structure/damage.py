"""Damage as it is measured on site: bends, and missing bolts."""

from dataclasses import replace

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.model.checks import require
from fiberfe.model.description import Description, filled_members
from fiberfe.model.members import Bend, Member
from fiberfe.structure.resolved import Fixing, ResolvedBend, ResolvedMember

NEAREST_TO_A_NODE = 0.02
"""Of the span."""
_STEEPEST = 0.5
"""The slope of the line from a node to the bend."""


def resolved_bends(member: ResolvedMember, bends: tuple[Bend, ...], unit: float) -> tuple[ResolvedBend, ...]:
    """`unit` is that of their sizes, in mm."""
    found: dict[int, ResolvedBend] = {}
    for bend in bends:
        owner, (span, at) = f"member '{member.name}': the bend at {bend.at:g}", member.span_at(bend.at)
        if member.type != "beam":
            raise ModelError(f'{owner} needs a beam; for pinned ends give it joints = "pin"')
        if min(at, 1 - at) < NEAREST_TO_A_NODE:
            raise ModelError(f"{owner} lies at node '{member.nodes[span + round(at)]}'; move that node instead")
        if span in found:
            raise ModelError(f"{owner} is the second in one span; give the span a node between them")
        if bend.size * unit > _STEEPEST * min(at, 1 - at) * member.lengths[span]:
            raise ModelError(f"{owner} is over half as large as it is far from a node; its size is in the section unit")
        given = np.array(bend.direction)
        across = given if len(given) == 2 else given @ member.axes[span, :, 1:]
        if not np.linalg.norm(across) > 0.1 * np.linalg.norm(given):
            raise ModelError(f"{owner} needs a direction across the member")
        found[span] = ResolvedBend(span, at, bend.size * unit * across / np.linalg.norm(across), bend.shape == "kink")
    return tuple(found.values())


def less_missing_bolts(joint: Fixing, missing: int) -> Fixing:
    """Those that are left are taken to be next to one another, and nearest to the member's end."""
    if isinstance(joint, str) or not missing:
        return joint
    left = joint.bolts - missing
    name = f"{joint.name}, with {left} of {joint.bolts} bolts"
    return replace(joint, name=name, bolts=left, missing=missing, slip_load=joint.slip_load * left / joint.bolts)


def with_empty_joints_parted(model: Description) -> Description:
    """A member that has no bolt left at a crossing passes it on a node of its own."""
    if not any(member.missing_bolts for member in model.members.values()):
        return model
    nodes, members = dict(model.nodes), dict(model.members)
    for name, member in filled_members(model).items():
        for node in _empty_joints(model, name, member):
            if (own := f"{name}/{node}") in nodes:
                raise ModelError(f"the name '{own}' is needed where a member has no bolt left; choose another")
            nodes[own], joints, missing = nodes[node], dict(member.joints), dict(member.missing_bolts)  # type: ignore[arg-type]
            del joints[node], missing[node]
            line = tuple(own if each == node else each for each in member.nodes)
            members[name] = member = member.model_copy(
                update={"nodes": line, "joints": joints, "missing_bolts": missing}
            )
    return Description(**dict(model) | {"nodes": nodes, "members": members})


def _empty_joints(model: Description, name: str, member: Member) -> list[str]:
    """The nodes at which all bolts are missing. A pin is one bolt."""
    owner, empty = f"member '{name}': missing_bolts", []
    require(owner, "node of this member", member.missing_bolts, member.nodes)
    for node, missing in member.missing_bolts.items():
        joint = member.joint_at(node)
        bolts = model.joints[joint].bolts if joint in model.joints else int(joint == "pin")
        if missing > bolts:
            raise ModelError(f"{owner}: its joint at node '{node}' is '{joint}', which has only {bolts}")
        if missing == bolts > 0 and node in (member.nodes[0], member.nodes[-1]):
            raise ModelError(
                f"{owner}: with none left, nothing holds its end at node '{node}'; "
                "leave that node out of its nodes, or make the member absent"
            )
        empty += [node] * (missing == bolts > 0)
    return empty
