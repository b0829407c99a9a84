"""How hard a case works each member in each kind of failure, and which members are alike."""

from typing import Literal, NamedTuple

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.checking import check
from fiberfe.checks.examination import AS_A_PROP
from fiberfe.checks.results import Limit
from fiberfe.checks.states import CONSTANT_ALONE
from fiberfe.structure.resolved import ResolvedMember, Structure

Kind = Literal["compression", "tension", "connection", "bending"]
CODE = "asce10"
ALIKE = 1.05
"""The longest member of a group over its shortest."""
MUCH_USED = 0.5
"""Of a resistance; or of the highest use of any member, where that is below 1."""
ASSUMED_STRENGTH = 355.0
"""In MPa, of a member that has neither a rule nor a yield stress."""


class Uses(NamedTuple):
    """Of one case at load factor 1. Under a unit load the highest is taken as 1, since the test goes on to failure."""

    by_member: dict[tuple[str, Kind], float]
    is_unit_load: bool
    unchecked: list[str]
    """The members that no rule covers, which are compared by their stress."""

    @property
    def highest(self) -> float:
        return max(self.by_member.values(), default=0.0)

    def well_loaded(self) -> list[str]:
        """By an axial force."""
        least = MUCH_USED * min(self.highest, 1.0)
        used = (member for (member, kind), use in self.by_member.items() if use >= least and kind != "bending")
        return list(dict.fromkeys(used))


def uses_of(model: Model, case: str, is_unit_load: bool | None = None) -> Uses:
    """By the design rules on an elastic analysis. A rigged case is told whether it stands for a unit load."""
    result, members = check(model, CODE, case, rules_only=True), structure_of(model).as_written.members
    found, stresses = dict[tuple[str, Kind], float](), dict[tuple[str, Kind], float]()
    for row in result.rows:
        member, limits = members[row.member], list(filter(_is_tested, row.limits))
        for limit in limits:
            key = row.member, _kind(limit, member)
            found[key] = max(found.get(key, 0.0), min(limit.utilisation or 0.0, 1e6))
        if row.status == "not checked" and row.force and not limits:
            area = member.section.A * len(member.parts)
            stresses[row.member, "tension" if row.force > 0 else "compression"] = abs(row.force) / area
    for key, stress in stresses.items():
        fy = members[key[0]].steel.fy
        found[key] = stress * model.units.force_in_n / (fy or ASSUMED_STRENGTH)
    uses = Uses(found, bool(result.unit_load_cases) if is_unit_load is None else is_unit_load, [m for m, _ in stresses])
    scale = uses.highest if uses.is_unit_load else 1.0
    return uses._replace(by_member={key: use / scale for key, use in found.items() if use})


def _is_tested(limit: Limit) -> bool:
    """A test proves no slenderness limit and no notional force, and every case starts from the constant loads."""
    return limit.capacity is not None and AS_A_PROP not in limit.rule and CONSTANT_ALONE not in limit.rule


def _kind(limit: Limit, member: ResolvedMember) -> Kind:
    if limit.rule.endswith(tuple(f" at {node}" for node in member.nodes)):
        return "connection"
    if limit.rule.startswith(("bending", "shear")):
        return "bending"
    return "compression" if limit.force < 0 else "tension"


def groups_of(structure: Structure) -> list[list[str]]:
    """Members of one section, steel, end joints and number of spans, and of nearly one length."""
    written, kinds = structure.as_written, dict[tuple, list[tuple[float, str]]]()
    for name, member in written.members.items():
        ends = sorted(
            joint if isinstance(joint, str) else joint.name for joint in (member.joints[0], member.joints[-1])
        )
        kind = member.type, member.section_name, member.steel_name, len(member.parts), len(member.lengths), *ends
        # Between nodes, since bolting to a flange makes symmetric braces differ a little.
        length = np.linalg.norm(np.diff([written.points[node] for node in member.nodes], axis=0), axis=1).sum()
        kinds.setdefault((*kind, bool(member.corrosion or member.bends) and name), []).append((round(length, 3), name))
    groups: list[list[str]] = []
    for alike in kinds.values():
        shortest = 0.0
        for length, name in sorted(alike):
            if length > ALIKE * shortest:
                shortest = length
                groups.append([])
            groups[-1].append(name)
    return groups
